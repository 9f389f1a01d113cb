"""Clears a network market."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from truebid.mechanism import rules
from truebid.mechanism.certificate import PROVING
from truebid.mechanism.markets import (
    NOBODY,
    UNLIMITED,
    Certificate,
    Clearing,
    Floats,
    NetworkMarket,
    Progress,
    exact_sum,
)
from truebid.mechanism.network.greedy import Routing, allocate, network_of
from truebid.mechanism.network.paths import resources_of
from truebid.mechanism.network.payments import critical_values
from truebid.mechanism.network.prices import closed_form_prices, dual_of, search_prices
from truebid.mechanism.network.room import Network
from truebid.mechanism.threads import Item, beat, watched


def clear_network(market: NetworkMarket, certificate_seconds: float, progress: Progress) -> Clearing:
    """`progress` hears from this thread about once a second or more. If it raises, all the other threads end."""
    bids, halted = market.bids, np.zeros(1, np.bool_)

    def during(stage: str, work: Callable[[], Item]) -> Item:
        progress(stage, 0, 1)
        return watched(work, partial(beat, progress, stage), halted)

    def choose() -> tuple[Network, Routing]:
        network = network_of(market, halted)
        return network, allocate(network)

    network, routing = during("Choosing winners", choose)
    won = np.zeros(len(bids.values), np.bool_)
    won[routing.winners] = True
    by_rivals, contested = critical_values(network, routing, progress)
    critical = np.maximum(np.array(by_rivals, object), (bids.amounts * market.reserve).astype(object))
    contested[won & (critical > np.array(by_rivals, object))] = NOBODY
    welfare = exact_sum(bids.values[won])

    def prove() -> tuple[Floats, Certificate]:
        prices = closed_form_prices(network, routing, won)
        return prices, dual.certify(prices, "closed-form")

    dual = dual_of(network)
    prices, certificate = during(PROVING, prove)
    if certificate.upper_bound > welfare:
        search = partial(search_prices, network, routing, won, prices)
        try:
            certificate = dual.tighten(certificate, search, certificate_seconds, progress)
        except BaseException:
            halted[0] = True
            raise
    largest = int(bids.amounts.max(initial=1))
    spread = rules.quantity_spread(int(bids.amounts.min(initial=largest)), largest)
    resources = int(np.sum(market.capacities != UNLIMITED))
    routes = {winner: resources_of(routing.routes[winner]) for winner in routing.winners.tolist()}
    return Clearing(
        won=won,
        critical_values=critical,
        contested=contested,
        sold=market.capacities - routing.left,
        welfare=welfare,
        revenue=sum(critical[won]),
        guarantee=rules.root_guarantee(resources * (1 + Fraction(1, rules.MILLION)), spread),
        certificate=certificate,
        paths={winner: route[route < network.graph.link_count].tolist() for winner, route in routes.items()},
    )

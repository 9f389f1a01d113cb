"""Clears a network market."""

from fractions import Fraction
from functools import partial

import numpy as np

from truebid.mechanism import rules
from truebid.mechanism.markets import NOBODY, UNLIMITED, Clearing, NetworkMarket, Progress, exact_sum
from truebid.mechanism.network.greedy import allocate, network_of
from truebid.mechanism.network.paths import resources_of
from truebid.mechanism.network.payments import critical_values
from truebid.mechanism.network.prices import closed_form_prices, dual_of, search_prices


def clear_network(market: NetworkMarket, certificate_seconds: float, progress: Progress) -> Clearing:
    bids, network = market.bids, network_of(market)
    progress("Choosing winners", 0, 1)
    routing = allocate(network)
    won = np.zeros(len(bids.values), np.bool_)
    won[routing.winners] = True
    by_rivals, contested = critical_values(network, routing, progress)
    critical = np.maximum(np.array(by_rivals, object), (bids.amounts * market.reserve).astype(object))
    contested[won & (critical > np.array(by_rivals, object))] = NOBODY
    welfare = exact_sum(bids.values[won])

    progress("Proving the bound", 0, 1)
    dual = dual_of(network)
    prices = closed_form_prices(network, routing, won)
    certificate = dual.certify(prices, "closed-form")
    if certificate.upper_bound > welfare:
        search = partial(search_prices, network, routing, won, prices)
        certificate = dual.tighten(certificate, search, certificate_seconds)
    largest = int(bids.amounts.max(initial=1))
    spread = rules.quantity_spread(int(bids.amounts.min(initial=largest)), largest)
    resources = int(np.sum(market.capacities != UNLIMITED))
    routes = {winner: resources_of(routing.run.routes[winner]) for winner in routing.winners.tolist()}
    return Clearing(
        won=won,
        critical_values=critical,
        contested=contested,
        sold=market.capacities - routing.run.left,
        welfare=welfare,
        revenue=sum(critical[won]),
        guarantee=rules.root_guarantee(resources * (1 + Fraction(1, rules.MILLION)), spread),
        certificate=certificate,
        paths={winner: route[route < network.graph.link_count].tolist() for winner, route in routes.items()},
    )

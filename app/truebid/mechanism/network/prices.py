"""Prices for a network's certificate: the closed form that proves the guarantee, and column generation."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from truebid.mechanism.certificate import ENOUGH, LARGEST_SCALED_VALUE, Dual, Proposals, balanced_prices
from truebid.mechanism.compiled import kernel
from truebid.mechanism.goods.first_order import Descent
from truebid.mechanism.lp import PackingProgram
from truebid.mechanism.markets import (
    UNLIMITED,
    Bundles,
    Flags,
    Floats,
    Indices,
    Ints,
    exact_sum,
    indices,
    ints,
    offsets,
)
from truebid.mechanism.network.greedy import Routing
from truebid.mechanism.network.paths import NO_ROUTE, Frontier, find_route, new_frontier, new_routes, resources_of
from truebid.mechanism.network.room import Network

_SIMPLEX_SIZE = 100_000
"""Up to this many bids times resources, HiGHS solves each LP soon enough; beyond, first-order steps do better."""

_ROUNDS, _FIRST_STEPS, _MORE_STEPS = 2, 20, 4
"""The first-order work between two searches for routes. It starts small, while most good routes are still unknown."""

_WORTH_ADDING = ENOUGH / 10


def dual_of(network: Network) -> Dual:
    return Dual(_supplies(network), network.bids.values, partial(_surpluses, network))


def closed_form_prices(network: Network, routing: Routing, won: Flags) -> Floats:
    """A resource's height is the largest rank^2 / d over its winners and the losers' demands d that they shut out."""
    bids, capacities = network.bids, network.graph.capacities
    squared_ranks = np.square(bids.values, dtype=np.float64) / (bids.amounts * routing.route_lengths.astype(np.float64))
    losing_demands = np.append(np.unique(network.bids.amounts[~won]), UNLIMITED + 1)
    heights, left = np.zeros(len(capacities)), capacities.copy()
    for winner in routing.winners.tolist():
        used = resources_of(routing.routes[winner])
        left[used] -= network.bids.amounts[winner]
        shut_out = losing_demands[np.searchsorted(losing_demands, left[used], side="right")]
        height = np.where(shut_out <= capacities[used], squared_ranks[winner] / shut_out, 0)
        heights[used] = np.maximum(heights[used], height)
    return balanced_prices(_supplies(network), network.lengths.astype(np.float64), heights)


def search_prices(network: Network, routing: Routing, won: Flags, start: Floats, deadline: float) -> Proposals:
    """Column generation: prices the routes met so far, adds each bid's cheapest route if that would gain, and repeats.

    That LP is a market of goods, in which the routes of one bid also share one unit of a good of their own.
    """
    count = len(won)
    supplies = np.concatenate((network.graph.capacities, np.ones(count, np.int64)))
    first = _as_bundles(network, routing.routes, np.arange(count))
    if count * len(network.lengths) <= _SIMPLEX_SIZE:
        found = _by_simplex(network, supplies, first, deadline)
    else:
        limited, values = _supplies(network) > 0, network.bids.values
        prices = np.append(np.where(limited, start, 0), np.zeros(count))
        typical = np.append(exact_sum(values[won]) / np.sum(limited) / network.graph.capacities, np.maximum(values, 1))
        found = _by_descent(network, Descent(supplies, first, won, prices, typical), deadline)
    yield from (("column-generation", prices) for prices in found)


def _by_simplex(network: Network, supplies: Ints, entering: Bundles, deadline: float) -> Iterator[Floats]:
    """A bid *keeps* the price of its own good: its surplus on the best of its routes so far."""
    program = PackingProgram(supplies, int(network.bids.values.max()))
    while (count := len(entering.values)) and not network.halted[0]:
        program.add_columns(entering.values, np.full(count, np.inf), *entering[:3])
        optimum = program.solve(deadline)
        if optimum is None:
            return
        prices, keeps = np.split(optimum.prices, [len(network.lengths)])
        yield prices
        routes, surpluses = _best_replies(network, prices)
        if np.sum(np.maximum(surpluses - keeps, 0)) < ENOUGH / 10 * optimum.value:
            return
        entering = _as_bundles(network, routes, np.flatnonzero(surpluses - keeps > 1e-7 * network.bids.values))


def _by_descent(network: Network, descent: Descent, deadline: float) -> Iterator[Floats]:
    best, steps, met = np.inf, _FIRST_STEPS, set[tuple[int, bytes]]()
    while best - descent.lower > ENOUGH * descent.lower and time.monotonic() < deadline and not network.halted[0]:
        for _ in range(_ROUNDS):
            descent.run_round(steps)
        steps += _MORE_STEPS
        prices, keeps = np.split(descent.prices, [len(network.lengths)])
        routes, surpluses = _best_replies(network, prices)
        bound = np.sum(_supplies(network) * prices) + np.sum(np.maximum(surpluses, 0))
        if bound < best:
            best = bound
            yield prices
        gaining = np.flatnonzero(surpluses - keeps > _WORTH_ADDING * network.bids.values).tolist()
        new = {(bid, resources_of(routes[bid]).tobytes()) for bid in gaining} - met
        met |= new
        descent.add(_as_bundles(network, routes, ints(sorted(bid for bid, _ in new))))


def _best_replies(network: Network, prices: Floats) -> tuple[Indices, Floats]:
    """Each bid's cheapest route, and roughly what is left of its value after paying for that."""
    bids, top = network.bids, int(network.bids.values.max())
    scale, routes = LARGEST_SCALED_VALUE // top // 2, new_routes(network.graph, len(bids.values))
    # The tiny share of the length steers ties, which free resources make common, towards short routes.
    nudge = network.lengths * (1e-9 * top * scale / int(bids.amounts.max()) / int(network.lengths.max()))
    sane = np.where(_supplies(network) > 0, np.clip(np.nan_to_num(prices), 0, top), 0)
    return routes, bids.values - _cheapest_routes(network, ints(sane * scale + nudge), routes) / scale * bids.amounts


def _as_bundles(network: Network, routes: Indices, chosen: Ints) -> Bundles:
    """The chosen bids on these routes. A row's count gives way to the bid's own good."""
    sizes = routes[chosen, 0] + 1
    rows = routes[chosen, : sizes.max(initial=1)]
    rows[:, 0] = len(network.lengths) + chosen
    goods = rows[np.arange(rows.shape[1]) < sizes[:, None]]
    quantities = np.where(goods < len(network.lengths), np.repeat(network.bids.amounts[chosen], sizes), 1)
    return Bundles(offsets(sizes), goods, indices(quantities), network.bids.values[chosen])


def _supplies(network: Network) -> Ints:
    return np.where(network.graph.capacities == UNLIMITED, 0, network.graph.capacities)


def _surpluses(network: Network, prices: Ints, scale: int) -> Ints:
    bids = network.bids
    costs = _cheapest_routes(network, prices, new_routes(network.graph, len(bids.values)))
    offers = bids.values * scale
    affordable = costs <= offers // bids.amounts
    return np.where(affordable, offers - np.where(affordable, costs, 0) * bids.amounts, 0)


def _cheapest_routes(network: Network, prices: Ints, routes: Indices) -> Ints:
    """The unit price of each bid's cheapest route over resources that could hold it; UNLIMITED if it is that high."""
    costs = np.empty(len(routes), np.int64)
    blind = np.zeros(len(network.foresight), np.int64)
    _route_by_price(network, prices, blind, new_frontier(network.graph), routes, costs)
    return costs


@kernel
def _route_by_price(
    network: Network, prices: Ints, blind: Ints, frontier: Frontier, routes: Indices, costs: Ints
) -> None:
    graph, bids = network.graph, network.bids
    for bid in range(len(costs)):
        if network.halted[0]:
            costs[bid] = UNLIMITED
            continue
        ends = bids.sources[bid], bids.targets[bid]
        cost = find_route(graph, prices, graph.capacities, ends, bids.amounts[bid], blind, frontier, routes[bid])
        costs[bid] = UNLIMITED if cost == NO_ROUTE else cost

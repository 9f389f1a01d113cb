"""Prices for a network's certificate: the closed form that proves the guarantee, and column generation."""

from functools import partial

import numpy as np

from app.mechanism.certificate import ENOUGH, LARGEST_SCALED_VALUE, Dual, Proposals, balanced_prices
from app.mechanism.compiled import kernel
from app.mechanism.lp import PackingProgram
from app.mechanism.markets import UNLIMITED, Flags, Floats, Indices, Ints, ints, offsets
from app.mechanism.network.greedy import Network, Routing
from app.mechanism.network.paths import NO_ROUTE, Frontier, find_route, new_frontier, new_routes, resources_of


def dual_of(network: Network) -> Dual:
    return Dual(_supplies(network), network.bids.values, partial(_surpluses, network))


def closed_form_prices(network: Network, routing: Routing, won: Flags) -> Floats:
    """A resource's height is the largest rank^2 / d over its winners and the losers' demands d that they shut out."""
    run, capacities = routing.run, network.graph.capacities
    losing_demands = np.append(np.unique(network.bids.amounts[~won]), UNLIMITED + 1)
    heights, left = np.zeros(len(capacities)), capacities.copy()
    for winner in routing.winners.tolist():
        used = resources_of(run.routes[winner])
        left[used] -= network.bids.amounts[winner]
        shut_out = losing_demands[np.searchsorted(losing_demands, left[used], side="right")]
        height = np.where(shut_out <= capacities[used], run.squared_ranks[winner] / shut_out, 0)
        heights[used] = np.maximum(heights[used], height)
    return balanced_prices(_supplies(network), network.lengths.astype(np.float64), heights)


def search_prices(network: Network, routing: Routing, deadline: float) -> Proposals:
    """Solves the LP over the routes met so far, adds each bid's cheapest route if that would gain, and repeats."""
    bids, capacities = network.bids, network.graph.capacities
    count, top = len(bids.values), int(bids.values.max())
    program = PackingProgram(np.concatenate((capacities, np.ones(count))), top)  # a bid's routes share one more row
    scale = LARGEST_SCALED_VALUE // top // 2
    routes, entering = routing.run.routes[:count].copy(), np.arange(count)
    while len(entering):
        _add_routes(program, network, routes, entering)
        optimum = program.solve(deadline)
        if optimum is None:
            return
        prices = np.where(capacities == UNLIMITED, 0, optimum.prices[: len(capacities)])
        yield "column-generation", prices
        # The tiny share of the length steers ties, which free resources make common, towards short routes.
        nudge = network.lengths * (1e-9 * top * scale / int(bids.amounts.max()) / int(network.lengths.max()))
        costs = _cheapest_routes(network, ints(np.minimum(prices, top) * scale + nudge), routes)
        gains = bids.values - costs / scale * bids.amounts - optimum.prices[len(capacities) :]
        if np.sum(np.maximum(gains, 0)) < ENOUGH / 10 * optimum.value:
            return
        entering = np.flatnonzero(gains > 1e-7 * bids.values)


def _add_routes(program: PackingProgram, network: Network, routes: Indices, entering: Ints) -> None:
    bids, first_bid_row = network.bids, len(network.lengths)
    rows = np.concatenate([np.append(resources_of(routes[bid]), first_bid_row + bid) for bid in entering])
    sizes = routes[entering, 0] + 1
    entries = np.where(rows < first_bid_row, np.repeat(bids.amounts[entering], sizes), 1)
    program.add_columns(bids.values[entering], np.full(len(entering), np.inf), offsets(sizes), rows, entries)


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
    _route_by_price(network, prices, new_frontier(network.graph), routes, costs)
    return costs


@kernel
def _route_by_price(network: Network, prices: Ints, frontier: Frontier, routes: Indices, costs: Ints) -> None:
    graph, bids = network.graph, network.bids
    for bid in range(len(costs)):
        ends = bids.sources[bid], bids.targets[bid]
        cost = find_route(graph, prices, graph.capacities, ends, bids.amounts[bid], frontier, routes[bid])
        costs[bid] = UNLIMITED if cost == NO_ROUTE else cost

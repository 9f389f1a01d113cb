"""The routing greedy: accept the highest-ranked bid that has a route, take its capacity, and repeat.

Ranks only fall as capacity is taken, so bids wait in a heap under the rank of their last route, and one is rerouted
only when it comes to the top and that route no longer fits.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import compare_products, kernel, subroutine
from truebid.mechanism.markets import NOBODY, UNLIMITED, Demands, Floats, Indices, Ints, NetworkMarket
from truebid.mechanism.network.cuts import Cuts, is_cut_off, no_cuts, remember_cut
from truebid.mechanism.network.detours import Detours, no_detours, recall_detour, remember_detour
from truebid.mechanism.network.paths import (
    NO_ROUTE,
    Frontier,
    Graph,
    find_route,
    foresight_of,
    graph_of,
    new_frontier,
    new_routes,
    shortage,
    take,
)
from truebid.mechanism.rules import MILLION

_CLEARLY = 1 + 1e-14
"""Far above the error of a squared rank, which takes four roundings."""


class Network(NamedTuple):
    graph: Graph
    lengths: Ints
    foresight: Ints
    bids: Demands


class Run(NamedTuple):
    """A run of the greedy. Bid j's route is routes[rows[j]], and a new route for it is written to row spare + j."""

    left: Ints
    heap: Ints
    waiting: Ints
    """One number: the heap's size."""
    squared_ranks: Floats
    route_lengths: Ints
    rows: Ints
    routes: Indices
    spare: int
    cuts: Cuts
    detours: Detours


class Routing(NamedTuple):
    winners: Ints
    """In order of acceptance."""
    run: Run


def network_of(market: NetworkMarket) -> Network:
    """A resource's length is ceil(10^6 x the largest capacity / its own)."""
    limited = market.capacities != UNLIMITED
    lengths = np.where(limited, -(-MILLION * int(market.capacities[limited].max()) // market.capacities), 0)
    return Network(graph_of(market), lengths, foresight_of(market, lengths), market.bids)


def start_run(network: Network) -> Run:
    """Every bid on its shortest route in the empty network, and none accepted. Half the rows are left for a rerun."""
    count = len(network.bids.values)
    run = Run(
        network.graph.capacities.copy(),
        np.arange(count),
        np.array([count]),
        np.zeros(count),
        np.zeros(count, np.int64),
        np.arange(count),
        new_routes(network.graph, 2 * count),
        0,
        no_cuts(network.graph),
        no_detours(count),
    )
    _route_all(network, run, new_frontier(network.graph))
    return run


def copy_run(run: Run) -> Run:
    """A run from the same state, for the same thread. It shares detours and routes, so give it another `spare`."""
    return run._replace(
        left=run.left.copy(),
        heap=run.heap.copy(),
        waiting=run.waiting.copy(),
        squared_ranks=run.squared_ranks.copy(),
        route_lengths=run.route_lengths.copy(),
        rows=run.rows.copy(),
        cuts=Cuts(*map(np.copy, run.cuts)),
    )


def allocate(network: Network) -> Routing:
    run, frontier = start_run(network), new_frontier(network.graph)
    winners = []
    while (winner := next_winner(network, run, frontier)) != NOBODY:
        accept(network, run, winner)
        winners.append(winner)
    return Routing(np.array(winners, np.int64), run)


@kernel
def next_winner(network: Network, run: Run, frontier: Frontier) -> int:
    """Takes the highest-ranked bid that has a route off the heap; NOBODY if there is none. It is not yet accepted."""
    while run.waiting[0]:
        bid = run.heap[0]
        fits = shortage(run.routes[run.rows[bid]], run.left, network.bids.amounts[bid]) < 0
        if fits or not reroute(network, run, frontier, bid):
            run.waiting[0] -= 1
            run.heap[0] = run.heap[run.waiting[0]]
        _sift_down(network.bids, run, 0)
        if fits:
            return int(bid)
    return NOBODY


@kernel
def accept(network: Network, run: Run, bid: int) -> None:
    take(run.routes[run.rows[bid]], run.left, network.bids.amounts[bid])


@subroutine
def reroute(network: Network, run: Run, frontier: Frontier, bid: int) -> bool:
    """Gives the bid its shortest route over what is left, and the rank to match. False if it has none."""
    graph, bids, left = network.graph, network.bids, run.left
    ends, demand, row = (bids.sources[bid], bids.targets[bid]), bids.amounts[bid], run.spare + bid
    if min(left[graph.link_count + ends[0]], left[graph.link_count + ends[1]]) < demand:
        return False
    if is_cut_off(run.cuts, ends, demand):
        return False
    route = run.routes[row]
    length = recall_detour(run.detours, bid, left, demand, route)
    if not length:
        length = find_route(graph, network.lengths, left, ends, demand, network.foresight[ends[0]], frontier, route)
        if length == NO_ROUTE:
            remember_cut(run.cuts, graph, left, frontier)
            return False
        remember_detour(run.detours, bid, frontier, route, length)
    value = float(bids.values[bid])
    run.rows[bid], run.route_lengths[bid] = row, length
    run.squared_ranks[bid] = value * value / (demand * float(length))
    return True


@kernel
def _route_all(network: Network, run: Run, frontier: Frontier) -> None:
    for bid in range(len(run.heap)):
        reroute(network, run, frontier, bid)
    for place in range(len(run.heap) // 2 - 1, -1, -1):
        _sift_down(network.bids, run, place)


@subroutine
def _sift_down(bids: Demands, run: Run, place: int) -> None:
    heap, size, bid = run.heap, run.waiting[0], run.heap[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _outranks(bids, run, heap[child + 1], heap[child]):
            child += 1
        if not _outranks(bids, run, heap[child], bid):
            break
        heap[place], place = heap[child], child
    heap[place] = bid


@subroutine
def _outranks(bids: Demands, run: Run, one: int, other: int) -> bool:
    mine, theirs = run.squared_ranks[one], run.squared_ranks[other]
    if mine > theirs * _CLEARLY or theirs > mine * _CLEARLY:
        return bool(mine > theirs)
    sign = compare_products(
        (bids.values[one], bids.values[one], bids.amounts[other], run.route_lengths[other]),
        (bids.values[other], bids.values[other], bids.amounts[one], run.route_lengths[one]),
    )
    return sign > 0 or (sign == 0 and one < other)

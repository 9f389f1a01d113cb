"""The routing greedy: accept the highest-ranked bid that has a route, take its capacity, and repeat.

The best route for one demand is also the best for any larger demand between the same ends that it has room for. So
bids wait in *bands*: stretches of the queue that share the route last found for the smallest of them. Ranks only fall
as capacity is taken, so a band is rerouted only when its first bid leads all others and no longer fits on that route.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import compare_products, inlined, kernel, subroutine
from truebid.mechanism.markets import NOBODY, UNLIMITED, Flags, Floats, Indices, Ints, NetworkMarket
from truebid.mechanism.network.paths import (
    NO_ROUTE,
    copy_list,
    foresight_of,
    graph_of,
    new_routes,
    shortage,
    take,
    width,
)
from truebid.mechanism.network.queue import all_waiting, first_above, first_waiting, leave, queue_of
from truebid.mechanism.network.room import Network, Room, best_route, copy_room, empty_room
from truebid.mechanism.rules import MILLION

_CLEARLY = 1 + 1e-14
"""Far above the error of a squared rank, which takes four roundings."""


class Run(NamedTuple):
    """A run of the greedy. A band is known by its first place in the queue."""

    room: Room
    waiting: Ints
    leaders: Ints
    """A tournament among the bands, laid out like `waiting`. NOBODY stands where no band has a bid."""
    ends: Ints
    firsts: Ints
    squared_ranks: Floats
    route_lengths: Ints
    """By band: the place after its last, the place of its first bid, that bid's rank, and its route's length."""
    rows: Ints
    routes: Indices
    spare: int
    """Band b's route is routes[rows[b]], and a new route for it is written to row spare + b."""


class Routing(NamedTuple):
    winners: Ints
    """In order of acceptance."""
    routes: Indices
    route_lengths: Ints
    """By bid. A loser has its route in the empty network."""
    left: Ints


def network_of(market: NetworkMarket, halted: Flags | None = None) -> Network:
    """A resource's length is ceil(10^6 x the largest capacity / its own)."""
    limited = market.capacities != UNLIMITED
    lengths = np.where(limited, -(-MILLION * int(market.capacities[limited].max()) // market.capacities), 0)
    halted = np.zeros(1, np.bool_) if halted is None else halted
    return Network(graph_of(market), lengths, foresight_of(market, lengths), market.bids, queue_of(market.bids), halted)


def start_run(network: Network) -> Run:
    """One band for each pair of ends, and no bid accepted. Half the rows are left for a rerun."""
    count, queue = len(network.bids.values), network.queue
    firsts, route_lengths, rows = np.zeros((3, count), np.int64)
    leaders, routes = np.full(2 * count + 2, NOBODY), new_routes(network.graph, 2 * count)
    waiting, ends = all_waiting(queue), queue.pair_ends.copy()
    run = Run(empty_room(network), waiting, leaders, ends, firsts, np.zeros(count), route_lengths, rows, routes, 0)
    _route_pairs(network, run)
    return run


def copy_run(run: Run) -> Run:
    """A rerun from the same state, for the same thread."""
    return run._replace(
        room=copy_room(run.room),
        waiting=run.waiting.copy(),
        leaders=run.leaders.copy(),
        ends=run.ends.copy(),
        firsts=run.firsts.copy(),
        squared_ranks=run.squared_ranks.copy(),
        route_lengths=run.route_lengths.copy(),
        rows=run.rows.copy(),
        spare=len(run.rows),
    )


def allocate(network: Network) -> Routing:
    run, count = start_run(network), len(network.bids.values)
    winners, route_lengths = np.zeros((2, count), np.int64)
    routing = Routing(winners, new_routes(network.graph, count), route_lengths, run.room.left)
    return routing._replace(winners=winners[: _run_to_the_end(network, run, routing)])


@kernel
def _route_pairs(network: Network, run: Run) -> None:
    band = 0
    while band < len(run.ends):
        reroute(network, run, band)
        band = run.ends[band]


@kernel
def _run_to_the_end(network: Network, run: Run, routing: Routing) -> int:
    """Counts the winners."""
    for bid in range(len(routing.winners)):
        routing.route_lengths[bid] = best_route(network, run.room, bid, routing.routes[bid])
    count = 0
    while True:
        band = next_winner(network, run)
        if band == NOBODY:
            return count
        bid = routing.winners[count] = first_bid(network, run, band)
        routing.route_lengths[bid] = run.route_lengths[band]
        copy_list(run.routes[run.rows[band]], routing.routes[bid])
        accept(network, run, band)
        count += 1


@inlined
def next_winner(network: Network, run: Run) -> int:
    """The band whose first bid is the highest-ranked that has a route, or NOBODY."""
    queue = network.queue
    while run.leaders[1] != NOBODY:
        band = run.leaders[1]
        route = run.routes[run.rows[band]]
        if shortage(route, run.room.left, queue.amounts[run.firsts[band]]) < 0:
            return int(band)
        too_large = first_above(queue, band, run.ends[band], width(route, run.room.left))
        if too_large > band:
            run.ends[too_large], run.ends[band] = run.ends[band], too_large
            _enter(network, run, band)
        reroute(network, run, too_large)
    return NOBODY


@inlined
def first_bid(network: Network, run: Run, band: int) -> int:
    return int(network.queue.bids[run.firsts[band]])


@inlined
def accept(network: Network, run: Run, band: int) -> None:
    take(run.routes[run.rows[band]], run.room.left, network.queue.amounts[run.firsts[band]])
    withdraw(network, run, band)


@inlined
def withdraw(network: Network, run: Run, band: int) -> None:
    """Takes the band's first bid out of the run."""
    leave(run.waiting, run.firsts[band])
    _enter(network, run, band)


@subroutine
def reroute(network: Network, run: Run, band: int) -> None:
    """Gives the band the best route for its smallest demand, and joins to it the following bands that fit on that."""
    queue, route = network.queue, run.routes[run.spare + band]
    run.rows[band], run.route_lengths[band] = run.spare + band, best_route(network, run.room, queue.bids[band], route)
    while run.route_lengths[band] != NO_ROUTE and run.ends[band] < queue.pair_ends[band]:
        following = run.ends[band]
        if shortage(route, run.room.left, queue.amounts[run.ends[following] - 1]) >= 0:
            break
        run.ends[band], run.route_lengths[following] = run.ends[following], NO_ROUTE
        _enter(network, run, following)
    _enter(network, run, band)


@inlined
def _enter(network: Network, run: Run, band: int) -> None:
    """Enters the band in the tournament under its first bid, or takes it out if it has no bid or no route."""
    queue, leaders, length = network.queue, run.leaders, run.route_lengths[band]
    first = run.firsts[band] = NOBODY if length == NO_ROUTE else first_waiting(queue, run.waiting, band, run.ends[band])
    leader, node = NOBODY, len(run.ends) + band
    if first != NOBODY:
        value = float(network.bids.values[queue.bids[first]])
        leader, run.squared_ranks[band] = band, value * value / (queue.amounts[first] * float(length))
    while node and (leader == band or leaders[node] != leader):
        leaders[node], other = leader, leaders[node ^ 1]
        if other != NOBODY and (leader == NOBODY or _outranks(network, run, other, leader)):
            leader = other
        node >>= 1


@inlined
def _outranks(network: Network, run: Run, band: int, other_band: int) -> bool:
    mine, theirs = run.squared_ranks[band], run.squared_ranks[other_band]
    if mine > theirs * _CLEARLY or theirs > mine * _CLEARLY:
        return bool(mine > theirs)
    bids, one, other = network.bids, first_bid(network, run, band), first_bid(network, run, other_band)
    sign = compare_products(
        (bids.values[one], bids.values[one], bids.amounts[other], run.route_lengths[other_band]),
        (bids.values[other], bids.values[other], bids.amounts[one], run.route_lengths[band]),
    )
    return sign > 0 or (sign == 0 and one < other)

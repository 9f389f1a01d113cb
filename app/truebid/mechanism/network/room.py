"""A network, what a run has left of it, and the best route over that."""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import subroutine
from truebid.mechanism.markets import Demands, Flags, Indices, Ints
from truebid.mechanism.network.cuts import Cuts, is_cut_off, no_cuts, remember_cut
from truebid.mechanism.network.detours import Detours, no_detours, recall_detour, remember_detour
from truebid.mechanism.network.paths import NO_ROUTE, Frontier, Graph, find_route, new_frontier
from truebid.mechanism.network.queue import Queue


class Network(NamedTuple):
    graph: Graph
    lengths: Ints
    foresight: Ints
    bids: Demands
    queue: Queue
    halted: Flags
    """One flag. Once it is set no route is found, so every kernel soon ends, with an answer that is of no use."""


class Room(NamedTuple):
    """The cuts hold for one run. The detours and the frontier serve all the runs of one thread."""

    left: Ints
    cuts: Cuts
    detours: Detours
    frontier: Frontier


def empty_room(network: Network) -> Room:
    graph = network.graph
    return Room(graph.capacities.copy(), no_cuts(graph), no_detours(len(network.bids.values)), new_frontier(graph))


def copy_room(room: Room) -> Room:
    """For another run in the same thread."""
    return room._replace(left=room.left.copy(), cuts=Cuts(*map(np.copy, room.cuts)))


@subroutine
def best_route(network: Network, room: Room, bid: int, route: Indices) -> int:
    """Writes the bid's shortest route over what is left and returns its length, or NO_ROUTE."""
    graph, bids, left = network.graph, network.bids, room.left
    ends, demand = (bids.sources[bid], bids.targets[bid]), bids.amounts[bid]
    if min(left[graph.link_count + ends[0]], left[graph.link_count + ends[1]]) < demand:
        return NO_ROUTE
    if network.halted[0] or is_cut_off(room.cuts, ends, demand):
        return NO_ROUTE
    length = recall_detour(room.detours, bid, left, demand, route)
    if not length:
        foresight = network.foresight[ends[0]]
        length = find_route(graph, network.lengths, left, ends, demand, foresight, room.frontier, route)
        if length == NO_ROUTE:
            remember_cut(room.cuts, graph, left, room.frontier)
        else:
            remember_detour(room.detours, bid, room.frontier, route, length)
    return length

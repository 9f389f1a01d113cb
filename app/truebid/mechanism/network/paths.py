"""Shortest paths over the resources that have room for a demand."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import kernel, subroutine
from truebid.mechanism.markets import NOBODY, UNLIMITED, Indices, Ints, NetworkMarket, offsets

NO_ROUTE = -1
_OUT_OF_REACH = 2**60


class Graph(NamedTuple):
    """The arcs into node v are those from starts[v] up to starts[v + 1]. Node v is resource `link_count + v`."""

    starts: Ints
    tails: Ints
    links: Ints
    link_count: int
    capacities: Ints


class Frontier(NamedTuple):
    """One thread's scratch space for a search."""

    distances: Ints
    hops: Ints
    next_links: Ints
    next_nodes: Ints
    marks: Ints
    """By node: `search[0]` once reached in the current search, and one more once settled."""
    search: Ints
    heap_keys: Ints
    heap_nodes: Ints
    obstacles: Indices
    """The resources with too little left that the current search ran into, behind their count."""


def graph_of(market: NetworkMarket) -> Graph:
    tails, heads = market.link_sources, market.link_targets
    link_count = len(tails)
    links = np.arange(link_count)
    if not market.directed:
        tails, heads, links = np.concatenate((tails, heads)), np.concatenate((heads, tails)), np.tile(links, 2)
    by_head = np.argsort(heads, kind="stable")
    starts = offsets(np.bincount(heads, minlength=len(market.capacities) - link_count))
    return Graph(starts, tails[by_head], links[by_head], link_count, market.capacities)


def new_frontier(graph: Graph) -> Frontier:
    heap = np.zeros((2, len(graph.links) + 2), np.int64)
    distances, hops, next_links, next_nodes, marks = np.zeros((5, len(graph.starts)), np.int64)
    search, obstacles = np.zeros(1, np.int64), np.zeros(len(graph.links) + 1, np.int32)
    return Frontier(distances, hops, next_links, next_nodes, marks, search, heap[0], heap[1], obstacles)


def new_routes(graph: Graph, count: int) -> Indices:
    """Rows that each hold a route: how many resources it uses, then those, in order from the source."""
    return np.zeros((count, 2 * len(graph.starts)), np.int32)


def resources_of(route: Indices) -> Indices:
    return route[1 : route[0] + 1]


def foresight_of(market: NetworkMarket, lengths: Ints) -> Ints:
    """Row s guides searches for bids from s: for each node, a little less than the length of any way there from s.

    Taking off a little makes keys grow strictly along every route, as the tie rule needs.
    """
    backwards = graph_of(replace(market, link_sources=market.link_targets, link_targets=market.link_sources))
    nodes = len(backwards.starts) - 1
    table = np.zeros((nodes, nodes), np.int64)
    _measure_from(backwards, lengths, np.unique(market.bids.sources), new_frontier(backwards), table)
    return table


@kernel
def _measure_from(backwards: Graph, lengths: Ints, sources: Ints, frontier: Frontier, table: Ints) -> None:
    for source in sources:
        _search(backwards, lengths, backwards.capacities, (NOBODY, source), 1, table[source], frontier)
        for node in range(len(table)):
            way = frontier.distances[node] - lengths[backwards.link_count + node]
            table[source][node] = way - (way >> 16) if was_reached(frontier, node) else _OUT_OF_REACH


@subroutine
def find_route(
    graph: Graph,
    lengths: Ints,
    left: Ints,
    ends: tuple[int, int],
    demand: int,
    foresight: Ints,
    frontier: Frontier,
    route: Indices,
) -> int:
    """Writes the shortest route and returns its length, or NO_ROUTE. Routes of UNLIMITED length do not count.

    `foresight` is the source's row of `foresight_of` these lengths, or zeros. Premise: the target has room.
    """
    if not _search(graph, lengths, left, ends, demand, foresight, frontier):
        return NO_ROUTE
    _trace(graph, frontier, ends[0], ends[1], route)
    return int(frontier.distances[ends[0]])


@subroutine
def was_reached(frontier: Frontier, node: int) -> bool:
    """After a search that failed: whether the demand could get from this node to the target."""
    return bool(frontier.marks[node] >= frontier.search[0])


@subroutine
def _search(
    graph: Graph, lengths: Ints, left: Ints, ends: tuple[int, int], demand: int, foresight: Ints, frontier: Frontier
) -> bool:
    """A*. With positive lengths, ties go to fewer links and then to the smaller link positions read from the source.

    It runs back from the target, so that each node's best first link settles that tie.
    """
    source, target = ends
    first_node = graph.link_count
    frontier.search[0] += 2
    frontier.obstacles[0], reached = 0, frontier.search[0]
    distances, hops, marks = frontier.distances, frontier.hops, frontier.marks
    distances[target], hops[target], marks[target] = lengths[first_node + target], 0, reached
    size = _push(frontier, 0, distances[target], target)
    while size:
        node = frontier.heap_nodes[0]
        size = _pop(frontier, size)
        if node == source:
            return True
        if marks[node] > reached:
            continue
        marks[node] = reached + 1
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            tail, link = graph.tails[arc], graph.links[arc]
            if marks[tail] > reached:
                continue
            if left[link] < demand or left[first_node + tail] < demand:
                frontier.obstacles[0] += 1
                frontier.obstacles[frontier.obstacles[0]] = link if left[link] < demand else first_node + tail
                continue
            distance = distances[node] + lengths[link] + lengths[first_node + tail]
            if distance >= UNLIMITED:
                continue
            if marks[tail] < reached or distance < distances[tail]:
                distances[tail], marks[tail] = distance, reached
                size = _push(frontier, size, distance + foresight[tail], tail)
            elif distance > distances[tail] or (hops[node] + 1, link) > (hops[tail], frontier.next_links[tail]):
                continue
            hops[tail], frontier.next_links[tail], frontier.next_nodes[tail] = hops[node] + 1, link, node
    return False


@subroutine
def shortage(route: Indices, left: Ints, demand: int) -> int:
    """The first resource on the route with too little left, or -1 if the route still fits."""
    for place in range(1, route[0] + 1):
        if left[route[place]] < demand:
            return int(route[place])
    return -1


@subroutine
def width(route: Indices, left: Ints) -> int:
    """The largest demand that fits on the route."""
    least = UNLIMITED
    for place in range(1, route[0] + 1):
        least = min(least, left[route[place]])
    return least


@subroutine
def copy_list(source: Indices, target: Indices) -> None:
    """A route, or any list that is stored behind its count."""
    for place in range(source[0] + 1):
        target[place] = source[place]


@subroutine
def take(route: Indices, left: Ints, demand: int) -> None:
    for place in range(1, route[0] + 1):
        left[route[place]] -= demand


@subroutine
def _trace(graph: Graph, frontier: Frontier, node: int, target: int, route: Indices) -> None:
    count = 0
    while True:
        if graph.capacities[graph.link_count + node] != UNLIMITED:
            count += 1
            route[count] = graph.link_count + node
        if node == target:
            route[0] = count
            return
        count += 1
        route[count] = frontier.next_links[node]
        node = frontier.next_nodes[node]


@subroutine
def _push(frontier: Frontier, size: int, key: int, node: int) -> int:
    keys, nodes = frontier.heap_keys, frontier.heap_nodes
    place = size
    while place > 0 and keys[(place - 1) >> 1] > key:
        keys[place], nodes[place] = keys[(place - 1) >> 1], nodes[(place - 1) >> 1]
        place = (place - 1) >> 1
    keys[place], nodes[place] = key, node
    return size + 1


@subroutine
def _pop(frontier: Frontier, size: int) -> int:
    keys, nodes = frontier.heap_keys, frontier.heap_nodes
    size -= 1
    place, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[place], nodes[place] = keys[child], nodes[child]
        place, child = child, 2 * child + 1
    keys[place], nodes[place] = keys[size], nodes[size]
    return size

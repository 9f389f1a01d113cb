"""Shortest routes over the resources that are not full.

The *resources* are the links, numbered as in the terms, and then the nodes. A set of them is a whole number, with one
bit for each. Reruns meet much the same shortages again and again, so each search is kept with its *obstacles*: the full
resources that it had to go round. Wherever those are all full, no route is better than the one that it found.
"""

from bisect import insort
from collections import defaultdict
from functools import cache
from heapq import heappop, heappush
from typing import NamedTuple

from .layout import Json

BEYOND = 10**200
"""Above the length of any route, even at the highest prices that a record can state."""

MOST_KEPT = 300_000
"""Searches, which take about a kilobyte each."""

Step = tuple[int, int, int, int]
"""The node at a link's other end, the step's weight, the link, and the set of those two."""


class Route(NamedTuple):
    length: int
    links: tuple[int, ...]
    resources: tuple[int, ...]
    used: int
    """Its links and those of its nodes that have a capacity, in order and as a set."""


class Router:
    """Finds the shortest route; of those, the one with fewest links, then the earliest links from the source."""

    def __init__(self, network: Json, lengths: list[int]) -> None:
        self.lengths, self.everything = lengths, 2 ** len(lengths) - 1
        self.nodes = {node["name"]: place for place, node in enumerate(network["nodes"])}
        numbered = enumerate(network["nodes"], len(network["links"]))
        self.at_node = [(resource,) if node["capacity"] else () for resource, node in numbered]
        self.exits: list[list[Step]] = [[] for _ in self.nodes]
        self.entrances: list[list[Step]] = [[] for _ in self.nodes]
        # A weight puts length first and the number of links second. No route's weight reaches the limit.
        count = len(self.nodes)
        self.limit = (sum(lengths) + 1) * count
        self.ends = [(self.nodes[link["source"]], self.nodes[link["target"]]) for link in network["links"]]
        for link, ends in enumerate(self.ends):
            for start, end in [ends] if network["directed"] else [ends, ends[::-1]]:
                weight = self._length((link, *self.at_node[start])) * count + 1
                self.exits[start].append((end, weight, link, _set_of((link, *self.at_node[end]))))
                behind = self._priority(weight, 0, 0)  # the form in which the search adds weights up
                self.entrances[end].append((start, behind, link, _set_of((link, *self.at_node[start]))))
        self.aheads = cache(self._aheads)
        self._forget()

    def _forget(self) -> None:
        self.kept = 0
        # By source and target: obstacles and the route that they left, if any, with the longest first.
        self.searches: dict[tuple[int, int], list[tuple[int, Route | None]]] = defaultdict(list)
        # By node, and whether the way out or the way in is barred: obstacles and the nodes that they shut in.
        self.cuts: dict[tuple[int, bool], list[tuple[int, set[int]]]] = defaultdict(list)

    def route(self, source: int, target: int, full: int, or_longer_than: int = BEYOND) -> Route | None:
        """The best route. Or else one that does not fit, is longer than stated, and is no longer than the best."""
        free = self.everything ^ full
        for obstacles, route in self.searches[source, target]:
            if not obstacles & free and (not route or route.length > or_longer_than or not route.used & full):
                return route
        if self.kept >= MOST_KEPT:
            self._forget()
        cut = self._known_cut(source, target, free)
        found = self._search(source, target, full) if cut is None else (cut, None)
        insort(self.searches[source, target], found, key=lambda search: -search[1].length if search[1] else -BEYOND)
        self.kept += 1
        return found[1]

    def _search(self, source: int, target: int, full: int) -> tuple[int, Route | None]:
        """A*, back from the target, so that each node's earliest best link settles ties."""
        if full_ends := full & _set_of(self.at_node[source] + self.at_node[target]):
            return full_ends, None
        entrances, ahead, count = self.entrances, self.aheads(source), len(self.nodes)
        behind, settled = [self._priority(self.limit, 0, 0)] * count, [False] * count
        onward, blocked = [0] * count, list[tuple[int, int, int]]()
        behind[target], queue = 0, [ahead[target]]
        while queue:
            node = (priority := heappop(queue)) % count
            if settled[node]:
                continue
            if node == source:
                obstacles = 0
                for before, total, used in blocked:
                    if total <= behind[before] and total + ahead[before] <= priority:  # else it would not have helped
                        obstacles |= used
                return obstacles & full, self._trace(source, target, onward)
            settled[node], so_far = True, behind[node]
            for before, step, link, used in entrances[node]:
                if settled[before] or (total := so_far + step) > behind[before]:
                    continue
                if used & full:
                    blocked.append((before, total, used))
                elif total < behind[before]:
                    behind[before], onward[before] = total, link
                    heappush(queue, total + ahead[before])
                elif link < onward[before]:
                    onward[before] = link
        return self._new_cut(source, target, full), None

    def _priority(self, behind: int, ahead: int, node: int) -> int:
        """Sorts as (behind + ahead, behind, node) would, but faster, and is the sum of its three parts' priorities."""
        return ((behind + ahead) * self.limit + behind) * len(self.nodes) + node

    def _trace(self, node: int, target: int, onward: list[int]) -> Route:
        links, nodes = [], [*self.at_node[node]]
        while node != target:
            links.append(link := onward[node])
            start, end = self.ends[link]
            node = end if node == start else start
            nodes += self.at_node[node]
        resources = (*links, *nodes)
        return Route(self._length(resources), tuple(links), resources, _set_of(resources))

    def _length(self, resources: tuple[int, ...]) -> int:
        return sum(map(self.lengths.__getitem__, resources))

    def _known_cut(self, source: int, target: int, free: int) -> int | None:
        """Obstacles that are all full and part the two, if a failed search has found such."""
        for node, outward, other in ((source, True, target), (target, False, source)):
            for obstacles, shut_in in self.cuts[node, outward]:
                if not obstacles & free and other not in shut_in:
                    return obstacles
        return None

    def _new_cut(self, source: int, target: int, full: int) -> int:
        """The obstacles round the source or round the target. The fewer they are, the likelier to be met again."""
        sides = [(*_shut_in(source, self.exits, full), True), (*_shut_in(target, self.entrances, full), False)]
        obstacles, shut_in, outward = min(sides, key=lambda side: side[0].bit_count())
        for node in shut_in:
            self.cuts[node, outward].append((obstacles, shut_in))
        self.kept += len(shut_in) // 8
        return obstacles

    def _aheads(self, source: int) -> list[int]:
        """The least weight from the source to each node when nothing is full, by Dijkstra's search, as a priority."""
        weights = [self.limit] * len(self.exits)
        weights[source], queue = 0, [(0, source)]
        while queue:
            weight, node = heappop(queue)
            for after, step, _, _ in self.exits[node] if weight == weights[node] else ():
                if weight + step < weights[after]:
                    weights[after] = weight + step
                    heappush(queue, (weight + step, after))
        return [self._priority(0, weight, node) for node, weight in enumerate(weights)]


def _shut_in(start: int, steps: list[list[Step]], full: int) -> tuple[int, set[int]]:
    """The obstacles round all the nodes that these steps reach from one, and those nodes."""
    reached, queue, obstacles = {start}, [start], 0
    for node in queue:
        for other, _, _, used in steps[node]:
            if other not in reached and not used & full:
                reached.add(other)
                queue.append(other)
    for node in queue:
        for other, _, _, used in steps[node]:
            if other not in reached:
                obstacles |= used
    return obstacles & full, reached


def _set_of(resources: tuple[int, ...]) -> int:
    return sum([1 << resource for resource in resources])

"""A network auction, decided again from its terms and bids. Bids are known by their place in the order of arrival.

The *resources* are the links, numbered as in the terms, and then the nodes. Those with no capacity never run out.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from heapq import heappop, heappush, heapreplace
from math import ceil
from typing import NamedTuple

from .exact import MILLION, ceil_sqrt, root_guarantee, ticks
from .layout import Json, repeated, shown

ENDLESS = 10**30


class Route(NamedTuple):
    length: int
    links: tuple[int, ...]
    resources: tuple[int, ...]


class Entry(NamedTuple):
    """A bid with the best route that it had when last routed. The smallest entry has the highest rank."""

    key: int
    bid: int
    route: Route


class Router:
    """Finds shortest routes, given a length for each resource."""

    def __init__(self, network: Json, lengths: list[int]) -> None:
        self.lengths = lengths
        self.nodes = {node["name"]: len(network["links"]) + place for place, node in enumerate(network["nodes"])}
        self.exits: list[list[tuple[int, int, int]]] = [[] for _ in lengths]
        for link, each in enumerate(network["links"]):
            ends = self.nodes[each["source"]], self.nodes[each["target"]]
            for start, end in [ends] if network["directed"] else [ends, ends[::-1]]:
                self.exits[start].append((link, end, lengths[link] + lengths[end]))
        # Reruns keep meeting the same source with the same resources full.
        self.tree = lru_cache(MILLION // len(lengths))(self._tree)

    def route(self, bid: Json, left: list[int]) -> Route | None:
        """The shortest with room for the demand; of those, the one with fewest links, then the earliest links."""
        demand, source, target = bid["demand"], self.nodes[bid["source"]], self.nodes[bid["target"]]
        tree = self.tree(source, bytes([room >= demand for room in left]))
        if target not in tree:
            return None
        links, nodes = [], [target]
        while nodes[-1] != source:
            _, link, previous = tree[nodes[-1]]
            links.append(link)
            nodes.append(previous)
        return Route(tree[target][0], tuple(reversed(links)), (*links, *nodes))

    def _tree(self, source: int, has_room: bytes) -> dict[int, tuple[int, int, int]]:
        """Dijkstra's search, in the order of the tie rule. Gives each node's distance, last link and node before."""
        tree: dict[int, tuple[int, int, int]] = {}
        queue: list[tuple[int, int, tuple[int, ...], int, int]] = [(self.lengths[source], 0, (-1,), source, source)]
        while queue and has_room[source]:
            length, count, links, node, previous = heappop(queue)
            if node not in tree:
                tree[node] = length, links[-1], previous
                for link, onward, step in self.exits[node]:
                    if onward not in tree and has_room[link] and has_room[onward]:
                        heappush(queue, (length + step, count + 1, (*links, link), onward, node))
        return tree


class Network:
    """Everything after `bid_faults` assumes that the terms and the bids have no faults."""

    def __init__(self, terms: Json, bids: list[Json]) -> None:
        self.terms, self.network, self.bids = terms, terms["network"], bids
        self.links, self.nodes = self.network["links"], self.network["nodes"]
        self.capacity = [each["capacity"] or ENDLESS for each in self.links + self.nodes]
        self.limits = [capacity for capacity in self.capacity if capacity != ENDLESS]
        self.values = [ticks(bid["value"]) for bid in bids]
        self.demands: list[int] = [bid["demand"] for bid in bids]
        largest = max(self.limits, default=0)
        self.lengths = [ceil(Fraction(MILLION * largest, each)) if each != ENDLESS else 0 for each in self.capacity]
        # Two fractions with denominators up to D are equal or at least 1 / D^2 apart. So squared ranks, multiplied by
        # this and rounded down, keep their exact order and their ties.
        self.scale = (max(self.demands, default=1) * sum(self.lengths)) ** 2

    def terms_faults(self) -> Iterator[str]:
        if self.terms["rule"] != "greedy-1":
            yield f"the rule is {self.terms['rule']}, but a network's only rule is greedy-1"
        if not self.links:
            yield "there are no links"
        if self.limits and max(self.limits) > MILLION * min(self.limits):
            yield f"capacity {max(self.limits)} is more than a million times capacity {min(self.limits)}"
        for kind in ("nodes", "links"):
            for name in repeated(each["name"] for each in self.network[kind]):
                yield f"two {kind} are named {shown(name)}"
        nodes = {node["name"]: node["capacity"] for node in self.nodes}
        for link in self.links:
            for end in (link["source"], link["target"]):
                if end not in nodes:
                    yield f"link {shown(link['name'])} ends at {shown(end)}, which is not a node"
                elif not (link["capacity"] or nodes[end]):
                    yield f"neither link {shown(link['name'])} nor its end {shown(end)} has a capacity"

    @cached_property
    def router(self) -> Router:
        return Router(self.network, self.lengths)

    def bid_faults(self, bid: int) -> Iterator[str]:
        source, target, demand = self.bids[bid]["source"], self.bids[bid]["target"], self.demands[bid]
        if source == target or source not in self.router.nodes or target not in self.router.nodes:
            yield f"runs from {shown(source)} to {shown(target)}, which are not two different nodes"
        elif demand > (self.terms["max_quantity"] or demand):
            yield f"asks for {demand}, but max_quantity is {self.terms['max_quantity']}"
        elif not self._entry(bid, self.capacity):
            yield f"asks for {demand} from {shown(source)} to {shown(target)}, which no path can carry"

    def reserve(self, bid: int) -> int:
        return self.demands[bid] * ticks(self.network["reserve"])

    def _entry(self, bid: int, left: list[int]) -> Entry | None:
        route = self.router.route(self.bids[bid], left)
        return route and Entry(-(self.values[bid] ** 2 * self.scale // (self.demands[bid] * route.length)), bid, route)

    def _fits(self, entry: Entry, left: list[int]) -> bool:
        return min(map(left.__getitem__, entry.route.resources)) >= self.demands[entry.bid]

    def _take(self, entry: Entry, left: list[int]) -> None:
        for resource in entry.route.resources:
            left[resource] -= self.demands[entry.bid]

    def _greedy(self, queue: list[Entry], left: list[int]) -> Iterator[Entry]:
        """Yields the highest-ranked bid with a route, again and again. The caller takes its capacity out of `left`.

        Room only shrinks. So a route that still fits is still the best, and no bid ranks higher than its entry says.
        """
        while queue:
            if self._fits(queue[0], left):
                yield heappop(queue)
            elif rerouted := self._entry(queue[0].bid, left):
                heapreplace(queue, rerouted)
            else:
                heappop(queue)

    @cached_property
    def _first(self) -> list[Entry]:
        """Every bid, routed through the empty network."""
        return [entry for bid in range(len(self.bids)) if (entry := self._entry(bid, self.capacity))]

    @cached_property
    def _decided(self) -> tuple[dict[int, Entry], list[int]]:
        """The winners in order of acceptance, and what they leave of each resource."""
        winners, left = {}, self.capacity.copy()
        for winner in self._greedy(sorted(self._first), left):
            winners[winner.bid] = winner
            self._take(winner, left)
        return winners, left

    def _threshold(self, entry: Entry, others: Iterable[Entry], left: list[int]) -> int:
        """The least offer that ranks a bid level with one of the others while it has a route; 0 if it always has one.

        The others' ranks only fall, so of those accepted while one route lasts, the one that ends it is the cheapest.
        """
        squares = []
        for other in others:
            self._take(other, left)
            if not self._fits(entry, left):
                rank = Fraction(self.values[other.bid] ** 2, self.demands[other.bid] * other.route.length)
                squares.append(rank * self.demands[entry.bid] * entry.route.length)
                if not (rerouted := self._entry(entry.bid, left)):
                    return ceil_sqrt(min(squares))
                entry = rerouted
        return 0

    @cached_property
    def _thresholds(self) -> dict[int, int]:
        """The run without a loser is the real run. The run without a winner is the real run up to that winner's turn,
        and the bids accepted before then outranked its whole offer, so none of them can give the least."""
        winners, left_at_end = self._decided
        losers = [entry for entry in self._first if entry.bid not in winners]
        found = {loser.bid: self._threshold(loser, winners.values(), self.capacity.copy()) for loser in losers}
        hindered = [self.demands[entry.bid] for entry in self._first if winners.get(entry.bid) != entry]
        enough = max(hindered, default=0)
        queue, left = sorted(self._first), self.capacity.copy()
        for winner in self._greedy(queue, left):
            if all(left_at_end[resource] >= enough for resource in winner.route.resources):
                # Its route always had room for every bid that lost or took a detour, so without it nothing changes.
                found[winner.bid] = 0
            else:
                room = left.copy()
                found[winner.bid] = self._threshold(winner, self._greedy(queue.copy(), room), room)
            self._take(winner, left)
        return found

    def allocation(self, bid: int) -> Json:
        winner = self._decided[0].get(bid)
        return {"won": bool(winner), "path": winner and [self.links[link]["name"] for link in winner.route.links]}

    def threshold(self, bid: int) -> int:
        """The critical value, were there no reserve."""
        return self._thresholds[bid]

    def sold(self) -> dict[str, dict[str, int]]:
        loads = [capacity - left for capacity, left in zip(self.capacity, self._decided[1], strict=True)]
        nodes = enumerate(self.nodes, len(self.links))
        return {
            "sold": {link["name"]: loads[place] for place, link in enumerate(self.links)},
            "node_sold": {node["name"]: loads[place] for place, node in nodes if node["capacity"]},
        }

    def capacities(self) -> dict[str, dict[str, int]]:
        """How much there is of each thing that the certificate must price; 0 for a link with no capacity."""
        return {
            "prices": {link["name"]: link["capacity"] or 0 for link in self.links},
            "node_prices": {node["name"]: node["capacity"] for node in self.nodes if node["capacity"]},
        }

    def costs(self, prices: dict[str, dict[str, int]]) -> list[int]:
        """What each bid would cost at these prices, on its cheapest path through the empty network."""
        tolls = [prices["prices"][link["name"]] for link in self.links]
        router = Router(self.network, tolls + [prices["node_prices"].get(node["name"], 0) for node in self.nodes])
        return [bid["demand"] * route.length for bid in self.bids if (route := router.route(bid, self.capacity))]

    def guarantee(self) -> int:
        """In millionths, rounded up."""
        return root_guarantee(len(self.limits) * (1 + Fraction(1, MILLION)), set(self.demands))

"""A network auction, decided again from its terms and bids. Bids are known by their place in the order of arrival.

The *resources* are the links, numbered as in the terms, and then the nodes. Those with no capacity never run out.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from copy import copy
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heapreplace
from math import ceil
from typing import NamedTuple

from .exact import MILLION, root_guarantee, root_up, ticks
from .layout import Json, repeated, shown
from .routes import BEYOND, Route, Router
from .shares import shared_out

ENDLESS = 10**30
WINNERS_WORTH_A_PROCESS = 100


class Entry(NamedTuple):
    """A bid with a route that none left to it can beat. The smallest entry has the highest rank."""

    key: int
    bid: int
    route: Route


class Room:
    """What is left of each resource during a run, and so which of them are *full* for each demand."""

    def __init__(self, left: list[int], demands: list[int]) -> None:
        self.left, self.levels = left.copy(), sorted(set(demands))
        # A Fenwick tree over the levels of demand, of the resources that are full from that level up.
        self.tree = [0] * (len(self.levels) + 1)
        for resource, room in enumerate(left):
            self._toggle(resource, bisect_right(self.levels, room))

    def copy(self) -> "Room":
        other = copy(self)
        other.left, other.tree = self.left.copy(), self.tree.copy()
        return other

    def full(self, demand: int) -> int:
        full, place = 0, bisect_right(self.levels, demand)
        while place:
            full ^= self.tree[place]
            place &= place - 1
        return full

    def take(self, route: Route, demand: int) -> None:
        left, levels, largest = self.left, self.levels, self.levels[-1]
        for resource in route.resources:
            room = left[resource] = left[resource] - demand
            if room < largest:
                self._toggle(resource, bisect_right(levels, room + demand))
                self._toggle(resource, bisect_right(levels, room))

    def _toggle(self, resource: int, level: int) -> None:
        tree, place = self.tree, level + 1
        while place < len(tree):
            tree[place] ^= 1 << resource
            place += place & -place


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
        elif not self._first[bid]:
            yield f"asks for {demand} from {shown(source)} to {shown(target)}, which no path can carry"

    def doubtful_bids(self) -> Iterable[int]:
        """Every bid that has `bid_faults` is among these."""
        return range(len(self.bids))

    @cached_property
    def bid_reserves(self) -> list[int]:
        return [demand * ticks(self.network["reserve"]) for demand in self.demands]

    def reserve(self, bid: int) -> int:
        return self.bid_reserves[bid]

    @cached_property
    def _empty(self) -> Room:
        return Room(self.capacity, self.demands)

    @cached_property
    def _ends(self) -> list[tuple[int, int]]:
        """A name that is no node's, which `bid_faults` reports, counts as the first."""
        return [(self.router.nodes.get(bid["source"], 0), self.router.nodes.get(bid["target"], 0)) for bid in self.bids]

    def _entry(self, bid: int, full: int, or_longer_than: int = BEYOND) -> Entry | None:
        route = self.router.route(*self._ends[bid], full, or_longer_than)
        return route and Entry(-(self.values[bid] ** 2 * self.scale // (self.demands[bid] * route.length)), bid, route)

    def _greedy(self, queue: list[Entry], room: Room) -> Iterator[Entry]:
        """Yields the highest-ranked bid with a route, again and again. The caller takes its capacity out of `room`.

        Room only shrinks. So a route that still fits is still the best, and no bid ranks higher than its entry says.
        """
        while queue:
            _, bid, route = queue[0]
            full = room.full(self.demands[bid])
            if not full & route.used:
                yield heappop(queue)
            elif rerouted := self._entry(bid, full, route.length):
                heapreplace(queue, rerouted)
            else:
                heappop(queue)

    @cached_property
    def _first(self) -> list[Entry | None]:
        """Every bid, routed through the empty network."""
        return [
            self._entry(bid, self._empty.full(self.demands[bid])) if source != target else None
            for bid, (source, target) in enumerate(self._ends)
        ]

    @cached_property
    def _decided(self) -> tuple[dict[int, Entry], list[int]]:
        """The winners in order of acceptance, and what they leave of each resource."""
        winners, room = {}, self._empty.copy()
        for winner in self._greedy(sorted(filter(None, self._first)), room):
            winners[winner.bid] = winner
            room.take(winner.route, self.demands[winner.bid])
        return winners, room.left

    def _threshold(self, entry: Entry, others: Iterable[Entry], room: Room) -> int:
        """The least offer that ranks a bid level with one of the others while it has a route; 0 if it always has one.

        The others' ranks only fall, so of those accepted while one route lasts, the one that ends it is the cheapest.
        """
        offers, demand, route = [], self.demands[entry.bid], entry.route
        for _, other, taken in others:
            room.take(taken, self.demands[other])
            if taken.used & route.used and (full := room.full(demand)) & route.used:
                square = self.values[other] ** 2 * demand * route.length
                offers.append(root_up(square, self.demands[other] * taken.length))
                if not (detour := self.router.route(*self._ends[entry.bid], full)):
                    return min(offers)
                route = detour
        return 0

    @cached_property
    def thresholds(self) -> list[int]:
        found = shared_out(self._share_of_thresholds, len(self._decided[0]) // WINNERS_WORTH_A_PROCESS)
        return [found[bid] for bid in range(len(self.bids))]

    def _share_of_thresholds(self, share: int, shares: int) -> Iterator[tuple[int, int]]:
        """The run without a loser is the real run. The run without a winner is the real run up to that winner's turn,
        and the bids accepted before then outranked its whole offer, so none of them can give the least."""
        (winners, left_at_end), first = self._decided, list(filter(None, self._first))
        for loser in [entry for entry in first if entry.bid not in winners][share::shares]:
            yield loser.bid, self._threshold(loser, winners.values(), self._empty.copy())
        hindered = [self.demands[entry.bid] for entry in first if winners.get(entry.bid) != entry]
        enough = max(hindered, default=0)
        queue, room = sorted(first), self._empty.copy()
        for turn, winner in enumerate(self._greedy(queue, room)):
            if turn % shares == share:
                if all(left_at_end[resource] >= enough for resource in winner.route.resources):
                    # Its route always had room for every bid that lost or took a detour: without it nothing changes.
                    yield winner.bid, 0
                else:
                    rerun = room.copy()
                    yield winner.bid, self._threshold(winner, self._greedy(queue.copy(), rerun), rerun)
            room.take(winner.route, self.demands[winner.bid])

    @cached_property
    def winners(self) -> set[int]:
        return set(self._decided[0])

    def allocation(self, bid: int) -> Json:
        winner = self._decided[0].get(bid)
        return {"won": bool(winner), "path": winner and [self.links[link]["name"] for link in winner.route.links]}

    def threshold(self, bid: int) -> int:
        """The critical value, were there no reserve."""
        return self.thresholds[bid]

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
        routes = [router.route(*self._ends[bid], self._empty.full(demand)) for bid, demand in enumerate(self.demands)]
        return [demand * route.length for demand, route in zip(self.demands, routes, strict=True) if route]

    def guarantee(self) -> int:
        """In millionths, rounded up."""
        return root_guarantee(len(self.limits) * (1 + Fraction(1, MILLION)), set(self.demands))

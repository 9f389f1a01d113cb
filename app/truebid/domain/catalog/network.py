"""A network, and bids for a path through it."""

import struct
from collections.abc import Sequence
from functools import lru_cache
from heapq import heappop, heappush

import numpy as np

from truebid import limits
from truebid.domain.catalog.base import Catalog, Resource
from truebid.domain.money import to_ticks
from truebid.domain.strict_json import Document
from truebid.domain.terms import Network, Terms
from truebid.domain.values import clean_name, quoted, whole_units
from truebid.mechanism.markets import (
    UNLIMITED,
    Demands,
    Market,
    NetworkMarket,
    ints,
)
from truebid.refusals import (
    BundleTooLarge,
    Invalid,
    NoRoute,
    UnknownNode,
)


class NetworkCatalog(Catalog):
    bid_fields = ("source", "target", "demand", "value")
    _required_fields = ("source", "target", "value")

    def __init__(self, terms: Terms, network: Network) -> None:
        super().__init__(terms)
        self.network = network
        self.resources = [Resource("link", link.name, link.capacity) for link in network.links]
        self.resources += [Resource("node", node.name, node.capacity) for node in network.nodes]
        self.max_bids = limits.max_network_bids(len(network.nodes), len(network.links))
        self._numbers = {node.name: number for number, node in enumerate(network.nodes)}
        self._reserve = to_ticks(network.reserve, terms.decimals)
        self._arcs: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
        for link in network.links:
            source, target = self._numbers[link.source], self._numbers[link.target]
            capacities = link.capacity, network.nodes[source].capacity, network.nodes[target].capacity
            width = min(capacity for capacity in capacities if capacity)
            self._arcs[source].append((target, width))
            if not network.directed:
                self._arcs[target].append((source, width))
        self._widest_from = lru_cache(maxsize=limits.MAX_NODES)(self._find_widest)

    def _check_ask(self, fields: Document, choices: bool) -> tuple[bytes, int]:
        source, target = self._node(fields["source"], "source"), self._node(fields["target"], "target")
        demand = whole_units(fields.get("demand", 1), "demand")
        if source == target:
            raise Invalid("The target must differ from the source.", "target")
        if demand > (self.terms.max_quantity or demand):
            raise BundleTooLarge(f"A bid in this auction can ask for at most {self.terms.max_quantity:,}.", "demand")
        widest = self._widest_from(source)[target]
        if not widest:
            raise NoRoute("No path leads from the source to this target.", "target")
        if demand > widest:
            raise NoRoute(f"No path between these ends can carry more than {widest:,}.", "demand")
        return struct.pack("<3i", source, target, demand), demand * self._reserve

    def _node(self, name: object, place: str) -> int:
        name = clean_name(name, place)
        if name not in self._numbers:
            raise UnknownNode(f"This network has no node named {quoted(name)}.", place)
        return self._numbers[name]

    def _find_widest(self, source: int) -> list[int]:
        """The most that one path can carry from the source to each node."""
        widest = [0] * len(self._arcs)
        heap = [(-UNLIMITED, source)]
        while heap:
            negated, node = heappop(heap)
            if not widest[node]:
                widest[node] = -negated
                for head, width in self._arcs[node]:
                    if not widest[head]:
                        heappush(heap, (max(negated, -width), head))
        return widest

    def describe(self, ask: bytes) -> Document:
        source, target, demand = struct.unpack("<3i", ask)
        return {"source": self.network.nodes[source].name, "target": self.network.nodes[target].name, "demand": demand}

    def in_words(self, bid: Document) -> str:
        return f"{bid['demand']:,} from {bid['source']} to {bid['target']}"

    def market(self, asks: Sequence[bytes], values: Sequence[int]) -> Market:
        triples = np.frombuffer(b"".join(asks), "<i4")
        return NetworkMarket(
            self.network.directed,
            ints([self._numbers[link.source] for link in self.network.links]),
            ints([self._numbers[link.target] for link in self.network.links]),
            ints([resource.supply or UNLIMITED for resource in self.resources]),
            self._reserve,
            Demands(ints(triples[0::3]), ints(triples[1::3]), ints(triples[2::3]), ints(values)),
        )

    def by_resource(self, figures: Sequence[object], field: str) -> Document:
        """Name one figure for every link, and for every node that has a capacity."""
        pairs = list(zip(self.resources, figures, strict=True))
        return {
            field: {link.name: figure for link, figure in pairs if link.kind == "link"},
            f"node_{field}": {node.name: figure for node, figure in pairs if node.kind == "node" and node.supply},
        }

    def route(self, links: Sequence[int] | None) -> Document:
        return {"path": None if links is None else [self.resources[link].name for link in links]}

    def shortage(self, resource: int) -> str:
        kind, name, _ = self.resources[resource]
        return f"no route had room by its turn once {kind} {quoted(name)} ran out"

"""What an auction sells, and so what its bids look like.

A bid's *ask* is its bundle, or its ends and demand, packed as little-endian 32-bit integers. Asks are stored, so the
packing must not change.
"""

import struct
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from typing import ClassVar, NamedTuple

import numpy as np

from truebid import limits
from truebid.domain.money import from_ticks, to_ticks
from truebid.domain.strict_json import Document, fields_of
from truebid.domain.terms import Good, Network, Terms, validated
from truebid.domain.values import clean_name, counted, quoted, whole_units
from truebid.mechanism.markets import (
    UNLIMITED,
    Bundles,
    Demands,
    GoodsMarket,
    Market,
    NetworkMarket,
    indices,
    ints,
    offsets,
)
from truebid.refusals import BelowReserve, BundleTooLarge, ExceedsSupply, Invalid, NoRoute, UnknownGood, UnknownNode


class Bid(NamedTuple):
    ask: bytes
    value: int


class Resource(NamedTuple):
    """A good, a link or a node. Its place in `Catalog.resources` is the mechanism's number for it."""

    kind: str
    name: str
    supply: int | None


class Catalog(ABC):
    bid_fields: ClassVar[tuple[str, ...]]
    _required_fields: ClassVar[tuple[str, ...]]
    resources: list[Resource]
    max_bids: int

    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    @cached_property
    def fixed_terms(self) -> Document:
        return self.terms.unchangeable()

    def money(self, ticks: int) -> str:
        return from_ticks(ticks, self.terms.decimals)

    def check(self, document: object) -> Bid:
        """The one place where a bid is validated. A refusal's place is the field at fault."""
        fields = fields_of(document, self.bid_fields, self._required_fields)
        ask, reserve = self._check_ask(fields)
        value = to_ticks(fields["value"], self.terms.decimals, "value")
        if value < reserve:
            raise BelowReserve(f"The offer is below the reserve; offer at least {self.money(reserve)}.", "value")
        return Bid(ask, value)

    @abstractmethod
    def _check_ask(self, fields: Document) -> tuple[bytes, int]:
        """The ask and its reserve."""

    @abstractmethod
    def describe(self, ask: bytes) -> Document:
        """The ask as fields of a bid document."""

    @abstractmethod
    def in_words(self, bid: Document) -> str:
        """What a bid document asks for, in a few words."""

    @abstractmethod
    def market(self, asks: Sequence[bytes], values: Sequence[int]) -> Market: ...

    @abstractmethod
    def by_resource(self, figures: Sequence[object], field: str) -> Document:
        """One figure for each resource, as the fields of a result or a certificate."""

    @abstractmethod
    def route(self, links: Sequence[int] | None) -> Document:
        """The fields of an outcome that say which way a winner was routed."""

    @abstractmethod
    def shortage(self, resource: int) -> str:
        """Why a loser lost, as a clause."""


class GoodsCatalog(Catalog):
    bid_fields = _required_fields = ("bundle", "value")
    max_bids = limits.MAX_BIDS

    def __init__(self, terms: Terms, goods: list[Good]) -> None:
        super().__init__(terms)
        self.goods = goods
        self.resources = [Resource("good", good.name, good.supply) for good in goods]
        self._names = [good.name for good in goods]
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._reserves = [to_ticks(good.reserve, terms.decimals) for good in goods]
        self._most = [min(good.supply, terms.max_quantity or good.supply) for good in goods]

    def _check_ask(self, fields: Document) -> tuple[bytes, int]:
        bundle = fields["bundle"]
        if type(bundle) not in (dict, list) or not bundle:
            raise Invalid('Name at least one good, as ["A", "B"] or with quantities as {"A": 2, "B": 1}.', "bundle")
        if len(bundle) > (self.terms.max_bundle_size or len(bundle)):
            most = counted(self.terms.max_bundle_size or 0, "good")
            raise BundleTooLarge(f"A bid in this auction can ask for at most {most}.", "bundle")
        wanted: dict[int, int] = {}
        for name, quantity in bundle.items() if type(bundle) is dict else ((name, 1) for name in bundle):
            number = self._numbers.get(name) if type(name) is str else None
            if number is None and (number := self._numbers.get(name := clean_name(name, "bundle"))) is None:
                raise UnknownGood(f"This auction has no good named {quoted(name)}.", "bundle")
            if number in wanted:
                raise Invalid(f"{quoted(name)} is named twice; name it once, with a quantity.", "bundle")
            if type(quantity) is not int or not 1 <= quantity <= self._most[number]:
                self._refuse_quantity(self.goods[number], quantity)
            wanted[number] = quantity
        flat, reserve = [], 0
        for number in sorted(wanted):
            flat += [number, wanted[number]]
            reserve += wanted[number] * self._reserves[number]
        return struct.pack(f"<{len(flat)}i", *flat), reserve

    def _refuse_quantity(self, good: Good, quantity: object) -> None:
        place = f"bundle.{good.name}"
        if whole_units(quantity, place) > good.supply:
            raise ExceedsSupply(f"The supply of {quoted(good.name)} is {good.supply:,}; ask for no more.", place)
        most = counted(self.terms.max_quantity or 0, "unit")
        raise BundleTooLarge(f"A bid in this auction can ask for at most {most} of a good.", place)

    def describe(self, ask: bytes) -> Document:
        return {"bundle": {self._names[good]: quantity for good, quantity in struct.iter_unpack("<ii", ask)}}

    def in_words(self, bid: Document) -> str:
        return "; ".join(name if units == 1 else f"{units} x {name}" for name, units in bid["bundle"].items())

    def market(self, asks: Sequence[bytes], values: Sequence[int]) -> Market:
        pairs = np.frombuffer(b"".join(asks), "<i4")
        starts = offsets(np.fromiter(map(len, asks), np.int64, len(asks)) // 8)
        return GoodsMarket(
            self.terms.rule,
            ints([good.supply for good in self.goods]),
            ints(self._reserves),
            ints([to_ticks(good.reference_price or 0, self.terms.decimals) for good in self.goods]),
            Bundles(starts, indices(pairs[0::2]), indices(pairs[1::2]), ints(values)),
        )

    def by_resource(self, figures: Sequence[object], field: str) -> Document:
        return {field: dict(zip(self._names, figures, strict=True))}

    def route(self, links: Sequence[int] | None) -> Document:
        return {}

    def shortage(self, resource: int) -> str:
        good = self.goods[resource]
        return f"{quoted(good.name)} {'ran out' if good.supply == 1 else 'ran too low'} before its turn"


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

    def _check_ask(self, fields: Document) -> tuple[bytes, int]:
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
        """Every link is listed, and every node that has a capacity."""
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


def catalog_of(document: object) -> Catalog:
    """Validates terms."""
    terms = validated(Terms, document)
    return NetworkCatalog(terms, terms.network) if terms.network else GoodsCatalog(terms, terms.goods or [])


def stored_catalog(document: Document) -> Catalog:
    """Its terms are hashed and served just as they were stored, whatever a later release would make of them."""
    catalog = catalog_of(document)
    catalog.fixed_terms = document
    return catalog

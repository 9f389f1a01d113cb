"""What an auction sells, and so what its bids look like.

A bid's *ask* is its bundle, or its ends and demand, packed as little-endian 32-bit integers. Asks are stored, so the
packing must not change. `offers` packs a bid that lists several offers.
"""

import struct
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from typing import Any, ClassVar, NamedTuple

import numpy as np

from truebid import limits
from truebid.domain.money import for_people, from_ticks, to_ticks
from truebid.domain.offers import Offer, listed_offers, pack_bundle, pack_offers, unpack_bundle, unpack_offers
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
from truebid.refusals import (
    AboveReserve,
    BelowReserve,
    BundleTooLarge,
    ExceedsSupply,
    Invalid,
    NoRoute,
    Refusal,
    UnknownGood,
    UnknownNode,
)

MAX_CEILING = 10**18
"""Of one offer in a tender, in ticks."""

_OFFERS_IN_WORDS = 12


class Bid(NamedTuple):
    ask: bytes
    value: int
    """Of a bid that lists offers, the sum of their values, which only serves to order bids by size."""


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
    max_offers: int | None = None
    """In the whole auction, where a bid can hold several."""
    offers_in_bid = 1

    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    @cached_property
    def fixed_terms(self) -> Document:
        return self.terms.unchangeable()

    def money(self, ticks: int) -> str:
        return from_ticks(ticks, self.terms.decimals)

    def check(self, document: object, choices: bool = False) -> Bid:
        """The one place where a bid is validated. A refusal's place is the field at fault.

        Only with `choices` may it ask for a choice good, as the bids that the good was made for do.
        """
        if type(document) is dict and "offers" in document:
            return self._check_offers(document)
        fields = fields_of(document, self.bid_fields, self._required_fields)
        ask, reserve = self._check_ask(fields, choices)
        return Bid(ask, self._check_value(fields["value"], reserve))

    def _check_offers(self, document: Document) -> Bid:
        raise Invalid("Only an auction of goods under the rule optimal takes several offers in a bid.", "offers")

    @abstractmethod
    def _check_ask(self, fields: Document, choices: bool) -> tuple[bytes, int]:
        """The ask and its reserve."""

    def _check_value(self, amount: object, reserve: int) -> int:
        value = to_ticks(amount, self.terms.decimals, "value")
        if value < reserve:
            raise BelowReserve(f"The offer is below the reserve; offer at least {self.money(reserve)}.", "value")
        return value

    def offers_in(self, ask: bytes) -> int:
        return listed_offers(ask) or 1

    def document(self, bid: Bid) -> Document:
        """The bid's fields, in the form in which it was placed. `check` takes them back."""
        fields = self.describe(bid.ask)
        if "offers" not in fields:
            fields["value"] = self.money(bid.value)
        return fields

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
        self.for_sale = [good for good in goods if not good.choice]
        self._choices = {number for number, good in enumerate(goods) if good.choice}
        self._names = [good.name for good in goods]
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._reserves = [to_ticks(good.reserve, terms.decimals) for good in goods]
        self._most = [min(good.supply, terms.max_quantity or good.supply) for good in goods]

    def _check_ask(self, fields: Document, choices: bool) -> tuple[bytes, int]:
        wanted, reserve = self._check_bundle(fields["bundle"], choices)
        return pack_bundle(wanted), reserve

    def _check_bundle(self, bundle: Any, choices: bool = False) -> tuple[dict[int, int], int]:
        """The quantity of each good, and the reserve of them all."""
        if type(bundle) not in (dict, list) or not bundle:
            raise Invalid('Name at least one good, as ["A", "B"] or with quantities as {"A": 2, "B": 1}.', "bundle")
        self._check_size(len(bundle) - choices)
        wanted: dict[int, int] = {}
        reserve = 0
        for name, quantity in bundle.items() if type(bundle) is dict else ((name, 1) for name in bundle):
            number = self._numbers.get(name) if type(name) is str else None
            if number is None and (number := self._numbers.get(name := clean_name(name, "bundle"))) is None:
                raise UnknownGood(f"This auction has no good named {quoted(name)}.", "bundle")
            if number in wanted:
                raise Invalid(f"{quoted(name)} is named twice; name it once, with a quantity.", "bundle")
            if type(quantity) is not int or not 1 <= quantity <= self._most[number]:
                quantity = self._check_quantity(number, quantity)
            wanted[number] = quantity
            reserve += quantity * self._reserves[number]
        if choices:
            self._check_size(len(wanted.keys() - self._choices))
        elif self._choices and (taken := self._choices.intersection(wanted)):
            name = quoted(self._names[min(taken)])
            raise UnknownGood(f"{name} is not for sale: it only keeps one bidder's imported bids apart.", "bundle")
        return wanted, reserve

    def _check_size(self, goods: int) -> None:
        if (most := self.terms.max_bundle_size) and goods > most:
            raise BundleTooLarge(f"A bid in this auction can ask for at most {counted(most, 'good')}.", "bundle")

    def offers(self, bid: Bid) -> list[Offer]:
        return list(unpack_offers(bid.ask)) or [Offer(unpack_bundle(bid.ask), bid.value)]

    def reserve_of(self, offer: Offer) -> int:
        return sum(quantity * self._reserves[good] for good, quantity in offer.bundle.items())

    def _check_quantity(self, number: int, quantity: object) -> int:
        good = self.goods[number]
        place = f"bundle.{good.name}"
        if (units := whole_units(quantity, place)) <= self._most[number]:
            return units
        if units > good.supply and self.terms.tender:
            raise ExceedsSupply(f"The tender wants {good.supply:,} of {quoted(good.name)}; offer no more.", place)
        if units > good.supply:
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
        return self._shortages[resource]

    @cached_property
    def _shortages(self) -> list[str]:
        return [
            "another bid of its bidder had won"
            if good.choice
            else f"{quoted(good.name)} {'ran out' if good.supply == 1 else 'ran too low'} before its turn"
            for good in self.goods
        ]


class OffersCatalog(GoodsCatalog):
    """Goods under the rule optimal, where a bid may list several offers, and the auction may be a tender."""

    max_bids = limits.MAX_OFFERS
    max_offers: int = limits.MAX_OFFERS

    def __init__(self, terms: Terms, goods: list[Good]) -> None:
        super().__init__(terms, goods)
        self.offers_in_bid = terms.max_offers or limits.MAX_OFFERS_IN_BID

    def _check_offers(self, document: Document) -> Bid:
        if "bundle" in document or "value" in document:
            raise Invalid("Give either offers, or one bundle with its value, and not both.", "offers")
        listed = fields_of(document, ("offers",))["offers"]
        if type(listed) is not list or not listed:
            raise Invalid('List at least one offer, as [{"bundle": ["A"], "value": "15.00"}].', "offers")
        if len(listed) > self.offers_in_bid:
            raise BundleTooLarge(
                f"A bid in this auction can hold at most {counted(self.offers_in_bid, 'offer')}.", "offers"
            )
        offers = []
        for position, each in enumerate(listed):
            try:
                offers.append(self._check_offer(each))
            except Refusal as refusal:
                raise refusal.at(f"offers[{position}]" + (refusal.place and f".{refusal.place}")) from None
        return self.bid_of(offers)

    def _check_offer(self, document: object) -> Offer:
        fields = fields_of(document, (*self.bid_fields, "group"), self._required_fields)
        bundle, reserve = self._check_bundle(fields["bundle"])
        group = None if fields.get("group") is None else clean_name(fields["group"], "group")
        return Offer(bundle, self._check_value(fields["value"], reserve), group)

    def _check_value(self, amount: object, reserve: int) -> int:
        if not self.terms.tender:
            return super()._check_value(amount, reserve)
        value = to_ticks(amount, self.terms.decimals, "value")
        if value > reserve:
            raise AboveReserve(f"The cost is above the ceiling; ask for at most {self.money(reserve)}.", "value")
        if reserve > MAX_CEILING:
            raise BundleTooLarge(f"One offer's ceiling can be at most {self.money(MAX_CEILING)}; split it.", "bundle")
        return value

    def bid_of(self, offers: Sequence[Offer]) -> Bid:
        """The bid that lists these offers, each of which has been checked."""
        return Bid(pack_offers(offers), sum(offer.value for offer in offers))

    def surplus_of(self, offer: Offer) -> int:
        gain = offer.value - self.reserve_of(offer)
        return -gain if self.terms.tender else gain

    def describe(self, ask: bytes) -> Document:
        offers = [
            {
                "bundle": {self._names[good]: quantity for good, quantity in offer.bundle.items()},
                "value": self.money(offer.value),
                "group": offer.group,
            }
            for offer in unpack_offers(ask)
        ]
        return {"offers": offers} if offers else super().describe(ask)

    def in_words(self, bid: Document) -> str:
        """The offers of a group are joined by "or"."""
        if not (offers := bid.get("offers")):
            return super().in_words(bid)
        groups: dict[object, list[str]] = {}
        for position, offer in enumerate(offers[:_OFFERS_IN_WORDS]):
            words = f"[{super().in_words(offer)}] at {for_people(offer['value'])}"
            groups.setdefault(offer["group"] or position, []).append(words)
        parts = [("either " if len(some) > 1 else "") + " or ".join(some) for some in groups.values()]
        if len(offers) > _OFFERS_IN_WORDS:
            parts.append(counted(len(offers) - _OFFERS_IN_WORDS, "more offer"))
        return ", and ".join(parts)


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
    if terms.network:
        return NetworkCatalog(terms, terms.network)
    return (OffersCatalog if terms.optimal else GoodsCatalog)(terms, terms.goods or [])


def stored_catalog(document: Document) -> Catalog:
    """Its terms are hashed and served just as they were stored, whatever a later release would make of them."""
    catalog = catalog_of(document)
    catalog.fixed_terms = document
    return catalog

"""Goods, and bids for one bundle of them."""

import struct
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from truebid import limits
from truebid.domain.catalog.base import Bid, Catalog, Resource
from truebid.domain.money import to_ticks
from truebid.domain.offers import Offer, pack_bundle, unpack_bundle, unpack_offers
from truebid.domain.strict_json import Document
from truebid.domain.terms import Good, Terms
from truebid.domain.values import clean_name, counted, quoted, whole_units
from truebid.mechanism.markets import (
    Bundles,
    GoodsMarket,
    Market,
    indices,
    ints,
    offsets,
)
from truebid.refusals import (
    BundleTooLarge,
    ExceedsSupply,
    Invalid,
    UnknownGood,
)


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
        """Validate a bundle. Return the quantity of each good, and the bundle's reserve."""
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
            raise BundleTooLarge(f"An offer in this auction can ask for at most {counted(most, 'good')}.", "bundle")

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
        raise BundleTooLarge(f"An offer in this auction can ask for at most {most} of a good.", place)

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

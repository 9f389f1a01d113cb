"""Builds a market's columns and rows, by the recipe in docs/general-proofs.md."""

from collections.abc import Sequence
from typing import NamedTuple

from .awards import Bid, Discount, Goods, Market, Offer
from .cases import Column, Row
from .proofs import Fault

MAX_SIZE = 5_000_000
"""Of all columns and the terms of all rows together. A short bid can ask for many copies of its offers."""


class _Copy(NamedTuple):
    """An offer at one of its prices."""

    offer: Offer
    column: int
    chosen: int
    """The column that is 1 when the copy is taken, if the offer has a group."""
    tier: int
    """The switch that it hangs under."""


class Recipe:
    """Every allowed award is a point of these columns within these rows, at which `surpluses` add up to its own."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.columns: list[Column] = []
        self.surpluses: list[int] = []
        self.units: list[int] = []
        self.rows = [Row({}, supply) for supply in market.supplies]
        self.takes_part: list[int] = []
        """The column of each bid."""
        self._size = 0
        copies = [self._add_bid(bid) for bid in market.bids]
        for cap in market.caps:
            if cap.together:
                capped = [
                    copy for bid, own in zip(market.bids, copies, strict=True) if bid.has(cap.tag) for copy in own
                ]
                self._add_row(_units(capped, cap.goods), cap.at_most)
        if market.max_winners is not None:
            self._add_row(dict.fromkeys(self.takes_part, 1), market.max_winners)

    def _add_bid(self, bid: Bid) -> list[_Copy]:
        part = self._add_column(Column(1, 1, None))
        self.takes_part.append(part)
        ladders: dict[Goods, dict[int, Discount | None]] = {}
        for goods in dict.fromkeys(self._named(each.goods) for each in bid.discounts):
            tiers = [None, *(each for each in bid.discounts if self._named(each.goods) == goods)]
            ladders[goods] = {self._add_column(Column(1, 1, part)): tier for tier in tiers}

        copies: list[_Copy] = []
        sets: list[tuple[list[_Copy], dict[int, int], int]] = []
        for offer in bid.offers:
            within = [ladder for goods, ladder in ladders.items() if offer.is_within(goods)]
            prices = {next(iter(within[0])) if within else part: offer.value}
            prices |= {tier: offer.less(each.percent) for ladder in within for tier, each in ladder.items() if each}
            own = [self._add_copy(bid, offer, tier, price) for tier, price in prices.items()]
            copies += own
            if len(within) > 1:
                sets.append((own, {copy.column: 1 for copy in own}, self.columns[own[0].column].most))

        for goods, ladder in ladders.items():
            self._add_row(dict.fromkeys(ladder, 1) | {part: -1}, 0)
            for tier, discount in ladder.items():
                if discount:
                    counted = _units([copy for copy in copies if copy.tier == tier or copy.tier not in ladder], goods)
                    self._add_row({column: -units for column, units in counted.items()} | {tier: discount.start}, 0)

        groups: dict[object, list[_Copy]] = {}
        for copy in copies:
            if copy.offer.group is not None:
                groups.setdefault(copy.offer.group, []).append(copy)
        sets += [(members, {copy.chosen: 1 for copy in members}, 1) for members in groups.values()]
        limits: dict[Goods, int] = {}
        for at_most, goods in self.market.limits_of(bid):
            limits[self._named(goods)] = min(at_most, limits.get(self._named(goods), at_most))
        sets += [(copies, _units(copies, goods), at_most) for goods, at_most in limits.items()]

        for members, terms, at_most in sets:
            counted_copies = [copy for copy in members if copy.column in terms or copy.chosen in terms]
            tiers_used = {copy.tier for copy in counted_copies}
            if tiers_used and any(tiers_used <= ladder.keys() for ladder in ladders.values()):
                for tier in sorted(tiers_used):
                    under = [
                        each for copy in counted_copies if copy.tier == tier for each in (copy.chosen, copy.column)
                    ]
                    self._add_switched_row({each: terms[each] for each in under if each in terms}, at_most, tier)
            else:
                self._add_switched_row(terms, at_most, part)
        return copies

    def _named(self, goods: Goods) -> Goods:
        """A list of all goods is the same as no list."""
        return None if goods is None or len(goods) == len(self.market.supplies) else goods

    def _add_copy(self, bid: Bid, offer: Offer, tier: int, price: int) -> _Copy:
        most = min(offer.up_to, *[self.market.supplies[good] // quantity for good, quantity in offer.bundle.items()])
        switch = self._add_column(Column(1, 1, tier)) if offer.group is not None and offer.up_to > 1 else tier
        column = Column(most if most >= offer.at_least else 0, offer.at_least, switch)
        number = self._add_column(column, self.market.surplus(bid, offer, price), offer.units(None))
        for good, quantity in offer.bundle.items():
            self.rows[good].terms[number] = quantity
        self._count(len(offer.bundle))
        return _Copy(offer, number, number if switch == tier else switch, tier)

    def _add_column(self, column: Column, surplus: int = 0, units: int = 0) -> int:
        self.columns.append(column)
        self.surpluses.append(surplus)
        self.units.append(units)
        self._count(1)
        return len(self.columns) - 1

    def _add_switched_row(self, terms: dict[int, int], at_most: int, switch: int) -> None:
        """The terms add up to at most so much if the switch is 1, and to nothing if it is 0."""
        reach = sum([weight * self.columns[column].most for column, weight in terms.items()])
        self._add_row(terms | {switch: -min(at_most, reach)}, 0)

    def _add_row(self, terms: dict[int, int], at_most: int) -> None:
        self.rows.append(Row(terms, at_most))
        self._count(len(terms))

    def _count(self, added: int) -> None:
        self._size += added
        if self._size > MAX_SIZE:
            raise Fault(f"the bids and rules make more than {MAX_SIZE:,} columns and terms")


def _units(copies: Sequence[_Copy], goods: Goods) -> dict[int, int]:
    return {copy.column: units for copy in copies if (units := copy.offer.units(goods))}

"""Turns a market into a program, by the recipe in docs/general-proofs.md. The verifier has its own code for it."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import NOBODY, Ints, ints, offsets
from truebid.mechanism.optimal.awards.evaluation import concerns, lies_within, surplus_at, units_in
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Discount, Goods, Limit, Offer
from truebid.mechanism.optimal.awards.program import NARROW, WIDE, Box, Program, exact
from truebid.mechanism.optimal.matrix import Lines
from truebid.refusals import Unsolved

MAX_SIZE = 5_000_000
"""Of all columns and the terms of all rows together, which is as much as the verifier builds."""


class _Column(NamedTuple):
    switch: int
    bid: int
    position: int = NOBODY
    """Of the offer whose times it counts."""
    most: int = 1
    least: int = 1
    surplus: int = 0
    units: int = 0


class _Term(NamedTuple):
    column: int
    weight: int
    tier: int
    """The switch of the discount, or of the bid, under which the column's offer is copied."""


class _Ladder(NamedTuple):
    """A bid's discounts on the same goods. At most one of its switches is 1."""

    goods: Goods
    none_reached: int
    discounts: dict[int, Discount]
    """By their switches."""

    def holds(self, switch: int) -> bool:
        return switch == self.none_reached or switch in self.discounts


class Layout(NamedTuple):
    """The program of a market, with surplus as its objective, and what its columns stand for."""

    program: Program
    units: Ints
    bids: Ints
    takes_part: Ints
    """The column of each bid."""
    offers: Ints
    """For each column, the number of its offer through all bids, or NOBODY."""
    places: Ints
    """For each offer, its bid and its position."""

    def times(self, solution: Mapping[int, int]) -> Ints:
        """How many times each offer is taken, from the values of the columns."""
        offers, values = self.offers[ints(list(solution))], ints(list(solution.values()))
        times = np.zeros(len(self.places), np.int64)
        np.add.at(times, offers[offers != NOBODY], values[offers != NOBODY])
        return times


def layout_of(market: AwardMarket) -> Layout:
    """Raises `Unsolved` if the program would be too large."""
    builder = _Builder(market)
    for number, bid in enumerate(market.bids):
        builder.add_bid(number, bid)
    builder.add_shared_rules()
    return builder.layout()


class _Builder:
    def __init__(self, market: AwardMarket) -> None:
        self._market, self._size = market, 0
        self._columns: list[_Column] = []
        self._rows: list[dict[int, int]] = [{} for _ in market.supplies]
        self._at_most, self._wide = list(market.supplies), [False] * len(market.supplies)
        self._implied: list[int] = []
        self._takes_part: list[int] = []
        self._copies: list[list[tuple[Offer, int, int]]] = []
        """For each bid: the offer, the column and the tier of each copy."""

    def add_bid(self, number: int, bid: Bid) -> None:
        self._takes_part.append(self._column(_Column(NOBODY, number)))
        self._copies.append([])
        ladders = self._ladders(number, bid)
        overlaps: list[list[_Term]] = []
        groups: dict[Hashable, list[_Term]] = defaultdict(list)
        for position, offer in enumerate(bid.offers):
            covering = [ladder for ladder in ladders if lies_within(offer, ladder.goods)]
            tiers = [(covering[0].none_reached if covering else self._takes_part[-1], 0)]
            tiers += [(tier, each.off(offer.value)) for ladder in covering for tier, each in ladder.discounts.items()]
            copies = []
            for tier, off in tiers:
                switch = tier if offer.group is None or offer.up_to == 1 else self._column(_Column(tier, number))
                column = self._copy(_Column(switch, number, position), offer, offer.value - off)
                self._copies[-1].append((offer, column, tier))
                copies.append(_Term(column, 1, tier))
                if offer.group is not None:
                    groups[offer.group].append(_Term(column if switch == tier else switch, 1, tier))
            if len(covering) > 1:
                overlaps.append(copies)

        for ladder in ladders:
            self._add_ladder_rows(ladder)
        for copies in overlaps:
            self._bound(copies, self._columns[copies[0].column].most, ladders, wide=False)
        for members in groups.values():
            self._bound(members, 1, ladders, wide=False)
        limits: dict[Goods, list[int]] = defaultdict(list)
        caps = [
            Limit(cap.at_most, cap.goods) for cap in self._market.caps if concerns(cap.tag, bid) and not cap.together
        ]
        for at_most, goods in (*bid.limits, *caps):
            limits[self._goods(goods)].append(at_most)
        for goods, amounts in limits.items():
            self._bound(self._units(number, goods), min(amounts), ladders, wide=True)

    def add_shared_rules(self) -> None:
        for cap in self._market.caps:
            if cap.together:
                tagged = [number for number, bid in enumerate(self._market.bids) if concerns(cap.tag, bid)]
                terms = chain.from_iterable(self._units(number, cap.goods) for number in tagged)
                self._row({term.column: term.weight for term in terms}, cap.at_most)
        if self._market.max_winners is not None:
            self._row(dict.fromkeys(self._takes_part, 1), self._market.max_winners)

    def layout(self) -> Layout:
        columns = self._columns
        rows = Lines(
            offsets([len(row) for row in self._rows]),
            ints([column for row in self._rows for column in row]),
            exact([weight for row in self._rows for weight in row.values()]),
        )
        program = Program(
            ids=np.arange(len(columns)),
            gains=exact([column.surplus for column in columns]),
            constant=0,
            box=Box(np.zeros(len(columns), np.int64), ints([column.most for column in columns])),
            least=ints([column.least for column in columns]),
            switches=ints([column.switch for column in columns]),
            implied=np.isin(np.arange(len(columns)), self._implied),
            numbers=np.arange(len(self._rows)),
            rows=rows,
            at_most=exact(self._at_most),
            kinds=ints(np.where(self._wide, WIDE, NARROW)),
            settled={},
        )
        units, bids = ints([column.units for column in columns]), ints([column.bid for column in columns])
        positions, counts = (
            ints([column.position for column in columns]),
            [len(bid.offers) for bid in self._market.bids],
        )
        offers = np.where(positions == NOBODY, NOBODY, offsets(counts)[bids] + positions)
        places = ints([(bid, position) for bid, count in enumerate(counts) for position in range(count)]).reshape(-1, 2)
        return Layout(program, units, bids, ints(self._takes_part), offers, places)

    def _goods(self, goods: Goods) -> Goods:
        return goods if goods is not None and len(goods) < len(self._market.supplies) else None

    def _ladders(self, number: int, bid: Bid) -> list[_Ladder]:
        by_goods: dict[Goods, list[Discount]] = defaultdict(list)
        for discount in bid.discounts:
            by_goods[self._goods(discount.goods)].append(discount)
        switch = _Column(self._takes_part[-1], number)
        return [
            _Ladder(goods, self._column(switch), {self._column(switch): discount for discount in discounts})
            for goods, discounts in by_goods.items()
        ]

    def _copy(self, column: _Column, offer: Offer, price: int) -> int:
        market, most = self._market, offer.up_to
        for good, quantity in offer.bundle.items():
            self._rows[good][len(self._columns)] = quantity
            most = min(most, market.supplies[good] // quantity)
        self._size += len(offer.bundle)
        surplus, units = surplus_at(market, market.bids[column.bid], offer, price), units_in(offer, None)
        return self._column(_Column(*column[:3], most * (most >= offer.at_least), offer.at_least, surplus, units))

    def _units(self, bid: int, goods: Goods) -> list[_Term]:
        terms = (_Term(column, units_in(offer, goods), tier) for offer, column, tier in self._copies[bid])
        return [term for term in terms if term.weight]

    def _add_ladder_rows(self, ladder: _Ladder) -> None:
        switches = [ladder.none_reached, *ladder.discounts]
        self._row({self._takes_part[-1]: -1, **dict.fromkeys(switches, 1)}, 0)
        self._implied += switches
        counted = self._units(len(self._copies) - 1, ladder.goods)
        for switch, discount in ladder.discounts.items():
            beside = [term for term in counted if term.tier == switch or not ladder.holds(term.tier)]
            self._row({switch: discount.start, **{term.column: -term.weight for term in beside}}, 0)

    def _bound(self, terms: list[_Term], at_most: int, ladders: list[_Ladder], wide: bool) -> None:
        """One row for each tier if the terms are all within one ladder, and otherwise one for the bid."""
        parts = {self._takes_part[-1]: terms}
        if terms and any(all(ladder.holds(term.tier) for term in terms) for ladder in ladders):
            tiers = sorted({term.tier for term in terms})
            parts = {tier: [term for term in terms if term.tier == tier] for tier in tiers}
        for switch, part in parts.items():
            room = min(at_most, sum(term.weight * self._columns[term.column].most for term in part))
            self._row({switch: -room, **{term.column: term.weight for term in part}}, 0, wide)
            if room == 1:
                self._implied += [term.column for term in part if self._columns[term.column].switch == switch]

    def _column(self, column: _Column) -> int:
        self._columns.append(column)
        self._grow(1)
        return len(self._columns) - 1

    def _row(self, terms: dict[int, int], at_most: int, wide: bool = True) -> None:
        self._rows.append(terms)
        self._at_most.append(at_most)
        self._wide.append(wide)
        self._grow(len(terms))

    def _grow(self, added: int) -> None:
        self._size += added
        if self._size > MAX_SIZE:
            raise Unsolved("The offers, discounts, limits and caps together are too many to search.")

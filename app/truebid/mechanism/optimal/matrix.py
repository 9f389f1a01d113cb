"""The offers as the columns of a packing program, and exact arithmetic on them."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from truebid.mechanism.markets import NOBODY, Bundles, Flags, Floats, Ints, exact_sum, indices, ints, offsets
from truebid.mechanism.optimal.model import OffersMarket

Exact = NDArray[Any]
"""Whole numbers: words where no sum of them can overflow, and otherwise Python's integers."""


def with_groups_as_goods(market: OffersMarket) -> tuple[Ints, Bundles]:
    """The supplies and the offers, with one more good of supply 1 for each group, in order of first appearance."""
    offers, grouped = market.offers, market.groups != NOBODY
    goods: dict[tuple[int, int], int] = {}
    keys = zip(market.bidders[grouped].tolist(), market.groups[grouped].tolist(), strict=True)
    added = [goods.setdefault(key, len(market.supplies) + len(goods)) for key in keys]
    ends = offers.starts[1:][grouped]
    return ints(np.concatenate((market.supplies, np.ones(len(goods), np.int64)))), Bundles(
        offsets(np.diff(offers.starts) + grouped),
        indices(np.insert(offers.goods, ends, added)),
        indices(np.insert(offers.quantities, ends, 1)),
        offers.values,
    )


class Lines(NamedTuple):
    """A sparse matrix by rows or by columns. Line i has quantities[k] at places[k], for k from starts[i] on."""

    starts: Ints
    places: Ints
    quantities: NDArray[Any]

    @classmethod
    def of(cls, count: int, lines: Ints, places: Ints, quantities: NDArray[Any]) -> "Lines":
        order = np.argsort(lines, kind="stable")
        return cls(offsets(np.bincount(lines, minlength=count)), places[order], quantities[order])

    def owners(self) -> Ints:
        """The line of each entry."""
        return self.spread(np.arange(len(self.starts) - 1))

    def spread(self, numbers: Exact) -> Exact:
        """For each entry, the number that belongs to its line."""
        return numbers.repeat(self.starts[1:] - self.starts[:-1])

    def line(self, number: int) -> tuple[Ints, Ints]:
        entries = slice(self.starts[number], self.starts[number + 1])
        return self.places[entries], self.quantities[entries]

    def only(self, lines: Ints) -> "Lines":
        counts = self.starts[lines + 1] - self.starts[lines]
        starts = offsets(counts)
        entries = np.arange(starts[-1]) + np.repeat(self.starts[lines] - starts[:-1], counts)
        return Lines(starts, self.places[entries], self.quantities[entries])

    def sums(self, terms: Exact) -> Exact:
        """For each line, the sum of the terms at its entries."""
        padded = np.concatenate((terms, np.zeros(1, terms.dtype)))
        sums = np.add.reduceat(padded, self.starts[:-1])
        sums[self.starts[:-1] == self.starts[1:]] = 0
        return sums


@dataclass(frozen=True, eq=False)
class Cut:
    """A row that every allocation respects: a clique, or else a weighted sum of rows that is divided and rounded."""

    offers: Ints
    quantities: Ints
    supply: int
    divisor: int = 0
    """0 for a clique."""
    weights: "Sequence[tuple[Row, int]]" = ()
    raised: Sequence[int] = ()
    """The offers whose quantities are rounded up."""


Row = int | Cut
"""A good or a group, by its number, or a cut."""


class Region(NamedTuple):
    """The allocations that hold all the offers that have won, and besides only open ones."""

    won: Flags
    total: int
    """The total surplus of the offers that have won."""
    left: Ints
    open: Flags


class Matrix:
    """Rows are the goods and groups that can run short, and then any cuts. Prices count in 1 / `scale` ticks."""

    def __init__(self, supplies: Ints, offers: Bundles) -> None:
        self.surpluses = offers.values
        self.count, self.top = len(offers.values), max(int(offers.values.max(initial=0)), 1)
        owners, goods = np.repeat(np.arange(self.count), np.diff(offers.starts)), ints(offers.goods)
        scarce = np.bincount(goods, offers.quantities, len(supplies)) > supplies
        kept = scarce[goods]
        self.supplies = supplies[scarce]
        self.rows: list[Row] = [*np.flatnonzero(scarce).tolist()]
        self.first_cut = len(self.rows)
        rows, quantities = (np.cumsum(scarce) - 1)[goods[kept]], ints(offers.quantities[kept])
        self._goods = Lines.of(self.count, owners[kept], rows, quantities)
        self.by_row = Lines.of(len(self.rows), rows, owners[kept], quantities)
        self._asks: dict[int, dict[int, int]] = {}

        self.cut_units = 1000 + 2 * self.count
        """The most that the supplies of its cuts may add up to."""
        units = exact_sum(self.supplies) + self.cut_units
        # Rounding every price up then adds less than half a tick to a bound.
        self.digits = len(str(2 * units))
        self.scale: int = 10**self.digits
        self._kind = np.int64 if (units + 2 * self.count) * self.top * self.scale < 2**62 else object
        self._scaled = self.surpluses.astype(self._kind) * self.scale

    def with_cuts(self, cuts: Sequence[Cut]) -> "Matrix":
        """The same offers, with these cuts in place of the present ones."""
        other, goods, lines = copy(self), self.first_cut, self.by_row
        other.rows = [*self.rows[:goods], *cuts]
        other.supplies = np.concatenate((self.supplies[:goods], ints([cut.supply for cut in cuts])))
        end = lines.starts[goods]
        other.by_row = Lines(
            np.concatenate((lines.starts[:goods], end + offsets([len(cut.offers) for cut in cuts]))),
            np.concatenate((lines.places[:end], *(cut.offers for cut in cuts))),
            np.concatenate((lines.quantities[:end], *(cut.quantities for cut in cuts))),
        )
        return other

    @property
    def cuts(self) -> list[Cut]:
        return cast(list[Cut], self.rows[self.first_cut :])

    def columns(self, offers: Ints) -> Lines:
        places = np.full(self.count, -1)
        places[offers] = np.arange(len(offers))
        lines = places[self.by_row.places]
        kept = lines >= 0
        return Lines.of(len(offers), lines[kept], self.by_row.owners()[kept], self.by_row.quantities[kept])

    def ask(self, offer: int) -> dict[int, int]:
        """The offer's quantity in each row but the cuts, which decide nothing about what fits."""
        if offer not in self._asks:
            rows, quantities = self._goods.line(offer)
            self._asks[offer] = dict(zip(rows.tolist(), quantities.tolist(), strict=True))
        return self._asks[offer]

    def total(self, allocation: Flags) -> int:
        return int(self._scaled[allocation].sum()) // self.scale

    def region(self, allowed: Flags, won: Sequence[int] = (), lost: Sequence[int] = ()) -> Region:
        """The region with these offers won and lost. Premise: those that have won fit together."""
        taken = np.zeros(self.count, np.bool_)
        taken[list(won)] = True
        left = self.left(taken) if won else self.supplies
        open_ = allowed & ~taken & self.fitting(left) if won else allowed.copy()
        open_[list(lost)] = False
        return Region(taken, self.total(taken), left, open_)

    def bound(self, region: Region, prices: Exact, gains: Exact) -> int:
        """A bound on every allocation in the region, times the scale. It holds at any prices (weak duality)."""
        return region.total * self.scale + int(region.left @ prices) + int(np.maximum(gains[region.open], 0).sum())

    def left(self, taken: Flags) -> Ints:
        return self.supplies - self.by_row.sums(self.by_row.quantities * taken[self.by_row.places])

    def fitting(self, left: Ints) -> Flags:
        """Whether each offer fits into what is left."""
        fits = np.ones(self.count, np.bool_)
        fits[self.by_row.places[self.by_row.quantities > self.by_row.spread(left)]] = False
        return fits

    def pack(self, offers: Ints, left: Ints) -> tuple[list[int], Ints]:
        """Those of the offers that fit when taken in turn, and what is then left of the goods and groups."""
        taken, room = [], left.tolist()
        for offer in offers.tolist():
            ask = self.ask(offer).items()
            for row, quantity in ask:
                if quantity > room[row]:
                    break
            else:
                taken.append(offer)
                for row, quantity in ask:
                    room[row] -= quantity
        return taken, ints(room)

    def whole(self, scaled: Floats) -> Exact:
        """Float prices as whole numbers: rounded up but for noise, and at most the largest surplus from 0."""
        most = float(self.top * self.scale)
        rounded = np.ceil(np.fmin(np.fmax(scaled, -most), most) - 0.01)
        return np.array(list(map(int, rounded)), object) if self._kind is object else rounded.astype(np.int64)

    def padded(self, prices: Exact | None = None) -> Exact:
        """These prices for the first rows, and 0 for the rest."""
        padded = np.zeros(len(self.rows), self._kind)
        if prices is not None:
            padded[: len(prices)] = prices
        return padded

    def gains(self, prices: Exact) -> Exact:
        """Each offer's surplus less the price of its bundle, times the scale."""
        gains: Exact = self._scaled.copy()
        np.subtract.at(gains, self.by_row.places, self.by_row.spread(prices) * self.by_row.quantities)
        return gains

"""The offers as the columns of a packing program, and exact arithmetic on them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from truebid.mechanism.markets import NOBODY, Bundles, Flags, Floats, Ints, exact_sum, indices, ints, offsets
from truebid.mechanism.optimal.model import OffersMarket

Exact = NDArray[Any]
"""Whole numbers: words where no sum of them can overflow, and otherwise Python's integers."""

MAX_CLIQUES = 5_000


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
    quantities: Ints

    @classmethod
    def of(cls, count: int, lines: Ints, places: Ints, quantities: Ints) -> "Lines":
        order = np.argsort(lines, kind="stable")
        return cls(offsets(np.bincount(lines, minlength=count)), places[order], quantities[order])

    def owners(self) -> Ints:
        """The line of each entry."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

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


class Matrix:
    """Rows are the goods and groups that can run short, and then the cliques. Prices count in 1 / `scale` ticks."""

    def __init__(self, supplies: Ints, offers: Bundles) -> None:
        self.surpluses = offers.values
        self.count, self.top = len(offers.values), max(int(offers.values.max(initial=0)), 1)
        owners, goods = np.repeat(np.arange(self.count), np.diff(offers.starts)), ints(offers.goods)
        scarce = np.bincount(goods, offers.quantities, len(supplies)) > supplies
        kept = scarce[goods]
        self.supplies = supplies[scarce]
        self.names: list[int] = np.flatnonzero(scarce).tolist()
        """The number by which a proof knows each row."""
        self._first_clique = len(supplies)
        self.cliques: list[Ints] = []
        self._index(owners[kept], (np.cumsum(scarce) - 1)[goods[kept]], ints(offers.quantities[kept]))
        self._goods = self.by_offer
        self._asks: dict[int, dict[int, int]] = {}

        # Rounding every price up then adds less than a quarter of a tick to a bound.
        units = exact_sum(self.supplies)
        self.digits = len(str(4 * units))
        self.scale: int = 10**self.digits
        largest = (units + MAX_CLIQUES + 2 * self.count) * self.top * self.scale
        self._kind = np.int64 if largest < 2**62 else object
        self._scaled = self.surpluses.astype(self._kind) * self.scale

    def _index(self, offers: Ints, rows: Ints, quantities: Ints) -> None:
        self.by_offer = Lines.of(self.count, offers, rows, quantities)
        self.by_row = Lines.of(len(self.supplies), rows, offers, quantities)

    def add_cliques(self, cliques: Sequence[Ints]) -> None:
        sizes = [len(clique) for clique in cliques]
        rows = np.repeat(len(self.supplies) + np.arange(len(cliques)), sizes)
        self.names += [self._first_clique + len(self.cliques) + number for number in range(len(cliques))]
        self.cliques += cliques
        self.supplies = np.concatenate((self.supplies, np.ones(len(cliques), np.int64)))
        self._index(
            np.concatenate((self.by_offer.owners(), *cliques)),
            np.concatenate((self.by_offer.places, rows)),
            np.concatenate((self.by_offer.quantities, np.ones(len(rows), np.int64))),
        )

    def ask(self, offer: int) -> dict[int, int]:
        """The offer's quantity in each row but the cliques, which decide nothing about what fits."""
        if offer not in self._asks:
            rows, quantities = self._goods.line(offer)
            self._asks[offer] = dict(zip(rows.tolist(), quantities.tolist(), strict=True))
        return self._asks[offer]

    def total(self, allocation: Iterable[int]) -> int:
        return sum(self.surpluses[list(allocation)].tolist())

    def left(self, allocation: Iterable[int]) -> Ints:
        taken = self.by_offer.only(ints(list(allocation)))
        return self.supplies - np.bincount(taken.places, taken.quantities, len(self.supplies)).astype(np.int64)

    def fitting(self, left: Ints) -> Flags:
        """Whether each offer fits into what is left."""
        fits = np.ones(self.count, np.bool_)
        fits[self.by_row.places[self.by_row.quantities > np.repeat(left, np.diff(self.by_row.starts))]] = False
        return fits

    def whole(self, scaled: Floats) -> Exact:
        """Rounds up, but for noise. No sensible price is further from 0 than the largest surplus."""
        most = float(self.top * self.scale)
        rounded = np.ceil(np.clip(np.nan_to_num(scaled), -most, most) - 0.01)
        return np.array(list(map(int, rounded)), object) if self._kind is object else rounded.astype(np.int64)

    def padded(self, prices: Exact) -> Exact:
        """With a price of 0 for each clique that was found since."""
        missing = len(self.supplies) - len(prices)
        return np.concatenate((prices, np.zeros(missing, self._kind))) if missing else prices

    def no_prices(self) -> Exact:
        return np.zeros(len(self.supplies), self._kind)

    def gains(self, prices: Exact) -> Exact:
        """Each offer's surplus less the price of its bundle, times the scale."""
        return np.asarray(self._scaled - self.by_offer.sums(prices[self.by_offer.places] * self.by_offer.quantities))

    def written(self, prices: Exact, rows: Ints) -> str:
        pairs = zip(rows.tolist(), prices[rows].tolist(), strict=True)
        return " ".join([f"{self.names[row]}:{price}" for row, price in pairs])

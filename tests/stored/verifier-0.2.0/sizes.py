"""Bundles' sizes, and the ranks and thresholds that follow from them. Sizes are kept squared, and so are rational.

A sum over many unlike supplies has a very long denominator. So sizes are first counted in tiny parts, rounded down, and
are worked out in full only where that rounding could change an answer.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from math import lcm

from .exact import long_total, root_up

Bundle = dict[str, int]

PARTS = 2**200
SURE_BITS = 170
"""A supply is below 2^30, so a size that is rounded loses less than 2^-SURE_BITS of itself."""


class Sizes:
    def __init__(self, rule: str, supply: Bundle, reference: Bundle, bundles: list[Bundle], values: list[int]) -> None:
        self.supply, self.bundles, self.values, self.rounded = supply, bundles, values, False
        if rule == "greedy-1":
            parts = 1
            for units in set(supply.values()):
                if (parts := lcm(parts, units)) > PARTS:
                    parts, self.rounded = PARTS, True
                    break
            self.squares = priced(bundles, {good: parts // units for good, units in supply.items()})
        elif rule == "greedy-2":
            self.squares = [sum(bundle.values()) for bundle in bundles]
        elif rule == "greedy-3":
            self.squares = [len(bundle) ** 2 for bundle in bundles]
        else:
            self.squares = [size**2 for size in priced(bundles, reference)]
        self.in_full = lru_cache(2**16)(self._in_full)

    def order(self) -> list[int]:
        """The bids from the highest rank down, and the earlier of equals first."""
        # Two fractions with denominators below D are equal or more than 1 / D^2 apart. So squared ranks, multiplied by
        # that and rounded down, keep their order and their ties.
        shift = 2 * max(self.squares, default=0).bit_length()
        keys = [(value * value << shift) // square for value, square in zip(self.values, self.squares, strict=True)]
        order = sorted(range(len(keys)), key=keys.__getitem__, reverse=True)  # which is stable
        for run in _close_runs([keys[bid] for bid in order]) if self.rounded else ():
            order[run] = sorted(sorted(order[run]), key=cmp_to_key(self._compare), reverse=True)
        return order

    def threshold(self, bid: int, rival: int) -> int:
        """The least offer that would rank the bid level with its rival, or above."""
        offer, mine, theirs = self.values[rival] ** 2, self.squares[bid], self.squares[rival]
        if self.rounded:
            least = root_up(offer * mine, _above(theirs))
            if least * least * theirs >= offer * _above(mine):
                return least
            mine, theirs = self._proportion(bid, rival)
        return root_up(offer * mine, theirs)

    def _compare(self, bid: int, other: int) -> int:
        mine, theirs = self._proportion(bid, other)
        return self.values[bid] ** 2 * theirs - self.values[other] ** 2 * mine

    def _proportion(self, bid: int, other: int) -> tuple[int, int]:
        """Two whole numbers that are to each other exactly as the two squared sizes."""
        if self.bundles[bid] == self.bundles[other]:
            return 1, 1
        (top, bottom), (other_top, other_bottom) = self.in_full(bid), self.in_full(other)
        return top * other_bottom, other_top * bottom

    def _in_full(self, bid: int) -> tuple[int, int]:
        return long_total([Fraction(quantity, self.supply[good]) for good, quantity in self.bundles[bid].items()])


def priced(bundles: list[Bundle], prices: dict[str, int]) -> list[int]:
    """What each bundle comes to at these prices for a unit."""
    totals = []
    for bundle in bundles:
        total = 0
        for good, quantity in bundle.items():
            total += quantity * prices[good]
        totals.append(total)
    return totals


def _above(rounded: int) -> int:
    """More than the number was before the rounding, even if it came of a division by a rounded size."""
    return rounded + (rounded >> SURE_BITS - 2) + 2


def _close_runs(keys: list[int]) -> Iterator[slice]:
    """The stretches of falling keys whose order the rounding may have changed. A key of 0 is an offer of 0."""
    start = 0
    for end in range(1, len(keys) + 1):
        if end == len(keys) or not keys[end] or _above(keys[end]) < keys[end - 1]:
            if end - start > 1:
                yield slice(start, end)
            start = end

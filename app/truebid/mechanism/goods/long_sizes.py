"""Ranks and critical values in Python's unbounded integers, for the bids whose measures do not fit in words.

The exact sum over thousands of unlike supplies has a denominator of as many words. So each measure is first held
between two close bounds, which takes linear time, and is summed exactly only for what is all but surely a tie.
"""

import math
from collections import Counter
from functools import cached_property, cmp_to_key, lru_cache

import numpy as np

from truebid.mechanism.compiled import kernel
from truebid.mechanism.goods.bundles import select
from truebid.mechanism.goods.sizes import Weights
from truebid.mechanism.markets import Bundles, Ints

_DIGIT, _DIGITS = 32, 4
"""The bounds have this many digits of this many bits after the point."""

_WORTH_REDUCING = 1024
"""Bits. Finding a common divisor takes quadratic time."""

_Terms = tuple[tuple[int, int], ...]
"""Pairs of a denominator and a numerator."""


class LongSizes:
    """Answers for the chosen bids only."""

    def __init__(self, bids: Bundles, weights: Weights, chosen: Ints) -> None:
        self._bids, self._weights = bids, weights
        chosen = np.flatnonzero(np.bincount(chosen))
        lows, highs = _bounds_of_squares(bids, weights, chosen)
        self._known = dict(
            zip(chosen.tolist(), zip(bids.values[chosen].tolist(), lows, highs, strict=True), strict=True)
        )
        self._factored = lru_cache(2**16)(self._factor)
        self._shared_sum = lru_cache(2**16)(_Sum)

    def by_rank(self, bids: list[int]) -> list[int]:
        """The highest first, and the earlier of equals."""
        return sorted(sorted(bids), key=cmp_to_key(self._compare_ranks), reverse=True)

    def value_to_match(self, bid: int, rival: int) -> int:
        """The least whole value at which the bid ranks as high as its rival."""
        (_, low, high), (value, rival_low, rival_high) = self._known[bid], self._known[rival]
        least = _root_up(value * value * low, rival_high)
        if least * least * rival_low >= value * value * high:
            return least
        mine, theirs = self._exact_ratio(bid, rival)
        return _root_up(value * value * mine, theirs)

    def _compare_ranks(self, one: int, other: int) -> int:
        (value, low, high), (other_value, other_low, other_high) = self._known[one], self._known[other]
        square, other_square = value * value, other_value * other_value
        if square * other_low > other_square * high:
            return 1
        if square * other_high < other_square * low:
            return -1
        mine, theirs = self._exact_ratio(one, other)
        return int(square * theirs - other_square * mine)

    def _exact_ratio(self, one: int, other: int) -> tuple[int, int]:
        """Two whole numbers in the proportion of the two squared sizes."""
        if self._weights.whole:
            return self._known[one][1], self._known[other][1]
        (factor, mine), (other_factor, theirs) = self._factored(one), self._factored(other)
        if mine is theirs:
            return factor, other_factor
        (top, bottom), (other_top, other_bottom) = mine.exact, theirs.exact
        return factor * top * other_bottom, other_factor * other_top * bottom

    def _factor(self, bid: int) -> tuple[int, "_Sum"]:
        """The measure as a multiple of a sum, which bundles in proportion share and so need not work out."""
        span = slice(self._bids.starts[bid], self._bids.starts[bid + 1])
        supplies, by_supply = self._weights.bottoms[self._bids.goods[span]], Counter[int]()
        for supply, quantity in zip(supplies.tolist(), self._bids.quantities[span].tolist(), strict=True):
            by_supply[supply] += quantity
        factor = math.gcd(*by_supply.values())
        return factor, self._shared_sum(tuple(sorted((supply, units // factor) for supply, units in by_supply.items())))


class _Sum:
    def __init__(self, terms: _Terms) -> None:
        self._terms = terms

    @cached_property
    def exact(self) -> tuple[int, int]:
        """A numerator and a denominator."""
        return _add_by_halves(self._terms)


def _add_by_halves(terms: _Terms) -> tuple[int, int]:
    if half := len(terms) // 2:
        (top, bottom), (other_top, other_bottom) = _add_by_halves(terms[:half]), _add_by_halves(terms[half:])
        top, bottom = top * other_bottom + other_top * bottom, bottom * other_bottom
    else:
        bottom, top = terms[0]
    common = math.gcd(top, bottom) if bottom.bit_length() < _WORTH_REDUCING else 1
    return top // common, bottom // common


def _bounds_of_squares(bids: Bundles, weights: Weights, chosen: Ints) -> tuple[list[int], list[int]]:
    """Below and above each squared size, all on one scale. They are equal if the weights are whole."""
    if weights.whole:
        starts, goods, quantities, _ = select(bids, chosen)
        units = quantities.astype(object) if weights.per_unit else 1
        measures = np.add.reduceat(units * weights.tops[goods].astype(object), starts[:-1])
        squares = (measures if weights.rooted else measures * measures).tolist()
        return squares, squares
    sums, lows = np.zeros((len(chosen), _DIGITS + 1), np.int64), np.zeros(len(chosen), object)
    _divide(bids, weights.bottoms, chosen, sums)  # only a rooted rule has such weights
    for place in range(_DIGITS):
        lows = (lows << _DIGIT) + sums[:, place].astype(object)
    return lows.tolist(), (lows + sums[:, -1].astype(object)).tolist()


@kernel
def _divide(bids: Bundles, supplies: Ints, chosen: Ints, sums: Ints) -> None:
    """Long division of each quantity by its supply. A row sums each digit, and ends with how many left a remainder."""
    for row in range(len(chosen)):
        digits = sums[row]
        for k in range(bids.starts[chosen[row]], bids.starts[chosen[row] + 1]):
            rest, supply = bids.quantities[k], supplies[bids.goods[k]]
            for place in range(len(digits) - 1):
                digit, rest = divmod(rest << _DIGIT, supply)
                digits[place] += digit
            digits[len(digits) - 1] += rest > 0


def _root_up(top: int, bottom: int) -> int:
    """`sqrt_up` of a fraction that would take too long to reduce."""
    return math.isqrt((top - 1) // bottom) + 1 if top else 0

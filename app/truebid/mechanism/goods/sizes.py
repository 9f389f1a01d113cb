"""A bundle's size under each rule, as a float with a known error and exactly.

Every rule sums a weight over the bundle to get its *measure*. The size is the measure, or its square root.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import compare_products, inlined, kernel, subroutine
from truebid.mechanism.markets import Bundles, Floats, GoodsMarket, Ints
from truebid.mechanism.rules import ranking_of
from truebid.mechanism.threads import in_stretches

UNDECIDED = 2
"""What `compare_ranks` answers when the exact measures do not fit in words."""

_WORD = 2.0**62


class Weights(NamedTuple):
    """A unit of good e adds tops[e] / bottoms[e], about shares[e], to the measure."""

    tops: Ints
    bottoms: Ints
    shares: Floats
    per_unit: bool
    """False if a good counts once, whatever its quantity."""
    rooted: bool
    whole: bool
    """Whether every bottom is 1. If not, every top is."""


class Sizes(NamedTuple):
    """Bid j's measure is tops[j] / bottoms[j]; tops[j] is 0 where that does not fit in words."""

    tops: Ints
    bottoms: Ints
    approximate: Floats
    ranks: Floats
    weights: Weights
    tolerance: float
    """Above the relative error of any rank, and of any rank times a size."""
    most_goods: int


def measure(market: GoodsMarket) -> Sizes:
    count = len(market.bids.values)
    most_goods = int(np.diff(market.bids.starts).max(initial=0))
    sizes = Sizes(
        np.empty(count, np.int64),
        np.empty(count, np.int64),
        np.empty(count),
        np.empty(count),
        _weights(market),
        (most_goods + 8) * 2.0**-51,
        most_goods,
    )
    in_stretches(partial(_measure, market.bids, sizes), count)
    return sizes


def _weights(market: GoodsMarket) -> Weights:
    ranking = ranking_of(market.rule)
    tops = bottoms = np.ones_like(market.supplies)
    if ranking.weight == "reference price":
        tops = market.reference_prices
    elif ranking.weight == "share of supply":
        # Scaling every measure alike changes nothing, and a common denominator keeps large bundles within words.
        common = 1
        for supply in np.unique(market.supplies).tolist():
            common = math.lcm(common, supply)
            if common > 2**44:
                bottoms = market.supplies
                break
        else:
            tops = common // market.supplies
    return Weights(tops, bottoms, tops / bottoms, ranking.per_unit, ranking.rooted, bool(np.all(bottoms == 1)))


@kernel
def _measure(bids: Bundles, sizes: Sizes, first: int, last: int) -> None:
    weights = sizes.weights
    for bid in range(first, last):
        total, top, bottom, rough_bottom = 0.0, 0, 1, 1.0
        for k in range(bids.starts[bid], bids.starts[bid + 1]):
            good = bids.goods[k]
            units = bids.quantities[k] if weights.per_unit else 1
            total += units * weights.shares[good]
            if weights.whole:
                top += units * weights.tops[good]
            elif rough_bottom < _WORD:
                top = top * weights.bottoms[good] + units * bottom
                bottom *= weights.bottoms[good]
                rough_bottom *= weights.bottoms[good]
        fits = rough_bottom * max(total, 1.0) < _WORD
        sizes.tops[bid], sizes.bottoms[bid] = (top, bottom) if fits else (0, 1)
        sizes.approximate[bid] = math.sqrt(total) if weights.rooted else total
        sizes.ranks[bid] = bids.values[bid] / sizes.approximate[bid]


@inlined
def compare_ranks(bids: Bundles, sizes: Sizes, one: int, one_value: int, other: int, other_value: int) -> int:
    """The exact sign of rank(one) - rank(other), were these their values; or UNDECIDED."""
    if sizes.tops[one] == 0 or sizes.tops[other] == 0:
        if one_value == 0 or other_value == 0 or _same_measure(bids, sizes.weights, one, other):
            return (one_value > other_value) - (one_value < other_value)
        return UNDECIDED
    rooted = sizes.weights.rooted
    return compare_products(
        (one_value, one_value if rooted else 1, sizes.bottoms[one], sizes.tops[other]),
        (other_value, other_value if rooted else 1, sizes.bottoms[other], sizes.tops[one]),
    )


@subroutine
def _same_measure(bids: Bundles, weights: Weights, one: int, other: int) -> bool:
    """Whether the two sums are alike term by term, as they are for two bids on one bundle."""
    shift = bids.starts[other] - bids.starts[one]
    if bids.starts[other + 1] - bids.starts[one + 1] != shift:
        return False
    for k in range(bids.starts[one], bids.starts[one + 1]):
        mine, theirs = bids.goods[k], bids.goods[k + shift]
        if bids.quantities[k] != bids.quantities[k + shift]:
            return False
        if weights.tops[mine] != weights.tops[theirs] or weights.bottoms[mine] != weights.bottoms[theirs]:
            return False
    return True

"""Critical values: the rival's rank times the bid's own size, rounded up to a tick, and at least the reserve."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truebid.mechanism.compiled import kernel
from truebid.mechanism.goods.long_sizes import LongSizes
from truebid.mechanism.goods.rivals import Rivals
from truebid.mechanism.goods.sizes import UNDECIDED, Sizes, compare_ranks
from truebid.mechanism.markets import NOBODY, Bundles, GoodsMarket, Ints
from truebid.mechanism.threads import in_stretches

_LEFT_TO_PYTHON = -1
_WORD = 2**62


def critical_values(market: GoodsMarket, sizes: Sizes, rivals: Rivals) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """Each bid's critical value, and whether its reserve, and no rival, set it."""
    values: NDArray[Any] = np.zeros(len(rivals.bids), np.int64)
    in_stretches(partial(_match_rivals, market.bids, sizes, rivals, values), len(values))
    if len(unsettled := np.flatnonzero(values == _LEFT_TO_PYTHON)):
        long_sizes = LongSizes(market.bids, sizes.weights, np.append(unsettled, rivals.bids[unsettled]))
        exact = list(map(long_sizes.value_to_match, unsettled.tolist(), rivals.bids[unsettled].tolist()))
        if max(exact) > _WORD:
            values = values.astype(object)
        values[unsettled] = np.array(exact, values.dtype)
    if not len(values) or not market.reserves.any():
        return values, np.zeros(len(values), np.bool_)
    reserves = np.add.reduceat(market.reserves[market.bids.goods] * market.bids.quantities, market.bids.starts[:-1])
    return np.maximum(values, reserves.astype(values.dtype)), reserves > values


@kernel
def _match_rivals(bids: Bundles, sizes: Sizes, rivals: Rivals, values: Ints, first: int, last: int) -> None:
    """The least whole value at which each bid ranks as high as its rival.

    Floats give an interval that surely holds the answer. Unless that is one number, exact comparisons bisect it.
    """
    for bid in range(first, last):
        rival = rivals.bids[bid]
        if rival == NOBODY:
            continue
        estimate = sizes.ranks[rival] * sizes.approximate[bid]
        if estimate >= _WORD:
            values[bid] = _LEFT_TO_PYTHON
            continue
        low, high = math.ceil(estimate * (1 - sizes.tolerance)), math.ceil(estimate * (1 + sizes.tolerance))
        while low < high:
            middle = low + ((high - low) >> 1)
            sign = compare_ranks(bids, sizes, bid, middle, rival, bids.values[rival])
            if sign == UNDECIDED:
                low = high = _LEFT_TO_PYTHON
            elif sign < 0:
                low = middle + 1
            else:
                high = middle
        values[bid] = low

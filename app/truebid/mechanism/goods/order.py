"""Puts bids in exact rank order, with ties to the earlier bid."""

import numpy as np

from truebid.mechanism.compiled import kernel, prefetch, subroutine
from truebid.mechanism.goods.sizes import UNDECIDED, LongSizes, Sizes, compare_ranks
from truebid.mechanism.markets import Bundles, Floats, Ints


def rank_order(bids: Bundles, sizes: Sizes) -> Ints:
    """Floats place the bids whose ranks clearly differ, and every run of nearly equal ranks is ordered exactly."""
    order, ranks = _float_order(sizes.ranks)
    undecided = np.empty(len(order), np.int64)
    found = _settle_runs(bids, sizes, ranks, order, np.empty_like(order), undecided)
    long_sizes = LongSizes(bids, sizes.weights)
    for start, end in undecided[:found].reshape(-1, 2).tolist():
        order[start:end] = sorted(sorted(order[start:end].tolist()), key=long_sizes.squared_rank, reverse=True)
    return order


def _float_order(ranks: Floats) -> tuple[Ints, Floats]:
    """A stable descending argsort, and the sorted ranks.

    Sorting words that hold a rank's leading bits above the bid's number is many times faster than an argsort. What
    the dropped bits would have decided is left to a stable sort, which is linear on input that is nearly in order.
    """
    number_mask = (1 << len(ranks).bit_length()) - 1
    order = ~ranks.view(np.int64)
    order &= ~number_mask
    order |= np.arange(len(ranks))
    order.sort()
    order &= number_mask
    ordered = ranks[order]
    if np.any(ordered[1:] > ordered[:-1]):
        mend = np.argsort(-ordered, kind="stable")
        return order[mend], ordered[mend]
    return order, ordered


@kernel
def _settle_runs(bids: Bundles, sizes: Sizes, ranks: Floats, order: Ints, spare: Ints, undecided: Ints) -> int:
    """Sorts each run in place. Lists the start and end of those it could not, and returns that list's length."""
    found = start = 0
    for end in range(1, len(order) + 1):
        if end < len(order) and ranks[end] >= ranks[end - 1] * (1 - 2 * sizes.tolerance):
            continue
        if end - start > 1 and not _merge_sort(bids, sizes, order, spare, start, end):
            undecided[found], undecided[found + 1] = start, end
            found += 2
        start = end
    return found


@subroutine
def _merge_sort(bids: Bundles, sizes: Sizes, order: Ints, spare: Ints, start: int, end: int) -> bool:
    """False if a comparison was undecided; the run then holds the same bids in some order. Linear if already sorted."""
    decided = True
    width = 1
    while width < end - start and decided:
        for low in range(start, end - width, 2 * width):
            middle, high = low + width, min(low + 2 * width, end)
            for ahead in range(min(high + 14, len(order)), min(high + 16, len(order))):
                prefetch(bids.values, order[ahead])
                prefetch(sizes.tops, order[ahead])
                prefetch(sizes.bottoms, order[ahead])
            if _precedence(bids, sizes, order[middle - 1], order[middle]) == 1:
                continue
            for k in range(low, middle):
                spare[k] = order[k]
            left, right = low, middle
            while left < middle:
                sign = 1 if right == high else _precedence(bids, sizes, spare[left], order[right])
                decided &= sign != UNDECIDED
                order[left + right - middle] = spare[left] if sign > 0 else order[right]
                left, right = left + (sign > 0), right + (sign < 0)
        width *= 2
    return decided


@subroutine
def _precedence(bids: Bundles, sizes: Sizes, one: int, other: int) -> int:
    """1 if `one` goes first, -1 if `other` does, or UNDECIDED."""
    sign = compare_ranks(bids, sizes, one, bids.values[one], other, bids.values[other])
    if sign != 0:
        return sign
    return 1 if one < other else -1

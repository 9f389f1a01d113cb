"""Puts bids in exact rank order, with ties to the earlier bid."""

import numpy as np

from truebid.mechanism.compiled import inlined, kernel, prefetch, subroutine
from truebid.mechanism.goods.long_sizes import LongSizes
from truebid.mechanism.goods.sizes import UNDECIDED, Sizes, compare_ranks
from truebid.mechanism.markets import Bundles, Flags, Floats, Ints


def rank_order(bids: Bundles, sizes: Sizes) -> Ints:
    """Floats place the bids whose ranks clearly differ, and every run of nearly equal ranks is ordered exactly."""
    order, in_doubt = _rough_order(sizes)
    order[in_doubt] = _exact_order(bids, sizes, order[in_doubt])
    return order


def _rough_order(sizes: Sizes) -> tuple[Ints, Flags]:
    """The bids by their ranks' leading bits, and the places where those are too close to a neighbour's to decide.

    Sorting words that hold those bits above the bid's number is many times faster than an argsort.
    """
    number_mask = (1 << len(sizes.ranks).bit_length()) - 1
    order = ~sizes.ranks.view(np.int64)
    order &= ~number_mask
    order |= np.arange(len(order))
    order.sort()
    # A float's last bit is worth at least 2^-53 of it.
    close = np.diff(order) <= 2 * number_mask + int(4 * sizes.tolerance * 2**53)
    in_doubt = np.zeros(len(order), np.bool_)
    in_doubt[1:] = close
    in_doubt[:-1] |= close
    order &= number_mask
    return order, in_doubt


def _exact_order(bids: Bundles, sizes: Sizes, order: Ints) -> Ints:
    """Close to linear on bids that are nearly in order."""
    ranks = sizes.ranks[order]
    if np.any(ranks[1:] > ranks[:-1]):
        mend = np.argsort(-ranks, kind="stable")
        order, ranks = order[mend], ranks[mend]
    undecided = np.empty(len(order), np.int64)
    found = _settle_runs(bids, sizes, ranks, order, np.empty_like(order), undecided)
    if runs := [slice(start, end) for start, end in undecided[:found].reshape(-1, 2).tolist()]:
        long_sizes = LongSizes(bids, sizes.weights, np.concatenate([order[run] for run in runs]))
        for run in runs:
            order[run] = long_sizes.by_rank(order[run].tolist())
    return order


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


@inlined
def _precedence(bids: Bundles, sizes: Sizes, one: int, other: int) -> int:
    """1 if `one` goes first, -1 if `other` does, or UNDECIDED."""
    sign = compare_ranks(bids, sizes, one, bids.values[one], other, bids.values[other])
    if sign != 0:
        return sign
    return 1 if one < other else -1

"""The greedy scan, and the list of who took each good that it leaves behind."""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import kernel, prefetch, subroutine
from truebid.mechanism.markets import NOBODY, Bundles, Indices, Ints, offsets


class Allocation(NamedTuple):
    """A bid's *turn* is its place in `order`."""

    order: Ints
    blocked_on: Indices
    """By turn: NOBODY if the bid was accepted, else one good of which it fell short."""
    left: Ints


class Holdings(NamedTuple):
    """The winners of good e, in turn order, fill the slots from starts[e] up to starts[e + 1].

    A good that ends with enough left for any bid blocked nobody, and has no slots.
    """

    starts: Ints
    turns: Indices
    quantities: Indices
    left_after: Indices


def allocate(supplies: Ints, bids: Bundles, order: Ints, largest_quantity: int) -> tuple[Allocation, Holdings]:
    """Accepts, in order, each bid that still fits."""
    allocation = Allocation(order, np.empty(len(order), np.int32), supplies.copy())
    holders = np.zeros_like(supplies)
    _scan(bids, allocation, holders)
    starts = offsets(np.where(allocation.left < largest_quantity, holders, 0))
    turns, quantities, left_after = np.empty((3, starts[-1]), np.int32)
    holdings = Holdings(starts, turns, quantities, left_after)
    winning_turns = np.flatnonzero(allocation.blocked_on == NOBODY)
    _list_holdings(bids, order, winning_turns, supplies.copy(), starts.copy(), holdings)
    return allocation, holdings


@subroutine
def look_ahead(bids: Bundles, order: Ints, turn: int) -> None:
    """Starts to load the bundles that a scan at this turn will soon need."""
    if turn + 24 < len(order):
        prefetch(bids.starts, order[turn + 24])
        start = bids.starts[order[turn + 12]]
        prefetch(bids.goods, start)
        prefetch(bids.quantities, start)


@kernel
def _scan(bids: Bundles, allocation: Allocation, holders: Ints) -> None:
    order, blocked_on, left = allocation
    for turn in range(len(order)):
        look_ahead(bids, order, turn)
        start, end = bids.starts[order[turn]], bids.starts[order[turn] + 1]
        k = start
        while k < end and bids.quantities[k] <= left[bids.goods[k]]:
            k += 1
        blocked_on[turn] = NOBODY if k == end else bids.goods[k]
        if k == end:
            for k in range(start, end):
                left[bids.goods[k]] -= bids.quantities[k]
                holders[bids.goods[k]] += 1


@kernel
def _list_holdings(bids: Bundles, order: Ints, turns: Ints, left: Ints, next_slot: Ints, holdings: Holdings) -> None:
    for number in range(len(turns)):
        if number + 16 < len(turns):
            prefetch(bids.starts, order[turns[number + 16]])
            prefetch(bids.goods, bids.starts[order[turns[number + 8]]])
            prefetch(bids.quantities, bids.starts[order[turns[number + 8]]])
        bid = order[turns[number]]
        for k in range(bids.starts[bid], bids.starts[bid + 1]):
            good = bids.goods[k]
            slot = next_slot[good]
            if slot < holdings.starts[good + 1]:
                left[good] -= bids.quantities[k]
                holdings.turns[slot] = turns[number]
                holdings.quantities[slot] = bids.quantities[k]
                holdings.left_after[slot] = left[good]
                next_slot[good] += 1

"""The greedy scan, and the list of who took each good that it leaves behind."""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import inlined, kernel, prefetch
from truebid.mechanism.goods.bundles import room_for
from truebid.mechanism.markets import NOBODY, Bundles, Indices, Ints, offsets

NEVER = 2**30
"""Above any winner's number."""


class Allocation(NamedTuple):
    """A bid's *turn* is its place in `order`, and a winner's *number* its place in `winners`."""

    order: Ints
    blocked_on: Indices
    """By turn: NOBODY if the bid was accepted, else one good of which it fell short."""
    left: Ints
    winners: Ints
    taken: Bundles
    """The winners' bundles by number, which later passes read far faster than from among all the bids."""
    slots: Ints
    """Good e has the slots from slots[e] up to slots[e + 1], one for each of its winners.

    A good that ends with enough left for any bid blocked nobody, and has none.
    """


class Holdings(NamedTuple):
    """By slot: the number of a good's winner, in the order of their turns, and what it left of the good."""

    winners: Indices
    left_after: Indices
    emptied_by: Indices
    """By good: the winner who took its last unit, or NEVER."""


def allocate(supplies: Ints, bids: Bundles, order: Ints, largest_quantity: int) -> tuple[Allocation, Holdings]:
    """Accepts, in order, each bid that still fits."""
    blocked_on, left, holders = np.empty(len(order), np.int32), supplies.copy(), np.zeros_like(supplies)
    room = room_for(bids)
    count = _scan(bids, order, blocked_on, left, holders, room)
    winners, entries = order[blocked_on == NOBODY], room.starts[count]
    taken = Bundles(room.starts[: count + 1], room.goods[:entries], room.quantities[:entries], bids.values[winners])
    slots = offsets(np.where(left < largest_quantity, holders, 0))
    allocation = Allocation(order, blocked_on, left, winners, taken, slots)
    numbers, left_after = np.empty((2, slots[-1]), np.int32)
    holdings = Holdings(numbers, left_after, np.full(len(supplies), NEVER, np.int32))
    _list_holdings(allocation, supplies.copy(), slots.copy(), holdings)
    return allocation, holdings


@inlined
def look_ahead(bids: Bundles, order: Ints, turn: int) -> None:
    """Starts to load the bundles that a scan at this turn will soon need."""
    if turn + 32 < len(order):
        prefetch(bids.starts, order[turn + 32])
        prefetch(bids.goods, bids.starts[order[turn + 16]])
        prefetch(bids.quantities, bids.starts[order[turn + 16]])


@kernel
def _scan(bids: Bundles, order: Ints, blocked_on: Indices, left: Ints, holders: Ints, taken: Bundles) -> int:
    """Counts the winners."""
    count = entries = taken.starts[0] = 0
    for turn in range(len(order)):
        look_ahead(bids, order, turn)
        start, end = bids.starts[order[turn]], bids.starts[order[turn] + 1]
        k = start
        while k < end and bids.quantities[k] <= left[bids.goods[k]]:
            k += 1
        blocked_on[turn] = NOBODY if k == end else bids.goods[k]
        if k == end:
            for k in range(start, end):
                good, quantity = bids.goods[k], bids.quantities[k]
                left[good] -= quantity
                holders[good] += 1
                taken.goods[entries], taken.quantities[entries] = good, quantity
                entries += 1
            count += 1
            taken.starts[count] = entries
    return count


@kernel
def _list_holdings(allocation: Allocation, left: Ints, next_slot: Ints, holdings: Holdings) -> None:
    taken = allocation.taken
    for winner in range(len(allocation.winners)):
        for k in range(taken.starts[winner], taken.starts[winner + 1]):
            good = taken.goods[k]
            slot = next_slot[good]
            if slot < allocation.slots[good + 1]:
                left[good] -= taken.quantities[k]
                holdings.winners[slot], holdings.left_after[slot] = winner, left[good]
                next_slot[good] += 1
                if left[good] == 0:
                    holdings.emptied_by[good] = winner

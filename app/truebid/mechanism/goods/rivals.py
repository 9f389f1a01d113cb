"""Finds each bid's *rival*: in a run without the bid, the first accepted bid after which it would no longer fit.

A loser's rival is the earliest winner that left too little of one of its goods. A winner's rival is the first
rejected bid whose shortfall, on every good where it fell short, is at most what that winner holds. So one pass over
the rejections prices every winner, with no rerun.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import kernel, subroutine
from truebid.mechanism.goods.greedy import Allocation, Holdings, look_ahead
from truebid.mechanism.markets import NOBODY, Bundles, Flags, Indices, Ints

_SHORT_LIST = 8
"""A search through so few holders is cheaper than remembering it."""


class Rivals(NamedTuple):
    """By bid: its rival or NOBODY, the good that they fought over, and how much of that good a loser asked for."""

    bids: Indices
    goods: Indices
    quantities: Indices


class _Search(NamedTuple):
    """The state of the pass over the rejections."""

    left: Ints
    filled: Ints
    """By good, the slot after its last holder so far."""
    unpriced: Ints
    """By good, how many of its holders so far have no rival yet."""
    shortfall: Ints
    """By good, for the bid in hand; otherwise 0."""
    tree: Indices
    """A binary tree of maxima over the slots' quantities, so that holders of too little are never visited."""
    failed_keys: Ints
    failed_turns: Indices
    """A hash table from a set of short goods to the last turn that searched for it."""
    failed_shortfalls: Indices
    """Beside `Bundles.goods`: a shortfall that no unpriced winner before that bid's turn makes up."""


def find_rivals(supplies: Ints, bids: Bundles, allocation: Allocation, holdings: Holdings, won: Flags) -> Rivals:
    count = len(won)
    rivals = Rivals(np.full(count, NOBODY, np.int32), np.full(count, NOBODY, np.int32), np.empty(count, np.int32))
    table_size = 2 << count.bit_length()
    search = _Search(
        supplies.copy(),
        holdings.starts[:-1].copy(),
        np.zeros_like(supplies),
        np.zeros_like(supplies),
        _tree_of_maxima(holdings.quantities),
        np.zeros(table_size, np.int64),
        np.zeros(table_size, np.int32),
        np.zeros(len(bids.goods), np.int32),
    )
    _rivals_of_winners(bids, allocation, holdings, search, rivals)
    _rivals_of_losers(bids, allocation, holdings, won, rivals)
    return rivals


def _tree_of_maxima(leaves: Indices) -> Indices:
    width = 1 << len(leaves).bit_length()
    tree = np.zeros(2 * width, np.int32)
    tree[width : width + len(leaves)] = leaves
    while width > 1:
        np.maximum(tree[width : 2 * width : 2], tree[width + 1 : 2 * width : 2], out=tree[width // 2 : width])
        width //= 2
    return tree


@kernel
def _rivals_of_losers(bids: Bundles, allocation: Allocation, holdings: Holdings, won: Flags, rivals: Rivals) -> None:
    for bid in range(len(won)):
        if won[bid]:
            continue
        earliest = len(won) << 32  # the turn, above the place in the bundle, so that one minimum finds both
        for k in range(bids.starts[bid], bids.starts[bid + 1]):
            good, quantity = bids.goods[k], bids.quantities[k]
            if quantity > allocation.left[good]:
                # Each holder took at least one unit, so the one sought is among the last `quantity`.
                high = holdings.starts[good + 1] - 1
                low = max(holdings.starts[good], high + 1 - quantity)
                while low < high:
                    middle = (low + high) >> 1
                    low, high = (low, middle) if holdings.left_after[middle] < quantity else (middle + 1, high)
                earliest = min(earliest, (holdings.turns[low] << 32) + k - bids.starts[bid])
        k = bids.starts[bid] + (earliest & 0xFFFFFFFF)
        rivals.bids[bid] = allocation.order[earliest >> 32]
        rivals.goods[bid], rivals.quantities[bid] = bids.goods[k], bids.quantities[k]


@kernel
def _rivals_of_winners(
    bids: Bundles, allocation: Allocation, holdings: Holdings, search: _Search, rivals: Rivals
) -> None:
    order = allocation.order
    for turn in range(len(order)):
        look_ahead(bids, order, turn)
        blocked_on = allocation.blocked_on[turn]
        if blocked_on != NOBODY and search.unpriced[blocked_on] == 0:
            continue
        start, end = bids.starts[order[turn]], bids.starts[order[turn] + 1]
        if blocked_on == NOBODY:
            for k in range(start, end):
                good = bids.goods[k]
                search.left[good] -= bids.quantities[k]
                search.filled[good] += 1
                search.unpriced[good] += 1
            continue
        lead, fewest = NOBODY, len(order)  # the short good with the fewest unpriced holders
        for k in range(start, end):
            good = bids.goods[k]
            if bids.quantities[k] > search.left[good] and search.unpriced[good] < fewest:
                lead, fewest = good, search.unpriced[good]
                if fewest == 0:
                    break
        if fewest > 0:
            _price_blockers(bids, order, holdings, search, rivals, turn, lead)
            for k in range(start, end):
                search.shortfall[bids.goods[k]] = 0


@subroutine
def _price_blockers(
    bids: Bundles, order: Ints, holdings: Holdings, search: _Search, rivals: Rivals, turn: int, lead: int
) -> None:
    """Makes the bid rejected at this turn the rival of each unpriced holder of `lead` who alone kept it out."""
    start, end = bids.starts[order[turn]], bids.starts[order[turn] + 1]
    short_goods = key = 0
    for k in range(start, end):
        good = bids.goods[k]
        if bids.quantities[k] > search.left[good]:
            search.shortfall[good] = bids.quantities[k] - search.left[good]
            if _next_holder(search, holdings.starts[good], good) >= search.filled[good]:
                return
            short_goods += 1
            mixed = (good + 1) * 0x2545F4914F6CDD1D
            key += (mixed ^ (mixed >> 29)) * 0x5851F42D4C957F2D

    slot, entry = holdings.starts[lead], NOBODY
    if search.unpriced[lead] > _SHORT_LIST:
        entry = _table_entry(search.failed_keys, key | 1)
        slot = _first_untried_slot(bids, order, holdings, search, search.failed_turns[entry], lead)
        if slot == search.filled[lead]:
            return

    quantity_mattered = slot > holdings.starts[lead]
    slot = _next_holder(search, slot, lead)
    while slot < search.filled[lead]:
        winner = order[holdings.turns[slot]]
        if rivals.bids[winner] == NOBODY:
            held = enough = 0
            for k in range(bids.starts[winner], bids.starts[winner + 1]):
                held += search.shortfall[bids.goods[k]] > 0
                enough += 0 < search.shortfall[bids.goods[k]] <= bids.quantities[k]
            if enough == short_goods:
                rivals.bids[winner], rivals.goods[winner] = order[turn], lead
                for k in range(bids.starts[winner], bids.starts[winner + 1]):
                    search.unpriced[bids.goods[k]] -= 1
                if search.unpriced[lead] == 0:
                    return
            quantity_mattered |= enough < held == short_goods
        if rivals.bids[winner] != NOBODY:
            _drop_holder(search.tree, slot)
        slot = _next_holder(search, slot + 1, lead)

    if entry != NOBODY:
        search.failed_turns[entry] = turn
        for k in range(start, end):
            # If nobody visited even held all the short goods, no smaller shortfall on the others would find anybody.
            shortfall = search.shortfall[bids.goods[k]]
            search.failed_shortfalls[k] = shortfall if quantity_mattered or bids.goods[k] == lead else min(shortfall, 1)


@subroutine
def _table_entry(keys: Ints, key: int) -> int:
    entry = (key >> 24) & (len(keys) - 1)
    while keys[entry] != 0 and keys[entry] != key:
        entry = (entry + 1) & (len(keys) - 1)
    keys[entry] = key
    return entry


@subroutine
def _first_untried_slot(bids: Bundles, order: Ints, holdings: Holdings, search: _Search, tried: int, lead: int) -> int:
    """Skips the holders who did not make up the shortfall of turn `tried`, if the one in hand is no smaller."""
    low, high = holdings.starts[lead], search.filled[lead]
    for k in range(bids.starts[order[tried]], bids.starts[order[tried] + 1]):
        if search.failed_shortfalls[k] > search.shortfall[bids.goods[k]]:
            return int(low)
    if holdings.turns[high - 1] < tried:
        return int(high)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if holdings.turns[middle] < tried else (low, middle)
    return int(low)


@subroutine
def _next_holder(search: _Search, slot: int, good: int) -> int:
    """The first slot from this one that holds the good's shortfall; `filled[good]` or more if none does so far."""
    tree, width = search.tree, len(search.tree) >> 1
    node, height = slot + width, 0
    while tree[node] < search.shortfall[good]:
        node += 1
        if (node << height) - width >= search.filled[good]:
            return int(search.filled[good])
        while node & 1 == 0:
            node, height = node >> 1, height + 1
    while node < width:
        node = 2 * node + (tree[2 * node] < search.shortfall[good])
    return node - width


@subroutine
def _drop_holder(tree: Indices, slot: int) -> None:
    node = slot + (len(tree) >> 1)
    tree[node] = 0
    while node > 1 and tree[node >> 1] != max(tree[node], tree[node ^ 1]):
        tree[node >> 1] = max(tree[node], tree[node ^ 1])
        node >>= 1

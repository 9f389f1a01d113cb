"""For each winner, the first bid that it alone kept out.

That is the first later rejection whose shortfall, on every good where it fell short, is at most what the winner
holds. One pass over the rejections looks for such winners among the holders of one short good. That is quick unless it
keeps finding nobody, so it has an allowance, beyond which it leaves the shortfalls to the index in `shortfalls`.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import inlined, kernel, prefetch
from truebid.mechanism.goods.bundles import room_for
from truebid.mechanism.goods.greedy import Allocation
from truebid.mechanism.goods.shortfalls import find_earlier
from truebid.mechanism.markets import NOBODY, Bundles, Indices, Ints

_STEPS_PER_ENTRY = 8
"""The allowance, for each entry of any bundle."""

_CLOSE_LOOK = 8
"""The steps that it takes to fetch a winner's bundle."""


class _Pass(NamedTuple):
    """A winner is *open* until the bid that it kept out is found."""

    turns: Indices
    goods: Indices
    """By winner: that bid's turn, and the short good that had the fewest open holders then."""
    signatures: Ints
    """By winner: a bit for each of its goods, or 0 once it is no longer open."""
    left: Ints
    shortfall: Ints
    """By good, for the bid in hand; otherwise 0."""
    open_holders: Ints
    longest: Ints
    largest: Ints
    """By good: the most goods, and the most of this one, that any of its holders so far has."""
    listed: Indices
    list_ends: Ints
    """A good's slots up to here list its open holders, and some that no longer are."""
    put_off: Bundles
    """The shortfalls left to the index, each with its turn for a value."""


def first_kept_out(supplies: Ints, bids: Bundles, allocation: Allocation) -> tuple[Indices, Indices]:
    """By winner: that bid's turn and the good that they fought over, or NOBODY for both."""
    state, nothing = _start(supplies, bids, allocation), np.zeros(0, np.int64)
    count = _go_through(bids, allocation, state, _STEPS_PER_ENTRY * len(bids.goods), nothing, nothing)
    starts, goods, amounts, turns = state.put_off
    if count:
        shortfalls = Bundles(starts[: count + 1], goods[: starts[count]], amounts[: starts[count]], turns[:count])
        own_turns = np.flatnonzero(allocation.blocked_on == NOBODY)
        found = find_earlier(allocation.taken, own_turns, state.turns, shortfalls, len(supplies))
        if np.any(found != state.turns):  # which goods they fought over depends on who was still open
            due = np.argsort(found, kind="stable")[np.sum(found == NOBODY) :]
            state = _start(supplies, bids, allocation)
            _go_through(bids, allocation, state, 0, due, found[due])
    return state.turns, state.goods


def _start(supplies: Ints, bids: Bundles, allocation: Allocation) -> _Pass:
    turns, goods = np.full((2, len(allocation.winners)), NOBODY, np.int32)
    shortfall, open_holders, longest, largest = np.zeros((4, len(supplies)), np.int64)
    signatures, listed = np.empty(len(turns), np.int64), np.empty(allocation.slots[-1], np.int32)
    put_off, list_ends = room_for(bids), allocation.slots[:-1].copy()
    return _Pass(
        turns, goods, signatures, supplies.copy(), shortfall, open_holders, longest, largest, listed, list_ends, put_off
    )


@kernel
def _go_through(bids: Bundles, allocation: Allocation, state: _Pass, allowance: int, due: Ints, due_turns: Ints) -> int:
    """Counts the shortfalls put off. If the answers are given, as winners with their turns, it makes no search."""
    order, blocked_on, put_off = allocation.order, allocation.blocked_on, state.put_off
    winners = count = answered = put_off.starts[0] = 0
    for turn in range(len(order)):
        if turn + 32 < len(order):
            if _may_matter(state, blocked_on[turn + 32]):
                prefetch(bids.starts, order[turn + 32])
            if _may_matter(state, blocked_on[turn + 16]):
                prefetch(bids.goods, bids.starts[order[turn + 16]])
                prefetch(bids.quantities, bids.starts[order[turn + 16]])
        if blocked_on[turn] == NOBODY:
            _open(allocation, state, winners)
            winners += 1
        elif len(due):
            if answered < len(due) and due_turns[answered] == turn:
                lead = _note_shortfall(bids, order[turn], state, count)
                while answered < len(due) and due_turns[answered] == turn:
                    _close(allocation.taken, state, due[answered], turn, lead)
                    answered += 1
        elif state.open_holders[blocked_on[turn]]:
            lead = _note_shortfall(bids, order[turn], state, count)
            if lead != NOBODY and allowance > 0:
                allowance -= _close_blockers(allocation, state, count, turn, lead)
            elif lead != NOBODY:
                put_off.values[count] = turn
                count += 1
    return count


@inlined
def _may_matter(state: _Pass, blocked_on: int) -> bool:
    return blocked_on != NOBODY and bool(state.open_holders[blocked_on] > 0)


@inlined
def _open(allocation: Allocation, state: _Pass, winner: int) -> None:
    taken, signature = allocation.taken, 0
    start, end = taken.starts[winner], taken.starts[winner + 1]
    for k in range(start, end):
        good = taken.goods[k]
        signature |= 1 << good % 63
        state.left[good] -= taken.quantities[k]
        state.open_holders[good] += 1
        state.longest[good] = max(state.longest[good], end - start)
        state.largest[good] = max(state.largest[good], taken.quantities[k])
        if state.list_ends[good] < allocation.slots[good + 1]:
            state.listed[state.list_ends[good]] = winner
            state.list_ends[good] += 1
    state.signatures[winner] = signature


@inlined
def _close(taken: Bundles, state: _Pass, winner: int, turn: int, lead: int) -> None:
    state.turns[winner], state.goods[winner], state.signatures[winner] = turn, lead, 0
    for k in range(taken.starts[winner], taken.starts[winner + 1]):
        state.open_holders[taken.goods[k]] -= 1


@inlined
def _note_shortfall(bids: Bundles, bid: int, state: _Pass, row: int) -> int:
    """Writes it to that row of `put_off`. Returns the short good with the fewest open holders; NOBODY if hopeless."""
    put_off, lead, fewest, longest = state.put_off, NOBODY, len(bids.values), len(state.left)
    end = put_off.starts[row]
    for k in range(bids.starts[bid], bids.starts[bid + 1]):
        good = bids.goods[k]
        short = bids.quantities[k] - state.left[good]
        if short > 0:
            if state.open_holders[good] == 0 or short > state.largest[good]:
                return NOBODY
            if state.open_holders[good] < fewest:
                lead, fewest = good, state.open_holders[good]
            longest = min(longest, state.longest[good])
            put_off.goods[end], put_off.quantities[end] = good, short
            end += 1
    put_off.starts[row + 1] = end
    return lead if end - put_off.starts[row] <= longest else NOBODY


@inlined
def _close_blockers(allocation: Allocation, state: _Pass, row: int, turn: int, lead: int) -> int:
    """Closes each holder of `lead` who has all of the shortfall in that row. Counts the steps that were in vain."""
    taken, put_off, shortfall = allocation.taken, state.put_off, state.shortfall
    start, end = put_off.starts[row], put_off.starts[row + 1]
    wanted = wasted = 0
    for k in range(start, end):
        shortfall[put_off.goods[k]] = put_off.quantities[k]
        wanted |= 1 << put_off.goods[k] % 63
    kept = allocation.slots[lead]
    for slot in range(kept, state.list_ends[lead]):
        winner = state.listed[slot]
        if state.signatures[winner] & wanted == wanted:
            enough = 0
            for k in range(taken.starts[winner], taken.starts[winner + 1]):
                enough += 0 < shortfall[taken.goods[k]] <= taken.quantities[k]
            if enough == end - start:
                _close(taken, state, winner, turn, lead)
            else:
                wasted += _CLOSE_LOOK + taken.starts[winner + 1] - taken.starts[winner]
        state.listed[kept] = winner
        kept += state.signatures[winner] != 0
    state.list_ends[lead] = kept
    for k in range(start, end):
        shortfall[put_off.goods[k]] = 0
    return int(wasted + kept - allocation.slots[lead])

"""Finds each bid's *rival*: in a run without the bid, the first accepted bid after which it would no longer fit.

A loser's rival is the earliest winner that left too little of one of its goods. `rejections` finds the winners'.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import kernel
from truebid.mechanism.goods.greedy import NEVER, Allocation, Holdings
from truebid.mechanism.goods.rejections import first_kept_out
from truebid.mechanism.markets import NOBODY, Bundles, Flags, Indices, Ints
from truebid.mechanism.threads import in_stretches


class Rivals(NamedTuple):
    """By bid: its rival or NOBODY, the good that they fought over, and how much of that good a loser asked for."""

    bids: Indices
    goods: Indices
    quantities: Indices


def find_rivals(supplies: Ints, bids: Bundles, allocation: Allocation, holdings: Holdings, won: Flags) -> Rivals:
    rivals = Rivals(*np.empty((3, len(won)), np.int32))

    def rivals_of_winners() -> None:
        turns, goods = first_kept_out(supplies, bids, allocation)
        rivals.bids[allocation.winners] = np.where(turns == NOBODY, NOBODY, allocation.order[turns])
        rivals.goods[allocation.winners] = goods

    in_stretches(partial(_rivals_of_losers, bids, allocation, holdings, won, rivals), len(won), rivals_of_winners)
    return rivals


@kernel
def _rivals_of_losers(
    bids: Bundles, allocation: Allocation, holdings: Holdings, won: Flags, rivals: Rivals, first: int, last: int
) -> None:
    for bid in range(first, last):
        if won[bid]:
            continue
        earliest = NEVER << 32  # the winner, above the place in the bundle, so that one minimum finds both
        for k in range(bids.starts[bid], bids.starts[bid + 1]):
            good, quantity = bids.goods[k], bids.quantities[k]
            winner = holdings.emptied_by[good]
            if quantity > 1 and quantity > allocation.left[good]:
                # Each holder took at least one unit, so the one sought is among the last `quantity`.
                high = allocation.slots[good + 1] - 1
                low = max(allocation.slots[good], high + 1 - quantity)
                while low < high:
                    middle = (low + high) >> 1
                    low, high = (low, middle) if holdings.left_after[middle] < quantity else (middle + 1, high)
                winner = holdings.winners[low]
            earliest = min(earliest, (winner << 32) + k - bids.starts[bid])
        k = bids.starts[bid] + (earliest & 0xFFFFFFFF)
        rivals.bids[bid] = allocation.winners[earliest >> 32]
        rivals.goods[bid], rivals.quantities[bid] = bids.goods[k], bids.quantities[k]

"""The bids by their ends and then by demand, so that those which can share a route stand together.

On one route, bids rank by value^2 / demand, whatever its length. That gives each bid a fixed *precedence*, and a tree
of minima over the places finds the first bid that still waits in any stretch.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import inlined, subroutine
from truebid.mechanism.markets import NOBODY, Demands, Ints, ints

_GONE = 2**62


class Queue(NamedTuple):
    bids: Ints
    amounts: Ints
    pair_ends: Ints
    """By place: the bid, its demand, and the place after the last bid with the same source and target."""
    places: Ints
    """By precedence."""


def queue_of(demands: Demands) -> Queue:
    bids = np.lexsort((demands.amounts, demands.targets, demands.sources))
    pairs = (demands.sources[bids] << 32) + demands.targets[bids]
    # Two fractions over demands below 2^32 are equal or more than 2^-64 apart, so these keys keep order and ties.
    values, amounts = demands.values.tolist(), demands.amounts.tolist()
    keys = [-((value * value << 64) // amount) for value, amount in zip(values, amounts, strict=True)]
    places = np.argsort(bids)[ints(sorted(range(len(keys)), key=keys.__getitem__))]
    return Queue(bids, demands.amounts[bids], np.searchsorted(pairs, pairs, side="right"), places)


def all_waiting(queue: Queue) -> Ints:
    """Node v is the lesser of nodes 2v and 2v + 1. The second half has the precedence of each place."""
    count = len(queue.bids)
    tree = np.append(np.zeros(count, np.int64), np.argsort(queue.places))
    while count > 1:
        half = (count + 1) // 2
        tree[half:count] = np.minimum(tree[2 * half : 2 * count : 2], tree[2 * half + 1 : 2 * count : 2])
        count = half
    return tree


@inlined
def first_waiting(queue: Queue, waiting: Ints, start: int, end: int) -> int:
    """The place in this stretch whose bid would go first on one route, or NOBODY."""
    low, high, first = start + len(queue.bids), end + len(queue.bids), _GONE
    while low < high:
        first = min(first, waiting[low], waiting[high - 1])
        low, high = (low + 1) >> 1, high >> 1
    return NOBODY if first == _GONE else int(queue.places[first])


@inlined
def leave(waiting: Ints, place: int) -> None:
    node = place + (len(waiting) >> 1)
    precedence, waiting[node] = waiting[node], _GONE
    while node > 1 and waiting[node >> 1] == precedence:
        waiting[node >> 1] = min(waiting[node], waiting[node ^ 1])
        node >>= 1


@subroutine
def first_above(queue: Queue, start: int, end: int, amount: int) -> int:
    """The first place in a stretch of one pair whose demand is larger, or `end`."""
    while start < end:
        middle = (start + end) >> 1
        start, end = (start, middle) if queue.amounts[middle] > amount else (middle + 1, end)
    return start

"""An index of shortfalls, in which a winner finds the first one after its own turn that its bundle would make up.

A trie leads to each set of short goods, so a winner visits only subsets of its bundle. The shortfalls on one set form
a search tree that keeps like amounts together. Winners are taken from last to first, and a shortfall is entered once it
lies in their future. Each branch knows the earliest turn and the least that it asks, so most are never followed.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import inlined, kernel
from truebid.mechanism.markets import NOBODY, Bundles, Flags, Indices, Ints, indices, ints, offsets

_NEVER = 2**31 - 1


class _Trie(NamedTuple):
    """Node 0 is the empty set. The children of node v, from children[v] up to children[v + 1], add ever later goods."""

    children: Ints
    goods: Indices
    path: Indices
    """Beside the shortfalls' entries: the node of the goods up to that one."""
    earliest: Indices
    fewest: Indices
    """By node: the earliest turn, and the fewest goods, of the shortfalls entered at or below it."""


class _Trees(NamedTuple):
    """The shortfalls on node v's goods are members[starts[v]:starts[v + 1]]. The middle of a stretch is its root."""

    starts: Ints
    members: Ints
    places: Ints
    """By shortfall: where it is among the members."""
    entered: Flags
    earliest: Indices
    """By place: the earliest turn of the shortfalls entered in the stretch of which it is the root."""
    least: Indices
    """Beside that root's entries: their least amounts."""


def find_earlier(taken: Bundles, own_turns: Ints, known: Indices, shortfalls: Bundles, goods: int) -> Ints:
    """By winner: its `known` turn, or NOBODY, unless it makes up an earlier shortfall, whose value is its turn."""
    taken, shortfalls = _in_order_of_goods(taken, goods), _in_order_of_goods(shortfalls, goods)
    trie = _trie_of(shortfalls, goods)
    found = np.where(known == NOBODY, _NEVER, known).astype(np.int64)
    depth = int(np.diff(shortfalls.starts).max())
    nodes, entries, held = np.zeros((3, depth + 1), np.int64)
    stack = np.empty(4 * len(shortfalls.values).bit_length() + 4, np.int64)
    past = ints(np.searchsorted(shortfalls.values, own_turns))
    # Like bundles walk like branches, which are then still in the processor's cache.
    leading = [ints(taken.goods[np.minimum(taken.starts[:-1] + place, taken.starts[1:] - 1)]) for place in (2, 1, 0)]
    winners = np.lexsort([*leading, -past])
    _search(taken, winners, past, shortfalls, trie, _trees_of(shortfalls, trie), found, nodes, entries, held, stack)
    return np.where(found == _NEVER, NOBODY, found)


def _in_order_of_goods(bundles: Bundles, goods: int) -> Bundles:
    keys = np.repeat(np.arange(len(bundles.values)) * goods, np.diff(bundles.starts)) + bundles.goods
    if np.all(keys[1:] > keys[:-1]):
        return bundles
    order = np.argsort(keys, kind="stable")
    return bundles._replace(goods=bundles.goods[order], quantities=bundles.quantities[order])


def _trie_of(shortfalls: Bundles, goods: int) -> _Trie:
    path, levels, count = np.empty(len(shortfalls.goods), np.int32), [], 1
    entries, ends = shortfalls.starts[:-1], shortfalls.starts[1:]
    nodes = np.zeros(len(entries), np.int64)
    while len(entries):
        edges, nodes = np.unique(nodes * goods + shortfalls.goods[entries], return_inverse=True)
        nodes += count
        path[entries] = nodes
        levels.append(edges)
        count += len(edges)
        longer = entries + 1 < ends
        entries, ends, nodes = entries[longer] + 1, ends[longer], nodes[longer]
    parents, added = np.divmod(np.concatenate(levels), goods)
    earliest, fewest = np.full((2, count), _NEVER, np.int32)
    return _Trie(
        1 + offsets(np.bincount(parents, minlength=count)), indices(np.append(0, added)), path, earliest, fewest
    )


def _trees_of(shortfalls: Bundles, trie: _Trie) -> _Trees:
    nodes, amounts = trie.path[shortfalls.starts[1:] - 1], shortfalls.quantities
    codes = np.zeros(len(nodes), np.int64)
    if amounts.min() < amounts.max():
        levels = np.unique(amounts, return_inverse=True)[1]
        _interleave(shortfalls.starts, levels, int(levels.max()).bit_length(), codes)
    members = np.lexsort((codes, nodes))
    places = np.empty_like(members)
    places[members] = np.arange(len(members))
    starts = offsets(np.bincount(nodes, minlength=len(trie.goods)))
    entered, earliest = np.zeros(len(nodes), np.bool_), np.full(len(nodes), _NEVER, np.int32)
    return _Trees(starts, members, places, entered, earliest, np.full_like(amounts, _NEVER))


@kernel
def _interleave(starts: Ints, levels: Ints, bits: int, codes: Ints) -> None:
    """Morton codes, as far as they fit in a word: sorting by them splits on each good's amount in rotation."""
    for row in range(len(codes)):
        room = 62
        for bit in range(bits - 1, -1, -1):
            for k in range(starts[row], min(starts[row + 1], starts[row] + room)):
                codes[row] = 2 * codes[row] + (levels[k] >> bit & 1)
                room -= 1


@kernel
def _search(
    taken: Bundles,
    winners: Ints,
    past: Ints,
    shortfalls: Bundles,
    trie: _Trie,
    trees: _Trees,
    found: Ints,
    nodes: Ints,
    entries: Ints,
    held: Ints,
    stack: Ints,
) -> None:
    """`past` counts the shortfalls before each winner's turn, and falls along `winners`.

    By depth, the walk keeps its node, the entry of the winner's bundle that led there, and that entry's quantity.
    """
    waiting = len(shortfalls.values)
    for winner in winners:
        while waiting > past[winner]:
            waiting -= 1
            _enter(shortfalls, trie, trees, waiting)
        depth = nodes[0] = 0
        child, k, end = trie.children[0], taken.starts[winner], taken.starts[winner + 1]
        while depth >= 0:
            node = nodes[depth]
            last_child, last_k = trie.children[node + 1], end - max(trie.fewest[node] - depth - 1, 0)
            if child >= last_child or k >= last_k:
                child, k, depth = node + 1, entries[depth] + 1, depth - 1
            elif trie.goods[child] < taken.goods[k]:
                child = _first_from(trie.goods, child + 1, last_child, taken.goods[k])
            elif trie.goods[child] > taken.goods[k]:
                k = _first_from(taken.goods, k + 1, last_k, trie.goods[child])
            elif trie.earliest[child] >= found[winner]:
                child, k = child + 1, k + 1
            else:
                held[depth] = taken.quantities[k]
                depth += 1
                nodes[depth], entries[depth] = child, k
                if trie.fewest[child] == depth:
                    found[winner] = _first_made_up(shortfalls, trees, child, held, found[winner], stack)
                child, k = trie.children[child], k + 1


@inlined
def _first_from(goods: Indices, low: int, high: int, good: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if goods[middle] < good else (low, middle)
    return low


@inlined
def _enter(shortfalls: Bundles, trie: _Trie, trees: _Trees, row: int) -> None:
    """Premise: it is earlier than all that were entered before."""
    start, end, turn = shortfalls.starts[row], shortfalls.starts[row + 1], shortfalls.values[row]
    trie.fewest[0] = min(trie.fewest[0], end - start)
    for k in range(start, end):
        trie.earliest[trie.path[k]] = turn
        trie.fewest[trie.path[k]] = min(trie.fewest[trie.path[k]], end - start)
    low, high, root = trees.starts[trie.path[end - 1]], trees.starts[trie.path[end - 1] + 1], NOBODY
    while root != trees.places[row]:
        root = (low + high) >> 1
        trees.earliest[root], shift = turn, shortfalls.starts[trees.members[root]] - start
        for k in range(start, end):
            trees.least[k + shift] = min(trees.least[k + shift], shortfalls.quantities[k])
        low, high = (root + 1, high) if root < trees.places[row] else (low, root)
    trees.entered[row] = True


@inlined
def _first_made_up(shortfalls: Bundles, trees: _Trees, node: int, held: Ints, best: int, stack: Ints) -> int:
    """The earliest turn of a shortfall on this node's goods that `held` makes up, or `best` if that is earlier."""
    stack[0], stack[1], size = trees.starts[node], trees.starts[node + 1], 2
    while size:
        size -= 2
        low, high = stack[size], stack[size + 1]
        root = (low + high) >> 1
        if low == high or trees.earliest[root] >= best:
            continue
        row = trees.members[root]
        start, end = shortfalls.starts[row], shortfalls.starts[row + 1]
        if not _covers(held, trees.least, start, end):
            continue
        if trees.entered[row] and _covers(held, shortfalls.quantities, start, end):
            best = min(best, shortfalls.values[row])
        # The half with the earliest turn is searched first, since a find there rules out the most.
        upper_first = root + 1 < high and trees.earliest[(root + 1 + high) >> 1] == trees.earliest[root]
        lower, upper = (size, size + 2) if upper_first else (size + 2, size)
        stack[lower], stack[lower + 1], stack[upper], stack[upper + 1] = low, root, root + 1, high
        size += 4
    return best


@inlined
def _covers(held: Ints, amounts: Indices, start: int, end: int) -> bool:
    k = start
    while k < end and amounts[k] <= held[k - start]:
        k += 1
    return k == end

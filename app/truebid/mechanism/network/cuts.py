"""Remembers where searches for a route failed, so that the next bid that would fail there needs no search.

A failed search has found a set of nodes that no demand of some size can enter. Capacity only falls during a run, so
that stays true. Most bids that lose do so at a few such cuts.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import subroutine
from truebid.mechanism.markets import Ints
from truebid.mechanism.network.paths import Frontier, Graph, was_reached

_KEPT = 63
"""The latest cuts, one to each bit of a word."""


class Cuts(NamedTuple):
    inside: Ints
    """By node: bit k is set if it lies behind cut k."""
    widths: Ints
    """By cut: the largest demand that may still cross it."""
    found: Ints
    """One number: how many there have been."""


def no_cuts(graph: Graph) -> Cuts:
    return Cuts(np.zeros(len(graph.starts) - 1, np.int64), np.zeros(_KEPT, np.int64), np.zeros(1, np.int64))


@subroutine
def is_cut_off(cuts: Cuts, ends: tuple[int, int], demand: int) -> bool:
    between, cut = cuts.inside[ends[1]] & ~cuts.inside[ends[0]], 0
    while between:
        if between & 1 and cuts.widths[cut] < demand:
            return True
        between, cut = between >> 1, cut + 1
    return False


@subroutine
def remember_cut(cuts: Cuts, graph: Graph, left: Ints, frontier: Frontier) -> None:
    """Premise: the frontier's last search failed."""
    cut, width = cuts.found[0] % _KEPT, 0
    for node in range(len(cuts.inside)):
        cuts.inside[node] &= ~(1 << cut)
        if was_reached(frontier, node):
            cuts.inside[node] |= 1 << cut
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                tail = graph.tails[arc]
                if not was_reached(frontier, tail):
                    width = max(width, min(left[graph.links[arc]], left[graph.link_count + tail]))
    cuts.widths[cut] = width
    cuts.found[0] += 1

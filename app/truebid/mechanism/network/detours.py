"""Remembers each bid's last detours, since one rerun meets much the same shortages as the one before.

A search depends only on the full resources that it ran into. So wherever those are all still full and its route still
fits, that route is still the best, ties included.
"""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import subroutine
from truebid.mechanism.markets import Indices, Ints
from truebid.mechanism.network.paths import Frontier, copy_list, shortage

_KEPT = 4
_ROOM = 128
"""A detour with a longer route, or more obstacles, is not remembered."""


class Detours(NamedTuple):
    """Bid j has the rows from _KEPT x j. Lists are stored as routes are, behind their count."""

    lengths: Ints
    routes: Indices
    obstacles: Indices
    found: Ints
    """By bid: how many there have been."""


def no_detours(bids: int) -> Detours:
    routes, obstacles = np.zeros((2, _KEPT * bids, _ROOM), np.int32)
    return Detours(np.zeros(_KEPT * bids, np.int64), routes, obstacles, np.zeros(bids, np.int64))


@subroutine
def recall_detour(detours: Detours, bid: int, left: Ints, demand: int, route: Indices) -> int:
    """Writes a remembered route that is still the best and returns its length; or 0."""
    for row in range(_KEPT * bid, _KEPT * bid + min(detours.found[bid], _KEPT)):
        if shortage(detours.routes[row], left, demand) < 0 and _all_full(detours.obstacles[row], left, demand):
            copy_list(detours.routes[row], route)
            return int(detours.lengths[row])
    return 0


@subroutine
def remember_detour(detours: Detours, bid: int, frontier: Frontier, route: Indices, length: int) -> None:
    """Premise: the frontier's last search found this route."""
    if max(route[0], frontier.obstacles[0]) < _ROOM:
        row = _KEPT * bid + detours.found[bid] % _KEPT
        detours.found[bid] += 1
        detours.lengths[row] = length
        copy_list(route, detours.routes[row])
        copy_list(frontier.obstacles, detours.obstacles[row])


@subroutine
def _all_full(resources: Indices, left: Ints, demand: int) -> bool:
    place = resources[0]
    while place and left[resources[place]] < demand:
        place -= 1
    return bool(place == 0)

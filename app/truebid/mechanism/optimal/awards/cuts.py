"""Finds rows that every point of one knapsack respects, and that an LP's solution breaks (Fenchel cuts).

With them the LP knows what each lot can really hold. Without, the gaps of many lots under one binding limit multiply.
"""

from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np

from truebid.mechanism.lp import quiet_highs, run_checked
from truebid.mechanism.markets import Floats, Ints, indices, ints, offsets
from truebid.mechanism.optimal.awards.program import Program, Row
from truebid.mechanism.optimal.awards.tables import Item, Knapsack, with_class
from truebid.mechanism.optimal.relaxation import WHOLE

_MOST_POINTS = 3000
_LEAST_EXCESS = 1e-4
"""By what share of its right side a cut must be broken."""
_LARGEST_DENOMINATOR = 10**6
_FINE = 5040
"""A cut is multiplied by this, so that rounding down the weights of unused columns loses little."""
_NUDGE = 1e-3
"""An unused item that shares a class with a used one counts as taken this much, so that it gets a weight too."""


class _Face(NamedTuple):
    """The classes of a knapsack that a solution uses, and the corners of what they can hold."""

    knapsack: Knapsack
    used: list[list[Item]]
    unused: list[list[Item]]
    shares: Floats
    """Of each used item's most, in the solution."""
    corners: Floats
    """A line of such shares for each."""


def violated_cuts(
    program: Program, knapsacks: list[Knapsack], values: Floats, losses: Floats, check: Callable[[], None]
) -> list[tuple[Row, Knapsack]]:
    """At most one cut for each knapsack, not yet numbered. Unused columns with the least `losses` are weighed first."""
    rises, faces, cuts = (values - program.box.low).tolist(), [], []
    for knapsack in knapsacks:
        check()
        if face := _face(knapsack, rises):
            faces.append(face)
    for face, normal in zip(faces, _normals(faces, check), strict=True):
        check()
        if normal @ face.shares > 1 + _LEAST_EXCESS:
            weights, at_most = _lifted(face, normal, losses)
            if sum(weight * rises[column] for column, weight in weights.items()) > at_most * (1 + _LEAST_EXCESS):
                columns = ints(sorted(column for column, weight in weights.items() if weight))
                terms = ints([weights[column] for column in columns.tolist()])
                at_most += sum(weights[column] * int(program.box.low[column]) for column in columns.tolist())
                cuts.append((Row(0, columns, terms, at_most), face.knapsack))
    return cuts


def _face(knapsack: Knapsack, rises: list[float]) -> _Face | None:
    """The face that a solution lies on. None if there can be no cut, or there are too many corners."""
    used: list[list[Item]] = []
    unused: list[list[Item]] = []
    for items in knapsack.classes:
        (used if any(rises[item.column] > WHOLE for item in items) else unused).append(items)
    flat = [item for items in used for item in items]
    if len(flat) == len(used) and all(item.weight == item.least == 1 for item in flat):
        return None
    _, weights, least, most = ints(flat).T
    points, first = np.zeros((1, len(flat)), np.int64), 0
    for items in used:
        options = np.zeros((1, len(flat)), np.int64).repeat(1 + 2 * len(items), axis=0)
        for place, item in enumerate(items):
            options[1 + 2 * place : 3 + 2 * place, first + place] = item.least, item.most
        options = options[[True, *(kept for item in items for kept in (True, item.least < item.most))]]
        points = (points[:, None] + options).reshape(-1, len(flat))
        points, first = points[points @ weights <= knapsack.room], first + len(items)
        if len(points) > _MOST_POINTS:
            return None
    # At a corner at most one item is between its ends, and takes what room is left.
    extra = np.minimum((knapsack.room - points @ weights)[:, None] // weights, most - points) * (points == least)
    lines, places = np.nonzero(extra)
    filled = points[lines]
    filled[np.arange(len(lines)), places] += extra[lines, places]
    corners = np.concatenate((points[~extra.any(axis=1)], filled))
    shares = np.maximum([rises[item.column] for item in flat] / most, 0)
    return _Face(knapsack, used, unused, shares, corners / most)


def _normals(faces: list[_Face], check: Callable[[], None]) -> list[Floats]:
    """For each face, the weights that hold its corners to 1 and make the most of its shares. One LP finds them all."""
    if not faces:
        return []
    firsts = offsets([len(face.shares) for face in faces])
    wanted = np.concatenate(
        [np.where(face.shares > WHOLE, face.shares, _NUDGE * face.corners.any(axis=0)) for face in faces]
    )
    held = [np.nonzero(face.corners) for face in faces]
    counts = np.concatenate([np.count_nonzero(face.corners, axis=1) for face in faces])
    rows = np.concatenate([first + places for first, (_, places) in zip(firsts, held, strict=False)])
    entries = np.concatenate([face.corners[where] for face, where in zip(faces, held, strict=True)])
    highs, count, nothing = quiet_highs(), len(counts), np.zeros(0, np.int32)
    highs.setOptionValue("presolve", "off")
    highs.addRows(len(wanted), wanted, np.full(len(wanted), np.inf), 0, nothing, nothing, np.zeros(0))
    matrix = len(entries), indices(offsets(counts)[:-1]), indices(rows), entries
    highs.addCols(count, np.ones(count), np.zeros(count), np.full(count, np.inf), *matrix)
    # An item that fits nowhere is covered at a high cost, which becomes its weight.
    places = indices(np.arange(count := len(wanted)))
    highs.addCols(
        count, np.full(count, 1e3), np.zeros(count), np.full(count, np.inf), count, places, places, np.ones(count)
    )
    run_checked(highs, check)
    duals = np.array(highs.getSolution().row_dual)
    return np.split(np.clip(np.nan_to_num(duals), 0, 1e3) if len(duals) == count else np.zeros(count), firsts[1:-1])


def _lifted(face: _Face, normal: Floats, losses: Floats) -> tuple[dict[int, int], int]:
    """Whole weights for the used items, the most that they add up to, and the most weight for each other item."""
    flat = [item for items in face.used for item in items]
    rates = [
        Fraction(share / item.most).limit_denominator(_LARGEST_DENOMINATOR)
        for share, item in zip(normal.tolist(), flat, strict=True)
    ]
    scale = min(lcm(*(rate.denominator for rate in rates)), _LARGEST_DENOMINATOR) * _FINE
    weights = {item.column: round(rate * scale) for item, rate in zip(flat, rates, strict=True)}
    table = np.zeros(face.knapsack.room + 1, np.int64)
    for items in face.used:
        table = with_class(table, items, weights)
    at_most = int(table[-1])
    for items in sorted(face.unused, key=lambda items: losses[items[0].column]):
        weights |= {item.column: _most_weight(table, item, at_most) for item in items}
        if any(weights[item.column] for item in items):
            table = with_class(table, items, weights)
    common = max(int(np.gcd.reduce(ints(list(weights.values())))), 1)
    return {column: weight // common for column, weight in weights.items()}, at_most // common


def _most_weight(table: Ints, item: Item, at_most: int) -> int:
    """The largest weight at which taking the item, any number of times, leaves the sum within `at_most`."""
    room = len(table) - 1
    if item.least * item.weight > room:
        return at_most
    if table[room - item.least * item.weight] == at_most:
        return 0
    counts = np.arange(item.least, min(item.most, room // item.weight) + 1)
    return int(((at_most - table[room - counts * item.weight]) // counts).min())

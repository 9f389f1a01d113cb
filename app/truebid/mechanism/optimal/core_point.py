"""The gains with the largest total that some ceilings allow, and of those the nearest to the VCG gains. Exact.

That point is the projection onto the allowed gains of a far target: the VCG gains, each raised by a huge amount M. The
dual active-set method of Goldfarb and Idnani finds it, and goes on from where it stands when a ceiling is added.
M is never given a value: a number is a pair of its multiple of M and the rest, and pairs compare in that order.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import Ints, ints, offsets
from truebid.mechanism.optimal.matrix import Exact
from truebid.refusals import Unsolved

MAX_WINNERS = 2000
"""Under ceilings. The work needs a few square matrices with a row for each."""


class Multipliers(NamedTuple):
    """The weights of the ceilings that bind, by their numbers. They show that no allowed point is better."""

    of_total: dict[int, Fraction]
    of_distance: dict[int, Fraction]
    shift: int
    """A value of M that is large enough."""


class _Row(NamedTuple):
    """The gains of the members, times the sign, add up to at most so much."""

    members: Ints
    sign: int
    at_most: int


class CorePoint:
    """Each gain lies between 0 and its VCG gain. A winner takes part in the work only once it is under a ceiling."""

    def __init__(self, vcg_gains: Mapping[int, int]) -> None:
        self._vcg_gains, self._vcg = vcg_gains, np.zeros(0, object)
        self._places: dict[int, int] = {}
        self._rows: list[_Row] = []
        self._ceilings: dict[int, int] = {}
        """The number of each row that is a ceiling, among the ceilings."""
        self._active: list[int] = []
        """The rows that the point lies on. They are linearly independent."""
        self._normals = np.zeros((0, 0), np.int64)
        self._excesses = np.zeros((0, 2), object)
        """By how much the target breaks each of those rows."""
        self._inverse: Exact = np.zeros((0, 0), np.int64)
        self._denominator = 1
        """Together these two are the inverse of the normals' Gram matrix."""

    def add_ceiling(self, winners: Sequence[int], at_most: int) -> None:
        """Let these winners gain at most so much together. Ceilings are numbered from 0, and none is below 0."""
        if new := [winner for winner in winners if winner not in self._places]:
            self._add_winners(new)
        self._ceilings[len(self._rows)] = len(self._ceilings)
        self._rows.append(_Row(ints([self._places[winner] for winner in winners]), 1, at_most))

    def _add_winners(self, winners: list[int]) -> None:
        """Each starts at its VCG gain, so that bound is active."""
        if len(self._places) + len(winners) > MAX_WINNERS:
            raise Unsolved(
                f"The core could change the payments of more than {MAX_WINNERS:,} winners, which is the limit."
            )
        for winner in winners:
            self._places[winner] = place = len(self._places)
            self._active.append(len(self._rows))
            self._rows += [_Row(ints([place]), 1, self._vcg_gains[winner]), _Row(ints([place]), -1, 0)]
        self._vcg = np.array([self._vcg_gains[winner] for winner in self._places], object)
        self._excesses = np.vstack((self._excesses, np.array([[1, 0]] * len(winners), object)))
        self._normals = _extended(self._normals, len(winners), 1)
        self._inverse = _extended(self._inverse, len(winners), self._denominator)

    def solve(self, check: Callable[[], None]) -> dict[int, Fraction]:
        """Return the gains of the winners that are under a ceiling. `check` is called at each step, and may raise."""
        if not self._rows:
            return {}
        members = np.concatenate([row.members for row in self._rows])
        starts = offsets([len(row.members) for row in self._rows])[:-1]
        signs, limits = np.array([(row.sign, row.at_most) for row in self._rows], object).T
        while True:
            check()
            target = np.array([[1, gain] for gain in self._vcg.tolist()], object) * self._denominator
            point = target - _product(self._normals.T, self._weights())
            far, near = (np.add.reduceat(part[members], starts) * signs for part in point.T)
            breaches = far if (far > 0).any() else np.where(far == 0, near - limits * self._denominator, 0)
            if breaches[worst := int(breaches.argmax())] <= 0:
                return {winner: Fraction(point[place, 1], self._denominator) for winner, place in self._places.items()}
            self._bring_in(worst)

    def multipliers(self) -> Multipliers:
        """Premise: `solve` has returned, and no ceiling was added since."""
        weights = [[Fraction(part, self._denominator) for part in pair] for pair in self._weights().tolist()]
        shift = max([0, *(ceil(-near / far) for far, near in weights if far)])
        rows = zip(self._active, weights, strict=True)
        binding = sorted((self._ceilings[row], far, near) for row, (far, near) in rows if row in self._ceilings)
        of_total = {number: far for number, far, _ in binding}
        return Multipliers(of_total, {number: shift * far + near for number, far, near in binding}, shift)

    def _weights(self) -> Exact:
        """The multiplier of each active row, times the denominator."""
        return _product(self._inverse, self._excesses)

    def _bring_in(self, number: int) -> None:
        """Move the point onto a row that it breaks, and leave each active row whose multiplier reaches 0 on the way."""
        row, normal = self._rows[number], np.zeros(len(self._vcg), np.int64)
        normal[row.members] = row.sign
        excess = np.array([row.sign * len(row.members), row.sign * self._vcg[row.members].sum() - row.at_most], object)
        while True:
            overlaps, weights = self._normals @ normal, self._weights()
            falls = _product(self._inverse, overlaps)
            length = self._denominator * len(row.members) - int(_product(overlaps, falls))
            steps = [(_divided(weights[place], falls[place]), place) for place in np.flatnonzero(falls > 0).tolist()]
            breach = excess * self._denominator - _product(overlaps, weights)
            if length and (not steps or _divided(breach, length) <= min(steps)[0]):
                break
            self._leave(min(steps)[1])
        self._active.append(number)
        self._normals, self._excesses = np.vstack((self._normals, normal)), np.vstack((self._excesses, excess))
        self._update(
            _extended(self._inverse, 1, 0), length, np.append(falls, np.array([-self._denominator], object)), 1
        )

    def _leave(self, place: int) -> None:
        column, others = self._inverse[place], np.arange(len(self._active)) != place
        del self._active[place]
        self._normals, self._excesses = self._normals[others], self._excesses[others]
        self._update(self._inverse[others][:, others], int(column[place]), column[others], -1)

    def _update(self, inverse: Exact, pivot: int, column: Exact, sign: int) -> None:
        """Change the inverse by a matrix of rank one, and bring it to lowest terms."""
        kind = _kind(pivot * max(_largest(inverse), 1) + _largest(column) ** 2)
        column = column.astype(kind)
        scaled = inverse.astype(kind) * pivot + np.outer(column, sign * column)
        denominator = self._denominator * pivot
        divisor = gcd(denominator, int(np.gcd.reduce(scaled[scaled != 0], initial=0)))
        self._inverse, self._denominator = scaled // divisor, denominator // divisor


def _extended(matrix: Exact, count: int, diagonal: int) -> Exact:
    """Add so many rows and columns, which are 0 but for their diagonal."""
    rows, columns = matrix.shape
    larger = np.zeros((rows + count, columns + count), object if diagonal >= 2**62 else matrix.dtype)
    larger[:rows, :columns] = matrix
    np.fill_diagonal(larger[rows:, columns:], diagonal)
    return larger


def _divided(pair: Exact, divisor: int) -> tuple[Fraction, ...]:
    return tuple(Fraction(part, int(divisor)) for part in pair.tolist())


def _largest(numbers: Exact) -> int:
    return int(np.abs(numbers).max(initial=0))


def _kind(largest: int) -> type:
    return np.int64 if largest < 2**62 else object


def _product(left: Exact, right: Exact) -> Exact:
    """Multiply two matrices, in words where those cannot overflow. The result is in Python's integers."""
    kind = _kind((_largest(left) + 1) * (_largest(right) + 1) * (len(right) + 1))
    return np.asarray(left.astype(kind, copy=False) @ right.astype(kind, copy=False)).astype(object)

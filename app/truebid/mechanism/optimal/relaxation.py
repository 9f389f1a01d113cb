"""The LP relaxation of a case, in HiGHS. Its floats only propose prices, allocations and splits."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from truebid.mechanism.lp import quiet_highs, run_watched
from truebid.mechanism.markets import Flags, Floats, Ints, indices
from truebid.mechanism.optimal.matrix import Exact, Lines, Matrix
from truebid.mechanism.optimal.watch import Watch

_TOP_COST = 1e5
_UNWATCHED_WORK = 5_000_000
"""Iterations times entries that surely take a small part of a second. A longer run gets a thread and is watched."""
_RESIDUAL_RANGE = 1000
_NO_INDICES, _NO_FLOATS = np.zeros(0, np.int32), np.zeros(0)


class Proposal(NamedTuple):
    shares: Floats
    """How much of each offer wins."""
    prices: Exact


def _solver() -> Any:
    highs = quiet_highs()
    highs.setOptionValue("presolve", "off")
    return highs


def _add_columns(highs: Any, costs: Floats, columns: Lines, supplies: Ints) -> None:
    count, entries = len(costs), columns.quantities / supplies[columns.places]
    matrix = (len(entries), indices(columns.starts[:-1]), indices(columns.places), entries)
    highs.addCols(count, costs, np.zeros(count), np.ones(count), *matrix)


def _run(highs: Any, watch: Watch) -> None:
    size = highs.getNumNz() + 10 * highs.getNumRow() + 1
    highs.setOptionValue("simplex_iteration_limit", _UNWATCHED_WORK // size)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
        highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        run_watched(highs, watch.check)


def _floats(numbers: list[float], count: int) -> Floats:
    """Zeros if the solver gave up without a solution, since any proposal is safe."""
    return np.array(numbers) if len(numbers) == count else np.zeros(count)


class Relaxation:
    """One LP for all cases, each of which starts from the basis of the last."""

    def __init__(self, matrix: Matrix, watch: Watch) -> None:
        self._matrix, self._watch = matrix, watch
        self._highs, self._rows = _solver(), len(matrix.supplies)
        self._per_tick = _TOP_COST / matrix.top
        rows = self._rows
        self._highs.addRows(rows, np.full(rows, -np.inf), np.ones(rows), 0, _NO_INDICES, _NO_INDICES, _NO_FLOATS)
        _add_columns(
            self._highs, matrix.surpluses.astype(np.float64) * -self._per_tick, matrix.by_offer, matrix.supplies
        )
        self._lower, self._upper = np.zeros(matrix.count), np.ones(matrix.count)

    def solve(self, won: tuple[int, ...], open_: Flags) -> Proposal:
        matrix = self._matrix
        self._add_cliques()
        lower = np.zeros(matrix.count)
        lower[list(won)] = 1
        upper = lower + open_
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        self._highs.changeColsBounds(len(changed), indices(changed), lower[changed], upper[changed])
        self._lower, self._upper = lower, upper
        _run(self._highs, self._watch)
        solution = self._highs.getSolution()
        duals = np.maximum(-_floats(solution.row_dual, self._rows), 0)
        prices = matrix.whole(duals / matrix.supplies * (matrix.scale / self._per_tick))
        return Proposal(_floats(solution.col_value, matrix.count), prices)

    def _add_cliques(self) -> None:
        if count := len(self._matrix.supplies) - self._rows:
            rows = self._matrix.by_row.only(self._rows + np.arange(count))
            entries = (len(rows.places), indices(rows.starts[:-1]), indices(rows.places), np.ones(len(rows.places)))
            self._highs.addRows(count, np.full(count, -np.inf), np.ones(count), *entries)
            self._rows += count


def refine(matrix: Matrix, left: Ints, open_: Flags, prices: Exact, gap: int, watch: Watch) -> Proposal:
    """Solves a case again on what these prices leave of each surplus, which doubles can hold to the last tick.

    An unsold unit now costs its price. Amounts far beyond the `gap` that is left to close are cut off.
    """
    offers, rows = np.flatnonzero(open_), len(left)
    residuals = np.concatenate((matrix.gains(prices)[offers], -prices * matrix.supplies)).astype(np.float64)
    per_unit = _TOP_COST / _RESIDUAL_RANGE / gap
    costs = np.clip(residuals * -per_unit, -_TOP_COST, _TOP_COST)
    highs, limits = _solver(), left / matrix.supplies
    highs.addRows(rows, limits, limits, 0, _NO_INDICES, _NO_INDICES, _NO_FLOATS)
    _add_columns(highs, costs[: len(offers)], matrix.by_offer.only(offers), matrix.supplies)
    _add_columns(
        highs, costs[len(offers) :], Lines(np.arange(rows + 1), np.arange(rows), matrix.supplies), matrix.supplies
    )
    _run(highs, watch)
    solution, shares = highs.getSolution(), np.zeros(matrix.count)
    shares[offers] = _floats(solution.col_value, len(costs))[: len(offers)]
    changes = matrix.whole(-_floats(solution.row_dual, rows) / matrix.supplies / per_unit)
    return Proposal(shares, np.clip(prices + changes, 0, matrix.top * matrix.scale))

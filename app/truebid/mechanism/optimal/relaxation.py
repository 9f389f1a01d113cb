"""The LP relaxation of a case, in HiGHS. Its floats only propose prices, allocations, cuts and splits."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import highspy
import numpy as np

from truebid.mechanism.lp import quiet_highs, run_checked
from truebid.mechanism.markets import Flags, Floats, Ints, indices, ints, offsets
from truebid.mechanism.optimal.matrix import Cut, Exact, Lines, Matrix, Region
from truebid.mechanism.optimal.watch import Watch

WHOLE = 1e-6
"""A share this near to 0 or 1 counts as whole."""

_TOP_COST = 1e5
_FEW_OFFERS = 1000
"""Up to here, leaving offers out of the LP saves less than the runs that bring them back."""
_RESIDUAL_RANGE = 1000
_NO_INDICES, _NO_FLOATS = np.zeros(0, np.int32), np.zeros(0)


class Proposal(NamedTuple):
    shares: Floats
    """How much of each offer wins."""
    prices: Exact
    gains: Exact
    bound: int
    """Exactly what the prices prove, in ticks times the scale."""


@dataclass(slots=True)
class Basis:
    statuses: Any
    columns: int


class Relaxation:
    """One LP for all cases. It holds only the offers that have gained at some prices, which are often few."""

    def __init__(self, matrix: Matrix, watch: Watch) -> None:
        self.matrix, self._watch = matrix, watch
        self._highs = _solver(np.full(len(matrix.rows), -np.inf), np.ones(len(matrix.rows)))
        self._per_unit = _TOP_COST / matrix.top / matrix.scale
        self._offers = np.zeros(0, np.int64)
        self._absent = np.ones(matrix.count, np.bool_)
        self._lower, self._upper = _NO_FLOATS, _NO_FLOATS
        self._current: Basis | None = None

    def solve(self, region: Region, limit: int = 0) -> Proposal:
        """The LP's optimum, or any prices that bound the region below the limit, in ticks times the scale."""
        matrix, highs = self.matrix, self._highs
        self._current = None
        stop = -limit * self._per_unit * (1 - 1e-9) if limit else np.inf
        if not len(self._offers):
            self._admit(region.open, matrix.surpluses, matrix.count)
        while True:
            self._confine(region)
            highs.setOptionValue("objective_bound", stop)
            run_checked(highs, self._watch.check)
            solution = highs.getSolution()
            duals = np.maximum(-_floats(solution.row_dual, len(matrix.rows)), 0)
            prices = matrix.whole(duals / matrix.supplies / self._per_unit)
            gains = matrix.gains(prices)
            bound = matrix.bound(region, prices, gains)
            if bound < limit:
                break
            if wanted := int(np.count_nonzero(self._absent & region.open & (gains > 0))):
                self._admit(region.open, gains, wanted + 10)
            elif stop < np.inf and highs.getModelStatus() == highspy.HighsModelStatus.kObjectiveBound:
                stop = np.inf
            else:
                break
        shares = np.zeros(matrix.count)
        shares[self._offers] = _floats(solution.col_value, len(self._offers))
        return Proposal(shares, prices, gains, bound)

    def _confine(self, region: Region) -> None:
        lower = region.won[self._offers].astype(np.float64)
        upper = lower + region.open[self._offers]
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        self._highs.changeColsBounds(len(changed), indices(changed), lower[changed], upper[changed])
        self._lower, self._upper = lower, upper

    def _admit(self, open_: Flags, gains: Exact, count: int) -> None:
        """Adds the open offers that gain most: so many of them, or else as many as seem worth one more run."""
        matrix, offers = self.matrix, np.flatnonzero(self._absent & open_)
        count = min(count, max(_FEW_OFFERS, len(matrix.rows), len(self._offers) // 2))
        offers = np.sort(offers[np.argsort(-gains[offers], kind="stable")[:count]])
        costs = matrix.surpluses[offers].astype(np.float64) * (-self._per_unit * matrix.scale)
        _add_columns(self._highs, costs, matrix.columns(offers), matrix.supplies)
        self._offers, self._absent[offers] = np.concatenate((self._offers, offers)), False
        self._lower = np.concatenate((self._lower, np.zeros(len(offers))))
        self._upper = np.concatenate((self._upper, np.ones(len(offers))))

    def dismiss_hopeless(self, gains: Exact) -> None:
        """Forgets the offers that are furthest from winning at the last optimum. Earlier bases no longer apply."""
        if len(self._offers) <= _FEW_OFFERS:
            return
        held = gains[self._offers]
        losing = np.flatnonzero((held < 0) & ~np.isin(self._offers, self.basic()))
        gone = np.sort(losing[np.argsort(-held[losing], kind="stable")[2 * len(self.matrix.rows) :]])
        if len(gone):
            self._highs.deleteCols(len(gone), indices(gone))
            self._absent[self._offers[gone]] = True
            self._offers = np.delete(self._offers, gone)
            self._lower, self._upper = np.delete(self._lower, gone), np.delete(self._upper, gone)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        self.matrix = self.matrix.with_cuts([*self.matrix.cuts, *cuts])
        columns = np.zeros(self.matrix.count, np.int32)
        columns[self._offers] = np.arange(len(self._offers))
        parts = [(cut, ~self._absent[cut.offers]) for cut in cuts]
        starts = indices(offsets([held.sum() for _, held in parts])[:-1])
        places = np.concatenate([columns[cut.offers[held]] for cut, held in parts])
        entries = np.concatenate([cut.quantities[held] / cut.supply for cut, held in parts])
        limits = np.full(len(cuts), -np.inf), np.ones(len(cuts))
        self._highs.addRows(len(cuts), *limits, len(places), starts, places, entries)

    def keep_rows(self, kept: Flags) -> None:
        """Deletes the other rows. Premise: they are all cuts."""
        if not kept.all():
            gone = indices(np.flatnonzero(~kept))
            self._highs.deleteRows(len(gone), gone)
            self.matrix = self.matrix.with_cuts(list(compress(self.matrix.cuts, kept[self.matrix.first_cut :])))
            self._current = None

    def basis(self) -> Basis:
        self._current = Basis(self._highs.getBasis(), len(self._offers))
        return self._current

    def restore(self, basis: Basis) -> None:
        """Goes back to an earlier basis. Premise: the rows are as they were."""
        if basis is not self._current and basis.statuses.valid:
            if missing := len(self._offers) - basis.columns:
                basis.statuses.col_status += [highspy.HighsBasisStatus.kLower] * missing
                basis.columns += missing
            self._highs.setBasis(basis.statuses)

    def basic(self) -> Ints:
        """For each place in the basis, the offer that is there, or -1 less the row whose slack is. Empty if unknown."""
        if not self._highs.getNumNz():
            return np.zeros(0, np.int64)
        status, basic = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return np.zeros(0, np.int64)
        return ints(np.where(basic < 0, basic, self._offers[np.maximum(basic, 0)]))

    def multipliers(self, place: int) -> Floats:
        """The weights of the rows whose sum is this row of the simplex tableau."""
        return np.asarray(self._highs.getBasisInverseRow(place)[1] / self.matrix.supplies)

    def refine(self, region: Region, rough: Proposal, gap: int) -> Proposal:
        """Solves again on what the rough prices leave of each surplus, which doubles can hold to the last tick.

        An unsold unit now costs its price. Amounts far beyond the gap that is left to close are cut off.
        """
        matrix, offers = self.matrix, np.flatnonzero(region.open)
        rows, supplies = len(matrix.rows), matrix.supplies
        per_unit = _TOP_COST / _RESIDUAL_RANGE / gap

        def costs(residuals: Exact) -> Floats:
            return np.clip(residuals.astype(np.float64) * -per_unit, -_TOP_COST, _TOP_COST)

        highs = _solver(region.left / supplies, region.left / supplies)
        _add_columns(highs, costs(rough.gains[offers]), matrix.columns(offers), supplies)
        unsold = Lines(np.arange(rows + 1), np.arange(rows), supplies)
        _add_columns(highs, costs(-rough.prices * supplies), unsold, supplies, np.inf)
        run_checked(highs, self._watch.check)
        solution, shares = highs.getSolution(), np.zeros(matrix.count)
        shares[offers] = _floats(solution.col_value, len(offers) + rows)[: len(offers)]
        changes = matrix.whole(-_floats(solution.row_dual, rows) / supplies / per_unit)
        prices = np.clip(rough.prices + changes, 0, matrix.top * matrix.scale)
        gains = matrix.gains(prices)
        return Proposal(shares, prices, gains, matrix.bound(region, prices, gains))


def _solver(lower: Floats, upper: Floats) -> Any:
    """An empty LP with rows between these limits, as shares of their supplies."""
    highs = quiet_highs()
    highs.setOptionValue("presolve", "off")
    highs.addRows(len(lower), lower, upper, 0, _NO_INDICES, _NO_INDICES, _NO_FLOATS)
    return highs


def _add_columns(highs: Any, costs: Floats, columns: Lines, supplies: Ints, most: float = 1) -> None:
    count, entries = len(costs), columns.quantities / supplies[columns.places]
    matrix = (len(entries), indices(columns.starts[:-1]), indices(columns.places), entries)
    highs.addCols(count, costs, np.zeros(count), np.full(count, most, np.float64), *matrix)


def _floats(numbers: list[float], count: int) -> Floats:
    """The solver's numbers as an array, or zeros if it gave up, since any proposal is safe."""
    return np.array(numbers, np.float64) if len(numbers) == count else np.zeros(count)

"""A program's LP relaxation, solved to its optimum by HiGHS's simplex method."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf
from typing import Any

import highspy
import numpy as np

from truebid.mechanism.lp import quiet_highs, run_checked
from truebid.mechanism.markets import NOBODY, Flags, Floats, Ints, indices
from truebid.mechanism.optimal.awards.program import Box, Prices, Program, Row, floats, rounded
from truebid.mechanism.optimal.awards.relaxation import Proposal, Refinement, Relaxation, Start, WarmStart
from truebid.mechanism.optimal.matrix import Lines

_TOP_COST = 1e5
_SLACK_COST_RANGE = 1000
"""In a refinement, leaving a unit of a row unused costs at most so many times the gap."""
_STATUS = highspy.HighsModelStatus
_LOWER, _BASIC, _UPPER = range(3)
_PLACES = np.array([getattr(highspy.HighsBasisStatus, name) for name in ("kLower", "kBasic", "kUpper")], object)


class Simplex(Relaxation):
    """An exact relaxation. Each link of a column to its switch is a row after the program's own.

    In a refinement the LP holds only what the earlier prices leave of each gain, which floats can hold to more places.
    """

    def __init__(self, program: Program, check: Callable[[], None], start: Start = None) -> None:
        super().__init__(program)
        self.earlier = earlier = start if isinstance(start, Refinement) else None
        self._check, self._offset = check, 0.0
        linked = (program.switches != NOBODY) & ~program.implied
        costs, slack_costs = floats(program.gains), np.zeros(len(program.numbers) + np.count_nonzero(linked))
        if earlier:
            linked = program.switches != NOBODY
            costs, slack_costs = self._residuals(earlier)
        rows, at_most = _with_links(program, np.flatnonzero(linked))
        self._row_scales = _row_scales(rows)
        self._places = np.arange(len(program.numbers))
        """Where HiGHS has each row of the program."""
        self._paid = slack_costs[self._places]
        if earlier:
            slack_costs = np.minimum(slack_costs, _SLACK_COST_RANGE * earlier.gap)
        self.mass = float(np.sum(np.abs(costs) * program.box.high) + np.sum(slack_costs))
        self._cost_scale = _TOP_COST / max(np.abs(costs).max(initial=0), slack_costs.max(initial=0), 1e-30)
        self._highs = self._solver(costs, rows, at_most, slack_costs)
        self._box, self._basis, self._linked = program.box, None, np.flatnonzero(linked)
        if isinstance(start, WarmStart) and start.basic is not None:
            self._adopt(start, start.basic)

    def _adopt(self, start: WarmStart, basic: Flags) -> None:
        program = self.program
        columns, links, rows = np.split(basic, [len(start.ids), 2 * len(start.ids)])
        at_top = start.for_columns(program, start.values) >= program.box.high
        slack = np.concatenate((start.for_rows(program, rows, 1), start.for_columns(program, links, 1)[self._linked]))
        basis = highspy.HighsBasis()
        basis.col_status = _PLACES[np.where(start.for_columns(program, columns), _BASIC, at_top * _UPPER)].tolist()
        basis.row_status = _PLACES[np.where(slack, _BASIC, _UPPER)].tolist()
        basis.valid = basis.alien = True  # HiGHS completes an alien basis, which may have lost some of its columns.
        self._highs.setBasis(basis)

    def warm_start(self, proposal: Proposal) -> WarmStart | None:
        program, highs = self.program, self._highs
        if self.earlier or proposal.state is None or not proposal.state.valid or not highs.getNumNz():
            return None
        if proposal.state is not self._basis:
            highs.setBasis(proposal.state)
            self._basis = proposal.state
        status, variables = highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        columns, slack = np.zeros(program.count, np.bool_), np.zeros(len(self._row_scales), np.bool_)
        columns[variables[variables >= 0]], slack[-1 - variables[variables < 0]] = True, True
        links = np.ones(program.count, np.bool_)
        links[self._linked] = np.delete(slack, self._places)
        basic = np.concatenate((columns, links, slack[self._places]))
        return WarmStart(program.ids, program.numbers, proposal.values, proposal.prices, basic)

    def _residuals(self, earlier: Refinement) -> tuple[Floats, Floats]:
        """What the earlier prices leave of each gain, and those prices, with one for each link to a switch."""
        program, prices = self.program, earlier.prices
        fixed, _ = program.priced_gains(prices)
        _, gains = program.room(program.box, prices, 0)
        self.reference, rest = divmod(fixed, prices.scale)
        self._offset = rest / prices.scale
        linked, gains = program.switches != NOBODY, floats(gains) / float(prices.scale)
        ties = np.maximum(gains, 0) * linked
        return gains - ties, np.concatenate((floats(prices.amounts) / 10.0 ** (prices.digits or 0), ties[linked]))

    def _solver(self, costs: Floats, rows: Lines, at_most: Floats, slack_costs: Floats) -> Any:
        highs, count, box = quiet_highs(), len(costs), self.program.box
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        nothing = np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
        highs.addCols(count, costs * -self._cost_scale, floats(box.low), floats(box.high), 0, *nothing)
        upper, paid = at_most * self._row_scales, np.flatnonzero(slack_costs)
        _add_rows(highs, np.where(slack_costs > 0, upper, -inf), upper, rows, self._row_scales)
        if slacks := len(paid):
            matrix = slacks, indices(np.arange(slacks)), indices(paid), self._row_scales[paid]
            highs.addCols(slacks, slack_costs[paid] * self._cost_scale, np.zeros(slacks), np.full(slacks, inf), *matrix)
        return highs

    def solve(self, box: Box, start: Proposal | None = None, enough: float = -inf) -> Proposal:
        highs, count, rows = self._highs, self.program.count, self._places
        changed = np.flatnonzero((box.low != self._box.low) | (box.high != self._box.high))
        highs.changeColsBounds(len(changed), indices(changed), floats(box.low[changed]), floats(box.high[changed]))
        if start and start.state is not None and start.state is not self._basis and start.state.valid:
            highs.setBasis(start.state)
        highs.setOptionValue("objective_bound", (self._offset - enough) * self._cost_scale)
        run_checked(highs, self._check)
        self._box, self._basis, status = box, None, highs.getModelStatus()
        if status == _STATUS.kInfeasible:
            _, found, ray = highs.getDualRay()
            weights = np.maximum(-ray * self._row_scales, 0)[rows] if found else np.zeros(len(rows))
            return Proposal.of(-inf, floats(box.low), np.nan_to_num(weights))
        solution = highs.getSolution()
        if status not in (_STATUS.kOptimal, _STATUS.kObjectiveBound):  # Any proposal is safe.
            highs.clearSolver()
            return Proposal.of(self.mass + self._offset, floats(box.low), np.zeros(len(rows)))
        prices = (solution.row_dual * self._row_scales)[rows] / -self._cost_scale
        bound = self._offset - highs.getObjectiveValue() / self._cost_scale
        if status == _STATUS.kObjectiveBound:
            return Proposal.of(min(bound, enough), floats(box.low), prices)
        self._basis = highs.getBasis()
        return Proposal.of(bound, np.clip(solution.col_value[:count], box.low, box.high), prices, self._basis)

    def add_rows(self, added: Sequence[Row]) -> None:
        """Adds rows to the program and to the LP. Premise: it is no refinement."""
        self.program = self.program.with_rows(added)
        rows = self.program.rows.only(np.arange(len(self._places), len(self.program.numbers)))
        rows = rows._replace(quantities=floats(rows.quantities))
        scales = _row_scales(rows)
        self._places = np.concatenate((self._places, len(self._row_scales) + np.arange(len(added))))
        self._row_scales = np.concatenate((self._row_scales, scales))
        upper = floats(self.program.at_most[-len(added) :]) * scales
        _add_rows(self._highs, np.full(len(added), -inf), upper, rows, scales)

    def drop_unpriced(self, prices: Floats, droppable: Flags) -> None:
        """Takes out those of these rows that had no price at the last optimum. Premise: it is no refinement."""
        gone = droppable & (prices <= 0)
        places = self._places[gone]
        self._highs.deleteRows(len(places), indices(places))
        self.program = self.program.with_only(np.flatnonzero(~gone))
        self._places = self._places[~gone] - np.searchsorted(places, self._places[~gone])
        self._row_scales = np.delete(self._row_scales, places)

    def exact(self, prices: Floats, digits: int) -> Prices:
        if not self.earlier:
            return super().exact(prices, digits)
        shift = Fraction(10) ** (digits - (self.earlier.prices.digits or 0))
        before = self.earlier.prices.amounts.astype(object) * shift.numerator // shift.denominator
        return Prices(np.maximum(before + rounded(prices * 10.0**digits).astype(object), 0), digits)

    def priced(self, prices: Floats) -> Floats:
        return np.asarray(prices + self._paid if self.earlier else prices)


def _with_links(program: Program, linked: Ints) -> tuple[Lines, Floats]:
    """The rows in floats, and after them one for each of these columns: it is at most its top times its switch."""
    rows, count = program.rows, len(linked)
    lines = Lines(
        np.concatenate((rows.starts, rows.starts[-1] + 2 * np.arange(1, count + 1))),
        np.concatenate((rows.places, np.column_stack((program.switches[linked], linked)).ravel())),
        np.concatenate((floats(rows.quantities), np.column_stack((-program.box.high[linked], np.ones(count))).ravel())),
    )
    return lines, np.concatenate((floats(program.at_most), np.zeros(count)))


def _add_rows(highs: Any, lower: Floats, upper: Floats, rows: Lines, scales: Floats) -> None:
    entries = rows.quantities * rows.spread(scales)
    highs.addRows(len(upper), lower, upper, len(entries), indices(rows.starts[:-1]), indices(rows.places), entries)


def _row_scales(rows: Lines) -> Floats:
    """Powers of two that bring each row's weights near 1, since HiGHS's tolerances are absolute."""
    logs = np.log2(np.maximum(np.abs(rows.quantities), 1))
    return np.asarray(2.0 ** -np.rint(rows.sums(logs) / np.maximum(np.diff(rows.starts), 1)))

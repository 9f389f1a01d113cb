"""A rough relaxation for wide programs with large switches, by a primal-dual hybrid gradient method.

The simplex method needs a pivot for each column under a switch that moves, so its time grows with the square of the
size. A step of this method moves them all. Any prices give a true bound, so rough ones cost only a few more cases.
"""

from collections.abc import Callable
from functools import cached_property
from math import inf, sqrt

import numpy as np

from truebid.mechanism.compiled import stop_interpreting
from truebid.mechanism.markets import NOBODY, Flags, Floats, Ints, ints
from truebid.mechanism.optimal.awards.descent_steps import Columns, Side, appraise, reprice, take_steps, unsigned
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Offer
from truebid.mechanism.optimal.awards.program import Box, Program, floats
from truebid.mechanism.optimal.awards.recipe import layout_of
from truebid.mechanism.optimal.awards.relaxation import Proposal, Relaxation, WarmStart
from truebid.mechanism.optimal.matrix import Lines

_STEPS, _MOST_ROUNDS = 60, 20
_FIRST_BALANCE, _LEAST_BALANCE, _MOST_BALANCE = 0.5, 1e-4, 10
"""The balance is about the share by which prices have yet to move. It weighs their steps against the values' steps."""
_ADAPTATION, _BIAS = 0.3, 0.7
"""After each round the balance is multiplied by this power of the prices' movement over the values', times the bias."""
_MARGIN = 0.2
"""A column sits a round out if it loses more than this share of its size, times the balance."""
_SWITCH_SIZE = 0.3
"""As a share of its members' sizes."""
_SHARE_OF_GAP, _SHARE_OF_MOVE = 0.6, 0.02
"""The rounds end when the bound is nearer to the optimum than these shares of the gap and of the prices' movement."""


class Descent(Relaxation):
    is_rough = True

    def __init__(self, program: Program, check: Callable[[], None], start: WarmStart | None = None) -> None:
        super().__init__(program)
        stop_interpreting()
        rows, gains, tops = program.rows, floats(program.gains), floats(program.box.high)
        self._check, self.mass = check, program.gain_mass
        self._rows = rows._replace(quantities=floats(rows.quantities))
        self._lines = Lines.of(program.count, rows.places, rows.owners(), self._rows.quantities)
        self._columns = Columns.of(self._lines, gains, program.switches, tops, tops)
        self._at_most, self._links = floats(program.at_most), np.where(program.implied, NOBODY, program.switches)

        self._sizes = sizes = np.maximum(np.abs(gains), (program.members == 0) * np.mean(np.abs(gains)) / 4) + 1e-9
        """For each column and each row, a rough guess at what a unit of it is worth."""
        for level in reversed(program.levels):
            sizes += np.bincount(program.switches[level], sizes[level] * tops[level], program.count) * _SWITCH_SIZE
        spans = rows.sums(np.abs(floats(rows.quantities)) * tops[rows.places])
        self._row_sizes = (rows.sums((sizes * tops)[rows.places]) + 1e-9) / np.maximum(spans, 1)
        self._pulls = self._lines.sums(np.abs(self._lines.quantities) * self._row_sizes[self._lines.places])
        self._switch_program = program.with_only(program.switch_rows)

        self._first = Proposal.of(inf, np.zeros(program.count), np.zeros(len(program.numbers)), _FIRST_BALANCE)
        if start:
            values, prices = start.for_columns(program, start.values), start.for_rows(program, start.prices)
            self._first = Proposal.of(inf, values, prices, start.balance)

    def solve(self, box: Box, start: Proposal | None = None, enough: float = -inf) -> Proposal:
        spare, rows = self._switch_program.most_left(box), self._switch_program.rows
        if (spare < 0).any():
            weights = np.zeros(len(self._at_most))
            weights[self.program.switch_rows] = spare < 0
            return Proposal.of(-inf, floats(box.low), weights)
        # Once a row of switches is full, as with the last winner, its other switches are 0. They get a high price.
        full = (spare == 0) & (rows.sums(ints((rows.quantities < 0) & box.free[rows.places])) == 0)
        barred = rows.places[rows.spread(full) & box.free[rows.places]]
        high = box.high.copy()
        high[barred] = 0
        proposal = self._descend(self.program.closed(Box(box.low, high)), start or self._first, enough)
        if len(barred):
            gains = np.empty(self.program.count)
            appraise(self._within(box), self._at_most, proposal.prices, gains)
            gap = proposal.bound - enough if enough > -inf else 0
            proposal.prices[self.program.switch_rows[full]] += max(gains[barred].max(), 0) + 2 * max(gap, 0)
        return proposal

    def polished(self, box: Box, proposal: Proposal) -> Proposal:
        """Reprices the rows under each unused switch, and then the rows of switches, so that narrowing can close it.

        The steps alone leave such a switch's gain just below 0, since that is enough for the bound.
        """
        columns, prices, gains = self._within(box), proposal.prices.copy(), np.empty(self.program.count)
        is_unused = box.free & (proposal.values < 0.5)
        for rows, owners, of_switches in self._own_rows:
            wanted = (of_switches & ((owners == NOBODY) | (box.high[owners] > 0))) | (~of_switches & is_unused[owners])
            appraise(columns, self._at_most, prices, gains)
            reprice(self._rows, rows[wanted], owners[wanted], columns, self._at_most, prices, gains)
        return proposal._replace(prices=prices)

    @cached_property
    def _own_rows(self) -> list[tuple[Ints, Ints, Flags]]:
        """The rows that hold only one switch and its members, or only switches that have none, from the innermost.

        For each depth: the rows, that switch or NOBODY, and whether the row holds only switches.
        """
        program, rows = self.program, self.program.rows
        is_filled, of_switches = np.diff(rows.starts) > 0, np.isin(np.arange(len(self._at_most)), program.switch_rows)
        above, owners = program.switches[rows.places], np.full(len(self._at_most), NOBODY)
        np.maximum.at(owners, rows.owners(), above)
        strangers = rows.sums(ints((above != rows.spread(owners)) & (rows.places != rows.spread(owners))))
        is_own = is_filled & (strangers == 0) & np.where(owners == NOBODY, of_switches, self._at_most == 0)
        levels = [*reversed(program.levels), np.flatnonzero(program.switches == NOBODY), ints([NOBODY])]
        found = [np.flatnonzero(is_own & np.isin(owners, level)) for level in levels]
        return [(numbers, owners[numbers], of_switches[numbers]) for numbers in found if len(numbers)]

    def warm_start(self, proposal: Proposal) -> WarmStart:
        balance = None if proposal.is_too_close else proposal.state
        return WarmStart(self.program.ids, self.program.numbers, proposal.values, proposal.prices, balance=balance)

    def _within(self, box: Box) -> Columns:
        return self._columns._replace(low=floats(box.low), high=floats(box.high))

    def _descend(self, box: Box, start: Proposal, enough: float) -> Proposal:
        """Takes rounds of steps, and keeps the best prices that any round ended with."""
        columns, gains, balance = self._within(box), np.empty(self.program.count), start.state or _FIRST_BALANCE
        values, prices = np.clip(start.values, columns.low, columns.high), start.prices
        link_prices = np.full(len(values), np.nan)
        best, best_prices, estimate = inf, prices, -inf
        for _ in range(_MOST_ROUNDS):
            self._check()
            if (bound := appraise(columns, self._at_most, prices, gains)) < best:
                best, best_prices = bound, prices
            near = min(_SHARE_OF_GAP * (best - enough), _SHARE_OF_MOVE * balance * abs(best))
            if best <= enough or best - estimate < near:
                return Proposal.of(best, values, best_prices.copy(), balance)
            working = self._working(columns, values, gains, balance)
            estimate, prices, ratio = self._round(columns, working, values, link_prices, gains, prices, balance)
            balance *= min(max(ratio * _BIAS, 0.1), 10) ** _ADAPTATION
            balance = min(max(balance, _LEAST_BALANCE), _MOST_BALANCE)
        return Proposal.of(best, values, best_prices.copy(), balance)._replace(is_too_close=estimate < enough)

    def _working(self, columns: Columns, values: Floats, gains: Floats, balance: float) -> Ints:
        """The columns that are taken or nearly gain, under switches that are taken or nearly gain."""
        working: Flags = (values > 0) | (gains > -_MARGIN * balance * self._sizes)
        for level in self.program.levels:
            working[level] &= working[self.program.switches[level]]
        return np.flatnonzero(working)

    def _round(
        self,
        columns: Columns,
        working: Ints,
        values: Floats,
        link_prices: Floats,
        gains: Floats,
        prices: Floats,
        balance: float,
    ) -> tuple[float, Floats, float]:
        """Takes one round of steps on the working columns, and changes the values and the links' prices in place.

        Returns an estimate of the optimum, the rows' prices, and the prices' movement divided by the values'.
        """
        lines, low, high = self._lines.only(working), columns.low[working], columns.high[working]
        links, count = self._links[working], len(working)
        linked = np.flatnonzero((links != NOBODY) & (columns.low[links] == 0))
        switches, tops, sizes = np.searchsorted(working, links[linked]), high[linked], self._sizes[working[linked]]
        pulls = self._pulls[working] + np.bincount(switches, sizes * tops, count)
        pulls[linked] += sizes
        spans = np.bincount(lines.places, np.abs(lines.quantities) * lines.spread(high - low), len(prices))
        known = link_prices[working[linked]]
        primal = Side.at(values[working], (high - low) / (balance * pulls + 1e-30))
        dual = Side.at(
            np.concatenate((prices, np.where(np.isnan(known), np.maximum(gains[working[linked]], 0), known))),
            balance * np.concatenate((self._row_sizes / np.maximum(spans, 1), sizes / (2 * tops))),
        )
        part = Columns.of(lines, columns.gains[working], links, low, high)
        estimate = take_steps(part, unsigned(linked), unsigned(switches), self._at_most, primal, dual, _STEPS)
        values[:], link_prices[:] = 0, np.nan
        values[working], link_prices[working[linked]] = primal.result, dual.result[len(prices) :]
        return estimate, dual.result[: len(prices)], sqrt((dual.movement() + 1e-30) / (primal.movement() + 1e-30))


def compile_descent() -> None:
    """Compiles or loads the kernels, by a round on a program of one offer."""
    program = layout_of(AwardMarket([1], [0], [Bid([Offer({0: 1}, 1)])], max_winners=1)).program
    descent = Descent(program, lambda: None)
    descent.polished(program.box, descent.solve(program.box))

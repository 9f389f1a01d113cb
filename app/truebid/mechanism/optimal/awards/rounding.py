"""Makes points of a program from the values that a relaxation proposes."""

from collections.abc import Callable
from math import inf

import numpy as np

from truebid.mechanism.markets import NOBODY, Flags, Floats, Ints, ints
from truebid.mechanism.optimal.awards.goal import Goal
from truebid.mechanism.optimal.awards.program import Box, Program, floats
from truebid.mechanism.optimal.awards.relaxation import Proposal, Relaxation
from truebid.mechanism.optimal.awards.simplex import Simplex
from truebid.mechanism.optimal.relaxation import WHOLE

ROUGHLY_WHOLE = 0.05
"""So near to a whole number, a value of a rough relaxation counts as that."""
_MOST_DIVES, _MOST_SETTINGS = 20, 5
_POOR = 0.15
"""A column is poor if its price is above its gain by this share."""


class SwitchRounding:
    """Looks for good points of a program with large switches, by setting those and solving what is left."""

    def __init__(self, program: Program, switches: Flags, goal: Goal, check: Callable[[], None]) -> None:
        self._program, self._switches, self._goal, self._check = program, switches, goal, check
        self._switch_program = program.with_only(program.switch_rows)
        self._tried: set[bytes] = set()
        rows = program.rows
        self._demands = np.flatnonzero(
            switches[rows.places] & (rows.quantities > 0) & ~np.isin(rows.owners(), program.switch_rows)
        )
        """The entries by which a switch asks for something, as a discount does for its volume."""

    def attempt(self, box: Box, proposal: Proposal) -> None:
        """If the switches ask for too much together, it gives up the one with the least value, and tries again."""
        program, values = self._program, proposal.values
        demanding, rows = program.rows.places[self._demands], program.rows.owners()[self._demands]
        is_poor = (values == 0) & (losses(program, proposal.prices) > _POOR * np.abs(floats(program.gains)))
        is_poor[program.rows.places[program.rows.quantities < 0]] = False  # These may be needed to meet a demand.
        high = np.where(is_poor & (program.members == 0), box.low, box.high)
        unwanted = demanding[values[demanding] <= ROUGHLY_WHOLE]
        for _ in range(_MOST_SETTINGS):
            high[unwanted] = box.low[unwanted]
            rounded = self._rounded(program.closed(Box(box.low, high)), values)
            setting = rounded.low[self._switches].tobytes()
            if setting in self._tried or not (part := program.within(rounded)).count:
                return
            simplex = Simplex(part, self._check)
            if (solved := simplex.solve(part.box)).bound > -inf:
                self._tried.add(setting)
                dive(simplex, part.box, solved, self._goal)
                return
            blamed = demanding[np.isin(program.numbers[rows], part.numbers[solved.prices > 0])]
            if not len(blamed := blamed[rounded.low[blamed] > box.low[blamed]]):
                return
            unwanted = blamed[np.argmin(values[blamed], keepdims=True)]

    def _rounded(self, box: Box, values: Floats) -> Box:
        """Sets each switch, from the largest value down, to 1 if the rows of switches leave room, and else to 0."""
        program, switches = self._program, np.flatnonzero(self._switches & box.free)
        for switch in switches[np.argsort(-values[switches], kind="stable")].tolist():
            above = program.split(box, switch, 0, above=True)
            box = above if (self._switch_program.most_left(above) >= 0).all() else box
        return program.closed(Box(box.low, np.where(self._switches, box.low, box.high)))


def losses(program: Program, prices: Floats) -> Floats:
    """About what taking each column once would lose at these prices."""
    paid = floats(program.rows.quantities) * program.rows.spread(prices)
    return np.asarray(np.bincount(program.rows.places, paid, program.count) - floats(program.gains))


def dive(relaxation: Relaxation, box: Box, proposal: Proposal, goal: Goal) -> None:
    """Looks for a better point, by holding the doubtful columns to whole values and solving again.

    The column that is nearest to its minimum is raised to it, if the rows allow that. The others are held down.
    """
    program = relaxation.program
    for _ in range(_MOST_DIVES):
        if proposal.bound < goal.limit - relaxation.reference:
            return
        values = proposal.values
        point, doubtful = rounded_down(program, box, values), doubts(program, box, values)
        goal.consider(program, point)
        shares = np.where(doubtful & (program.least > 1) & (point == 0), values / program.least, 0)
        if shares.max() > 0.5:
            above = program.split(box, int(shares.argmax()), 0, above=True)
            if (raised := relaxation.solve(above, proposal)).bound > -inf:
                box, proposal = above, raised
                continue
        tops = np.where(program.members > 0, values > 0.5, point)
        below = program.closed(Box(box.low, np.where(doubtful, np.maximum(tops, box.low), box.high)))
        if (below.low > below.high).any() or np.array_equal(below.high, box.high):
            return
        box, proposal = below, relaxation.solve(below, proposal)


def rounded_down(program: Program, box: Box, values: Floats) -> Ints:
    """A point of the box near these values, which may break a row."""
    point = ints(np.floor(values + WHOLE))
    return program.with_switches_set(point * (point >= program.least), box)


def doubts(program: Program, box: Box, values: Floats) -> Flags:
    """The columns whose values no point can have. An own switch is doubted only where it cannot be set."""
    below = np.floor(values + WHOLE)
    doubtful = np.where(below < program.least, values, values - below) > WHOLE
    if len(owners := np.flatnonzero(program.own_switches != NOBODY)):
        taken, choices = values[owners] > WHOLE, program.choices[owners]
        chosen = program.choices[(values > WHOLE) & (program.members == 0)]
        rivals = np.bincount(chosen + 1, minlength=len(program.numbers) + 1)[choices + 1]
        doubtful[program.own_switches[owners]] &= taken & ((rivals > 1) | (choices == NOBODY))
    return np.asarray(doubtful & box.free)

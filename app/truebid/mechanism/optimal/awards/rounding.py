"""Makes points of a program from the values that a relaxation proposes."""


import numpy as np

from truebid.mechanism.markets import NOBODY, Flags, Floats, Ints, ints
from truebid.mechanism.optimal.awards.goal import Goal
from truebid.mechanism.optimal.awards.program import Box, Program, floats
from truebid.mechanism.optimal.awards.relaxation import Proposal, Relaxation
from truebid.mechanism.optimal.relaxation import WHOLE

ROUGHLY_WHOLE = 0.05
"""So near to a whole number, a value of a rough relaxation counts as that."""
_MOST_DIVES = 10
_POOR = 0.15
"""A column is poor if its price is above its gain by this share."""


def with_switches_rounded(program: Program, box: Box, values: Floats, wanted: Flags) -> Box:
    """The part of the box with these switches set: from the largest value down, to 1 wherever the rows leave room."""
    switch_program, switches = program.with_only(program.switch_rows), np.flatnonzero(wanted & box.free)
    for switch in switches[np.argsort(-values[switches], kind="stable")].tolist():
        if values[switch] > ROUGHLY_WHOLE and box.free[switch]:
            above = program.split(box, switch, 0, above=True)
            box = above if (switch_program.most_left(above) >= 0).all() else box
    return program.closed(Box(box.low, np.where(wanted, box.low, box.high)))


def without_poor_columns(program: Program, box: Box, values: Floats, prices: Floats) -> Box:
    """The part of the box that leaves out the unused columns which lose much at these prices."""
    is_poor = (values == 0) & (losses(program, prices) > _POOR * np.abs(floats(program.gains))) & (program.members == 0)
    return Box(box.low, np.where(is_poor, box.low, box.high))


def losses(program: Program, prices: Floats) -> Floats:
    """About what taking each column once would lose at these prices."""
    paid = floats(program.rows.quantities) * program.rows.spread(prices)
    return np.asarray(np.bincount(program.rows.places, paid, program.count) - floats(program.gains))


def dive(relaxation: Relaxation, proposal: Proposal, goal: Goal) -> None:
    """Looks for a better point, by holding the doubtful columns below their values and solving again."""
    program, box = relaxation.program, relaxation.program.box
    for _ in range(_MOST_DIVES):
        if proposal.bound < goal.limit - relaxation.reference:
            return
        point, doubtful = rounded_down(program, box, proposal.values), doubts(program, box, proposal.values)
        goal.consider(program, point)
        if not doubtful.any():
            return
        box = program.closed(Box(box.low, np.where(doubtful, np.maximum(point, box.low), box.high)))
        if (box.low > box.high).any():
            return
        proposal = relaxation.solve(box, proposal)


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
        rivals = np.bincount(program.choices[values > WHOLE] + 1, minlength=len(program.numbers) + 1)[choices + 1]
        doubtful[program.own_switches[owners]] &= taken & ((rivals > 1) | (choices == NOBODY))
    return np.asarray(doubtful & box.free)

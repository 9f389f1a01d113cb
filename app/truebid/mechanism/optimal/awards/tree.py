"""Best-first branch and bound on one program. Floats steer it, and every case is closed in whole numbers."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import NOBODY, Floats, Ints, ints
from truebid.mechanism.optimal.awards import steps
from truebid.mechanism.optimal.awards.goal import Bounds, Goal, Resources
from truebid.mechanism.optimal.awards.program import Box, Program, floats
from truebid.mechanism.optimal.awards.relaxation import Proposal, Refinement, Relaxation, Start
from truebid.mechanism.optimal.awards.rounding import ROUGHLY_WHOLE, SwitchRounding, dive, doubts, rounded_down
from truebid.mechanism.optimal.relaxation import WHOLE
from truebid.mechanism.optimal.splitting import Splitter

_NOISE = 1e-10
"""The LP is not trusted with less than this share of its objective's terms."""
_MOST_TRIALS, _LETDOWN = 6, 10
"""Another split is tried only if it promises so many times what the best one so far has achieved."""
_PLUNGE = 0.75
"""The search goes on downwards while the case keeps this share of the best case's gap."""
_MANY_COLUMNS, _SHRINK = 200, 3
"""A case of a program with more columns gets a program of its own, if that is so many times smaller."""
_FEW_COLUMNS, _FEW_DOUBTS = 30, 4
_SPLITS_BETWEEN_ROUNDINGS, _DIVE_COLUMNS = 4, 300
_SMALL = 2
"""The rank of all columns but large switches."""
_CASE_BYTES = 1000

Prover = Callable[[Program, Start], list[str]]
"""Returns the steps which show that no point of a program beats the goal."""


@dataclass(slots=True)
class Case:
    parent: "Case | None"
    column: int
    most: int
    above: bool
    """Whether the column is above `most` here, or at most that."""
    bound: float = inf
    proposal: Proposal | None = None
    """The relaxation's solution, kept while the case is open."""
    beaten: int | None = None
    """The goal's total when the proposal was made."""
    steps: list[str] | None = None
    parts: "tuple[Case, Case] | None" = None


class Narrowing(NamedTuple):
    steps: list[str]
    box: Box | None
    """None if the steps end the case."""
    refinement: Refinement


class Tree:
    def __init__(self, relaxation: Relaxation, goal: Goal, resources: Resources, prove: Prover) -> None:
        """`prove` takes over the cases that are better off with a program of their own."""
        self.relaxation, self.program = relaxation, relaxation.program
        self._goal, self._resources, self._prove = goal, resources, prove
        self._splitter = Splitter(_sizes(self.program))
        self._ranks = np.where(self.program.large_switches(self.program.box), self.program.switches != NOBODY, _SMALL)
        """Switches with many columns under them are split first, and among those the outer ones."""
        self.has_large_switches = bool((self._ranks < _SMALL).any()) and self.program.count > _FEW_COLUMNS
        self._waiting: list[tuple[float, int, Case]] = []
        self._order = count()
        self.splits = self.handed_over = self._next_rounding = 0
        self._top = Case(None, NOBODY, 0, False)
        self.root = self._evaluate(self._top, self.program.box, None)
        self._next = self._top if self._top.proposal else None
        """The case to split next, if the search is on its way down."""

    @property
    def finished(self) -> bool:
        return self._next is None and not self._waiting

    @property
    def _target(self) -> float:
        """The goal's limit, as the relaxation counts."""
        return float(self._goal.limit - self.relaxation.reference)

    def bounds(self) -> Bounds:
        def bound(case: Case | None) -> Fraction:
            if not case or case.bound == -inf:
                return Fraction(self._goal.total)
            return Fraction(case.bound) + self.relaxation.reference

        return Bounds(bound(self._waiting[0][-1] if self._waiting else None), bound(self._next))

    def steps(self) -> Iterator[str]:
        """Yields the proof's steps. Premise: the tree is finished."""
        cases = [self._top]
        while cases:
            if (case := cases.pop()).parts:
                yield f"split {self.program.ids[case.parts[0].column]} {case.parts[0].most}"
                cases += reversed(case.parts)
            else:
                yield from case.steps or ()

    def advance(self) -> None:
        """Closes, hands over or splits one case. Premise: it is not finished."""
        self._resources.check()
        case = self._next = self._next or heapq.heappop(self._waiting)[-1]
        box, proposal = self._box_of(case), case.proposal
        assert proposal
        size = _bytes(proposal)
        if proposal.bound >= self._target:
            self.look_for_points(box, proposal)
        if self.relaxation.is_rough and proposal.bound >= self._target:
            proposal = self._sharpened(case, box, proposal)
        if not case.steps and not self._close(case, box, proposal) and (part := self._hand_over(case, box, proposal)):
            self._split(case, box, part, proposal)
        else:
            self._next = None
        case.proposal = None
        self._resources.spend(sum(map(len, case.steps or ())) - size)

    @cached_property
    def _rounding(self) -> SwitchRounding:
        return SwitchRounding(self.program, self._ranks < _SMALL, self._goal, self._resources.check)

    def look_for_points(self, box: Box, proposal: Proposal) -> None:
        """Rounds a case's solution, at ever longer intervals. With a good point, narrowing removes most columns."""
        if is_due := self.splits >= self._next_rounding:
            self._next_rounding = 2 * self.splits + _SPLITS_BETWEEN_ROUNDINGS
        if self.relaxation.is_rough:
            values = proposal.values[self._ranks < _SMALL]
            if is_due or (np.minimum(values, 1 - values) <= ROUGHLY_WHOLE).all():
                self._rounding.attempt(box, proposal)
        elif is_due and self.program.count >= _DIVE_COLUMNS and not self.has_large_switches:
            dive(self.relaxation, box, proposal, self._goal)

    def _sharpened(self, case: Case, box: Box, proposal: Proposal) -> Proposal:
        """The rough proposal polished, and first solved again if the goal has risen since it was made."""
        if case.beaten != self._goal.total:
            proposal = self._evaluate(case, box, proposal)
        return proposal if case.steps else self.relaxation.polished(box, proposal)

    def narrowing(self, box: Box, proposal: Proposal) -> Narrowing:
        gap = max(proposal.bound - self._target, 0) + self._noise + self._goal.divisor
        digits = steps.digits_for(self.program, self.relaxation.priced(proposal.prices), gap / 20)
        prices = self.relaxation.exact(proposal.prices, digits)
        narrowed = self.program.narrowed(box, prices, self._goal.limit)
        if narrowed is None:
            return Narrowing([steps.priced("leaf", self.program, prices)], None, Refinement(prices, gap))
        taken = [steps.priced("narrow", self.program, prices)]
        if self.has_large_switches:
            narrowed, raised = self.program.raised(narrowed, self._ranks < _SMALL)
            taken += [f"raise {column}" for column in raised]
        return Narrowing(taken, narrowed, Refinement(prices, gap))

    @property
    def _noise(self) -> float:
        return _NOISE * self.relaxation.mass

    def _box_of(self, case: Case) -> Box:
        low, high = (ends.copy() for ends in self.program.box)
        least, switches = self.program.least, self.program.switches
        while case.parent:
            column = case.column
            if case.above:
                low[column] = max(low[column], case.most + 1, least[column])
                while (column := switches[column]) != NOBODY:
                    low[column] = 1
            else:
                high[column] = min(high[column], case.most if case.most >= least[column] else 0)
            case = case.parent
        return self.program.closed(Box(low, high))

    def _evaluate(self, case: Case, box: Box, start: Proposal | None) -> Proposal:
        """Solves the case's relaxation, and closes the case if that is enough."""
        is_rough = self.relaxation.is_rough
        enough = self._target - self._noise - self._goal.divisor / 100 if case.parent or is_rough else -inf
        proposal = self.relaxation.solve(box, start, enough)
        if proposal.bound <= enough > -inf and not self._close(case, box, proposal):
            proposal = proposal._replace(is_too_close=True) if is_rough else self.relaxation.solve(box)
        if not case.steps and proposal.bound > -inf and not is_rough:
            self._goal.consider(self.program, rounded_down(self.program, box, proposal.values))
        case.bound, case.beaten = proposal.bound, self._goal.total
        if not case.steps and not self._close(case, box, proposal):
            case.proposal = proposal
        return proposal

    def _close(self, case: Case, box: Box, proposal: Proposal) -> bool:
        program, goal, step = self.program, self._goal, None
        if not box.free.any():
            goal.consider(program, box.low)
            step = steps.end_of_point(program, box, goal.limit)
        elif proposal.bound == -inf:
            step = steps.refutation(program, box, proposal.prices)
        elif (spare := self._target - proposal.bound) > -self._noise:
            spare = max(spare, goal.divisor / 100)
            digits = steps.digits_for(program, self.relaxation.priced(proposal.prices), spare)
            # The errors of rounding mostly cancel out, so fewer digits are tried first.
            for tried in (digits - 1, digits + 1):
                step = step or steps.leaf(program, box, self.relaxation.exact(proposal.prices, tried), goal.limit)
        case.steps = [step] if step else None
        return step is not None

    def _hand_over(self, case: Case, box: Box, proposal: Proposal) -> Box | None:
        """Proves the case by a program of its own, if that is much smaller, or if the LP is too coarse for it.

        Otherwise it returns the part of the box that is worth splitting.
        """
        if proposal.bound == -inf:
            return box
        noise, earlier, is_rough = self._noise, self.relaxation.earlier, self.relaxation.is_rough
        too_coarse = noise > self._goal.divisor / 10 and proposal.bound - self._target < 10 * noise and not is_rough
        too_coarse &= not earlier or noise < earlier.gap / 1000
        may_shrink = case.parent and (self.program.count >= _MANY_COLUMNS or self._is_decided(box))
        if not (too_coarse or may_shrink or is_rough):
            return box
        taken, narrowed, refinement = self.narrowing(box, proposal)
        if narrowed is None:
            case.steps = taken
        elif too_coarse or proposal.is_too_close or self._is_much_smaller(narrowed):
            smaller = self.program.within(narrowed)
            self.handed_over += 1
            kept = refinement_within(self.program, smaller, refinement) if too_coarse or earlier else None
            case.steps = [*taken, *self._prove(smaller, kept or self.relaxation.warm_start(proposal))]
        return None if case.steps else narrowed

    def _is_much_smaller(self, box: Box) -> bool:
        return self._is_decided(box) or int(np.count_nonzero(box.free)) * _SHRINK <= self.program.count

    def _is_decided(self, box: Box) -> bool:
        """Whether the program has large switches, and the box leaves none."""
        return self.has_large_switches and not self.program.large_switches(box).any()

    def _split(self, case: Case, box: Box, narrowed: Box, proposal: Proposal) -> None:
        columns, most, shares = self._doubts(box, narrowed, proposal.values)
        best: tuple[float, Case, Case] | None = None
        trials = 1 if self.relaxation.is_rough else _MOST_TRIALS
        for place, promise in self._splitter.ranked(columns, shares)[:trials]:
            if best and best[0] * _LETDOWN >= promise:
                break
            below, above = (Case(case, int(columns[place]), int(most[place]), side) for side in (False, True))
            for part in (below, above):
                self._evaluate(part, self.program.split(box, part.column, part.most, part.above), proposal)
            gap = max(case.bound - self._target, 0) + self._goal.divisor
            down, up = (
                min(max(case.bound - part.bound, 0), gap) if part.bound > -inf else gap for part in (below, above)
            )
            self._splitter.learn(below.column, float(shares[place]), up, down)
            least = gap * 1e-6
            score = (up + least) * (down + least) if below.proposal and above.proposal else inf
            if not best or score > best[0]:
                best = score, below, above
        assert best
        case.parts = best[1:]
        self.splits += 1
        self._queue(sorted(case.parts, key=lambda part: (part.bound, part.above)))

    def _queue(self, parts: list[Case]) -> None:
        """Queues the open parts. The search goes on with the better one, unless a case that waits is far better."""
        self._resources.spend(sum(_CASE_BYTES + sum(map(len, part.steps or ())) for part in parts))
        self._resources.spend(sum(_bytes(part.proposal) for part in parts if part.proposal))
        parts = [part for part in parts if part.proposal]
        best = -self._waiting[0][0] if self._waiting else -inf
        stays = parts and parts[-1].bound - self._target >= _PLUNGE * (best - self._target)
        self._next = parts.pop() if stays else None
        for part in parts:
            heapq.heappush(self._waiting, (-part.bound, -next(self._order), part))

    def _doubts(self, box: Box, narrowed: Box, values: Floats) -> tuple[Ints, Ints, Floats]:
        """The columns worth splitting, where to split each, and how far its value is towards the upper part."""
        least, below = self.program.least, np.floor(values + WHOLE)
        shares = np.where(below < least, values / least, values - below)
        undecided, is_rough = self.program.large_switches(narrowed), self.relaxation.is_rough
        if is_rough:
            doubtful = undecided & (np.minimum(values, 1 - values) > ROUGHLY_WHOLE)
        else:
            doubtful = doubts(self.program, box, values)
        if not (doubtful & undecided).any() and undecided.any() and (is_rough or doubtful.sum() > _FEW_DOUBTS):
            # Lemmas and cuts come once the large switches are set, so those are split even where the LP is sure.
            # The unused ones come first, since a switch that has no rival left can be raised without a split.
            undecided &= self._ranks == self._ranks[undecided].min()
            unused = undecided & (values < 0.5)
            columns = np.flatnonzero(unused if unused.any() else undecided)
            return columns, np.zeros_like(columns), np.full(len(columns), 0.5)
        if doubtful.any():
            columns = np.flatnonzero(doubtful & (self._ranks == self._ranks[doubtful].min()))
            most = np.where(below < least, 0, below)[columns]
            return columns, ints(np.minimum(most, box.high[columns] - 1)), np.clip(shares[columns], WHOLE, 1 - WHOLE)
        # The LP is too coarse to see what is wrong, as with one unit in a billion.
        point = ints(below)
        blamed = np.zeros(self.program.count, np.bool_)
        blamed[self.program.rows.only(np.flatnonzero(self.program.left(point) < 0)).places] = True
        column = np.argmax(box.free * (1.0 + 4 * blamed + 2 * (values != below) + (point > box.low)), keepdims=True)
        return column, np.clip(point[column] - 1, box.low[column], box.high[column] - 1), np.full(1, 0.5)


def refinement_within(program: Program, smaller: Program, refinement: Refinement) -> Refinement:
    """The same prices, for the rows that a smaller program has kept."""
    amounts = refinement.prices.amounts[np.isin(program.numbers, smaller.numbers)]
    return refinement._replace(prices=refinement.prices._replace(amounts=amounts))


def _bytes(proposal: Proposal) -> int:
    return proposal.columns + 16 * len(proposal.taken) + 9 * len(proposal.prices)


def _sizes(program: Program) -> Floats:
    """A first guess at how much a split of each column lowers the bound."""
    sizes = np.abs(floats(program.gains)) * program.least
    for level in reversed(program.levels):
        np.add.at(sizes, program.switches[level], sizes[level] / program.least[level] * program.box.high[level])
    return np.asarray(sizes + 1)

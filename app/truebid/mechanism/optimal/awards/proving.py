"""Finds the best point of a program and proves it, choosing among tables, lemmas, cuts, narrowing and splits."""

from collections.abc import Callable
from fractions import Fraction
from math import inf

import numpy as np

from truebid.mechanism.markets import NOBODY, ints
from truebid.mechanism.optimal.awards import steps
from truebid.mechanism.optimal.awards.blocks import blocks_of
from truebid.mechanism.optimal.awards.cuts import violated_cuts
from truebid.mechanism.optimal.awards.descent import Descent
from truebid.mechanism.optimal.awards.goal import Bounds, Goal, Resources
from truebid.mechanism.optimal.awards.lemmas import ByBlocks, SharedLemmas
from truebid.mechanism.optimal.awards.program import NARROW, WIDE, Prices, Program, Row
from truebid.mechanism.optimal.awards.relaxation import Refinement, Relaxation, Start
from truebid.mechanism.optimal.awards.rounding import doubts, losses, rounded_down
from truebid.mechanism.optimal.awards.simplex import Simplex
from truebid.mechanism.optimal.awards.tables import Knapsack, knapsack_of
from truebid.mechanism.optimal.awards.tree import Tree, refinement_within

_SMALL_TABLE, _LARGE_TABLE = 100_000, 5_000_000
"""In cells. A small table is used at once, and a large one only after splits have failed."""
_MANY_LINKS = 600
"""With fewer, the simplex method is as quick as the gradient method, and needs no compiled kernel."""
_PATIENCE = 40
"""The splits after which lemmas, cuts and large tables are tried."""
_MANY_BLOCKS, _MANY_CUTS = 4, 4
"""With fewer, splits are tried first."""
_SMALL_BLOCK = 5
"""Where wide rows bind, lemmas are tried only if no block has more than one part in so many of the columns."""
_MOST_ROUNDS, _STALL = 30, 200
"""Cutting ends when a round gains less than one part in so many of what all rounds have gained."""
_RESTART_SHARE, _RESTART_SPLITS = 0.6, 100
"""A tree of no more splits starts again when narrowing leaves no more than this share of its columns."""


def prove(
    program: Program, goal: Goal, resources: Resources, shared: SharedLemmas | None = None, start: Start = None
) -> list[str]:
    """The steps which show that no point beats the goal, once that has been given the best point."""
    return _Attempt(program, goal, resources, shared, start).steps()


def relaxation_of(program: Program, check: Callable[[], None], start: Start = None) -> Relaxation:
    """A rough one while there are large switches with many links, unless an exact one is asked for or needed."""
    if isinstance(start, Refinement) or (start and start.balance is None):
        return Simplex(program, check, start)
    links = np.count_nonzero((program.switches != NOBODY) & ~program.implied)
    is_wide = links >= _MANY_LINKS and program.large_switches(program.box).any()
    return Descent(program, check, start) if is_wide and not _needs_cuts(program) else Simplex(program, check, start)


def _needs_cuts(program: Program) -> bool:
    """Whether most offers are for several units that cannot be divided, so that the LP is weak without cuts."""
    rows, sizes = program.rows, program.least[program.rows.places]
    is_lump = ((rows.quantities > 1) | (sizes > 1)) & (sizes == program.box.high[rows.places])
    lumps = np.unique(rows.places[is_lump & rows.spread(program.kinds == NARROW)])
    return bool(2 * len(lumps) > np.count_nonzero(program.members == 0))


class _Attempt:
    """The search of one program. It hands what is left to further attempts whenever the program shrinks."""

    def __init__(
        self, program: Program, goal: Goal, resources: Resources, shared: SharedLemmas | None, start: Start
    ) -> None:
        self._program, self._goal, self._resources = program, goal, resources
        self._shared, self._start = shared, start
        self._cut_steps: list[str] = []

    def steps(self) -> list[str]:
        self._resources.check()
        if ending := self._without_lp(_SMALL_TABLE):
            return ending
        self._plant(relaxation_of(self._program, self._resources.check, self._start))
        self._goal.trees.append(lambda: self._tree.bounds())
        if (ending := self._grow()) is None:
            taken, box, refinement = self._tree.narrowing(self._program.box, self._tree.root)
            assert box
            smaller = self._program.within(box)
            start: Start = self._tree.relaxation.warm_start(self._tree.root)
            if isinstance(self._start, Refinement):
                start = refinement_within(self._program, smaller, refinement)
            bounds = Bounds(Fraction(self._goal.total), max(self._tree.bounds()))
            self._goal.trees[-1] = lambda: bounds
            del self._tree
            ending = [*taken, *self._prove(smaller, start)]
        self._goal.trees.pop()
        return [*self._cut_steps, *ending]

    def _prove(self, program: Program, start: Start) -> list[str]:
        return prove(program, self._goal, self._resources, None, start)

    def _plant(self, relaxation: Relaxation) -> None:
        self._tree = Tree(relaxation, self._goal, self._resources, self._prove)
        self._program, self._narrowed_at = relaxation.program, -inf

    def _grow(self) -> list[str] | None:
        """The steps, or None once narrowing leaves a much smaller program."""
        if self._shared and not self._tree.finished and (ending := self._by_blocks(_MANY_BLOCKS)):
            return ending
        if not self._tree.finished:
            self._tree.look_for_points(self._program.box, self._tree.root)
        is_fresh, is_patient = True, True
        while not (tree := self._tree).finished:
            if self._narrows_well():
                return None
            if is_fresh:
                is_fresh = False
                if not self._shared and (ending := self._by_blocks(_MANY_BLOCKS)):
                    return ending
                is_patient = not self._cut(_MANY_CUTS)
            elif is_patient and tree.splits >= _PATIENCE:
                is_patient = False
                if ending := self._without_lp(_LARGE_TABLE) or self._by_blocks(2):
                    return ending
                if not tree.has_large_switches:
                    self._cut(1)
            else:
                tree.advance()
        return list(self._tree.steps())

    def _narrows_well(self) -> bool:
        tree = self._tree
        if tree.splits > _RESTART_SPLITS or tree.handed_over > 1 or tree.root.bound == -inf:
            return False
        if self._narrowed_at == self._goal.total:
            return False
        self._narrowed_at = self._goal.total
        box = tree.narrowing(self._program.box, tree.root).box
        return box is not None and bool(np.count_nonzero(box.free) <= _RESTART_SHARE * self._program.count)

    def _without_lp(self, most_cells: int) -> list[str] | None:
        """The steps for a program that has no choice to make, or is one knapsack."""
        program, goal = self._program, self._goal
        if not program.count:
            goal.consider(program, program.box.low)
            return [steps.end_of_point(program, program.box, goal.limit)]
        if not len(program.numbers):
            nothing = Prices(np.zeros(0, np.int64), 0)
            point = np.where(program.room(program.box, nothing, 0)[1] > 0, program.box.high, program.box.low)
            for level in program.levels:
                point[level] *= point[program.switches[level]]
            goal.consider(program, point)
            return ["leaf 0"]
        others = [0] if len(program.numbers) == 1 else np.setdiff1d(np.arange(len(program.numbers)), program.choices)
        knapsack = knapsack_of(program, others[0], np.arange(program.count)) if len(others) == 1 else None
        if not knapsack or knapsack.cells > most_cells or (program.gains[program.members > 0] > 0).any():
            return None
        point, rises = program.box.low.copy(), knapsack.best_rises(program.gains.tolist())
        point[list(rises)] += ints(list(rises.values()))
        bound = program.total(point)
        goal.consider(program, program.with_switches_set(point, program.box))
        return [knapsack.step(program)] if bound < goal.limit else None

    def _by_blocks(self, fewest: int) -> list[str] | None:
        program, root, relaxation = self._program, self._tree.root, self._tree.relaxation
        if root.bound == -inf or self._tree.has_large_switches:
            return None
        blocks = blocks_of(program, doubts(program, program.box, root.values))
        digits = max(steps.digits_for(program, relaxation.priced(root.prices), self._goal.divisor / 4), 0)
        prices = relaxation.exact(root.prices, digits)
        if len(blocks) < fewest:
            return None
        if prices.amounts[program.kinds == WIDE].any() and any(
            len(block.columns) * _SMALL_BLOCK > program.count for block in blocks
        ):
            return None
        resources = self._resources
        by_blocks = ByBlocks(
            program, self._goal, resources, lambda part, goal: prove(part, goal, resources), self._shared
        )
        return by_blocks.steps(blocks, prices, rounded_down(program, program.box, root.values))

    def _cut(self, fewest: int) -> bool:
        """Adds cuts in rounds, and plants a new tree. False if the first round finds fewer than so many."""
        relaxation, root, resources = self._tree.relaxation, self._tree.root, self._resources
        if not isinstance(relaxation, Simplex) or relaxation.earlier or root.bound == -inf:
            return False
        program, first_bound = self._program, root.bound
        knapsacks: dict[int, Knapsack | None] = {}
        made: dict[int, tuple[Row, Knapsack]] = {}
        for _ in range(_MOST_ROUNDS):
            doubtful = doubts(program, program.box, root.values)
            doubtful |= doubtful[program.own_switches] & (program.own_switches >= 0)
            rows = np.flatnonzero(
                (program.rows.sums(ints(doubtful[program.rows.places])) > 0) & (program.kinds == NARROW)
            )
            rows = np.setdiff1d(rows, program.choices).tolist()
            knapsacks |= {row: knapsack_of(program, row) for row in rows if row not in knapsacks}
            small = [each for row in rows if (each := knapsacks[row]) and each.cells <= _SMALL_TABLE]
            if not made and len(small) < fewest:
                return False
            cuts = violated_cuts(program, small, root.values, losses(relaxation.program, root.prices), resources.check)
            if not made and len(cuts) < fewest:
                return False
            if not cuts:
                break
            cuts = [(row._replace(number=next(resources.row_numbers)), knapsack) for row, knapsack in cuts]
            made |= {row.number: (row, knapsack) for row, knapsack in cuts}
            relaxation.add_rows([row for row, _ in cuts])
            before, root = root.bound, relaxation.solve(program.box)
            if (
                root.bound < self._goal.limit - relaxation.reference
                or (before - root.bound) * _STALL < first_bound - root.bound
            ):
                break
        if root.bound > -inf:
            relaxation.drop_unpriced(root.prices, np.isin(relaxation.program.numbers, list(made)))
        for number in relaxation.program.numbers[len(program.numbers) :].tolist():
            row, knapsack = made[number]
            lemma = steps.lemma(program, row, ints(knapsack.rows), [knapsack.step(program)])
            if self._shared and self._shared.is_open:
                self._shared.steps += lemma
                self._shared.cuts.append(row._replace(columns=program.ids[row.columns]))
            else:
                self._cut_steps += lemma
        self._plant(relaxation)
        return True

"""Finds the best point of a program and proves it, choosing among tables, lemmas, narrowing and splits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import gcd, inf
from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import Ints, ints
from truebid.mechanism.optimal.awards import steps
from truebid.mechanism.optimal.awards.blocks import Block, blocks_of
from truebid.mechanism.optimal.awards.goal import Goal, Resources
from truebid.mechanism.optimal.awards.program import Prices, Program, Row, exact
from truebid.mechanism.optimal.awards.relaxation import Refinement, Relaxation
from truebid.mechanism.optimal.awards.tables import Knapsack
from truebid.mechanism.optimal.awards.tree import Tree, refinement_within
from truebid.mechanism.optimal.matrix import Exact
from truebid.mechanism.optimal.relaxation import WHOLE

_SMALL_TABLE, _LARGE_TABLE = 50_000, 5_000_000
"""In cells. A small table is used at once, and a large one only after splits have failed."""
_PATIENCE = 40
"""The splits after which lemmas and large tables are tried."""
_MANY_BLOCKS = 4
_RESTART_SHARE, _RESTART_SPLITS = 0.6, 100
"""A tree of no more splits starts again when narrowing leaves no more than this share of its columns."""


class _Solved(NamedTuple):
    """A block's best point, and the lemma that nothing in the block beats it."""

    number: int
    ids: Ints
    weights: Exact
    at_most: int
    solution: Mapping[int, int] | None
    """None if the block has no point."""


@dataclass
class SharedLemmas:
    """The lemmas that hold for all awards. The first search proves them, and those without a winner use them again."""

    steps: list[str] = field(default_factory=list)
    by_column: dict[int, _Solved] = field(default_factory=dict)
    is_open: bool = True
    """Whether the search that has it may add to it."""


class Prover:
    def __init__(self, goal: Goal, resources: Resources) -> None:
        self._goal, self._resources = goal, resources

    def prove(
        self, program: Program, earlier: Refinement | None = None, shared: SharedLemmas | None = None
    ) -> list[str]:
        """The steps which show that no point beats the goal, once that has the best point."""
        self._resources.check()
        if ending := self._without_lp(program, _SMALL_TABLE):
            return ending
        goal = self._goal
        tree = Tree(Relaxation(program, self._resources.check, earlier), goal, self._resources, self.prove)
        goal.bounds.append(tree.bound)
        outcome = self._grow(tree, shared)
        goal.bounds.pop()
        if isinstance(outcome, list):
            return outcome
        step, smaller, refinement = outcome
        del tree
        return [step, *self.prove(smaller, refinement)]

    def _grow(self, tree: Tree, shared: SharedLemmas | None) -> list[str] | tuple[str, Program, Refinement | None]:
        """The steps, or else a step that narrows the program and the smaller program to start again with."""
        program, narrowed_at = tree.program, None
        if not tree.finished and (ending := self._by_blocks(tree, _MANY_BLOCKS, shared)):
            return ending
        is_patient = True
        while not tree.finished:
            may_restart = tree.splits <= _RESTART_SPLITS and tree.handed_over <= 1 and tree.root.bound > -inf
            if may_restart and narrowed_at != self._goal.total:
                narrowed_at = self._goal.total
                step, box, refinement = tree.narrowing(program.box, tree.root)
                if box is not None and np.count_nonzero(box.free) <= _RESTART_SHARE * program.count:
                    smaller = program.within(box)
                    return step, smaller, tree.relaxation.earlier and refinement_within(program, smaller, refinement)
            if is_patient and tree.splits >= _PATIENCE:
                is_patient = False
                if ending := self._without_lp(program, _LARGE_TABLE) or self._by_blocks(tree, 2, shared):
                    return ending
            tree.advance()
        return list(tree.steps())

    def _without_lp(self, program: Program, most_cells: int) -> list[str] | None:
        """The steps for a program that has no choice to make, or is a knapsack."""
        goal = self._goal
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
        if (knapsack := Knapsack(program)).cells <= most_cells:
            goal.consider(program, knapsack.best_point())
            return [f"table {program.numbers[0]}"]
        return None

    def _by_blocks(self, tree: Tree, fewest: int, shared: SharedLemmas | None) -> list[str] | None:
        """The steps that settle each doubtful block by a lemma, if with the wide rows at their prices that is all."""
        program, root, relaxation = tree.program, tree.root, tree.relaxation
        point = ints(np.floor(root.values + WHOLE))
        doubtful = (root.values - point > WHOLE) | ((point > 0) & (point < program.least))
        blocks = blocks_of(program, doubtful)
        if len(blocks) < fewest or root.bound == -inf:
            return None
        digits = max(steps.digits_for(program, relaxation.priced(root.prices), self._goal.divisor / 4), 0)
        prices = relaxation.exact(root.prices, digits)
        if prices.amounts[program.wide].any():
            return None
        proof: list[str] = []
        rows, amounts, factors = [], prices.amounts.astype(object), []
        for block in blocks:
            gains = program.gains[block.columns]
            factor = gcd(*gains.tolist()) or 1
            solved = _reusable(program, block, shared)
            if solved:
                held = np.isin(solved.ids, program.ids[block.columns])
                row = Row(solved.number, block.columns, solved.weights[held], solved.at_most)
                factor = next((int(a) // int(b) for a, b in zip(gains, row.weights, strict=True) if b), 1)
            else:
                solved, row, lemma = self._solve(program, block, exact(gains // factor))
                if shared and shared.is_open:
                    shared.steps += lemma
                    shared.by_column |= dict.fromkeys(solved.ids.tolist(), solved)
                else:
                    proof += lemma
            rows.append(row)
            factors.append(factor * prices.scale)
            amounts[block.rows] = 0
            point[block.columns] = [
                (solved.solution or {}).get(each, 0) for each in program.ids[block.columns].tolist()
            ]
        self._goal.consider(program, np.clip(point, *program.box))
        with_lemmas = Prices(np.concatenate((amounts, np.array(factors, object))), digits)
        ending = steps.leaf(program.with_rows(rows), program.box, with_lemmas, self._goal.limit)
        return [*proof, ending] if ending else None

    def _solve(self, program: Program, block: Block, gains: Exact) -> tuple[_Solved, Row, list[str]]:
        part = program.part(block.columns, block.rows, gains)
        goal = Goal(part.total(np.where(gains > 0, part.box.low, part.box.high)) - 1)
        proof = Prover(goal, self._resources).prove(part)
        row = Row(next(self._resources.row_numbers), block.columns, gains, goal.total)
        solved = _Solved(row.number, part.ids, gains, goal.total, goal.solution)
        return solved, row, steps.lemma(program, row, block.rows, proof)


def _reusable(program: Program, block: Block, shared: SharedLemmas | None) -> _Solved | None:
    """The shared lemma of the block, if the columns that have gone since are at 0 in its best point."""
    ids = program.ids[block.columns]
    solved = shared.by_column.get(int(ids[0])) if shared else None
    if not solved or solved.solution is None or not solved.solution.keys() <= set(ids.tolist()):
        return None
    places = np.minimum(np.searchsorted(program.ids, solved.ids), program.count - 1)
    return solved if np.array_equal(solved.ids[program.ids[places] == solved.ids], ids) else None

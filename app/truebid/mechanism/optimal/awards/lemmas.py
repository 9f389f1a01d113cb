"""Proves a case block by block: each doubtful block is a lemma, and the wide rows stand at their prices."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import gcd
from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import Ints, ints
from truebid.mechanism.optimal.awards import steps
from truebid.mechanism.optimal.awards.blocks import Block
from truebid.mechanism.optimal.awards.goal import Goal, Resources
from truebid.mechanism.optimal.awards.program import WIDE, Prices, Program, Row, exact
from truebid.mechanism.optimal.matrix import Exact


class _Solved(NamedTuple):
    """A block's best point, and the lemma that nothing in the block beats it."""

    row: Row
    """Its columns are ids."""
    solution: Mapping[int, int] | None
    """None if the block has no point."""
    steps: list[str]


@dataclass
class SharedLemmas:
    """The lemmas that hold for all awards. The first search proves them, and those without a winner use them again."""

    steps: list[str] = field(default_factory=list)
    cuts: list[Row] = field(default_factory=list)
    """Their columns are ids."""
    by_column: dict[int, _Solved] = field(default_factory=dict)
    is_open: bool = True
    """Whether the search that has it may add to it."""


@dataclass(frozen=True)
class ByBlocks:
    program: Program
    goal: Goal
    resources: Resources
    prove: Callable[[Program, Goal], list[str]]
    shared: SharedLemmas | None

    def steps(self, blocks: list[Block], prices: Prices, point: Ints) -> list[str] | None:
        """The steps, or None if lemmas are not enough. Outside the blocks, `prices` and `point` are the LP's."""
        program, point = self.program, point.copy()
        wide = Prices(prices.amounts * (program.kinds == WIDE), prices.digits)
        _, gains = program.priced_gains(wide)
        shared = None if wide.amounts.any() else self.shared
        rows, factors, new = [], [], []
        for block in blocks:
            own = gains[block.columns]
            if not (solved := self._reusable(block, shared)):
                new.append(solved := self._solve(block, exact(own // (gcd(*own.tolist()) or 1))))
            ids = program.ids[block.columns]
            weights = solved.row.weights[np.searchsorted(solved.row.columns, ids)]
            rows.append(solved.row._replace(columns=block.columns, weights=weights))
            factors.append(
                next((int(gain) // int(weight) for gain, weight in zip(own, weights, strict=True) if weight), 1)
            )
            point[block.columns] = [(solved.solution or {}).get(column, 0) for column in ids.tolist()]
        self.goal.consider(program, np.clip(point, *program.box))

        within = np.zeros(program.count, np.int64)
        within[np.concatenate([block.columns for block in blocks])] = 1
        replaced = (program.rows.sums(within[program.rows.places]) > 0) & (program.kinds != WIDE)
        amounts = np.concatenate((np.where(replaced, 0, prices.amounts).astype(object), np.array(factors, object)))
        ending = steps.leaf(program.with_rows(rows), program.box, Prices(amounts, prices.digits), self.goal.limit)
        if not ending:
            return None
        lemmas = [step for solved in new for step in solved.steps]
        if not shared or not shared.is_open:
            return [*lemmas, ending]
        shared.steps += lemmas
        shared.by_column |= {column: solved for solved in new for column in solved.row.columns.tolist()}
        return [ending]

    def _solve(self, block: Block, gains: Exact) -> _Solved:
        part = self.program.part(block.columns, block.rows, gains)
        goal = Goal(part.total(ints(np.where(gains > 0, part.box.low, part.box.high))) - 1)
        proof = self.prove(part, goal)
        row = Row(next(self.resources.row_numbers), block.columns, gains, goal.total)
        return _Solved(row._replace(columns=part.ids), goal.solution, steps.lemma(self.program, row, block.rows, proof))

    def _reusable(self, block: Block, shared: SharedLemmas | None) -> _Solved | None:
        """The shared lemma of the block, if the columns that have gone since are at 0 in its best point."""
        all_ids = self.program.ids
        ids = all_ids[block.columns]
        solved = shared.by_column.get(int(ids[0])) if shared else None
        if not solved or solved.solution is None or not solved.solution.keys() <= set(ids.tolist()):
            return None
        before = solved.row.columns
        present = all_ids[np.minimum(np.searchsorted(all_ids, before), len(all_ids) - 1)] == before
        return solved if np.array_equal(before[present], ids) else None

"""A packing program, reduced to the rows that limit something and the columns that compete for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truebid.mechanism.markets import Floats, Ints, offsets
from truebid.mechanism.packing.numbers import Wholes, as_numbers, checked, entries_of, exact, over_one_denominator
from truebid.refusals import Invalid


@dataclass(frozen=True)
class Program:
    """Column j has entries[k] in rows[k], for k from starts[j] up to starts[j + 1]. Each fits at least once.

    Costs are whole numbers of 1 / cost_scale, and entries and limits of 1 / entry_scale. Floats are in the caller's
    units.
    """

    starts: Ints
    rows: Ints
    entries: Wholes
    limits: Wholes
    costs: Wholes
    uppers: Wholes
    entry_scale: int
    cost_scale: int

    def rough_entries(self) -> Floats:
        return np.array(self.entries / self.entry_scale, np.float64)

    def rough_limits(self) -> Floats:
        return np.array(self.limits / self.entry_scale, np.float64)

    def rough_costs(self) -> Floats:
        return np.array(self.costs / self.cost_scale, np.float64)

    def column_sums(self, terms: NDArray[Any]) -> NDArray[Any]:
        return np.add.reduceat(terms, self.starts[:-1])


@dataclass(frozen=True)
class Reduction:
    program: Program
    rows: Ints
    columns: Ints
    """The caller's numbers for the program's rows and columns."""
    row_count: int
    settled: Wholes
    """By the caller's column: all of an empty one, and otherwise 0."""
    settled_value: int


def reduce(
    c: object, a: object, b: object, u: object, row_names: Sequence[str] | None, column_names: Sequence[str] | None
) -> Reduction:
    """Refuses what is not a packing program, naming the row or column."""
    (row_count, column_count), rows, columns, entries = entries_of(a)
    costs, limits = _vector(c, "c", column_count, "column"), _vector(b, "b", row_count, "row")
    uppers = as_numbers(u, "u")
    uppers = _vector(np.repeat(uppers, column_count) if uppers.ndim == 0 else uppers, "u", column_count, "column")

    def row(number: int) -> str:
        return f"row {number}" if row_names is None else f'row "{row_names[number]}"'

    def column(number: int) -> str:
        return f"column {number}" if column_names is None else f'column "{column_names[number]}"'

    checked(costs, "objective coefficient", column)
    checked(entries, "coefficient", lambda k: f"{row(rows[k])}, {column(columns[k])}")
    limited = np.isfinite(checked(limits, "limit", row, infinite=True))
    bounded = np.isfinite(checked(uppers, "upper bound", column, infinite=True))

    rows, columns, entries = (array[limited[rows]] for array in (rows, columns, entries))
    cost_scale, (costs,) = over_one_denominator(costs)
    entry_scale, (entries, limits) = over_one_denominator(entries, np.where(limited, limits, 0))
    sizes = np.bincount(columns, minlength=column_count)
    for unbounded in np.flatnonzero((sizes == 0) & ~bounded & (costs > 0))[:1].tolist():
        raise Invalid("No row and no upper bound limits it, so the objective has no maximum.", column(unbounded))

    most = np.zeros(column_count, object)
    most[sizes > 0] = np.minimum.reduceat(limits[rows] // entries, offsets(sizes)[:-1][sizes > 0])
    whole_uppers = most.copy()
    whole_uppers[bounded] = _floors(uppers[bounded])
    competing, live = (most > 0) & (whole_uppers > 0), limits > 0
    kept, settled = competing[columns], np.where(sizes == 0, whole_uppers, 0)
    program = Program(
        starts=offsets(sizes[competing]),
        rows=(np.cumsum(live) - 1)[rows[kept]],
        entries=entries[kept],
        limits=limits[live],
        costs=costs[competing],
        uppers=whole_uppers[competing],
        entry_scale=entry_scale,
        cost_scale=cost_scale,
    )
    return Reduction(program, np.flatnonzero(live), np.flatnonzero(competing), row_count, settled, sum(costs * settled))


def _vector(numbers: object, name: str, length: int, each: str) -> NDArray[Any]:
    vector = as_numbers(numbers, name)
    if vector.shape != (length,):
        raise Invalid(f"Give one number for each {each} of A, {length:,} in all; its shape is {vector.shape}.", name)
    return vector


def _floors(numbers: NDArray[Any]) -> Wholes:
    distinct, places = np.unique(numbers, return_inverse=True)
    return np.array([math.floor(exact(number)) for number in distinct.tolist()], object)[places]

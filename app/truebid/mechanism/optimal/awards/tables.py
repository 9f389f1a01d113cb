"""One row of a program as a knapsack, and tables of its best gain for each amount of room."""

from collections.abc import Mapping, Sequence
from math import gcd
from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import NOBODY, Ints
from truebid.mechanism.optimal.awards.program import Program
from truebid.mechanism.optimal.matrix import Exact


class Item(NamedTuple):
    """A column's rise above the low end of its range, which is 0 or from `least` to `most`."""

    column: int
    weight: int
    least: int
    most: int


class Knapsack(NamedTuple):
    classes: list[list[Item]]
    """At most one item of each is taken."""
    room: int
    rows: list[int]
    """The row, and then the rows that make the classes."""

    @property
    def cells(self) -> int:
        """The size of its tables."""
        return (self.room + 1) * sum(item.most.bit_length() + 1 for items in self.classes for item in items)

    def step(self, program: Program) -> str:
        return " ".join(["table", *map(str, program.numbers[self.rows].tolist())])

    def empty_table(self, gains: Mapping[int, int] | Sequence[int]) -> Exact:
        reach = sum(abs(gains[item.column]) * item.most for items in self.classes for item in items)
        return np.zeros(self.room + 1, np.int64 if reach < 2**61 else object)

    def best_rises(self, gains: Sequence[int]) -> dict[int, int]:
        """By how much each column rises at the best point."""
        tables = [self.empty_table(gains)]
        for items in self.classes:
            tables.append(with_class(tables[-1], items, gains))
        rises, room, after = {}, self.room, tables.pop()
        for items in reversed(self.classes):
            before = tables.pop()
            for column, weight, least, most in items if before[room] != after[room] else ():
                counts = np.arange(least, (min(most, room // weight) if weight else most) + 1)
                totals = before[room - counts * weight] + counts.astype(before.dtype) * gains[column]
                if len(found := counts[totals == after[room]]):
                    rises[column] = int(found[-1])
                    room -= rises[column] * weight
                    break
            after = before
        return rises


def knapsack_of(program: Program, row: int, columns: Ints | None = None) -> Knapsack | None:
    """The row as a knapsack, over its own columns or these. None if a weight is below 0, or it has no point."""
    places, quantities = program.rows.line(row)
    weights = dict(zip(places.tolist(), quantities.tolist(), strict=True))
    columns = places if columns is None else columns
    step, room = gcd(*weights.values()) or 1, int(program.at_most[row])
    classes: dict[int, list[Item]] = {}
    described = (each[columns].tolist() for each in (*program.box, program.least, program.choices))
    for column, low, high, least, choice in zip(columns.tolist(), *described, strict=True):
        weight = weights.get(column, 0)
        room -= weight * low
        if weight < 0:
            return None
        if not program.members[column] or weight:
            item = Item(column, weight // step, 1 if low else least, high - low)
            classes.setdefault(-1 - column if choice in (NOBODY, row) else choice, []).append(item)
    reach = sum(item.weight * item.most for items in classes.values() for item in items)
    choices = [choice for choice, items in classes.items() if len(items) > 1]
    return Knapsack(list(classes.values()), min(room // step, reach), [row, *choices]) if room >= 0 else None


def with_class(table: Exact, items: Sequence[Item], gains: Mapping[int, int] | Sequence[int]) -> Exact:
    """The table once any one of these items may be taken as well."""
    best = table.copy()
    for column, weight, least, most in items:
        gain, size = gains[column], len(table) - least * weight
        if gain > 0 and size > 0:
            more, batch, spare = table[:size] + least * gain, 1, most - least
            while spare and (batch := min(batch, spare)) * weight < size:
                shifted = more[batch * weight :]
                np.maximum(shifted, more[: len(shifted)] + batch * gain, out=shifted)
                batch, spare = batch * 2, spare - batch
            np.maximum(best[-size:], more, out=best[-size:])
    return best

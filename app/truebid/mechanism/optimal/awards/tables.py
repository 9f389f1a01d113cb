"""Settles a program of one row, a knapsack, by a table of the best gain for each amount of room."""

from math import gcd, inf

import numpy as np

from truebid.mechanism.markets import NOBODY, Ints
from truebid.mechanism.optimal.awards.program import Program
from truebid.mechanism.optimal.matrix import Exact


class Knapsack:
    def __init__(self, program: Program) -> None:
        self._program, self.cells = program, inf
        """The size of the table, which is infinite unless the program is a knapsack that has a point."""
        if len(program.numbers) != 1 or (program.switches != NOBODY).any() or (program.rows.quantities <= 0).any():
            return
        weights = dict(zip(program.rows.places.tolist(), program.rows.quantities.tolist(), strict=True))
        low, high, gains, least = (each.tolist() for each in (*program.box, program.gains, program.least))
        self._point = [high[at] if gains[at] > 0 and at not in weights else low[at] for at in range(program.count)]
        room = int(program.at_most[0]) - sum(weight * low[at] for at, weight in weights.items())
        wanted = [at for at in weights if gains[at] > 0]
        step = gcd(*(weights[at] for at in wanted)) or 1
        self._items = [
            (at, gains[at], weights[at] // step, 1 if low[at] else least[at], high[at] - low[at]) for at in wanted
        ]
        """The column, its gain, its weight, and the least and the most by which it can rise."""
        self._room = min(room // step, sum(weight * most for _, _, weight, _, most in self._items))
        if room >= 0:
            self.cells = (self._room + 1) * sum(most.bit_length() + 1 for *_, most in self._items)

    def best_point(self) -> Ints:
        """Premise: `cells` is finite."""
        tables = [np.zeros(self._room + 1, np.int64 if self._program.gain_mass < 2**61 else object)]
        for _, gain, weight, least, most in self._items:
            more, batch, spare = tables[-1], 1, most - least
            while spare:
                batch = min(batch, spare)
                more = _better(more, more, batch * gain, batch * weight)
                batch, spare = batch * 2, spare - batch
            tables.append(_better(tables[-1], more, least * gain, least * weight))

        point, room, after = self._point.copy(), self._room, tables.pop()
        for column, gain, weight, least, most in reversed(self._items):
            before = tables.pop()
            if before[room] != after[room]:
                counts = np.arange(least, min(most, room // weight) + 1)
                totals = before[room - counts * weight] + counts.astype(before.dtype) * gain
                count = int(counts[np.argmax(totals)])
                point[column] += count
                room -= count * weight
            after = before
        return np.array(point, np.int64)


def _better(without: Exact, before: Exact, gain: int, weight: int) -> Exact:
    """For each room, the better of `without`, and of `before` with one more thing."""
    table = without.copy()
    if weight < len(table):
        np.maximum(table[weight:], before[:-weight] + gain, out=table[weight:])
    return table

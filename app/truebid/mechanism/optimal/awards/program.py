"""A program in bounded whole numbers, and exact arithmetic on it. Nothing here knows of auctions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import NOBODY, Flags, Floats, Ints, ints, offsets
from truebid.mechanism.optimal.matrix import Exact, Lines

_WORD = 2.0**61
"""Sums that are estimated to stay below this are computed in words."""

_MANY_MEMBERS = 8

NARROW, WIDE, DERIVED = range(3)
"""A row concerns one lot or group, or runs across many lots as a limit does, or is a lemma."""


def exact(numbers: Sequence[int] | Exact) -> Exact:
    """Words if all the numbers fit well into one, and otherwise Python's integers."""
    array = numbers if isinstance(numbers, np.ndarray) else np.array(numbers, object)
    return array.astype(np.int64 if np.abs(array).max(initial=0) < _WORD else object, copy=False)


def rounded(numbers: Floats) -> Exact:
    nearest = np.rint(numbers)
    if np.abs(nearest).max(initial=0) < _WORD:
        return nearest.astype(np.int64)
    return np.array(list(map(int, nearest)), object)


def floats(numbers: Exact) -> Floats:
    return numbers.astype(np.float64)


class Box(NamedTuple):
    """The range of each column. A member of a switch at 0 is at 0, and the switch of a member above 0 is at 1."""

    low: Ints
    high: Ints

    @property
    def free(self) -> Flags:
        return self.low < self.high


class Prices(NamedTuple):
    amounts: Exact
    """For each row, in units of 10 ** -digits of the objective."""
    digits: int | None
    """None where the rows are weighed alone, to show that no point is within them."""

    @property
    def scale(self) -> int:
        """What the objective is multiplied by."""
        return 0 if self.digits is None else int(10 ** max(self.digits, 0))


class Row(NamedTuple):
    number: int
    columns: Ints
    weights: Exact
    at_most: int


@dataclass(frozen=True)
class Program:
    """Maximise `constant` plus the columns times their `gains`, within the box and the rows."""

    ids: Ints
    """The number by which a proof names each column, in rising order."""
    gains: Exact
    constant: int
    box: Box
    least: Ints
    """A column is 0, or at least this."""
    switches: Ints
    """NOBODY, or an earlier column of 0 or 1. While that is 0, so is this one."""
    implied: Flags
    """Whether the rows already tie the column to its switch."""
    numbers: Ints
    """By which a proof names each row."""
    rows: Lines
    at_most: Exact
    kinds: Ints
    """Of the rows."""
    settled: Mapping[int, int]
    """The values above 0 of the columns that were taken out, by their ids."""

    @property
    def count(self) -> int:
        return len(self.ids)

    @cached_property
    def levels(self) -> list[Ints]:
        """The columns that have a switch, by how many are above them: first those with one."""
        depths, above = np.zeros(self.count, np.int64), self.switches
        while (under := above != NOBODY).any():
            depths += under
            above = np.where(under, self.switches[above], NOBODY)
        return [np.flatnonzero(depths == depth) for depth in range(1, int(depths.max(initial=0)) + 1)]

    @cached_property
    def gain_mass(self) -> float:
        """The most that the terms of the objective can add up to, whatever their signs."""
        return float(np.sum(np.abs(floats(self.gains)) * np.maximum(self.box.high, 1)))

    @cached_property
    def row_masses(self) -> Floats:
        """The same for each row, with its right side."""
        terms = np.abs(floats(self.rows.quantities)) * np.maximum(self.box.high, 1)[self.rows.places]
        return np.asarray(self.rows.sums(terms) + np.abs(floats(self.at_most)) + 1)

    @cached_property
    def _weights(self) -> Exact:
        """The weights of the rows, in a type that holds any row's sum."""
        return self.rows.quantities.astype(np.int64 if self.row_masses.max(initial=0) < _WORD else object, copy=False)

    def total(self, point: Ints) -> int:
        kind = np.int64 if self.gain_mass < _WORD else object
        return self.constant + int(self.gains.astype(kind, copy=False) @ point.astype(kind, copy=False))

    def left(self, point: Ints) -> Exact:
        """What each row has to spare at this point."""
        return self.at_most - self.rows.sums(self._weights * point[self.rows.places])

    def least_left(self, box: Box) -> Exact:
        """The least that each row can have to spare in the box."""
        weights, places = self._weights, self.rows.places
        return self.at_most - self.rows.sums(weights * np.where(weights > 0, box.high[places], box.low[places]))

    def most_left(self, box: Box) -> Exact:
        """The most that each row can have to spare in the box."""
        return self.least_left(Box(box.high, box.low))

    def allows(self, point: Ints) -> bool:
        """Whether the point keeps the minimums, switches and rows. Premise: it is within the box."""
        taken = point > 0
        if (taken & (point < self.least)).any() or (taken & (self.switches != NOBODY) & ~taken[self.switches]).any():
            return False
        return bool((self.left(point) >= 0).all())

    def solution(self, point: Ints) -> dict[int, int]:
        """The values above 0, by the columns' ids."""
        taken = np.flatnonzero(point)
        return {**self.settled, **dict(zip(self.ids[taken].tolist(), point[taken].tolist(), strict=True))}

    def split(self, box: Box, column: int, most: int, above: bool) -> Box:
        """The part of the box in which the column is above `most`, or the other part. Premise: both have points."""
        low, high = box.low.copy(), box.high.copy()
        if above:
            low[column] = max(most + 1, self.least[column])
            while (column := self.switches[column]) != NOBODY:
                low[column] = 1
            return Box(low, high)
        high[column] = most if most >= self.least[column] else 0
        return self.closed(Box(low, high)) if self.members[column] else Box(low, high)

    @cached_property
    def members(self) -> Ints:
        """How many columns have each column as their switch."""
        return np.bincount(self.switches[self.switches != NOBODY], minlength=self.count)

    @cached_property
    def switch_rows(self) -> Ints:
        """The rows that hold nothing but switches."""
        return np.flatnonzero(self.rows.sums(ints(self.members[self.rows.places] == 0)) == 0)

    def large_switches(self, box: Box) -> Flags:
        """The free switches that have many free columns under them, directly or not."""
        free, under = box.free, np.zeros(self.count)
        for level in reversed(self.levels):
            under += np.bincount(self.switches[level], under[level] + free[level], self.count)
        return free & (under >= _MANY_MEMBERS)

    @cached_property
    def own_switches(self) -> Ints:
        """For each column, its switch if that has no other member and gains nothing. Otherwise NOBODY."""
        switches = self.switches
        return np.where(
            (switches != NOBODY) & (self.members[switches] == 1) & (self.gains[switches] == 0), switches, NOBODY
        )

    @cached_property
    def choices(self) -> Ints:
        """For each column, the one narrow row in which it or its own switch excludes all others. Otherwise NOBODY."""
        rows, weights, low = self.rows, self._weights, self.box.low
        spare, positive = self.most_left(self.box), weights > 0
        fits_twice = positive & ((2 * weights <= rows.spread(spare)) | (low[rows.places] > 0))
        exclusive = positive & rows.spread((self.kinds == NARROW) & (rows.sums(ints(fits_twice)) == 0))
        counts, choices = np.bincount(rows.places[exclusive], minlength=self.count), np.full(self.count, NOBODY)
        choices[rows.places[exclusive]] = rows.owners()[exclusive]
        above = np.where(self.switches == NOBODY, 0, counts[self.switches])
        by_switch = np.where(self.own_switches == NOBODY, NOBODY, choices[self.switches])
        return np.where(counts + above != 1, NOBODY, np.where(above, by_switch, choices))

    def with_switches_set(self, point: Ints, box: Box) -> Ints:
        """The point, with each column's own switch at 1 only where it must be."""
        owners, point = np.flatnonzero(self.own_switches != NOBODY), point.copy()
        switches = self.own_switches[owners]
        point[switches] = np.maximum(point[owners] > 0, box.low[switches])
        return point

    def closed(self, box: Box) -> Box:
        """Sets the members of each switch at 0 to 0, in place."""
        for level in self.levels:
            box.high[level] *= box.high[self.switches[level]]
        return box

    def priced_gains(self, prices: Prices) -> tuple[int, Exact]:
        """The constant with the rows at their prices, and each column's gain less its price, times the scale."""
        scale, factor = prices.scale, 10 ** max(-(prices.digits or 0), 0)
        priced = np.flatnonzero(prices.amounts)
        size = scale * (self.gain_mass + 1) + factor * (1 + np.sum(floats(prices.amounts) * self.row_masses))
        kind = np.int64 if size < _WORD and self.gain_mass < _WORD else object
        amounts, lines = prices.amounts[priced].astype(kind) * factor, self.rows.only(priced)
        gains = self.gains.astype(kind) * scale
        np.subtract.at(gains, lines.places, lines.spread(amounts) * lines.quantities.astype(kind, copy=False))
        return self.constant * scale + int(amounts @ self.at_most[priced].astype(kind)), gains

    def room(self, box: Box, prices: Prices, limit: int) -> tuple[int, Exact]:
        """The bound at these prices less the limit, times the scale, and each column's gain.

        No point reaches the limit if the room is below 0. A switch's gain includes the best that its members can do.
        """
        fixed, gains = self.priced_gains(prices)
        for level in reversed(self.levels):
            own = gains[level]
            np.add.at(gains, self.switches[level], own * np.where(own > 0, box.high[level], box.low[level]))
        best = gains * np.where(gains > 0, box.high, box.low)
        return fixed + int(best[self.switches == NOBODY].sum()) - limit * prices.scale, gains

    def narrowed(self, box: Box, prices: Prices, limit: int) -> Box | None:
        """The box without the values at which these prices show that the limit is not reached. None if that is all."""
        room, gains = self.room(box, prices, limit)
        if room < 0:
            return None
        if room >= _WORD:
            gains = gains.astype(object)
        low, high, rooms = box.low.copy(), box.high.copy(), np.full(self.count, room, gains.dtype)
        for level in [np.flatnonzero(self.switches == NOBODY), *self.levels]:
            gain, switches, least = gains[level], self.switches[level], self.least[level]
            alone = switches == NOBODY
            left = np.where(alone, rooms[level], rooms[switches])
            rooms[level] = left + np.minimum(gain, 0) * (1 - low[level])
            widths = high[level] - low[level]
            moves = ints(np.minimum(np.maximum(left, 0) // np.maximum(np.abs(gain), 1), widths))
            raised = (gain > 0) & (alone | (low[switches] > 0)) & (moves < widths)
            top = np.where(gain < 0, low[level] + moves, high[level]) * (alone | (high[switches] > 0))
            low[level] = np.where(raised, np.maximum(high[level] - moves, least), low[level])
            high[level] = top * (top >= least)
        return Box(low, high)

    def raised(self, box: Box, switches: Flags) -> tuple[Box, list[int]]:
        """Sets to 1 those of these switches that can only help. Returns the box, and their ids from the outermost."""
        ids: list[int] = []
        box, held = Box(box.low.copy(), box.high), self._rows_against_switches
        while True:
            breakable = held.rows.spread(held.least_left(box) < 0)
            harmless = (
                switches & box.free & (self.gains >= 0) & ((self.switches == NOBODY) | (box.low[self.switches] > 0))
            )
            harmless[held.rows.places[breakable & (held.rows.quantities > 0)]] = False
            if not harmless.any():
                return box, ids
            box.low[harmless] = 1
            ids += self.ids[harmless].tolist()

    @cached_property
    def _rows_against_switches(self) -> "Program":
        """The program of the rows in which a switch has a weight above 0."""
        against = (self.members[self.rows.places] > 0) & (self.rows.quantities > 0)
        return self.with_only(np.flatnonzero(self.rows.sums(ints(against))))

    def within(self, box: Box) -> "Program":
        """The program of the box's free columns, and of the rows that some point of the box breaks."""
        free, values = box.free, box.low * ~box.free
        kept = np.flatnonzero(self.least_left(box) < 0)
        lines, places = self.rows.only(kept), np.cumsum(free) - 1
        held = free[lines.places]
        rows = Lines(offsets(lines.sums(ints(held))), places[lines.places[held]], lines.quantities[held])
        switches = np.where((self.switches != NOBODY) & free[self.switches], places[self.switches], NOBODY)
        return Program(
            ids=self.ids[free],
            gains=exact(self.gains[free]),
            constant=self.total(values),
            box=Box(box.low[free], box.high[free]),
            least=self.least[free],
            switches=switches[free],
            implied=self.implied[free],
            numbers=self.numbers[kept],
            rows=rows,
            at_most=self.left(values)[kept],
            kinds=self.kinds[kept],
            settled=self.solution(values),
        )

    def part(self, columns: Ints, rows: Ints, gains: Exact) -> "Program":
        """Some columns with an objective of their own. Premise: they include their switches and the rows' columns."""
        lines, switches = self.rows.only(rows), self.switches[columns]
        return Program(
            ids=self.ids[columns],
            gains=gains,
            constant=0,
            box=Box(self.box.low[columns], self.box.high[columns]),
            least=self.least[columns],
            switches=np.where(switches == NOBODY, NOBODY, np.searchsorted(columns, switches)),
            implied=self.implied[columns],
            numbers=self.numbers[rows],
            rows=lines._replace(places=np.searchsorted(columns, lines.places)),
            at_most=self.at_most[rows],
            kinds=self.kinds[rows],
            settled={},
        )

    def with_rows(self, added: Sequence[Row], kind: int = DERIVED) -> "Program":
        """The program with more rows after its own."""
        rows = Lines(
            np.concatenate(
                (self.rows.starts[:-1], self.rows.starts[-1] + offsets([len(row.columns) for row in added]))
            ),
            np.concatenate((self.rows.places, *(row.columns for row in added))),
            np.concatenate((self.rows.quantities, *(row.weights for row in added))),
        )
        return replace(
            self,
            numbers=np.concatenate((self.numbers, ints([row.number for row in added]))),
            rows=rows,
            at_most=np.concatenate((self.at_most, exact([row.at_most for row in added]))),
            kinds=np.concatenate((self.kinds, np.full(len(added), kind))),
        )

    def with_only(self, rows: Ints) -> "Program":
        """The program with only these of its rows."""
        numbers, at_most, kinds = self.numbers[rows], self.at_most[rows], self.kinds[rows]
        return replace(self, numbers=numbers, rows=self.rows.only(rows), at_most=at_most, kinds=kinds)

"""A case of a general proof: whole numbers in ranges, rows that bind them, and a claim about an objective.

Nothing here knows of auctions. docs/general-proofs.md says why each operation is sound.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .proofs import Fault

MAX_WORK = 20_000_000_000
"""The columns, terms and cells of tables that all steps of a proof may go through. It is about half an hour's work."""


class Work:
    """Counts what the steps of one proof go through, since a short step can ask for much."""

    def __init__(self) -> None:
        self._done = 0

    def spend(self, amount: int) -> None:
        self._done += amount
        if self._done > MAX_WORK:
            raise Fault(f"checking it would take more than {MAX_WORK:,} operations")


class Column(NamedTuple):
    """A whole number that is 0, or else from `least` to `most`."""

    most: int
    least: int
    switch: int | None
    """An earlier column of 0 or 1. While that is 0, so is this one."""


class Row(NamedTuple):
    """The columns, each times its weight, add up to at most so much."""

    terms: dict[int, int]
    at_most: int


class Prices(NamedTuple):
    rows: Mapping[int, int]
    scale: int
    """What the objective is multiplied by, so that the prices can be whole. With 0 the rows alone are weighed."""


@dataclass
class Case:
    """The claim that no point within the ranges and rows has an objective of `limit` or more."""

    columns: Sequence[Column]
    ranges: dict[int, tuple[int, int]]
    """Of the columns in play, in rising order. The others are `settled`, and are in no row and not in the objective."""
    rows: dict[int, Row]
    objective: dict[int, int]
    """For each column in play."""
    limit: int
    settled: Mapping[int, int] = field(default_factory=dict)
    """A column that is neither in play nor listed here is 0."""
    work: Work = field(default_factory=Work)
    members: dict[int, list[int]] = field(init=False)
    """The columns in play under each switch in play, from the last switch to the first."""
    is_empty: bool = False
    """The claim is known to hold, so any step passes."""

    def __post_init__(self) -> None:
        members: dict[int, list[int]] = {}
        for column in self.ranges:
            if (switch := self.columns[column].switch) is not None and switch in self.ranges:
                members.setdefault(switch, []).append(column)
        self.members = dict(sorted(members.items(), reverse=True))

    def fork(self) -> "Case":
        """A copy whose ranges and rows can change on their own."""
        self.work.spend(len(self.ranges) + len(self.rows))
        other = object.__new__(Case)
        other.__dict__ = self.__dict__ | {"ranges": self.ranges.copy(), "rows": self.rows.copy()}
        return other

    def confine(self, column: int, low: int | None = None, high: int | None = None) -> None:
        """Keeps the points at which the column is in this range. Switches and their members follow."""
        value = self.settled.get(column, 0)
        old_low, old_high = self.ranges.get(column, (value, value))
        low, high = old_low if low is None else max(low, old_low), old_high if high is None else min(high, old_high)
        _, least, switch = self.columns[column]
        low, high = max(low, least) if low > 0 else 0, high if high >= least else min(high, 0)
        if low > high:
            self.is_empty = True
        elif column in self.ranges:
            self.ranges[column] = low, high
            if low > old_low and switch in self.ranges:
                self.confine(switch, low=1)
            if old_high and not high:
                for member in self.members.get(column, ()):
                    self.confine(member, high=0)

    def set_to_top(self, column: int) -> None:
        """Sets a column to the top of its range, where that makes no point worse and takes none out of the rows."""
        low, high = self.ranges.get(column, (0, 0))
        if low == high:
            return
        switch = self.columns[column].switch
        if self.objective[column] < 0 or (switch in self.ranges and not self.ranges[switch][0]):
            raise Fault(f"column {column} loses, or its switch may be 0")
        self.work.spend(len(self.rows))
        for number in [number for number, row in self.rows.items() if row.terms.get(column, 0) > 0]:
            terms, at_most = self.row(number)
            if sum([weight * self.ranges[each][weight > 0] for each, weight in terms.items()]) > at_most:
                raise Fault(f"raising column {column} may break row {number}")
        self.confine(column, low=high)

    def room(self, prices: Prices) -> tuple[int, dict[int, int]]:
        """The bound at these prices less the limit, times the scale, and each column's gain.

        No point reaches the limit if the room is below 0. A switch's gain includes the best that its members can do.
        """
        scale, ranges = prices.scale, self.ranges
        self.work.spend(len(ranges))
        gains = self.objective.copy() if scale == 1 else {key: each * scale for key, each in self.objective.items()}
        room = -self.limit * scale
        for number, price in prices.rows.items():
            terms, at_most = self.row(number)
            room += price * at_most
            for column, weight in terms.items():
                gains[column] -= price * weight
        alone = gains.copy()
        for switch, members in self.members.items():
            alone[switch] = gains[switch] = gains[switch] + sum(
                [gain * ranges[member][gain > 0] for member in members if (gain := alone.pop(member))]
            )
        return room + sum([gain * ranges[column][gain > 0] for column, gain in alone.items()]), gains

    def narrowed(self, prices: Prices) -> "Case":
        """The same claim, without the values at which these prices show that it holds."""
        room, gains = self.room(prices)
        if room < 0:
            return replace(self, is_empty=True)
        rooms: dict[int | None, int] = {}
        """What is left of the room once a switch is 1."""
        ranges: dict[int, tuple[int, int]] = {}
        for column, (low, high) in self.ranges.items():
            _, least, switch = self.columns[column]
            gain, left = gains[column], rooms.get(switch, room)
            switch_low, switch_high = (1, 1) if switch is None else ranges.get(switch, (1, 1))
            if column in self.members:
                rooms[column] = left + min(gain, 0) * (1 - low)
            if not switch_high:
                high = 0
            elif gain < 0:
                high = min(high, low + left // -gain)
            elif gain > 0 and switch_low and high - left // gain > low:
                low = max(high - left // gain, least)
            ranges[column] = low, high if high >= least else 0
        return self._with_free_columns_of(ranges)

    def _with_free_columns_of(self, ranges: dict[int, tuple[int, int]]) -> "Case":
        """Settles the columns that have one value left, so that later steps need not go through them."""
        free = {column: ends for column, ends in ranges.items() if ends[0] < ends[1]}
        values = {column: low for column, (low, high) in ranges.items() if low == high != 0}
        self.work.spend(len(self.rows) + len(self.settled))
        rows = {number: _within(self.row(number), free, values) for number in self.rows}
        objective, limit = _within(Row(self.objective, self.limit), free, values)
        return Case(self.columns, free, rows, objective, limit, {**self.settled, **values}, self.work)

    def lemma(self, number: int, row: Row, premises: Iterable[int]) -> "Case":
        """Adds a row to this case, and returns the claim that the premises imply it, which must be proved."""
        row = _within(row, self.ranges, self.settled)
        rows = {premise: self.row(premise) for premise in premises}
        if number in self.rows:
            raise Fault(f"there is a row {number} already")
        self.rows[number] = row
        used = set(row.terms).union(*(each.terms for each in rows.values()))
        for column in list(used):
            while (switch := self.columns[column].switch) in self.ranges and switch not in used:
                used.add(column := switch)
        ranges = {column: self.ranges[column] for column in sorted(used)}
        objective = dict.fromkeys(ranges, 0) | row.terms
        return Case(self.columns, ranges, rows, objective, row.at_most + 1, self.settled, self.work)

    def row(self, number: int) -> Row:
        if number not in self.rows:
            raise Fault(f"there is no row {number} in this case")
        self.work.spend(len(self.rows[number].terms))
        return self.rows[number]


def _within(row: Row, in_play: Mapping[int, object], values: Mapping[int, int]) -> Row:
    """The row over the columns in play, with these values for the others."""
    terms = {column: weight for column, weight in row.terms.items() if column in in_play}
    taken = sum([weight * values[column] for column, weight in row.terms.items() if column in values])
    return Row(terms, row.at_most - taken)

"""The step `table` of a general proof: the best objective within one row, by dynamic programming."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from .cases import Case, Work
from .proofs import Fault

MAX_CELLS = 20_000_000


class _Item(NamedTuple):
    """A column's rise above the low end of its range, which is 0 or from `least` to `most`."""

    gain: int
    weight: int
    least: int
    most: int


def best_by_table(case: Case, row: int, choices: Sequence[int]) -> int | None:
    """No point of the case has a larger objective. None if there is no point.

    It heeds only the ranges, the row, and which columns exclude each other in the rows of `choices`.
    """
    terms, room = case.row(row)
    choice_of: dict[int, int] = {}
    barred = set()
    for choice in choices:
        weights, spare = case.row(choice)
        spare -= sum([weight * case.ranges[column][weight < 0] for column, weight in weights.items()])
        if spare < 0:
            return None
        unset = {column: weight for column, weight in weights.items() if not case.ranges[column][0]}
        barred |= {column for column, weight in unset.items() if weight > spare}
        choice_of |= {
            column: choice for column, weight in unset.items() if 2 * weight > spare and column not in choice_of
        }

    total = 0
    case.work.spend(len(case.ranges))
    classes: dict[object, dict[int, list[_Item]]] = {}
    """Of each class, only the items under one column can be taken."""
    for column, (low, high) in case.ranges.items():
        gain, weight, (_, least, switch) = case.objective[column], terms.get(column, 0), case.columns[column]
        if weight < 0 and low < high:
            raise Fault(f"row {row} has a weight below 0, so it has no table")
        total, room = total + gain * low, room - weight * low
        if gain > 0 and low < high and column not in barred and switch not in barred:
            head = switch if column not in choice_of and switch in choice_of else column
            options = classes.setdefault(choice_of.get(head, (column,)), {})
            options.setdefault(head, []).append(_Item(gain, weight, 1 if low else least, high - low))
    if room < 0:
        return None
    return total + _best([list(options.values()) for options in classes.values()], room, case.work)


def _best(classes: list[list[list[_Item]]], room: int, work: Work) -> int:
    items = [item for options in classes for option in options for item in option]
    step = gcd(*(item.weight for item in items)) or 1
    room = min(room, sum(item.weight * item.most for item in items)) // step
    if (cells := (room + 1) * sum(item.most.bit_length() + 1 for item in items)) > MAX_CELLS:
        raise Fault(f"its table has more than {MAX_CELLS:,} cells")
    work.spend(cells)
    best = [0] * (room + 1)
    """The largest gain within each amount of room."""
    for options in classes:
        before = best
        for option in options:
            table = before
            for item in option:
                table = _with_item(table, item._replace(weight=item.weight // step))
            best = table if best is before else list(map(max, best, table))
    return best[-1]


def _with_item(table: list[int], item: _Item) -> list[int]:
    more, spare, batch = table, item.most - item.least, 1
    while spare:  # Batches of 1, 2, 4 and so on make up every count to the spare.
        batch = min(batch, spare)
        more = _either(more, more, batch * item.gain, batch * item.weight)
        spare, batch = spare - batch, 2 * batch
    return _either(table, more, item.least * item.gain, item.least * item.weight)


def _either(without: list[int], before: list[int], gain: int, weight: int) -> list[int]:
    """For each room, the better of `without`, and of `before` with one more thing."""
    pairs = zip(without[weight:], before, strict=False)
    return without[:weight] + [old if old > (new := rest + gain) else new for old, rest in pairs]

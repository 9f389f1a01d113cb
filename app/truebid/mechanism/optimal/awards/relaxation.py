"""What the search needs of a program's LP relaxation. Its floats only propose prices, points and splits."""

from abc import ABC, abstractmethod
from math import inf
from typing import Any, NamedTuple

import numpy as np

from truebid.mechanism.markets import Flags, Floats, Ints
from truebid.mechanism.optimal.awards.program import Box, Prices, Program, rounded


class Proposal(NamedTuple):
    bound: float
    """About what the prices prove, above the relaxation's `reference`. Minus infinity if no point is in the rows."""
    columns: int
    taken: Ints
    amounts: Floats
    """The values of the columns that are taken. The others are 0, which spares the memory of open cases."""
    prices: Floats
    """For each row. If no point is in the rows, the weights that show it."""
    state: Any = None
    """What else lets the relaxation go on from here."""
    is_too_close: bool = False
    """Whether a rough relaxation could not tell on which side of the goal its optimum lies."""

    @classmethod
    def of(cls, bound: float, values: Floats, prices: Floats, state: Any = None) -> "Proposal":
        taken = np.flatnonzero(values)
        return cls(bound, len(values), taken, values[taken], prices, state)

    @property
    def values(self) -> Floats:
        values = np.zeros(self.columns)
        values[self.taken] = self.amounts
        return values


class Refinement(NamedTuple):
    """Prices that are right as far as floats can tell, and the gap that they leave."""

    prices: Prices
    gap: float


class WarmStart(NamedTuple):
    """The solution of another program that names its columns and rows in the same way."""

    ids: Ints
    numbers: Ints
    values: Floats
    prices: Floats
    basic: Flags | None = None
    """For the simplex method: whether each column, and then each link and each row, is in the basis."""
    balance: float | None = None
    """For the gradient method, which is not used after a start without it."""

    def for_columns(self, program: Program, numbers: Any, default: float = 0) -> Any:
        """Numbers for this start's columns, as numbers for the program's."""
        return _carried(self.ids, numbers, program.ids, default)

    def for_rows(self, program: Program, numbers: Any, default: float = 0) -> Any:
        order = np.argsort(self.numbers)
        return _carried(self.numbers[order], numbers[order], program.numbers, default)


Start = Refinement | WarmStart | None
"""What a relaxation can take over from an earlier one."""


class Relaxation(ABC):
    """One LP for all boxes of a program."""

    is_rough = False
    """Whether its bounds are somewhat above the LP's optimum, and its values only near a solution."""
    earlier: Refinement | None = None
    mass: float
    """How large the terms of its objective are, from which its noise follows."""

    def __init__(self, program: Program) -> None:
        self.program, self.reference = program, program.constant

    @abstractmethod
    def solve(self, box: Box, start: Proposal | None = None, enough: float = -inf) -> Proposal:
        """The LP's optimum, or any prices whose bound is below `enough`."""

    @abstractmethod
    def warm_start(self, proposal: Proposal) -> WarmStart | None:
        """For the relaxation of a program with some of the same columns and rows."""

    def polished(self, box: Box, proposal: Proposal) -> Proposal:
        """The proposal with prices that are at least as good, and by which more switches may be narrowed."""
        return proposal

    def exact(self, prices: Floats, digits: int) -> Prices:
        """A proposal's prices with so many digits after the point."""
        return Prices(rounded(np.maximum(prices, 0) * 10.0**digits), digits)

    def priced(self, prices: Floats) -> Floats:
        """About the whole price of each row."""
        return prices


def _carried(names: Ints, numbers: Any, wanted: Ints, default: float) -> Any:
    """The number of each wanted name. Premise: the names are in rising order."""
    places = np.searchsorted(names, wanted)
    return np.where(np.append(names, -1)[places] == wanted, np.append(numbers, default)[places], default)

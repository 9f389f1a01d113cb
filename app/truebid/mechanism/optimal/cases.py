"""The tree of cases that a search leaves behind."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from truebid.mechanism.markets import NOBODY, Floats, Ints
from truebid.mechanism.optimal.matrix import Exact
from truebid.mechanism.optimal.relaxation import Basis


class Doubt(NamedTuple):
    """What is needed to split a case: its decisions so far, and the offers that its LP took in part."""

    won: tuple[int, ...]
    lost: tuple[int, ...]
    offers: Ints
    shares: Floats
    basis: Basis


@dataclass(slots=True)
class Case:
    bound: int
    """The bound on the case, in ticks times the scale."""
    units: int
    """How many units are left, over all rows."""
    rows: Ints
    prices: Exact
    """The prices of those rows, which prove the bound. The others have the prices of the search's root."""
    doubt: Doubt | None = None
    offer: int = NOBODY
    parts: "tuple[Case, Case] | None" = None
    """Once it is split: the case in which the offer wins, and the one in which it does not."""

    def walk(self) -> Iterator["Case"]:
        """Yields this case and those within it, in the order of a proof."""
        waiting = [self]
        while waiting:
            yield (case := waiting.pop())
            waiting += reversed(case.parts or ())

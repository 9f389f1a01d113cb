"""What one search is after, and the best that it has found."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from truebid.mechanism.markets import Ints
from truebid.mechanism.optimal.awards.program import Program
from truebid.refusals import Unsolved


@dataclass(eq=False)
class Resources:
    """What a search shares with the searches for its lemmas."""

    check: Callable[[], None]
    """Raises once the search must stop."""
    row_numbers: Iterator[int]
    """For new lemmas."""
    allowed_bytes: int
    peers: "list[Resources]"
    """Those of all searches that run at once, this one included."""
    used_bytes: int = 0
    """By its open cases and its steps."""

    def spend(self, size: int) -> None:
        self.used_bytes += size
        if sum(each.used_bytes for each in self.peers.copy()) > self.allowed_bytes:
            raise Unsolved("The search for the best allocation and its payments needs more memory than it may use.")


class Reached(Exception):
    """A search has found a point with the total that was enough."""


class Bounds(NamedTuple):
    """About the most that a tree's waiting cases hold, and the case that it is working on."""

    waiting: Fraction
    present: Fraction


@dataclass
class Goal:
    """To find a point that beats the total, until the steps show that none does."""

    total: int
    divisor: int = 1
    """Of every total that a point can have."""
    solution: Mapping[int, int] | None = None
    """The point that has the total, unless the search was given that total to beat."""
    enough: int | None = None
    """A total at which the search ends with `Reached`, and without a proof."""
    trees: list[Callable[[], Bounds]] = field(default_factory=list)
    """What each unfinished tree may hold, from the outermost. Each searches the present case of the one before."""

    def bound(self) -> Fraction | None:
        """About the most that any point can have, if that is known yet."""
        most = None
        for waiting, present in (tree() for tree in reversed(self.trees)):
            most = max(waiting, present if most is None else min(present, most))
        return most

    @property
    def limit(self) -> int:
        """The least total that would be better."""
        return (self.total // self.divisor + 1) * self.divisor

    def consider(self, program: Program, point: Ints) -> None:
        """Keeps a point of the program's box, if it is within the rows and better."""
        if (total := program.total(point)) > self.total and program.allows(point):
            self.total, self.solution = total, program.solution(point)
            if total == self.enough:
                raise Reached

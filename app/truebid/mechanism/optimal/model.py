"""What the optimal rule is asked and what it answers. Money is in ticks, and offers are in order of arrival."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from truebid.mechanism.markets import Bundles, Certificate, Flags, Ints, ints


@dataclass(frozen=True)
class OffersMarket:
    """All-or-nothing offers for goods.

    Premise: no bundle is empty, repeats a good or exceeds a supply, and no surplus is negative.
    """

    supplies: Ints
    offers: Bundles
    """Their `values` are surpluses, so the mechanism knows neither reserves nor the direction."""
    bidders: Ints
    """For each offer, the number of its bid in order of arrival."""
    groups: Ints
    """For each offer, NOBODY or a number. Of one bidder's offers with the same number, at most one wins."""


@dataclass(frozen=True)
class Solution:
    """An allocation, and the steps which prove that none beats its total."""

    allocation: frozenset[int]
    total: int
    steps: Sequence[str]


@dataclass(frozen=True)
class Alternative:
    """The best allocation without one bidder, by how it differs from the winners, and the steps of its proof."""

    leave: Sequence[int]
    enter: Sequence[int]
    total: int
    steps: Sequence[str]


@dataclass(frozen=True)
class Preamble:
    """What all the proofs of one market start from, written as docs/record.md specifies."""

    digits: int
    cuts: Sequence[str]
    prices: str

    def document(self) -> dict[str, Any]:
        return {"digits": self.digits, "cuts": list(self.cuts), "prices": self.prices}


@dataclass(frozen=True)
class Optimum:
    won: Flags
    """For each offer, whether it wins."""
    best: Solution
    without: Mapping[int, Alternative]
    """For each bidder that wins an offer, the best allocation of the others' offers."""
    preamble: Preamble

    @property
    def surplus(self) -> int:
        """The largest total surplus, G."""
        return self.best.total

    @property
    def certificate(self) -> Certificate:
        """A certificate with no prices, since the proof takes their place."""
        return Certificate(ints([]), 0, self.surplus, "proof")

    def contribution(self, bidder: int) -> int:
        """G - G(-j): how much less a buyer pays than it offered, or how much more a supplier is paid than it asked."""
        return self.surplus - self.without[bidder].total if bidder in self.without else 0

    def proof(self) -> dict[str, Any]:
        """The proof as JSON, for `verifier.proofs.check_optimum`."""
        without = [
            {"bid": bidder, "leave": list(other.leave), "enter": list(other.enter), "steps": list(other.steps)}
            for bidder, other in sorted(self.without.items())
        ]
        return self.preamble.document() | {"steps": list(self.best.steps), "without": without}


@dataclass(frozen=True)
class ProvedBound:
    """No allocation is worth more than `upper_bound`. If the search finished, `best` reaches it."""

    upper_bound: int
    best: Solution
    """The best allocation found. Its steps prove `upper_bound`."""
    preamble: Preamble

    @property
    def is_optimum(self) -> bool:
        return self.best.total == self.upper_bound

    def proof(self) -> dict[str, Any]:
        """The proof as JSON, for `verifier.proofs.check_bound`."""
        return self.preamble.document() | {"steps": list(self.best.steps), "allocation": sorted(self.best.allocation)}

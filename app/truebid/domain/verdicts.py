"""The mechanism's decision on one bid."""

from collections.abc import Sequence
from typing import NamedTuple


class Verdict(NamedTuple):
    won: bool
    critical_value: int
    """Under a greedy rule. Under `optimal` this holds the payment, which is read as `payment`."""
    contested: int
    """The resource that set the critical value, or NOBODY."""
    path: Sequence[int] | None
    awarded: Sequence[int] = ()
    """Under `optimal`, the positions of the winning offers."""
    fallback: bool = False
    times: Sequence[int] = ()
    """How many times each of those is taken. Empty means once each."""
    vcg_payment: int | None = None
    """For a winner under `core`."""

    @property
    def payment(self) -> int:
        return self.critical_value if self.won else 0

    @property
    def times_by_position(self) -> dict[int, int]:
        return dict(zip(self.awarded, self.times or [1] * len(self.awarded), strict=True))

"""The time by which the present request must be answered. `web.bounding` sets it, and answers 503 once it passes."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from truebid.refusals import Unavailable


class Deadline:
    __slots__ = ("afterwards", "allowance", "at", "missed")

    def __init__(self, allowance: float) -> None:
        self.allowance, self.at = allowance, time.monotonic() + allowance
        self.missed = False
        self.afterwards: list[Callable[[], object]] = []
        """Called when the request has ended."""


current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def postpone(seconds: float) -> None:
    """For a request that has asked to wait this long."""
    if deadline := current.get():
        deadline.at += seconds


def note_progress(seconds: float) -> None:
    """Gives back up to this much of the time that the request has used."""
    if deadline := current.get():
        deadline.at = max(deadline.at, min(deadline.at + seconds, time.monotonic() + deadline.allowance))


@contextmanager
def suspended() -> Iterator[None]:
    """For large work, which must notice by itself when it stalls."""
    deadline = current.get() or Deadline(0)
    deadline.at = math.inf
    try:
        yield
    finally:
        deadline.at = time.monotonic() + deadline.allowance


def require_unmissed() -> None:
    """Stops a thread that still works for a request which has had its 503."""
    if (deadline := current.get()) and deadline.missed:
        raise too_slow()


def too_slow() -> Unavailable:
    return Unavailable("This request could not be finished in time. Send the same request again.")

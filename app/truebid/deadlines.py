"""The time by which the present request must be answered. `web.request_timeout` sets and enforces it."""

import math
import time
from collections.abc import Iterator
from contextlib import AbstractAsyncContextManager, AsyncExitStack, contextmanager
from contextvars import ContextVar

from truebid.refusals import Unavailable


class Deadline:
    __slots__ = ("allowance", "at", "held", "missed")

    def __init__(self, allowance: float) -> None:
        self.allowance, self.at = allowance, time.monotonic() + allowance
        self.missed = False
        self.held: AsyncExitStack | None = None


current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def postpone(seconds: float) -> None:
    """For a request that has asked to wait this long."""
    if deadline := current.get():
        deadline.at += seconds


def note_progress(seconds: float = math.inf) -> None:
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


def patience() -> float:
    """How long to wait in a line, so as to give up with a reason just before the deadline does without one."""
    deadline = current.get()
    return 0.8 * deadline.allowance if deadline else 20


async def hold(turn: AbstractAsyncContextManager[object]) -> None:
    """Enters it, and leaves it when the request has ended."""
    if deadline := current.get():
        deadline.held = deadline.held or AsyncExitStack()
        await deadline.held.enter_async_context(turn)


def require_unmissed() -> None:
    """Stops a thread that still works for a request which has had its 503."""
    if (deadline := current.get()) and deadline.missed:
        raise too_slow()


def too_slow() -> Unavailable:
    return Unavailable("This request could not be finished in time. Send the same request again.")

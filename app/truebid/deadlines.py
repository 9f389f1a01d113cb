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
    """Move the deadline back, for a request that has asked to wait this long."""
    if deadline := current.get():
        deadline.at += seconds


def note_progress(seconds: float = math.inf) -> None:
    """Give the request back up to this much of the time that it has used."""
    if deadline := current.get():
        deadline.at = max(deadline.at, min(deadline.at + seconds, time.monotonic() + deadline.allowance))


@contextmanager
def suspended() -> Iterator[None]:
    """Switch the deadline off during large work, which must notice by itself when it stalls."""
    deadline = current.get() or Deadline(0)
    deadline.at = math.inf
    try:
        yield
    finally:
        deadline.at = time.monotonic() + deadline.allowance


def patience() -> float:
    """Return how long to wait in a queue: a little less than the deadline, so that the refusal can give a reason."""
    deadline = current.get()
    return 0.8 * deadline.allowance if deadline else 20


async def hold(turn: AbstractAsyncContextManager[object]) -> None:
    """Enter a context now, and leave it when the request has ended."""
    if deadline := current.get():
        deadline.held = deadline.held or AsyncExitStack()
        await deadline.held.enter_async_context(turn)


def require_unmissed() -> None:
    """Raise if the request has already been answered with 503, to stop a thread that still works for it."""
    if (deadline := current.get()) and deadline.missed:
        raise too_slow()


def too_slow() -> Unavailable:
    return Unavailable("This request could not be finished in time. Send the same request again.")

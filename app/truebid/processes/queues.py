"""Runs a worker's tasks so that auctioneers take turns, and one's many tasks do not keep another's waiting."""

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from threading import Event, Thread

from truebid.processes.children import Child
from truebid.refusals import Unavailable
from truebid.service.context import Context
from truebid.store import auctions

log = logging.getLogger(__name__)

Waiting = Callable[[Context], Iterable[tuple[int, int]]]
"""Lists the tasks that are due, in order, each as its auctioneer's number and its own."""
Run = Callable[[Context, int], object]

_FRESH_CLOSE = 5 * 10**6
_NICENESS = 10


@dataclass(frozen=True)
class Queue:
    """One kind of task. Up to `at_once` run, one for each auctioneer, and whoever was served longest ago goes first."""

    waiting: Waiting
    run: Run
    at_once: int = 1
    behind_closes: bool = True
    """No task starts while its auctioneer has a close under way or queued, or in the first seconds of anybody's."""
    poll_seconds: float = 0.25

    def serve(self, context: Context) -> None:
        """Run tasks until the context is stopping."""
        serving = _Serving(self, context)
        while not context.stopping:
            serving.task_ended.clear()
            attempt(serving.start_waiting)
            serving.task_ended.wait(self.poll_seconds)


class _Serving:
    """A queue's state in one worker."""

    def __init__(self, queue: Queue, context: Context) -> None:
        self._queue, self._context = queue, context
        self._running: set[int] = set()
        self._last: dict[int, tuple[float, int]] = {}
        """When each auctioneer's last task began, and its number."""
        self.task_ended = Event()

    def start_waiting(self) -> None:
        if len(self._running) >= self._queue.at_once:
            return
        busy = set(self._running)  # read first, or a task that ends meanwhile could be started again
        tasks: dict[int, int] = {}
        for auctioneer, number in self._queue.waiting(self._context):
            if auctioneer not in busy and not self._has_just_run(auctioneer, number):
                tasks.setdefault(auctioneer, number)
        allowed = _not_closing(self._context, tasks) if tasks and self._queue.behind_closes else tasks
        in_turn = sorted(allowed, key=lambda auctioneer: self._last.get(auctioneer, (0, 0)))
        for auctioneer in in_turn[: self._queue.at_once - len(busy)]:
            self._running.add(auctioneer)
            self._last[auctioneer] = time.monotonic(), tasks[auctioneer]
            Thread(target=self._run, args=(auctioneer, tasks[auctioneer]), daemon=True).start()

    def _has_just_run(self, auctioneer: int, number: int) -> bool:
        """Return whether this task was just tried. One that another worker holds ends at once, and must not spin."""
        began, last_number = self._last.get(auctioneer, (0, None))
        return number == last_number and time.monotonic() < began + self._queue.poll_seconds

    def _run(self, auctioneer: int, number: int) -> None:
        attempt(self._queue.run, self._context, number)
        self._running.discard(auctioneer)
        self.task_ended.set()


def _not_closing(context: Context, auctioneers: Iterable[int]) -> list[int]:
    """Return those of the auctioneers whose tasks would not be in the way of a close."""
    with context.database.session() as db:
        closing = [auction for auction in auctions.awaiting_result(db) if auction.retry_at != auctions.NEVER]
    if any(auction.clock < (auction.closing_since or auction.closes_at or 0) + _FRESH_CLOSE for auction in closing):
        return []
    busy = {auction.auctioneer for auction in closing}
    return [auctioneer for auctioneer in auctioneers if auctioneer not in busy]


def in_child(run: Run) -> Run:
    """Make a task run in a child process of low priority, which yields the processor to every close and bid."""
    return partial(_run_in_child, run)


def _run_in_child(run: Run, context: Context, number: int) -> None:
    Child.calling(context, run, number, niceness=_NICENESS).result()


def attempt(job: Callable[..., object], *arguments: object) -> None:
    """Call a job. If it fails, log that and pause, since the job comes round again."""
    try:
        job(*arguments)
    except Unavailable:
        time.sleep(1)  # the cause is logged already
    except Exception:
        log.exception("A job failed")
        time.sleep(1)

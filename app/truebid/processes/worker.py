"""The worker, which clears auctions and runs the jobs. Any number can run: they meet only at the database's claims."""

import gc
import logging
import sys
import time
from collections.abc import Iterator
from threading import Event, Lock, Thread
from typing import NamedTuple

from truebid.mechanism.clearing import compile_kernels
from truebid.processes.children import Child
from truebid.processes.jobs import JOBS, Job
from truebid.processes.jobs import tidy as tidy
from truebid.processes.queues import attempt
from truebid.refusals import Unavailable
from truebid.service.clearing import clearing
from truebid.service.context import Context
from truebid.store import auctions
from truebid.store.auctions import AuctionRow
from truebid.store.database import Claim

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 8
_IN_THREADS, _IN_CHILDREN = 8, 12
"""Each of these clearings holds one of the worker's 24 connections."""
_LARGE_AT_ONCE, _LARGE = 4, 50_000
"""Auctions of more bids than this leave half of the threads to the others."""


def work(context: Context) -> Iterator[None]:
    """Yields once, when the kernels are ready, and then works until the context is stopping."""
    wake = Event()
    context.wake_worker = wake.set
    for job in JOBS:
        Thread(target=_repeat, args=(job, context), daemon=True).start()
    compile_kernels()
    # A clearing makes millions of objects and no cycles; looking for cycles among them would double its time.
    gc.freeze()
    gc.set_threshold(200_000)
    sys.setswitchinterval(0.001)  # after each query, a small clearing waits this long for every busy one
    yield
    clearings = _Clearings(context)
    while not context.stopping:
        wake.clear()
        attempt(clearings.start_waiting)
        wake.wait(_POLL_SECONDS)
    clearings.stop()


class _Running(NamedTuple):
    thread: Thread
    large: bool


class _Clearings:
    """Each begins in a thread, which is quick. One that turns out long moves to a child, and frees its place."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._running: dict[int, _Running] = {}
        self._tried: dict[int, float] = {}
        self._children: dict[int, Child] = {}
        self._awaiting_child: set[int] = set()
        self._moving = Lock()

    def start_waiting(self) -> None:
        self._running = {number: each for number, each in self._running.items() if each.thread.is_alive()}
        with self._context.database.session() as db:
            waiting = auctions.awaiting_result(db)
        # Those tried longest ago come first, or the ones that other workers hold could fill every place.
        self._tried = {auction.number: self._tried.get(auction.number, 0) for auction in waiting}
        self._awaiting_child.intersection_update(self._tried)
        for auction in sorted(waiting, key=lambda auction: self._tried[auction.number]):
            if auction.number not in self._running and auction.retry_at <= auction.clock and self._has_room(auction):
                self._tried[auction.number] = time.monotonic()
                self._awaiting_child.discard(auction.number)
                job = (clearing.clear_auction, self._context, auction.number, self._finish_in_child)
                thread = Thread(target=attempt, args=job, daemon=True)
                self._running[auction.number] = _Running(thread, auction.standing > _LARGE)
                thread.start()

    def stop(self) -> None:
        with self._moving:
            for child in self._children.values():
                child.kill()
        deadline = time.monotonic() + _GRACE_SECONDS
        for each in self._running.values():
            each.thread.join(max(0, deadline - time.monotonic()))

    def _has_room(self, auction: AuctionRow) -> bool:
        in_threads = [each for number, each in self._running.items() if number not in self._children]
        if auction.number in self._awaiting_child and not auction.fallback:
            return len(self._running) < _IN_CHILDREN and len(in_threads) < _IN_THREADS
        if auction.standing > _LARGE and sum(each.large for each in in_threads) >= _LARGE_AT_ONCE:
            return False
        return len(in_threads) < _IN_THREADS

    def _finish_in_child(self, claim: Claim, auction: AuctionRow) -> bool:
        with self._moving:
            if self._context.stopping or len(self._children) >= _IN_CHILDREN:
                self._awaiting_child.add(auction.number)
                return False
            child = self._children[auction.number] = Child.calling(self._context, clearing.take_over, claim, auction)
        try:
            child.result()
        except Unavailable:
            if not self._context.stopping:
                raise
            return False
        finally:
            with self._moving:
                del self._children[auction.number]
        return True


def _repeat(job: Job, context: Context) -> None:
    while not context.stopping:
        attempt(job.run, context)
        time.sleep(job.pause)

"""The worker, which clears auctions and runs the jobs. Any number can run: they meet only at the database's claims."""

import gc
import logging
import sys
import time
from collections.abc import Iterator
from threading import Event, Lock, Thread
from typing import NamedTuple

from truebid.domain.lifecycle import Status
from truebid.mechanism.clearing import compile_kernels
from truebid.processes.children import Child
from truebid.processes.jobs import JOBS, Job
from truebid.processes.jobs import tidy as tidy
from truebid.processes.queues import attempt
from truebid.refusals import Unavailable
from truebid.service.clearing import clearing
from truebid.service.context import Context
from truebid.service.health import seconds_closing
from truebid.store import auctions
from truebid.store.auctions import AuctionRow
from truebid.store.database import Claim

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 8
_QUEUED_SECONDS = 0.5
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
    auctioneer: int
    large: bool


class _InChild(NamedTuple):
    child: Child
    auctioneer: int


def _has_share(auctioneer: int, holders: list[int], places: int) -> bool:
    """Return whether an auctioneer may take another place. It may while it holds fewer than are free.

    So one auctioneer fills at most half of the places, and the next at most half of the rest.
    """
    return holders.count(auctioneer) < places - len(holders)


class _Clearings:
    """The clearings of one worker. Each begins in a thread; one that turns out long moves to a child process."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._running: dict[int, _Running] = {}
        self._tried: dict[int, float] = {}
        self._served: dict[int, float] = {}
        self._children: dict[int, _InChild] = {}
        self._known_long: set[int] = set()
        self._moving = Lock()
        self._marking: Thread | None = None

    def start_waiting(self) -> None:
        self._running = {number: each for number, each in self._running.items() if each.thread.is_alive()}
        with self._context.database.session() as db:
            waiting = auctions.awaiting_result(db)
        self._tried = {auction.number: self._tried.get(auction.number, 0) for auction in waiting}
        with self._moving:
            self._known_long.intersection_update(self._tried)
        due = [each for each in waiting if each.number not in self._running and each.retry_at <= each.clock]
        self._served = {each.auctioneer: self._served.get(each.auctioneer, 0) for each in waiting}
        # The auctioneer served longest ago comes first; and of its auctions the one tried longest ago, or those that
        # other workers hold could fill every place.
        for auction in sorted(due, key=lambda each: (self._served[each.auctioneer], self._tried[each.number])):
            if self._has_room(auction):
                self._start(auction)
        self._show_as_queued([auction for auction in due if auction.number not in self._running])

    def stop(self) -> None:
        with self._moving:
            for each in self._children.values():
                each.child.kill()
        deadline = time.monotonic() + _GRACE_SECONDS
        for running in self._running.values():
            running.thread.join(max(0, deadline - time.monotonic()))

    def _start(self, auction: AuctionRow) -> None:
        self._tried[auction.number] = self._served[auction.auctioneer] = time.monotonic()
        job = (clearing.clear_auction, self._context, auction.number, self._finish_in_child)
        thread = Thread(target=attempt, args=job, daemon=True)
        self._running[auction.number] = _Running(thread, auction.auctioneer, auction.standing > _LARGE)
        thread.start()

    def _has_room(self, auction: AuctionRow) -> bool:
        with self._moving:
            children, long = set(self._children), set(self._known_long)
        in_threads = [each for number, each in self._running.items() if number not in children]
        if auction.number in long and not auction.fallback:
            holders = [each.auctioneer for number, each in self._running.items() if number in long]
            if not _has_share(auction.auctioneer, holders, _IN_CHILDREN):
                return False
        large = [each.auctioneer for each in in_threads if each.large]
        if auction.standing > _LARGE and not _has_share(auction.auctioneer, large, _LARGE_AT_ONCE):
            return False
        return _has_share(auction.auctioneer, [each.auctioneer for each in in_threads], _IN_THREADS)

    def _show_as_queued(self, passed_over: list[AuctionRow]) -> None:
        """Mark those that have waited a while, in a thread, since each needs its auction's lock."""
        unmarked = [each for each in passed_over if each.stage is None and seconds_closing(each) > _QUEUED_SECONDS]
        if unmarked and not (self._marking and self._marking.is_alive()):
            self._marking = Thread(target=attempt, args=(_mark_queued, self._context, unmarked), daemon=True)
            self._marking.start()

    def _finish_in_child(self, claim: Claim, auction: AuctionRow) -> bool:
        with self._moving:
            self._known_long.add(auction.number)
            holders = [each.auctioneer for each in self._children.values()]
            if self._context.stopping or not _has_share(auction.auctioneer, holders, _IN_CHILDREN):
                return False
            child = Child.calling(self._context, clearing.take_over, claim, auction)
            self._children[auction.number] = _InChild(child, auction.auctioneer)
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


def _mark_queued(context: Context, queued: list[AuctionRow]) -> None:
    for auction in queued:
        with context.database.session() as db, db.transaction(auction.lock):
            present = auctions.load(db, auction.number)
            if present.status == Status.CLOSING and present.stage is None and present.retry_at <= present.clock:
                auctions.change(db, present, stage=auctions.QUEUED)


def _repeat(job: Job, context: Context) -> None:
    while not context.stopping:
        attempt(job.run, context)
        time.sleep(job.pause)

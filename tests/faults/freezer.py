"""Does Truebid's own work on an auction in another process, and freezes at a chosen point of it."""

import multiprocessing
import os
import signal
from contextlib import contextmanager

import psutil

from tests.rig import eventually
from truebid.refusals import Unavailable
from truebid.service.clearing import clearing
from truebid.service.context import Context
from truebid.settings import load_settings
from truebid.store import auctions
from truebid.store.schema import verdict_blocks


def freeze():
    signal.raise_signal(signal.SIGSTOP)


def while_writing(context, auction):
    """Under the auction's lock, and on PostgreSQL in the middle of a COPY."""

    def rows():
        yield from ((auction.first + number, "x" * 1000) for number in range(200))
        freeze()

    with context.database.session() as db, db.transaction(auction.lock):
        db.insert(verdict_blocks, rows())


def while_clearing(context, auction):
    decide = clearing.decide
    clearing.decide = lambda *arguments: (freeze(), decide(*arguments))[1]
    clearing.clear_auction(context, auction.number)


def _run(work, auction_id, environment, ending):
    os.environ.update(environment)
    context = Context(load_settings())
    with context.database.session() as db:
        auction = auctions.by_id(db, auction_id)
    try:
        work(context, auction)
        ending.send("done")
    except Unavailable as refusal:
        ending.send(type(refusal).__name__)


@contextmanager
def frozen_in(work, auction, **settings):
    """Yields a function that wakes the process, and returns how its work ended."""
    forking = multiprocessing.get_context("forkserver")
    ended, ending = forking.Pipe(duplex=False)
    child = forking.Process(target=_run, args=(work, auction.id, auction.server.environment | settings, ending))
    with ended:
        with ending:
            child.start()
        try:
            process = psutil.Process(child.pid)
            eventually(lambda: process.status() == psutil.STATUS_STOPPED)
            yield lambda: process.resume() or (ended.poll(60) and ended.recv())
        finally:
            child.kill()
            child.join()

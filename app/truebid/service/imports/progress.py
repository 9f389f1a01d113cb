"""Lets an auctioneer see how far its import is, by the request's idempotency key."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from truebid.mechanism.markets import Progress, no_progress
from truebid.refusals import Unavailable
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.context import Context
from truebid.service.idempotency import Key, key_of
from truebid.store import progress
from truebid.store.progress import Step

_PAUSE = 0.5


def progress_of(context: Context, auctioneer: Auctioneer, key_text: str) -> Step | None:
    """None before the import has run for half a second, and after its end."""
    with context.database.session() as db:
        return progress.load(db, key.hash) if (key := _key(auctioneer, key_text)) else None


@contextmanager
def showing_progress(context: Context, auctioneer: Auctioneer, key_text: str | None) -> Iterator[Progress]:
    """Call what it gives outside any transaction."""
    if not (key := _key(auctioneer, key_text)):
        yield no_progress
        return
    due, shown = time.monotonic() + _PAUSE, False

    def store(step: Step | None) -> None:
        with suppress(Unavailable), context.database.session() as db, db.transaction(key.lock):
            progress.replace(db, key.hash, step)

    def show(stage: str, done: int, total: int) -> None:
        nonlocal due, shown
        if time.monotonic() > due:
            store(Step(stage, 100 * done // total if total > 1 else None))
            due, shown = time.monotonic() + _PAUSE, True

    try:
        yield show
    finally:
        if shown:
            store(None)


def _key(auctioneer: Auctioneer, key_text: str | None) -> Key | None:
    return key_of(key_text, auctioneer.token_hash, "progress")

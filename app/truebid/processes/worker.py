"""The clearing worker. Any number can run: they meet only at the database's locks."""

import gc
import logging
import time
from collections.abc import Callable, Iterator
from threading import Event, Thread

from truebid.mechanism.clearing import compile_kernels
from truebid.refusals import Unavailable
from truebid.service.clearing import clear_auction
from truebid.service.context import Context
from truebid.service.idempotency import KEPT_FOR
from truebid.service.staging import sweep_abandoned
from truebid.store import auctions, idempotency

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.1
_TIDY_SECONDS = 600
_GRACE_SECONDS = 8
_AT_ONCE = 4
"""Several clearings run side by side, so that a long one holds up no other."""


def work(context: Context) -> Iterator[None]:
    """Yields once, when the kernels are ready, and then works until the context is stopping."""
    wake = Event()
    context.wake_worker = wake.set
    compile_kernels()
    # A clearing makes millions of objects and no cycles; looking for cycles among them would double its time.
    gc.freeze()
    gc.set_threshold(200_000)
    yield
    running: dict[int, Thread] = {}
    tried: dict[int, float] = {}
    tidy_at = 0.0
    while not context.stopping:
        wake.clear()
        running = {number: thread for number, thread in running.items() if thread.is_alive()}
        try:
            with context.database.session() as db:
                waiting = auctions.awaiting_result(db)
        except Unavailable:
            time.sleep(1)
            continue
        # Those tried longest ago come first, or the ones that other workers hold could fill every place.
        tried = {auction.number: tried.get(auction.number, 0) for auction in waiting}
        for auction in sorted(waiting, key=lambda auction: tried[auction.number]):
            if auction.number not in running and auction.retry_at <= auction.clock and len(running) < _AT_ONCE:
                tried[auction.number] = time.monotonic()
                running[auction.number] = _start(clear_auction, context, auction.number)
        if time.monotonic() > tidy_at:
            tidy_at = time.monotonic() + _TIDY_SECONDS
            _start(tidy, context)
        wake.wait(_POLL_SECONDS)
    deadline = time.monotonic() + _GRACE_SECONDS
    for thread in running.values():
        thread.join(max(0, deadline - time.monotonic()))


def tidy(context: Context) -> None:
    with context.database.session() as db:
        idempotency.forget_before(db, db.now() - KEPT_FOR)
    sweep_abandoned(context)


def _start(job: Callable[..., None], *arguments: object) -> Thread:
    def run() -> None:
        try:
            job(*arguments)
        except Unavailable:
            time.sleep(1)  # the failure is logged, and the job comes round again
        except Exception:
            log.exception("A job failed")
            time.sleep(1)

    thread = Thread(target=run, daemon=True)
    thread.start()
    return thread

"""The second step of a close: claim the auction, compute outside any transaction, and publish in one commit."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from truebid.domain.awards import has_fallback
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Status
from truebid.domain.result_words import StoppedSearch
from truebid.mechanism.markets import no_progress
from truebid.mechanism.optimal.watch import GaveUp
from truebid.refusals import Unavailable, Unsolved
from truebid.service.auctions.transitions import advance
from truebid.service.clearing.deciding import decide, read_bids
from truebid.service.context import Context
from truebid.service.notifications import events
from truebid.service.sealing.opening import open_envelopes
from truebid.store import auctions, cleanup, results, searches
from truebid.store.auctions import AuctionRow
from truebid.store.database import Claim, Lock, Scope, Session

log = logging.getLogger(__name__)

Elsewhere = Callable[[Claim, AuctionRow], bool]
"""Has another process call `take_over`, and waits for it. False if that cannot be done just now."""

_PROMPT_ATTEMPTS = 3
_LONGEST_PAUSE = 300
_QUICK_SECONDS = 2
_LAST_STAGES = ("Proving the bound", "Writing the result")
_CUT_SHORT = "An attempt was cut short."


class _Withdrawn(Exception):
    """Ends an attempt because the auction was cancelled or given to the fallback, or the process is stopping."""


class _TooLong(Exception):
    """The attempt should go on in a process of its own."""


class _Progress:
    """Shows the stage on the auction's row, at most twice a second, and stops an attempt that should not go on."""

    def __init__(self, context: Context, db: Session, auction: AuctionRow, seconds: float) -> None:
        self._context, self._db, self._auction = context, db, auction
        self._due, self._leave_at = time.monotonic() + 0.5, time.monotonic() + seconds
        terms = context.catalog(auction).terms
        self._open_ended = terms.network is not None or (terms.traits.finds_best and not auction.fallback)

    def __call__(self, stage: str, done: int, total: int) -> None:
        if self._open_ended and stage not in _LAST_STAGES:
            if self._context.stopping:
                raise _Withdrawn
            if time.monotonic() > self._leave_at:
                raise _TooLong
        if time.monotonic() > self._due:
            with _still_wanted(self._db, self._auction) as auction:
                shown = {"stage": stage, "percent": 100 * done // total if total > 1 else None}
                if shown != {"stage": auction.stage, "percent": auction.percent}:
                    auctions.change(self._db, auction, **shown)
            self._due = time.monotonic() + 0.5


def clear_auction(context: Context, number: int, elsewhere: Elsewhere | None = None) -> None:
    """Work out and publish the result, if the auction awaits one and no other worker has claimed it."""
    with context.database.claim(Lock(Scope.CLEARING, number)) as db:
        if not db or not (auction := _begin_attempt(db, number)):
            return
        log.info("Clearing", extra=_log_fields(auction))
        with suppress(_TooLong):  # and not `except`, which would keep the attempt's memory while we wait
            _attempt(context, db, auction, _QUICK_SECONDS if elsewhere else math.inf)
            return
        assert elsewhere and db.claim
        if not elsewhere(db.claim, auction):
            _give_back(db, auction)


def take_over(context: Context, claim: Claim, auction: AuctionRow) -> None:
    """Makes the attempt from its start, under a claim that another process holds and renews."""
    with context.database.session() as db:
        db.claim = claim
        _attempt(context, db, auction, math.inf)


def _begin_attempt(db: Session, number: int) -> AuctionRow | None:
    """Start an attempt if one is due. It is counted now, since it may end with the death of this process."""
    with db.transaction(Lock(Scope.AUCTION, number)):
        auction = auctions.load(db, number)
        if auction.status != Status.CLOSING or auction.retry_at > auction.clock:
            return None
        if cut_short := auction.stage not in (None, auctions.QUEUED):  # every other end of an attempt removes its stage
            events.record(db, auction, EventType.CLEARING_FAILED, attempts=auction.attempts)
        attempts = auction.attempts + 1
        pause = _pause(attempts)
        return advance(
            db,
            auction,
            Action.CLOSE,
            attempts=attempts,
            retry_at=pause and auction.clock + pause,
            stage="Reading bids",
            percent=None,
            failure=auction.failure or (_CUT_SHORT if cut_short else None),
        )


def _attempt(context: Context, db: Session, auction: AuctionRow, quick_seconds: float) -> None:
    started, fields = time.monotonic(), _log_fields(auction)
    try:
        try:
            _clear(context, db, auction, _Progress(context, db, auction, quick_seconds))
            log.info("Cleared", extra=fields | {"seconds": round(time.monotonic() - started, 3)})
        except Unsolved as unsolved:
            log.warning("The search ran out of time", extra=fields)
            _give_up(context, db, auction, unsolved)
        except Exception as error:
            if isinstance(error, Unavailable | _Withdrawn | _TooLong) or db.is_away(error):
                raise
            log.exception("The clearing failed", extra=fields)
            failure = f"The last attempt failed ({type(error).__name__}); the server's log says where."
            _fail(db, auction, failure, db.now() + max(_pause(auction.attempts), 10**6))
    except _Withdrawn:
        _give_back(db, auction)


def _clear(context: Context, db: Session, auction: AuctionRow, progress: _Progress) -> None:
    # What keeps killing the worker may be the certificate's solver, and the auction can close without it.
    seconds = context.settings.certificate_seconds if auction.attempts <= 2 * _PROMPT_ATTEMPTS else 0
    if auction.sealing:
        auction = open_envelopes(db, auction, context.catalog(auction), progress)
    published = decide(context, db, auction, seconds, progress)
    with _still_wanted(db, auction) as present:
        results.add(db, auction, published)  # its key refuses a second result
        searches.forget(db, auction)
        advance(db, present, Action.PUBLISH, stage=None, percent=None, failure=None)


def _give_up(context: Context, db: Session, auction: AuctionRow, unsolved: Unsolved) -> None:
    """Keep what the search found, and tell the auctioneer what it can do. Nothing is tried again until it does."""
    if isinstance(unsolved, GaveUp):
        with _still_wanted(db, auction):
            searches.save(db, auction, unsolved.saved)
    standing = read_bids(db, auctions.load(db, auction.number), no_progress)
    can_fall_back = has_fallback(context.catalog(auction), standing.asks, standing.values)
    _fail(db, auction, StoppedSearch(unsolved.reason, can_fall_back).failure, auctions.NEVER, fallback=False)


def _fail(db: Session, auction: AuctionRow, failure: str, retry_at: int, **changes: object) -> None:
    with _still_wanted(db, auction) as present:
        auctions.change(db, present, failure=failure, retry_at=retry_at, stage=None, percent=None, **changes)
        events.record(db, present, EventType.CLEARING_FAILED, attempts=auction.attempts)


def _give_back(db: Session, auction: AuctionRow) -> None:
    """Leaves the auction as if the attempt had not begun, unless it did end after all."""
    with db.transaction(auction.lock):
        present = auctions.load(db, auction.number)
        if present.status == Status.CLOSING and present.stage is not None:
            auctions.change(db, present, attempts=auction.attempts - 1, retry_at=0, stage=None, percent=None)
    if present.status == Status.CANCELLED:
        cleanup.sweep_verdicts(db, auction)


@contextmanager
def _still_wanted(db: Session, auction: AuctionRow) -> Iterator[AuctionRow]:
    """A transaction with the auction as it stands, unless it was cancelled or given to the fallback meanwhile."""
    with db.transaction(auction.lock):
        present = auctions.load(db, auction.number)
        if present.status != Status.CLOSING or present.fallback != auction.fallback:
            raise _Withdrawn
        yield present


def _pause(attempts: int) -> int:
    """Return the microseconds to wait after so many attempts."""
    return 0 if attempts < _PROMPT_ATTEMPTS else min(1 << min(attempts - _PROMPT_ATTEMPTS, 20), _LONGEST_PAUSE) * 10**6


def _log_fields(auction: AuctionRow) -> dict[str, object]:
    return {"auction": auction.id, "attempt": auction.attempts}

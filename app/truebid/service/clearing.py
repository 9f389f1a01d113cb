"""The second step of a close: claim the auction, compute outside any transaction, and publish in one commit."""

import logging
import time

from truebid.domain.lifecycle import Action, Status
from truebid.refusals import Unavailable
from truebid.service.context import Context
from truebid.service.deciding import decide
from truebid.service.transitions import advance
from truebid.store import auctions, results
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Scope, Session

log = logging.getLogger(__name__)

_PROMPT_ATTEMPTS = 3
_LONGEST_PAUSE = 300


class _Progress:
    """Shows the stage on the auction's row, at most twice a second."""

    def __init__(self, db: Session, auction: AuctionRow) -> None:
        self._db, self._auction, self._due = db, auction, time.monotonic() + 0.5

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() > self._due:
            with self._db.transaction():
                auctions.change(
                    self._db, self._auction, stage=stage, percent=100 * done // total if total > 1 else None
                )
            self._due = time.monotonic() + 0.5


def clear_auction(context: Context, number: int) -> None:
    """Does nothing unless the auction awaits its result and nobody else is at it."""
    with context.database.claim(Lock(Scope.CLEARING, number)) as db:
        if not db or not (auction := _begin_attempt(db, number)):
            return
        started, fields = time.monotonic(), {"auction": auction.id, "attempt": auction.attempts}
        log.info("Clearing", extra=fields)
        try:
            _clear(context, db, auction)
        except Exception as error:
            if isinstance(error, Unavailable) or db.lost:
                raise
            log.exception("The clearing failed", extra=fields)
            failure = f"The last attempt failed ({type(error).__name__}); the server's log says where."
            with db.transaction():
                retry_at = db.now() + max(_pause(auction.attempts), 10**6)
                auctions.change(db, auction, failure=failure, retry_at=retry_at, stage=None, percent=None)
        else:
            log.info("Cleared", extra=fields | {"seconds": round(time.monotonic() - started, 3)})


def _begin_attempt(db: Session, number: int) -> AuctionRow | None:
    """The attempt is counted beforehand, since it may end with the death of this process."""
    with db.transaction(Lock(Scope.AUCTION, number)):
        auction = auctions.load(db, number)
        if auction.status != Status.CLOSING or auction.retry_at > auction.clock:
            return None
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
            failure=auction.failure or ("An attempt was cut short." if auction.attempts else None),
        )


def _pause(attempts: int) -> int:
    """In microseconds."""
    return 0 if attempts < _PROMPT_ATTEMPTS else min(1 << min(attempts - _PROMPT_ATTEMPTS, 20), _LONGEST_PAUSE) * 10**6


def _clear(context: Context, db: Session, auction: AuctionRow) -> None:
    # What keeps killing the worker may be the solver, and the auction can close without it.
    seconds = context.settings.certificate_seconds if auction.attempts <= 2 * _PROMPT_ATTEMPTS else 0
    published = decide(context, db, auction, seconds, _Progress(db, auction))
    with db.transaction(auction.lock):
        results.add(db, auction, published)  # its key refuses a second result
        advance(db, auctions.load(db, auction.number), Action.PUBLISH, stage=None, percent=None, failure=None)

"""Erasing an auction, with all its names and bids. It is hidden at once, and then deleted little by little."""

from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, Status, require
from truebid.domain.values import from_microseconds
from truebid.refusals import StillKept
from truebid.service.auctions.transitions import advance, locked
from truebid.service.context import Context
from truebid.store import auctioneers, auctions, erasing, events
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Scope, Session

_WAIT_SECONDS = 5
_DAY = 86_400 * 10**6


def erase(context: Context, auction: AuctionRow) -> None:
    """Erase an auction. If this is cut short, or an import still holds the auction, a worker finishes it."""
    with locked(context, auction) as (db, auction):
        _require_not_kept(db, auction)
        auction = advance(db, auction, Action.ERASE, title="")
    _finish(context, auction, _WAIT_SECONDS)


def require_erasable(context: Context, auction: AuctionRow) -> None:
    """Refuse as `erase` would, and change nothing."""
    require(auction.status, Action.ERASE)
    with context.database.session() as db:
        _require_not_kept(db, auction)


def _require_not_kept(db: Session, auction: AuctionRow) -> None:
    """Refuse within the organisation's keeping period, which covers every auction that was opened and has ended."""
    days = auctioneers.keep_days(db, auction.auctioneer)
    if not days or auction.status not in (Status.CLOSED, Status.CANCELLED) or not _was_opened(db, auction):
        return
    ended = events.first_time(db, auction.number, EventType.CLOSED, EventType.CANCELLED)
    until = (ended or max(auction.created_at, auction.last_placed_at, auction.closing_since or 0)) + days * _DAY
    if auction.now < until:
        when = from_microseconds(until)[:16].replace("T", " at ")
        raise StillKept(f"Your organisation keeps its auctions for a period. This one can be erased from {when} UTC.")


def _was_opened(db: Session, auction: AuctionRow) -> bool:
    """Whether it is more than a cancelled draft. Release 0.1 kept no events, so bids count too."""
    if auction.status == Status.CLOSED or auction.arrivals:
        return True
    return events.first_time(db, auction.number, EventType.OPENED) is not None


def finish_erasures(context: Context) -> None:
    with context.database.session() as db:
        unfinished = auctions.being_erased(db)
    for auction in unfinished:
        _finish(context, auction, 0)


def _finish(context: Context, auction: AuctionRow, seconds: float) -> None:
    """Delete a hidden auction's rows, once any import or clearing has stopped. Wait up to `seconds` for that."""
    claim, number = context.database.claim, auction.number
    with claim(Lock(Scope.CLEARING, number), seconds) as quiet, claim(Lock(Scope.STAGING, number), seconds) as db:
        if quiet and db and auctions.load(db, number).state == Hidden.ERASING:
            erasing.delete_rows(db, auction)
            with db.transaction(auction.lock):
                counts = dict.fromkeys(("bidders", "standing", "offers", "staged_from", "staged_to", "terms_size"), 0)
                advance(db, auctions.load(db, auction.number), Action.FORGET, **counts)

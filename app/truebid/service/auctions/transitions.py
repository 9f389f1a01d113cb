"""The one place where an auction changes state, and so where those changes become events."""

from collections.abc import Iterator
from contextlib import contextmanager

from truebid.domain import lifecycle
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Status
from truebid.service.context import Context
from truebid.service.notifications import events
from truebid.store import auctions
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Session

_ANNOUNCED: dict[str, EventType] = {
    Status.OPEN: EventType.OPENED,
    Status.CLOSING: EventType.CLOSING,
    Status.CLOSED: EventType.CLOSED,
    Status.CANCELLED: EventType.CANCELLED,
}


def advance(db: Session, auction: AuctionRow, action: Action, **fields: object) -> AuctionRow:
    """Does what the auction's state allows, and changes these fields with it. The row must be read under its lock."""
    auction = catch_up(db, auction)
    state = lifecycle.require(auction.status, action)
    return _enter(db, auctions.change(db, auction, **fields) if fields else auction, state)


def catch_up(db: Session, auction: AuctionRow) -> AuctionRow:
    """Stores what the times to open and to close have done meanwhile."""
    if auction.state == Status.DRAFT and auction.status != Status.DRAFT:
        auction = _enter(db, auction, Status.OPEN)
    return _enter(db, auction, auction.status)


@contextmanager
def locked(context: Context, auction: AuctionRow, *locks: Lock) -> Iterator[tuple[Session, AuctionRow]]:
    """A transaction in which no bid can arrive, with the auction as it stands then."""
    with context.database.session() as db, db.transaction(auction.lock, *locks):
        yield db, catch_up(db, auctions.load(db, auction.number))


def _enter(db: Session, auction: AuctionRow, state: str) -> AuctionRow:
    if state != auction.state:
        auction = auctions.set_state(db, auction, state)
        if state in _ANNOUNCED:
            events.record(db, auction, _ANNOUNCED[state])
    return auction

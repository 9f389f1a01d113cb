"""The one place where an auction changes state, and so where those changes become events."""

from collections.abc import Iterator
from contextlib import contextmanager

from truebid.domain import lifecycle
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Status
from truebid.refusals import AuctionClosed
from truebid.service.context import Context
from truebid.service.notifications import events
from truebid.store import auctions
from truebid.store.auctions import NEVER, AuctionRow
from truebid.store.database import Lock, Session

_ANNOUNCED: dict[str, EventType] = {
    Status.OPEN: EventType.OPENED,
    Status.SEALED: EventType.SEALED,
    Status.CLOSING: EventType.CLOSING,
    Status.CLOSED: EventType.CLOSED,
    Status.CANCELLED: EventType.CANCELLED,
}


def advance(db: Session, auction: AuctionRow, action: Action, **fields: object) -> AuctionRow:
    """Take the action if the state allows it, and change these fields. The row must be read under its lock."""
    auction = catch_up(db, auction)
    state = lifecycle.require(auction.status, _with_keyholders(auction, action) if auction.sealing else action)
    return _enter(db, auctions.change(db, auction, **fields) if fields else auction, state)


def catch_up(db: Session, auction: AuctionRow) -> AuctionRow:
    """Store the state to which the times to open and to close have brought the auction."""
    if auction.state == Status.DRAFT and auction.status != Status.DRAFT:
        auction = _enter(db, auction, Status.OPEN)
    return _enter(db, auction, auction.status)


@contextmanager
def locked(context: Context, auction: AuctionRow, *locks: Lock) -> Iterator[tuple[Session, AuctionRow]]:
    """Begin a transaction that holds the auction's lock, so that no bid can arrive, and read the auction afresh."""
    with context.database.session() as db, db.transaction(auction.lock, *locks):
        yield db, catch_up(db, auctions.load(db, auction.number))


def _with_keyholders(auction: AuctionRow, action: Action) -> Action:
    """Adapt an action to keyholders: closing waits for their keys, and cancelling is refused once they release."""
    if action is Action.CLOSE and auction.status == Status.OPEN:
        return Action.SEAL
    if action in (Action.CANCEL, Action.GIVE_UP) and auction.status == Status.CLOSING and auction.retry_at != NEVER:
        raise AuctionClosed(
            "The keyholders have released their keys, so this auction can be cancelled only if the search gives up."
        )
    return action


def _enter(db: Session, auction: AuctionRow, state: str) -> AuctionRow:
    if state != auction.state:
        auction = auctions.set_state(db, auction, state)
        if state in _ANNOUNCED:
            details = {"bids_opened": True} if state == Status.CANCELLED and auction.opened is not None else {}
            events.record(db, auction, _ANNOUNCED[state], range(0), **details)
    return auction

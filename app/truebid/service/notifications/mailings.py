"""Which events call for mail, and how each bidder's mail has fared. `mail` sends it."""

from collections.abc import Collection

from truebid.domain.events import EventType
from truebid.domain.lifecycle import Status
from truebid.domain.mail_texts import LetterKind
from truebid.domain.strict_json import Document
from truebid.store import mail
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session

_DAY = 86_400 * 10**6

_ALWAYS = {
    EventType.CLOSED: LetterKind.CLOSE,
    EventType.CANCELLED: LetterKind.CANCELLATION,
    EventType.BIDDER_REMOVED: LetterKind.REMOVAL,
}
_WHILE_OPEN = {
    EventType.OPENED: LetterKind.INVITATION,
    EventType.BIDDER_ADDED: LetterKind.INVITATION,
    EventType.EMAIL_CHANGED: LetterKind.INVITATION,
    EventType.DEADLINE_CHANGED: LetterKind.DEADLINE,
}


def enqueue(db: Session, auction: AuctionRow, event: EventType, about: range) -> None:
    """In the event's transaction, which takes no longer for having many bidders to tell."""
    is_open = auction.state == Status.OPEN
    if kind := _ALWAYS.get(event) or (_WHILE_OPEN.get(event) if is_open else None):
        mail.add_mailing(db, auction, kind.value, about, auction.clock)
    if is_open and auction.closes_at and event in (EventType.OPENED, EventType.DEADLINE_CHANGED):
        ahead = min(_DAY, (auction.closes_at - auction.clock) // 2)
        mail.drop_mailings(db, auction, LetterKind.REMINDER.value)
        mail.add_mailing(db, auction, LetterKind.REMINDER.value, range(0), auction.closes_at - ahead)


def states(db: Session, bidders: Collection[int]) -> dict[int, Document]:
    """For each bidder that has had mail: the last, unless its invitation has failed, which matters more."""
    rows = sorted(
        mail.of_bidders(db, bidders),
        key=lambda row: (row.kind == LetterKind.INVITATION and row.failure is not None, row.created_at),
    )
    return {
        row.bidder: {
            "kind": row.kind,
            "status": "sent" if row.sent_at else "waiting" if row.due_at else "failed",
            "failure": row.failure,
        }
        for row in rows
    }

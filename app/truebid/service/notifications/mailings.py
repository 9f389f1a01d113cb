"""Decides which events call for mail and who gets it, and tells how each bidder's mail has fared."""

from collections.abc import Collection

from truebid.domain.events import EventType
from truebid.domain.lifecycle import Hidden, Status
from truebid.domain.mail_texts import MailKind
from truebid.domain.strict_json import Document
from truebid.store import bidders as stored_bidders
from truebid.store import mail
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session
from truebid.store.mail import NO_BIDDER, NO_MESSAGE, MailingRow, MailRow

_DAY = 86_400 * 10**6
_BIDDERS_AT_ONCE = 2000

_ALWAYS = {
    EventType.CLOSED: MailKind.CLOSE,
    EventType.CANCELLED: MailKind.CANCELLATION,
    EventType.BIDDER_REMOVED: MailKind.REMOVAL,
}
_WHILE_OPEN = {
    EventType.OPENED: MailKind.INVITATION,
    EventType.BIDDER_ADDED: MailKind.INVITATION,
    EventType.EMAIL_CHANGED: MailKind.INVITATION,
    EventType.DEADLINE_CHANGED: MailKind.DEADLINE,
}


def enqueue(db: Session, auction: AuctionRow, event: EventType, about: range) -> None:
    """Queue the mailings that an event calls for, in its transaction. This costs the same for any number of bidders."""
    is_open = auction.state == Status.OPEN
    if kind := _ALWAYS.get(event) or (_WHILE_OPEN.get(event) if is_open else None):
        mail.add_mailing(db, auction, kind.value, about, auction.clock)
    if is_open and auction.closes_at and event in (EventType.OPENED, EventType.DEADLINE_CHANGED):
        ahead = min(_DAY, (auction.closes_at - auction.clock) // 2)
        mail.drop_mailings(db, auction, MailKind.REMINDER.value)
        mail.add_mailing(db, auction, MailKind.REMINDER.value, range(0), auction.closes_at - ahead)


def make_next_mails(db: Session, auction: AuctionRow, mailing: MailingRow) -> None:
    """Make the mails of a mailing's next few thousand recipients. Hold the auction's lock."""
    if auction.state in tuple(Hidden):
        mail.advance_mailing(db, mailing, None)
    elif mailing.first_bidder == NO_BIDDER:
        _make_mail_to_address(db, auction, mailing)
    else:
        _make_mails_to_bidders(db, auction, mailing)


def queue_mails(
    db: Session, auction: AuctionRow, kind: str, recipients: Collection[BidderRow], message: int = NO_MESSAGE
) -> None:
    now = auction.clock
    rows = [
        MailRow(row.number, kind, auction.number, row.email, row.token_serial, now, 0, now, message=message)
        for row in recipients
        if row.email
    ]
    mail.put(db, kind, rows)


def states(db: Session, bidders: Collection[int]) -> dict[int, Document]:
    """Describe each bidder's last mail to its present address; or its invitation, if that has failed."""
    rows = mail.of_bidders(db, bidders)
    present = stored_bidders.load(db, {row.bidder for row in rows}) if rows else {}
    rows = [row for row in rows if row.bidder in present and row.address == present[row.bidder].email]
    rows.sort(key=lambda row: (row.kind == MailKind.INVITATION and row.failure is not None, row.created_at))
    return {row.bidder: _state(row) for row in rows}


def _state(row: MailRow) -> Document:
    status = "sent" if row.sent_at else "waiting" if row.due_at else "failed"
    return {"kind": row.kind, "status": status, "failure": row.failure} | ({"cause": row.cause} if row.cause else {})


def _make_mail_to_address(db: Session, auction: AuctionRow, mailing: MailingRow) -> None:
    message, now = mail.message(db, mailing.message), auction.clock
    if mail.advance_mailing(db, mailing, None) and message and message.address:
        row = MailRow(NO_BIDDER, mailing.kind, auction.number, message.address, 0, now, 0, now, message=mailing.message)
        mail.put(db, mailing.kind, [row])


def _make_mails_to_bidders(db: Session, auction: AuctionRow, mailing: MailingRow) -> None:
    everybody = auction.first + auction.bidders
    end = everybody if mailing.last_bidder is None else min(everybody, mailing.last_bidder + 1)
    numbers = range(mailing.first_bidder, end)[:_BIDDERS_AT_ONCE]
    if not mail.advance_mailing(db, mailing, numbers.stop if numbers and numbers.stop < end else None):
        return
    reachable = mail.with_addresses(db, numbers)
    earlier = mail.of_bidders(db, [row.number for row in reachable])
    invitations = {each.bidder: each for each in earlier if each.kind == MailKind.INVITATION}
    recipients = [row for row in reachable if _is_for(mailing.kind, row, invitations.get(row.number))]
    queue_mails(db, auction, mailing.kind, recipients, mailing.message)


def _is_for(kind: str, bidder: BidderRow, invitation: MailRow | None) -> bool:
    """Return whether a bidder gets this kind of mail. Only the invited get news; none with a token is invited again."""
    if kind != MailKind.INVITATION:
        return bool(bidder.token_hash or invitation)
    if not invitation:
        return not bidder.token_hash
    return invitation.token_serial == bidder.token_serial and invitation.address != bidder.email

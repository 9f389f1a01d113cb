"""Sends bidders their mail, at least once.

An invitation's token is made as it is sent and stored only as a hash, so each attempt carries a new one.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from truebid.domain.events import EventType
from truebid.domain.lifecycle import Hidden, Status
from truebid.domain.mail_texts import Letter, LetterKind, letter
from truebid.domain.retries import next_attempt
from truebid.domain.values import from_microseconds
from truebid.refusals import AuctionClosed, Invalid, NotOpen
from truebid.service.accounts.tokens import hash_of, new_token
from truebid.service.auctions.transitions import catch_up, locked
from truebid.service.bidding.bidders import find, replace_token
from truebid.service.context import Context
from truebid.service.notifications import events, smtp
from truebid.service.notifications.smtp import MailSetup, Undelivered
from truebid.store import auctions, bidders, bids, mail
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Lock, Scope, Session
from truebid.store.mail import MailingRow, MailRow

_BIDDERS_AT_ONCE = 2000
_MAILS_A_CONNECTION = 50
_LEASE = 3 * smtp.PATIENCE * 10**6
_STALE_AFTER = 3 * 86_400 * 10**6


def invite_again(context: Context, auction: AuctionRow, bidder_id: str) -> None:
    """It ends the bidder's present token. If the bidder has made that its own, the record counts a replacement."""
    if not context.settings.sends_mail:
        raise Invalid("This server sends no mail. Replace the bidder's token instead, and pass that on yourself.")
    with locked(context, auction) as (db, auction):
        if not _in_use(db, auction, row := _invitable(db, auction, bidder_id)):
            _queue(db, auction, LetterKind.INVITATION, [row])
            return
    replace_token(context, auction, bidder_id)
    with locked(context, auction) as (db, auction):
        _queue(db, auction, LetterKind.INVITATION, [_invitable(db, auction, bidder_id)])


def send_due(context: Context) -> None:
    """Until nothing is due. Any number of workers can do this side by side."""
    if not (setup := smtp.mail_setup(context.settings)):
        return
    while not context.stopping:
        with context.database.session() as db:
            mailings = mail.due_mailings(db, _MAILS_A_CONNECTION)
        for mailing in mailings:
            _address_mailing(context, mailing)
        with context.database.session() as db:
            due = mail.due_mails(db, _MAILS_A_CONNECTION)
        if due:
            _send_all(context, setup, due)
        elif not mailings:
            return


def forget_stale_mailings(context: Context) -> None:
    """Events leave them whether or not a mail server is set."""
    with context.database.session() as db:
        mail.forget_mailings(db, _STALE_AFTER)


def _invitable(db: Session, auction: AuctionRow, bidder_id: str) -> BidderRow:
    row = find(db, auction, bidder_id)
    if auction.status == Status.DRAFT:
        raise NotOpen("This auction is a draft. Its invitations are sent when it opens.")
    if auction.status == Status.CANCELLED:
        raise AuctionClosed("This auction was cancelled, so nobody can be invited to it.")
    if not row.email:
        raise Invalid("This bidder has no email address. Give it one first.")
    return row


def _in_use(db: Session, auction: AuctionRow, bidder: BidderRow) -> bool:
    """Whether the bidder has swapped its token, or has bid with it."""
    standing = bids.standing(db, auction, [bidder.number])[bidder.number]
    return bool(bidder.swapped) or standing.last_serial == bidder.token_serial


@contextmanager
def _under_lock(context: Context, auction: int) -> Iterator[tuple[Session, AuctionRow]]:
    with context.database.session() as db, db.transaction(Lock(Scope.AUCTION, auction)):
        yield db, catch_up(db, auctions.load(db, auction))


def _address_mailing(context: Context, mailing: MailingRow) -> None:
    """Makes the mails of its next few bidders."""
    with _under_lock(context, mailing.auction) as (db, auction):
        everybody = auction.first + auction.bidders
        end = everybody if mailing.last_bidder is None else min(everybody, mailing.last_bidder + 1)
        numbers = range(mailing.first_bidder, end)[: 0 if auction.state in tuple(Hidden) else _BIDDERS_AT_ONCE]
        if not mail.advance_mailing(db, mailing, numbers.stop if numbers and numbers.stop < end else None):
            return
        kind, reachable = LetterKind(mailing.kind), mail.with_addresses(db, numbers)
        earlier = mail.of_bidders(db, [row.number for row in reachable])
        invitations = {each.bidder: each for each in earlier if each.kind == LetterKind.INVITATION}
        _queue(db, auction, kind, [row for row in reachable if _is_for(kind, row, invitations.get(row.number))])


def _is_for(kind: LetterKind, bidder: BidderRow, invitation: MailRow | None) -> bool:
    """Nobody hears of an auction before its invitation, and a token that the auctioneer handed out is left alone."""
    if kind != LetterKind.INVITATION:
        return bool(bidder.token_hash or invitation)
    if not invitation:
        return not bidder.token_hash
    return invitation.token_serial == bidder.token_serial and invitation.address != bidder.email


def _queue(db: Session, auction: AuctionRow, kind: LetterKind, recipients: list[BidderRow]) -> None:
    rows = [
        MailRow(row.number, kind.value, auction.number, row.email, row.token_serial, auction.clock, 0, auction.clock)
        for row in recipients
        if row.email
    ]
    mail.put(db, kind.value, rows)


def _send_all(context: Context, setup: MailSetup, due: list[MailRow]) -> None:
    try:
        with smtp.connection(setup) as server:
            for waiting in due:
                if context.stopping:
                    return
                if taken := _take(context, setup, waiting):
                    row, written = taken
                    try:
                        smtp.send(server, setup, row.address, written)
                    except Undelivered as failure:
                        _note(context, row, row.attempts, failure)
                        return  # the connection may be of no more use
                    _note(context, row, row.attempts, None)
    except Undelivered as failure:
        for waiting in due:
            _note(context, waiting, waiting.attempts + 1, failure)


def _take(context: Context, setup: MailSetup, row: MailRow) -> tuple[MailRow, Letter] | None:
    """Leases the mail and writes its letter, unless another worker was first or there is no more call for it."""
    with _under_lock(context, row.auction) as (db, auction):
        if row not in mail.of_bidders(db, [row.bidder]):
            return None
        kind, bidder = LetterKind(row.kind), bidders.load(db, [row.bidder]).get(row.bidder)
        if not bidder or not bidder.email or not _still_true(db, auction, bidder, row):
            mail.drop(db, row)
            return None
        row = row._replace(address=bidder.email, attempts=row.attempts + 1, due_at=auction.clock + _LEASE)
        link = f"{setup.public_url}/bid/{auction.id}"
        if kind == LetterKind.INVITATION:
            token, row = new_token(), row._replace(token_serial=bidder.token_serial + 1)
            bidders.change(db, bidder, token_hash=hash_of(token), token_serial=row.token_serial)
            events.record(db, auction, EventType.INVITED, range(bidder.number, bidder.number + 1))
            link = f"{setup.public_url}/invitation#{token}"
        mail.put(db, row.kind, [row])
    closes_at = from_microseconds(auction.closes_at) if auction.closes_at else None
    return row, letter(kind, auction.title, auction.status, closes_at, bidder.name, link)


def _still_true(db: Session, auction: AuctionRow, bidder: BidderRow, row: MailRow) -> bool:
    if auction.state in tuple(Hidden) or (bidder.removal and row.kind != LetterKind.REMOVAL):
        return False
    if row.kind == LetterKind.INVITATION:
        unclaimed = row.token_serial == bidder.token_serial and not _in_use(db, auction, bidder)
        return unclaimed and auction.status != Status.CANCELLED
    if row.kind == LetterKind.REMINDER and bids.standing(db, auction, [bidder.number])[bidder.number].bid:
        return False
    return row.kind not in (LetterKind.REMINDER, LetterKind.DEADLINE) or auction.status == Status.OPEN


def _note(context: Context, row: MailRow, attempts: int, failure: Undelivered | None) -> None:
    with _under_lock(context, row.auction) as (db, auction):
        if row not in mail.of_bidders(db, [row.bidder]):
            return
        if failure:
            due_at = None if failure.for_good else next_attempt(attempts, auction.clock)
            mail.put(db, row.kind, [row._replace(attempts=attempts, due_at=due_at, failure=str(failure))])
        else:
            mail.put(db, row.kind, [row._replace(due_at=None, sent_at=auction.clock, failure=None)])

"""Sends the mail that is due, at least once. Auctioneers take turns, and any number of workers can send side by side.

An invitation's token is made as it is sent and stored only as a hash, so a repeat carries another. The earlier one
stays valid, since the mail that seemed to fail may have arrived.
"""

import logging
import smtplib
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import groupby
from threading import Event, Thread
from typing import NamedTuple

from truebid.domain.events import EventType
from truebid.domain.lifecycle import Hidden, Status
from truebid.domain.mail_texts import MailKind, MailText, mail_text, signed
from truebid.domain.retries import next_attempt
from truebid.domain.strict_json import Document
from truebid.domain.values import from_microseconds
from truebid.refusals import NotFound, Unavailable
from truebid.service.accounts.tokens import hash_of, new_token
from truebid.service.auctions.transitions import catch_up
from truebid.service.context import Context
from truebid.service.notifications import events, mailings, smtp
from truebid.service.notifications.smtp import MailSetup, Undelivered
from truebid.store import auctions, bidders, bids, mail, mailed_tokens
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Lock, Scope, Session
from truebid.store.mail import NO_BIDDER, MailRow, MessageRow

log = logging.getLogger(__name__)

_MAILS_A_TURN, _SECONDS_A_TURN = 50, 3
_FAILED_AT_ONCE = 500
_BACK_OFF_SECONDS = (5, 30, 120, 300)


class _BackOff:
    """Keeps this process away from a mail server that has answered 421, for longer each time in a row."""

    def __init__(self) -> None:
        self._refusals, self._until = 0, 0.0

    @property
    def active(self) -> bool:
        return time.monotonic() < self._until

    def begin(self) -> None:
        if not self.active:
            self._until = time.monotonic() + _BACK_OFF_SECONDS[min(self._refusals, len(_BACK_OFF_SECONDS) - 1)]
            self._refusals += 1

    def note_success(self) -> None:
        self._refusals = 0


_back_off = _BackOff()


class _Leased(NamedTuple):
    """A mail that this worker is about to send."""

    row: MailRow
    auction: AuctionRow
    name: str
    path: str | None
    message: MessageRow | None


def waiting(context: Context) -> list[tuple[int, int]]:
    """List the auctioneers with mail that is due, each as its own task."""
    if not context.settings.sends_mail or _back_off.active:
        return []
    with context.database.session() as db:
        return [(auctioneer, auctioneer) for auctioneer in mail.auctioneers_with_work(db)]


def take_turn(context: Context, auctioneer: int) -> None:
    """Send some of one auctioneer's mail, over one connection."""
    if not (setup := smtp.mail_setup(context.settings)):
        return
    with context.database.session() as db:
        due_mailings = mail.due_mailings(db, _MAILS_A_TURN, auctioneer)
    for mailing in due_mailings:
        with _under_lock(context, mailing.auction) as (db, auction):
            mailings.make_next_mails(db, auction, mailing)
    with context.database.session() as db:
        if not (due := mail.due_mails(db, _MAILS_A_TURN, auctioneer)):
            return
    try:
        with smtp.connection(setup) as server:
            ends_at = time.monotonic() + _SECONDS_A_TURN
            for row in due:
                usable = _send(context, setup, server, row)
                if not usable or context.stopping or _back_off.active or time.monotonic() > ends_at:
                    return
    except Undelivered as failure:
        _report(failure)
        _fail_all_due(context, auctioneer, failure)


def is_in_use(db: Session, auction: AuctionRow, bidder: BidderRow) -> bool:
    """Return whether the bidder has swapped its token, or has bid with it."""
    standing = bids.standing(db, auction, [bidder.number])[bidder.number]
    return bool(bidder.swapped) or standing.last_serial == bidder.token_serial


def _send(context: Context, setup: MailSetup, server: smtplib.SMTP, row: MailRow) -> bool:
    """Make one attempt at one mail. Return whether the connection can take another."""
    if not (leased := _lease(context, row)):
        return True
    try:
        terms = context.catalog(leased.auction).fixed_terms
        with _renewing(context, leased.row):
            smtp.send(server, setup, leased.row.address, _text(leased, setup, terms), terms.get("contact"))
    except NotFound:
        return True  # the auction was erased meanwhile
    except Undelivered as failure:
        _report(failure, auction=leased.auction.id)
        with _under_lock(context, row.auction) as (db, auction):
            _fail(db, leased.row, leased.row.attempts, failure, auction.clock)
        return server.sock is not None
    _back_off.note_success()
    with _under_lock(context, row.auction) as (db, auction):
        mail.change(db, leased.row, due_at=None, sent_at=auction.clock, failure=None, cause=None)
    return True


def _lease(context: Context, row: MailRow) -> _Leased | None:
    """Count an attempt and keep other workers off, unless one of them was first or the mail is no longer wanted."""
    with _under_lock(context, row.auction) as (db, auction):
        due_at = auction.clock + int(context.settings.lease_seconds * 10**6)
        if not (leased := mail.change(db, row, attempts=row.attempts + 1, due_at=due_at)):
            return None
        message = mail.message(db, row.message) if row.message else None
        if row.bidder == NO_BIDDER and message and auction.state not in tuple(Hidden):
            return _Leased(leased, auction, message.name or "", message.path, message)
        bidder = bidders.load(db, [row.bidder]).get(row.bidder)
        if bidder and row.has_token and row.address == bidder.email and _was_accepted(db, auction, bidder, row):
            mail.change(db, leased, due_at=None, sent_at=auction.clock, failure=None, cause=None)
            return None
        if not bidder or not bidder.email or not _is_still_wanted(db, auction, bidder, row):
            mail.drop(db, row)
            return None
        path = message.path if message and message.path else f"/bid/{auction.id}"
        if row.kind == MailKind.INVITATION:
            token, serial = _issue_token(db, auction, bidder, repeat=row.has_token and row.address == bidder.email)
            path = f"/invitation#{token}"
            mail.change(db, leased, token_serial=serial, has_token=True)
        if row.address != bidder.email:
            mail.change(db, leased, address=bidder.email)
        return _Leased(leased._replace(address=bidder.email), auction, bidder.name, path, message)


def _was_accepted(db: Session, auction: AuctionRow, bidder: BidderRow, invitation: MailRow) -> bool:
    """Return whether an attempt that seemed to fail did arrive, since its token has been used."""
    return is_in_use(db, auction, bidder) and bidder.token_serial == invitation.token_serial + bidder.swapped


def _is_still_wanted(db: Session, auction: AuctionRow, bidder: BidderRow, row: MailRow) -> bool:
    if auction.state in tuple(Hidden) or (bidder.removal and row.kind != MailKind.REMOVAL):
        return False
    if row.kind == MailKind.INVITATION:
        unclaimed = row.token_serial == bidder.token_serial and not is_in_use(db, auction, bidder)
        return unclaimed and auction.status != Status.CANCELLED
    if row.kind == MailKind.REMINDER and bids.standing(db, auction, [bidder.number])[bidder.number].bid:
        return False
    return row.kind not in (MailKind.REMINDER, MailKind.DEADLINE) or auction.status == Status.OPEN


def _issue_token(db: Session, auction: AuctionRow, bidder: BidderRow, repeat: bool) -> tuple[str, int]:
    """Give the bidder a new token, and return it with its serial. Only a repeat leaves the earlier ones valid."""
    token = new_token()
    if repeat and bidder.token_hash:
        mailed_tokens.keep_present_token(db, bidder)
        serial = bidder.token_serial
    else:
        events.record(db, auction, EventType.INVITED, range(bidder.number, bidder.number + 1))
        serial = bidder.token_serial + 1
    bidders.change(db, bidder, token_hash=hash_of(token), token_serial=serial)
    return token, serial


def _text(leased: _Leased, setup: MailSetup, terms: Document) -> MailText:
    auction, link = leased.auction, setup.public_url + leased.path if leased.path else ""
    if message := leased.message:
        return MailText(message.subject, signed(leased.name, f"{message.text.rstrip()}\n\n{link}".rstrip(), terms))
    closes_at = from_microseconds(auction.closes_at) if auction.closes_at else None
    return mail_text(MailKind(leased.row.kind), auction.title, auction.status, closes_at, leased.name, link, terms)


@contextmanager
def _renewing(context: Context, row: MailRow) -> Iterator[None]:
    """Renew the mail's lease while the server takes its time, which can be many minutes."""
    done, seconds = Event(), context.settings.lease_seconds

    def renew() -> None:
        while not done.wait(seconds / 4):
            with suppress(Unavailable), _under_lock(context, row.auction) as (db, auction):
                if not done.is_set():
                    mail.change(db, row, due_at=auction.clock + int(seconds * 10**6))

    Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _report(failure: Undelivered, **fields: str) -> None:
    log.warning("A mail was not sent: %s", failure, extra={"cause": failure.cause, "detail": failure.detail, **fields})
    if failure.back_off:
        _back_off.begin()


def _fail_all_due(context: Context, auctioneer: int, failure: Undelivered) -> None:
    """Count a failed connection against all that waited for it, so that each does not try the server again at once."""
    with context.database.session() as db:
        failed_at = db.now()
    while not context.stopping:
        with context.database.session() as db:
            due = [row for row in mail.due_mails(db, _FAILED_AT_ONCE, auctioneer) if (row.due_at or 0) <= failed_at]
        if not due:
            return
        for number, rows in groupby(due, lambda row: row.auction):
            with _under_lock(context, number) as (db, auction):
                for row in rows:
                    _fail(db, row, row.attempts + 1, failure, auction.clock)


def _fail(db: Session, row: MailRow, attempts: int, failure: Undelivered, now: int) -> None:
    due_at = None if failure.for_good else next_attempt(attempts, now)
    mail.change(db, row, attempts=attempts, due_at=due_at, failure=str(failure), cause=failure.cause.value)


@contextmanager
def _under_lock(context: Context, auction: int) -> Iterator[tuple[Session, AuctionRow]]:
    with context.database.session() as db, db.transaction(Lock(Scope.AUCTION, auction)):
        yield db, catch_up(db, auctions.load(db, auction))

"""The outbox of mail. An event leaves one mailing, from which a worker makes a mail for each recipient."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Index,
    Integer,
    Table,
    Text,
    bindparam,
    delete,
    exists,
    func,
    insert,
    select,
    union,
    update,
)

from truebid.store import bidders
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import auctioneers, auctions, metadata
from truebid.store.schema import bidders as bidders_table

NO_BIDDER = 0
"""The `bidder` of a mail to a plain address."""
NO_MESSAGE = 0
"""The `message` of a standard mail, whose text is written as it is sent."""

_Key = BigInteger().with_variant(Integer, "sqlite")

messages = Table(
    "mail_messages",
    metadata,
    Column("number", _Key, primary_key=True),
    Column("auction", Integer, nullable=False),
    Column("subject", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("path", Text),
    Column("address", Text),
    Column("name", Text),
    Index("mail_messages_by_auction", "auction"),
)

mailings = Table(
    "mailings",
    metadata,
    Column("number", _Key, primary_key=True),
    Column("auction", Integer, nullable=False),
    Column("kind", Text, nullable=False),
    Column("first_bidder", BigInteger, nullable=False),
    Column("last_bidder", BigInteger),
    Column("due_at", BigInteger, nullable=False),
    Column("message", BigInteger, nullable=False, server_default="0"),
    Index("mailings_by_time", "due_at", "number"),
    Index("mailings_by_auction", "auction"),
)

# A bidder has at most one standard mail of each kind, so a later one takes the place of one that still waits.
mails = Table(
    "mails",
    metadata,
    Column("bidder", BigInteger, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("auction", Integer, nullable=False),
    Column("address", Text, nullable=False),
    Column("token_serial", BigInteger, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("due_at", BigInteger),
    Column("sent_at", BigInteger),
    Column("failure", Text),
    Column("message", BigInteger, primary_key=True),
    Column("auctioneer", Integer, nullable=False),
    Column("cause", Text),
    Column("has_token", Boolean, nullable=False),
    Index("mails_by_time", "auctioneer", "due_at", "bidder"),
    Index("mails_by_auction", "auction", "sent_at"),
)


class MessageRow(NamedTuple):
    """The stored text of a mail that is not a standard one."""

    auction: int
    subject: str
    text: str
    path: str | None
    address: str | None
    name: str | None
    """The recipient's address and name, if it is not a bidder."""


class MailingRow(NamedTuple):
    number: int
    auction: int
    kind: str
    first_bidder: int
    """The first who has no mail from it yet."""
    last_bidder: int | None
    """None for all that the auction has."""
    due_at: int
    message: int = NO_MESSAGE


class MailRow(NamedTuple):
    bidder: int
    kind: str
    auction: int
    address: str
    token_serial: int
    """That of the bidder's token when this was queued; for an invitation, that of the token which it last carried."""
    created_at: int
    attempts: int
    due_at: int | None
    """None once it is sent or given up."""
    sent_at: int | None = None
    failure: str | None = None
    message: int = NO_MESSAGE
    auctioneer: int = 0
    """`put` fills this in."""
    cause: str | None = None
    """What the failure was due to, as a `FailureCause`."""
    has_token: bool = False
    """Whether an earlier attempt made a token for this invitation, which may have been delivered."""


class UnsentCount(NamedTuple):
    """How many of an auction's unsent mails are in the same state."""

    waiting: bool
    cause: str | None
    failure: str | None
    mails: int


_OF_BIDDERS = Prepared(select(mails).where(Among(mails.c.bidder)))
_MAILING_IS_DUE, _MAIL_IS_DUE = mailings.c.due_at <= bindparam("now"), mails.c.due_at <= bindparam("now")
_OF_ITS_AUCTION = auctions.c.number == mailings.c.auction
_AUCTIONEERS_WITH_WORK = union(
    select(auctions.c.auctioneer).join(mailings, _OF_ITS_AUCTION).where(_MAILING_IS_DUE),
    select(auctioneers.c.number).where(exists().where(mails.c.auctioneer == auctioneers.c.number, _MAIL_IS_DUE)),
)


def add_message(db: Session, message: MessageRow) -> int:
    return int(db.value(insert(messages).values(message._asdict()).returning(messages.c.number)))


def message(db: Session, number: int) -> MessageRow | None:
    query = select(*(messages.c[name] for name in MessageRow._fields)).where(messages.c.number == number)
    return next((MessageRow(*row) for row in db.rows(query)), None)


def add_mailing(
    db: Session, auction: AuctionRow, kind: str, about: range, due_at: int, message: int = NO_MESSAGE
) -> None:
    """Queue a mailing to the bidders with these numbers, or to all if the range is empty."""
    first, last = (about[0], about[-1]) if about else (auction.first, None)
    row = {"auction": auction.number, "kind": kind, "first_bidder": first, "last_bidder": last, "due_at": due_at}
    db.run(insert(mailings).values(message=message, **row))


def auctioneers_with_work(db: Session) -> list[int]:
    return [number for (number,) in db.rows(_AUCTIONEERS_WITH_WORK, now=db.now())]


def due_mailings(db: Session, limit: int, auctioneer: int | None = None) -> list[MailingRow]:
    query = select(mailings).where(_MAILING_IS_DUE).order_by(mailings.c.due_at, mailings.c.number).limit(limit)
    if auctioneer is not None:
        query = query.join(auctions, _OF_ITS_AUCTION).where(auctions.c.auctioneer == auctioneer)
    return [MailingRow(*row) for row in db.rows(query, now=db.now())]


def advance_mailing(db: Session, mailing: MailingRow, first_bidder: int | None) -> bool:
    """Move on to this bidder, or with None end the mailing. Return False if it is no longer as it was read."""
    same = [column == value for column, value in zip(mailings.c, mailing, strict=True)]
    change = delete(mailings) if first_bidder is None else update(mailings).values(first_bidder=first_bidder)
    return db.value(change.where(*same).returning(mailings.c.number)) is not None


def drop_mailings(db: Session, auction: AuctionRow, kind: str) -> None:
    db.run(delete(mailings).where(mailings.c.auction == auction.number, mailings.c.kind == kind))


def forget_mailings(db: Session, overdue: int) -> None:
    with db.transaction():
        db.run(delete(mailings).where(mailings.c.due_at < db.now() - overdue))


def with_addresses(db: Session, numbers: range) -> list[BidderRow]:
    some = (bidders_table.c.number.between(numbers.start, numbers.stop - 1), bidders_table.c.email.is_not(None))
    found = [number for (number,) in db.rows(select(bidders_table.c.number).where(*some))]
    return list(bidders.load(db, found).values())


def of_bidders(db: Session, numbers: Collection[int]) -> list[MailRow]:
    return [MailRow(*row) for row in db.execute(_OF_BIDDERS, numbers).fetchall()]


def due_mails(db: Session, limit: int, auctioneer: int | None = None) -> list[MailRow]:
    query = select(mails).where(_MAIL_IS_DUE).order_by(mails.c.due_at, mails.c.bidder).limit(limit)
    if auctioneer is not None:
        query = query.where(mails.c.auctioneer == auctioneer)
    return [MailRow(*row) for row in db.rows(query, now=db.now())]


def put(db: Session, kind: str, rows: Sequence[MailRow]) -> None:
    """Store mails of one auction and one message, in place of the bidders' earlier ones. Hold the auction's lock."""
    if rows:
        same = (mails.c.kind == kind, mails.c.message == rows[0].message)
        auctioneer = db.value(select(auctions.c.auctioneer).where(auctions.c.number == rows[0].auction))
        db.run(delete(mails).where(*same, mails.c.bidder.in_([row.bidder for row in rows])))
        db.insert(mails, [row._replace(auctioneer=auctioneer) for row in rows])


def change(db: Session, mail: MailRow, **fields: object) -> MailRow | None:
    """Return the changed mail, or None if it is gone or another attempt has begun since it was read."""
    same = (*_key_of(mail), mails.c.created_at == mail.created_at, mails.c.attempts == mail.attempts)
    row = db.connection.execute(update(mails).where(*same).values(**fields).returning(mails)).first()
    return MailRow._make(row) if row else None


def drop(db: Session, mail: MailRow) -> None:
    db.run(delete(mails).where(*_key_of(mail)))


def count_unsent(db: Session, auction: AuctionRow) -> list[UnsentCount]:
    state = (mails.c.due_at.is_not(None), mails.c.cause, mails.c.failure)
    query = select(*state, func.count()).where(mails.c.auction == auction.number, mails.c.sent_at.is_(None))
    return [UnsentCount(*row) for row in db.rows(query.group_by(*state))]


def requeue_failed(db: Session, auction: AuctionRow) -> int:
    """Make every mail with a failure due now, with all its attempts ahead of it. Return how many there were."""
    failed = (mails.c.auction == auction.number, mails.c.sent_at.is_(None), mails.c.failure.is_not(None))
    afresh = update(mails).where(*failed).values(attempts=0, due_at=auction.clock, failure=None, cause=None)
    return db.connection.execute(afresh).rowcount


def _key_of(mail: MailRow) -> tuple[ColumnElement[bool], ...]:
    return mails.c.bidder == mail.bidder, mails.c.kind == mail.kind, mails.c.message == mail.message

"""The outbox of mail. An event leaves one mailing, from which a worker makes a mail for each bidder."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Index, Integer, Table, Text, bindparam, delete, insert, select, update

from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import bidders, metadata

mailings = Table(
    "mailings",
    metadata,
    Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("auction", Integer, nullable=False),
    Column("kind", Text, nullable=False),
    Column("first_bidder", BigInteger, nullable=False),
    Column("last_bidder", BigInteger),
    Column("due_at", BigInteger, nullable=False),
    Index("mailings_by_time", "due_at", "number"),
    Index("mailings_by_auction", "auction"),
)

# A bidder has at most one mail of each kind, so a later one takes the place of one that still waits.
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
    Index("mails_by_time", "due_at", "bidder"),
    Index("mails_by_auction", "auction"),
)


class MailingRow(NamedTuple):
    number: int
    auction: int
    kind: str
    first_bidder: int
    """The first who has no mail from it yet."""
    last_bidder: int | None
    """None for all that the auction has."""
    due_at: int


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


_OF_BIDDERS = Prepared(select(mails).where(Among(mails.c.bidder)))
_DUE_MAILINGS = select(mailings).where(mailings.c.due_at <= bindparam("now"))
_DUE_MAILS = select(mails).where(mails.c.due_at <= bindparam("now")).order_by(mails.c.due_at, mails.c.bidder)


def add_mailing(db: Session, auction: AuctionRow, kind: str, about: range, due_at: int) -> None:
    first, last = (about[0], about[-1]) if about else (auction.first, None)
    row = {"auction": auction.number, "kind": kind, "first_bidder": first, "last_bidder": last, "due_at": due_at}
    db.run(insert(mailings).values(row))


def due_mailings(db: Session, limit: int) -> list[MailingRow]:
    query = _DUE_MAILINGS.order_by(mailings.c.due_at, mailings.c.number).limit(limit)
    return [MailingRow(*row) for row in db.rows(query, now=db.now())]


def advance_mailing(db: Session, mailing: MailingRow, first_bidder: int | None) -> bool:
    """Moves on to this bidder, or with None ends the mailing. False if it is no longer as it was read."""
    same = [column == value for column, value in zip(mailings.c, mailing, strict=True)]
    change = delete(mailings) if first_bidder is None else update(mailings).values(first_bidder=first_bidder)
    return db.value(change.where(*same).returning(mailings.c.number)) is not None


def drop_mailings(db: Session, auction: AuctionRow, kind: str) -> None:
    db.run(delete(mailings).where(mailings.c.auction == auction.number, mailings.c.kind == kind))


def forget_mailings(db: Session, overdue: int) -> None:
    with db.transaction():
        db.run(delete(mailings).where(mailings.c.due_at < db.now() - overdue))


def with_addresses(db: Session, numbers: range) -> list[BidderRow]:
    some = (bidders.c.number.between(numbers.start, numbers.stop - 1), bidders.c.email.is_not(None))
    return [BidderRow(*row) for row in db.rows(select(bidders).where(*some))]


def of_bidders(db: Session, numbers: Collection[int]) -> list[MailRow]:
    return [MailRow(*row) for row in db.execute(_OF_BIDDERS, numbers).fetchall()]


def due_mails(db: Session, limit: int) -> list[MailRow]:
    return [MailRow(*row) for row in db.rows(_DUE_MAILS.limit(limit), now=db.now())]


def put(db: Session, kind: str, rows: Sequence[MailRow]) -> None:
    """Hold the auction's lock."""
    if rows:
        db.run(delete(mails).where(mails.c.kind == kind, mails.c.bidder.in_([row.bidder for row in rows])))
        db.insert(mails, rows)


def drop(db: Session, mail: MailRow) -> None:
    db.run(delete(mails).where(mails.c.bidder == mail.bidder, mails.c.kind == mail.kind))

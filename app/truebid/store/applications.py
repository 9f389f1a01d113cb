"""Queries on applications to bid. They are numbered from 1 under their auction's lock."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Index, Integer, LargeBinary, Table, Text, func, select, update

from truebid.domain.procedure import ApplicationStatus
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import metadata

applications = Table(
    "applications",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("email", Text),
    Column("note", Text),
    Column("token_hash", LargeBinary, nullable=False),
    Column("applied_at", BigInteger, nullable=False),
    Column("status", Text, nullable=False),
    Column("decided_at", BigInteger),
    Column("reason", Text),
    Column("bidder", BigInteger),
    Index("applications_by_token", "token_hash", unique=True),
    Index("applications_by_status", "auction", "status", "number"),
)


class ApplicationRow(NamedTuple):
    auction: int
    number: int
    id: str
    name: str
    email: str | None
    note: str | None
    token_hash: bytes
    applied_at: int
    status: str = ApplicationStatus.PENDING.value
    decided_at: int | None = None
    reason: str | None = None
    """Why it was rejected."""
    bidder: int | None = None
    """The number of the bidder that it became, whose id is the application's."""


_BY_TOKEN = Prepared(select(applications).where(Among(applications.c.token_hash)))


def add(db: Session, row: ApplicationRow) -> None:
    db.insert(applications, [row])


def by_ids(db: Session, auction: AuctionRow, ids: Collection[str]) -> dict[str, ApplicationRow]:
    query = select(applications).where(applications.c.auction == auction.number, applications.c.id.in_(ids))
    return {row.id: row for row in map(ApplicationRow._make, db.rows(query))}


def bidder_with_id(db: Session, auction: AuctionRow, bidder_id: str) -> int | None:
    """Return the number of the bidder with this id, if it was an applicant."""
    own = applications.c.auction == auction.number, applications.c.id == bidder_id
    number: int | None = db.value(select(applications.c.bidder).where(*own))
    return number


def by_token(db: Session, token_hashes: Collection[bytes]) -> dict[bytes, ApplicationRow]:
    return {row.token_hash: row for row in map(ApplicationRow._make, db.execute(_BY_TOKEN, token_hashes).fetchall())}


def after(db: Session, auction: AuctionRow, status: str | None, number: int, limit: int) -> list[ApplicationRow]:
    """Return those that came after the one with this number, oldest first."""
    query = select(applications).where(applications.c.auction == auction.number, applications.c.number > number)
    if status:
        query = query.where(applications.c.status == str(status))
    return [ApplicationRow(*row) for row in db.rows(query.order_by(applications.c.number).limit(limit))]


def count_by_status(db: Session, auction: AuctionRow) -> dict[str, int]:
    counts = select(applications.c.status, func.count()).where(applications.c.auction == auction.number)
    return dict(db.rows(counts.group_by(applications.c.status)))


def decide(db: Session, row: ApplicationRow) -> None:
    """Store the row's status, with its time, reason and bidder."""
    same = (applications.c.auction == row.auction, applications.c.number == row.number)
    decision = {"status": row.status, "decided_at": row.decided_at, "reason": row.reason, "bidder": row.bidder}
    db.run(update(applications).where(*same).values(decision))

"""Queries on auctions. An auction's row is also its clearing job."""

from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import ColumnElement, and_, bindparam, case, delete, func, insert, or_, select, update

from app.store.database import Lock, Scope, Session
from app.store.queries import Among, Clock, Prepared
from app.store.schema import auctions, first_number, terms


class Status(StrEnum):
    OPEN = "open"
    CLOSING = "closing"
    CLOSED = "closed"
    CANCELLED = "cancelled"


STAGING = "staging"
"""The state of an auction that an import is still writing. Nobody can see it."""


class Auction(NamedTuple):
    """An auction's row, and the database's clock when it was read."""

    number: int
    id: str
    auctioneer: int
    title: str
    terms_size: int
    state: str
    created_at: int
    closes_at: int | None
    bidders: int
    """Rows of bidders past this count belong to unfinished work."""
    token_replacements: int
    arrivals: int
    """How many places in the order of arrival are given out."""
    standing: int
    last_placed_at: int
    staged_from: int
    staged_to: int
    """Arrivals from `staged_from` up to here belong to an unfinished import."""
    attempts: int
    retry_at: int
    stage: str | None
    percent: int | None
    failure: str | None
    clock: int

    @property
    def first(self) -> int:
        """The number of its first bidder, and of its first bid."""
        return first_number(self.number)

    @property
    def lock(self) -> Lock:
        return Lock(Scope.AUCTION, self.number)

    @property
    def now(self) -> int:
        """Never before the last bid, even if the clock was set back."""
        return max(self.clock, self.last_placed_at)

    @property
    def status(self) -> str:
        """A deadline ends the bidding by itself, before any worker has seen it."""
        if self.state == Status.OPEN and self.closes_at is not None and self.closes_at <= self.now:
            return Status.CLOSING
        return self.state


_ROW = select(auctions, Clock())
_BY_NUMBERS = Prepared(_ROW.where(Among(auctions.c.number)))
_BY_ID = _ROW.where(auctions.c.id == bindparam("id"), auctions.c.state != STAGING)
_UPDATE = update(auctions).where(auctions.c.number == bindparam("which"))
_COUNT_ARRIVALS = Prepared(
    _UPDATE.values({name: bindparam(name) for name in ("arrivals", "standing", "last_placed_at")})
)


def add(db: Session, auction_id: str, auctioneer: int, title: str, document: str, **fields: object) -> Auction:
    row = {"id": auction_id, "auctioneer": auctioneer, "title": title, "terms_size": len(document), **fields}
    number = db.value(insert(auctions).values(created_at=Clock(), **row).returning(auctions.c.number))
    db.run(insert(terms).values(auction=number, document=document))
    return load(db, number)


def load(db: Session, number: int) -> Auction:
    return load_many(db, [number])[number]


def load_many(db: Session, numbers: Collection[int]) -> dict[int, Auction]:
    return {row[0]: Auction(*row) for row in db.execute(_BY_NUMBERS, numbers).fetchall()}


def by_id(db: Session, auction_id: str) -> Auction | None:
    return next((Auction(*row) for row in db.rows(_BY_ID, id=auction_id)), None)


def terms_of(db: Session, auction: Auction) -> str:
    return str(db.value(select(terms.c.document).where(terms.c.auction == auction.number)))


def change(db: Session, auction: Auction, **fields: object) -> Auction:
    db.run(_UPDATE, which=auction.number, **fields)
    return auction._replace(**fields)  # type: ignore[arg-type]


def count_arrivals(db: Session, auction: Auction, added: int, standing: int) -> None:
    arrivals = auction.arrivals + added
    db.execute(_COUNT_ARRIVALS, which=auction.number, arrivals=arrivals, standing=standing, last_placed_at=auction.now)


def discard(db: Session, auction: Auction) -> None:
    """Only for an auction that nobody has seen."""
    db.run(delete(terms).where(terms.c.auction == auction.number))
    db.run(delete(auctions).where(auctions.c.number == auction.number))


def newest_first(db: Session, auctioneer: int, status: str | None, before: Auction | None, limit: int) -> list[Auction]:
    query = _ROW.where(auctions.c.auctioneer == auctioneer, auctions.c.state != STAGING)
    if status:
        query = query.where(case((_past_deadline(db.now()), Status.CLOSING.value), else_=auctions.c.state) == status)
    if before:
        query = query.where(auctions.c.number < before.number)
    return [Auction(*row) for row in db.rows(query.order_by(auctions.c.number.desc()).limit(limit))]


def awaiting_result(db: Session) -> list[Auction]:
    """Those tried least come first."""
    waiting = or_(auctions.c.state == Status.CLOSING.value, _past_deadline(db.now()))
    return [Auction(*row) for row in db.rows(_ROW.where(waiting).order_by(auctions.c.attempts, auctions.c.number))]


def with_unfinished_imports(db: Session) -> list[Auction]:
    unfinished = or_(auctions.c.state == STAGING, auctions.c.staged_to > auctions.c.staged_from)
    return [Auction(*row) for row in db.rows(_ROW.where(unfinished))]


def count_by_state(db: Session) -> dict[str, int]:
    return dict(db.rows(select(auctions.c.state, func.count()).group_by(auctions.c.state)))


def _past_deadline(now: int) -> ColumnElement[bool]:
    return and_(auctions.c.state == Status.OPEN.value, auctions.c.closes_at <= now)

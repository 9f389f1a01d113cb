"""Queries on events. They are numbered from 1 under their auction's lock, so a reader never passes one by."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Index, bindparam, func, select, union_all

from truebid.domain.events import FOR_EVERY_BIDDER, FOR_ITS_BIDDER, EventType
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import auctions, events

Index("events_by_type", events.c.auction, events.c.type, events.c.first_bidder)


class EventRow(NamedTuple):
    auction: int
    number: int
    type: str
    at: int
    first_bidder: int | None
    last_bidder: int | None
    """The bidders whom it is about, if any."""
    details: str
    member: int | None = None
    """The member who caused it."""


class Pulse(NamedTuple):
    """The fields of an auction that tell a stream whether there is news."""

    state: str
    bids: int
    last_event: int


_OF_AUCTION = select(events).where(events.c.auction == bindparam("auction"))
_AFTER = _OF_AUCTION.where(events.c.number > bindparam("after")).order_by(events.c.number).limit(bindparam("limit"))
_LAST_REGISTRATION = (
    _OF_AUCTION.where(events.c.type == EventType.BIDDER_ADDED.value, events.c.first_bidder <= bindparam("bidder"))
    .order_by(events.c.first_bidder.desc())
    .limit(1)
    .subquery()
)
# Three look-ups in the index, so that the events of a million other bidders cost nothing.
_CONCERNING = union_all(
    _OF_AUCTION.where(events.c.type.in_([kind.value for kind in FOR_EVERY_BIDDER])),
    _OF_AUCTION.where(
        events.c.type.in_([kind.value for kind in FOR_ITS_BIDDER]), events.c.first_bidder == bindparam("bidder")
    ),
    select(_LAST_REGISTRATION).where(_LAST_REGISTRATION.c.last_bidder >= bindparam("bidder")),
).subquery()
# The sum keeps a planner from reading all of the auction's events in the order of the key, to save itself a sort.
_CONCERNING_AFTER = (
    select(_CONCERNING).order_by(_CONCERNING.c.number + 0).offset(bindparam("after")).limit(bindparam("limit"))
)
_LAST_NUMBER = select(func.max(events.c.number)).where(events.c.auction == auctions.c.number).scalar_subquery()
_PULSES = Prepared(
    select(auctions.c.number, auctions.c.state, auctions.c.standing, _LAST_NUMBER).where(Among(auctions.c.number))
)


def last_number(db: Session, auction: AuctionRow) -> int:
    return db.value(select(func.max(events.c.number)).where(events.c.auction == auction.number)) or 0


def add(db: Session, row: EventRow) -> None:
    db.insert(events, [row])


def after(db: Session, auction: int, count: int, limit: int) -> list[EventRow]:
    return [EventRow(*row) for row in db.rows(_AFTER, auction=auction, after=count, limit=limit)]


def of_type(db: Session, auction: int, kind: EventType) -> list[EventRow]:
    return [EventRow(*row) for row in db.rows(_OF_AUCTION.where(events.c.type == kind.value), auction=auction)]


def first_time(db: Session, auction: int, *kinds: EventType) -> int | None:
    """Return when an event of one of these types first happened, if ever."""
    of_kinds = events.c.type.in_([kind.value for kind in kinds])
    time: int | None = db.value(select(func.min(events.c.at)).where(events.c.auction == auction, of_kinds))
    return time


def concerning(db: Session, auction: int, bidder: int, count: int, limit: int) -> list[EventRow]:
    """The events that this bidder may see, but for the first `count` of them."""
    rows = db.rows(_CONCERNING_AFTER, auction=auction, bidder=bidder, after=count, limit=limit)
    return [EventRow(*row) for row in rows]


def count_concerning(db: Session, auction: int, bidder: int) -> int:
    return int(db.value(select(func.count()).select_from(_CONCERNING), auction=auction, bidder=bidder))


def pulses(db: Session, numbers: Collection[int]) -> dict[int, Pulse]:
    rows = db.execute(_PULSES, numbers).fetchall()
    return {number: Pulse(state, bids, last or 0) for number, state, bids, last in rows}

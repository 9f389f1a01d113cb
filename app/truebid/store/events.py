"""Queries on events. They are numbered from 1 under their auction's lock, so a reader never passes one by."""

from typing import NamedTuple

from sqlalchemy import func, select

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import events


class EventRow(NamedTuple):
    auction: int
    number: int
    type: str
    at: int
    first_bidder: int | None
    last_bidder: int | None
    """The bidders whom it is about, if any."""
    details: str


def last_number(db: Session, auction: AuctionRow) -> int:
    return db.value(select(func.max(events.c.number)).where(events.c.auction == auction.number)) or 0


def add(db: Session, row: EventRow) -> None:
    db.insert(events, [row])

"""What a search that gave up had found, kept so that the next close can go on from there. It is as secret as a bid."""

import json

from sqlalchemy import Column, Integer, Table, Text, delete, insert, select

from truebid.domain.strict_json import Document
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import metadata

saved_searches = Table(
    "saved_searches",
    metadata,
    Column("auction", Integer, primary_key=True, autoincrement=False),
    Column("document", Text, nullable=False),
)


def load(db: Session, auction: AuctionRow) -> Document | None:
    saved = db.value(select(saved_searches.c.document).where(saved_searches.c.auction == auction.number))
    return None if saved is None else dict(json.loads(saved))


def save(db: Session, auction: AuctionRow, state: Document) -> None:
    """Replace what was saved. Hold the auction's lock."""
    forget(db, auction)
    db.run(insert(saved_searches).values(auction=auction.number, document=json.dumps(state)))


def forget(db: Session, auction: AuctionRow) -> None:
    db.run(delete(saved_searches).where(saved_searches.c.auction == auction.number))

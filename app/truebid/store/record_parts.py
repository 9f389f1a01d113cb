"""Queries on the outcomes of a large auction's record, which a worker writes out once, after the close.

A part has the outcomes of consecutive blocks of verdicts, and is numbered as the first of them. A part with no content
asks a worker to write it. Writing one asks for the next, so the work can be cut short and taken up by any worker.
"""

from typing import NamedTuple

from sqlalchemy import Column, Index, Integer, LargeBinary, Table, insert, select, text, update

from truebid.domain.lifecycle import no_such_auction
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import auctions, metadata

LEAST_BIDS = 20_000
"""A smaller record is written in a moment, whenever it is asked for."""

record_parts = Table(
    "record_parts",
    metadata,
    Column("auction", Integer, primary_key=True, autoincrement=False),
    Column("first_block", Integer, primary_key=True, autoincrement=False),
    Column("next_block", Integer),
    Column("content", LargeBinary),
    Index(
        "record_parts_wanted",
        "auction",
        sqlite_where=text("next_block IS NULL"),
        postgresql_where=text("next_block IS NULL"),
    ),
)
_column = record_parts.c
_WANTED = _column.next_block.is_(None)


class Part(NamedTuple):
    next_block: int
    content: bytes


def ask(db: Session, auction: AuctionRow, first_block: int = 0) -> None:
    db.run(insert(record_parts).values(auction=auction.number, first_block=first_block))


def all_wanted(db: Session) -> list[tuple[int, int]]:
    """List each auction that has a part to write, as its auctioneer's number and its own."""
    wanted = select(auctions.c.auctioneer, _column.auction).join(auctions, auctions.c.number == _column.auction)
    return db.rows(wanted.where(_WANTED).order_by(_column.auction))


def next_wanted(db: Session, auction: AuctionRow) -> int | None:
    """Return the first block of the part that is to be written next, if any is."""
    first_block: int | None = db.value(select(_column.first_block).where(_column.auction == auction.number, _WANTED))
    return first_block


def fill(db: Session, auction: AuctionRow, first_block: int, part: Part, is_last: bool) -> bool:
    """Store a wanted part, and ask for the next. Return False if another worker was first, or the auction is erased."""
    this = (_column.auction == auction.number, _column.first_block == first_block, _WANTED)
    with db.transaction():
        filled = db.value(update(record_parts).where(*this).values(part._asdict()).returning(_column.auction))
        if filled is not None and not is_last:
            ask(db, auction, part.next_block)
    return filled is not None


def is_complete(db: Session, auction: AuctionRow, blocks: int) -> bool:
    """Return whether the parts cover all of the auction's blocks."""
    last = select(_column.auction).where(_column.auction == auction.number, _column.next_block == blocks)
    return db.value(last) is not None


def load(db: Session, auction: AuctionRow, first_block: int) -> Part:
    this = (_column.auction == auction.number, _column.first_block == first_block)
    if not (rows := db.rows(select(_column.next_block, _column.content).where(*this))):  # it was erased meanwhile
        raise no_such_auction()
    return Part(*rows[0])

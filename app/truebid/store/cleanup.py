"""Removes rows that unfinished work wrote and nobody has seen. Hold the claim under which they were written."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, Table, delete, func, select

from truebid.store import attachments, auctions
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import bidder_names, bidders, bids, first_number, verdict_blocks

_ROWS_AT_ONCE = 2000


def sweep_staged(db: Session, auction: AuctionRow) -> AuctionRow:
    attachments.sweep_chunks(db, auction)
    for some in _in_chunks(db, bids, auction.first + auction.staged_from, auction.first + auction.staged_to):
        with db.transaction():
            db.run(delete(bids).where(some))
    for some in _in_chunks(db, bidders, auction.first + auction.bidders, first_number(auction.number + 1)):
        named = bidder_names.c.name.in_([name for (name,) in db.rows(select(bidders.c.name).where(some))])
        with db.transaction():
            db.run(delete(bidder_names).where(bidder_names.c.auction == auction.number, named))
            db.run(delete(bidders).where(some))
    if auction.staged_to == auction.staged_from:
        return auction
    with db.transaction(auction.lock):
        return auctions.change(db, auction, staged_from=0, staged_to=0)


def sweep_verdicts(db: Session, auction: AuctionRow) -> None:
    for some in _in_chunks(db, verdict_blocks, auction.first, first_number(auction.number + 1)):
        with db.transaction():
            db.run(delete(verdict_blocks).where(some))


def _in_chunks(db: Session, table: Table, start: int, end: int) -> Iterator[ColumnElement[bool]]:
    """Conditions that together match the rows numbered from `start` up to `end`."""
    last = db.value(select(func.max(table.c.number)).where(table.c.number.between(start, end - 1)))
    for high in range(last or 0, start - 1, -_ROWS_AT_ONCE):
        yield table.c.number.between(max(start, high - _ROWS_AT_ONCE + 1), high)

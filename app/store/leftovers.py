"""Removes rows that unfinished work wrote and nobody has seen. Hold the claim under which they were written."""

from sqlalchemy import Table, delete, func, select

from app.store import auctions
from app.store.auctions import Auction
from app.store.database import Session
from app.store.schema import bidders, bids, first_number, verdict_blocks

_ROWS_AT_ONCE = 2000


def sweep_staged(db: Session, auction: Auction) -> Auction:
    _delete(db, bids, auction.first + auction.staged_from, auction.first + auction.staged_to)
    _delete(db, bidders, auction.first + auction.bidders, first_number(auction.number + 1))
    if auction.staged_to == auction.staged_from:
        return auction
    with db.transaction(auction.lock):
        return auctions.change(db, auction, staged_from=0, staged_to=0)


def sweep_verdicts(db: Session, auction: Auction) -> None:
    _delete(db, verdict_blocks, auction.first, first_number(auction.number + 1))


def _delete(db: Session, table: Table, start: int, end: int) -> None:
    last = db.value(select(func.max(table.c.number)).where(table.c.number.between(start, end - 1)))
    for high in range(last or 0, start - 1, -_ROWS_AT_ONCE):
        with db.transaction():
            db.run(delete(table).where(table.c.number.between(max(start, high - _ROWS_AT_ONCE + 1), high)))

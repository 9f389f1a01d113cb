"""Deletes all that belongs to an auction, in short transactions, so that nobody waits for long."""

import json

from sqlalchemy import ColumnElement, Table, delete, select, tuple_

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import answers, auctions, bids, first_number
from truebid.store.tables import every_table

_ROWS_AT_ONCE = 1000


def delete_rows(db: Session, auction: AuctionRow) -> None:
    """Delete an auction's rows from every table but that of auctions. It can be cut short and begun again."""
    _delete_unattributed_answers(db, auction)
    for table in every_table().sorted_tables:
        if (belongs := _belonging(table, auction)) is not None:
            key = list(table.primary_key)
            some = select(*key).where(belongs).limit(_ROWS_AT_ONCE)
            while db.rows(some.limit(1)):
                with db.transaction():
                    db.run(delete(table).where(tuple_(*key).in_(some)))


def _belonging(table: Table, auction: AuctionRow) -> ColumnElement[bool] | None:
    """Return the condition for an auction's rows, which are numbered from its first number or else name it."""
    if numbered := table.info.get("numbered_by_auction"):
        return table.c[numbered].between(auction.first, first_number(auction.number + 1) - 1)
    return table.c.auction == auction.number if "auction" in table.c and table is not auctions else None


def _delete_unattributed_answers(db: Session, auction: AuctionRow) -> None:
    """Delete the auction's bids among the answers that release 0.1 kept, which do not name their auction."""
    old = select(answers.c.key_hash, answers.c.document).where(answers.c.auction.is_(None)).order_by(answers.c.key_hash)
    if not (rows := db.rows(old.limit(_ROWS_AT_ONCE))):
        return
    placed = select(bids.c.id).where(bids.c.number.between(auction.first, auction.first + auction.arrivals))
    ids = {bid_id.hex() for (bid_id,) in db.rows(placed.where(bids.c.token_serial.is_not(None))) if bid_id}
    ids.add(auction.id)
    while rows:
        if keys := [key for key, document in rows if json.loads(document).get("id") in ids]:
            with db.transaction():
                db.run(delete(answers).where(answers.c.key_hash.in_(keys)))
        rows = db.rows(old.where(answers.c.key_hash > rows[-1][0]).limit(_ROWS_AT_ONCE))

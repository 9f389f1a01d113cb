"""Queries on keyholders, their releases, and envelopes.

An envelope is a row of `bids`. The opening appends one more row for each standing envelope: its bid, or a withdrawal
if it is void. From then on the auction reads like any other, and `as_closed` gives the view from before.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Integer, LargeBinary, Table, Text, delete, func, select

from truebid.domain.lifecycle import Status
from truebid.domain.sealing.digests import ListItem
from truebid.domain.sealing.placed import LISTED_SIZE
from truebid.store import bids as bid_rows
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import NUMBERED_BY_AUCTION, auctions, bids, first_number, metadata

keyholders = Table(
    "keyholders",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("key", LargeBinary, primary_key=True),
    Column("name", Text, nullable=False),
    Column("email", Text),
)

releases = Table(
    "releases",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("keyholder", Integer, primary_key=True),
    Column("private_key", LargeBinary, nullable=False),
    Column("signature", LargeBinary, nullable=False),
    Column("terms_signature", LargeBinary),
    Column("released_at", BigInteger, nullable=False),
)

# Public keys whose private halves are out. They outlive the erasure of their auction, so that they stay refused.
released_keys = Table(
    "released_keys",
    metadata,
    Column("key", LargeBinary, primary_key=True),
    Column("released_in", Integer, primary_key=True),
)

opened_envelopes = Table(
    "opened_envelopes",
    metadata,
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("envelope", BigInteger, nullable=False),
    Column("void", Text),
    info=NUMBERED_BY_AUCTION,
)


class KeyholderRow(NamedTuple):
    auction: int
    key: bytes
    name: str
    email: str | None


class ReleaseRow(NamedTuple):
    auction: int
    keyholder: int
    """Its place in the terms, from 1."""
    private_key: bytes
    signature: bytes
    terms_signature: bytes | None
    released_at: int


class OpenedRow(NamedTuple):
    number: int
    """Of the row that the opening added to `bids`."""
    envelope: int
    """The number of the envelope's own row."""
    void: str | None
    """Why it is void, if it is."""


class ListEntry(NamedTuple):
    number: int
    """Of the envelope's row."""
    item: ListItem
    size: int
    receipt: bytes


_LISTED = func.substr(bids.c.ask, 1, LISTED_SIZE, type_=LargeBinary)
_ITEMS_OF_OPENED = Prepared(
    select(opened_envelopes.c.number, _LISTED)
    .join_from(opened_envelopes, bids, bids.c.number == opened_envelopes.c.envelope)
    .where(Among(opened_envelopes.c.number))
)


def keyholders_of(db: Session, auction: AuctionRow) -> list[KeyholderRow]:
    return [KeyholderRow(*row) for row in db.rows(select(keyholders).where(keyholders.c.auction == auction.number))]


def replace_keyholders(db: Session, auction: AuctionRow, rows: Sequence[KeyholderRow]) -> None:
    db.run(delete(keyholders).where(keyholders.c.auction == auction.number))
    if rows:
        db.insert(keyholders, rows)


def is_released(db: Session, key: bytes) -> bool:
    return bool(db.rows(select(released_keys).where(released_keys.c.key == key).limit(1)))


def is_used_elsewhere(db: Session, key: bytes, auction: AuctionRow | None) -> bool:
    """Whether another auction, which was not cancelled, has a keyholder with this key."""
    others = auctions.c.number != (auction.number if auction else 0), auctions.c.state != Status.CANCELLED.value
    found = select(keyholders.c.key).join_from(keyholders, auctions, auctions.c.number == keyholders.c.auction)
    return bool(db.rows(found.where(keyholders.c.key == key, *others).limit(1)))


def releases_of(db: Session, auction: AuctionRow) -> list[ReleaseRow]:
    mine = select(releases).where(releases.c.auction == auction.number).order_by(releases.c.keyholder)
    return [ReleaseRow(*row) for row in db.rows(mine)]


def add_release(db: Session, release: ReleaseRow, public_key: bytes) -> None:
    db.insert(releases, [release])
    db.insert(released_keys, [(public_key, release.auction)])


def as_closed(auction: AuctionRow) -> AuctionRow:
    """Return the auction's row as it was before the opening, for queries that want envelopes and not their bids."""
    return auction._replace(arrivals=auction.arrivals - auction.opened, opened=None) if auction.opened else auction


def standing_envelopes(db: Session, auction: AuctionRow) -> list[ListEntry]:
    """Return the list, in order of arrival."""
    newest: dict[int, ListEntry | None] = {}
    columns = bids.c.number, bids.c.bidder, _LISTED, func.length(bids.c.ask), bids.c.receipt
    rows = select(*columns).order_by(bids.c.number.desc())
    for low, high in bid_rows.stretches(as_closed(auction), 0):
        for number, bidder, listed, size, receipt in db.rows(rows.where(bids.c.number.between(low, high))):
            newest.setdefault(bidder, ListEntry(number, _item(listed), size, receipt) if listed else None)
    return list(filter(None, reversed(newest.values())))


def items_of_opened(db: Session, numbers: Collection[int]) -> dict[int, ListItem]:
    """Return the envelope that each of these opened bids came in."""
    return {number: _item(listed) for number, listed in db.execute(_ITEMS_OF_OPENED, numbers).fetchall()}


def add_opened(db: Session, rows: Sequence[OpenedRow]) -> None:
    db.insert(opened_envelopes, rows)


def void_envelopes(db: Session, auction: AuctionRow) -> dict[int, str]:
    """Return the reason for each void envelope, by the number of its row, in order of arrival."""
    table, end = opened_envelopes, auction.first + auction.arrivals
    void = select(table.c.envelope, table.c.void).where(table.c.void.is_not(None)).order_by(table.c.number)
    return dict(db.rows(void.where(table.c.number.between(end - (auction.opened or 0), end - 1))))


def sweep_unfinished_opening(db: Session, auction: AuctionRow) -> None:
    """Delete the rows of an opening that was cut short. They lie past the auction's arrivals, where nobody reads."""
    for table in (bids, opened_envelopes):
        unseen = table.c.number.between(auction.first + auction.arrivals, first_number(auction.number + 1) - 1)
        db.run(delete(table).where(unseen))


def _item(listed: bytes) -> ListItem:
    return ListItem(listed[:32], listed[32:])

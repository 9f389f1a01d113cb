"""The keys that sign notices, and the hashes of each closed auction's tree of outcomes."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Integer, LargeBinary, Table, delete, select, update

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import metadata

signing_keys = Table(
    "signing_keys",
    metadata,
    Column("public_key", LargeBinary, primary_key=True),
    Column("private_key", LargeBinary),
    Column("created_at", BigInteger, nullable=False),
)

# Parts from 0 hold leaves. The crown is written last, so a tree that has one is whole.
notice_hashes = Table(
    "notice_hashes",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("part", Integer, primary_key=True),
    Column("hashes", LargeBinary, nullable=False),
)
CROWN = -1


class KeyRow(NamedTuple):
    public_key: bytes
    private_key: bytes | None
    """None for a key that has retired, or that the settings supply."""
    created_at: int


def keys(db: Session) -> list[KeyRow]:
    """List the signing keys, newest first."""
    return [KeyRow(*row) for row in db.rows(select(signing_keys).order_by(signing_keys.c.created_at.desc()))]


def add_key(db: Session, row: KeyRow) -> None:
    db.insert(signing_keys, [row])


def retire_keys(db: Session) -> None:
    db.run(update(signing_keys).values(private_key=None))


def remove_key(db: Session, public_key: bytes) -> None:
    db.run(delete(signing_keys).where(signing_keys.c.public_key == public_key))


def part(db: Session, auction: AuctionRow, number: int) -> bytes | None:
    which = (notice_hashes.c.auction == auction.number, notice_hashes.c.part == number)
    hashes: bytes | None = db.value(select(notice_hashes.c.hashes).where(*which))
    return hashes


def put_parts(db: Session, auction: AuctionRow, parts: Mapping[int, bytes]) -> None:
    db.run(delete(notice_hashes).where(notice_hashes.c.auction == auction.number, notice_hashes.c.part.in_(parts)))
    db.insert(notice_hashes, [(auction.number, number, hashes) for number, hashes in parts.items()])

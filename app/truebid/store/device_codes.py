"""Queries on the codes with which a bidder continues on another device. A bidder has at most one."""

from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Index, Integer, LargeBinary, Table, delete, select

from truebid.store.database import Session
from truebid.store.schema import metadata

device_codes = Table(
    "device_codes",
    metadata,
    Column("bidder", BigInteger, primary_key=True, autoincrement=False),
    Column("auction", Integer, nullable=False),
    Column("code_hash", LargeBinary, nullable=False),
    Column("locked_token", LargeBinary, nullable=False),
    Column("expires_at", BigInteger, nullable=False),
    Index("device_codes_by_hash", "code_hash", unique=True),
)


class DeviceCode(NamedTuple):
    bidder: int
    auction: int
    code_hash: bytes
    locked_token: bytes
    """The bidder's token, encrypted under the code."""
    expires_at: int


def replace(db: Session, row: DeviceCode) -> None:
    db.run(delete(device_codes).where(device_codes.c.bidder == row.bidder))
    db.insert(device_codes, [row])


def take(db: Session, code_hash: bytes) -> DeviceCode | None:
    """Delete the code and return it. Of two callers at once, only one gets it."""
    rows = db.rows(delete(device_codes).where(device_codes.c.code_hash == code_hash).returning(*device_codes.c))
    return DeviceCode(*rows[0]) if rows else None


def forget_expired(db: Session) -> None:
    expired = device_codes.c.expires_at < db.now()
    if db.rows(select(device_codes.c.bidder).where(expired).limit(1)):
        with db.transaction():
            db.run(delete(device_codes).where(expired))

"""Queries on auctioneers, which are organisations. `members` has their people and tokens."""

from collections.abc import Collection

from sqlalchemy import Column, ForeignKey, Integer, Table, delete, insert, select

from truebid.domain.access import MemberRole
from truebid.store import members
from truebid.store.database import Session
from truebid.store.members import MemberRow
from truebid.store.schema import auctioneers, metadata

FOUNDERS_NAME = "Owner"

keeping_periods = Table(
    "keeping_periods",
    metadata,
    Column("auctioneer", ForeignKey("auctioneers.number"), primary_key=True, autoincrement=False),
    Column("days", Integer, nullable=False),
)


def any_exists(db: Session) -> bool:
    return db.value(select(auctioneers.c.number).limit(1)) is not None


def number_of(db: Session, name: str) -> int | None:
    number: int | None = db.value(select(auctioneers.c.number).where(auctioneers.c.name == name))
    return number


def name_of(db: Session, auctioneer: int) -> str:
    return str(db.value(select(auctioneers.c.name).where(auctioneers.c.number == auctioneer)))


def named(db: Session, name: str) -> int:
    """Return the auctioneer's number. One that is new is added, so hold the setup lock."""
    return number_of(db, name) or int(db.value(insert(auctioneers).values(name=name).returning(auctioneers.c.number)))


def founder_of(db: Session, auctioneer: int) -> MemberRow:
    """Return the member whom the operator's tokens stand for. If there is none, one is added as an owner."""
    found = next((member for member in members.of_auctioneer(db, auctioneer) if member.founder), None)
    return found or members.add(db, auctioneer, FOUNDERS_NAME, MemberRole.OWNER, None, founder=True)


def add_token(db: Session, auctioneer: int, token_hash: bytes) -> None:
    """Store an owner's token: the founder's, or a new member's if the founder is no longer an owner."""
    owner = founder_of(db, auctioneer)
    if owner.role != MemberRole.OWNER:
        owner = members.add(db, auctioneer, FOUNDERS_NAME, MemberRole.OWNER, None)
    members.add_token(db, owner, token_hash)


def revoke_tokens(db: Session, auctioneer: int) -> None:
    """End the stored tokens and the sign-ins of every member."""
    for member in members.of_auctioneer(db, auctioneer):
        members.end_tokens(db, member)


def by_token(db: Session, token_hashes: Collection[bytes]) -> dict[bytes, int]:
    return {token_hash: member.auctioneer for token_hash, member in members.by_token(db, token_hashes).items()}


def keep_days(db: Session, auctioneer: int) -> int:
    return db.value(select(keeping_periods.c.days).where(keeping_periods.c.auctioneer == auctioneer)) or 0


def set_keep_days(db: Session, auctioneer: int, days: int) -> None:
    db.run(delete(keeping_periods).where(keeping_periods.c.auctioneer == auctioneer))
    db.run(insert(keeping_periods).values(auctioneer=auctioneer, days=days))

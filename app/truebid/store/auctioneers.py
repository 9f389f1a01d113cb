"""Queries on auctioneers and their tokens."""

from collections.abc import Collection

from sqlalchemy import delete, insert, select

from truebid.store.database import Session
from truebid.store.schema import auctioneer_tokens, auctioneers


def any_exists(db: Session) -> bool:
    return db.value(select(auctioneers.c.number).limit(1)) is not None


def named(db: Session, name: str) -> int:
    """The auctioneer's number. One that is new is added, so hold the setup lock."""
    number = db.value(select(auctioneers.c.number).where(auctioneers.c.name == name))
    return int(number or db.value(insert(auctioneers).values(name=name).returning(auctioneers.c.number)))


def add_token(db: Session, auctioneer: int, token_hash: bytes) -> None:
    db.run(insert(auctioneer_tokens).values(token_hash=token_hash, auctioneer=auctioneer))


def revoke_tokens(db: Session, auctioneer: int) -> None:
    db.run(delete(auctioneer_tokens).where(auctioneer_tokens.c.auctioneer == auctioneer))


def by_token(db: Session, token_hashes: Collection[bytes]) -> dict[bytes, int]:
    return dict(db.rows(select(auctioneer_tokens).where(auctioneer_tokens.c.token_hash.in_(token_hashes))))

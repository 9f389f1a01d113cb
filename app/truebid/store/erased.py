"""Tells an auction that was erased from one that never existed."""

from sqlalchemy import select

from truebid.domain.lifecycle import Hidden
from truebid.store.database import Session
from truebid.store.schema import auctions


def is_erased(db: Session, auction_id: str) -> bool:
    return db.value(select(auctions.c.state).where(auctions.c.id == auction_id)) in (Hidden.ERASING, Hidden.ERASED)

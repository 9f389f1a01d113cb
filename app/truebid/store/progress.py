"""Queries on how far an import is. Any replica may be asked, so it is kept in the database while the import runs."""

from typing import NamedTuple

from sqlalchemy import delete, or_, select

from truebid.store.database import Session
from truebid.store.schema import import_progress

_STALE_AFTER = 3600 * 10**6


class Step(NamedTuple):
    stage: str
    percent: int | None


def replace(db: Session, key_hash: bytes, step: Step | None) -> None:
    """Store an import's progress, and delete what killed imports left behind."""
    now, columns = db.now(), import_progress.c
    db.run(delete(import_progress).where(or_(columns.key_hash == key_hash, columns.at < now - _STALE_AFTER)))
    if step:
        db.insert(import_progress, [(key_hash, *step, now)])


def load(db: Session, key_hash: bytes) -> Step | None:
    columns = import_progress.c
    rows = db.rows(select(columns.stage, columns.percent).where(columns.key_hash == key_hash))
    return Step(*rows[0]) if rows else None

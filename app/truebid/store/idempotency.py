"""Queries on the answers that are kept for requests with an idempotency key."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import delete, select

from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import answers

_BY_KEYS = Prepared(select(answers).where(Among(answers.c.key_hash)))


class KeptAnswer(NamedTuple):
    key_hash: bytes
    fingerprint: bytes
    created: bool
    document: str
    kept_at: int
    auction: int | None = None
    """With which it is erased. Release 0.1 did not note it."""


def add(db: Session, rows: Sequence[KeptAnswer]) -> None:
    if rows:
        db.insert(answers, rows)


def load(db: Session, key_hashes: Collection[bytes]) -> dict[bytes, KeptAnswer]:
    rows = db.execute(_BY_KEYS, key_hashes).fetchall() if key_hashes else []
    return {row[0]: KeptAnswer(*row) for row in rows}


def forget_before(db: Session, time: int) -> None:
    while old := db.rows(select(answers.c.key_hash).where(answers.c.kept_at < time).limit(500)):
        with db.transaction():
            db.run(delete(answers).where(answers.c.key_hash.in_([row[0] for row in old])))

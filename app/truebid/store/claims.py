"""Queries on claims. A claim is a lease on work that spans transactions, and its fencing number names its holder."""

from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import BigInteger, Column, Integer, Table, bindparam, delete, insert, select, update

from truebid.store.queries import Clock, Prepared
from truebid.store.schema import metadata

if TYPE_CHECKING:
    from truebid.store.database import Lock, Session

claims = Table(
    "claims",
    metadata,
    Column("scope", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("fence", BigInteger, nullable=False),
    Column("expires_at", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)

_THIS = (claims.c.scope == bindparam("of_scope"), claims.c.number == bindparam("of_number"))
_LEASE = Prepared(select(claims.c.fence, claims.c.expires_at, Clock()).where(*_THIS))
_KEPT_FOR = 3600 * 10**6


class Lease(NamedTuple):
    fence: int
    expires_at: int
    clock: int


def lease_of(db: "Session", lock: "Lock") -> Lease | None:
    return next((Lease(*row) for row in db.execute(_LEASE, **_named(lock)).fetchall()), None)


def take(db: "Session", lock: "Lock", fence: int, seconds: float) -> None:
    db.run(delete(claims).where(*_THIS), **_named(lock))
    db.run(insert(claims).values(scope=int(lock.scope), number=lock.number, fence=fence, expires_at=_in(db, seconds)))


def renew(db: "Session", lock: "Lock", fence: int, seconds: float) -> None:
    """Does nothing once another has taken the claim."""
    db.run(update(claims).where(*_THIS, claims.c.fence == fence).values(expires_at=_in(db, seconds)), **_named(lock))


def forget_expired(db: "Session") -> None:
    old = select(claims.c.fence).where(claims.c.expires_at < db.now() - _KEPT_FOR).limit(500)
    while fences := [fence for (fence,) in db.rows(old)]:
        for fence in fences:
            db.is_alive(fence)  # which removes what a killed holder left
        db.run(delete(claims).where(claims.c.fence.in_(fences)))


def _named(lock: "Lock") -> dict[str, Any]:
    return {"of_scope": int(lock.scope), "of_number": lock.number}


def _in(db: "Session", seconds: float) -> int:
    return db.now() + int(seconds * 10**6)

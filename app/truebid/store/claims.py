"""Queries on claims. A claim is a lease on work that spans transactions, and its fencing number names its holder."""

from typing import Any, NamedTuple, Protocol

from sqlalchemy import BigInteger, Column, Executable, Integer, Table, bindparam, delete, insert, select, update

from truebid.store.locks import Lock
from truebid.store.queries import Clock, Prepared
from truebid.store.schema import metadata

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


class Statements(Protocol):
    """The part of a session that these queries use. Sessions are themselves built on claims."""

    def rows(self, statement: Executable) -> list[Any]: ...
    def execute(self, query: Prepared, **parameters: Any) -> Any: ...
    def run(self, statement: Executable, **parameters: object) -> None: ...
    def now(self) -> int: ...
    def is_alive(self, fence: int) -> bool: ...


class Lease(NamedTuple):
    fence: int
    expires_at: int
    clock: int


def lease_of(db: Statements, lock: Lock) -> Lease | None:
    return next((Lease(*row) for row in db.execute(_LEASE, **_named(lock)).fetchall()), None)


def take(db: Statements, lock: Lock, fence: int, seconds: float) -> None:
    db.run(delete(claims).where(*_THIS), **_named(lock))
    db.run(insert(claims).values(scope=int(lock.scope), number=lock.number, fence=fence, expires_at=_in(db, seconds)))


def renew(db: Statements, lock: Lock, fence: int, seconds: float) -> None:
    """Extend the lease, unless another has taken the claim."""
    db.run(update(claims).where(*_THIS, claims.c.fence == fence).values(expires_at=_in(db, seconds)), **_named(lock))


def forget_expired(db: Statements) -> None:
    old = select(claims.c.fence).where(claims.c.expires_at < db.now() - _KEPT_FOR).limit(500)
    while fences := [fence for (fence,) in db.rows(old)]:
        for fence in fences:
            db.is_alive(fence)  # which removes what a killed holder left
        db.run(delete(claims).where(claims.c.fence.in_(fences)))


def _named(lock: Lock) -> dict[str, Any]:
    return {"of_scope": int(lock.scope), "of_number": lock.number}


def _in(db: Statements, seconds: float) -> int:
    return db.now() + int(seconds * 10**6)

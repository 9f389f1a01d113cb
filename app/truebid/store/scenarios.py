"""Queries on scenarios. One that has no `outcome` yet waits for a worker."""

from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Index, Integer, Table, Text, delete, insert, select, text, update

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Clock
from truebid.store.schema import metadata

_WAITING = text("outcome IS NULL")

scenarios = Table(
    "scenarios",
    metadata,
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("auction", Integer, nullable=False),
    Column("auctioneer", Integer, nullable=False),
    Column("name", Text, nullable=False),
    Column("changes", Text, nullable=False),
    Column("asked_at", BigInteger, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("leased_until", BigInteger, nullable=False),
    Column("outcome", Text),
    Index("scenarios_by_auction", "auction"),
    Index("scenarios_waiting", "asked_at", sqlite_where=_WAITING, postgresql_where=_WAITING),
)


class ScenarioRow(NamedTuple):
    number: int
    """Drawn at random, so that it can serve as the id."""
    auction: int
    auctioneer: int
    name: str
    changes: str
    asked_at: int
    attempts: int = 0
    leased_until: int = 0
    outcome: str | None = None
    """The finished or failed scenario, as JSON."""


_DUE = (scenarios.c.outcome.is_(None), scenarios.c.leased_until <= Clock())
_ALL_DUE = select(scenarios.c.auctioneer, scenarios.c.number).where(*_DUE).order_by(scenarios.c.asked_at)


def add(db: Session, row: ScenarioRow) -> None:
    db.run(insert(scenarios).values(row._asdict()))


def of_auction(db: Session, auction: AuctionRow) -> list[ScenarioRow]:
    """Return an auction's scenarios, oldest first."""
    query = select(scenarios).where(scenarios.c.auction == auction.number).order_by(scenarios.c.asked_at)
    return list(map(ScenarioRow._make, db.rows(query)))


def remove(db: Session, auction: AuctionRow, number: int) -> bool:
    """Return whether the auction had that scenario."""
    query = delete(scenarios).where(scenarios.c.auction == auction.number, scenarios.c.number == number)
    return db.value(query.returning(scenarios.c.number)) is not None


def due(db: Session) -> list[tuple[int, int]]:
    """Return the auctioneer's number and the scenario's for each that waits, oldest first."""
    return [(auctioneer, number) for auctioneer, number in db.rows(_ALL_DUE)]


def lease(db: Session, number: int, microseconds: int) -> ScenarioRow | None:
    """Take a scenario for so long and count the attempt. Return None unless it was due."""
    taken = {"attempts": scenarios.c.attempts + 1, "leased_until": Clock() + microseconds}
    with db.transaction():
        rows = db.rows(update(scenarios).where(scenarios.c.number == number, *_DUE).values(taken).returning(scenarios))
    return ScenarioRow._make(rows[0]) if rows else None


def renew(db: Session, number: int, microseconds: int) -> bool:
    """Keep a scenario for so much longer. Return False if it has been removed or finished meanwhile."""
    query = update(scenarios).where(scenarios.c.number == number, scenarios.c.outcome.is_(None))
    with db.transaction():
        return db.value(query.values(leased_until=Clock() + microseconds).returning(scenarios.c.number)) is not None


def finish(db: Session, number: int, outcome: str) -> None:
    """The first outcome stays. If the scenario has been removed meanwhile, nothing is written."""
    query = update(scenarios).where(scenarios.c.number == number, scenarios.c.outcome.is_(None))
    with db.transaction():
        db.run(query.values(outcome=outcome))

"""Queries on proofs. They are kept apart from results, which every page reads, because one can be megabytes long.

A row with no bound asks a worker for the greedy's proof.
"""

from sqlalchemy import BigInteger, Column, Index, Integer, Table, Text, delete, insert, select, text, update

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Clock
from truebid.store.schema import auctions, metadata

MOST_ATTEMPTS = 5

proofs = Table(
    "proofs",
    metadata,
    Column("auction", Integer, primary_key=True, autoincrement=False),
    Column("asked_at", BigInteger, nullable=False),
    Column("attempts", Integer, nullable=False, default=0),
    Column("leased_until", BigInteger, nullable=False, default=0),
    Column("upper_bound", Text),  # in ticks, which may pass 2^63
    Column("document", Text),
    Index(
        "proofs_wanted",
        "asked_at",
        sqlite_where=text("upper_bound IS NULL"),
        postgresql_where=text("upper_bound IS NULL"),
    ),
)

_DUE = (proofs.c.upper_bound.is_(None), proofs.c.leased_until <= Clock(), proofs.c.attempts < MOST_ATTEMPTS)
_NEXT = select(proofs.c.auction).where(*_DUE).order_by(proofs.c.asked_at.desc()).limit(1)


def ask(db: Session, auction: AuctionRow) -> None:
    """Ask for the auction's proof, first in line and with fresh attempts. Hold its lock."""
    mine = proofs.c.auction == auction.number
    if db.value(select(proofs.c.auction).where(mine)) is None:
        db.run(insert(proofs).values(auction=auction.number, asked_at=Clock()))
    else:
        db.run(update(proofs).where(mine, proofs.c.upper_bound.is_(None)).values(asked_at=Clock(), attempts=0))


def next_due(db: Session) -> int | None:
    """Return the auction to prove next: the one that asked last, since somebody is looking at it."""
    number: int | None = db.value(_NEXT)
    return number


def all_due(db: Session) -> list[tuple[int, int]]:
    """List each auction that awaits its proof after its auctioneer, in the order of `next_due`."""
    due = select(auctions.c.auctioneer, proofs.c.auction).join(auctions, auctions.c.number == proofs.c.auction)
    return db.rows(due.where(*_DUE).order_by(proofs.c.asked_at.desc()))


def lease(db: Session, number: int, microseconds: int) -> int | None:
    """Counts an attempt, and returns how many there have been; or None if the proof is not due."""
    taken = {"attempts": proofs.c.attempts + 1, "leased_until": Clock() + microseconds}
    with db.transaction():
        attempts: int | None = db.value(
            update(proofs).where(proofs.c.auction == number, *_DUE).values(taken).returning(proofs.c.attempts)
        )
    return attempts


def release(db: Session, number: int) -> None:
    """Gives up a lease, and the attempt does not count."""
    with db.transaction():
        db.run(update(proofs).where(proofs.c.auction == number).values(attempts=proofs.c.attempts - 1, leased_until=0))


def finish(db: Session, number: int, bound: int, proof: str) -> None:
    """Store a proof, unless one is stored already or the auction has been erased."""
    waiting = update(proofs).where(proofs.c.auction == number, proofs.c.upper_bound.is_(None))
    with db.transaction():
        db.run(waiting.values(upper_bound=str(bound), document=proof))


def put(db: Session, auction: AuctionRow, bound: int, proof: str) -> None:
    """Store the proof of an optimal result that is about to be published, in place of an earlier attempt's."""
    row = {"auction": auction.number, "asked_at": Clock(), "upper_bound": str(bound), "document": proof}
    with db.transaction():
        db.run(delete(proofs).where(proofs.c.auction == auction.number))
        db.run(insert(proofs).values(row))


def upper_bound(db: Session, auction: AuctionRow) -> int | None:
    bound = db.value(select(proofs.c.upper_bound).where(proofs.c.auction == auction.number))
    return None if bound is None else int(bound)


def document(db: Session, auction: AuctionRow) -> str | None:
    proof: str | None = db.value(select(proofs.c.document).where(proofs.c.auction == auction.number))
    return proof

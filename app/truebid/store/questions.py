"""Queries on questions and announcements. Each kind is numbered from 1 under its auction's lock."""

from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Integer, Table, Text, func, select, update

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import metadata

questions = Table(
    "questions",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("bidder", BigInteger, nullable=False),
    Column("asked", Text, nullable=False),
    Column("asked_at", BigInteger, nullable=False),
    Column("reworded", Text),
    Column("answer", Text),
    Column("answered_at", BigInteger),
    Column("place", Integer),
)

announcements = Table(
    "announcements",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("posted_at", BigInteger, nullable=False),
)


class QuestionRow(NamedTuple):
    auction: int
    number: int
    id: str
    bidder: int
    asked: str
    asked_at: int
    reworded: str | None = None
    answer: str | None = None
    answered_at: int | None = None
    place: int | None = None
    """Counts the answers from 1. Bidders see this order, since a gap in `number` would tell of other questions."""


class AnnouncementRow(NamedTuple):
    auction: int
    number: int
    id: str
    text: str
    posted_at: int


class QuestionCounts(NamedTuple):
    asked: int
    answered: int


def add(db: Session, row: QuestionRow) -> None:
    db.insert(questions, [row])


def by_id(db: Session, auction: AuctionRow, question_id: str) -> QuestionRow | None:
    query = select(questions).where(questions.c.auction == auction.number, questions.c.id == question_id)
    return next(map(QuestionRow._make, db.rows(query)), None)


def in_order_asked(db: Session, auction: AuctionRow, offset: int, limit: int) -> list[QuestionRow]:
    query = select(questions).where(questions.c.auction == auction.number, questions.c.number > offset)
    return [QuestionRow(*row) for row in db.rows(query.order_by(questions.c.number).limit(limit))]


def in_order_answered(db: Session, auction: AuctionRow, offset: int, limit: int) -> list[QuestionRow]:
    query = select(questions).where(questions.c.auction == auction.number, questions.c.place > offset)
    return [QuestionRow(*row) for row in db.rows(query.order_by(questions.c.place).limit(limit))]


def unanswered(db: Session, auction: AuctionRow, limit: int, bidder: int | None = None) -> list[QuestionRow]:
    """Return the oldest that wait, of one bidder or of all."""
    query = select(questions).where(questions.c.auction == auction.number, questions.c.place.is_(None))
    if bidder is not None:
        query = query.where(questions.c.bidder == bidder)
    return [QuestionRow(*row) for row in db.rows(query.order_by(questions.c.number).limit(limit))]


def count(db: Session, auction: AuctionRow) -> QuestionCounts:
    counts = select(func.count(), func.count(questions.c.place)).where(questions.c.auction == auction.number)
    return QuestionCounts(*db.rows(counts)[0])


def store_answer(db: Session, row: QuestionRow) -> None:
    answer = {"reworded": row.reworded, "answer": row.answer, "answered_at": row.answered_at, "place": row.place}
    db.run(update(questions).where(questions.c.auction == row.auction, questions.c.number == row.number).values(answer))


def add_announcement(db: Session, row: AnnouncementRow) -> None:
    db.insert(announcements, [row])


def announcements_after(db: Session, auction: AuctionRow, offset: int, limit: int) -> list[AnnouncementRow]:
    query = select(announcements).where(announcements.c.auction == auction.number, announcements.c.number > offset)
    return [AnnouncementRow(*row) for row in db.rows(query.order_by(announcements.c.number).limit(limit))]


def count_announcements(db: Session, auction: AuctionRow) -> int:
    return int(db.value(select(func.count()).where(announcements.c.auction == auction.number)))

"""Bidders' questions, the answers that all bidders get at once, and announcements."""

import secrets

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from truebid import documents
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, no_such_auction, require
from truebid.domain.procedure import MAX_ANNOUNCEMENTS, MAX_QUESTIONS, MAX_WAITING_QUESTIONS
from truebid.domain.strict_json import Document
from truebid.domain.terms import Strict, Text
from truebid.domain.values import from_microseconds
from truebid.refusals import AlreadyDecided, NotFound, TooLarge
from truebid.service.accounts.authentication import ID, Auctioneer, Bidder, Caller, refuse_if_removed, unknown_token
from truebid.service.auctions.transitions import locked
from truebid.service.context import Context
from truebid.service.idempotency import Answer, first_answer, keep_answer, key_of, locks_of
from truebid.service.notifications import events, outbox
from truebid.service.paging import Page, offset_of
from truebid.service.procedure import mails
from truebid.store import bidders, questions
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.questions import AnnouncementRow, QuestionCounts, QuestionRow


class Wording(Strict):
    text: Text


class Reply(Strict):
    text: Text = Field(description="The answer, which every bidder reads.")
    question: Text | SkipJsonSchema[None] = Field(
        None, description="The question reworded, for instance so that it does not give its asker away."
    )


def ask(context: Context, bidder: Bidder, wording: Wording, key_text: str | None = None) -> documents.Question:
    """Store a bidder's question. No other bidder learns of it until it is answered."""
    key, number = key_of(key_text, bidder.token_hash, "questions", wording.text.encode()), bidder.row.number
    with locked(context, bidder.auction, *locks_of(key)) as (db, auction):
        if kept := first_answer(db, key):
            return _for_bidders(_find(db, auction, kept.document["id"]))
        require(auction.status, Action.PREPARE)
        if not (asker := bidders.load(db, [number]).get(number)):
            raise unknown_token()
        refuse_if_removed(asker.removal)
        if len(questions.unanswered(db, auction, MAX_WAITING_QUESTIONS, number)) == MAX_WAITING_QUESTIONS:
            raise TooLarge(f"You have {MAX_WAITING_QUESTIONS} questions waiting. Ask more once some are answered.")
        if (asked := questions.count(db, auction).asked) >= MAX_QUESTIONS:
            raise TooLarge(f"An auction can have at most {MAX_QUESTIONS:,} questions.")
        row = QuestionRow(auction.number, asked + 1, secrets.token_hex(12), number, wording.text, auction.now)
        questions.add(db, row)
        keep_answer(db, key, Answer(True, {"id": row.id}), auction)
        events.record(db, auction, EventType.ASKED, range(number, number + 1), question=row.id)
    return _for_bidders(row)


def answer(context: Context, auction: AuctionRow, question_id: str, reply: Reply) -> documents.Question:
    """Publish a question with its answer, in one commit for all bidders. Sending the same again changes nothing."""
    with locked(context, auction) as (db, auction):
        row = _find(db, auction, question_id)
        reworded = None if reply.question == row.asked else reply.question
        if row.answer is None:
            require(auction.status, Action.PREPARE)
            place = questions.count(db, auction).answered + 1
            row = row._replace(reworded=reworded, answer=reply.text, answered_at=auction.now, place=place)
            questions.store_answer(db, row)
            events.record(db, auction, EventType.ANSWERED, question=row.id)
            outbox.to_all_bidders(db, auction, mails.answer(auction, reworded or row.asked, reply.text))
        elif (row.answer, row.reworded) != (reply.text, reworded):
            raise AlreadyDecided("This question has been answered. To correct the answer, post an announcement.")
        db.confirm()
        return _for_members(db, [row])[0]


def page(
    context: Context, caller: Caller, auction: AuctionRow, cursor: str | None, limit: int
) -> Page[documents.Question]:
    """Return a page of questions. Members get all, in the order asked, and bidders those answered, in that order."""
    offset = offset_of(cursor)
    with context.database.session() as db:
        if isinstance(caller, Bidder):
            found = list(map(_for_bidders, questions.in_order_answered(db, auction, offset, limit + 1)))
        else:
            found = _for_members(db, questions.in_order_asked(db, auction, offset, limit + 1))
    return Page(found[:limit], str(offset + limit) if found[limit:] else None)


def describe(context: Context, auction: AuctionRow, question_id: str) -> documents.Question:
    """Return a question as members see it."""
    with context.database.session() as db:
        return _for_members(db, [_find(db, auction, question_id)])[0]


def count(context: Context, auction: AuctionRow) -> QuestionCounts:
    with context.database.session() as db:
        return questions.count(db, auction)


def waiting(context: Context, caller: Caller, auction: AuctionRow, limit: int) -> list[documents.Question]:
    """Return the oldest unanswered questions: for members anybody's, and for a bidder its own."""
    with context.database.session() as db:
        if isinstance(caller, Bidder):
            return list(map(_for_bidders, questions.unanswered(db, auction, limit, caller.row.number)))
        return _for_members(db, questions.unanswered(db, auction, limit))


def answered(
    context: Context, caller: Caller, auction: AuctionRow, offset: int, limit: int
) -> list[documents.Question]:
    """Return answered questions, in the order of their answers."""
    with context.database.session() as db:
        rows = questions.in_order_answered(db, auction, offset, limit)
        return list(map(_for_bidders, rows)) if isinstance(caller, Bidder) else _for_members(db, rows)


def announce(
    context: Context, caller: Auctioneer, auction: AuctionRow, wording: Wording, key_text: str | None = None
) -> documents.Announcement:
    """Tell every bidder something, in any state of the auction."""
    key = key_of(key_text, caller.token_hash, f"announcements {auction.id}", wording.text.encode())
    with locked(context, auction, *locks_of(key)) as (db, auction):
        if kept := first_answer(db, key):
            return _announcement(questions.announcements_after(db, auction, kept.document["number"] - 1, 1)[0])
        if auction.status in tuple(Hidden):
            raise no_such_auction()
        if (posted := questions.count_announcements(db, auction)) >= MAX_ANNOUNCEMENTS:
            raise TooLarge(f"An auction can have at most {MAX_ANNOUNCEMENTS:,} announcements.")
        row = AnnouncementRow(auction.number, posted + 1, secrets.token_hex(12), wording.text, auction.now)
        questions.add_announcement(db, row)
        keep_answer(db, key, Answer(True, {"number": row.number}), auction)
        events.record(db, auction, EventType.ANNOUNCED, announcement=row.id)
        outbox.to_all_bidders(db, auction, mails.announcement(auction, row.text))
    return _announcement(row)


def announcements(
    context: Context, auction: AuctionRow, cursor: str | None, limit: int
) -> Page[documents.Announcement]:
    """Return a page of announcements, oldest first."""
    with context.database.session() as db:
        rows = questions.announcements_after(db, auction, offset_of(cursor), limit + 1)
    return Page(list(map(_announcement, rows[:limit])), str(rows[limit - 1].number) if rows[limit:] else None)


def _find(db: Session, auction: AuctionRow, question_id: str) -> QuestionRow:
    if not (row := questions.by_id(db, auction, question_id) if ID.fullmatch(question_id) else None):
        raise NotFound("This auction has no such question.")
    return row


def _published(row: QuestionRow) -> Document:
    answered_at = from_microseconds(row.answered_at) if row.answered_at else None
    return {"id": row.id, "text": row.reworded or row.asked, "answer": row.answer, "answered_at": answered_at}


def _for_bidders(row: QuestionRow) -> documents.Question:
    return documents.Question.model_validate(_published(row))


def _for_members(db: Session, rows: list[QuestionRow]) -> list[documents.Question]:
    askers, found = bidders.load(db, {row.bidder for row in rows}), []
    for row in rows:
        if not (asker := askers.get(row.bidder)):
            raise no_such_auction()  # it is being erased
        asked = {"id": asker.id, "name": asker.name, "text": row.asked, "asked_at": from_microseconds(row.asked_at)}
        found.append(documents.Question.model_validate(_published(row) | {"asker": asked}))
    return found


def _announcement(row: AnnouncementRow) -> documents.Announcement:
    posted = {"id": row.id, "text": row.text, "posted_at": from_microseconds(row.posted_at)}
    return documents.Announcement.model_validate(posted)

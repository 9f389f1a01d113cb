"""Routes for questions, answers and announcements."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Query, Request, Response

from truebid import documents
from truebid.api.callers import (
    AnAuctioneer,
    AnyCaller,
    Cursor,
    IdempotencyKey,
    ItsBidder,
    Limit,
    OwnedAuction,
    TheContext,
    VisibleAuction,
    read_model,
)
from truebid.api.requests import json_body
from truebid.api.responses import answer, problems
from truebid.service.paging import Page
from truebid.service.procedure import questions
from truebid.service.procedure.questions import Reply, Wording

router = APIRouter(prefix="/v1/auctions/{auction_id}", tags=["Questions"], responses=problems(403, 404))


@router.post(
    "/questions",
    status_code=201,
    response_model=documents.Question,
    responses=problems(409, 413),
    openapi_extra=json_body(Wording, question={"text": "Are tolls included?"}),
)
async def ask_question(
    request: Request, context: TheContext, bidder: ItsBidder, key: IdempotencyKey = None
) -> Response:
    """Asks the auctioneer. Other bidders read the question only with its answer, and never with your name."""
    wording = await read_model(request, Wording)
    return answer((await run_sync(questions.ask, context, bidder, wording, key)).to_dict(), 201)


@router.get("/questions", response_model=documents.Questions)
def list_questions(
    context: TheContext,
    caller: AnyCaller,
    auction: VisibleAuction,
    waiting: Annotated[
        bool, Query(description="Give only the oldest unanswered ones, on one page. A bidder gets its own.")
    ] = False,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """For members every question, with its `asker`. Every bidder gets the same list: those that are answered."""
    if waiting:
        found = Page(questions.waiting(context, caller, auction, limit), None)
    else:
        found = questions.page(context, caller, auction, cursor, limit)
    return answer(documents.Questions(items=found.items, next=found.next).to_dict())


@router.post(
    "/questions/{question_id}/answer",
    response_model=documents.Question,
    responses=problems(409, 413),
    openapi_extra=json_body(Reply, answer={"text": "Yes, all tolls are included."}),
)
async def answer_question(request: Request, context: TheContext, auction: OwnedAuction, question_id: str) -> Response:
    """Publishes the question and its answer to every bidder at once. An answer is final."""
    reply = await read_model(request, Reply)
    return answer((await run_sync(questions.answer, context, auction, question_id, reply)).to_dict())


@router.post(
    "/announcements",
    status_code=201,
    response_model=documents.Announcement,
    responses=problems(413),
    openapi_extra=json_body(Wording, announcement={"text": "The site can be visited on Friday at 10."}),
)
async def post_announcement(
    request: Request, context: TheContext, caller: AnAuctioneer, auction: OwnedAuction, key: IdempotencyKey = None
) -> Response:
    """Tells every bidder at once."""
    wording = await read_model(request, Wording)
    return answer((await run_sync(questions.announce, context, caller, auction, wording, key)).to_dict(), 201)


@router.get("/announcements", response_model=documents.Announcements)
def list_announcements(
    context: TheContext, auction: VisibleAuction, limit: Limit = 100, cursor: Cursor = None
) -> Response:
    """Oldest first."""
    found = questions.announcements(context, auction, cursor, limit)
    return answer(documents.Announcements(items=found.items, next=found.next).to_dict())

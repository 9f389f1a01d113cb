"""The pages for questions, answers and announcements: the members', and the bidder's."""

from fastapi import Request, Response

from truebid.console import forms
from truebid.console.pages import ROWS, Pager, auction_page, go_to, page_router
from truebid.console.sessions import BiddersFields, Fields, Invited, Owned, SignedIn
from truebid.domain.terms import validated
from truebid.refusals import AlreadyDecided, AuctionClosed, Invalid, Refusal, TooLarge
from truebid.service.accounts.authentication import Bidder, Caller
from truebid.service.procedure import questions
from truebid.service.procedure.questions import Reply, Wording
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router()

_SHOWN_IN_THE_FORM = (Invalid, TooLarge, AuctionClosed, AlreadyDecided)
"""The refusals after which a page shows what was typed."""


@router.get("/auctions/{auction_id}/questions")
def members_page(request: Request, caller: SignedIn, auction: Owned) -> Response:
    return _page(request, caller, auction)


@router.get("/auctions/{auction_id}/questions/{question_id}")
def answer_page(request: Request, auction: Owned, question_id: str) -> Response:
    return _answer_page(request, auction, question_id)


@router.post("/auctions/{auction_id}/questions/{question_id}")
def answer(request: Request, auction: Owned, question_id: str, fields: Fields) -> Response:
    try:
        reply = validated(Reply, {name: fields.get(name, "").strip() for name in ("question", "text")})
        questions.answer(context_of(request), auction, question_id, reply)
    except _SHOWN_IN_THE_FORM as refusal:
        return _answer_page(request, auction, question_id, status_of(refusal), typed=fields, errors=_errors(refusal))
    return go_to(f"/auctions/{auction.id}/questions")


@router.post("/auctions/{auction_id}/announcements")
def announce(request: Request, caller: SignedIn, auction: Owned, fields: Fields) -> Response:
    try:
        questions.announce(context_of(request), caller, auction, _wording(fields), _key(fields))
    except _SHOWN_IN_THE_FORM as refusal:
        return _page(request, caller, auction, status_of(refusal), typed=fields, errors=_errors(refusal))
    return go_to(f"/auctions/{auction.id}/questions")


@router.get("/bid/{auction_id}/questions")
def bidders_page(request: Request, bidder: Invited) -> Response:
    return _page(request, bidder, bidder.auction)


@router.post("/bid/{auction_id}/questions")
def ask(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    try:
        questions.ask(context_of(request), bidder, _wording(fields), _key(fields))
    except _SHOWN_IN_THE_FORM as refusal:
        return _page(request, bidder, bidder.auction, status_of(refusal), typed=fields, errors=_errors(refusal))
    return go_to(f"/bid/{bidder.auction.id}/questions")


def _wording(fields: dict[str, str]) -> Wording:
    return validated(Wording, {"text": fields.get("text", "").strip()})


def _key(fields: dict[str, str]) -> str | None:
    """A form that is sent twice counts once. One that is gone back to and typed in again counts anew."""
    return f"{fields['key']} {fields.get('text')}" if fields.get("key") else None


def _errors(refusal: Refusal) -> dict[str, str]:
    """Every field here is required, so a blank one gets plainer words than the API's."""
    errors = forms.errors_by_field(refusal, lambda place: place or "text")
    return {field: reason.replace(", or leave this out", "") for field, reason in errors.items()}


def _page(request: Request, caller: Caller, auction: AuctionRow, status: int = 200, **values: object) -> Response:
    context = context_of(request)
    pager = Pager.at(request.query_params.get("page"), 2 * ROWS, questions.count(context, auction).answered)
    answered = questions.answered(context, caller, auction, pager.offset, pager.size)
    waiting = questions.waiting(context, caller, auction, 2 * ROWS)
    values |= {"bidder": caller.row} if isinstance(caller, Bidder) else {}
    return auction_page(
        request, auction, "questions.html", status, pager=pager, answered=answered, waiting=waiting, **values
    )


def _answer_page(
    request: Request, auction: AuctionRow, question_id: str, status: int = 200, **values: object
) -> Response:
    question = questions.describe(context_of(request), auction, question_id)
    values = {"typed": {"question": question.text}} | values
    return auction_page(request, auction, "answer.html", status, question=question, **values)

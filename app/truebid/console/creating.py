"""The auctioneer's pages for preparing an auction: the form for a draft, and opening and copying one."""

from functools import partial

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import forms, keyholder_form, terms_form
from truebid.console.inviting import links_page
from truebid.console.pages import Pager, auction_page, go_to, page_router, render
from truebid.console.sessions import Fields, Owned, SignedIn, TermsFields, retry_of
from truebid.console.terms_form import ROWS_EDITED, Kind
from truebid.console.words import SALE, TENDER
from truebid.domain.lifecycle import Action, Status, require
from truebid.domain.strict_json import Document
from truebid.limits import MAX_NAME_LENGTH, MAX_OFFERS_IN_BID
from truebid.processes import offload
from truebid.refusals import Invalid, Refusal, TermsChanged, Unavailable
from truebid.service.auctions import auctions, drafts
from truebid.service.bidding import tags
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router()

_ADDING = ("more", "caps", "handicaps")
"""The buttons that add rows to the form, and save nothing."""
_ROWS_ADDED = 4
_BYTES_A_BIDDER = 100
_COPY = " (copy)"


@router.get("/new/{kind}")
async def new_page(request: Request, _: SignedIn, kind: Kind) -> Response:
    return _form(request, kind, {})


@router.post("/new/{kind}")
def create(request: Request, auctioneer: SignedIn, kind: Kind, fields: TermsFields) -> Response:
    typed, parsed = forms.trimmed(fields), forms.Parsed({}, str)
    if typed.get("action") in _ADDING:
        return _form(request, kind, typed)
    try:
        parsed = keyholder_form.with_keyholders(terms_form.terms_from(typed, kind), typed, context_of(request))
        draft = auctions.create_from(context_of(request), auctioneer, parsed.document, typed.get("key"), draft=True)
    except Refusal as refusal:
        if not isinstance(refusal, Unavailable):  # after that, the same key makes a second try safe
            typed.pop("key", None)
        return _form(request, kind, typed, status_of(refusal), errors=_errors(refusal, parsed))
    return go_to(f"/auctions/{draft['id']}")


@router.get("/auctions/{auction_id}/edit")
def edit_page(request: Request, auction: Owned) -> Response:
    require(auction.status, Action.EDIT)
    terms, pager = context_of(request).catalog(auction).fixed_terms, _rows_edited(request, auction)
    typed = (
        terms_form.typed_from(terms, pager.offset)
        | keyholder_form.typed_from(terms)
        | {"revision": str(auction.revision)}
    )
    return _form(request, _kind_edited(request, terms), typed, auction=auction, pager=pager)


@router.post("/auctions/{auction_id}/edit")
def edit(request: Request, auction: Owned, fields: TermsFields) -> Response:
    require(auction.status, Action.EDIT)
    _require_as_seen(auction, fields)
    context, typed, parsed = context_of(request), forms.trimmed(fields), forms.Parsed({}, str)
    terms, pager = context.catalog(auction).fixed_terms, _rows_edited(request, auction)
    kind = _kind_edited(request, terms)
    show_again = partial(_form, request, kind, typed, auction=auction, pager=pager)
    if typed.get("action") in _ADDING:
        return show_again()
    try:
        parsed = terms_form.terms_from(typed, kind, terms, pager.offset)
        parsed = keyholder_form.with_keyholders(parsed, typed, context, auction)
        drafts.edit(context, auction, parsed.document)
    except Refusal as refusal:
        return show_again(status_of(refusal), errors=_errors(refusal, parsed))
    if typed.get("turn_to"):
        return go_to(f"/auctions/{auction.id}/edit?page={Pager.at(typed['turn_to'], ROWS_EDITED).number}#rows")
    return go_to(f"/auctions/{auction.id}")


@router.get("/auctions/{auction_id}/open")
def opening_page(request: Request, auction: Owned) -> Response:
    if auction.status != Status.DRAFT:
        return go_to(f"/auctions/{auction.id}")
    return auction_page(request, auction, "open.html", unused_tags=tags.unused(context_of(request), auction))


@router.post("/auctions/{auction_id}/open")
def open_draft(request: Request, auction: Owned, fields: Fields) -> Response:
    _require_as_seen(auction, fields)
    try:
        drafts.open_draft(context_of(request), auction)
    except Invalid as refusal:
        return auction_page(request, auction, "open.html", status_of(refusal), refusal=refusal)
    return go_to(f"/auctions/{auction.id}")


@router.get("/auctions/{auction_id}/copy")
def copying_page(request: Request, auction: Owned) -> Response:
    title = auction.title[: MAX_NAME_LENGTH - len(_COPY)] + _COPY
    return auction_page(request, auction, "copy.html", typed={"title": title})


@router.post("/auctions/{auction_id}/copy")
async def copy(request: Request, auctioneer: SignedIn, auction: Owned, fields: Fields) -> Response:
    weight = auction.terms_size + auction.bidders * _BYTES_A_BIDDER
    retry, title = retry_of(request, fields), fields.get("title", auction.title).strip()
    try:
        draft = await offload.perform(weight, drafts.copy, context_of(request), auctioneer, auction, retry, title)
    except Invalid as refusal:
        shown = {"typed": fields, "errors": forms.errors_by_field(refusal)}
        return await run_sync(partial(auction_page, request, auction, "copy.html", 422, **shown))
    if not draft["bidders"]:
        return go_to(f"/auctions/{draft['id']}")
    return links_page(request, draft, draft["bidders"], copied=True)


def _require_as_seen(auction: AuctionRow, fields: forms.Typed) -> None:
    if fields.get("revision") != str(auction.revision):
        raise TermsChanged("The draft was edited after this page was shown, so nothing was done. Look at it again.")


def _kind_edited(request: Request, terms: Document) -> Kind:
    """Return the kind of form to show for a draft. With `?kind=`, a sale becomes a tender, or a tender a sale."""
    kind, wanted = terms_form.kind_of(terms), request.query_params.get("kind")
    if kind == "network" or wanted not in ("goods", "tender"):
        return kind
    return "tender" if wanted == "tender" else "goods"


def _rows_edited(request: Request, auction: AuctionRow) -> Pager:
    rows = terms_form.rows_in(context_of(request).catalog(auction).fixed_terms)
    return Pager.at(request.query_params.get("page"), ROWS_EDITED, len(rows))


def _errors(refusal: Refusal, parsed: forms.Parsed) -> dict[str, str]:
    """Return the errors by field. One in a row that the form does not show says where it lies."""
    errors = forms.errors_by_field(refusal, parsed.field_of)
    return {field: f"{field}: {text}" if "[" in field else text for field, text in errors.items()}


def _form(request: Request, kind: Kind, typed: forms.Typed, status: int = 200, **values: object) -> Response:
    rows, focus = terms_form.row_count(typed), None
    if typed.get("action") == "more":
        rows, focus = min(rows + _ROWS_ADDED, terms_form.MOST_ROWS), rows
    layout = {"kind": kind, "rows": rows, "most_rows": terms_form.MOST_ROWS, "focus": focus}
    layout |= {"large_supply": terms_form.LARGE_SUPPLY, "has_large_supply": terms_form.has_large_supply(typed)}
    layout |= {"most_offers": MAX_OFFERS_IN_BID}
    say = TENDER if kind == "tender" else SALE
    return render(request, "terms_form.html", status, typed=typed, say=say, **layout, **values)

"""The bidder's pages: the bid, its review and receipt, and the outcome."""

from contextlib import suppress

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import forms
from truebid.console.pages import go_to, page_router, render
from truebid.console.resources import page_of_resources, resource_row, resources_view
from truebid.console.sessions import BiddersFields, Invited, bidder_path
from truebid.domain.lifecycle import Status
from truebid.domain.money import to_ticks
from truebid.domain.strict_json import Document, compact
from truebid.refusals import AuctionClosed, Forbidden, NotFound, Refusal, Unauthorized
from truebid.service import results
from truebid.service.access import Bidder
from truebid.service.auctions import require_open
from truebid.service.bidding import own_bid
from truebid.web.downloads import download
from truebid.web.services import context_of, services_of
from truebid.web.statuses import status_of

router = page_router("/bid/{auction_id}")


@router.get("")
def home_page(request: Request, bidder: Invited) -> Response:
    if bidder.auction.status == Status.CLOSED:
        return _outcome_page(request, bidder)
    bid = _standing(request, bidder)
    if bidder.auction.status == Status.OPEN and not bid:
        return _form(request, bidder, {}, {})
    catalog = context_of(request).catalog(bidder.auction)
    return _page(request, bidder, "standing_bid.html", bid=bid, resources=resources_view(request, catalog))


def _outcome_page(request: Request, bidder: Bidder) -> Response:
    context, outcome, summary = context_of(request), None, None
    with suppress(NotFound):
        outcome = results.own_outcome(context, bidder)
    with suppress(Forbidden):
        summary = results.summary(context, bidder, bidder.auction)
    catalog = context.catalog(bidder.auction)
    resources = resources_view(request, catalog, path=outcome.get("path") if outcome else None)
    return _page(request, bidder, "outcome.html", bid=outcome, summary=summary, resources=resources)


@router.get("/edit")
def revision_page(request: Request, bidder: Invited) -> Response:
    if bidder.auction.status != Status.OPEN:
        return go_to(bidder_path(bidder.auction.id))
    terms = context_of(request).catalog(bidder.auction).fixed_terms
    return _form(request, bidder, forms.typed_from(_standing(request, bidder) or {}, terms), {})


@router.post("/edit")
def browse_goods(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    """Searching and paging post the whole form, so that nothing chosen is lost or appears in an address."""
    require_open(bidder.auction)
    return _form(request, bidder, fields, {})


@router.post("/review")
def review(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    require_open(bidder.auction)
    catalog, parsed = context_of(request).catalog(bidder.auction), forms.Parsed({}, str)
    try:
        parsed = forms.bid_from(fields, catalog.fixed_terms)
        ask, value = catalog.check(parsed.document)
    except Refusal as refusal:
        errors = forms.errors_by_field(refusal, parsed.field_of)
        try:  # the offer is looked at last, but its faults should not come as a second surprise
            to_ticks(forms.amount(fields.get("value", "").strip(), "value"), catalog.terms.decimals)
        except Refusal as fault:
            errors["value"] = fault.reason
        return _form(request, bidder, fields, errors, status_of(refusal))
    bid = catalog.describe(ask) | {"value": catalog.money(value)}
    replaces = _standing(request, bidder) is not None
    return _page(
        request, bidder, "review.html", bid=bid, typed=forms.typed_from(bid, catalog.fixed_terms), replaces=replaces
    )


@router.post("/place")
async def place(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    cached, parsed = await run_sync(context_of(request).cached_terms, bidder.auction), forms.Parsed({}, str)
    try:
        parsed = forms.bid_from(fields, cached.catalog.fixed_terms)
        body = compact(parsed.document).encode(errors="replace")
        await services_of(request).bid_writer.place(bidder, body, fields.get("key"))
    except (AuctionClosed, Unauthorized):
        raise
    except Refusal as refusal:
        errors = forms.errors_by_field(refusal, parsed.field_of)
        return await run_sync(_form, request, bidder, fields, errors, status_of(refusal))
    return go_to(f"{bidder_path(bidder.auction.id)}?placed=1")


@router.get("/withdraw")
def withdrawal_page(request: Request, bidder: Invited) -> Response:
    require_open(bidder.auction)
    return _page(request, bidder, "withdraw.html")


@router.post("/withdraw")
async def withdraw(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    with suppress(NotFound):
        await services_of(request).bid_writer.withdraw(bidder, fields.get("key"))
    return go_to(f"{bidder_path(bidder.auction.id)}?withdrawn=1")


@router.get("/record")
async def download_record(request: Request, bidder: Invited) -> Response:
    return await download(context_of(request), bidder, bidder.auction, "record")


def _standing(request: Request, bidder: Bidder) -> Document | None:
    with suppress(NotFound):
        return own_bid(context_of(request), bidder)
    return None


def _form(request: Request, bidder: Bidder, typed: forms.Typed, errors: dict[str, str], status: int = 200) -> Response:
    catalog = context_of(request).catalog(bidder.auction)
    page = typed.get("turn_to") or typed.get("resources_page")
    resources = (
        page_of_resources(catalog, typed.get("resources_q", ""), page)
        if catalog.terms.goods
        else resources_view(request, catalog)
    )
    on_page = {row["number"] for row in resources.rows}
    chosen = forms.chosen_goods(typed, len(catalog.terms.goods or ()))
    elsewhere = [resource_row(catalog, number) for number in chosen if number not in on_page]
    return _page(
        request, bidder, "bid_form.html", status, resources=resources, elsewhere=elsewhere, typed=typed, errors=errors
    )


def _page(request: Request, bidder: Bidder, template: str, status: int = 200, **values: object) -> Response:
    terms = context_of(request).catalog(bidder.auction).fixed_terms
    return render(request, template, status, auction=bidder.auction, bidder=bidder.row, terms=terms, **values)

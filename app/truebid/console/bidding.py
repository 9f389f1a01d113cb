"""The bidder's pages: the bid, its review and receipt, and the outcome."""

from contextlib import suppress

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import bid_forms
from truebid.console.forms import Typed
from truebid.console.pages import auction_page, go_to, page_router
from truebid.console.resources import page_of_resources, resource_row, resources_view
from truebid.console.sessions import BIDDER, BiddersFields, Invited, bidder_path
from truebid.console.sign_in import remember
from truebid.domain.exposure import most_at_stake
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import Document
from truebid.refusals import Forbidden, Invalid, KeyReused, NotFound, TooLarge, Unavailable
from truebid.service.accounts.authentication import Bidder, refuse_if_removed
from truebid.service.auctions.auctions import require_open
from truebid.service.bidding.bids import own_bid
from truebid.service.clearing import results
from truebid.web.downloads import download
from truebid.web.services import context_of, services_of
from truebid.web.statuses import status_of

router = page_router("/bid/{auction_id}")


@router.get("")
def home_page(request: Request, bidder: Invited) -> Response:
    response = _home(request, bidder)
    remember(request, response, bidder, request.cookies[BIDDER])  # for a browser that accepted under release 0.1
    return response


def _home(request: Request, bidder: Bidder) -> Response:
    if bidder.auction.status == Status.CLOSED:
        return _outcome_page(request, bidder)
    bid = _standing(request, bidder)
    if _can_bid(bidder) and not bid:
        return _form(request, bidder, {}, {})
    resources = resources_view(request, context_of(request).catalog(bidder.auction), auction=bidder.auction)
    return _page(request, bidder, "standing_bid.html", bid=bid, resources=resources)


def _outcome_page(request: Request, bidder: Bidder) -> Response:
    context, auction, outcome, totals = context_of(request), bidder.auction, None, None
    with suppress(NotFound, Forbidden):
        outcome = results.own_outcome(context, bidder)
    with suppress(Forbidden):
        totals = results.summary(context, bidder, auction).result, results.certificate(context, bidder, auction)
    path = outcome.get("path") if outcome else None
    resources = resources_view(request, context.catalog(auction), path=path, auction=auction)
    return _page(request, bidder, "outcome.html", bid=outcome, totals=totals, resources=resources)


@router.get("/edit")
def revision_page(request: Request, bidder: Invited) -> Response:
    if not _can_bid(bidder):
        return go_to(bidder_path(bidder.auction.id))
    catalog = context_of(request).catalog(bidder.auction)
    return _form(request, bidder, bid_forms.typed_from(_standing(request, bidder) or {}, catalog), {})


@router.post("/edit")
def change_form(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    """Searching, paging and adding post the whole form, so that nothing chosen is lost or appears in an address."""
    _require_bidding(bidder)
    catalog, errors = context_of(request).catalog(bidder.auction), dict[str, str]()
    if "add" in fields and catalog.terms.optimal:
        fields, errors = bid_forms.with_offer_added(fields, catalog)
    elif "drop" in fields:
        fields = bid_forms.without_offer(fields, fields["drop"])
    return _form(request, bidder, fields, errors, 422 if errors else 200)


@router.post("/review")
def review(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    _require_bidding(bidder)
    catalog = context_of(request).catalog(bidder.auction)
    bid, errors = bid_forms.checked(fields, catalog)
    if not bid:
        return _form(request, bidder, fields, errors, 422)
    stake = most_at_stake(catalog, catalog.check(bid)) if "offers" in bid else None
    return _page(
        request,
        bidder,
        "review.html",
        bid=bid,
        stake=stake,
        most=catalog.money(stake.amount) if stake else bid["value"],
        typed=bid_forms.typed_from(bid, catalog),
        replaces=_standing(request, bidder) is not None,
    )


@router.post("/place")
async def place(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    catalog = await run_sync(context_of(request).catalog, bidder.auction)
    bid, errors = await run_sync(bid_forms.checked, fields, catalog)
    if not bid:
        return await run_sync(_form, request, bidder, fields, errors, 422)
    try:
        await services_of(request).bid_writer.place_document(bidder, bid, fields.get("key"))
    except (Invalid, KeyReused, TooLarge, Unavailable) as refusal:
        return await run_sync(_form, request, bidder, fields, {"bundle": refusal.reason}, status_of(refusal))
    return go_to(f"{bidder_path(bidder.auction.id)}?placed=1")


@router.get("/withdraw")
def withdrawal_page(request: Request, bidder: Invited) -> Response:
    _require_bidding(bidder)
    return _page(request, bidder, "withdraw.html")


@router.post("/withdraw")
async def withdraw(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    with suppress(NotFound):
        await services_of(request).bid_writer.withdraw(bidder, fields.get("key"))
    return go_to(f"{bidder_path(bidder.auction.id)}?withdrawn=1")


@router.get("/record")
async def download_record(request: Request, bidder: Invited) -> Response:
    return await download(context_of(request), bidder, bidder.auction, "record")


def _can_bid(bidder: Bidder) -> bool:
    return bidder.auction.status == Status.OPEN and not bidder.row.removal


def _require_bidding(bidder: Bidder) -> None:
    refuse_if_removed(bidder.row.removal)
    require_open(bidder.auction)


def _standing(request: Request, bidder: Bidder) -> Document | None:
    with suppress(NotFound, Forbidden):
        return own_bid(context_of(request), bidder)
    return None


def _form(request: Request, bidder: Bidder, typed: Typed, errors: dict[str, str], status: int = 200) -> Response:
    catalog = context_of(request).catalog(bidder.auction)
    if catalog.terms.goods:
        page = typed.get("turn_to") or typed.get("resources_page")
        resources = page_of_resources(catalog, typed.get("resources_q", ""), page)
    else:
        resources = resources_view(request, catalog, auction=bidder.auction)
    on_page = {row["number"] for row in resources.rows}
    edited, added = bid_forms.offer_being_edited(typed, catalog), bid_forms.added_offers(typed, catalog)
    return _page(
        request,
        bidder,
        "bid_form.html",
        status,
        resources=resources,
        elsewhere=[resource_row(catalog, number) for number in edited.quantities if number not in on_page],
        several=catalog.offers_in_bid > 1,
        added=added,
        groups=bid_forms.groups_on_offer([*added, edited]),
        typed=typed,
        errors=errors,
    )


def _page(request: Request, bidder: Bidder, template: str, status: int = 200, **values: object) -> Response:
    return auction_page(request, bidder.auction, template, status, bidder=bidder.row, **values)

"""The bidder's pages up to the close: the form, the review, the standing bid and its withdrawal."""

import json
from contextlib import suppress
from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import Depends, Request, Response

from truebid.console import bid_form
from truebid.console.bidder_pages import bidder_page, can_bid, standing_bid
from truebid.console.own_outcome import outcome_page
from truebid.console.pages import go_to, page_router
from truebid.console.resources import resources_view
from truebid.console.sessions import (
    BIDDER,
    BiddersFields,
    Invited,
    bidder_path,
    require_own_form,
    require_same_bidder,
)
from truebid.console.sign_in import remember
from truebid.domain.exposure import most_at_stake
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import Document, compact
from truebid.formats.bid_entry import Fields, fields_of_bid, read_fields
from truebid.formats.bid_entry.reading import WHOLE_BID
from truebid.formats.bid_sheet import MOST_BYTES
from truebid.refusals import AuctionClosed, Invalid, KeyReused, NotFound, TooLarge, Unavailable
from truebid.service.accounts.authentication import Bidder, refuse_if_removed
from truebid.service.auctions.auctions import require_open
from truebid.service.bidding.bid_sheets import refuse_if_sealed
from truebid.web.bodies import read_form
from truebid.web.downloads import download
from truebid.web.services import context_of, services_of
from truebid.web.statuses import status_of

router = page_router("/bid/{auction_id}")

_MOST_GOODS_IN_PAGE = 1000
"""The terms of a larger auction are fetched by the form's script, and not sent with every page."""


async def _entered(request: Request, bidder: Invited) -> Fields:
    refuse_if_sealed(bidder.auction)
    fields, _ = await read_form(request, MOST_BYTES)
    require_own_form(request, fields)
    require_same_bidder(bidder, fields)
    return await run_sync(bid_form.with_carried, fields)


EnteredFields = Annotated[Fields, Depends(_entered)]


@router.get("")
async def home_page(request: Request, bidder: Invited) -> Response:
    is_closed = bidder.auction.status == Status.CLOSED
    response = await (outcome_page(request, bidder) if is_closed else run_sync(_home, request, bidder))
    remember(request, response, bidder, request.cookies[BIDDER])  # for a browser that accepted under release 0.1
    return response


def _home(request: Request, bidder: Bidder) -> Response:
    standing = standing_bid(request, bidder)
    if can_bid(bidder) and not standing:
        return _form(request, bidder, {}, {})
    resources = resources_view(request, context_of(request).catalog(bidder.auction), auction=bidder.auction)
    return bidder_page(request, bidder, "standing_bid.html", standing, resources=resources)


@router.get("/terms.json")
def read_terms_for_scripts(request: Request, bidder: Invited) -> Response:
    document = bid_form.for_scripts(bidder.auction.id, context_of(request).catalog(bidder.auction))
    return Response(compact(document), media_type="application/json")


@router.get("/edit")
def revision_page(request: Request, bidder: Invited) -> Response:
    if not can_bid(bidder):
        return go_to(_path(bidder))
    catalog = context_of(request).catalog(bidder.auction)
    return _form(request, bidder, fields_of_bid(standing_bid(request, bidder) or {}, catalog), {})


@router.post("/edit")
def change_form(request: Request, bidder: Invited, fields: EnteredFields) -> Response:
    """Search, turn a page or add rows for a browser without scripts. It is a POST, so that no price is in a URL."""
    return too_late(request, bidder) or _form(request, bidder, fields, {})


@router.post("/review")
def review(request: Request, bidder: Invited, fields: EnteredFields) -> Response:
    if late := too_late(request, bidder):
        return late
    bid, errors = _checked(request, bidder, fields)
    return review_page(request, bidder, bid) if bid else _form(request, bidder, fields, errors, 422)


def review_page(request: Request, bidder: Bidder, bid: Document) -> Response:
    catalog = context_of(request).catalog(bidder.auction)
    checked = catalog.check(bid)
    tagged = catalog.with_tags(checked, bidder.row.tag_list)
    stake = most_at_stake(catalog, tagged) if "offers" in bid or "up_to" in bid else None
    values = {
        "bid": bid,
        "stake": stake,
        "most": stake and catalog.money(stake.amount),
        "warnings": catalog.warnings_of(checked),
        "carried": json.dumps(fields_of_bid(bid, catalog)),
    }
    return bidder_page(request, bidder, "review.html", standing_bid(request, bidder), 200, **values)


@router.post("/place")
async def place(request: Request, bidder: Invited, fields: EnteredFields) -> Response:
    """Place the bid. Even after the close it goes to the writer, so that a repeated form gets its first answer."""
    bid, errors = await run_sync(_checked, request, bidder, fields)
    if not bid:
        return await run_sync(lambda: too_late(request, bidder) or _form(request, bidder, fields, errors, 422))
    try:
        placed = await services_of(request).bid_writer.place_document(bidder, bid, fields.get("key"))
    except AuctionClosed:
        return await run_sync(_too_late_page, request, bidder, "bid")
    except (Invalid, KeyReused, TooLarge, Unavailable) as refusal:
        return await run_sync(_form, request, bidder, fields, {WHOLE_BID: refusal.reason}, status_of(refusal))
    return go_to(f"{_path(bidder)}?placed={placed.document['id']}")


@router.get("/withdraw")
def withdrawal_page(request: Request, bidder: Invited) -> Response:
    if late := too_late(request, bidder, "withdrawal"):
        return late
    standing = standing_bid(request, bidder)
    return bidder_page(request, bidder, "withdraw.html", standing) if standing else go_to(_path(bidder))


@router.post("/withdraw")
async def withdraw(request: Request, bidder: Invited, fields: BiddersFields) -> Response:
    try:
        with suppress(NotFound):
            await services_of(request).bid_writer.withdraw(bidder, fields.get("key"))
    except AuctionClosed:
        return await run_sync(_too_late_page, request, bidder, "withdrawal")
    return go_to(f"{_path(bidder)}?withdrawn=1")


@router.get("/record")
async def download_record(request: Request, bidder: Invited) -> Response:
    return await download(context_of(request), bidder, bidder.auction, "record")


def too_late(request: Request, bidder: Bidder, what: str = "bid") -> Response | None:
    """Return the page that says so if bidding has ended, and None if the bidder can bid. Otherwise refuse."""
    refuse_if_removed(bidder.row.removal)
    try:
        require_open(bidder.auction)
    except AuctionClosed:
        return _too_late_page(request, bidder, what)
    return None


def _too_late_page(request: Request, bidder: Bidder, what: str) -> Response:
    return bidder_page(request, bidder, "too_late.html", standing_bid(request, bidder), 409, what=what)


def _path(bidder: Bidder) -> str:
    return bidder_path(bidder.auction.id)


def _checked(request: Request, bidder: Bidder, fields: Fields) -> tuple[Document | None, dict[str, str]]:
    bid, faults = read_fields(fields, context_of(request).catalog(bidder.auction))
    return bid, {field: fault.reason for field, fault in faults.items()}


def _form(request: Request, bidder: Bidder, typed: Fields, errors: dict[str, str], status: int = 200) -> Response:
    auction, catalog = bidder.auction, context_of(request).catalog(bidder.auction)
    tables = bid_form.tables_of(auction.id, catalog, typed, errors)
    is_small = len(catalog.resources) <= _MOST_GOODS_IN_PAGE
    values = {
        "tables": tables,
        "blank_row": bid_form.Row("ROW", "ROW"),
        "carried": bid_form.carried_json(typed, tables),
        "for_scripts": bid_form.for_scripts(auction.id, catalog) if is_small else None,
        "resources": resources_view(request, catalog, auction=auction) if catalog.terms.network else None,
        "typed": typed,
        "errors": errors,
        "labelled_errors": bid_form.labelled_errors(errors, catalog.terms),
    }
    return bidder_page(request, bidder, "bid_form.html", standing_bid(request, bidder), status, **values)

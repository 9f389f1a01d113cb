"""The auctioneer's pages for running its auctions: the list, each one's page, and moving, ending and erasing one."""

from typing import Literal

from fastapi import Request, Response

from truebid.console import forms
from truebid.console.inviting import roll_of
from truebid.console.live import recent_history
from truebid.console.pages import ROWS, auction_page, go_to, page_router, render
from truebid.console.resources import resources_view
from truebid.console.results import results_page
from truebid.console.sealing import releases_page
from truebid.console.sessions import Fields, Owned, SignedIn
from truebid.console.terms_form import suits_per_unit
from truebid.domain.access import Permission
from truebid.domain.lifecycle import Status
from truebid.domain.result_words import StoppedSearch
from truebid.refusals import Invalid
from truebid.service.auctions import auctions, erasing, searching
from truebid.service.bidding import tags
from truebid.store.auctions import NEVER
from truebid.web.access import needs
from truebid.web.downloads import download
from truebid.web.services import context_of

router = page_router("/auctions")


@router.get("")
def list_page(
    request: Request, auctioneer: SignedIn, status: Status | None = None, cursor: str | None = None, q: str = ""
) -> Response:
    found = searching.matching(context_of(request), auctioneer, q, status, cursor, ROWS)
    return render(request, "auctions.html", page=found)


@router.get("/{auction_id}")
def home_page(request: Request, auctioneer: SignedIn, auction: Owned) -> Response:
    if auction.status == Status.CLOSED:
        return results_page(request, auctioneer, auction)
    if auction.status == Status.SEALED:
        return releases_page(request, auction)
    if auction.status == Status.CLOSING:
        stopped = StoppedSearch.of(auction.failure or "") if auction.retry_at == NEVER else None
        return auction_page(request, auction, "clearing.html", stopped=stopped)
    catalog = context_of(request).catalog(auction)
    return auction_page(
        request,
        auction,
        "draft.html" if auction.status == Status.DRAFT else "auction.html",
        resources=resources_view(request, catalog, auction=auction),
        history=recent_history(request, auction),
        unused_tags=tags.unused(context_of(request), auction),
        suits_per_unit=suits_per_unit(catalog.terms),
        **roll_of(request, auction),
    )


@router.get("/{auction_id}/download/{kind}")
@needs(Permission.READ_OUTCOMES)
async def download_file(
    request: Request,
    caller: SignedIn,
    auction: Owned,
    kind: Literal["record", "csv", "xlsx", "award"],
    proof: bool = False,
) -> Response:
    return await download(context_of(request), caller, auction, kind, proof)


@router.get("/{auction_id}/deadline")
def deadline_page(request: Request, auction: Owned) -> Response:
    if auction.status != Status.OPEN:
        return go_to(f"/auctions/{auction.id}")
    return auction_page(request, auction, "deadline.html")


@router.post("/{auction_id}/deadline")
def set_deadline(request: Request, auction: Owned, fields: Fields) -> Response:
    try:
        if not (closes_at := forms.moment(fields, "closes_at")):
            raise Invalid("Choose a date and a time.", "closes_at")
        auctions.set_deadline(context_of(request), auction, closes_at)
    except Invalid as refusal:
        return auction_page(request, auction, "deadline.html", 422, typed=fields, errors=forms.errors_by_field(refusal))
    return go_to(f"/auctions/{auction.id}")


@router.get("/{auction_id}/cancel")
def cancelling_page(request: Request, auction: Owned) -> Response:
    if auction.status in (Status.CLOSED, Status.CANCELLED):
        return go_to(f"/auctions/{auction.id}")
    return auction_page(request, auction, "cancel.html")


@router.post("/{auction_id}/cancel")
def cancel(request: Request, auction: Owned, _: Fields) -> Response:
    auctions.cancel(context_of(request), auction)
    return go_to(f"/auctions/{auction.id}")


@router.get("/{auction_id}/close")
def closing_page(request: Request, auction: Owned) -> Response:
    if auction.status != Status.OPEN:
        return go_to(f"/auctions/{auction.id}")
    return auction_page(request, auction, "close.html")


@router.post("/{auction_id}/close")
async def close(request: Request, auction: Owned, _: Fields) -> Response:
    """Close the auction, or go on with a search that has given up."""
    await auctions.close(context_of(request), auction, wait=1)
    return go_to(f"/auctions/{auction.id}")


@router.get("/{auction_id}/fallback")
def fallback_page(request: Request, auction: Owned) -> Response:
    if auction.status != Status.CLOSING:
        return go_to(f"/auctions/{auction.id}")
    return auction_page(request, auction, "fallback.html")


@router.post("/{auction_id}/fallback")
async def fall_back(request: Request, auction: Owned, _: Fields) -> Response:
    await auctions.close(context_of(request), auction, wait=1, fallback=True)
    return go_to(f"/auctions/{auction.id}")


@router.get("/{auction_id}/erase")
def erasing_page(request: Request, auction: Owned) -> Response:
    erasing.require_erasable(context_of(request), auction)
    return auction_page(request, auction, "erase.html")


@router.post("/{auction_id}/erase")
def erase(request: Request, auction: Owned, fields: Fields) -> Response:
    if "understood" not in fields:
        return auction_page(request, auction, "erase.html", 422, errors={"understood": "Tick the box to erase it."})
    erasing.erase(context_of(request), auction)
    return go_to("/auctions?erased=1")

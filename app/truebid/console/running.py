"""The auctioneer's pages for its auctions: inviting, postponing, cancelling and closing."""

import base64
import json
from functools import partial
from typing import Literal

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import forms
from truebid.console.pages import Pager, go_to, page_router, render
from truebid.console.resources import resources_view
from truebid.console.results import results_page
from truebid.console.sessions import Fields, Owned, SignedIn
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import Document, compact
from truebid.formats.export import csv_of
from truebid.processes import offload
from truebid.refusals import AuctionClosed, Invalid, Refusal
from truebid.service import auctions, bidders
from truebid.store.auctions import AuctionRow
from truebid.web.downloads import download
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router("/auctions")

_ROWS = 25
_MOST_INVITED = 2000


@router.get("")
def list_page(
    request: Request, auctioneer: SignedIn, status: Status | None = None, cursor: str | None = None
) -> Response:
    found = auctions.newest_first(context_of(request), auctioneer, status, cursor, _ROWS)
    return render(request, "auctions.html", page=found)


@router.get("/{auction_id}")
def auction_page(request: Request, auction: Owned) -> Response:
    if auction.status == Status.CLOSED:
        return results_page(request, auction)
    if auction.status == Status.CLOSING:
        return render(request, "clearing.html", auction=auction)
    return _overview(request, auction)


def _overview(request: Request, auction: AuctionRow, status: int = 200, **form: object) -> Response:
    catalog = context_of(request).catalog(auction)
    shown = _roll(request, auction) | {"terms": catalog.fixed_terms, "resources": resources_view(request, catalog)}
    return render(request, "auction.html", status, auction=auction, **shown, **form)


def _roll(request: Request, auction: AuctionRow) -> Document:
    pager, search = Pager.at(request.query_params.get("page"), _ROWS), request.query_params.get("q", "").strip()
    roll = bidders.roll(context_of(request), auction, pager.offset, pager.size, search)
    return {"bidders": roll.items, "pager": pager._replace(total=roll.total)}


@router.get("/{auction_id}/bidders")
def bidders_page(request: Request, auction: Owned) -> Response:
    return render(request, "bidders.html", auction=auction, **_roll(request, auction))


@router.post("/{auction_id}/invite")
async def invite(request: Request, auction: Owned, fields: Fields) -> Response:
    names = [name for line in fields.get("names", "").splitlines() if (name := line.strip())]
    try:
        if not 1 <= len(names) <= _MOST_INVITED:
            raise Invalid(f"Write one name on each line, for up to {_MOST_INVITED:,} bidders at a time.")
        body = compact({"names": names}).encode(errors="replace")
        invited = await offload.perform(len(body), bidders.register, context_of(request), auction, body)
    except AuctionClosed:
        raise
    except Refusal as refusal:
        errors = {"names": " ".join(dict.fromkeys(fault.reason for fault in refusal.each()))}
        return await run_sync(partial(_overview, request, auction, status_of(refusal), typed=fields, errors=errors))
    return _links(request, auction, json.loads(invited)["items"])


@router.get("/{auction_id}/bidders/{bidder_id}/link")
def new_link_page(request: Request, auction: Owned, bidder_id: str) -> Response:
    return render(
        request, "new_link.html", auction=auction, name=bidders.name_of(context_of(request), auction, bidder_id)
    )


@router.post("/{auction_id}/bidders/{bidder_id}/link")
def make_new_link(request: Request, auction: Owned, bidder_id: str, _: Fields) -> Response:
    return _links(request, auction, [bidders.replace_token(context_of(request), auction, bidder_id)])


def _links(request: Request, auction: AuctionRow, invited: list[Document]) -> Response:
    """The tokens are not stored, so the page itself carries the file to download."""
    links = [(bidder["name"], f"{request.base_url}invitation#{bidder['token']}") for bidder in invited]
    sheet = base64.b64encode(b"".join(csv_of([("Bidder", "Invitation"), *links]))).decode()
    return render(request, "links.html", auction=auction, links=links, sheet=sheet)


@router.get("/{auction_id}/download/{kind}")
async def download_file(
    request: Request, caller: SignedIn, auction: Owned, kind: Literal["record", "csv", "xlsx"]
) -> Response:
    return await download(context_of(request), caller, auction, kind)


@router.post("/{auction_id}/deadline")
def set_deadline(request: Request, auction: Owned, fields: Fields) -> Response:
    try:
        if not (closes_at := forms.deadline(fields)):
            raise Invalid("Choose a date and a time.", "closes_at")
        auctions.set_deadline(context_of(request), auction, closes_at)
    except Invalid as refusal:
        return render(
            request, "deadline.html", 422, auction=auction, typed=fields, errors=forms.errors_by_field(refusal)
        )
    return go_to(f"/auctions/{auction.id}")


@router.post("/{auction_id}/cancel")
def cancel(request: Request, auction: Owned, _: Fields) -> Response:
    auctions.cancel(context_of(request), auction)
    return go_to(f"/auctions/{auction.id}")


@router.post("/{auction_id}/close")
async def close(request: Request, auction: Owned, _: Fields) -> Response:
    await auctions.close(context_of(request), auction, wait=1)
    return go_to(f"/auctions/{auction.id}")


@router.get("/{auction_id}/deadline")
@router.get("/{auction_id}/cancel")
@router.get("/{auction_id}/close")
def confirmation_page(request: Request, auction: Owned) -> Response:
    step = request.url.path.rpartition("/")[2]
    if auction.status != Status.OPEN:
        return go_to(f"/auctions/{auction.id}")
    return render(request, f"{step}.html", auction=auction)

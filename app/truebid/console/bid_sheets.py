"""The bid sheet in the console: its download, and its upload for review."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console.bidder_pages import bidder_page, standing_bid
from truebid.console.bidding import review_page, too_late
from truebid.console.pages import page_router
from truebid.console.sessions import Invited, Owned, SignedIn, require_own_form, require_same_bidder
from truebid.formats.bid_sheet import MOST_BYTES
from truebid.refusals import Invalid, Refusal
from truebid.service.accounts.authentication import Bidder
from truebid.service.bidding.bid_sheets import refuse_if_sealed
from truebid.web.bid_sheets import bid_in_sheet, bid_sheet_file
from truebid.web.bodies import read_form
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router()


@router.get("/auctions/{auction_id}/bid-sheet")
async def download_blank_bid_sheet(request: Request, caller: SignedIn, auction: Owned) -> Response:
    return await bid_sheet_file(context_of(request), caller, auction)


@router.get("/bid/{auction_id}/bid-sheet")
async def download_own_bid_sheet(request: Request, bidder: Invited) -> Response:
    return await bid_sheet_file(context_of(request), bidder, bidder.auction)


@router.post("/bid/{auction_id}/bid-sheet")
async def upload_bid_sheet(request: Request, bidder: Invited) -> Response:
    refuse_if_sealed(bidder.auction)
    fields, files = await read_form(request, MOST_BYTES)
    require_own_form(request, fields)
    require_same_bidder(bidder, fields)
    if late := await run_sync(too_late, request, bidder):
        return late
    try:
        if "sheet" not in files:
            raise Invalid("Choose the bid sheet that you filled in.")
        bid = await bid_in_sheet(context_of(request), bidder.auction, files["sheet"].data)
    except Refusal as refusal:
        return await run_sync(_faults_page, request, bidder, refusal)
    return await run_sync(review_page, request, bidder, bid)


def _faults_page(request: Request, bidder: Bidder, refusal: Refusal) -> Response:
    standing = standing_bid(request, bidder)
    return bidder_page(request, bidder, "bid_sheet_faults.html", standing, status_of(refusal), faults=refusal.each())

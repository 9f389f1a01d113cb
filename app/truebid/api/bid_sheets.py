"""Routes for the bid sheet, the workbook that a bidder can fill in."""

from fastapi import APIRouter, Request, Response

from truebid import documents
from truebid.api.callers import AnyCaller, ItsBidder, TheContext, VisibleAuction
from truebid.api.responses import answer, file_of, problems
from truebid.formats.bid_sheet import MOST_BYTES
from truebid.service.bidding.bid_sheets import refuse_if_sealed
from truebid.web.bid_sheets import bid_in_sheet, bid_sheet_file
from truebid.web.bodies import read_body
from truebid.web.downloads import XLSX

router = APIRouter(prefix="/v1/auctions/{auction_id}/bid-sheet", tags=["Bids"], responses=problems(404))

_WORKBOOK = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


@router.get("", response_class=Response, responses=file_of(XLSX))
async def download_bid_sheet(context: TheContext, caller: AnyCaller, auction: VisibleAuction) -> Response:
    """A workbook to fill in with one bid. A bidder's has its standing bid, if its token may read that."""
    return await bid_sheet_file(context, caller, auction)


@router.post(
    "",
    response_model=documents.Ask,
    responses=problems(403, 409, 413),
    openapi_extra={"requestBody": {"required": True, "content": _WORKBOOK}},
)
async def read_bid_sheet(request: Request, context: TheContext, bidder: ItsBidder) -> Response:
    """The bid in a filled-in sheet, checked and not placed. Review it, and then send it as it is to `…/bids`."""
    refuse_if_sealed(bidder.auction)
    return answer(await bid_in_sheet(context, bidder.auction, await read_body(request, MOST_BYTES)))

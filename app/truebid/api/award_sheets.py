"""Routes for the award sheet, and for each winner's own part of it."""

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response

from truebid.api.callers import AnyCaller, ItsBidder, OwnedAuction, TheContext
from truebid.api.responses import file_of, problems
from truebid.domain.access import Permission
from truebid.service.clearing import notices
from truebid.web.access import needs
from truebid.web.downloads import XLSX, download
from truebid.web.winner_sheets import winner_sheet

router = APIRouter(prefix="/v1/auctions/{auction_id}", tags=["Results"], responses=problems(403, 404, 409))


@router.get("/award.xlsx", response_class=Response, responses=file_of(XLSX))
@needs(Permission.READ_OUTCOMES)
async def download_award_sheet(context: TheContext, caller: AnyCaller, auction: OwnedAuction) -> Response:
    """The award by lot and by bidder, and what is left. Its sums are the result's."""
    return await download(context, caller, auction, "award")


@router.get("/outcomes/me/award.xlsx", response_class=Response, responses=file_of(XLSX))
@needs(Permission.READ_OWN_OUTCOME)
async def download_own_award_sheet(context: TheContext, bidder: ItsBidder) -> Response:
    """A winner's own part of the award sheet. It is given under every disclosure."""
    return await winner_sheet(context, bidder.auction, bidder.row.number)


@router.get("/bidders/{bidder_id}/award.xlsx", response_class=Response, responses=file_of(XLSX))
@needs(Permission.READ_OUTCOMES)
async def download_winners_sheet(context: TheContext, auction: OwnedAuction, bidder_id: str) -> Response:
    """The part of the award sheet that this winner gets, to pass on to it."""
    return await winner_sheet(context, auction, await run_sync(notices.bidder_with_id, context, auction, bidder_id))

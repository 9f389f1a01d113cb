"""Downloads of one winner's own part of the award sheet, by that winner or by the auctioneer."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console.pages import page_router
from truebid.console.sessions import Invited, Owned
from truebid.domain.access import Permission
from truebid.service.clearing import notices
from truebid.web.access import needs
from truebid.web.services import context_of
from truebid.web.winner_sheets import winner_sheet

router = page_router()


@router.get("/bid/{auction_id}/award")
@needs(Permission.READ_OWN_OUTCOME)
async def download_own_sheet(request: Request, bidder: Invited) -> Response:
    return await winner_sheet(context_of(request), bidder.auction, bidder.row.number)


@router.get("/auctions/{auction_id}/award")
@needs(Permission.READ_OUTCOMES)
async def download_winners_sheet(request: Request, auction: Owned, name: str = "") -> Response:
    context = context_of(request)
    return await winner_sheet(context, auction, await run_sync(notices.bidder_named, context, auction, name))

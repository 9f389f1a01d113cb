"""A bidder's notice, as a page to print and as a file to keep; for the bidder, and for the auctioneer to pass on."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console.pages import auction_page, page_router
from truebid.console.payment_working import working_of
from truebid.console.sessions import Invited, Owned
from truebid.domain.access import Permission
from truebid.domain.signing import signer_of
from truebid.domain.strict_json import Document, compact
from truebid.service.clearing import notices
from truebid.store.auctions import AuctionRow
from truebid.web.access import needs
from truebid.web.notices import notice_of
from truebid.web.services import context_of

router = page_router()


@router.get("/bid/{auction_id}/notice")
@needs(Permission.READ_OWN_OUTCOME)
async def own_notice_page(request: Request, bidder: Invited) -> Response:
    notice = await notice_of(request, bidder.auction, bidder.row.number)
    return await _page(request, bidder.auction, notice, bidder=bidder.row)


@router.get("/bid/{auction_id}/notice.json")
@needs(Permission.READ_OWN_OUTCOME)
async def download_own_notice(request: Request, bidder: Invited) -> Response:
    return await run_sync(_notice_file, await notice_of(request, bidder.auction, bidder.row.number))


@router.get("/bid/{auction_id}/receipt.json")
def download_signed_receipt(request: Request, bidder: Invited) -> Response:
    receipt = notices.signed_receipt(context_of(request), bidder)
    return _file(receipt, f"receipt-{receipt['receipt'][:12]}.json")


@router.get("/auctions/{auction_id}/notice")
@needs(Permission.READ_OUTCOMES)
async def notice_page(request: Request, auction: Owned, name: str = "") -> Response:
    return await _page(request, auction, await _notice_for(request, auction, name))


@router.get("/auctions/{auction_id}/notice.json")
@needs(Permission.READ_OUTCOMES)
async def download_notice(request: Request, auction: Owned, name: str = "") -> Response:
    return await run_sync(_notice_file, await _notice_for(request, auction, name))


async def _notice_for(request: Request, auction: AuctionRow, name: str) -> Document:
    """Return the notice of the bidder with this name. An outcome has its bidder's name, and not its id."""
    return await notice_of(request, auction, await run_sync(notices.bidder_named, context_of(request), auction, name))


async def _page(request: Request, auction: AuctionRow, notice: Document, **values: object) -> Response:
    outcome = notice["outcome"]
    catalog = await run_sync(context_of(request).catalog, auction)
    working = await run_sync(working_of, catalog, outcome) if outcome["won"] else None
    values |= {"notice": notice, "working": working, "signer": signer_of(notice["signature"])}
    return await run_sync(lambda: auction_page(request, auction, "notice.html", 200, **values))


def _notice_file(notice: Document) -> Response:
    return _file(notice, f"notice-{notice['outcome']['id']}.json")


def _file(document: Document, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(compact(document) + "\n", headers=headers, media_type="application/json")

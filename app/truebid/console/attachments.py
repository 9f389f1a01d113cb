"""The page for an auction's documents, and the downloads of those and of its history."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console.pages import auction_page, go_to, page_router
from truebid.console.sessions import Fields, Invited, Owned, SignedIn, require_own_form
from truebid.domain.lifecycle import Action, require
from truebid.refusals import Invalid, NameTaken, TooLarge
from truebid.store.auctions import AuctionRow
from truebid.web import procedure
from truebid.web.bodies import read_form
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router()


@router.get("/auctions/{auction_id}/documents")
def documents_page(request: Request, auction: Owned) -> Response:
    return _page(request, auction)


@router.post("/auctions/{auction_id}/documents")
async def add(request: Request, auction: Owned) -> Response:
    try:
        fields, files = await read_form(request, procedure.DOCUMENT_FORM_BYTES)
        require_own_form(request, fields)
        if "file" not in files:
            raise Invalid("Choose a file.")
        if fields.get("status") != auction.status:
            require(auction.status, Action.PREPARE)
            raise Invalid("The auction has opened meanwhile, so this file would be an addendum. Choose it again.")
        await procedure.add_document(context_of(request), auction, *files["file"])
    except (Invalid, NameTaken, TooLarge) as refusal:
        return await run_sync(_page, request, auction, status_of(refusal), {"file": refusal.reason})
    return go_to(f"/auctions/{auction.id}/documents")


@router.post("/auctions/{auction_id}/documents/{document_id}/remove")
async def remove(request: Request, auction: Owned, document_id: str, _: Fields) -> Response:
    await procedure.remove_document(context_of(request), auction, document_id)
    return go_to(f"/auctions/{auction.id}/documents")


@router.get("/auctions/{auction_id}/documents/{document_id}")
def download(request: Request, auction: Owned, document_id: str) -> Response:
    return procedure.document_download(context_of(request), auction, document_id)


@router.get("/bid/{auction_id}/documents/{document_id}")
def download_as_bidder(request: Request, bidder: Invited, document_id: str) -> Response:
    return procedure.document_download(context_of(request), bidder.auction, document_id)


@router.get("/auctions/{auction_id}/history.csv")
async def download_history_csv(request: Request, caller: SignedIn, auction: Owned) -> Response:
    return await procedure.history_download(context_of(request), caller, auction, "csv")


@router.get("/auctions/{auction_id}/history.xlsx")
async def download_history_workbook(request: Request, caller: SignedIn, auction: Owned) -> Response:
    return await procedure.history_download(context_of(request), caller, auction, "xlsx")


def _page(request: Request, auction: AuctionRow, status: int = 200, errors: dict[str, str] | None = None) -> Response:
    return auction_page(request, auction, "documents.html", status, errors=errors or {})

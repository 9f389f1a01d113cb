"""Routes for bids that were collected elsewhere."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from truebid import documents
from truebid.api import requests
from truebid.api.callers import AnAuctioneer, AnyCaller, IdempotencyKey, OwnedAuction, TheContext
from truebid.api.responses import answer, built, problems
from truebid.limits import MAX_IMPORT_BYTES
from truebid.processes import offload
from truebid.refusals import Invalid
from truebid.service import imports
from truebid.service.access import as_auctioneer
from truebid.service.imports import Upload
from truebid.web.bodies import is_multipart, read_body, read_form
from truebid.web.uploads import AuctionOptions, BidOptions

router = APIRouter(prefix="/v1", tags=["Imports"])

_PREVIEW = {200: {"model": documents.Preview, "description": "A dry run. Nothing was stored."}}


@router.post(
    "/imports",
    status_code=201,
    response_model=documents.ImportedAuction,
    responses=problems(403, 413) | _PREVIEW,
    openapi_extra=requests.AUCTION_FILE_BODY,
)
async def import_auction(
    request: Request,
    context: TheContext,
    auctioneer: AnAuctioneer,
    options: Annotated[AuctionOptions, Query()],
    key: IdempotencyKey = None,
) -> Response:
    """Makes an open auction from a whole file, goods and bids."""
    upload = await _upload(request, options, key)
    done = await offload.perform(upload.weight, imports.import_auction, context, auctioneer, upload)
    if not done.created:
        return answer(built(documents.Preview, done.document, upload.weight))
    location = f"/v1/auctions/{done.document['id']}"
    return answer(built(documents.ImportedAuction, done.document, upload.weight), 201, location)


@router.post(
    "/auctions/{auction_id}/imports",
    status_code=201,
    response_model=documents.ImportReport,
    responses=problems(403, 404, 409, 413) | _PREVIEW,
    openapi_extra=requests.BIDS_FILE_BODY,
)
async def import_bids(
    request: Request,
    context: TheContext,
    caller: AnyCaller,
    auction: OwnedAuction,
    options: Annotated[BidOptions, Query()],
    key: IdempotencyKey = None,
) -> Response:
    """Adds all of the bids or none, and registers the names that are new."""
    upload, owner = await _upload(request, options, key), as_auctioneer(caller)
    done = await offload.perform(upload.weight, imports.import_bids, context, owner, auction, upload)
    if not done.created:
        return answer(built(documents.Preview, done.document, auction.terms_size))
    return answer(built(documents.ImportReport, done.document), 201)


async def _upload(request: Request, options: BidOptions, key: str | None) -> Upload:
    if not is_multipart(request):
        return Upload(await read_body(request, MAX_IMPORT_BYTES), options.read_options(), options.dry_run, key)
    fields, files = await read_form(request, MAX_IMPORT_BYTES)
    if fields or "file" not in files or files.keys() - {"file", "goods"}:
        raise Invalid("A form takes the files `file` and, if you wish, `goods`. Options go in the query.")
    goods = files["goods"].data if "goods" in files else None
    return Upload(files["file"].data, options.read_options(goods), options.dry_run, key)

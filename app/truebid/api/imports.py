"""Routes for bids that were collected elsewhere."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response

from truebid import documents
from truebid.api import requests
from truebid.api.callers import LONGEST_KEY, AnAuctioneer, AnyCaller, IdempotencyKey, OwnedAuction, TheContext
from truebid.api.responses import answer, built, problems
from truebid.domain.strict_json import Document
from truebid.limits import MAX_IMPORT_BYTES
from truebid.processes import offload
from truebid.refusals import Invalid, NotFound, in_query, remedy_of, worded
from truebid.service.accounts.authentication import as_auctioneer
from truebid.service.imports import imports
from truebid.service.imports.imports import Upload
from truebid.service.imports.progress import progress_of
from truebid.web.bodies import File, is_multipart, read_body, read_form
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
    """Makes an auction from a whole file, or from a file of goods and a file for each bidder."""
    upload = await _upload(request, options, key)
    done = await offload.perform(upload.weight, imports.import_auction, context, auctioneer, upload)
    if not done.created:
        return answer(built(documents.Preview, _worded(done.document), upload.weight))
    location = f"/v1/auctions/{done.document['id']}"
    return answer(built(documents.ImportedAuction, _worded(done.document), upload.weight), 201, location)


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
    """Adds all of the bids or none, from one file or from a file for each bidder, and registers the new names."""
    upload, owner = await _upload(request, options, key), as_auctioneer(caller)
    done = await offload.perform(upload.weight, imports.import_bids, context, owner, auction, upload)
    if not done.created:
        return answer(built(documents.Preview, _worded(done.document), auction.terms_size))
    return answer(built(documents.ImportReport, _worded(done.document)), 201)


@router.get("/imports/progress", response_model=documents.ImportProgress, responses=problems(403, 404))
def read_import_progress(
    context: TheContext,
    auctioneer: AnAuctioneer,
    key: Annotated[str, Header(alias="Idempotency-Key", max_length=LONGEST_KEY, description="That of the import.")],
) -> Response:
    """How far an import is that is under way."""
    if not (step := progress_of(context, auctioneer, key)):
        raise NotFound("No import with this key is under way, or it has only just begun.")
    return answer(built(documents.ImportProgress, step._asdict()))


async def _upload(request: Request, options: BidOptions, key: str | None) -> Upload:
    data, goods, files = await _files(request)
    draft = isinstance(options, AuctionOptions) and options.draft
    switches = draft, options.replace, options.remove_missing, options.skip_placed
    return Upload(data, options.read_options(goods, files=files), options.dry_run, key, *switches)


async def _files(request: Request) -> tuple[bytes, bytes | None, list[File]]:
    """Return the one file of bids, the file of goods, and the files that stand in place of the one."""
    if not is_multipart(request):
        return await read_body(request, MAX_IMPORT_BYTES), None, []
    fields, parts = await read_form(request, MAX_IMPORT_BYTES, several="files")
    one, goods = parts.pop("file", None), parts.pop("goods", None)
    if fields or bool(one) == bool(parts) or any(name.partition(" ")[0] != "files" for name in parts):
        raise Invalid("A form takes one `file` or several `files`, and if you wish `goods`. Options go in the query.")
    return one.data if one else b"", goods.data if goods else None, list(parts.values())


def _worded(report: Document) -> Document:
    kinds = ("notes", "warnings")
    return report | {kind: [worded(each, remedy_of(each), in_query) for each in report[kind]] for kind in kinds}

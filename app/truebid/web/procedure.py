"""What the API and the console share of an auction's procedure: downloads, uploads and the limit on applications."""

import asyncio
import re
from collections.abc import AsyncIterator, Callable, Iterator
from urllib.parse import quote

from anyio.lowlevel import RunVar
from anyio.to_thread import run_sync
from starlette.requests import Request
from starlette.responses import Response

from truebid import documents
from truebid.domain.lifecycle import Status
from truebid.domain.procedure import MAX_DOCUMENT_BYTES
from truebid.limits import MEGABYTE
from truebid.processes import offload
from truebid.refusals import RateLimited
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.auctions import history
from truebid.service.context import Context
from truebid.service.notifications import events
from truebid.service.procedure import applications, attachments, open_call
from truebid.service.procedure.applications import Applicant
from truebid.service.procedure.open_call import ApplicationLimiter
from truebid.store.auctions import AuctionRow
from truebid.web.downloads import XLSX, FileStream
from truebid.web.services import context_of

OCTETS = "application/octet-stream"
DOCUMENT_FORM_BYTES = MAX_DOCUMENT_BYTES + 2**16
"""A form has a little more than its file."""

_LIMITER = ApplicationLimiter()
_PAUSE_SECONDS = 0.05
_PUBLIC_BYTES_A_SECOND = 20 * MEGABYTE
_PUBLIC_READER = RunVar[asyncio.Lock]("public_reader")
_WEIGHT_OF_A_ROW = 200
_NEVER_SHOWN = {"Content-Security-Policy": "default-src 'none'; sandbox"}


async def pause() -> None:
    """Wait a moment. Only a few requests with no token run at once, so this bounds how many a flood can make."""
    await asyncio.sleep(_PAUSE_SECONDS)


async def _limit(check: Callable[[str, str], None], request: Request, auction_id: str) -> None:
    """Hold an application to its limits, and pause before refusing it."""
    try:
        check(auction_id, request.client.host if request.client else "")
    except RateLimited:
        await pause()
        raise


async def open_call_to_apply_to(request: Request, auction_id: str) -> AuctionRow:
    """Return the open call, unless the caller is past a limit on applications, which is checked first."""
    await _limit(_LIMITER.check, request, auction_id)
    return await run_sync(open_call.find, context_of(request), auction_id)


async def apply(
    request: Request, auction: AuctionRow, applicant: Applicant, key: str | None
) -> documents.NewApplication:
    await _limit(_LIMITER.count, request, auction.id)
    return await offload.perform(0, applications.apply, context_of(request), auction, applicant, key)


async def add_document(
    context: Context, auction: AuctionRow, name: str, data: bytes
) -> tuple[bool, documents.Attachment]:
    return await offload.perform(weight_of_an_edit(auction), attachments.add, context, auction, name, data)


async def remove_document(context: Context, auction: AuctionRow, document_id: str) -> None:
    await offload.perform(weight_of_an_edit(auction), attachments.remove, context, auction, document_id)


def weight_of_an_edit(auction: AuctionRow) -> int:
    """Estimate the work of changing the documents, which in a draft stores its terms and imported bids again."""
    return auction.terms_size + _WEIGHT_OF_A_ROW * auction.standing if auction.status == Status.DRAFT else 0


def document_download(context: Context, auction: AuctionRow, document_id: str, paced: bool = False) -> Response:
    """Send a document to be saved. Whatever it holds, no browser shows or runs it on this site."""
    row = attachments.find(context, auction, document_id)
    headers = _NEVER_SHOWN | {"Content-Disposition": _saved_as(row.name), "Content-Length": str(row.size)}
    pieces = attachments.content(context, row)
    return FileStream(_paced(pieces) if paced else pieces, OCTETS, headers)


def public_download(context: Context, auction_id: str, document_id: str) -> Response:
    """Send an open call's document to anybody."""
    return document_download(context, open_call.find(context, auction_id), document_id, paced=True)


async def _paced(pieces: Iterator[bytes]) -> AsyncIterator[bytes]:
    """Yield the pieces at a rate that all public downloads share, so that a flood of them leaves time for bids."""
    _PUBLIC_READER.set(reader := _PUBLIC_READER.get(asyncio.Lock()))
    while True:
        async with reader:  # not held while a piece is sent, so a slow client holds up nobody
            if not (piece := await run_sync(next, pieces, b"")):
                return
            await asyncio.sleep(len(piece) / _PUBLIC_BYTES_A_SECOND)
        yield piece


async def history_download(context: Context, caller: Auctioneer, auction: AuctionRow, kind: history.Format) -> Response:
    weight = _WEIGHT_OF_A_ROW * await run_sync(events.last_id, context, caller, auction)
    data = await offload.perform(weight, history.spreadsheet, context, caller, auction, kind)
    headers = {"Content-Disposition": _saved_as(f"history-{auction.id}.{kind}")}
    return Response(data, headers=headers, media_type=XLSX if kind == "xlsx" else "text/csv; charset=utf-8")


def _saved_as(name: str) -> str:
    """Return the header Content-Disposition, with the name in ASCII for old programs and whole as in RFC 6266."""
    plain = re.sub(r"[^A-Za-z0-9 ._()-]", "_", name)
    return f'attachment; filename="{plain}"' + ("" if plain == name else f"; filename*=UTF-8''{quote(name, safe='')}")

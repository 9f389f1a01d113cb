"""Sends a record or a spreadsheet as it is written. Downloads take turns, and no reader can keep its turn by idling."""

import asyncio
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import AsyncExitStack, contextmanager, suppress

from anyio.to_thread import run_sync
from starlette.concurrency import iterate_in_threadpool
from starlette.responses import ContentStream, StreamingResponse
from starlette.types import Message, Receive, Scope, Send

from truebid import deadlines
from truebid.processes import offload
from truebid.refusals import RateLimited, Refusal
from truebid.service.accounts.authentication import Bidder, Caller
from truebid.service.clearing import proving, results
from truebid.service.clearing.results import Download
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_RECORD = ("application/json", "record-{}.json")
_KINDS = {
    "csv": ("text/csv; charset=utf-8", "outcomes-{}.csv"),
    "xlsx": (XLSX, "outcomes-{}.xlsx"),
    "award": (XLSX, "award-{}.xlsx"),
}
_STALL_SECONDS = 30

_AUCTIONEERS, _BIDDERS = offload.Turns(3), offload.Turns(3)
_downloading: set[int] = set()


class FileStream(StreamingResponse):
    """Sends a file in chunks, and then releases what is `held`.

    If the reader stalls, or the rest cannot be had, as when the auction is erased, the answer is left unfinished. The
    server then drops the connection, so that nobody takes a part of the file for the whole.
    """

    def __init__(
        self, chunks: ContentStream, media_type: str, headers: Mapping[str, str], held: AsyncExitStack | None = None
    ) -> None:
        super().__init__(chunks, media_type=media_type, headers=headers)
        self._held = held or AsyncExitStack()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_in_time(message: Message) -> None:
            async with asyncio.timeout(_STALL_SECONDS):
                await send(message)

        async with self._held:
            with suppress(TimeoutError, Refusal):
                await super().__call__(scope, receive, send_in_time)


async def download(
    context: Context, caller: Caller, auction: AuctionRow, kind: Download, proof: bool = False
) -> StreamingResponse:
    kind = await run_sync(results.allowed_download, context, caller, auction, kind)
    media_type, name = _KINDS.get(kind, _RECORD)
    if proof:
        await proving.wait_for_proof(context, auction)
    weight = await run_sync(results.weight_to_send, context, auction, kind)
    async with AsyncExitStack() as held:
        if isinstance(caller, Bidder):
            held.enter_context(_only_download_of(caller))
        turns = _BIDDERS if isinstance(caller, Bidder) else _AUCTIONEERS
        await held.enter_async_context(turns.take(party=auction.auctioneer))
        chunks = offload.stream(weight, results.download, context, auction, kind, proof)
        held.push_async_callback(run_sync, chunks.close)
        with deadlines.suspended():
            first = await run_sync(chunks.__next__)  # while a failure can still be answered as one

        async def whole() -> AsyncIterator[bytes]:
            yield first
            async for chunk in iterate_in_threadpool(chunks):
                yield chunk

        headers = {"Content-Disposition": f'attachment; filename="{name.format(auction.id)}"'}
        return FileStream(whole(), media_type, headers, held.pop_all())


@contextmanager
def _only_download_of(bidder: Bidder) -> Iterator[None]:
    if bidder.row.number in _downloading:
        raise RateLimited("A bidder can have one download under way. Let that one finish first.")
    _downloading.add(bidder.row.number)
    try:
        yield
    finally:
        _downloading.remove(bidder.row.number)

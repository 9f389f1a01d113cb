"""Sends a record or a spreadsheet as it is written."""

from collections.abc import Generator
from itertools import chain

from anyio import CancelScope
from anyio.to_thread import run_sync
from starlette.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from app.service import aside, results
from app.service.auctions import Auction
from app.service.context import Context
from app.service.results import Download

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_RECORD = ("application/json", "record-{}.json")
_KINDS = {"csv": ("text/csv; charset=utf-8", "outcomes-{}.csv"), "xlsx": (XLSX, "outcomes-{}.xlsx")}
_BYTES_PER_OUTCOME = 100


class _Stream(StreamingResponse):
    def __init__(self, chunks: Generator[bytes, None, None], media_type: str, headers: dict[str, str]) -> None:
        # The first chunk is made now, while a failure can still be answered as one.
        super().__init__(chain([next(chunks)], chunks), media_type=media_type, headers=headers)
        self._chunks = chunks

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            with CancelScope(shield=True):
                await run_sync(self._chunks.close)


def download(context: Context, auction: Auction, kind: Download) -> StreamingResponse:
    """Call it from a thread."""
    results.require_closed(auction)
    media_type, name = _KINDS.get(kind, _RECORD)
    weight = auction.standing * _BYTES_PER_OUTCOME + auction.terms_size
    chunks = aside.stream(weight, results.download, context, auction, kind)
    return _Stream(chunks, media_type, {"Content-Disposition": f'attachment; filename="{name.format(auction.id)}"'})

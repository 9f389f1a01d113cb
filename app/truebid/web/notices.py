"""Gets a notice. All who ask while an auction's tree is being built wait for that one piece of work."""

import asyncio
import contextvars
from functools import partial

from anyio.to_thread import run_sync
from starlette.requests import Request

from truebid.domain.strict_json import Document
from truebid.processes import offload
from truebid.refusals import Unavailable
from truebid.service.clearing import notices, results
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of

_PATIENCE = 20

_building: dict[str, asyncio.Task[None]] = {}


async def notice_of(request: Request, auction: AuctionRow, bidder: int) -> Document:
    context = context_of(request)
    bid = await run_sync(notices.bid_of, context, auction, bidder)
    if notice := await run_sync(notices.notice, context, auction, bid):
        return notice
    if not (build := _building.get(auction.id)):
        build = _building[auction.id] = asyncio.create_task(_build(context, auction), context=contextvars.Context())
        build.add_done_callback(partial(_built, auction.id))
    await asyncio.wait([build], timeout=_PATIENCE)  # the work goes on if this request does not
    if build.done():
        build.result()
        if notice := await run_sync(notices.notice, context, auction, bid):
            return notice
    raise Unavailable("This auction's notices are being prepared, which is done only once. Ask again shortly.")


async def _build(context: Context, auction: AuctionRow) -> None:
    weight = await run_sync(results.download_weight, context, auction, "record")
    await offload.perform(weight, notices.build_tree, context, auction)


def _built(auction_id: str, build: asyncio.Task[None]) -> None:
    del _building[auction_id]
    if not build.cancelled():
        build.exception()  # if nobody waits any longer, the next to ask meets the failure itself

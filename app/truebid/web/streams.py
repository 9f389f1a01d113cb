"""Sends an auction's events as server-sent events."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import ExitStack, suppress

from starlette.requests import Request
from starlette.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from truebid.domain.strict_json import compact
from truebid.refusals import Invalid, Refusal
from truebid.service.accounts.authentication import Caller
from truebid.service.notifications.streams import BidCount, News
from truebid.service.paging import offset_of
from truebid.store.auctions import AuctionRow
from truebid.web.services import services_of

EVENT_STREAM = "text/event-stream"
USUAL_SECONDS, MOST_SECONDS = 900, 3600

_GRACE_SECONDS = 30
_OPENING = "retry: 2000\n\n"


class _EventStream(StreamingResponse):
    def __init__(self, news: AsyncIterator[News], held: ExitStack, seconds: float) -> None:
        # Else nginx would gather the events until its buffer is full.
        super().__init__(_messages(news), media_type=EVENT_STREAM, headers={"X-Accel-Buffering": "no"})
        self._held, self._seconds = held, seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._held, suppress(TimeoutError):  # a reader that takes nothing gives its place back too
            async with asyncio.timeout(self._seconds + _GRACE_SECONDS):
                await super().__call__(scope, receive, send)


def event_stream(
    request: Request, caller: Caller, auction: AuctionRow, cursor: str | None, resumed: str | None, seconds: float
) -> StreamingResponse:
    """Stream the events after `resumed`, the header Last-Event-ID, or else the cursor. Call it on the event loop."""
    last_id = offset_of(cursor)
    try:
        last_id = offset_of(resumed) if resumed else last_id
    except Invalid:
        raise Invalid("Give the id of the last event that you have.", "Last-Event-ID") from None
    streams, held = services_of(request).streams, ExitStack()
    follower = held.enter_context(streams.follower(caller, auction))
    return _EventStream(streams.news(follower, last_id, seconds), held, seconds)


async def _messages(news: AsyncIterator[News]) -> AsyncIterator[str]:
    yield _OPENING
    with suppress(Refusal):  # the reader connects again, and is then told why or misses nothing
        async for each in news:
            if isinstance(each, BidCount):
                yield f"event: bids.counted\ndata: {compact(each._asdict())}\n\n"
            else:
                lines = (f"id: {event['id']}\nevent: {event['type']}\ndata: {compact(event)}\n\n" for event in each)
                yield "".join(lines) or ":\n\n"

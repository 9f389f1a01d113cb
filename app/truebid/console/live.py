"""An auction's history, and the streams by which its pages keep themselves up to date (static/live.js)."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import Query, Request, Response

from truebid.console.pages import Pager, auction_page, page_router
from truebid.console.sessions import Invited, Owned, SignedIn
from truebid.service.accounts.authentication import Caller
from truebid.service.notifications import events
from truebid.service.paging import Excerpt
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of
from truebid.web.streams import MOST_SECONDS, event_stream

router = page_router()

_RECENT, _ROWS = 6, 50

Wait = Annotated[float, Query(ge=0, le=MOST_SECONDS)]


def recent_history(request: Request, auction: AuctionRow) -> Excerpt:
    """Return the latest few events, for history.html."""
    return events.newest_first(context_of(request), auction, 0, _RECENT)


@router.get("/auctions/{auction_id}/history")
def history_page(request: Request, auction: Owned) -> Response:
    pager = Pager.at(request.query_params.get("page"), _ROWS)
    history = events.newest_first(context_of(request), auction, pager.offset, pager.size)
    return auction_page(
        request, auction, "history_page.html", history=history, pager=pager._replace(total=history.total)
    )


@router.get("/auctions/{auction_id}/events")
async def auctioneers_stream(request: Request, caller: SignedIn, auction: Owned, wait: Wait = 0) -> Response:
    return await _stream(request, caller, auction, wait)


@router.get("/bid/{auction_id}/events")
async def bidders_stream(request: Request, bidder: Invited, wait: Wait = 0) -> Response:
    return await _stream(request, bidder, bidder.auction, wait)


async def _stream(request: Request, caller: Caller, auction: AuctionRow, wait: float) -> Response:
    """Stream the events from the latest one on. By that one's time the page can tell whether it has missed any."""
    latest = await run_sync(events.last_id, context_of(request), caller, auction)
    return event_stream(request, caller, auction, str(max(0, latest - 1)), request.headers.get("last-event-id"), wait)

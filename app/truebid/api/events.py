"""Routes for an auction's events."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Header, Query, Request, Response

from truebid import documents
from truebid.api.callers import AnAuctioneer, AnyCaller, Limit, OwnedAuction, TheContext, VisibleAuction
from truebid.api.responses import file_of, page, problems
from truebid.service.notifications import events
from truebid.web.downloads import XLSX
from truebid.web.procedure import history_download
from truebid.web.streams import EVENT_STREAM, MOST_SECONDS, USUAL_SECONDS, event_stream

router = APIRouter(prefix="/v1/auctions/{auction_id}", tags=["Events"])


@router.get(
    "/events",
    response_model=documents.Events,
    responses=problems(404) | {200: {"content": {EVENT_STREAM: {"schema": {"type": "string"}}}}},
)
async def list_events(
    request: Request,
    context: TheContext,
    caller: AnyCaller,
    auction: VisibleAuction,
    limit: Limit = 100,
    cursor: Annotated[str | None, Query(description="The `id` of the last event that you have.")] = None,
    wait: Annotated[float, Query(ge=0, le=MOST_SECONDS, description="Seconds until a stream ends.")] = USUAL_SECONDS,
    resumed: Annotated[str | None, Header(alias="Last-Event-ID", description="Where a stream resumes.")] = None,
) -> Response:
    """Lists events, oldest first, or streams them with `Accept: text/event-stream`. A bidder gets only its own."""
    if EVENT_STREAM in request.headers.get("accept", ""):
        return event_stream(request, caller, auction, cursor, resumed, wait)
    return page(await run_sync(events.page, context, caller, auction, cursor, limit), documents.Events)


@router.get("/events.csv", response_class=Response, responses=problems(403, 404) | file_of("text/csv"))
async def download_history_csv(context: TheContext, caller: AnAuctioneer, auction: OwnedAuction) -> Response:
    """Every event in words, with the member who caused it."""
    return await history_download(context, caller, auction, "csv")


@router.get("/events.xlsx", response_class=Response, responses=problems(403, 404) | file_of(XLSX))
async def download_history_workbook(context: TheContext, caller: AnAuctioneer, auction: OwnedAuction) -> Response:
    """Every event in words, with the member who caused it."""
    return await history_download(context, caller, auction, "xlsx")

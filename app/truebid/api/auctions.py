"""Routes for an auction's life."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Query, Request, Response

from truebid.api import documents
from truebid.api.callers import AnAuctioneer, Cursor, IdempotencyKey, Limit, OwnedAuction, TheContext, VisibleAuction
from truebid.api.responses import answer, page, problems
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import fields_of, parse
from truebid.limits import MAX_BID_BYTES, MAX_TERMS_BYTES
from truebid.processes import offload
from truebid.service import auctions
from truebid.service.paging import Page
from truebid.web.bodies import read_body

router = APIRouter(prefix="/v1/auctions", tags=["Auctions"])


@router.post(
    "",
    status_code=201,
    response_model=documents.Auction,
    responses=problems(403, 413),
    openapi_extra=documents.TERMS_BODY,
)
async def create_auction(
    request: Request, context: TheContext, auctioneer: AnAuctioneer, key: IdempotencyKey = None
) -> Response:
    """Opens an auction for bids."""
    body = await read_body(request, MAX_TERMS_BYTES)
    auction = await offload.perform(len(body), auctions.create, context, auctioneer, body, key)
    return answer(auction, 201, f"/v1/auctions/{auction['id']}")


@router.get("", response_model=documents.Auctions, responses=problems(403))
def list_auctions(
    context: TheContext,
    auctioneer: AnAuctioneer,
    status: Status | None = None,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """The auctioneer's own auctions, newest first."""
    found = auctions.newest_first(context, auctioneer, status, cursor, limit)
    return page(Page([auctions.describe(context, auction) for auction in found.items], found.next))


@router.get("/{auction_id}", response_model=documents.Auction, responses=problems(404))
def read_auction(context: TheContext, auction: VisibleAuction) -> Response:
    return answer(auctions.describe(context, auction))


@router.patch(
    "/{auction_id}",
    response_model=documents.Auction,
    responses=problems(403, 404, 409, 413),
    openapi_extra=documents.DEADLINE_BODY,
)
async def set_deadline(request: Request, context: TheContext, auction: OwnedAuction) -> Response:
    """Sets or postpones `closes_at` while the auction is open. No other term can change."""
    fields = fields_of(parse(await read_body(request, MAX_BID_BYTES)), ["closes_at"], ["closes_at"])
    auction = await run_sync(auctions.set_deadline, context, auction, fields["closes_at"])
    return answer(await run_sync(auctions.describe, context, auction))


@router.post(
    "/{auction_id}/close",
    response_model=documents.Result,
    responses=problems(403, 404, 409) | {202: {"model": documents.Auction, "description": "Still being cleared."}},
)
async def close_auction(
    context: TheContext,
    auction: OwnedAuction,
    wait: Annotated[float, Query(ge=0, le=3600, description="Seconds to wait for the result.")] = 30,
) -> Response:
    """Ends the bidding and clears the auction. It is safe to repeat."""
    auction = await auctions.close(context, auction, wait)
    if auction.status == Status.CLOSED:
        return answer((await run_sync(context.published, auction)).result)
    return answer(await run_sync(auctions.describe, context, auction), 202, f"/v1/auctions/{auction.id}")


@router.post("/{auction_id}/cancel", response_model=documents.Auction, responses=problems(403, 404, 409))
def cancel_auction(context: TheContext, auction: OwnedAuction) -> Response:
    """Ends an open auction with no result. Its bids stay sealed."""
    return answer(auctions.describe(context, auctions.cancel(context, auction)))

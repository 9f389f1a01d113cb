"""Routes for an auction's life."""

from hashlib import sha256
from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Header, Query, Request, Response

from truebid import documents
from truebid.api import requests
from truebid.api.callers import AnAuctioneer, Cursor, IdempotencyKey, Limit, OwnedAuction, TheContext, VisibleAuction
from truebid.api.responses import answer, built, page, problems
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import compact, fields_of, parse
from truebid.limits import MAX_BID_BYTES, MAX_TERMS_BYTES
from truebid.processes import offload
from truebid.service import auctions
from truebid.service.context import Context
from truebid.service.paging import Page
from truebid.store.auctions import AuctionRow
from truebid.web.bodies import read_body

router = APIRouter(prefix="/v1/auctions", tags=["Auctions"])


@router.post(
    "",
    status_code=201,
    response_model=documents.Auction,
    responses=problems(403, 413),
    openapi_extra=requests.TERMS_BODY,
)
async def create_auction(
    request: Request, context: TheContext, auctioneer: AnAuctioneer, key: IdempotencyKey = None
) -> Response:
    """Opens an auction for bids."""
    body = await read_body(request, MAX_TERMS_BYTES)
    auction = await offload.perform(len(body), auctions.create, context, auctioneer, body, key)
    return answer(built(documents.Auction, auction, len(body)), 201, f"/v1/auctions/{auction['id']}")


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
    described = Page([auctions.describe(context, auction) for auction in found.items], found.next)
    return page(described, documents.Auctions, sum(auction.terms_size for auction in found.items))


@router.get(
    "/{auction_id}",
    response_model=documents.Auction,
    responses=problems(404) | {304: {"description": "The auction still has this ETag."}},
)
def read_auction(
    context: TheContext,
    auction: VisibleAuction,
    known: Annotated[str | None, Header(alias="If-None-Match", description="The ETag of an earlier answer.")] = None,
) -> Response:
    tag = _etag(context, auction)
    if {tag, "*"} & {each.strip().removeprefix("W/") for each in (known or "").split(",")}:
        return Response(status_code=304, headers={"ETag": tag})
    return _described(context, auction)


@router.patch(
    "/{auction_id}",
    response_model=documents.Auction,
    responses=problems(403, 404, 409, 413),
    openapi_extra=requests.DEADLINE_BODY,
)
async def set_deadline(request: Request, context: TheContext, auction: OwnedAuction) -> Response:
    """Sets or postpones `closes_at` while the auction is open. No other term can change."""
    fields = fields_of(parse(await read_body(request, MAX_BID_BYTES)), ["closes_at"], ["closes_at"])
    auction = await run_sync(auctions.set_deadline, context, auction, fields["closes_at"])
    return await run_sync(_described, context, auction)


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
        return answer(built(documents.Result, (await run_sync(context.published, auction)).result, auction.terms_size))
    return await run_sync(_described, context, auction, 202, f"/v1/auctions/{auction.id}")


@router.post("/{auction_id}/cancel", response_model=documents.Auction, responses=problems(403, 404, 409))
def cancel_auction(context: TheContext, auction: OwnedAuction) -> Response:
    """Ends an open auction with no result. Its bids stay sealed."""
    return _described(context, auctions.cancel(context, auction))


def _described(context: Context, auction: AuctionRow, status: int = 200, location: str | None = None) -> Response:
    response = answer(
        built(documents.Auction, auctions.describe(context, auction), auction.terms_size), status, location
    )
    response.headers["ETag"] = _etag(context, auction)
    return response


def _etag(context: Context, auction: AuctionRow) -> str:
    """The revision stands for what is on sale, which may be long. A bid changes no ETag, so none tells of one."""
    brief = auctions.describe(context, auction) | {"goods": None, "network": None}
    return f'"{sha256(compact([auction.revision, brief]).encode()).hexdigest()[:32]}"'

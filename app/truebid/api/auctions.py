"""Routes for an auction's life."""

from hashlib import sha256
from typing import Annotated, Literal

from anyio.to_thread import run_sync
from fastapi import APIRouter, Header, Query, Request, Response

from truebid import documents
from truebid.api import requests
from truebid.api.callers import (
    AnAuctioneer,
    Cursor,
    IdempotencyKey,
    ItsRetry,
    Limit,
    OwnedAuction,
    TheContext,
    VisibleAuction,
)
from truebid.api.responses import answer, built, page, problems
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import compact, fields_of, parse
from truebid.limits import MAX_BID_BYTES, MAX_TERMS_BYTES
from truebid.processes import offload
from truebid.service.auctions import auctions, drafts, erasing
from truebid.service.context import Context
from truebid.service.paging import Page
from truebid.store.auctions import AuctionRow
from truebid.web.bodies import read_body

router = APIRouter(prefix="/v1/auctions", tags=["Auctions"])

_WEIGHT_OF_A_ROW = 200


@router.post(
    "",
    status_code=201,
    response_model=documents.Auction,
    responses=problems(403, 413),
    openapi_extra=requests.TERMS_BODY,
)
async def create_auction(
    request: Request,
    context: TheContext,
    auctioneer: AnAuctioneer,
    draft: Annotated[bool, Query(description="Take no bids yet, so that the terms can still be edited.")] = False,
    key: IdempotencyKey = None,
) -> Response:
    """Opens an auction for bids, or makes a draft."""
    body = await read_body(request, MAX_TERMS_BYTES)
    auction = await offload.perform(len(body), auctions.create, context, auctioneer, body, key, draft)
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


@router.put(
    "/{auction_id}",
    response_model=documents.Auction,
    responses=problems(403, 404, 409, 413),
    openapi_extra=requests.TERMS_BODY,
)
async def edit_auction(request: Request, context: TheContext, auction: OwnedAuction) -> Response:
    """Replaces a draft's terms. Its imported bids stay, or the edit is refused with those that stand in its way."""
    body = await read_body(request, MAX_TERMS_BYTES)
    weight = len(body) + _WEIGHT_OF_A_ROW * auction.standing
    edited = await offload.perform(weight, drafts.edit_from_json, context, auction, body)
    return answer(built(documents.Auction, edited, len(body)))


@router.post("/{auction_id}/open", response_model=documents.Auction, responses=problems(403, 404, 409))
def open_auction(context: TheContext, auction: OwnedAuction) -> Response:
    """Opens a draft for bids, which fixes its terms. It is safe to repeat."""
    return _described(context, drafts.open_draft(context, auction))


@router.post(
    "/{auction_id}/copy", status_code=201, response_model=documents.CopiedAuction, responses=problems(403, 404)
)
async def copy_auction(
    context: TheContext,
    caller: AnAuctioneer,
    auction: OwnedAuction,
    retry: ItsRetry,
    title: Annotated[str | None, Query(description="The copy's, in place of the original's.")] = None,
) -> Response:
    """Makes a draft with the same terms, documents and bidders, but no times and no bids. Bidders get new tokens."""
    weight = auction.terms_size + _WEIGHT_OF_A_ROW * auction.bidders
    copy = await offload.perform(weight, drafts.copy, context, caller, auction, retry, title)
    return answer(built(documents.CopiedAuction, copy, weight), 201, f"/v1/auctions/{copy['id']}")


@router.patch(
    "/{auction_id}",
    response_model=documents.Auction,
    responses=problems(403, 404, 409, 413),
    openapi_extra=requests.DEADLINE_BODY,
)
async def set_deadline(request: Request, context: TheContext, auction: OwnedAuction) -> Response:
    """Sets or moves `closes_at`. Once there has been a bid, it can only be postponed."""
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
    fallback: Annotated[
        Literal["greedy"] | None, Query(description="Once the search for the best allocation has failed.")
    ] = None,
) -> Response:
    """Ends the bidding and clears the auction. It is safe to repeat, and starts again a search that gave up."""
    auction = await auctions.close(context, auction, wait, fallback is not None)
    if auction.status == Status.CLOSED:
        return answer(built(documents.Result, (await run_sync(context.published, auction)).result, auction.terms_size))
    return await run_sync(_described, context, auction, 202, f"/v1/auctions/{auction.id}")


@router.post("/{auction_id}/cancel", response_model=documents.Auction, responses=problems(403, 404, 409))
def cancel_auction(context: TheContext, auction: OwnedAuction) -> Response:
    """Ends an auction with no result. Its bids stay sealed."""
    return _described(context, auctions.cancel(context, auction))


@router.delete("/{auction_id}", status_code=204, responses=problems(403, 404, 409))
async def erase_auction(context: TheContext, auction: OwnedAuction) -> Response:
    """Erases a draft, or a closed or cancelled auction, with all its names and bids."""
    await offload.perform(0, erasing.erase, context, auction)
    return Response(status_code=204)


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

"""Routes for bidders and their tokens."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Query, Request, Response

from truebid import documents
from truebid.api import requests
from truebid.api.callers import (
    AuctionId,
    Cursor,
    ItsBidder,
    ItsRetry,
    Limit,
    OwnedAuction,
    TheContext,
    identify,
    its_bidder,
)
from truebid.api.responses import answer, built, page, problems
from truebid.domain.access import Permission
from truebid.domain.strict_json import fields_of, parse
from truebid.limits import MAX_BID_BYTES, MAX_TERMS_BYTES
from truebid.processes import offload
from truebid.refusals import Invalid, Unauthorized
from truebid.service.bidding import bidders, registration
from truebid.service.paging import offset_of
from truebid.web.access import needs
from truebid.web.bodies import read_body

router = APIRouter(prefix="/v1/auctions/{auction_id}/bidders", tags=["Bidders"])

_BYTES_OUT_FOR_EACH_IN = 8


@router.post(
    "",
    status_code=201,
    response_model=documents.Tokens,
    responses=problems(403, 404, 409, 413),
    openapi_extra=requests.NAMES_BODY,
)
async def register_bidders(request: Request, context: TheContext, auction: OwnedAuction, retry: ItsRetry) -> Response:
    """Registers all of the names or none, and gives each a token."""
    body = await read_body(request, MAX_TERMS_BYTES)
    weight = len(body) * _BYTES_OUT_FOR_EACH_IN
    return answer(await offload.perform(weight, registration.register, context, auction, body, retry), 201)


@router.get("", response_model=documents.Bidders, responses=problems(403, 404))
def list_bidders(context: TheContext, auction: OwnedAuction, limit: Limit = 100, cursor: Cursor = None) -> Response:
    """Who is registered and who has bid, but never what."""
    return page(bidders.remaining(context, auction, offset_of(cursor), limit), documents.Bidders)


@router.get("/me", response_model=documents.OwnBidder, responses=problems(403, 404))
async def read_own_bidder(bidder: ItsBidder) -> Response:
    """The bidder's own name, and the tags that the auctioneer gave it."""
    row = bidder.row
    return answer(built(documents.OwnBidder, {"id": row.id, "name": row.name, "tags": row.tag_list}))


@router.patch(
    "/{bidder_id}",
    response_model=documents.CorrectedBidder,
    responses=problems(403, 404, 409, 413),
    openapi_extra=requests.CORRECTION_BODY,
)
async def correct_bidder(request: Request, context: TheContext, auction: OwnedAuction, bidder_id: str) -> Response:
    """Changes a bidder's name or address before the close, or its tags until it has bid. Its token and bid stand."""
    fields = fields_of(parse(await read_body(request, MAX_BID_BYTES)), requests.Correction.model_fields)
    if not fields:
        raise Invalid("Give a name, an email or tags.")
    changes = fields.get("name", ...), fields.get("email", ...), fields.get("tags", ...)
    corrected = await offload.perform(0, bidders.correct, context, auction, bidder_id, *changes)
    return answer(built(documents.CorrectedBidder, corrected))


@router.delete("/{bidder_id}", status_code=204, responses=problems(403, 404, 409))
async def remove_bidder(
    context: TheContext,
    auction: OwnedAuction,
    bidder_id: str,
    reason: Annotated[str, Query(description="The bidder is told, and the record shows it beside the bid's receipt.")],
) -> Response:
    """Removes a bidder and its bid before the close."""
    await offload.perform(0, bidders.remove, context, auction, bidder_id, reason)
    return Response(status_code=204)


@router.post("/me/token", response_model=documents.Token, responses=problems(403, 404))
@needs(Permission.BID)
async def swap_token(request: Request, context: TheContext, auction_id: AuctionId, retry: ItsRetry) -> Response:
    """Swaps the bidder's token for one that the auctioneer never saw. The old one stops working.

    Whoever has the old token and the Idempotency-Key can get the new token, so use a long random key.
    """
    try:
        bidder = await its_bidder(request, await identify(request), auction_id)
    except Unauthorized:
        if not (retry.key_text and (swapped := await run_sync(bidders.replayed_swap, context, auction_id, retry))):
            raise
    else:
        swapped = await run_sync(bidders.swap_token, context, bidder, None, retry)
    return answer(built(documents.Token, swapped))


@router.post("/{bidder_id}/token", response_model=documents.Token, responses=problems(403, 404))
def replace_token(context: TheContext, auction: OwnedAuction, bidder_id: str, retry: ItsRetry) -> Response:
    """Replaces a lost token. The bid stands, and the record counts the replacement."""
    return answer(built(documents.Token, bidders.replace_token(context, auction, bidder_id, retry)))

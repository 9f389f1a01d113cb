"""Routes for a bidder's own bid."""

from fastapi import APIRouter, Request, Response

from truebid import documents
from truebid.api import requests
from truebid.api.callers import IdempotencyKey, ItsBidder, TheContext, token_of
from truebid.api.responses import answer, built, problems
from truebid.domain.sealing.limits import MAX_REQUEST_BYTES
from truebid.limits import MAX_BID_BYTES
from truebid.service.bidding.bids import own_bid
from truebid.web.bodies import read_body
from truebid.web.services import services_of

router = APIRouter(prefix="/v1/auctions/{auction_id}/bids", tags=["Bids"])


@router.post(
    "",
    status_code=201,
    response_model=documents.Bid,
    responses=problems(403, 404, 409, 413) | {200: {"model": documents.Bid, "description": "This bid already stood."}},
    openapi_extra=requests.BID_BODY,
)
async def place_bid(request: Request, bidder: ItsBidder, key: IdempotencyKey = None) -> Response:
    """Places a bid, or with keyholders an envelope, in place of the standing one. Once answered, it is on disk."""
    body = await read_body(request, MAX_REQUEST_BYTES if bidder.auction.sealing else MAX_BID_BYTES)
    created, bid = await services_of(request).bid_writer.place(bidder, body, key, token_of(request))
    return answer(bid, 201 if created else 200)


@router.get(
    "/me", response_model=documents.Bid | documents.SealedBid | documents.Envelope, responses=problems(403, 404)
)
def read_bid(context: TheContext, bidder: ItsBidder) -> Response:
    """Until the close, the bundle and the value are shown only to the swapped token that placed them."""
    bid = own_bid(context, bidder)
    model = documents.SealedBid if "note" in bid else documents.Envelope if "envelope" in bid else documents.Bid
    return answer(built(model, bid))


@router.delete("/me", status_code=204, responses=problems(403, 404, 409))
async def withdraw_bid(request: Request, bidder: ItsBidder, key: IdempotencyKey = None) -> Response:
    await services_of(request).bid_writer.withdraw(bidder, key)
    return Response(status_code=204)

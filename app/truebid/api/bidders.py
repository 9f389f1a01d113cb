"""Routes for bidders and their tokens."""

from fastapi import APIRouter, Request, Response

from truebid import documents
from truebid.api import requests
from truebid.api.callers import Cursor, ItsBidder, Limit, OwnedAuction, TheContext
from truebid.api.responses import answer, built, page, problems
from truebid.limits import MAX_TERMS_BYTES
from truebid.processes import offload
from truebid.service import bidders
from truebid.service.paging import offset_of, page_at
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
async def register_bidders(request: Request, context: TheContext, auction: OwnedAuction) -> Response:
    """Registers all of the names or none, and gives each a token."""
    body = await read_body(request, MAX_TERMS_BYTES)
    weight = len(body) * _BYTES_OUT_FOR_EACH_IN
    return answer(await offload.perform(weight, bidders.register, context, auction, body), 201)


@router.get("", response_model=documents.Bidders, responses=problems(403, 404))
def list_bidders(context: TheContext, auction: OwnedAuction, limit: Limit = 100, cursor: Cursor = None) -> Response:
    """Who is registered and who has bid, but never what."""
    found = bidders.roll(context, auction, offset := offset_of(cursor), limit)
    return page(page_at(found, offset), documents.Bidders)


@router.post("/me/token", response_model=documents.Token, responses=problems(403, 404))
def swap_token(context: TheContext, bidder: ItsBidder) -> Response:
    """Swaps the bidder's token for one that the auctioneer never saw. The old one stops working."""
    return answer(built(documents.Token, bidders.swap_token(context, bidder)))


@router.post("/{bidder_id}/token", response_model=documents.Token, responses=problems(403, 404))
def replace_token(context: TheContext, auction: OwnedAuction, bidder_id: str) -> Response:
    """Replaces a lost token. The bid stands, and the record counts the replacement."""
    return answer(built(documents.Token, bidders.replace_token(context, auction, bidder_id)))

"""Routes for what the service signs, and for its keys."""

from anyio.to_thread import run_sync
from fastapi import APIRouter, Request, Response

from truebid import documents
from truebid.api.callers import ItsBidder, OwnedAuction, TheContext
from truebid.api.responses import answer, built, problems
from truebid.domain.access import Permission
from truebid.service.accounts import signing_keys
from truebid.service.clearing import notices
from truebid.store.auctions import AuctionRow
from truebid.web.access import needs
from truebid.web.notices import notice_of

router = APIRouter(tags=["Notices"])

_AUCTION = "/v1/auctions/{auction_id}"


@router.get(f"{_AUCTION}/outcomes/me/notice", response_model=documents.Notice, responses=problems(403, 404, 409))
@needs(Permission.READ_OWN_OUTCOME)
async def read_own_notice(request: Request, bidder: ItsBidder) -> Response:
    """The bidder's outcome, signed, for `truebid verify`. It is given under every disclosure."""
    return await _notice(request, bidder.auction, bidder.row.number)


@router.get(
    f"{_AUCTION}/bidders/{{bidder_id}}/notice", response_model=documents.Notice, responses=problems(403, 404, 409)
)
@needs(Permission.READ_OUTCOMES)
async def read_notice(request: Request, context: TheContext, auction: OwnedAuction, bidder_id: str) -> Response:
    """The very notice that this bidder gets, to pass on to it."""
    return await _notice(request, auction, await run_sync(notices.bidder_with_id, context, auction, bidder_id))


@router.get(f"{_AUCTION}/bids/me/receipt", response_model=documents.SignedReceipt, responses=problems(403, 404))
def read_signed_receipt(context: TheContext, bidder: ItsBidder) -> Response:
    """The standing bid's receipt, signed, which convinces others that the service had the bid."""
    return answer(built(documents.SignedReceipt, notices.signed_receipt(context, bidder)))


@router.get("/.well-known/jwks.json", response_model=documents.PublicKeys, responses={503: problems()[503]})
@needs(Permission.PUBLIC)
def read_public_keys(context: TheContext) -> Response:
    """Every key that has signed notices here."""
    return answer(built(documents.PublicKeys, signing_keys.public_keys(context)))


async def _notice(request: Request, auction: AuctionRow, bidder: int) -> Response:
    notice = await notice_of(request, auction, bidder)
    return await run_sync(lambda: answer(built(documents.Notice, notice, auction.terms_size)))

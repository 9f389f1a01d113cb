"""Routes for an auction's keyholders, its list of envelopes and the releases that open them."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Depends, Request, Response
from pydantic import Field

from truebid import documents
from truebid.api import requests
from truebid.api.callers import AuctionId, BearerToken, TheContext, identify
from truebid.api.responses import answer, built, problems
from truebid.domain.access import Permission
from truebid.domain.sealing.keys import TOKEN_PREFIX
from truebid.domain.strict_json import parse
from truebid.domain.terms import Strict
from truebid.service.sealing import keyholders, releases
from truebid.store.auctions import AuctionRow
from truebid.web.access import authorize, authorize_keyholder, authorized_auction, guard
from truebid.web.bodies import read_body
from truebid.web.services import context_of

router = APIRouter(prefix="/v1/auctions/{auction_id}", tags=["Sealing"])

_LONGEST_RELEASE = 4096
_WEIGHT_OF_AN_ITEM = 150


class Release(Strict):
    private_key: str = Field(pattern="^[0-9a-fA-F]{64}$", description="The private half of the keyholder's `key`.")
    signature: str = Field(pattern="^[0-9a-fA-F]{128}$", description="Ed25519, over the 32 bytes of `list_digest`.")
    terms_signature: str = Field(
        default_factory=str,
        pattern="^[0-9a-fA-F]{128}$",
        description="Binds the terms and the receipts too. Give it if you can.",
    )


@guard(Permission.FOLLOW_SEALING, Permission.RELEASE)
async def _auction(request: Request, token: BearerToken, auction_id: AuctionId) -> AuctionRow:
    """Return the auction of a member, a bidder or a keyholder. Only these routes know a keyholder's token."""
    if token.startswith(TOKEN_PREFIX):
        authorize_keyholder(request)
        return await run_sync(keyholders.auction_of_keyholder, context_of(request), auction_id, token)
    await authorize(request, caller := await identify(request))
    return await run_sync(authorized_auction, request, caller, auction_id)


SealedAuction = Annotated[AuctionRow, Depends(_auction)]


@router.get("/keyholders", response_model=documents.Keyholders, responses=problems(404))
def read_keyholders(context: TheContext, auction: SealedAuction) -> Response:
    """The auction, its keyholders' fingerprints, and who has released. A keyholder's token works here too."""
    return answer(built(documents.Keyholders, releases.progress(context, auction), auction.terms_size))


@router.get("/envelopes", response_model=documents.EnvelopeList, responses=problems(404, 409))
def read_envelopes(context: TheContext, auction: SealedAuction) -> Response:
    """The whole list of envelopes, once bidding has ended. A keyholder's token works here too."""
    listed = releases.signed_list(context, auction)
    return answer(built(documents.EnvelopeList, listed, _WEIGHT_OF_AN_ITEM * len(listed["items"])))


@router.post(
    "/releases",
    status_code=201,
    response_model=documents.Keyholders,
    responses=problems(403, 404, 409, 413)
    | {200: {"model": documents.Keyholders, "description": "This keyholder had already released."}},
    openapi_extra=requests.json_body(Release, release={"private_key": "0" * 64, "signature": "0" * 128}),
)
async def add_release(request: Request, context: TheContext, auction: SealedAuction) -> Response:
    """Takes a keyholder's key and its signature of the list, from it or from the auctioneer. A quorum opens all."""
    document = parse(await read_body(request, _LONGEST_RELEASE))
    created, progress = await run_sync(releases.release, context, auction, document)
    return answer(await run_sync(built, documents.Keyholders, progress, auction.terms_size), 201 if created else 200)

"""What routes ask for as parameters: the caller in its role, the auction, and the common options."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import Depends, Header, Path, Query, Request
from fastapi.security import HTTPBearer

from truebid.domain.access import Permission
from truebid.domain.strict_json import parse
from truebid.domain.terms import Model, validated
from truebid.limits import MAX_BID_BYTES
from truebid.service.accounts import authentication
from truebid.service.accounts.authentication import Auctioneer, Bidder, Caller
from truebid.service.context import Context
from truebid.service.idempotency import Retry
from truebid.store.auctions import AuctionRow
from truebid.web.access import authorize, authorized_auction, guard
from truebid.web.bodies import read_body
from truebid.web.services import context_of, services_of

LONGEST_KEY = 255


async def read_model(request: Request, model: type[Model]) -> Model:
    """Read a JSON body as this model. No body at all counts as an empty object."""
    body = await read_body(request, MAX_BID_BYTES)
    return validated(model, parse(body) if body.strip() else {})


def token_of(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


async def identify(request: Request) -> Caller:
    return await services_of(request).authenticator.identify(token_of(request))


class _Bearer(HTTPBearer):
    async def __call__(self, request: Request) -> str:  # type: ignore[override]
        return token_of(request)


BearerToken = Annotated[str, Depends(_Bearer(scheme_name="token", description="An auctioneer's or a bidder's."))]


@guard(Permission.FOLLOW, Permission.RUN)
async def _caller(request: Request, _: BearerToken) -> Caller:
    await authorize(request, caller := await identify(request))
    return caller


AnyCaller = Annotated[Caller, Depends(_caller)]
AuctionId = Annotated[str, Path(examples=["5f1c9a7e03b24d6680aa41c2"])]


async def _context(request: Request) -> Context:
    return context_of(request)


@guard(Permission.READ, Permission.RUN)
async def _auctioneer(caller: AnyCaller) -> Auctioneer:
    return authentication.as_auctioneer(caller)


AnAuctioneer = Annotated[Auctioneer, Depends(_auctioneer)]


def _visible(request: Request, caller: AnyCaller, auction_id: AuctionId) -> AuctionRow:
    return authorized_auction(request, caller, auction_id)


def _owned(request: Request, caller: AnAuctioneer, auction_id: AuctionId) -> AuctionRow:
    return authorized_auction(request, caller, auction_id)


@guard(Permission.BID, Permission.BID)
async def its_bidder(request: Request, caller: AnyCaller, auction_id: AuctionId) -> Bidder:
    if isinstance(caller, Auctioneer):
        raise await run_sync(authentication.not_a_bidder, context_of(request), caller, auction_id)
    return authentication.own_bidder(caller, auction_id)


TheContext = Annotated[Context, Depends(_context)]
VisibleAuction = Annotated[AuctionRow, Depends(_visible)]
OwnedAuction = Annotated[AuctionRow, Depends(_owned)]
ItsBidder = Annotated[Bidder, Depends(its_bidder)]

Limit = Annotated[int, Query(ge=1, le=1000)]
Cursor = Annotated[str | None, Query(description="The `next` of the page before.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=LONGEST_KEY,
        description="Random text. With it, sending the request again returns the first answer and changes nothing.",
    ),
]


async def _retry(token: BearerToken, key: IdempotencyKey = None) -> Retry:
    return Retry(token, key)


ItsRetry = Annotated[Retry, Depends(_retry)]
"""For a route that hands out tokens. It does not identify the caller."""

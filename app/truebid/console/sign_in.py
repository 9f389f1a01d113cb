"""Signing in and out, and accepting an invitation.

An invitation is /invitation#TOKEN. A browser sends no fragment, so the secret reaches no log, and only a confirming
POST uses it up. The token that will succeed it is put in a cookie beforehand, so that neither a second click nor a lost
answer can lock the bidder out, and so that the link goes on working in that browser.
"""

import re
from contextlib import suppress

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import sessions
from truebid.console.pages import go_to, page_router, render
from truebid.console.sessions import AUCTIONEER, BIDDER, Fields, Invited
from truebid.refusals import TokenReplaced, Unauthorized
from truebid.service.accounts import sign_ins
from truebid.service.accounts.authentication import ID, Bidder, Caller
from truebid.service.accounts.tokens import hash_of, new_token
from truebid.service.bidding.bidders import swap_token
from truebid.web.access import public
from truebid.web.services import context_of, services_of

router = page_router()

_TOKEN = re.compile("tb_[0-9a-f]{48}")
_LISTED, _MOST_LISTED = "truebid_in_", 30
_REPLACED = "The auctioneer has replaced this link. Use the new one; if you did not ask for one, tell the auctioneer."


@router.get("/")
@public
async def sign_in_page(request: Request) -> Response:
    if "signed_out" not in request.query_params and await sessions.holder_of(request, request.cookies.get(AUCTIONEER)):
        return go_to("/auctions")
    if "signed_out" not in request.query_params and (invitations := await _invitations(request)):
        return render(request, "my_auctions.html", invitations=invitations)
    return render(request, "sign_in.html")


@router.get("/bid")
@public
async def list_own_auctions(request: Request) -> Response:
    return render(request, "my_auctions.html", invitations=await _invitations(request))


def remember(request: Request, response: Response, bidder: Bidder, token: str) -> None:
    """An auction's own cookie reaches only its pages, so the list of a bidder's auctions needs another."""
    if request.cookies.get(_LISTED + bidder.auction.id) != token:
        sessions.set_cookie(request, response, _LISTED + bidder.auction.id, token)
        for oldest in _listed_cookies(request)[: -_MOST_LISTED + 1]:
            sessions.set_cookie(request, response, oldest, "")


def _listed_cookies(request: Request) -> list[str]:
    return [name for name in request.cookies if name.startswith(_LISTED) and ID.fullmatch(name.removeprefix(_LISTED))]


async def _invitations(request: Request) -> list[Bidder | None]:
    """Newest first. None stands for one whose link the auctioneer has replaced."""
    found = [await _holder(request, request.cookies[name]) for name in _listed_cookies(request)[-_MOST_LISTED:]]
    bidders = sorted((each for each in found if isinstance(each, Bidder)), key=lambda each: -each.auction.number)
    return [*bidders, *(None for each in found if isinstance(each, TokenReplaced))]


async def _holder(request: Request, token: str | None) -> Caller | Unauthorized:
    try:
        return await services_of(request).authenticator.identify(token)
    except Unauthorized as refusal:
        return refusal


@router.post("/sign-in")
@public
async def sign_in(request: Request, fields: Fields) -> Response:
    caller = await _holder(request, token := fields.get("token", "").strip())
    if isinstance(caller, Bidder):
        return _admit(request, caller, token) if caller.row.swapped else _ask(request, caller, token)
    if isinstance(caller, Unauthorized):
        error = (
            caller.reason if isinstance(caller, TokenReplaced) else "This token is not known. Check that it is whole."
        )
        return render(request, "sign_in.html", 422, errors={"token": error})
    response = go_to("/auctions")
    sessions.set_cookie(request, response, AUCTIONEER, token)
    return response


@router.post("/sign-out")
@public
async def sign_out(request: Request, _: Fields) -> Response:
    await run_sync(sign_ins.sign_out, context_of(request), request.cookies.get(AUCTIONEER, ""))
    response = go_to("/")
    sessions.set_cookie(request, response, AUCTIONEER, "")
    return response


@router.get("/invitation")
@public
async def invitation_page(request: Request) -> Response:
    return render(request, "invitation_link.html")


@router.post("/invitation")
@public
async def look_at_invitation(request: Request, fields: Fields) -> Response:
    return await _open(request, fields.get("token", "").strip().rpartition("#")[2])


@router.post("/invitation/accept")
@public
async def accept_invitation(request: Request, fields: Fields) -> Response:
    invitation = fields.get("token", "")
    caller = await sessions.holder_of(request, invitation)
    if isinstance(caller, Bidder) and (successor := _successor(request, invitation)):
        with suppress(Unauthorized):  # the other click of a double click was first
            await run_sync(swap_token, context_of(request), caller, successor)
    return await _open(request, invitation)


@router.get("/bid/{auction_id}/token")
async def show_own_token(request: Request, bidder: Invited) -> Response:
    return render(request, "own_token.html", auction=bidder.auction, bidder=bidder.row, token=request.cookies[BIDDER])


@router.post("/invitation/{auction_id}/sign-out")
@public
async def leave(request: Request, auction_id: str, _: Fields) -> Response:
    """Afterwards the invitation no longer opens in this browser either."""
    response = go_to("/")
    if ID.fullmatch(auction_id):
        sessions.set_cookie(request, response, BIDDER, "", sessions.bidder_path(auction_id))
        sessions.set_cookie(request, response, _LISTED + auction_id, "")
        for name in filter(re.compile(f"truebid_{auction_id}_[0-9a-f]+").fullmatch, request.cookies):
            sessions.set_cookie(request, response, name, "", "/invitation")
    return response


async def _open(request: Request, invitation: str) -> Response:
    """Even a swapped token is swapped again, for it may have been the auctioneer who swapped it."""
    if isinstance(invited := await _holder(request, invitation), Bidder):
        return _ask(request, invited, invitation)
    successor = _successor(request, invitation)
    returning = await _holder(request, successor)
    if successor and isinstance(returning, Bidder):
        return _admit(request, returning, successor)
    error = "This invitation has been used, or the link is not whole. Ask the auctioneer for a new one."
    if isinstance(invited, TokenReplaced) or isinstance(returning, TokenReplaced):
        error = _REPLACED
    return render(request, "invitation_link.html", 422, errors={"token": error})


def _mark(invitation: str) -> str:
    return hash_of(f"invitation {invitation}").hex()[:12]


def _successor(request: Request, invitation: str) -> str | None:
    kept = (token for name, token in request.cookies.items() if name.endswith(_mark(invitation)))
    return next(filter(_TOKEN.fullmatch, kept), None)


def _ask(request: Request, bidder: Bidder, invitation: str) -> Response:
    response = render(request, "invitation.html", auction=bidder.auction, name=bidder.row.name, token=invitation)
    name = f"truebid_{bidder.auction.id}_{_mark(invitation)}"
    sessions.set_cookie(request, response, name, _successor(request, invitation) or new_token(), "/invitation")
    return response


def _admit(request: Request, bidder: Bidder, token: str) -> Response:
    response = go_to(path := sessions.bidder_path(bidder.auction.id))
    sessions.set_cookie(request, response, BIDDER, token, path)
    remember(request, response, bidder, token)
    return response

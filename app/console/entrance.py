"""Signing in and out, and accepting an invitation.

An invitation is /invitation#TOKEN. A browser sends no fragment, so the secret reaches no log, and only a confirming
POST uses it up.
"""

from contextlib import suppress

from anyio.to_thread import run_sync
from fastapi import Request, Response

from app.console import sessions
from app.console.pages import go_to, page_router, render
from app.console.sessions import AUCTIONEER, BIDDER, BROWSER, Fields, Invited
from app.refusals import Unauthorized
from app.service.access import Auctioneer, Bidder, Caller
from app.service.bidders import swap_token
from app.web.services import context_of, services_of

router = page_router()


@router.get("/")
async def sign_in_page(request: Request) -> Response:
    if "signed_out" not in request.query_params and await sessions.caller_in(request, AUCTIONEER):
        return go_to("/auctions")
    return render(request, "sign_in.html")


@router.post("/sign-in")
async def sign_in(request: Request, fields: Fields) -> Response:
    caller, token = await _identify(request, fields.get("token", "").strip())
    if isinstance(caller, Bidder):
        return _greet(request, caller, token)
    if not caller:
        return render(
            request, "sign_in.html", 422, errors={"token": "This token is not known. Check that it is whole."}
        )
    response = go_to("/auctions")
    sessions.set_cookie(request, response, AUCTIONEER, token)
    return response


@router.post("/sign-out")
async def sign_out(request: Request, _: Fields) -> Response:
    response = go_to("/")
    sessions.set_cookie(request, response, AUCTIONEER, "")
    return response


@router.get("/invitation")
async def invitation_page(request: Request) -> Response:
    return render(request, "invitation_link.html")


@router.post("/invitation")
async def look_at_invitation(request: Request, fields: Fields) -> Response:
    caller, token = await _identify(request, fields.get("token", "").strip().rpartition("#")[2])
    return _greet(request, caller, token) if isinstance(caller, Bidder) else _spent(request)


@router.post("/invitation/accept")
async def accept_invitation(request: Request, fields: Fields) -> Response:
    invitation = fields.get("token", "")
    caller, _ = await _identify(request, invitation)
    if isinstance(caller, Bidder) and not caller.row.swapped:
        with suppress(Unauthorized):  # the other click of a double click was first
            await run_sync(swap_token, context_of(request), caller, sessions.successor_token(request, invitation))
    caller, token = await _identify(request, invitation)
    return _greet(request, caller, token) if isinstance(caller, Bidder) else _spent(request)


@router.get("/bid/{auction_id}/token")
async def show_own_token(request: Request, bidder: Invited) -> Response:
    return render(request, "own_token.html", auction=bidder.auction, bidder=bidder.row, token=request.cookies[BIDDER])


@router.post("/bid/{auction_id}/sign-out")
async def leave(request: Request, bidder: Invited, _: Fields) -> Response:
    response = go_to("/")
    sessions.set_cookie(request, response, BIDDER, "", sessions.bidder_path(bidder.auction.id))
    sessions.set_cookie(request, response, BROWSER, "")  # with it, the invitation would open again here
    return response


async def _identify(request: Request, token: str) -> tuple[Caller | None, str]:
    """An invitation that was accepted in this browser stands for the token that it was swapped for."""
    for candidate in (token, sessions.successor_token(request, token)):
        with suppress(Unauthorized):
            caller: Auctioneer | Bidder = await services_of(request).gate.identify(candidate)
            return caller, candidate
    return None, token


def _greet(request: Request, bidder: Bidder, token: str) -> Response:
    if not bidder.row.swapped:
        return render(request, "invitation.html", auction=bidder.auction, name=bidder.row.name, token=token)
    response = go_to(path := sessions.bidder_path(bidder.auction.id))
    sessions.set_cookie(request, response, BIDDER, token, path)
    return response


def _spent(request: Request) -> Response:
    error = "This invitation has been used or replaced, or the link is not whole. Ask the auctioneer for a new one."
    return render(request, "invitation_link.html", 422, errors={"token": error})

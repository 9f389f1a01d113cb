"""Signing in and out, accepting an invitation, and continuing on another device.

An invitation is /invitation#TOKEN. A browser sends no fragment, so the secret reaches no log, and only a confirming
POST uses it up. The token that will succeed it is put in a cookie beforehand, so that neither a second click nor a lost
answer can lock the bidder out, and so that the link goes on working in that browser.

Another device takes over the same token, from a code or from the bidder's private link, /continue#TOKEN. The server
cannot tell such a link from an invitation that the auctioneer has swapped for itself, so it asks the bidder.
"""

import re
from contextlib import suppress

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import sessions
from truebid.console.open_call import resume_application
from truebid.console.pages import go_to, page_router, render
from truebid.console.sessions import AUCTIONEER, BIDDER, BiddersFields, Fields, Invited
from truebid.refusals import NotAdmitted, TokenReplaced, Unauthorized
from truebid.service.accounts import sign_ins
from truebid.service.accounts.authentication import ID, Bidder, Caller
from truebid.service.accounts.tokens import hash_of, new_token
from truebid.service.bidding import devices
from truebid.service.bidding.bidders import swap_token
from truebid.web.access import public
from truebid.web.services import context_of, public_url, services_of

router = page_router()

_TOKEN = re.compile("tb_[0-9a-f]{48}")
_LISTED, _MOST_LISTED = "truebid_in_", 30
_REPLACED = "The auctioneer has replaced this link. Use the new one; if you did not ask for one, tell the auctioneer."
_USED = "This invitation has been used, the link is not whole, or its auction was erased."
_BAD_CODE = f"This code is mistyped, used, or more than {devices.MINUTES} minutes old. Show a new one and try again."


@router.get("/")
@public
async def sign_in_page(request: Request) -> Response:
    if request.query_params.get("signed_out") == "erased":
        return render(request, "erased.html", 410)
    if request.query_params.get("signed_out") in ("bidder", "replaced"):
        return _link_page(request)
    if "signed_out" not in request.query_params and await sessions.holder_of(request, request.cookies.get(AUCTIONEER)):
        return go_to("/auctions")
    if "signed_out" not in request.query_params and _listed_cookies(request):
        return await list_own_auctions(request)
    return render(request, "sign_in.html")


@router.get("/bid")
@public
async def list_own_auctions(request: Request) -> Response:
    """List this browser's auctions, newest first, and tell of erased auctions and replaced links."""
    names = _listed_cookies(request)[-_MOST_LISTED:]
    found = {name: await _holder(request, request.cookies[name]) for name in names}
    bidders = [each for each in found.values() if isinstance(each, Bidder)]
    lost = (name for name, each in found.items() if not isinstance(each, Bidder))
    erased = [name for name in lost if await _was_erased(request, name.removeprefix(_LISTED))]
    response = render(
        request,
        "my_auctions.html",
        invitations=sorted(bidders, key=lambda each: -each.auction.number),
        replaced=any(isinstance(each, TokenReplaced) for each in found.values()),
        erased=len(erased),
    )
    for name in erased:
        sessions.set_cookie(request, response, name, "")
    return response


def remember(request: Request, response: Response, bidder: Bidder, token: str) -> None:
    """Add the auction to this browser's list. That takes a second cookie, as the first reaches only its pages."""
    sessions.set_cookie(request, response, _LISTED + bidder.auction.id, token)
    if _LISTED + bidder.auction.id not in request.cookies:
        for oldest in _listed_cookies(request)[: -_MOST_LISTED + 1]:
            sessions.set_cookie(request, response, oldest, "")


def _listed_cookies(request: Request) -> list[str]:
    return [name for name in request.cookies if name.startswith(_LISTED) and ID.fullmatch(name.removeprefix(_LISTED))]


async def _was_erased(request: Request, auction_id: str) -> bool:
    return await run_sync(devices.was_erased, context_of(request), auction_id)


async def _holder(request: Request, token: str | None) -> Caller | Unauthorized:
    try:
        return await services_of(request).authenticator.identify(token)
    except Unauthorized as refusal:
        return refusal


@router.post("/sign-in")
@public
async def sign_in(request: Request, fields: Fields) -> Response:
    try:
        caller = await _holder(request, token := fields.get("token", "").strip())
    except NotAdmitted:
        return await resume_application(request, token)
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
    return _link_page(request)


@router.get("/continue")
@public
async def continuation_page(request: Request) -> Response:
    return _link_page(request)


@router.post("/invitation")
@public
async def look_at_invitation(request: Request, fields: Fields) -> Response:
    """Open the auction of a pasted invitation, a private link or a device code."""
    typed = fields.get("token", "").strip().rpartition("#")[2]
    if not (code := devices.as_code(typed)):
        return await _open(request, typed)
    token = await run_sync(devices.redeem_code, context_of(request), code)
    if token and isinstance(bidder := await _holder(request, token), Bidder):
        return _admit(request, bidder, token)
    return _link_page(request, _BAD_CODE)


@router.post("/invitation/continue")
@public
async def continue_with_private_link(request: Request, fields: Fields) -> Response:
    """Sign in without swapping the token, so that other devices stay signed in and the bid stays readable."""
    bidder = await _holder(request, token := fields.get("token", ""))
    if isinstance(bidder, Bidder) and bidder.row.swapped:
        return _admit(request, bidder, token)
    return await _open(request, token)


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
    return _devices_page(request, bidder)


@router.post("/bid/{auction_id}/token")
def show_device_code(request: Request, bidder: Invited, _: BiddersFields) -> Response:
    return _devices_page(request, bidder, devices.issue_code(context_of(request), bidder, request.cookies[BIDDER]))


def _devices_page(request: Request, bidder: Bidder, code: str | None = None) -> Response:
    values = {"token": request.cookies[BIDDER], "code": code, "minutes": devices.MINUTES, "site": public_url(request)}
    return render(request, "own_token.html", 200, auction=bidder.auction, bidder=bidder.row, **values)


@router.post("/invitation/{auction_id}/sign-out")
@public
async def leave(request: Request, auction_id: str, _: Fields) -> Response:
    """Sign a bidder out of one auction. Afterwards its invitation no longer opens in this browser either."""
    response = go_to("/")
    if ID.fullmatch(auction_id):
        sessions.set_cookie(request, response, BIDDER, "", sessions.bidder_path(auction_id))
        sessions.set_cookie(request, response, _LISTED + auction_id, "")
        for name in filter(re.compile(f"truebid_{auction_id}_[0-9a-f]+").fullmatch, request.cookies):
            sessions.set_cookie(request, response, name, "", "/invitation")
    return response


async def _open(request: Request, invitation: str) -> Response:
    try:
        invited = await _holder(request, invitation)
    except NotAdmitted:
        return await resume_application(request, invitation)
    if isinstance(invited, Bidder):
        if request.cookies.get(_LISTED + invited.auction.id) == invitation:
            return _admit(request, invited, invitation)
        return _ask(request, invited, invitation)
    successor = _successor(request, invitation)
    returning = await _holder(request, successor)
    if successor and isinstance(returning, Bidder):
        return _admit(request, returning, successor)
    if isinstance(invited, TokenReplaced) or isinstance(returning, TokenReplaced):
        return _link_page(request, _REPLACED)
    for name in (name for name in request.cookies if name.endswith(_mark(invitation))):
        if await _was_erased(request, name.removeprefix("truebid_").partition("_")[0]):
            return render(request, "erased.html", 410)
    return _link_page(request, _USED)


def _link_page(request: Request, error: str = "") -> Response:
    return render(request, "bidder_sign_in.html", 422 if error else 200, errors={"token": error} if error else {})


def _mark(invitation: str) -> str:
    return hash_of(f"invitation {invitation}").hex()[:12]


def _successor(request: Request, invitation: str) -> str | None:
    kept = (token for name, token in request.cookies.items() if name.endswith(_mark(invitation)))
    return next(filter(_TOKEN.fullmatch, kept), None)


def _ask(request: Request, bidder: Bidder, invitation: str) -> Response:
    response = render(request, "invitation.html", auction=bidder.auction, invited=bidder.row, token=invitation)
    name = f"truebid_{bidder.auction.id}_{_mark(invitation)}"
    sessions.set_cookie(request, response, name, _successor(request, invitation) or new_token(), "/invitation")
    return response


def _admit(request: Request, bidder: Bidder, token: str) -> Response:
    response = go_to(path := sessions.bidder_path(bidder.auction.id))
    sessions.set_cookie(request, response, BIDDER, token, path)
    remember(request, response, bidder, token)
    return response

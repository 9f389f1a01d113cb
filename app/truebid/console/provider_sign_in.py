"""Signing in through the organisation's OpenID Connect provider."""

import hmac

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import sessions
from truebid.console.pages import go_to, page_router, render
from truebid.refusals import Forbidden, NotFound, Unauthorized, Unavailable
from truebid.service.accounts import sign_ins
from truebid.service.accounts.sign_ins import Attempt, Provider
from truebid.web.access import public
from truebid.web.services import context_of, public_url
from truebid.web.statuses import status_of

router = page_router("/sign-in")

_ATTEMPT, _CALLBACK = "truebid_attempt", "/sign-in/callback"
_ATTEMPT_SECONDS = 900


@router.get("/provider")
@public
async def go_to_provider(request: Request) -> Response:
    """Send the browser to the provider. This is a GET, since the content policy lets no form lead to another site."""
    try:
        address, attempt = await _provider_of(request).begin(public_url(request) + _CALLBACK)
    except Unavailable as refusal:
        return render(request, "sign_in.html", status_of(refusal), failure=refusal.reason)
    response = go_to(address)
    sessions.set_cookie(request, response, _ATTEMPT, ".".join(attempt), _CALLBACK, _ATTEMPT_SECONDS)
    return response


@router.get("/callback")
@public
async def return_from_provider(request: Request, code: str = "", state: str = "") -> Response:
    provider = _provider_of(request)
    try:
        if not code:
            raise Unauthorized("The sign-in was cancelled, or your organisation's sign-in service refused it.")
        attempt = _attempt_of(request, state)
        email = await provider.verified_email(public_url(request) + _CALLBACK, attempt, code)
        made = await run_sync(sign_ins.sign_in, context_of(request), email)
    except (Unauthorized, Forbidden) as refusal:
        response = render(request, "sign_in.html", 403, failure=refusal.reason)
    else:
        if len(made) > 1:
            response = render(request, "choose_organisation.html", sign_ins=made)
        else:
            sessions.set_cookie(request, response := go_to("/auctions"), sessions.AUCTIONEER, made[0].token)
    sessions.set_cookie(request, response, _ATTEMPT, "", _CALLBACK)
    return response


def _provider_of(request: Request) -> Provider:
    settings, state = context_of(request).settings, request.app.state
    if not settings.oidc_issuer:
        raise NotFound("This server has no sign-in service. Sign in with your token.")
    if not hasattr(state, "provider"):
        state.provider = Provider(settings)
    provider: Provider = state.provider
    return provider


def _attempt_of(request: Request, state: str) -> Attempt:
    """Return what this browser began, so that nobody can have it finish a sign-in of theirs."""
    kept = request.cookies.get(_ATTEMPT, "").split(".")
    if len(kept) != len(Attempt._fields) or not all(kept) or not hmac.compare_digest(kept[0].encode(), state.encode()):
        raise Unauthorized("This sign-in took too long, or was begun in another browser. Try again.")
    return Attempt(*kept)

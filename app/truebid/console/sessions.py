"""The console's cookies, and its guard against forms sent from other sites. A session is the caller's own token."""

import hmac
import secrets
from typing import Annotated, Literal

from anyio.to_thread import run_sync
from fastapi import Depends, Request, Response

from truebid.domain.access import Permission, allows
from truebid.domain.values import quoted
from truebid.limits import MAX_BID_BYTES, MAX_TERMS_BYTES
from truebid.refusals import Forbidden, TokenReplaced, Unauthorized
from truebid.service.accounts import authentication
from truebid.service.accounts.authentication import ID, Auctioneer, Bidder
from truebid.service.accounts.tokens import hash_of
from truebid.service.bidding.devices import was_erased
from truebid.service.idempotency import Retry
from truebid.store.auctions import AuctionRow
from truebid.web.access import authorize, authorized_auction, guard
from truebid.web.bodies import read_form
from truebid.web.services import context_of, services_of

AUCTIONEER, BIDDER, BROWSER = "truebid_auctioneer", "truebid_bidder", "truebid_browser"

APPLIED = "truebid_applied_"
"""The start of the name of the cookie that holds an applicant's token. The auction's id follows."""

_YEAR = 365 * 86_400


class SignedOut(Unauthorized):
    """The browser holds no token, or one that has ended."""

    def __init__(self, role: Literal["auctioneer", "bidder", "replaced", "erased"], address: str | None = None) -> None:
        super().__init__(role)
        self.address = address or f"/?signed_out={role}"
        """Where the browser is sent."""


def set_cookie(
    request: Request, response: Response, name: str, value: str, path: str = "/", seconds: int = _YEAR
) -> None:
    """Set a cookie, or delete it if the value is empty. A bidder's lasts a year, as it may be the only copy."""
    max_age = 0 if not value else None if name in (AUCTIONEER, BROWSER) else seconds
    secure = request.scope["scheme"] == "https"
    response.set_cookie(name, value, max_age, path=path, secure=secure, httponly=True, samesite="lax")


def bidder_path(auction_id: str) -> str:
    """Return the path of a bidder's pages. Its cookie is limited to that, so one browser can bid in many auctions."""
    return f"/bid/{auction_id}"


def browser_secret(request: Request) -> str:
    """Return the secret that ties forms to this browser. If it is new, `render` sets it as a cookie."""
    if not (secret := request.cookies.get(BROWSER)):
        secret = request.scope.setdefault("truebid.new_browser", secrets.token_hex(24))
    return secret


def form_token(request: Request) -> str:
    return hash_of(f"form {browser_secret(request)}").hex()


def require_own_form(request: Request, fields: dict[str, str]) -> None:
    foreign = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if foreign or not hmac.compare_digest(
        fields.get("csrf", "").encode(errors="replace"), form_token(request).encode()
    ):
        raise Forbidden("This form has expired, or came from another site. Go back, reload the page and try again.")


def access_values(request: Request) -> dict[str, object]:
    """Return what every template knows of its visitor. `may_write` is false for a viewer, who gets no forms."""
    caller: Auctioneer | None = request.scope.get("truebid.auctioneer")
    return {
        "signed_in": caller is not None,
        "me": caller and caller.member,
        "may_write": not caller or allows(Permission.RUN, caller.role),
        "is_owner": caller is not None and allows(Permission.ADMINISTER, caller.role),
        "has_provider": context_of(request).settings.oidc_issuer is not None,
    }


def retry_of(request: Request, fields: dict[str, str]) -> Retry | None:
    """Return the idempotency key of an auctioneer's form, so that sending it twice shows the same links."""
    return Retry(request.cookies[AUCTIONEER], fields["key"]) if fields.get("key") else None


async def _own_fields(request: Request, limit: int) -> dict[str, str]:
    fields, _ = await read_form(request, limit)
    require_own_form(request, fields)
    return fields


async def _fields(request: Request) -> dict[str, str]:
    return await _own_fields(request, MAX_BID_BYTES)


async def _terms_fields(request: Request) -> dict[str, str]:
    return await _own_fields(request, MAX_TERMS_BYTES)


async def holder_of(request: Request, token: str | None) -> authentication.Caller | None:
    try:
        return await services_of(request).authenticator.identify(token)
    except Unauthorized:
        return None


@guard(Permission.READ, Permission.RUN)
async def _auctioneer(request: Request) -> Auctioneer:
    if not isinstance(caller := await holder_of(request, request.cookies.get(AUCTIONEER)), Auctioneer):
        raise SignedOut("auctioneer")
    request.scope["truebid.auctioneer"] = caller
    await authorize(request, caller)
    return caller


@guard(Permission.BID, Permission.BID)
async def _bidder(request: Request, auction_id: str) -> Bidder:
    try:
        caller = await services_of(request).authenticator.identify(request.cookies.get(BIDDER))
    except Unauthorized as refusal:
        if BIDDER not in request.cookies and ID.fullmatch(auction_id) and APPLIED + auction_id in request.cookies:
            raise SignedOut("bidder", f"/applied/{auction_id}") from None
        if await run_sync(was_erased, services_of(request).context, auction_id):
            raise SignedOut("erased") from None
        raise SignedOut("replaced" if isinstance(refusal, TokenReplaced) else "bidder") from None
    if not isinstance(caller, Bidder):
        raise SignedOut("bidder")
    return authentication.own_bidder(caller, auction_id)


Fields = Annotated[dict[str, str], Depends(_fields)]
TermsFields = Annotated[dict[str, str], Depends(_terms_fields)]
SignedIn = Annotated[Auctioneer, Depends(_auctioneer)]
Invited = Annotated[Bidder, Depends(_bidder)]


def _owned(request: Request, auctioneer: SignedIn, auction_id: str) -> AuctionRow:
    return authorized_auction(request, auctioneer, auction_id)


def require_same_bidder(bidder: Bidder, fields: dict[str, str]) -> None:
    if fields.get("bidder") != bidder.row.id:
        raise Forbidden(
            f"This page was for another bidder, but this browser is now signed in as {quoted(bidder.row.name)}. "
            "Nothing was changed. To switch back, open that bidder's invitation again."
        )


async def _bidders_fields(bidder: Invited, fields: Fields) -> dict[str, str]:
    require_same_bidder(bidder, fields)
    return fields


BiddersFields = Annotated[dict[str, str], Depends(_bidders_fields)]
Owned = Annotated[AuctionRow, Depends(_owned)]

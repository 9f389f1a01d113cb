"""Signing members in through an OpenID Connect provider, by the code flow with PKCE.

A sign-in is a token that expires, so whatever ends a member's tokens ends its sign-ins too.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from truebid.domain.values import quoted
from truebid.refusals import Forbidden, Refusal, Unauthorized, Unavailable
from truebid.service.accounts.tokens import hash_of, new_token
from truebid.service.context import Context
from truebid.settings import Settings
from truebid.store import auctioneers, members
from truebid.store.database import Lock, Scope

log = logging.getLogger(__name__)

HOURS = 12
"""How long a sign-in lasts."""

_PROVIDER_SECONDS = 5


class Attempt(NamedTuple):
    """The secrets that the browser keeps while it is at the provider."""

    state: str
    nonce: str
    code_verifier: str


class SignIn(NamedTuple):
    organisation: str
    member: str
    token: str


class Provider:
    """The identity provider of the settings. Its description and keys are fetched on first use, and kept."""

    def __init__(self, settings: Settings) -> None:
        # Authlib is slow to import, and most servers have no provider.
        from authlib.integrations.starlette_client import OAuth  # type: ignore[import-untyped]

        assert settings.oidc_issuer
        self._issuer, secret = settings.oidc_issuer.rstrip("/"), settings.oidc_client_secret
        self._client = OAuth().register(
            "provider",
            client_id=settings.oidc_client_id,
            client_secret=secret.get_secret_value() if secret else None,
            server_metadata_url=f"{self._issuer}/.well-known/openid-configuration",
            client_kwargs={"scope": "openid email", "code_challenge_method": "S256", "timeout": _PROVIDER_SECONDS},
        )

    async def begin(self, redirect_uri: str) -> tuple[str, Attempt]:
        """Return the provider's address to send the browser to, and what the browser must bring back."""
        with _failing_as(
            Unavailable("Your organisation's sign-in service cannot be reached. Try again, or use your token.")
        ):
            await self._require_own_issuer()
            begun = await self._client.create_authorization_url(redirect_uri)
            return begun["url"], Attempt(begun["state"], begun["nonce"], begun["code_verifier"])

    async def verified_email(self, redirect_uri: str, attempt: Attempt, code: str) -> str:
        """Exchange the code, check the ID token, and return the address that the provider has verified."""
        with _failing_as(Unauthorized("Your organisation's sign-in service did not confirm who you are. Try again.")):
            await self._require_own_issuer()
            token = await self._client.fetch_access_token(redirect_uri, code=code, code_verifier=attempt.code_verifier)
            claims = await self._claims(token, attempt.nonce)
        email = claims.get("email")
        if not isinstance(email, str) or claims.get("email_verified") not in (True, "true"):
            raise Forbidden("Your organisation's sign-in service has not verified an email address of yours.")
        return email

    async def _require_own_issuer(self) -> None:
        metadata = await self._client.load_server_metadata()
        if metadata["issuer"].rstrip("/") != self._issuer:
            raise ValueError("the provider names another issuer than TRUEBID_OIDC_ISSUER")

    async def _claims(self, token: dict[str, Any], nonce: str) -> dict[str, Any]:
        """Some providers give the address only at their userinfo endpoint."""
        issuer, audience = self._client.server_metadata["issuer"], self._client.client_id
        options = {"iss": {"essential": True, "value": issuer}, "aud": {"essential": True, "value": audience}}
        if not (claims := await self._client.parse_id_token(token, nonce, claims_options=options)):
            raise ValueError("the provider gave no ID token")
        if "email" in claims and "email_verified" in claims:
            return dict(claims)
        if not self._client.server_metadata.get("userinfo_endpoint"):
            return dict(claims)
        more = await self._client.userinfo(token=token)
        if more.get("sub") != claims["sub"]:
            raise ValueError("the provider's userinfo is about somebody else")
        return dict(more)


@contextmanager
def _failing_as(refusal: Refusal) -> Iterator[None]:
    """Turn any failure of the provider, or of what it sent, into this refusal. The log gets the cause."""
    try:
        yield
    except Exception as error:
        log.warning("A sign-in through the provider failed", extra={"cause": f"{type(error).__name__}: {error}"[:200]})
        raise refusal from None


def sign_in(context: Context, email: str) -> list[SignIn]:
    """Make a sign-in for each member who has this address. There are several if it is in several organisations."""
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        found = members.with_email(db, email.lower()) if email.isascii() and email.isprintable() else []
        if not found:
            raise Forbidden(f"No member has the address {quoted(email)}. Ask an owner to add you with it.")
        members.forget_expired_sign_ins(db)
        sign_ins = [SignIn(auctioneers.name_of(db, member.auctioneer), member.name, new_token()) for member in found]
        for member, made in zip(found, sign_ins, strict=True):
            members.add_token(db, member, hash_of(made.token), db.now() + HOURS * 3600 * 10**6)
    return sign_ins


def sign_out(context: Context, token: str) -> None:
    """End a sign-in that came through the provider. A member's own token goes on working."""
    with context.database.session() as db:
        if hash_of(token) in members.by_token(db, [hash_of(token)]):
            members.end_sign_in(db, hash_of(token))

"""Tokens, and the auctioneers that they stand for. Only their hashes are stored."""

import hashlib
import secrets

from truebid.domain.values import clean_name
from truebid.service.context import Context
from truebid.store import auctioneers
from truebid.store.database import Lock, Scope

DEFAULT_AUCTIONEER = "default"


def new_token() -> str:
    """192 random bits, which need no slow hash. The prefix lets a secret scanner find a token that has strayed."""
    return token_from(secrets.token_bytes(24))


def token_from(random: bytes) -> str:
    return "tb_" + random[:24].hex()


def hash_of(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


def issue_auctioneer_token(context: Context, name: str, revoke_others: bool = False) -> str:
    name, token = clean_name(name, "NAME"), new_token()
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        auctioneer = auctioneers.named(db, name)
        if revoke_others:
            auctioneers.revoke_tokens(db, auctioneer)
        auctioneers.add_token(db, auctioneer, hash_of(token))
    return token


def issue_first_token(context: Context) -> str | None:
    """A token for the default auctioneer, if there is no auctioneer yet and the settings give no token."""
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        if context.settings.auctioneer_token or auctioneers.any_exists(db):
            return None
        token = new_token()
        auctioneers.add_token(db, auctioneers.named(db, DEFAULT_AUCTIONEER), hash_of(token))
    return token


def ready_tokens(context: Context) -> dict[bytes, int]:
    """The token from the settings, by hash, with its auctioneer. It is not stored, so changing it revokes it."""
    if not context.settings.auctioneer_token:
        return {}
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        return {
            hash_of(context.settings.auctioneer_token.get_secret_value()): auctioneers.named(db, DEFAULT_AUCTIONEER)
        }

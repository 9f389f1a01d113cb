"""Tokens, and the members that they stand for. Only their hashes are stored."""

import hashlib
import secrets
from collections.abc import Collection

from truebid.domain.values import clean_name
from truebid.service.context import Context
from truebid.store import auctioneers, members
from truebid.store.database import Lock, Scope, Session
from truebid.store.members import MemberRow

DEFAULT_AUCTIONEER = "default"


def new_token() -> str:
    """Make a token of 192 random bits, which need no slow hash. Its prefix lets a secret scanner find it."""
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
    """Make a token for the default auctioneer, if there is no auctioneer yet and the settings give no token."""
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        if context.settings.auctioneer_token or auctioneers.any_exists(db):
            return None
        token = new_token()
        auctioneers.add_token(db, auctioneers.named(db, DEFAULT_AUCTIONEER), hash_of(token))
    return token


def ready_tokens(context: Context) -> dict[bytes, int]:
    """Return the hash of the token from the settings, with its auctioneer, whose founder is added if it is missing.

    That token is not stored, so changing the setting revokes it.
    """
    if not (token_hash := _from_settings(context)):
        return {}
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        auctioneer = auctioneers.named(db, DEFAULT_AUCTIONEER)
        if not members.is_stored(db, token_hash):
            auctioneers.founder_of(db, auctioneer)
    return {token_hash: auctioneer}


def members_with(context: Context, db: Session, token_hashes: Collection[bytes]) -> dict[bytes, MemberRow]:
    """Return the member who holds each of these tokens or sign-ins, leaving out those that are not valid."""
    found, ready = {}, _from_settings(context)
    if ready and ready in token_hashes and (founder := members.founder_unless_barred(db, DEFAULT_AUCTIONEER, ready)):
        found[ready] = founder
    if rest := set(token_hashes) - found.keys():
        found |= members.by_token(db, rest)
    return found


def end_all(context: Context, db: Session, member: MemberRow) -> None:
    """End a member's tokens and sign-ins, and the token from the settings too if that stands for this member."""
    members.end_tokens(db, member)
    if (ready := _from_settings(context)) and members_with(context, db, [ready]).get(ready) == member:
        members.add_token(db, member, ready, members.BARRED)


def _from_settings(context: Context) -> bytes | None:
    token = context.settings.auctioneer_token
    return hash_of(token.get_secret_value()) if token else None

"""Idempotency keys: a request that is sent again gets its first answer and changes nothing."""

import hashlib
import hmac
import json
import secrets
from typing import NamedTuple

from truebid.domain.strict_json import Document, compact
from truebid.refusals import KeyReused
from truebid.service.accounts.tokens import hash_of, token_from
from truebid.store import idempotency
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Scope, Session
from truebid.store.idempotency import KeptAnswer

KEPT_FOR = 48 * 3600 * 10**6


class Answer(NamedTuple):
    created: bool
    document: Document


class Key(NamedTuple):
    hash: bytes
    fingerprint: bytes
    """Of the request that came with it."""

    @property
    def lock(self) -> Lock:
        return Lock(Scope.ANSWER, int.from_bytes(self.hash[:3]))

    def keep(self, answer: Answer, now: int, auction: int | None = None) -> KeptAnswer:
        return KeptAnswer(self.hash, self.fingerprint, answer.created, compact(answer.document), now, auction)

    def replay(self, kept: KeptAnswer) -> Answer:
        if kept.fingerprint != self.fingerprint:
            raise KeyReused("This key was used for a different request. Give each request its own.", "Idempotency-Key")
        return Answer(bool(kept.created), json.loads(kept.document))


class Retry(NamedTuple):
    """What makes a request that hands out tokens safe to send again: the caller's own token, and its key."""

    token: str
    key_text: str | None

    def key(self, route: str, *request: bytes) -> Key | None:
        return key_of(self.key_text, hash_of(self.token), route, *request)


NO_RETRY = Retry("", None)


class Minter:
    """Makes tokens that it can make again from a stored salt, but only with the caller's token and key at hand."""

    def __init__(self, retry: Retry | None, salt: str | None = None) -> None:
        self.salt = salt or secrets.token_hex(24)
        self._secret = f"{retry.token}\n{retry.key_text}".encode(errors="replace") if retry else secrets.token_bytes(32)

    def token(self, place: int = 0) -> str:
        return token_from(hmac.digest(self._secret, f"{self.salt} {place}".encode(), "sha256"))


def key_of(text: str | None, token_hash: bytes, route: str, *request: bytes) -> Key | None:
    """Return the stored form of an Idempotency-Key, which belongs to one token and one route."""
    if text is None:
        return None
    fingerprint = hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in request))
    return Key(hashlib.sha256(token_hash + f"{route}\n{text}".encode()).digest(), fingerprint.digest())


def first_answer(db: Session, key: Key | None) -> Answer | None:
    kept = idempotency.load(db, [key.hash]) if key else {}
    if not key or not kept:
        return None
    db.confirm()
    return key.replay(kept[key.hash])


def keep_answer(db: Session, key: Key | None, answer: Answer, auction: AuctionRow | None = None) -> Answer:
    """Store an answer for repeats of its request. Call it in the work's transaction, with the key's lock."""
    if key:
        idempotency.add(db, [key.keep(answer, db.now(), auction.number if auction else None)])
    return answer


def locks_of(key: Key | None) -> list[Lock]:
    return [key.lock] if key else []

"""The hashes of a sealed auction. Each is the SHA-256 of a canonical JSON list that starts with its own label."""

from collections.abc import Iterable
from hashlib import sha256
from typing import NamedTuple

from truebid.domain.strict_json import Document, canonical


class ListItem(NamedTuple):
    """An envelope as the list names it."""

    holder: bytes
    digest: bytes

    def document(self) -> dict[str, str]:
        return {"holder": self.holder.hex(), "digest": self.digest.hex()}


def labeled_hash(*items: object) -> bytes:
    return sha256(canonical(items).encode()).digest()


def holder_of(token: str) -> bytes:
    """Return the name under which a token's envelopes are listed. It shows neither the token nor the bidder."""
    return labeled_hash("truebid-holder/1", token)


def list_digest(auction_id: str, items: Iterable[ListItem]) -> bytes:
    return labeled_hash("truebid-envelopes/1", auction_id, [[item.holder.hex(), item.digest.hex()] for item in items])


def terms_digest(auction_id: str, terms: Document) -> bytes:
    return labeled_hash("truebid-terms/1", auction_id, terms)


def receipts_digest(receipts: Iterable[bytes]) -> bytes:
    """Return the hash of the listed envelopes' receipts. It binds their bidders' tags, and shows nothing of them."""
    return labeled_hash("truebid-receipts/1", [receipt.hex() for receipt in receipts])


def terms_statement(terms: str, listed: str, receipts: str | None) -> bytes:
    """Return what a keyholder's `terms_signature` signs, from the digests of the terms, the list and the receipts."""
    return labeled_hash("truebid-release/1", terms, listed, receipts)


class Contexts:
    """Computes the contexts of one auction's envelopes. Its terms are hashed once, however long they are."""

    def __init__(self, auction_id: str, terms: Document) -> None:
        self._start = sha256(canonical(["truebid-envelope/1", auction_id, terms]).removesuffix("]").encode())

    def of(self, holder: bytes) -> bytes:
        digest = self._start.copy()
        digest.update(f',"{holder.hex()}"]'.encode())
        return digest.digest()


def short_form(digest: bytes) -> str:
    """Return a hash's first 128 bits in groups, for people to compare, such as `1f0c-77a2-…`."""
    return digest[:16].hex("-", 2)

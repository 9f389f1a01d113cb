"""The hashes of a sealed auction. Each is the SHA-256 of a canonical JSON list that starts with its own label."""

from collections.abc import Iterable, Sequence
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


def envelope_digest(envelope: bytes, tags: Sequence[str] | None) -> bytes:
    """Return an envelope's digest on the list. It binds its bidder's tags too, since they can decide who wins."""
    digest = sha256(envelope).digest()
    return sha256(digest + labeled_hash("truebid-tags/1", list(tags))).digest() if tags else digest


def list_digest(auction_id: str, items: Iterable[ListItem]) -> bytes:
    return labeled_hash("truebid-envelopes/1", auction_id, [[item.holder.hex(), item.digest.hex()] for item in items])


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

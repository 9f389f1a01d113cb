"""An envelope as a bidder sends it, and as it is stored in the place of a bid's ask."""

import struct
from base64 import b64decode, b64encode
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple, Self

from truebid.domain.sealing.digests import ListItem
from truebid.domain.sealing.envelopes import LOCK_SIZE, PADDING, TAG_SIZE, Locks
from truebid.domain.sealing.limits import MAX_TEXT_BYTES
from truebid.domain.strict_json import Document
from truebid.refusals import Invalid, TooLarge

LISTED_SIZE = 64
"""A packed envelope starts with its holder and its digest."""

_HEAD = struct.Struct("<32s32sI")
"""The holder, the digest, and the size of the tags, which follow. Envelopes are stored, so this must not change."""


class PlacedEnvelope(NamedTuple):
    item: ListItem
    tags: Sequence[str]
    """Those of its bidder."""
    content: bytes

    @classmethod
    def from_request(cls, document: object, locks: Locks, holder: bytes, tags: Sequence[str]) -> Self:
        """Check all that can be checked without a key."""
        if type(document) is not dict or document.keys() != {"envelope"}:
            raise plain_bid_refused()
        content = _decoded(document["envelope"])
        if (size := locks.text_size(content)) is None:
            overhead = LOCK_SIZE * len(locks.keys) + TAG_SIZE
            reason = f"An envelope here has {overhead} bytes plus a multiple of {PADDING:,}, not {len(content):,}."
            raise Invalid(f"{reason} Seal the bid for all of this auction's keyholders.", "envelope")
        require_sealable(size)
        return cls(ListItem(holder, sha256(content).digest()), tags, content)

    @classmethod
    def unpack(cls, ask: bytes) -> Self:
        holder, digest, size = _HEAD.unpack_from(ask)
        tags = ask[_HEAD.size : _HEAD.size + size].decode()
        return cls(ListItem(holder, digest), tags.split("\n") if tags else [], ask[_HEAD.size + size :])

    def pack(self) -> bytes:
        tags = "\n".join(self.tags).encode()
        return _HEAD.pack(*self.item, len(tags)) + tags + self.content

    def bound_fields(self) -> Document:
        """Return what its receipt binds, besides the id and the time."""
        return {**self.item.document(), **({"tags": list(self.tags)} if self.tags else {})}

    def in_base64(self) -> str:
        return b64encode(self.content).decode()


def kilobytes(ask: bytes) -> int:
    """Return the room that a packed envelope takes of its auction's limit."""
    return len(ask) // 1024


def require_sealable(text_size: int) -> None:
    if text_size > MAX_TEXT_BYTES:
        raise TooLarge(f"The bid in an envelope can have at most {MAX_TEXT_BYTES:,} bytes.", "envelope")


def plain_bid_refused() -> Invalid:
    return Invalid(
        'This auction takes a bid only in a sealed envelope, as {"envelope": BASE64} and nothing else. '
        "The console, the Python client and `truebid bid` seal it for you.",
        "envelope",
    )


def import_refused() -> Invalid:
    return Invalid(
        "An auction with keyholders takes no bids from a file, since whoever has the file has read them. "
        "Let each bidder seal its own bid, or leave out the term sealing.",
        "sealing",
    )


def _decoded(text: object) -> bytes:
    with suppress(ValueError):
        if type(text) is str:
            return b64decode(text, validate=True)
    raise Invalid("Give the envelope as text in base64, with its padding and no line breaks.", "envelope")

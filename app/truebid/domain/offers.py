"""The offers of a bid, and how a bid that lists them is packed.

Such an ask starts with its number of offers, negated, which no ask of one bundle can. Asks are stored, so the packing
must not change.
"""

import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from truebid.domain.strict_json import Document

_COUNT = struct.Struct("<i")
_HEAD = struct.Struct("<qii")
"""An offer's value, and the bytes of its group and of its bundle, which follow."""


class Offer(NamedTuple):
    bundle: dict[int, int]
    """The quantity of each good, by its number."""
    value: int
    group: str | None = None


def pack_bundle(bundle: dict[int, int]) -> bytes:
    flat = [number for pair in sorted(bundle.items()) for number in pair]
    return struct.pack(f"<{len(flat)}i", *flat)


def unpack_bundle(ask: bytes) -> dict[int, int]:
    return dict(struct.iter_unpack("<ii", ask))


def pack_offers(offers: Sequence[Offer]) -> bytes:
    parts = [_COUNT.pack(-len(offers))]
    for offer in offers:
        group, bundle = (offer.group or "").encode(), pack_bundle(offer.bundle)
        parts += [_HEAD.pack(offer.value, len(group), len(bundle)), group, bundle]
    return b"".join(parts)


def listed_offers(ask: bytes) -> int:
    """How many offers the ask lists, which is none if it is one bundle."""
    count: int = _COUNT.unpack_from(ask)[0]
    return max(-count, 0)


def unpack_offers(ask: bytes) -> Iterator[Offer]:
    at = _COUNT.size
    for _ in range(listed_offers(ask)):
        value, group_size, bundle_size = _HEAD.unpack_from(ask, at)
        group_at = at + _HEAD.size
        bundle_at = group_at + group_size
        at = bundle_at + bundle_size
        yield Offer(unpack_bundle(ask[bundle_at:at]), value, ask[group_at:bundle_at].decode() or None)


def offers_of(bid: Document) -> list[Document]:
    """The offers of a bid or an outcome for goods, in whichever form it was placed."""
    return bid.get("offers") or [{"bundle": bid["bundle"], "value": bid["value"], "group": None}]

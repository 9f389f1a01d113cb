"""The offers of a bid and its conditions, and how they are packed into an ask.

An ask that lists offers starts with their number, negated, which no ask of one bundle can. If the bid has volumes,
limits, discounts or tags, those follow the last offer as JSON. Asks are stored, so the packing must not change.
"""

import json
import struct
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from truebid.domain.strict_json import Document, compact
from truebid.mechanism.optimal.awards.market import Discount as Discount
from truebid.mechanism.optimal.awards.market import Goods
from truebid.mechanism.optimal.awards.market import Limit as Limit

VOLUME_FIELDS = ("up_to", "at_least")
CONDITION_FIELDS = ("limits", "discounts", "tags")
BID_FIELDS = ("bundle", "offers", "source", "target", "demand", "value", *VOLUME_FIELDS, *CONDITION_FIELDS)
"""Every field that says what a bid is for."""

_COUNT = struct.Struct("<i")
_HEAD = struct.Struct("<qii")
"""An offer's value, and the bytes of its group and of its bundle, which follow."""


class Offer(NamedTuple):
    bundle: dict[int, int]
    """The quantity of each good, by its number."""
    value: int
    group: str | None = None
    up_to: int | None = None
    at_least: int | None = None
    """These two count times, and are None where the bidder left them out."""

    @property
    def most(self) -> int:
        return self.up_to or 1

    @property
    def least(self) -> int:
        return self.at_least or 1

    @property
    def has_volume(self) -> bool:
        return bool(self.up_to or self.at_least)


class Conditions(NamedTuple):
    """What a bid has besides its offers."""

    limits: Sequence[Limit] = ()
    discounts: Sequence[Discount] = ()
    tags: Sequence[str] = ()


class Contents(NamedTuple):
    """All that is packed in an ask that lists offers."""

    offers: list[Offer]
    conditions: Conditions = Conditions()
    single: bool = False
    """Whether the bid was placed as one `bundle` and `value`, and not as a list."""

    @property
    def has_volumes(self) -> bool:
        """Whether the bid has anything that can be taken in part, a limit or a discount."""
        return bool(self.conditions.limits or self.conditions.discounts) or any(o.has_volume for o in self.offers)


def pack_bundle(bundle: dict[int, int]) -> bytes:
    flat = [number for pair in sorted(bundle.items()) for number in pair]
    return struct.pack(f"<{len(flat)}i", *flat)


def unpack_bundle(ask: bytes) -> dict[int, int]:
    return dict(struct.iter_unpack("<ii", ask))


def pack_offers(offers: Sequence[Offer]) -> bytes:
    return pack_contents(Contents(list(offers)))


def pack_contents(contents: Contents) -> bytes:
    parts = [_COUNT.pack(-len(contents.offers))]
    for offer in contents.offers:
        group, bundle = (offer.group or "").encode(), pack_bundle(offer.bundle)
        parts += [_HEAD.pack(offer.value, len(group), len(bundle)), group, bundle]
    limits, discounts, tags = contents.conditions
    rest = {
        "volumes": [[n, each.up_to, each.at_least] for n, each in enumerate(contents.offers) if each.has_volume],
        "limits": [[each.at_most, _listed(each.goods)] for each in limits],
        "discounts": [[each.start, str(each.percent), _listed(each.goods)] for each in discounts],
        "tags": tags,
        "single": contents.single,
    }
    if rest := {name: part for name, part in rest.items() if part}:
        parts.append(compact(rest).encode())
    return b"".join(parts)


def listed_offers(ask: bytes) -> int:
    """How many offers the ask lists, which is none if it is one bundle."""
    count: int = _COUNT.unpack_from(ask)[0]
    return max(-count, 0)


def unpack_offers(ask: bytes) -> Iterator[Offer]:
    return iter(unpack_contents(ask).offers if listed_offers(ask) else ())


def unpack_contents(ask: bytes) -> Contents:
    """Unpack an ask that lists offers."""
    at, offers = _COUNT.size, []
    for _ in range(listed_offers(ask)):
        value, group_size, bundle_size = _HEAD.unpack_from(ask, at)
        group_at = at + _HEAD.size
        bundle_at = group_at + group_size
        at = bundle_at + bundle_size
        offers.append(Offer(unpack_bundle(ask[bundle_at:at]), value, ask[group_at:bundle_at].decode() or None))
    if at == len(ask):
        return Contents(offers)
    rest = json.loads(ask[at:])
    for position, up_to, at_least in rest.get("volumes", ()):
        offers[position] = offers[position]._replace(up_to=up_to, at_least=at_least)
    conditions = Conditions(
        [Limit(at_most, _as_set(goods)) for at_most, goods in rest.get("limits", ())],
        [Discount(start, Fraction(percent), _as_set(goods)) for start, percent, goods in rest.get("discounts", ())],
        rest.get("tags", ()),
    )
    return Contents(offers, conditions, rest.get("single", False))


def offers_of(bid: Document) -> list[Document]:
    """The offers of a bid or an outcome for goods, in whichever form it was placed."""
    volume = {field: bid[field] for field in VOLUME_FIELDS if field in bid}
    return bid.get("offers") or [{"bundle": bid["bundle"], "value": bid["value"], "group": None} | volume]


def bid_fields_of(document: Document) -> Document:
    """The bid within an outcome, or within any other document that has one."""
    return {field: document[field] for field in BID_FIELDS if field in document}


def _listed(goods: Goods) -> list[int] | None:
    return None if goods is None else sorted(goods)


def _as_set(goods: list[int] | None) -> Goods:
    return None if goods is None else frozenset(goods)

"""A bid, and what became of it."""

from typing import Annotated, Literal

from pydantic import Field

from truebid.documents.base import Absent, Digest, Id, Model, Money, Open, Page, Time

Fallback = Annotated[Open[Literal["greedy"]], Field(description="Set if the greedy decided in the place of `optimal`.")]


class PlacedOffer(Model):
    bundle: dict[str, int]
    value: Money
    group: str | None
    """Of a bidder's offers with the same group, at most one wins."""


class Ask(Model):
    """A `bundle` and its `value`; on a network `source`, `target`, `demand` and `value`; or several `offers`."""

    bundle: Absent[dict[str, int]] = None
    source: Absent[str] = None
    target: Absent[str] = None
    demand: Absent[int] = None
    offers: Absent[list[PlacedOffer]] = None
    value: Absent[Money] = None


class _Identified(Model):
    id: Id


class Bid(Ask, _Identified):
    """A bid that was placed. Its receipt is the hash of its other fields and of the auction's terms."""

    placed_at: Time
    salt: str
    receipt: Digest


class SealedBid(_Identified):
    """A standing bid, for a token that may not read it."""

    placed_at: Time
    receipt: Digest
    note: str


class _Owned(Model):
    bidder: str | None
    """Null where names are withheld."""


class Outcome(Bid, _Owned):
    imported: bool
    token_replacements: int
    won: bool
    payment: Money
    critical_value: Money | None
    path: list[str] | None = None
    """On a network: the winner's links from the source."""
    awarded: Absent[list[int]] = None
    """Under `optimal`: the positions of the winning offers, from 0."""
    fallback: Absent[Fallback] = None
    explanation: Absent[str] = None
    """Not in the record."""


class Outcomes(Page[Outcome]):
    pass

"""A bid, and what became of it."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from truebid.documents.base import Absent, Digest, Id, Model, Money, Open, Page, Time

Fallback = Annotated[Open[Literal["greedy"]], Field(description="Set if the greedy decided in the place of `optimal`.")]


class PlacedOffer(Model):
    bundle: dict[str, int]
    value: Money
    group: str | None
    """Of a bidder's offers with the same group, at most one wins."""
    up_to: Absent[int] = None
    at_least: Absent[int] = None
    """The offer is taken not at all, or from `at_least` to `up_to` times. Both are 1 where they are left out."""


class PlacedLimit(Model):
    """The bidder is awarded at most so many units of these goods, or of all goods."""

    goods: Absent[list[str]] = None
    at_most: int


class PlacedDiscount(Model):
    """Once the bidder is awarded `from` units of these goods, its offers within them are cheaper by `percent`."""

    model_config = ConfigDict(serialize_by_alias=True)

    goods: Absent[list[str]] = None
    from_: int = Field(alias="from")
    percent: Money


class Ask(Model):
    """A `bundle` and its `value`; on a network `source`, `target`, `demand` and `value`; or several `offers`."""

    bundle: Absent[dict[str, int]] = None
    source: Absent[str] = None
    target: Absent[str] = None
    demand: Absent[int] = None
    offers: Absent[list[PlacedOffer]] = None
    value: Absent[Money] = None
    up_to: Absent[int] = None
    at_least: Absent[int] = None
    limits: Absent[list[PlacedLimit]] = None
    discounts: Absent[list[PlacedDiscount]] = None
    tags: Absent[list[str]] = None
    """Those that the auctioneer gave the bidder."""


class _Identified(Model):
    id: Id


class Bid(Ask, _Identified):
    """A bid that was placed. Its receipt is the hash of its other fields and of the auction's terms."""

    placed_at: Time
    salt: str
    receipt: Digest
    warnings: Absent[list[str]] = None
    """Only in the answer to placing it, such as of groups whose names look alike. The receipt does not bind them."""
    holder: Absent[Digest] = None
    digest: Absent[Digest] = None
    """These two name the envelope that the bid came in. The receipt then binds them in place of what was bid."""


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
    times: Absent[list[int]] = None
    """How many times each offer of `awarded` is taken, if any offer of the bid has `up_to`."""
    awarded_value: Absent[Money] = None
    """What was awarded, at the bid's prices and after its discounts, if the bid has `up_to` or `discounts`."""
    vcg_payment: Absent[Money] = None
    """Under `core`, what a winner's payment would have been under `vcg`."""
    fallback: Absent[Fallback] = None
    explanation: Absent[str] = None
    """Not in the record."""


class Outcomes(Page[Outcome]):
    pass

"""An auction, with its terms as they were stored."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, create_model

from truebid.documents.base import Absent, Id, Model, Money, Open, Page, Time
from truebid.domain.lifecycle import Status
from truebid.domain.rules import Payments
from truebid.domain.terms import SIMPLE_TERMS, Disclosure, Terms
from truebid.mechanism.rules import Rule


class ListedGood(Model):
    name: str
    supply: int
    reserve: Money
    reference_price: Money | None
    description: Absent[str] = None
    choice: Absent[bool] = None
    """Not for sale: it only keeps one bidder's imported bids from winning together."""


class ListedNode(Model):
    name: str
    capacity: int | None


class ListedLink(Model):
    name: str
    source: str
    target: str
    capacity: int | None


class ListedNetwork(Model):
    directed: bool
    reserve: Money
    nodes: list[ListedNode]
    links: list[ListedLink]


class ListedCap(Model):
    tag: Absent[str] = None
    goods: Absent[list[str]] = None
    together: Absent[bool] = None
    at_most: int


class ListedHandicap(Model):
    tag: Absent[str] = None
    goods: Absent[list[str]] = None
    per_unit: Money


class ListedAwardRules(Model):
    max_winners: Absent[int] = None
    caps: Absent[list[ListedCap]] = None
    handicaps: Absent[list[ListedHandicap]] = None
    cover: Absent[bool] = None


class ListedKeyholder(Model):
    name: str
    key: str
    signing_key: str


class ListedSealing(Model):
    quorum: int
    keyholders: list[ListedKeyholder]


class ListedDocument(Model):
    name: str
    size: int
    sha256: str


class _TypedTerms(Model):
    """The terms that receipts bind, with defaults written out and `auto` resolved."""

    title: str
    currency: str | None
    decimals: int
    rule: Open[Rule]
    max_bundle_size: int | None
    max_quantity: int | None
    disclosure: Open[Disclosure]
    goods: Absent[list[ListedGood]] = None
    network: Absent[ListedNetwork] = None
    """Instead of `goods`."""
    description: Absent[str] = None
    seller: Absent[str] = None
    contact: Absent[str] = None
    direction: Absent[Open[Literal["sell", "buy"]]] = None
    max_offers: Absent[int] = None
    time_zone: Absent[str] = None
    payments: Absent[Open[Payments]] = None
    award_rules: Absent[ListedAwardRules] = None
    sealing: Absent[ListedSealing] = None
    admission: Absent[Open[Literal["invitation", "application"]]] = None
    documents: Absent[list[ListedDocument]] = None


def _other_terms() -> dict[str, Any]:
    """A field for each term of the model that has no type of its own above."""
    absent: Any = Absent
    return {
        name: (absent[SIMPLE_TERMS.get(name, Any)], Field(None, description=field.description))
        for name, field in Terms.model_fields.items()
        if name not in (*_TypedTerms.model_fields, "opens_at", "closes_at")
    }


if TYPE_CHECKING:
    FixedTerms = _TypedTerms
else:
    FixedTerms = create_model(
        "FixedTerms", __base__=_TypedTerms, __doc__=_TypedTerms.__doc__, __module__=__name__, **_other_terms()
    )


class ClearingProgress(Model):
    attempts: int
    stage: str | None
    percent: int | None
    failure: str | None
    """Set once an attempt has failed."""
    stopped: Absent[bool] = None
    """The search gave up. Only closing again, with or without the fallback, or cancelling will end this."""
    queued: Absent[bool] = None
    """The workers are busy with other closes, and this one waits for its turn."""


class _State(Model):
    id: Id
    status: Open[Status]
    closes_at: Time | None


class Auction(FixedTerms, _State):
    opens_at: Absent[Time] = None
    """Only on a draft that opens by itself."""
    clearing: Absent[ClearingProgress] = None
    """Only while the status is `closing`."""
    bids_opened: Absent[bool] = None
    """Only on an auction that was cancelled after its envelopes had been opened."""


class Auctions(Page[Auction]):
    pass

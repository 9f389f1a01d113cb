"""The base class of the catalogs, with the one validator of a bid."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

from truebid.domain.money import from_ticks, to_ticks
from truebid.domain.offers import listed_offers
from truebid.domain.strict_json import Document, fields_of
from truebid.domain.terms import Terms
from truebid.mechanism.markets import Market
from truebid.refusals import BelowReserve, Invalid

_ONLY_UNDER_OPTIMAL = {
    "offers": "several offers in a bid",
    "up_to": "offers that can be taken in part",
    "at_least": "offers that can be taken in part",
    "limits": "limits in a bid",
    "discounts": "discounts",
    "tags": "tags",
}


class Bid(NamedTuple):
    ask: bytes
    value: int
    """Of a bid that lists offers, the sum of their values, which only serves to order bids by size."""


class Resource(NamedTuple):
    """A good, a link or a node. Its place in `Catalog.resources` is the mechanism's number for it."""

    kind: str
    name: str
    supply: int | None


class Catalog(ABC):
    bid_fields: ClassVar[tuple[str, ...]]
    _required_fields: ClassVar[tuple[str, ...]]
    resources: list[Resource]
    max_bids: int
    max_offers: int | None = None
    """In the whole auction, where a bid can hold several."""
    offers_in_bid = 1

    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    @cached_property
    def fixed_terms(self) -> Document:
        return self.terms.unchangeable()

    def money(self, ticks: int) -> str:
        return from_ticks(ticks, self.terms.decimals) if ticks >= 0 else f"-{self.money(-ticks)}"

    def check(self, document: object, choices: bool = False, tags: bool = False) -> Bid:
        """Validate a bid's document. A refusal's place is the field at fault.

        With `tags` it may have tags, as a bid in a file does. `choices` is for a bid that was stored or recorded,
        which may have tags and may ask for a choice good.
        """
        if type(document) is dict and not _ONLY_UNDER_OPTIMAL.keys().isdisjoint(document):
            field = next(field for field in _ONLY_UNDER_OPTIMAL if field in document)
            raise Invalid(f"Only an auction of goods under the rule optimal takes {_ONLY_UNDER_OPTIMAL[field]}.", field)
        fields = fields_of(document, self.bid_fields, self._required_fields)
        ask, reserve = self._check_ask(fields, choices)
        return Bid(ask, self._check_value(fields["value"], reserve))

    def with_tags(self, bid: Bid, tags: Sequence[str]) -> Bid:
        """Add a bidder's tags to its bid. A rule that takes no tags returns the bid as it is."""
        return bid

    def warnings_of(self, bid: Bid) -> list[str]:
        """List warnings for the bidder, where its valid bid may not mean what it intended."""
        return []

    @abstractmethod
    def _check_ask(self, fields: Document, choices: bool) -> tuple[bytes, int]:
        """Validate what a bid asks for. Return it packed, with its reserve."""

    def _check_value(self, amount: object, reserve: int) -> int:
        value = to_ticks(amount, self.terms.decimals, "value")
        if value < reserve:
            raise BelowReserve(f"The offer is below the reserve; offer at least {self.money(reserve)}.", "value")
        return value

    def offers_in(self, ask: bytes) -> int:
        return listed_offers(ask) or 1

    def document(self, bid: Bid) -> Document:
        """The bid's fields, in the form in which it was placed. `check` takes them back."""
        fields = self.describe(bid.ask)
        if not listed_offers(bid.ask):
            fields["value"] = self.money(bid.value)
        return fields

    @abstractmethod
    def describe(self, ask: bytes) -> Document:
        """Unpack an ask into the fields of a bid document."""

    @abstractmethod
    def in_words(self, bid: Document) -> str:
        """What a bid document asks for, in a few words."""

    @abstractmethod
    def market(self, asks: Sequence[bytes], values: Sequence[int]) -> Market: ...

    @abstractmethod
    def by_resource(self, figures: Sequence[object], field: str) -> Document:
        """One figure for each resource, as the fields of a result or a certificate."""

    @abstractmethod
    def route(self, links: Sequence[int] | None) -> Document:
        """The fields of an outcome that say which way a winner was routed."""

    @abstractmethod
    def shortage(self, resource: int) -> str:
        """Why a loser lost, as a clause."""

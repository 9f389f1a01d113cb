"""Goods under the rule optimal, and bids that list offers."""

from collections.abc import Sequence

from truebid import limits
from truebid.domain.catalog.base import Bid
from truebid.domain.catalog.goods import GoodsCatalog
from truebid.domain.money import for_people, to_ticks
from truebid.domain.offers import Offer, pack_offers, unpack_offers
from truebid.domain.strict_json import Document, fields_of
from truebid.domain.terms import Good, Terms
from truebid.domain.values import clean_name, counted
from truebid.refusals import (
    AboveReserve,
    BundleTooLarge,
    Invalid,
    Refusal,
)

MAX_CEILING = 10**18
"""Of one offer in a tender, in ticks."""

_OFFERS_IN_WORDS = 12


class OffersCatalog(GoodsCatalog):
    """A bid may list several offers, and the auction may be a tender."""

    max_bids = limits.MAX_OFFERS
    max_offers: int = limits.MAX_OFFERS

    def __init__(self, terms: Terms, goods: list[Good]) -> None:
        super().__init__(terms, goods)
        self.offers_in_bid = terms.max_offers or limits.MAX_OFFERS_IN_BID

    def _check_offers(self, document: Document) -> Bid:
        if "bundle" in document or "value" in document:
            raise Invalid("Give either offers, or one bundle with its value, and not both.", "offers")
        listed = fields_of(document, ("offers",))["offers"]
        if type(listed) is not list or not listed:
            raise Invalid('List at least one offer, as [{"bundle": ["A"], "value": "15.00"}].', "offers")
        if len(listed) > self.offers_in_bid:
            raise BundleTooLarge(
                f"A bid in this auction can hold at most {counted(self.offers_in_bid, 'offer')}.", "offers"
            )
        offers = []
        for position, each in enumerate(listed):
            try:
                offers.append(self._check_offer(each))
            except Refusal as refusal:
                raise refusal.at(f"offers[{position}]" + (refusal.place and f".{refusal.place}")) from None
        return self.bid_of(offers)

    def _check_offer(self, document: object) -> Offer:
        fields = fields_of(document, (*self.bid_fields, "group"), self._required_fields)
        bundle, reserve = self._check_bundle(fields["bundle"])
        group = None if fields.get("group") is None else clean_name(fields["group"], "group")
        return Offer(bundle, self._check_value(fields["value"], reserve), group)

    def _check_value(self, amount: object, reserve: int) -> int:
        if not self.terms.tender:
            return super()._check_value(amount, reserve)
        value = to_ticks(amount, self.terms.decimals, "value")
        if value > reserve:
            raise AboveReserve(f"The cost is above the ceiling; ask for at most {self.money(reserve)}.", "value")
        if reserve > MAX_CEILING:
            raise BundleTooLarge(f"One offer's ceiling can be at most {self.money(MAX_CEILING)}; split it.", "bundle")
        return value

    def bid_of(self, offers: Sequence[Offer]) -> Bid:
        """The bid that lists these offers, each of which has been checked."""
        return Bid(pack_offers(offers), sum(offer.value for offer in offers))

    def surplus_of(self, offer: Offer) -> int:
        gain = offer.value - self.reserve_of(offer)
        return -gain if self.terms.tender else gain

    def describe(self, ask: bytes) -> Document:
        offers = [
            {
                "bundle": {self._names[good]: quantity for good, quantity in offer.bundle.items()},
                "value": self.money(offer.value),
                "group": offer.group,
            }
            for offer in unpack_offers(ask)
        ]
        return {"offers": offers} if offers else super().describe(ask)

    def in_words(self, bid: Document) -> str:
        """The offers of a group are joined by "or"."""
        if not (offers := bid.get("offers")):
            return super().in_words(bid)
        groups: dict[object, list[str]] = {}
        for position, offer in enumerate(offers[:_OFFERS_IN_WORDS]):
            words = f"[{super().in_words(offer)}] at {for_people(offer['value'])}"
            groups.setdefault(offer["group"] or position, []).append(words)
        parts = [("either " if len(some) > 1 else "") + " or ".join(some) for some in groups.values()]
        if len(offers) > _OFFERS_IN_WORDS:
            parts.append(counted(len(offers) - _OFFERS_IN_WORDS, "more offer"))
        return ", and ".join(parts)

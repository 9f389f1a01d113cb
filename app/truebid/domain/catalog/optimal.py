"""Goods under the rule optimal, whose bids can list offers and have volumes, limits, discounts and tags."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from truebid import limits
from truebid.domain.award_words import volume_in_words
from truebid.domain.catalog.base import Bid
from truebid.domain.catalog.conditions import check_conditions, check_each, describe_conditions
from truebid.domain.catalog.goods import GoodsCatalog
from truebid.domain.money import for_people, to_ticks
from truebid.domain.names import look_alikes
from truebid.domain.offers import (
    CONDITION_FIELDS,
    VOLUME_FIELDS,
    Conditions,
    Contents,
    Offer,
    listed_offers,
    pack_bundle,
    pack_contents,
    unpack_bundle,
    unpack_contents,
)
from truebid.domain.strict_json import Document, fields_of
from truebid.domain.terms import AwardRules, Good, Terms
from truebid.domain.values import clean_name, counted, quoted, whole_units
from truebid.mechanism.optimal.awards import market
from truebid.mechanism.optimal.awards.evaluation import prices_of
from truebid.refusals import AboveReserve, BundleTooLarge, ExceedsSupply, Invalid

MAX_CEILING = 10**18
"""Of one offer in a tender, in ticks."""

_OFFERS_IN_WORDS = 12
_LARGEST_SIZE = 2**63 - 1
_NO_CONDITIONS = Conditions()


class OffersCatalog(GoodsCatalog):
    """The catalog under `optimal`. A bid may list several offers, and the auction may be a tender."""

    max_bids = limits.MAX_OFFERS
    max_offers: int = limits.MAX_OFFERS

    def __init__(self, terms: Terms, goods: list[Good]) -> None:
        super().__init__(terms, goods)
        self.offers_in_bid = terms.max_offers or limits.MAX_OFFERS_IN_BID

    def check(self, document: object, choices: bool = False, tags: bool = False) -> Bid:
        single = type(document) is not dict or "offers" not in document
        if single:
            fields = fields_of(document, (*self.bid_fields, *VOLUME_FIELDS, *CONDITION_FIELDS), self._required_fields)
            offers = [self._check_offer({name: each for name, each in fields.items() if name not in CONDITION_FIELDS})]
        else:
            fields = self._fields_beside_offers(document)
            offers = check_each(fields["offers"], self._check_offer, "offers")
        if "tags" in fields and not (tags or choices):
            raise Invalid("Only the auctioneer gives a bidder its tags. Leave them out, and yours are added.", "tags")
        return self._packed(Contents(offers, check_conditions(fields, self._numbers, self.terms.tender), single))

    def _fields_beside_offers(self, document: object) -> Document:
        if type(document) is dict and ("bundle" in document or "value" in document):
            raise Invalid("Give either offers, or one bundle with its value, and not both.", "offers")
        fields = fields_of(document, ("offers", *CONDITION_FIELDS))
        if type(listed := fields["offers"]) is not list or not listed:
            raise Invalid('List at least one offer, as [{"bundle": ["A"], "value": "15.00"}].', "offers")
        if len(listed) > self.offers_in_bid:
            most = counted(self.offers_in_bid, "offer")
            raise BundleTooLarge(f"A bid in this auction can hold at most {most}.", "offers")
        return fields

    def _check_offer(self, document: object) -> Offer:
        fields = fields_of(document, (*self.bid_fields, "group", *VOLUME_FIELDS), self._required_fields)
        bundle, reserve = self._check_bundle(fields["bundle"])
        group = None if fields.get("group") is None else clean_name(fields["group"], "group")
        if self.terms.cover and not all(self._reserves[good] for good in bundle):
            value = to_ticks(fields["value"], self.terms.decimals, "value")  # no ceiling applies
        else:
            value = self._check_value(fields["value"], reserve)
        up_to, at_least = (
            None if fields.get(name) is None else whole_units(fields[name], name) for name in VOLUME_FIELDS
        )
        offer = Offer(bundle, value, group, up_to, at_least)
        if offer.has_volume:
            self._check_volume(offer)
        return offer

    def _check_value(self, amount: object, reserve: int) -> int:
        if not self.terms.tender:
            return super()._check_value(amount, reserve)
        value = to_ticks(amount, self.terms.decimals, "value")
        if value > reserve:
            raise AboveReserve(f"The cost is above the ceiling; ask for at most {self.money(reserve)}.", "value")
        if reserve > MAX_CEILING:
            raise BundleTooLarge(f"One offer's ceiling can be at most {self.money(MAX_CEILING)}; split it.", "bundle")
        return value

    def _check_volume(self, offer: Offer) -> None:
        """Refuse a volume that could never win. An `up_to` beyond the supply is harmless, and is taken."""
        if offer.least > offer.most:
            maximum = "which is 1 unless up_to is given" if offer.up_to is None else f"up_to, which is {offer.up_to:,}"
            raise Invalid(f"The minimum of {offer.least:,} is above the maximum, {maximum}.", "at_least")
        for number, quantity in offer.bundle.items():
            good, most = self.goods[number], self.terms.max_quantity
            if offer.least * quantity > good.supply:
                there = "the tender wants" if self.terms.tender else "the supply is"
                needs = f"{offer.least * quantity:,} of {quoted(good.name)}"
                raise ExceedsSupply(f"This minimum comes to {needs}, but {there} {good.supply:,}.", "at_least")
            if most and offer.most * quantity > most:
                units = f"{counted(most, 'unit')} of a good, all its times together"
                raise BundleTooLarge(f"An offer in this auction can ask for at most {units}.", "up_to")

    def bid_of(self, offers: Sequence[Offer], conditions: Conditions = _NO_CONDITIONS) -> Bid:
        """The bid that lists these offers. They and the conditions must have been checked."""
        return self._packed(Contents(list(offers), conditions))

    def _packed(self, contents: Contents) -> Bid:
        first = contents.offers[0]
        if contents.single and not first.has_volume and not any(contents.conditions):
            return Bid(pack_bundle(first.bundle), first.value)
        return Bid(pack_contents(contents), min(sum(offer.value for offer in contents.offers), _LARGEST_SIZE))

    def contents(self, bid: Bid) -> Contents:
        if listed_offers(bid.ask):
            return unpack_contents(bid.ask)
        return Contents([Offer(unpack_bundle(bid.ask), bid.value)], single=True)

    def conditions(self, bid: Bid) -> Conditions:
        return self.contents(bid).conditions

    def joined_conditions(self, parts: Sequence[Bid]) -> Conditions:
        """The conditions of one bid that a file gives in several parts. What is repeated counts once."""
        by_kind = zip(*map(self.conditions, parts), strict=True)
        joined = Conditions._make(list(dict.fromkeys(chain.from_iterable(kind))) for kind in by_kind)
        return check_conditions(describe_conditions(joined, self._names), self._numbers, self.terms.tender)

    def with_tags(self, bid: Bid, tags: Sequence[str]) -> Bid:
        if not tags:
            return bid
        contents = self.contents(bid)
        return self._packed(contents._replace(conditions=contents.conditions._replace(tags=tags)))

    def warnings_of(self, bid: Bid) -> list[str]:
        groups = [offer.group for offer in self.offers(bid) if offer.group]
        return [
            f"The groups {quoted(earlier)} and {quoted(group)} look alike, but count as two, so an offer of each may "
            "win. If they are one, write them alike."
            for group, earlier in look_alikes(groups)[: limits.MOST_ERRORS]
        ] + self._warnings_of_gaps(bid)

    def _warnings_of_gaps(self, bid: Bid) -> list[str]:
        """Warn of lots that a bid does not offer in full, where one supplier is to win as much as possible."""
        if not ((rules := self.terms.award_rules) and rules.cover and rules.max_winners == 1):
            return []
        offered = Counter[int]()
        for offer in self.offers(bid):
            offered.update({good: units * offer.most for good, units in offer.bundle.items()})
        gaps = [good.name for at, good in enumerate(self.goods) if offered[at] < good.supply and not good.choice]
        if not gaps:
            return []
        lots = quoted(gaps[0]) + (f" and {counted(len(gaps) - 1, 'other lot')}" if gaps[1:] else "")
        return [
            f"This bid does not offer all that is wanted of {lots}. Only one supplier wins, and a bid that offers more "
            "units beats yours at any price."
        ]

    def surplus_of(self, offer: Offer) -> int:
        gain = offer.value - self.reserve_of(offer)
        return -gain if self.terms.tender else gain

    def prices(self, contents: Contents, times: Mapping[int, int]) -> dict[int, int]:
        """The price of one time of each offer that is taken, by its position, after the discounts that are reached."""
        if not contents.conditions.discounts:
            return {position: contents.offers[position].value for position in times}
        taken = contents._replace(offers=[contents.offers[position] for position in times])
        return dict(zip(times, prices_of(self.award_market([taken]), 0, list(times.values())), strict=True))

    def award_market(self, bids: Sequence[Contents]) -> market.AwardMarket:
        """These bids under the terms, as the search takes them."""
        return replace(self._empty_market, bids=list(map(_market_bid, bids)))

    @cached_property
    def _empty_market(self) -> market.AwardMarket:
        def numbered(names: list[str] | None) -> market.Goods:
            return None if names is None else frozenset(self._numbers[name] for name in names)

        terms, rules = self.terms, self.terms.award_rules or AwardRules.model_construct()
        return market.AwardMarket(
            supplies=[good.supply for good in self.goods],
            # Savings cannot be compared unless every good has a ceiling, so then the costs alone decide.
            reserves=self._reserves if terms.has_surplus else [0] * len(self.goods),
            bids=[],
            tender=terms.tender,
            max_winners=rules.max_winners,
            caps=[market.Cap(cap.at_most, numbered(cap.goods), cap.tag, cap.together) for cap in rules.caps],
            handicaps=[
                market.Handicap(to_ticks(each.per_unit, terms.decimals), numbered(each.goods), each.tag)
                for each in rules.handicaps
            ],
            cover=rules.cover,
        )

    def describe(self, ask: bytes) -> Document:
        if not listed_offers(ask):
            return super().describe(ask)
        contents = unpack_contents(ask)
        offers = list(map(self._describe_offer, contents.offers))
        if contents.single:
            del offers[0]["group"]
        fields = offers[0] if contents.single else {"offers": offers}
        return fields | describe_conditions(contents.conditions, self._names)

    def _describe_offer(self, offer: Offer) -> Document:
        bundle = {self._names[good]: quantity for good, quantity in offer.bundle.items()}
        volume = {name: times for name, times in (("up_to", offer.up_to), ("at_least", offer.at_least)) if times}
        return {"bundle": bundle, "value": self.money(offer.value), "group": offer.group} | volume

    def in_words(self, bid: Document) -> str:
        """Describe a bid in a few words, with the offers of a group joined by "or"."""
        if not (offers := bid.get("offers")):
            return super().in_words(bid)
        groups: dict[object, list[str]] = {}
        for position, offer in enumerate(offers[:_OFFERS_IN_WORDS]):
            words = f"[{super().in_words(offer)}] at {for_people(offer['value'])}"
            groups.setdefault(offer["group"] or position, []).append(f"{words} {volume_in_words(offer)}".rstrip())
        parts = [("either " if len(some) > 1 else "") + " or ".join(some) for some in groups.values()]
        if len(offers) > _OFFERS_IN_WORDS:
            parts.append(counted(len(offers) - _OFFERS_IN_WORDS, "more offer"))
        return ", and ".join(parts)


def _market_bid(contents: Contents) -> market.Bid:
    offers = [market.Offer(each.bundle, each.value, each.most, each.least, each.group) for each in contents.offers]
    conditions = contents.conditions
    return market.Bid(offers, conditions.limits, conditions.discounts, frozenset(conditions.tags))

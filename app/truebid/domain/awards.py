"""Decides an auction under any rule. Under `optimal` it finds the award, and has the payment rule price it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.domain.offers import Offer
from truebid.domain.payments import PAYMENT_RULES, Pricing
from truebid.domain.rules import can_fall_back
from truebid.domain.strict_json import Document
from truebid.domain.terms.releases import SECOND_OFFERS, SECOND_OFFERS_IN_BID, has_only_second_terms
from truebid.mechanism.clearing import SOLVER_SECONDS, clear, clear_by_fallback, prove_bound
from truebid.mechanism.markets import (
    NOBODY,
    Bundles,
    Certificate,
    Clearing,
    Flags,
    GoodsMarket,
    Progress,
    indices,
    ints,
)
from truebid.mechanism.optimal.allowance import NotQuick
from truebid.mechanism.optimal.awards.evaluation import award_of
from truebid.mechanism.optimal.awards.market import Award, AwardMarket
from truebid.mechanism.optimal.model import OffersMarket, ProvedBound
from truebid.mechanism.optimal.searches import GeneralSearch, PlainSearch, Search
from truebid.refusals import Unsolved

MOST_BIDS_PROVED = 2_500


@dataclass(frozen=True, kw_only=True)
class Awards(Clearing):
    """A clearing under `optimal`. It has payments and no critical values, and its certificate bounds the surplus."""

    awarded: Mapping[int, Sequence[int]]
    """For each bid that wins, the positions of its winning offers."""
    surplus: int
    proof: Document | None
    """None after the fallback."""
    third_format: bool = False
    """Whether the bids or the proof have anything that `truebid-record/2` lacks."""
    times: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """How many times each winning offer is taken. A bid is left out if that is once each."""
    vcg_payments: Mapping[int, int] | None = None
    """Under `core`, what each winning bid's payment would have been under `vcg`."""

    @property
    def payments(self) -> NDArray[Any]:
        """Each bid's payment. It is stored in the field that holds a greedy's critical values."""
        return self.critical_values

    @property
    def fallback(self) -> bool:
        return self.proof is None


@dataclass(frozen=True)
class Effort:
    certificate_seconds: float
    solver_seconds: float = SOLVER_SECONDS
    fallback: bool = False
    """Under `optimal`, lets the greedy decide in place of the search."""
    released_proofs: bool = False
    """Keeps an auction that fits `truebid-record/2` to that format's proof, however long it takes."""
    saved: Document | None = None
    """What an earlier search of the same bids left in its `GaveUp`, to go on from."""


def decide(
    catalog: Catalog, asks: Sequence[bytes], values: Sequence[int], effort: Effort, progress: Progress
) -> Clearing:
    """Find the winners and their payments. Raises `GaveUp` if the search under `optimal` runs out of time."""
    if not isinstance(catalog, OffersCatalog):
        return clear(catalog.market(asks, values), effort.certificate_seconds, progress)
    book = OfferBook(catalog, list(map(Bid, asks, values)))
    return (_by_fallback if effort.fallback else _by_search)(book, effort, progress)


def has_fallback(catalog: Catalog, asks: Sequence[bytes], values: Sequence[int]) -> bool:
    """Whether the greedy could decide these bids if the search gave up."""
    return isinstance(catalog, OffersCatalog) and OfferBook(catalog, list(map(Bid, asks, values))).has_fallback


def is_provable(catalog: Catalog, bids: int) -> bool:
    """Whether a proof by cases is sought for the greedy's result."""
    return not catalog.terms.network and not catalog.terms.traits.finds_best and bids <= MOST_BIDS_PROVED


def prove_greedy(
    catalog: Catalog, asks: Sequence[bytes], values: Sequence[int], won: Flags, seconds: float, progress: Progress
) -> ProvedBound:
    """The lowest bound on the welfare that can be proved in the time. Premise: `is_provable`."""
    market = catalog.market(asks, values)
    assert isinstance(market, GoodsMarket)
    return prove_bound(market, won, seconds, progress)


class OfferBook:
    """Every offer of these bids, in order of arrival and then of position in its bid."""

    def __init__(self, catalog: OffersCatalog, bids: Sequence[Bid]) -> None:
        self.catalog, self.bids = catalog, len(bids)
        self.contents = [catalog.contents(bid) for bid in bids]
        listed = [each.offers for each in self.contents]
        self.offers = [offer for offers in listed for offer in offers]
        self.bidders = [bid for bid, offers in enumerate(listed) for _ in offers]
        self.positions = [position for offers in listed for position in range(len(offers))]
        numbers: dict[tuple[int, str], int] = {}
        self.groups = [
            NOBODY if offer.group is None else numbers.setdefault((bid, offer.group), len(numbers))
            for bid, offer in zip(self.bidders, self.offers, strict=True)
        ]

    @property
    def fits_second_format(self) -> bool:
        if len(self.offers) > SECOND_OFFERS or max(self.positions, default=0) >= SECOND_OFFERS_IN_BID:
            return False
        return not any(each.has_volumes or each.conditions.tags for each in self.contents)

    @property
    def is_plain(self) -> bool:
        """Whether every offer is all or nothing, with no limit, discount or award rule."""
        return not self.catalog.terms.award_rules and not any(each.has_volumes for each in self.contents)

    @property
    def has_fallback(self) -> bool:
        return self.is_plain and can_fall_back(self.catalog.fixed_terms)

    @cached_property
    def award_market(self) -> AwardMarket:
        return self.catalog.award_market(self.contents)

    def market(self, worth: Callable[[Offer], int]) -> OffersMarket:
        supplies = ints([good.supply for good in self.catalog.goods])
        offers = Bundles.of((offer.bundle, worth(offer)) for offer in self.offers)
        return OffersMarket(supplies, offers, ints(self.bidders), ints(self.groups))

    def awards(self, won: Flags, gains: Mapping[int, int], certificate: Certificate, proof: Document | None) -> Awards:
        """The clearing in which each of these offers is taken once, and the winning bids have these gains."""
        flags = iter(won.tolist())
        times = [[int(next(flags)) for _ in each.offers] for each in self.contents]
        return self.priced(award_of(self.award_market, times), Pricing(gains), certificate, proof)

    def priced(self, award: Award, pricing: Pricing, certificate: Certificate, proof: Document | None) -> Awards:
        """The clearing of an award and its winners' gains."""
        sign = 1 if self.catalog.terms.tender else -1

        def payments_of(gains: Mapping[int, int]) -> dict[int, int]:
            return {bid: award.values[bid] + sign * gains[bid] for bid in taken}

        taken = {bid: {at: count for at, count in enumerate(award.times[bid]) if count} for bid in award.winners}
        payments, sold = payments_of(pricing.gains), [0] * len(self.catalog.goods)
        for bid, times in taken.items():
            for position, count in times.items():
                for good, quantity in self.contents[bid].offers[position].bundle.items():
                    sold[good] += count * quantity
        return Awards(
            won=np.isin(np.arange(self.bids), list(taken)),
            critical_values=np.array([payments.get(bid, 0) for bid in range(self.bids)], object),
            contested=indices(np.full(self.bids, NOBODY)),
            sold=ints(sold),
            welfare=sum(award.values),
            revenue=sum(payments.values()),
            guarantee=None if proof is None else Fraction(1),
            certificate=certificate,
            awarded={bid: list(times) for bid, times in taken.items()},
            surplus=award.surplus,
            proof=proof,
            third_format=not self.fits_second_format or "lemmas" in (proof or ()),
            times={bid: list(times.values()) for bid, times in taken.items() if max(times.values()) > 1},
            vcg_payments=None if pricing.vcg_gains is None else payments_of(pricing.vcg_gains),
        )

    def bound(self, prices: Sequence[int], scale: int) -> int:
        """Bound the surplus by these prices: the supplies at the prices, plus the most that each group gains."""
        gains: dict[tuple[int, int], int] = {}
        for number, (offer, group) in enumerate(zip(self.offers, self.groups, strict=True)):
            cost = sum(quantity * prices[good] for good, quantity in offer.bundle.items())
            key = (group, number if group == NOBODY else 0)
            gains[key] = max(gains.get(key, 0), self.catalog.surplus_of(offer) * scale - cost)
        stock = sum(good.supply * price for good, price in zip(self.catalog.goods, prices, strict=True))
        return (stock + sum(gains.values())) // scale


def _by_search(book: OfferBook, effort: Effort, progress: Progress) -> Awards:
    """Try the plain search where it applies, since it is quicker and the verifier of `truebid-record/2` reads it."""
    rule = PAYMENT_RULES[book.catalog.terms.payments]

    def priced(search: Search) -> Awards:
        award, pricing = search.best(), rule.price(search, effort.saved)
        certificate = Certificate(ints([]), 0, award.surplus, "proof")
        return book.priced(award, pricing, certificate, search.proof() | (pricing.proof or {}))

    arguments = book.award_market, effort.solver_seconds, progress, effort.saved
    if book.is_plain:
        insist = effort.released_proofs and book.fits_second_format and has_only_second_terms(book.catalog.fixed_terms)
        with suppress(NotQuick):
            return priced(PlainSearch(*arguments, rule.needs_vcg_gains, insist))
    return priced(GeneralSearch(*arguments))


def _by_fallback(book: OfferBook, effort: Effort, progress: Progress) -> Awards:
    if not book.has_fallback:
        raise Unsolved(
            "The greedy fallback cannot decide this auction: only the rule optimal takes volumes, limits, discounts, "
            "award rules and a choice of payments."
        )
    market = book.market(book.catalog.surplus_of)
    greedy = clear_by_fallback(market, effort.certificate_seconds, progress)
    gains = dict.fromkeys(book.bidders, 0)
    for winner in np.flatnonzero(greedy.won).tolist():
        gains[book.bidders[winner]] += market.offers.values.item(winner) - greedy.critical_values.item(winner)
    # The prices of the groups would tell of single bids, and the goods' alone prove as much.
    prices = greedy.certificate.prices[: len(market.supplies)]
    bound = book.bound(prices.tolist(), 10**greedy.certificate.digits)
    return book.awards(greedy.won, gains, replace(greedy.certificate, prices=prices, upper_bound=bound), None)

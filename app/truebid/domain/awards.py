"""Decides an auction under any rule. Under `optimal`, turns bids into surpluses, and the answer back into money."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.domain.offers import Offer
from truebid.domain.strict_json import Document
from truebid.domain.terms.releases import SECOND_OFFERS, SECOND_OFFERS_IN_BID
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
from truebid.mechanism.optimal.model import OffersMarket, ProvedBound

MOST_BIDS_PROVED = 2_500


@dataclass(frozen=True, kw_only=True)
class Awards(Clearing):
    """A clearing under `optimal`. Its `critical_values` are the payments, and its certificate bounds the surplus."""

    awarded: Mapping[int, Sequence[int]]
    """For each bid that wins, the positions of its winning offers."""
    surplus: int
    proof: Document | None
    """None after the fallback."""
    third_format: bool = False
    """Whether the bids or the proof have anything that `truebid-record/2` lacks."""

    @property
    def fallback(self) -> bool:
        return self.proof is None


@dataclass(frozen=True)
class Effort:
    certificate_seconds: float
    solver_seconds: float = SOLVER_SECONDS
    fallback: bool = False
    """Under `optimal`, lets the greedy decide in place of the search."""


def decide(
    catalog: Catalog, asks: Sequence[bytes], values: Sequence[int], effort: Effort, progress: Progress
) -> Clearing:
    """Raises `Unsolved` if the search for the best allocation runs out of time."""
    if not isinstance(catalog, OffersCatalog):
        return clear(catalog.market(asks, values), effort.certificate_seconds, progress)
    book = OfferBook(catalog, list(map(Bid, asks, values)))
    return (_by_fallback if effort.fallback else _by_search)(book, effort, progress)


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

    def market(self, worth: Callable[[Offer], int]) -> OffersMarket:
        supplies = ints([good.supply for good in self.catalog.goods])
        offers = Bundles.of((offer.bundle, worth(offer)) for offer in self.offers)
        return OffersMarket(supplies, offers, ints(self.bidders), ints(self.groups))

    def awards(self, won: Flags, gains: Mapping[int, int], certificate: Certificate, proof: Document | None) -> Awards:
        """A winner's gain is how much less it pays than it offered, or how much more it is paid than it asked."""
        catalog, winners = self.catalog, np.flatnonzero(won).tolist()
        awarded: dict[int, list[int]] = {}
        payments, sold = [0] * self.bids, [0] * len(catalog.goods)
        for winner in winners:
            bid, offer = self.bidders[winner], self.offers[winner]
            awarded.setdefault(bid, []).append(self.positions[winner])
            payments[bid] += offer.value
            for good, quantity in offer.bundle.items():
                sold[good] += quantity
        welfare = sum(payments)
        for bid in awarded:
            payments[bid] += gains[bid] if catalog.terms.tender else -gains[bid]
        return Awards(
            won=np.isin(np.arange(self.bids), list(awarded)),
            critical_values=np.array(payments, object),
            contested=indices(np.full(self.bids, NOBODY)),
            sold=ints(sold),
            welfare=welfare,
            revenue=sum(payments),
            guarantee=None if proof is None else Fraction(1),
            certificate=certificate,
            awarded=awarded,
            surplus=sum(catalog.surplus_of(self.offers[winner]) for winner in winners),
            proof=proof,
            third_format=not self.fits_second_format,
        )

    def bound(self, prices: Sequence[int], scale: int) -> int:
        """No allocation has more surplus: the goods at these prices, plus the most that each group gains over them."""
        gains: dict[tuple[int, int], int] = {}
        for number, (offer, group) in enumerate(zip(self.offers, self.groups, strict=True)):
            cost = sum(quantity * prices[good] for good, quantity in offer.bundle.items())
            key = (group, number if group == NOBODY else 0)
            gains[key] = max(gains.get(key, 0), self.catalog.surplus_of(offer) * scale - cost)
        stock = sum(good.supply * price for good, price in zip(self.catalog.goods, prices, strict=True))
        return (stock + sum(gains.values())) // scale


def _by_search(book: OfferBook, effort: Effort, progress: Progress) -> Awards:
    optimum = clear(book.market(book.catalog.surplus_of), 0, progress, effort.solver_seconds)
    gains = {bid: optimum.contribution(bid) for bid in optimum.without}
    return book.awards(optimum.won, gains, optimum.certificate, optimum.proof())


def _by_fallback(book: OfferBook, effort: Effort, progress: Progress) -> Awards:
    market = book.market(book.catalog.surplus_of)
    greedy = clear_by_fallback(market, effort.certificate_seconds, progress)
    gains = dict.fromkeys(book.bidders, 0)
    for winner in np.flatnonzero(greedy.won).tolist():
        gains[book.bidders[winner]] += market.offers.values.item(winner) - greedy.critical_values.item(winner)
    # The prices of the groups would tell of single bids, and the goods' alone prove as much.
    prices = greedy.certificate.prices[: len(market.supplies)]
    bound = book.bound(prices.tolist(), 10**greedy.certificate.digits)
    return book.awards(greedy.won, gains, replace(greedy.certificate, prices=prices, upper_bound=bound), None)

"""The most that one bid could win at once, which its bidder should know before placing it."""

from collections import Counter
from typing import NamedTuple

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.mechanism.optimal.awards.evaluation import concerns
from truebid.mechanism.optimal.awards.market import AwardMarket, Cap, Limit, Offer
from truebid.mechanism.optimal.awards.search import AwardSearch
from truebid.refusals import Unsolved

_SECONDS = 2


class Stake(NamedTuple):
    amount: int
    """In ticks, before discounts. A buyer never owes more; in a tender it is the most that a supplier takes on."""
    offers: tuple[int, ...]
    """The positions of offers that can win together and reach the amount. Empty unless it is exact."""
    exact: bool
    """If not, the offers overlap too intricately to settle in time, and the amount is an upper bound."""


def most_at_stake(catalog: Catalog, bid: Bid, seconds: float = _SECONDS) -> Stake:
    """It keeps to the supplies, to the bid's groups and limits, and to the caps that concern the bid's tags."""
    if not isinstance(catalog, OffersCatalog):
        return Stake(bid.value, (0,), True)
    market = catalog.award_market([catalog.contents(bid)])
    own = market.bids[0]._replace(discounts=())
    # Alone in a sale without reserves, the bid's best award is its most valuable one.
    alone = AwardMarket(market.supplies, [0] * len(market.supplies), [own], caps=market.caps)
    times = _most_of_each_group(alone)
    if not _fits(alone, times):
        try:
            times = list(AwardSearch(alone, seconds).best().times[0])
        except Unsolved:
            return Stake(_value(alone, times), (), False)
    return Stake(_value(alone, times), tuple(position for position, count in enumerate(times) if count), True)


def _most_of_each_group(alone: AwardMarket) -> list[int]:
    """Return the times that take each group's dearest offer at its largest volume, whether or not they fit together."""

    def most_times(offer: Offer) -> int:
        return min(offer.up_to, *(alone.supplies[good] // units for good, units in offer.bundle.items()))

    offers = alone.bids[0].offers
    by_value = sorted(range(len(offers)), key=lambda at: (offers[at].value * most_times(offers[at]), -at))
    dearest = set({offers[at].group or at: at for at in by_value}.values())
    return [most_times(offer) if at in dearest else 0 for at, offer in enumerate(offers)]


def _fits(alone: AwardMarket, times: list[int]) -> bool:
    own, units = alone.bids[0], Counter[int]()
    for offer, count in zip(own.offers, times, strict=True):
        units.update({good: count * each for good, each in offer.bundle.items()})
    limits: list[Limit | Cap] = [*own.limits, *(cap for cap in alone.caps if concerns(cap.tag, own))]
    return all(count <= alone.supplies[good] for good, count in units.items()) and all(
        (units.total() if limit.goods is None else sum(units[good] for good in limit.goods)) <= limit.at_most
        for limit in limits
    )


def _value(alone: AwardMarket, times: list[int]) -> int:
    return sum(offer.value * count for offer, count in zip(alone.bids[0].offers, times, strict=True))

"""What a losing bid would have needed under the rule optimal: its nearest offer, and a price at which that wins.

One search finds it. The loser's offers, each at its least volume, become alternatives that all carry the same bonus.
The best award then holds the offer that falls least short of the real award, and by how much it does gives the price.
"""

from dataclasses import replace
from typing import NamedTuple

from truebid.mechanism.optimal.awards.evaluation import award_of, surplus_at
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Offer, Times
from truebid.mechanism.optimal.awards.search import AwardSearch


class NearMiss(NamedTuple):
    position: int
    """Of the offer in its bid."""
    price: int
    """For one time, in ticks. With all else unchanged, any price above this wins; in a tender, any price below."""


def near_miss(market: AwardMarket, times: Times, loser: int, seconds: float) -> NearMiss | None:
    """Return None if no such price was found. `times` is the real award. Raises `Unsolved` once the time is up."""
    real, bid, sign = award_of(market, times), market.bids[loser], -1 if market.tender else 1
    if market.tender:
        bonus = max(offer.value * offer.at_least for offer in bid.offers)  # a price cannot fall by more
    else:
        least = min(surplus_at(market, bid, offer, offer.value) * offer.at_least for offer in bid.offers)
        bonus = real.surplus - min(least, 0) + 1
    alternatives = [_at_least_volume(offer, sign * bonus) for offer in bid.offers]
    bids = [*market.bids[:loser], Bid(alternatives, bid.limits, (), bid.tags), *market.bids[loser + 1 :]]
    best = AwardSearch(replace(market, bids=bids), seconds).best()
    if not any(best.times[loser]):
        return None
    position = list(best.times[loser]).index(1)
    offer, shortfall = bid.offers[position], real.surplus - (best.surplus - bonus)
    price = offer.value + sign * -(-shortfall // offer.at_least)
    return NearMiss(position, price) if price > 0 or not market.tender else None


def _at_least_volume(offer: Offer, bonus: int) -> Offer:
    bundle = {good: quantity * offer.at_least for good, quantity in offer.bundle.items()}
    return Offer(bundle, offer.value * offer.at_least + bonus, group="one")

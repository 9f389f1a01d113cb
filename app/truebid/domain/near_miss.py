"""What a losing bid would have needed under the rule optimal: the award that came nearest, and a total that wins it.

The nearest award is the one that needs the least change in the loser's prices, as a share of them. The search first
makes those prices as good as they can be. Then it changes them by just the share that the last award needed, and
searches again, until no nearer award turns up. Each award on the way is a true answer, so the search can stop early.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from truebid.mechanism.optimal.awards.evaluation import award_of, surplus_at
from truebid.mechanism.optimal.awards.market import AwardMarket, Times
from truebid.mechanism.optimal.awards.search import AwardSearch
from truebid.refusals import Unsolved


class NearMiss(NamedTuple):
    """Amounts are in ticks."""

    times: Sequence[int]
    """For each offer of the loser."""
    value: int
    """What the loser offered or asked for those, after discounts."""
    shortfall: int
    """With the other bids unchanged, the loser wins if that value is better by more than this."""

    @property
    def share(self) -> Fraction:
        return Fraction(self.shortfall, self.value or 1)


def near_miss(market: AwardMarket, times: Times, loser: int, seconds: float) -> NearMiss | None:
    """Return None if no price would have won. `times` is the real award. Raises `Unsolved` if time ran out first."""
    real, bid, deadline = award_of(market, times).surplus, market.bids[loser], time.monotonic() + seconds
    if market.tender:
        most = [offer.value for offer in bid.offers]
    else:
        most = [real + 1 - min(surplus_at(market, bid, offer, offer.value), 0) for offer in bid.offers]
    nearest, changes = None, most
    while True:
        try:
            best = AwardSearch(_improved(market, loser, changes), max(0, deadline - time.monotonic())).best()
        except Unsolved:
            if nearest is None:
                raise
            return nearest
        award = award_of(market, best.times)
        found = NearMiss(award.times[loser], award.values[loser], real - award.surplus)
        is_hopeless = not any(found.times) or (market.tender and found.share >= 1)
        if is_hopeless or (nearest and found.share >= nearest.share):
            return nearest
        nearest = found
        changes = [min(ceil(offer.value * found.share), each) for offer, each in zip(bid.offers, most, strict=True)]


def _improved(market: AwardMarket, loser: int, changes: Sequence[int]) -> AwardMarket:
    """Return the market with each price of the loser better by its change."""
    bids, sign = list(market.bids), -1 if market.tender else 1
    pairs = zip(bids[loser].offers, changes, strict=True)
    bids[loser] = bids[loser]._replace(offers=[offer._replace(value=offer.value + sign * by) for offer, by in pairs])
    return replace(market, bids=bids)

"""What a loser is told that it would have needed, and the most that a bid can win, against trying every award."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from truebid.domain.catalog import catalog_of
from truebid.domain.exposure import most_at_stake
from truebid.domain.near_miss import near_miss
from truebid.mechanism.optimal.awards.evaluation import award_of
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Discount, Handicap, Offer

pytestmark = pytest.mark.slow


def every_times(offers):
    return product(*([0, *range(each.at_least, each.up_to + 1)] for each in offers))


def every_award(market):
    """Every award that fits. Under `cover`, only those that buy the most."""
    found = []
    for times in product(*(every_times(bid.offers) for bid in market.bids)):
        taken = [
            pair for bid, some in zip(market.bids, times, strict=True) for pair in zip(bid.offers, some, strict=True)
        ]
        used = [sum(count * offer.bundle.get(good, 0) for offer, count in taken) for good in range(2)]
        if all(map(int.__le__, used, market.supplies)) and sum(map(any, times)) <= (market.max_winners or 9):
            found.append(award_of(market, times))
    most = max(award.units for award in found)
    return [award for award in found if award.units == most or not market.cover]


def random_market(seed):
    chance, tender, most = random.Random(seed), seed % 2 == 0, 2 if seed % 3 == 0 else 1

    def offer():
        bundle = chance.choice([{0: 1}, {1: 1}, {0: 1, 1: 1}])
        return Offer(bundle, chance.randint(1000, 5000) * len(bundle), most, chance.randint(1, most))

    discounts = [Discount(2, Fraction(10))] if seed % 6 == 0 else []
    bids = [Bid([offer() for _ in range(chance.choice([1, 2]))], (), discounts) for _ in range(3)]
    rules = {"max_winners": chance.choice([None, 1]), "handicaps": [Handicap(300)] if seed % 5 == 0 else []}
    market = AwardMarket([most] * 2, [6000 if tender else 500] * 2, bids, tender, **rules)
    return replace(market, reserves=[0, 0], cover=True) if seed % 4 == 0 else market


def test_a_loser_is_told_of_a_true_award_and_no_other_came_nearer():
    told = 0
    for seed in range(30):
        awards = every_award(market := random_market(seed))
        real = max(awards, key=lambda award: award.surplus)
        for loser in set(range(3)) - set(real.winners):
            misses = [
                (each.times[loser], each.values[loser], real.surplus - each.surplus)
                for each in awards
                if any(each.times[loser])
            ]
            least = min((shortfall / value for _, value, shortfall in misses), default=1)
            if found := near_miss(market, real.times, loser, 600):
                told += 1
                assert tuple(found) in misses and float(found.share) == pytest.approx(least, abs=0.002), seed
            else:
                assert market.tender and least >= 1, seed
    assert told > 30


def test_the_most_that_a_bid_can_win_counts_its_volumes_groups_limit_and_cap():
    for seed in range(60):
        chance = random.Random(seed)
        supplies, limit, cap = [chance.randint(2, 9) for _ in "AB"], chance.randint(2, 12), chance.randint(2, 12)
        goods = [{"name": name, "supply": supply} for name, supply in zip("AB", supplies, strict=True)]
        rules = {"caps": [{"at_most": cap}, {"tag": "other", "at_most": 0}]}
        catalog = catalog_of({"title": "T", "decimals": 0, "goods": goods, "award_rules": rules})
        bundles, groups = ({"A": 1}, {"B": 1}, {"A": 1, "B": 1}), (None, "g")
        offers = [
            Offer(chance.choice(bundles), chance.randint(1, 50), chance.randint(2, 4), chance.randint(1, 2), group)
            for group in chance.choices(groups, k=3)
        ]
        values = []
        for times in every_times(offers):
            taken = [(offer, count) for offer, count in zip(offers, times, strict=True) if count]
            used = [sum(count * offer.bundle.get(name, 0) for offer, count in taken) for name in "AB"]
            fits = all(map(int.__le__, used, supplies)) and sum(used) <= min(limit, cap)
            if fits and sum(offer.group == "g" for offer, _ in taken) <= 1:
                values.append(sum(offer.value * count for offer, count in taken))
        bid = catalog.check({"offers": [offer._asdict() for offer in offers], "limits": [{"at_most": limit}]})
        stake = most_at_stake(catalog, bid, 600)
        assert (stake.amount, stake.exact) == (max(values), True), seed

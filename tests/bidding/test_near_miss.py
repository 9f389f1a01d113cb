"""What a loser is told that it would have needed, against trying every award."""

import random
from dataclasses import replace
from itertools import product

from truebid.domain.near_miss import near_miss
from truebid.mechanism.optimal.awards.evaluation import award_of
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Handicap, Offer


def best_awards(market):
    """Every award that no other beats."""
    ranges = [product(*([0, *range(each.at_least, each.up_to + 1)] for each in bid.offers)) for bid in market.bids]
    found = []
    for times in product(*ranges):
        taken = [
            pair for bid, some in zip(market.bids, times, strict=True) for pair in zip(bid.offers, some, strict=True)
        ]
        used = [sum(count * offer.bundle.get(good, 0) for offer, count in taken) for good in range(2)]
        if all(map(int.__le__, used, market.supplies)) and sum(map(any, times)) <= (market.max_winners or 9):
            found.append(award_of(market, times))
    most = max(award.surplus for award in found)
    return [award for award in found if award.surplus == most]


def priced(market, loser, position, value):
    offers = list(market.bids[loser].offers)
    offers[position] = offers[position]._replace(value=value)
    return replace(market, bids=[*market.bids[:loser], Bid(offers), *market.bids[loser + 1 :]])


def test_a_price_past_the_one_told_wins_and_for_a_lone_offer_no_worse_price_does():
    told = 0
    for seed in range(60):
        chance = random.Random(seed)
        tender, volumes = seed % 2 == 0, seed % 3 == 0

        def offer(chance=chance, volumes=volumes):
            bundle, least = chance.choice([{0: 1}, {1: 1}, {0: 1, 1: 1}]), chance.choice([1, 2]) if volumes else 1
            return Offer(bundle, chance.randint(10, 50) * len(bundle), 2 if volumes else 1, least)

        bids = [Bid([offer() for _ in range(chance.choice([1, 2]))]) for _ in range(3)]
        rules = {"max_winners": chance.choice([None, 1]), "handicaps": [Handicap(3)] if seed % 5 == 0 else []}
        market = AwardMarket([2 if volumes else 1] * 2, [60 if tender else 5] * 2, bids, tender, **rules)
        real, step = best_awards(market)[0], -1 if tender else 1
        for loser in set(range(3)) - set(real.winners):
            if not (found := near_miss(market, real.times, loser, 60)):
                assert tender
                continue
            told += 1
            better = best_awards(priced(market, loser, found.position, found.price + step))
            assert all(award.times[loser][found.position] for award in better), seed
            if len(bids[loser].offers) == 1 and not volumes:
                worse = best_awards(priced(market, loser, 0, found.price - step))
                assert not any(award.times[loser][0] for award in worse), seed
    assert told > 60

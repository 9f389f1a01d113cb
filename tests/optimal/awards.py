"""Small markets with volumes, limits, discounts and award rules, and their best awards by trying every one."""

import json
import random
from collections import Counter
from fractions import Fraction
from itertools import product

from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Cap, Discount, Handicap, Limit, Offer
from truebid.verifier import awards as checked
from truebid.verifier.award_proofs import AwardProof


def for_the_verifier(market):
    def bid_of(offers, limits, discounts, tags):
        offers, limits = [checked.Offer(*each) for each in offers], [checked.Limit(*each) for each in limits]
        return checked.Bid(offers, limits, [checked.Discount(*each) for each in discounts], tags)

    rules = {
        "bids": [bid_of(*bid) for bid in market.bids],
        "caps": [checked.Cap(*cap) for cap in market.caps],
        "handicaps": [checked.Handicap(*handicap) for handicap in market.handicaps],
    }
    return checked.Market(**vars(market) | rules)


def checker(market, proof):
    """The verifier's view of a proof that has been through JSON."""
    return AwardProof(for_the_verifier(market), json.loads(json.dumps(proof)))


def verified(market, search):
    """The surplus, and the same without each winner, once the verifier has agreed with the search."""
    best = search.best()
    without = {} if market.cover else {bid: other.surplus for bid, other in search.without_each().items()}
    proof = checker(market, search.proof())
    award = proof.check_best(best.times)
    assert tuple(award) == (best.times, best.values, best.surplus, best.units)
    assert market.cover or proof.check_without(award) == without
    return best.surplus, without


def units_of(bid, times):
    units = Counter()
    for offer, count in zip(bid.offers, times, strict=True):
        units.update({good: count * quantity for good, quantity in offer.bundle.items()})
    return units


def among(units, goods):
    return sum(count for good, count in units.items() if goods is None or good in goods)


def value_of(bid, times):
    """After discounts. None if the bid does not allow these times."""
    units, value = units_of(bid, times), 0
    groups = [offer.group for offer, count in zip(bid.offers, times, strict=True) if count and offer.group is not None]
    if len(set(groups)) < len(groups) or any(among(units, limit.goods) > limit.at_most for limit in bid.limits):
        return None
    for offer, count in zip(bid.offers, times, strict=True):
        if count and not offer.at_least <= count <= offer.up_to:
            return None
        percents = [
            discount.percent
            for discount in bid.discounts
            if among(units, discount.goods) >= discount.start
            and among(offer.bundle, discount.goods) == sum(offer.bundle.values())
        ]
        value += count * (offer.value - offer.value * max(percents, default=0) // 100)
    return value


def _choices(market, bid):
    """The times, units and surplus of each award to one bid."""
    caps = [cap for cap in market.caps if not cap.together and cap.tag in (None, *bid.tags)]
    handicaps = [each for each in market.handicaps if each.tag in (None, *bid.tags)]
    for times in product(*([0, *range(offer.at_least, offer.up_to + 1)] for offer in bid.offers)):
        units, value = units_of(bid, times), value_of(bid, times)
        if value is not None and all(among(units, cap.goods) <= cap.at_most for cap in caps):
            surplus = value - sum(market.reserves[good] * count for good, count in units.items())
            handicap = sum(each.per_unit * among(units, each.goods) for each in handicaps)
            yield times, units, (-surplus if market.tender else surplus) - handicap


def every_award(market):
    """The units and the surplus of every allowed award, by its times."""
    found = [((), Counter(), 0)]
    for bid in market.bids:
        choices = list(_choices(market, bid))
        found = [
            ((*times, own), sold + units, total + surplus)
            for times, sold, total in found
            for own, units, surplus in choices
            if all(sold[good] + count <= market.supplies[good] for good, count in units.items())
        ]

    def is_allowed(times):
        for cap in market.caps:
            tagged = [pair for pair in zip(market.bids, times, strict=True) if cap.tag in (None, *pair[0].tags)]
            if cap.together and sum(among(units_of(*pair), cap.goods) for pair in tagged) > cap.at_most:
                return False
        return market.max_winners is None or sum(map(any, times)) <= market.max_winners

    return {times: (sold.total(), total) for times, sold, total in found if is_allowed(times)}


PRICES = {
    "ties": lambda draw: draw.randint(0, 3),
    "ordinary": lambda draw: draw.randint(500, 1000),
    "huge and close": lambda draw: 10**14 - draw.randint(0, 3),
    "of every magnitude": lambda draw: draw.randint(0, 10 ** draw.randint(0, 14)),
}


def random_market(seed, prices="ordinary", bids=3, cover=False, lot=1):
    """Every quantity is a multiple of `lot`, give or take a unit."""
    draw = random.Random(seed)
    price_of, tender, goods = PRICES[prices], cover or draw.random() < 0.7, range(draw.randint(1, 3))

    def units(least, most):
        return draw.randint(least, most) * lot + (draw.randint(0, 1) if lot > 1 else 0)

    def some_goods():
        return draw.choice([None, frozenset(draw.sample(goods, draw.randint(1, len(goods))))])

    def some(make, most):
        return [make() for _ in range(max(0, draw.randint(-1, most)))]

    def offer():
        bundle = {good: units(1, 2) for good in draw.sample(goods, min(draw.choice([1, 1, 2]), len(goods)))}
        up_to, value = draw.choice([1, 2, 3, 4]), sum(price_of(draw) * (count // lot) for count in bundle.values())
        return Offer(bundle, value, up_to, draw.choice([1, draw.randint(1, up_to)]), draw.choice([None, None, "a"]))

    def discount():
        return Discount(units(1, 6), Fraction(draw.choice([5, 35, 100, 275, 500]), 10), some_goods())

    def bid():
        offers, limits = [offer() for _ in range(draw.randint(1, 3))], some(lambda: Limit(units(0, 6), some_goods()), 2)
        return Bid(offers, limits, some(discount, 3) if tender else [], frozenset(some(lambda: "new", 2)))

    def tag():
        return draw.choice([None, "new"])

    ceiling = max(price_of(draw) for _ in range(5)) // lot + 1
    return AwardMarket(
        [units(1, 7) for _ in goods],
        [ceiling * draw.randint(not cover, 1) if tender else draw.randint(0, ceiling // 2) for _ in goods],
        [bid() for _ in range(draw.randint(2, bids))],
        tender,
        draw.choice([None, None, 1, 2]),
        some(lambda: Cap(units(1, 8), some_goods(), tag(), draw.random() < 0.5), 2),
        some(lambda: Handicap(price_of(draw) // 4 // lot, some_goods(), tag()), 1),
        cover,
    )

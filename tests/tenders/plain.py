"""Awards and payments by their definitions, from an auction file with whole amounts. It tries every award."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import floor


def units_of(bid, times, goods=None):
    taken = zip(bid["offers"], times, strict=True)
    return sum(n * units for offer, n in taken for good, units in offer["bundle"].items() if good in (goods or [good]))


def value_of(bid, times):
    """The times at their prices, each after the largest discount that is reached."""
    reached = [each for each in bid.get("discounts", ()) if units_of(bid, times, each.get("goods")) >= each["from"]]
    value = 0
    for offer, count in zip(bid["offers"], times, strict=True):
        percents = [each["percent"] for each in reached if {*offer["bundle"]} <= {*each.get("goods", offer["bundle"])}]
        value += count * (offer["value"] - floor(offer["value"] * max(map(Fraction, [0, *percents])) / 100))
    return value


def can_take(bid, times):
    taken = [(offer, count) for offer, count in zip(bid["offers"], times, strict=True) if count]
    groups = Counter(offer["group"] for offer, _ in taken if "group" in offer)
    return (
        all(offer.get("at_least", 1) <= count <= offer.get("up_to", 1) for offer, count in taken)
        and max(groups.values(), default=0) <= 1
        and all(units_of(bid, times, each.get("goods")) <= each["at_most"] for each in bid.get("limits", ()))
    )


class Plain:
    def __init__(self, auction):
        self.auction, self.bids, self.rules = auction, auction["bids"], auction.get("award_rules", {})
        self.sign = -1 if auction.get("direction") == "buy" else 1
        has_reserves = self.sign > 0 or all(good["reserve"] for good in auction["goods"])
        self.reserves = {good["name"]: good["reserve"] * has_reserves for good in auction["goods"]}

    def awards(self):
        """Every award that is allowed, as the times of each bid's offers."""
        awards = [()]
        for bid in self.bids:
            own = product(*(range(offer.get("up_to", 1) + 1) for offer in bid["offers"]))
            longer = product(awards, [times for times in own if can_take(bid, times)])
            awards = [(*award, times) for award, times in longer if self.allows((*award, times))]
        return awards

    def allows(self, award):
        pairs = list(zip(self.bids, award, strict=False))
        for good in self.auction["goods"]:
            if sum(units_of(bid, times, [good["name"]]) for bid, times in pairs) > good["supply"]:
                return False
        for cap in self.rules.get("caps", ()):
            units = [units_of(bid, times, cap.get("goods")) for bid, times in pairs if _concerns(cap, bid)]
            if (sum if cap.get("together") else max)([0, *units]) > cap["at_most"]:
                return False
        return sum(map(any, award)) <= self.rules.get("max_winners", len(award))

    def surplus(self, award):
        total = 0
        for bid, times in zip(self.bids, award, strict=True):
            reserve = sum(price * units_of(bid, times, [good]) for good, price in self.reserves.items())
            handicaps = [each for each in self.rules.get("handicaps", ()) if _concerns(each, bid)]
            total += self.sign * (value_of(bid, times) - reserve)
            total -= sum(each["per_unit"] * units_of(bid, times, each.get("goods")) for each in handicaps)
        return total

    def rank(self, award):
        """The best award has the highest."""
        return sum(map(units_of, self.bids, award)) * self.rules.get("cover", False), self.surplus(award)

    def gains(self, best):
        """Each bid's gain under the auction's payments, where this is the best award."""
        payments, everyone = self.auction.get("payments", "vcg"), range(len(self.bids))
        if payments == "bid":
            return [0] * len(self.bids)
        most = {}
        for award in self.awards():
            winners = frozenset(bid for bid in everyone if any(award[bid]))
            most[winners] = max(most.get(winners, 0), self.surplus(award))

        def added_by(absent):
            return self.surplus(best) - max(total for winners, total in most.items() if winners.isdisjoint(absent))

        if payments == "vcg":
            return [added_by([bid]) for bid in everyone]
        winners = [bid for bid in everyone if any(best[bid])]
        ceilings = {some: added_by(some) for size in everyone for some in combinations(winners, size + 1)}
        point = dict(zip(winners, core_point(winners, ceilings), strict=True))
        return [floor(point.get(bid, 0)) for bid in everyone]


def _concerns(rule, bid):
    return "tag" not in rule or rule["tag"] in bid.get("tags", ())


def core_point(winners, ceilings):
    """Projects the VCG gains onto each face of the core, and takes the best. It needs a ceiling for each winner alone.

    The wanted point is the projection onto the face that it lies within, since all of that face has the same total.
    """
    vcg = [ceilings[(bid,)] for bid in winners]
    rows = [([int(bid in some) for bid in winners], most) for some, most in ceilings.items()]
    rows += [([-int(bid == other) for bid in winners], 0) for other in winners]
    faces = (face for size in range(len(winners) + 1) for face in combinations(rows, size))
    points = {_projected(vcg, face) for face in faces}
    allowed = [point for point in points if all(_dot(row, point) <= most for row, most in rows)]
    return min(allowed, key=lambda point: (-sum(point), sum((a - b) ** 2 for a, b in zip(point, vcg, strict=True))))


def _projected(point, face):
    """By Gram and Schmidt. A row that depends on the earlier ones is passed over."""
    directions = []
    for row, most in face:
        direction = row
        for earlier in directions:
            direction = _less(direction, Fraction(_dot(direction, earlier), _dot(earlier, earlier)), earlier)
        if any(direction):
            point = _less(point, Fraction(_dot(row, point) - most, _dot(row, direction)), direction)
            directions.append(direction)
    return tuple(point)


def _dot(one, other):
    return sum(a * b for a, b in zip(one, other, strict=True))


def _less(vector, factor, other):
    return [a - factor * b for a, b in zip(vector, other, strict=True)]


def random_auction(seed, payments="vcg", cover=False, scale=1):
    """Three bidders on three goods, with every kind of field and rule. Its amounts are about 50 times the scale."""
    chance = random.Random(seed)
    tender = cover or chance.random() < 0.6
    ceiling = 0 if cover and chance.random() < 0.5 else 60 * scale
    goods = [{"name": name, "supply": chance.randint(2, 3), "reserve": ceiling if tender else scale} for name in "ABC"]
    caps = [{"at_most": chance.randint(1, 4), **_whom(chance), "together": chance.random() < 0.5}]
    handicaps = [{"per_unit": chance.randint(1, 30 * scale), **_whom(chance)}]
    rules = {"max_winners": chance.randint(1, 2), "caps": caps, "handicaps": handicaps}
    rules = {name: rule for name, rule in rules.items() if chance.random() < 0.35} | {"cover": cover}
    bids = [{"bidder": name, **random_bid(chance, tender, scale), **_sometimes(chance, tags=["new"])} for name in "xyz"]
    terms = {"title": "Random", "decimals": 0, "rule": "optimal", "direction": "buy" if tender else "sell"}
    return terms | {"payments": payments, "award_rules": rules, "goods": goods, "bids": bids}


def random_bid(chance, tender, scale=1):
    offers = []
    for _ in range(2):
        bundle = dict.fromkeys(chance.sample("ABC", chance.choice((1, 1, 2))), 1)
        value = sum(chance.randint(2, 6) * 10 * scale - chance.choice((0, 0, 1, 7)) for _ in bundle)
        volume = chance.choice([{}, {"up_to": 2}, {"up_to": 3}, {"up_to": 3, "at_least": 2}])
        offers.append({"bundle": bundle, "value": value, **volume, **_sometimes(chance, group="tier")})
    discounts = [
        {"from": chance.randint(1, 4), "percent": chance.choice(("5", "12.5", "40")), **_some_goods(chance)}
        for _ in range(chance.randint(0, 2 * tender))
    ]
    limits = _sometimes(chance, limits=[{"at_most": chance.randint(1, 4), **_some_goods(chance)}])
    return {"offers": offers, "discounts": discounts, **limits}


def _sometimes(chance, **fields):
    return fields if chance.random() < 0.4 else {}


def _some_goods(chance):
    return _sometimes(chance, goods=chance.sample("ABC", chance.randint(1, 2)))


def _whom(chance):
    return _sometimes(chance, tag="new") | _some_goods(chance)

"""The rule optimal as its definition states it, on auction files, by trying every allocation."""

import random
from collections import Counter
from typing import NamedTuple


class Offer(NamedTuple):
    bidder: str
    position: int
    bundle: dict
    value: int
    group: str | None


class Plain:
    """Amounts must be whole numbers, with `decimals` 0."""

    def __init__(self, auction):
        self.auction, self.sign = auction, -1 if auction.get("direction") == "buy" else 1
        self.goods = {good["name"]: good for good in auction["goods"]}
        self.offers = [
            Offer(bid["bidder"], position, offer["bundle"], offer["value"], offer.get("group"))
            for bid in auction["bids"]
            for position, offer in enumerate(bid.get("offers", [bid]))
        ]

    def reserve(self, bundle):
        return sum(units * self.goods[good]["reserve"] for good, units in bundle.items())

    def surplus(self, offers):
        return self.sign * sum(offer.value - self.reserve(offer.bundle) for offer in offers)

    def fits(self, offers):
        groups = Counter((offer.bidder, offer.group) for offer in offers if offer.group)
        used = sum((Counter(offer.bundle) for offer in offers), Counter())
        return max(groups.values(), default=1) == 1 and all(used[good] <= self.goods[good]["supply"] for good in used)

    def allocations(self, keep=lambda offer: True):
        found = [[]]
        for offer in filter(keep, self.offers):
            found += [[*some, offer] for some in found if self.fits([*some, offer])]
        return found

    def best(self, without=None):
        return max(map(self.surplus, self.allocations(lambda offer: offer.bidder != without)))

    def awarded(self, outcome):
        return [
            each for each in self.offers if each.bidder == outcome["bidder"] and each.position in outcome["awarded"]
        ]

    def worth(self, bidder, received):
        """Its true value of these goods to a buyer, or a supplier's true cost of at least these; None if it cannot."""
        own = self.allocations(lambda offer: offer.bidder == bidder)
        held = [
            (sum((Counter(each.bundle) for each in some), Counter()), sum(each.value for each in some)) for some in own
        ]
        if self.sign > 0:
            return max(value for units, value in held if units <= received)
        return min((value for units, value in held if units == received), default=None)


def random_offer(draw, goods, direction, scale):
    wanted = draw.sample(goods, draw.randint(1, min(3, len(goods))))
    bundle = {good["name"]: draw.randint(1, good["supply"]) for good in wanted}
    reserve = sum(bundle[good["name"]] * good["reserve"] for good in wanted)
    if direction == "buy":
        value = max(0, min(reserve, 10**15) - draw.choice([draw.randint(0, 4), draw.randint(0, scale)]))
    else:
        value = min(reserve + draw.choice([scale, draw.randint(0, scale)]), 10**15) - draw.randint(0, 2)
    return {"bundle": bundle, "value": max(value, 0 if direction == "buy" else reserve)}


def random_bid(draw, name, goods, direction, scale):
    offers = [random_offer(draw, goods, direction, scale) for _ in range(draw.choice([1, 1, 2, 3]))]
    if len(offers) == 1 and draw.random() < 0.7:
        return {"bidder": name} | offers[0]
    return {"bidder": name, "offers": [offer | {"group": draw.choice([None, "a", "a", "b"])} for offer in offers]}


def random_auction(seed, direction, scale):
    draw = random.Random(seed)
    reserves = [scale, max(1, scale - 1), scale // 2 + 1] if direction == "buy" else [0, 0, 1, scale // 20]
    goods = [
        {"name": name, "supply": draw.choice([1, 1, 2, 3]), "reserve": draw.choice(reserves)}
        for name in "ABCD"[: draw.randint(1, 4)]
    ]
    bids = [random_bid(draw, name, goods, direction, scale) for name in "vwxyz"[: draw.randint(0, 5)]]
    return {"title": "Random", "decimals": 0, "rule": "optimal", "direction": direction, "goods": goods, "bids": bids}

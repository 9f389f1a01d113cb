"""Markets of offers in plain Python, and their optimum by trying every allocation."""

import json
import random
from collections import Counter
from typing import NamedTuple

from truebid.mechanism.markets import NOBODY, Bundles, GoodsMarket, ints
from truebid.mechanism.optimal.model import OffersMarket
from truebid.mechanism.rules import Rule
from truebid.verifier.proofs import Offer, check_optimum


class Plain(NamedTuple):
    supplies: list[int]
    offers: list[Offer]

    def market(self):
        labels = {None: NOBODY}
        return OffersMarket(
            ints(self.supplies),
            Bundles.of((offer.bundle, offer.surplus) for offer in self.offers),
            ints([offer.bid for offer in self.offers]),
            ints([labels.setdefault(offer.group, len(labels)) for offer in self.offers]),
        )

    def for_the_greedy(self):
        """Premise: no offer has a group."""
        market, zeros = self.market(), ints([0] * len(self.supplies))
        return GoodsMarket(Rule.GREEDY_1, market.supplies, zeros, zeros, market.offers)

    def check(self, optimum):
        """What the verifier makes of the proof, once it has been through JSON."""
        return check_optimum(*self, optimum.best.allocation, json.loads(json.dumps(optimum.proof())))

    def fits(self, allocation):
        offers = [self.offers[number] for number in allocation]
        groups = [(offer.bid, offer.group) for offer in offers if offer.group is not None]
        used = sum((Counter(offer.bundle) for offer in offers), Counter())
        return len(set(groups)) == len(groups) and all(used[good] <= self.supplies[good] for good in used)

    def allocations(self):
        found = [()]
        for number in range(len(self.offers)):
            found += [(*some, number) for some in found if self.fits((*some, number))]
        return found

    def total(self, allocation):
        return sum(self.offers[number].surplus for number in allocation)


VALUES = {
    "ties": lambda draw, size: draw.randint(0, 3),
    "ordinary": lambda draw, size: draw.randint(50 * size, 100 * size),
    "huge and close": lambda draw, size: 10**15 - draw.randint(0, 3),
    "huge and nearly additive": lambda draw, size: 10**15 // 4 * size - draw.randint(0, 5),
    "the largest": lambda draw, size: 10**18 // 4 * size - draw.randint(0, 5),
    "of every magnitude": lambda draw, size: draw.randint(0, 10 ** draw.randint(0, 15)),
}
UNITS = {
    "single": (lambda draw: 1, lambda draw, supply: 1),
    "few": (lambda draw: draw.randint(1, 5), lambda draw, supply: draw.randint(1, supply)),
    "huge and tight": (
        lambda draw: 10**9 - draw.randint(0, 2),
        lambda draw, supply: draw.choice([1, 2, supply // 3, supply // 2, supply // 2 + 1, supply - 1, supply]),
    ),
}


def random_market(seed, values="ordinary", units="single", offers=11, goods=6):
    draw = random.Random(seed)
    supply_of, quantity_of = UNITS[units]
    supplies = [supply_of(draw) for _ in range(draw.randint(goods // 2, goods))]
    made, bid = [], 0
    for _ in range(draw.randint(offers // 2, offers)):
        wanted = draw.sample(range(len(supplies)), min(draw.choice([1, 2, 2, 2, 3, 4]), len(supplies)))
        bundle = {good: quantity_of(draw, supplies[good]) for good in wanted}
        made.append(Offer(bid, draw.choice([None, None, "a", "a", "b"]), bundle, VALUES[values](draw, len(bundle))))
        bid += draw.random() < 0.6
    return Plain(supplies, made)


def separate_bids(supplies, bids):
    """From pairs of a bundle and a surplus. A list of goods is one unit of each."""
    bundles = (bundle if isinstance(bundle, dict) else dict.fromkeys(bundle, 1) for bundle, _ in bids)
    return Plain(supplies, [Offer(bid, None, bundle, bids[bid][1]) for bid, bundle in enumerate(bundles)])


def tangle(bids, goods, seed=1, unit=1):
    """Bids of similar values for three goods each, which take many cases to settle."""
    draw = random.Random(seed)
    bundles = [draw.sample(range(goods), 3) for _ in range(bids)]
    return separate_bids([1] * goods, [(some, draw.randint(900, 1000) * unit - draw.randint(0, 1)) for some in bundles])

"""Made-up tenders of the shapes that real ones have, as markets for the search of awards."""

import random
from fractions import Fraction

from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Cap, Discount, Handicap, Limit, Offer


def freight(lanes: int, carriers: int, seed: int, max_winners: int | None, discounts: bool = True) -> AwardMarket:
    """Rates and volumes for three lanes in four, round trips with a minimum, capacities, discounts and award rules."""
    draw = random.Random(seed)
    loads = [max(10, round(draw.lognormvariate(4.2, 0.9))) for _ in range(lanes)]
    usual = [draw.randint(60_000, 230_000) for _ in range(lanes)]
    total = sum(loads)

    def bid(number: int) -> Bid:
        level = draw.uniform(0.95, 1.05)
        quoted = [lane for lane in range(lanes) if draw.random() < 0.75]
        rates = {lane: round(usual[lane] * level * draw.uniform(0.85, 1.15)) for lane in quoted}
        offers = [Offer({lane: 1}, rates[lane], loads[lane] // draw.choice([1, 1, 1, 2])) for lane in quoted]
        for _ in range(max(4, lanes // 30)):
            out, back = draw.sample(quoted, 2)
            trips, price = min(loads[out], loads[back]), round((rates[out] + rates[back]) * draw.uniform(0.85, 0.95))
            offers.append(Offer({out: 1, back: 1}, price, trips, trips // 3))
        capacity = round(total * draw.uniform(0.12, 0.4))
        tiers = [Discount(capacity // 2, Fraction(2)), Discount(capacity * 4 // 5, Fraction(7, 2))]
        tags = frozenset(["new"] if number % 3 == 2 else [])
        return Bid(offers, [Limit(capacity)], tiers if discounts and number % 2 else [], tags)

    return AwardMarket(
        supplies=loads,
        reserves=[rate * 13 // 10 for rate in usual],
        bids=[bid(number) for number in range(carriers)],
        tender=True,
        max_winners=max_winners,
        caps=[Cap(total * 3 // 10), Cap(total // 4, tag="new", together=True)],
        handicaps=[Handicap(1500, tag="new")],
    )


def separate_lots(lots: int, suppliers: int, seed: int) -> AwardMarket:
    """All-or-nothing offers for a part of one lot each, so that the lots share nothing."""
    draw = random.Random(seed)
    units = [draw.choice([26, 52, 156, 260, 780]) for _ in range(lots)]
    usual = [draw.randint(1000, 2500) for _ in range(lots)]

    def offer(lot: int) -> Offer:
        quantity = max(1, round(units[lot] * draw.uniform(0.1, 0.6)))
        return Offer({lot: quantity}, round(quantity * usual[lot] * draw.uniform(0.8, 1.2)))

    bids = [Bid([offer(lot) for lot in range(lots) if draw.random() < 0.6]) for _ in range(suppliers)]
    return AwardMarket(units, [rate * 14 // 10 for rate in usual], bids, tender=True)

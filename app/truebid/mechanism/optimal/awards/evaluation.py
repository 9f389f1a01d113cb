"""What an award is worth, by the plain definition."""

from collections.abc import Iterable, Sequence

from truebid.mechanism.optimal.awards.market import Award, AwardMarket, Bid, Discount, Goods, Offer, Times


def award_of(market: AwardMarket, times: Times) -> Award:
    """The values, surplus and units of these times. Whether the rules allow them is not checked."""
    values, surplus, units = [], 0, 0
    for number, (bid, taken) in enumerate(zip(market.bids, times, strict=True)):
        value, gained = worth_of(market, number, taken) if any(taken) else (0, 0)
        values.append(value)
        surplus += gained
        units += units_of(bid, taken, None)
    return Award([list(taken) for taken in times], values, surplus, units)


def changed(market: AwardMarket, award: Award, changes: Iterable[Sequence[int]]) -> Award:
    """The award after these changes, each of a bid, a position and its new times. It shares the unchanged times."""
    rewritten: dict[int, list[int]] = {}
    for number, position, taken in changes:
        if number not in rewritten:
            rewritten[number] = list(award.times[number])
        rewritten[number][position] = taken
    times, values, surplus, units = list(award.times), list(award.values), award.surplus, award.units
    for number, after in rewritten.items():
        values[number], gained = worth_of(market, number, after)
        surplus += gained - worth_of(market, number, times[number])[1]
        units += units_of(market.bids[number], after, None) - units_of(market.bids[number], times[number], None)
        times[number] = after
    return Award(times, values, surplus, units)


def worth_of(market: AwardMarket, number: int, times: Sequence[int]) -> tuple[int, int]:
    """The value and the surplus of what one bid is awarded."""
    bid, value, surplus = market.bids[number], 0, 0
    reached = _reached(bid, times)
    for offer, taken in zip(bid.offers, times, strict=True):
        if taken:
            price = _price(offer, reached)
            value += taken * price
            surplus += taken * surplus_at(market, bid, offer, price)
    return value, surplus


def prices_of(market: AwardMarket, number: int, times: Sequence[int]) -> list[int]:
    """The price of one time of each of a bid's offers, after the discounts that these times reach."""
    bid = market.bids[number]
    reached = _reached(bid, times)
    return [_price(offer, reached) for offer in bid.offers]


def _reached(bid: Bid, times: Sequence[int]) -> list[Discount]:
    return [discount for discount in bid.discounts if units_of(bid, times, discount.goods) >= discount.start]


def _price(offer: Offer, reached: Sequence[Discount]) -> int:
    return offer.value - max((each.off(offer.value) for each in reached if lies_within(offer, each.goods)), default=0)


def surplus_at(market: AwardMarket, bid: Bid, offer: Offer, price: int) -> int:
    """The surplus of one time of an offer at this price, less its handicaps."""
    above_reserve = price - sum(market.reserves[good] * quantity for good, quantity in offer.bundle.items())
    handicap = sum(rule.per_unit * units_in(offer, rule.goods) for rule in market.handicaps if concerns(rule.tag, bid))
    return (-above_reserve if market.tender else above_reserve) - handicap


def units_of(bid: Bid, times: Sequence[int], goods: Goods) -> int:
    """How many units of the goods a bid is awarded."""
    return sum(taken * units_in(offer, goods) for offer, taken in zip(bid.offers, times, strict=True) if taken)


def units_in(offer: Offer, goods: Goods) -> int:
    """How many units of the goods are in one time of an offer."""
    if goods is None:
        return sum(offer.bundle.values())
    return sum(quantity for good, quantity in offer.bundle.items() if good in goods)


def lies_within(offer: Offer, goods: Goods) -> bool:
    return goods is None or goods.issuperset(offer.bundle)


def concerns(tag: str | None, bid: Bid) -> bool:
    """Whether a rule with this tag applies to the bid."""
    return tag is None or tag in bid.tags

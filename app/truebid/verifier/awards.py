"""A market with volumes, limits, discounts and award rules, and what an award in it is worth, by the definitions.

Amounts are in ticks. Goods, bids and a bid's offers are numbered from 0.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from .proofs import Fault

Goods = frozenset[int] | None
"""None means all goods."""


class Offer(NamedTuple):
    bundle: Mapping[int, int]
    value: int
    up_to: int = 1
    at_least: int = 1
    group: Hashable | None = None

    def units(self, goods: Goods) -> int:
        """Of these goods, in one time of the offer."""
        return sum([quantity for good, quantity in self.bundle.items() if goods is None or good in goods])

    def is_within(self, goods: Goods) -> bool:
        return goods is None or self.bundle.keys() <= goods

    def less(self, percent: Fraction) -> int:
        """The price of one time after a discount, whose amount is rounded down."""
        top, bottom = percent.as_integer_ratio()
        return self.value - self.value * top // (bottom * 100)


class Limit(NamedTuple):
    at_most: int
    goods: Goods = None


class Discount(NamedTuple):
    start: int
    percent: Fraction
    goods: Goods = None


class Bid(NamedTuple):
    offers: Sequence[Offer]
    limits: Sequence[Limit] = ()
    discounts: Sequence[Discount] = ()
    tags: frozenset[str] = frozenset()

    def has(self, tag: str | None) -> bool:
        """Whether a rule with this tag, or with none, applies to the bid."""
        return tag is None or tag in self.tags

    def units(self, times: Sequence[int], goods: Goods) -> int:
        return sum(count * offer.units(goods) for offer, count in zip(self.offers, times, strict=True) if count)


class Cap(NamedTuple):
    at_most: int
    goods: Goods = None
    tag: str | None = None
    together: bool = False


class Handicap(NamedTuple):
    per_unit: int
    goods: Goods = None
    tag: str | None = None


class Award(NamedTuple):
    times: Sequence[Sequence[int]]
    """For each bid, how many times each of its offers is taken."""
    values: Sequence[int]
    """Of each bid's award, after discounts."""
    surplus: int
    units: int

    @property
    def winners(self) -> list[int]:
        return [number for number, counts in enumerate(self.times) if any(counts)]


class Market(NamedTuple):
    supplies: Sequence[int]
    reserves: Sequence[int]
    """In a tender the ceilings, with 0 for a good that has none."""
    bids: Sequence[Bid]
    tender: bool = False
    max_winners: int | None = None
    caps: Sequence[Cap] = ()
    handicaps: Sequence[Handicap] = ()
    cover: bool = False

    def award(self, times: Any, name: str = "the award") -> Award:
        """The values, surplus and units of these times. Raises `Fault` unless the bids and the terms allow them."""
        if not _is_list(times, len(self.bids)) or not all(map(_are_times, times, self.bids)):
            raise Fault(f"{name} must give a whole number of times for each offer of each bid")
        taken = {number: counts for number, counts in enumerate(times) if any(counts)}
        values, surplus = [0] * len(times), 0
        for number, counts in taken.items():
            for fault in self.bid_faults(self.bids[number], counts):
                raise Fault(f"in {name}, bid {number} {fault}")
            values[number], gained = self.worth(self.bids[number], counts)
            surplus += gained
        sold = self.sold(taken)
        for good, units in sold.items():
            if units > self.supplies[good]:
                raise Fault(f"{name} takes more of good {good} than there is")
        if self.max_winners is not None and len(taken) > self.max_winners:
            raise Fault(f"{name} has more than {self.max_winners} winners")
        for cap in self.caps:
            if cap.together and self.capped_units(cap, taken) > cap.at_most:
                raise Fault(f"{name} passes the cap of {cap.at_most} units together")
        return Award(times, values, surplus, sold.total())

    def bid_faults(self, bid: Bid, times: Sequence[int]) -> Iterator[str]:
        """How one bid's award breaks its offers, its limits or its own caps."""
        taken = [(offer, count) for offer, count in zip(bid.offers, times, strict=True) if count]
        if not all(offer.at_least <= count <= offer.up_to for offer, count in taken):
            yield "has an offer taken more or fewer times than it allows"
        groups = [offer.group for offer, _ in taken if offer.group is not None]
        if len(set(groups)) < len(groups):
            yield "has two offers of one group taken"
        for limit in self.limits_of(bid):
            if bid.units(times, limit.goods) > limit.at_most:
                yield f"passes a limit or cap of {limit.at_most} units"

    def limits_of(self, bid: Bid) -> list[Limit]:
        """The bid's own limits, and then the caps that apply to it alone."""
        caps = [Limit(cap.at_most, cap.goods) for cap in self.caps if not cap.together and bid.has(cap.tag)]
        return [*bid.limits, *caps]

    def worth(self, bid: Bid, times: Sequence[int]) -> tuple[int, int]:
        """The value and the surplus of one bid's award."""
        reached = [each for each in bid.discounts if bid.units(times, each.goods) >= each.start]
        value = surplus = 0
        for offer, count in zip(bid.offers, times, strict=True):
            if count:
                price = min(
                    [offer.value, *(offer.less(each.percent) for each in reached if offer.is_within(each.goods))]
                )
                value += count * price
                surplus += count * self.surplus(bid, offer, price)
        return value, surplus

    def surplus(self, bid: Bid, offer: Offer, price: int) -> int:
        """Of one time of an offer at this price, after handicaps."""
        reserve = sum([quantity * self.reserves[good] for good, quantity in offer.bundle.items()])
        handicaps = sum([each.per_unit * offer.units(each.goods) for each in self.handicaps if bid.has(each.tag)])
        return (reserve - price if self.tender else price - reserve) - handicaps

    def sold(self, taken: Mapping[int, Sequence[int]]) -> Counter[int]:
        """The units of each good, from the times of some bids."""
        sold = Counter[int]()
        for number, counts in taken.items():
            for offer, count in zip(self.bids[number].offers, counts, strict=True):
                if count:
                    for good, quantity in offer.bundle.items():
                        sold[good] += count * quantity
        return sold

    def capped_units(self, cap: Cap, taken: Mapping[int, Sequence[int]]) -> int:
        """The units that count towards a cap on bids together, from the times of some bids."""
        bids = self.bids
        return sum(bids[bid].units(counts, cap.goods) for bid, counts in taken.items() if bids[bid].has(cap.tag))

    def is_plain(self) -> bool:
        """Whether it has only all-or-nothing offers, and no limit, discount or award rule."""
        if self.max_winners is not None or self.caps or self.handicaps or self.cover:
            return False
        return not any(bid.limits or bid.discounts or any(each.up_to > 1 for each in bid.offers) for bid in self.bids)


def _is_list(value: Any, length: int) -> bool:
    return isinstance(value, list | tuple) and len(value) == length


def _are_times(value: Any, bid: Bid) -> bool:
    return _is_list(value, len(bid.offers)) and set(map(type, value)) <= {int}

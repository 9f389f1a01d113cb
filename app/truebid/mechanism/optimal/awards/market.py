"""What the search for an award is asked and what it answers. Money is in ticks, and goods and bids are numbered."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

Goods = frozenset[int] | None
"""The goods that a limit, discount or rule counts. None means all."""

Times = Sequence[Sequence[int]]
"""For each bid, how many times each of its offers is taken."""


class Offer(NamedTuple):
    """Taken not at all, or from `at_least` to `up_to` times. The bundle and the value are for one time."""

    bundle: Mapping[int, int]
    value: int
    up_to: int = 1
    at_least: int = 1
    group: Hashable | None = None
    """Of one bid's offers in the same group, at most one is taken."""


class Limit(NamedTuple):
    at_most: int
    goods: Goods = None


class Discount(NamedTuple):
    """Once the bid is awarded `start` units of the goods, each offer that lies wholly within them is cheaper."""

    start: int
    percent: Fraction
    goods: Goods = None

    def off(self, value: int) -> int:
        """The amount taken off one time of an offer."""
        return value * self.percent.numerator // (100 * self.percent.denominator)


class Bid(NamedTuple):
    offers: Sequence[Offer]
    limits: Sequence[Limit] = ()
    discounts: Sequence[Discount] = ()
    tags: frozenset[str] = frozenset()


class Cap(NamedTuple):
    """Each bid with the tag, or with `together` all of them between them, gets at most so many units of the goods."""

    at_most: int
    goods: Goods = None
    tag: str | None = None
    together: bool = False


class Handicap(NamedTuple):
    """Each unit of the goods that a bid with the tag gets counts for so much less surplus."""

    per_unit: int
    goods: Goods = None
    tag: str | None = None


@dataclass(frozen=True)
class AwardMarket:
    """Bids and terms. Premise: no bundle is empty, 1 <= at_least <= up_to, and only a tender has discounts."""

    supplies: Sequence[int]
    reserves: Sequence[int]
    """For one unit of each good. In a tender these are the ceilings, with 0 for a good that has none."""
    bids: Sequence[Bid]
    tender: bool = False
    max_winners: int | None = None
    caps: Sequence[Cap] = ()
    handicaps: Sequence[Handicap] = ()
    cover: bool = False
    """The most units come first, and only then the most surplus."""


@dataclass(frozen=True)
class Award:
    times: Times
    values: Sequence[int]
    """For each bid, the sum of its times at their prices, after discounts."""
    surplus: int
    """After handicaps. In a tender without ceilings it is the cost, negated."""
    units: int

    @property
    def winners(self) -> list[int]:
        return [bid for bid, times in enumerate(self.times) if any(times)]

"""The table of rules, the choice that `auto` makes, and each rule's guarantee."""

from collections.abc import Callable
from enum import StrEnum
from fractions import Fraction
from math import ceil, isqrt
from typing import Literal, NamedTuple

from truebid.refusals import Invalid

MILLION = 10**6


class Rule(StrEnum):
    AUTO = "auto"
    GREEDY_1 = "greedy-1"
    GREEDY_2 = "greedy-2"
    GREEDY_3 = "greedy-3"
    REFERENCE_PRICE = "reference-price"
    OPTIMAL = "optimal"


def best_rule(goods: int, max_bundle_size: int | None, single_units: bool) -> Rule:
    """The rule with the best guarantee (Theorem 4), from the terms alone: looking at bids would not be truthful."""
    if single_units and max_bundle_size is not None and max_bundle_size**2 < goods:
        return Rule.GREEDY_3
    return Rule.GREEDY_1


def sqrt_up(square: Fraction) -> int:
    """The least whole number whose square is at least this."""
    whole = ceil(square)
    return isqrt(whole - 1) + 1 if whole else 0


def six_places_up(number: Fraction) -> Fraction:
    return Fraction(ceil(number * MILLION), MILLION)


def quantity_spread(smallest: int, largest: int) -> Fraction | None:
    """r, the largest quantity over the smallest; None when every quantity is 1, where the guarantees are sharper."""
    return Fraction(largest, smallest) if largest > 1 else None


def root_guarantee(breadth: Fraction, spread: Fraction | None) -> Fraction:
    """1 + k sqrt(breadth), rounded up to six places, where k = sqrt(r) + 1/sqrt(r) (Theorems 1, 2 and 5)."""
    k_squared = 1 if spread is None else (spread + 1) ** 2 / spread
    return 1 + Fraction(sqrt_up(k_squared * breadth * MILLION**2), MILLION)


def linear_guarantee(most_goods: int, spread: Fraction | None) -> Fraction:
    """1 + k' d, rounded up to six places, where k' = r + 1 (Theorem 3)."""
    return six_places_up(Fraction(1 + most_goods * (1 if spread is None else spread + 1)))


class Extent(NamedTuple):
    """All that a guarantee depends on."""

    goods: int
    supply_over_least: Fraction
    most_goods: int
    spread: Fraction | None


class Ranking(NamedTuple):
    """How a greedy rule measures a bundle. Its rank is its value over that size."""

    weight: Literal["one", "share of supply", "reference price"]
    """What a unit of a good adds."""
    per_unit: bool
    """False if a good counts once, whatever its quantity."""
    rooted: bool
    guarantee: Callable[[Extent], Fraction | None]


RANKINGS = {
    Rule.GREEDY_1: Ranking("share of supply", True, True, lambda of: root_guarantee(Fraction(of.goods), of.spread)),
    Rule.GREEDY_2: Ranking("one", True, True, lambda of: root_guarantee(of.supply_over_least, of.spread)),
    Rule.GREEDY_3: Ranking("one", False, False, lambda of: linear_guarantee(of.most_goods, of.spread)),
    Rule.REFERENCE_PRICE: Ranking("reference price", True, False, lambda of: None),
}


def ranking_of(rule: str) -> Ranking:
    """A rule's name means the same as the rule. `auto` is refused, since only the terms can resolve it."""
    try:
        return RANKINGS[Rule(rule)]
    except (KeyError, ValueError):
        raise Invalid(f"Give one of the rules {', '.join(RANKINGS)}.", "rule") from None

"""Arithmetic on whole numbers and fractions. Each name says which way it rounds."""

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt

MILLION = 10**6


def ticks(amount: str) -> int:
    """An amount in ticks. It must have exactly the auction's decimals, which the layout ensures."""
    return int(amount.replace(".", ""))


def written(number: int, decimals: int) -> str:
    whole, part = divmod(number, 10**decimals)
    return f"{whole}.{part:0{decimals}}" if decimals else str(whole)


def root_up(top: int, bottom: int) -> int:
    """The square root of a fraction, which need not be in lowest terms."""
    return isqrt((top - 1) // bottom) + 1 if top else 0


def ceil_sqrt(square: Fraction) -> int:
    return root_up(square.numerator, square.denominator)


def total(parts: Sequence[Fraction]) -> Fraction:
    return sum(parts, Fraction())


def long_total(parts: Sequence[Fraction]) -> tuple[int, int]:
    """A numerator and a denominator. Reducing takes quadratic time, so many parts are added by halves, unreduced."""
    if len(parts) <= 32:
        return total(parts).as_integer_ratio()
    (one, under_one), (other, under_other) = long_total(parts[: len(parts) // 2]), long_total(parts[len(parts) // 2 :])
    return one * under_other + other * under_one, under_one * under_other


def root_guarantee(under_root: Fraction, quantities: set[int]) -> int:
    """1 + k sqrt(under_root) in millionths, rounded up.

    k is 1 if every quantity is, and otherwise sqrt(r) + 1 / sqrt(r), with r the largest quantity over the smallest.
    """
    if quantities - {1}:
        r = Fraction(max(quantities), min(quantities))
        under_root *= r + 2 + 1 / r
    return MILLION + ceil_sqrt(under_root * MILLION**2)

"""Arithmetic on whole numbers and fractions. Each name says which way it rounds."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, isqrt

MILLION = 10**6


def ticks(amount: str) -> int:
    """The amount must have exactly the auction's decimals, which the layout ensures."""
    return int(amount.replace(".", ""))


def written(number: int, decimals: int) -> str:
    whole, part = divmod(number, 10**decimals)
    return f"{whole}.{part:0{decimals}}" if decimals else str(whole)


def ceil_sqrt(square: Fraction) -> int:
    return isqrt(ceil(square) - 1) + 1 if square else 0


def total(parts: Sequence[Fraction]) -> Fraction:
    """Adds by halves, which stays quick when thousands of different denominators make the sum long."""
    half = len(parts) // 2
    return total(parts[:half]) + total(parts[half:]) if half else parts[0]


def root_guarantee(under_root: Fraction, quantities: set[int]) -> int:
    """1 + k sqrt(under_root) in millionths, rounded up.

    k is 1 if every quantity is, and otherwise sqrt(r) + 1 / sqrt(r), with r the largest quantity over the smallest.
    """
    if quantities - {1}:
        r = Fraction(max(quantities), min(quantities))
        under_root *= r + 2 + 1 / r
    return MILLION + ceil_sqrt(under_root * MILLION**2)

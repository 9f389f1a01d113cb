"""Amounts of money, between text and whole ticks. Nothing here rounds, and no error repeats an amount."""

import re
from collections.abc import Iterable
from decimal import Decimal

from truebid.limits import MAX_DECIMALS, MAX_TICKS
from truebid.refusals import Invalid, TooManyDecimals

_NUMBER = re.compile(r"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?)0*(\d+))?", re.ASCII)
_LONGEST = 400


def to_ticks(amount: object, decimals: int, place: str = "") -> int:
    """Reads a decimal string, an int or a Decimal as a whole number of 10^-decimals, from 0 to MAX_TICKS."""
    digits, exponent = significand(amount, place)
    if exponent + decimals < 0:
        places = "be a whole number" if decimals == 0 else f"have at most {decimals} decimal places"
        raise TooManyDecimals(f"An amount in this auction must {places}; it is never rounded for you.", place)
    if exponent > 16 or (ticks := digits * int(10 ** (exponent + decimals))) > MAX_TICKS:
        raise Invalid(f"An amount can be at most {from_ticks(MAX_TICKS, decimals)} (the limit of 10^15 ticks).", place)
    return ticks


def significand(amount: object, place: str = "") -> tuple[int, int]:
    """The amount as digits x 10^exponent, with no zero at the end of the digits. Zero is (0, 0)."""
    text = amount if type(amount) is str else str(amount) if type(amount) in (int, Decimal) else ""
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        raise Invalid('Give an amount as a plain decimal number, such as "15.00", of at most 10^15 ticks.', place)
    sign, whole, fraction, exponent_sign, exponent = match.groups()
    digits = (whole + fraction).rstrip("0")
    if not digits:
        return 0, 0
    if sign == "-":
        raise Invalid("An amount cannot be negative.", place)
    return int(digits), len(whole) - len(digits) + (int(exponent_sign + exponent) if exponent else 0)


def fewest_decimals(amounts: Iterable[object]) -> int:
    """The fewest decimals, at least 2, that write these amounts. Those that no auction could take are passed over."""
    fewest = 2
    for amount in amounts:
        try:
            needed = -significand(amount)[1]
        except Invalid:
            continue
        if fewest < needed <= MAX_DECIMALS:
            fewest = needed
    return fewest


def from_ticks(ticks: int, decimals: int) -> str:
    if not decimals:
        return str(ticks)
    digits = str(ticks).zfill(decimals + 1)
    return f"{digits[:-decimals]}.{digits[-decimals:]}"


def ticks_of(written: str) -> int:
    """Read back what `from_ticks` wrote. Unlike `to_ticks`, it takes a total of any size."""
    return int(written.replace(".", ""))


def shortest(ticks: int, decimals: int) -> str:
    """With only as many decimals as the amount needs."""
    text = from_ticks(ticks, decimals)
    return text.rstrip("0").rstrip(".") if decimals else text


def for_people(amount: str, currency: str | None = None) -> str:
    """An amount from a document, with thousands separators and its currency."""
    whole, point, fraction = amount.partition(".")
    if len(whole) > 3:
        amount = f"{int(whole):,}{point}{fraction}"
    return f"{amount} {currency}" if currency else amount

"""Reads the quantities, prices and percentages that people type."""

import re

from truebid.domain.terms import Terms
from truebid.formats.sheets.numerals import read_amount
from truebid.refusals import Invalid

_LONGEST = 30
_IN_THOUSANDS = r"[1-9][0-9]{0,2}(?P<mark>[,.'\u2019\s])[0-9]{3}(?:(?P=mark)[0-9]{3})*"
_COUNT = re.compile(rf"(?P<grouped>{_IN_THOUSANDS})|(?P<plain>[0-9]{{1,18}})(?:[.,]00?)?")
_ONE_MARK = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,])")


def typed_count(text: str, place: str = "") -> int:
    """Return a whole number of units. A mark before three digits sets off thousands, as in 1,000 and 1.000."""
    if len(text) > _LONGEST or not (match := _COUNT.fullmatch(text.strip())):
        raise Invalid("Give a whole number, such as 25 or 1,000.", place)
    return int(re.sub(r"\D", "", match["grouped"] or match["plain"]))


def typed_price(text: str, terms: Terms, place: str = "") -> str:
    """Return an amount as a plain decimal number. 15,000 could be 15, and is refused, unless amounts are whole."""
    thousands = _ONE_MARK.search(text) if terms.decimals == 0 else None
    decimal_mark = thousands and {",": ".", ".": ","}[thousands[1]]
    return read_amount(text, place, terms.currency, decimal_mark)


def typed_percent(text: str) -> str:
    """Return a percentage without its sign, and with a decimal point. None is large enough to have thousands."""
    return text.removesuffix("%").strip().replace(",", ".")


def as_typed(amount: str) -> str:
    """Write an exact amount so that `typed_price` cannot doubt it, which is never with three decimals."""
    if len(amount.partition(".")[2]) != 3:
        return amount
    return amount[:-1] if amount.endswith("0") else amount + "0"

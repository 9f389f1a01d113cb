"""Reads the quantities, prices and percentages that people type."""

import re

from truebid.formats.sheets.numerals import amount_readings, read_amount
from truebid.refusals import Invalid

_LONGEST = 30
_IN_THOUSANDS = r"[1-9][0-9]{0,2}(?P<mark>[,.'\u2019\s])[0-9]{3}(?:(?P=mark)[0-9]{3})*"
_COUNT = re.compile(rf"(?P<grouped>{_IN_THOUSANDS})|(?P<plain>[0-9]{{1,18}})(?:[.,]00?)?")
_WHOLE_CURRENCIES = re.compile("BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|VND|VUV|XAF|XOF|XPF|円|₩|₫", re.I)


def typed_count(text: str, place: str = "") -> int:
    """Return a whole number of units. A mark before three digits sets off thousands, as in 1,000 and 1.000."""
    if len(text) > _LONGEST or not (match := _COUNT.fullmatch(text.strip())):
        raise Invalid("Give a whole number, such as 25 or 1,000.", place)
    return int(re.sub(r"\D", "", match["grouped"] or match["plain"]))


def typed_amount(text: str, field: str = "", currency: str | None = None, decimals: object = None) -> str:
    """Return an amount as a plain decimal number. 15,000 could be 15, and is refused, unless amounts are whole."""
    readings = amount_readings(text) if are_amounts_whole(currency, decimals) else {}
    return read_amount(text, field, currency, next((mark for mark, each in readings.items() if each.isdigit()), None))


def are_amounts_whole(currency: str | None, decimals: object) -> bool:
    """Whether a mark before three digits can only set off thousands."""
    return decimals == 0 or (decimals in (None, 1, 2) and has_no_decimals(currency))


def has_no_decimals(currency: str | None) -> bool:
    return bool(currency and _WHOLE_CURRENCIES.fullmatch(currency))


def typed_percent(text: str) -> str:
    """Return a percentage without its sign, and with a decimal point. None is large enough to have thousands."""
    return text.removesuffix("%").strip().replace(",", ".")


def as_typed(exact: str) -> str:
    """Write an exact amount so that `typed_amount` cannot doubt it, which is never with three decimals."""
    if len(exact.partition(".")[2]) != 3:
        return exact
    return exact[:-1] if exact.endswith("0") else exact + "0"

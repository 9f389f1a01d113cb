"""Reads what was typed into a form, and turns a use case's refusal back into errors by field."""

import re
from collections.abc import Callable
from typing import NamedTuple

from truebid.console import words
from truebid.domain.strict_json import Document
from truebid.formats.sheets.numerals import parse_numeral, read_amount
from truebid.refusals import Refusal

Typed = dict[str, str]

_WHOLE_CURRENCIES = re.compile("BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|VND|VUV|XAF|XOF|XPF|円|₩|₫", re.I)


class Money(NamedTuple):
    """What the form says of its amounts so far. Either may yet be refused."""

    currency: str | None
    decimals: object


class Parsed(NamedTuple):
    document: Document
    field_of: Callable[[str], str]
    """The form's field for a place in the document."""


def errors_by_field(refusal: Refusal, field_of: Callable[[str], str] = str) -> dict[str, str]:
    """The first fault of each field, in the refusal's order."""
    errors: dict[str, str] = {}
    for fault in refusal.each():
        errors.setdefault(field_of(fault.place), words.reason(fault))
    return errors


def whole(text: str) -> int | str:
    """Read a count, which may have thousands separators. Anything else stays text, for the use case to refuse."""
    if re.fullmatch("[0-9]{1,18}", text):
        return int(text)
    numeral = parse_numeral(text)
    readings = numeral.readings.values() if numeral and not numeral.currencies else ()
    return next((int(reading) for reading in readings if re.fullmatch("[0-9]{1,18}", reading)), text)


def amount(text: str, field: str, currency: str | None = None, decimals: object = None) -> str:
    """Read an amount as a sheet's cell is read.

    Where a mark could set off decimals or thousands, the refusal asks which, unless amounts have no decimals.
    """
    numeral = parse_numeral(text.strip())
    if numeral and (decimals == 0 or (decimals in (None, 1, 2) and has_no_decimals(currency))):
        mark = next((mark for mark, reading in numeral.readings.items() if reading.isdigit()), None)
        return read_amount(text, field, currency, mark)
    return read_amount(text, field, currency)


def has_no_decimals(currency: str | None) -> bool:
    return bool(currency and _WHOLE_CURRENCIES.fullmatch(currency))


def plainly(exact: str) -> str:
    """Write an amount so that `amount` reads it back without asking: never with exactly three decimals."""
    if len(exact.partition(".")[2]) != 3:
        return exact
    return exact[:-1] if exact.endswith("0") else exact + "0"


def moment(typed: Typed, field: str) -> str | None:
    """Read a time. The page's script adds the instant that a local time means; without it, the field is in UTC."""
    if not (local := typed.get(field)):
        return None
    return typed.get(f"{field}_utc") or local + (":00Z" if local.count(":") == 1 else "Z")


def trimmed(fields: Typed) -> Typed:
    return {name: text.strip() for name, text in fields.items()}

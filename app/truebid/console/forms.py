"""Reads what was typed into a form, and turns a use case's refusal back into errors by field."""

import re
from collections.abc import Callable
from typing import NamedTuple

from truebid.console import words
from truebid.domain.strict_json import Document
from truebid.formats.bid_entry.numbers import as_typed, typed_amount
from truebid.formats.sheets.numerals import parse_numeral
from truebid.refusals import Refusal

Typed = dict[str, str]

amount, plainly = typed_amount, as_typed


class Money(NamedTuple):
    """The currency and the decimals as typed, by which amounts are read. Neither has been checked yet."""

    currency: str | None
    decimals: object


class Parsed(NamedTuple):
    document: Document
    field_of: Callable[[str], str]
    """The form's field for a place in the document."""


def errors_by_field(refusal: Refusal, field_of: Callable[[str], str] = str) -> dict[str, str]:
    """Return the message of each field's first fault, in the refusal's order."""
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


def moment(typed: Typed, field: str) -> str | None:
    """Read a time. The page's script adds the instant that a local time means; without it, the field is in UTC."""
    if not (local := typed.get(field)):
        return None
    return typed.get(f"{field}_utc") or local + (":00Z" if local.count(":") == 1 else "Z")


def trimmed(fields: Typed) -> Typed:
    return {name: text.strip() for name, text in fields.items()}

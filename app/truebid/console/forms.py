"""Reads what was typed into a form, and turns a use case's refusal back into errors by field."""

import re
from collections.abc import Callable
from typing import NamedTuple

from truebid.console import words
from truebid.domain.strict_json import Document
from truebid.formats.sheets.numerals import read_amount
from truebid.refusals import Refusal

Typed = dict[str, str]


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
    """Anything else is left as text, for the use case to refuse."""
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else text


def amount(text: str, field: str, currency: str | None = None) -> str:
    """As a sheet's cell is read. Where a mark could set off decimals or thousands, the refusal asks which."""
    return read_amount(text, field, currency)


def plainly(exact: str) -> str:
    """An amount as `amount` reads it back without asking, which is never with three decimals."""
    if len(exact.partition(".")[2]) != 3:
        return exact
    return exact[:-1] if exact.endswith("0") else exact + "0"


def moment(typed: Typed, field: str) -> str | None:
    """The page's script adds the instant that the local time means. Without it, the field is labelled as UTC."""
    if not (local := typed.get(field)):
        return None
    return typed.get(f"{field}_utc") or local + (":00Z" if local.count(":") == 1 else "Z")


def trimmed(fields: Typed) -> Typed:
    return {name: text.strip() for name, text in fields.items()}

"""The shapes that JSON values can be held to, from which `layout` builds that of a record."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache, partial
from itertools import chain
from typing import Any

Json = Any
Column = list[Json]


@dataclass(frozen=True)
class Shape:
    """Called with a value and its place in the record, returns if the value has the shape, or raises `Unreadable`."""

    check: Callable[[Json, str], None]
    holds: Callable[[Column], bool]
    """True only if all of many values have the shape. It is much quicker, but names no fault."""
    required: bool = True

    def __call__(self, value: Json, place: str) -> None:
        self.check(value, place)


class Unreadable(Exception):
    """The input is not a record, so it makes no claim that could be true or false."""


def shown(value: Json) -> str:
    """The value as JSON, cut short if it is long."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 300 else f"{text[:300]}..."


def leaf(wanted: str, test: Callable[[Json], object], holds: Callable[[Column], bool] | None = None) -> Shape:
    def check(value: Json, place: str) -> None:
        if not test(value):
            found = "an object" if type(value) is dict else "a list" if type(value) is list else shown(value)
            raise Unreadable(f"{place} must be {wanted}, not {found}")

    return Shape(check, holds or (lambda column: all(map(test, column))))


def _all_are(kind: type, column: Column) -> bool:
    return set(map(type, column)) <= {kind}


def of_type(wanted: str, kind: type) -> Shape:
    return leaf(wanted, lambda value: type(value) is kind, partial(_all_are, kind))


def text(wanted: str, pattern: str) -> Shape:
    return _text_that(wanted, re.compile(pattern).fullmatch)


def _text_that(wanted: str, test: Callable[[str], object]) -> Shape:
    return leaf(
        wanted,
        lambda value: type(value) is str and test(value),
        lambda column: _all_are(str, column) and all(map(test, column)),
    )


def hex_digits(count: int) -> Shape:
    def holds(column: Column) -> bool:
        if not _all_are(str, column) or set(map(len, column)) - {count}:
            return False
        return not "".join(column).encode(errors="replace").translate(None, b"0123456789abcdef")

    return leaf(f"{count} lower-case hex digits", lambda value: holds([value]), holds)


def whole(least: int, most: int) -> Shape:
    def holds(column: Column) -> bool:
        return _all_are(int, column) and (not column or least <= min(column) <= max(column) <= most)

    return leaf(f"a whole number from {least} to {most:,}", lambda value: holds([value]), holds)


def one_of(*words: str) -> Shape:
    return leaf(" or ".join(map(shown, words)), lambda value: value in words)


def nullable(shape: Shape) -> Shape:
    return Shape(
        lambda value, place: None if value is None else shape(value, place),
        lambda column: shape.holds([value for value in column if value is not None]),
    )


def optional(shape: Shape) -> Shape:
    """Mark a field that may be left out."""
    return replace(shape, required=False)


def filled(shape: Shape) -> Shape:
    """Refuse an empty list or object, since the record leaves those out."""

    def check(value: Json, place: str) -> None:
        shape(value, place)
        if not value:
            raise Unreadable(f"{place} must be left out when it is empty")

    return Shape(check, lambda column: shape.holds(column) and all(column))


def list_of(shape: Shape) -> Shape:
    def check(value: Json, place: str) -> None:
        LIST(value, place)
        if not shape.holds(value):
            for index, item in enumerate(value):
                shape(item, f"{place}[{index}]")

    return Shape(check, lambda column: LIST.holds(column) and shape.holds(list(chain.from_iterable(column))))


def by_name(shape: Shape) -> Shape:
    def check(value: Json, place: str) -> None:
        OBJECT(value, place)
        for name, item in value.items():
            NAME(name, f"a key of {place}")
            shape(item, f"{place}.{name}")

    def holds(column: Column) -> bool:
        if not OBJECT.holds(column) or not NAME.holds(list(set().union(*column))):
            return False
        return shape.holds(list(chain.from_iterable(map(dict.values, column))))

    return Shape(check, holds)


def fields(**shapes: Shape) -> Shape:
    required = {field for field, shape in shapes.items() if shape.required}

    def check(value: Json, place: str) -> None:
        OBJECT(value, place)
        if odd := (value.keys() - shapes.keys()) | (required - value.keys()):
            raise Unreadable(
                f"{place} {'lacks the' if min(odd) in shapes else 'has an unknown'} field {shown(min(odd))}"
            )
        for field, shape in shapes.items():
            if field in value:
                shape(value[field], f"{place}.{field}")

    def holds(column: Column) -> bool:
        if not OBJECT.holds(column):
            return False
        unseen = sum(map(len, column))
        for field, shape in shapes.items():
            values = [value[field] for value in column if field in value]
            if (shape.required and len(values) < len(column)) or not shape.holds(values):
                return False
            unseen -= len(values)
        return not unseen

    return Shape(check, holds)


def _is_time(value: str) -> object:
    try:
        return _TIME.fullmatch(value) and datetime.fromisoformat(value)
    except ValueError:
        return False


_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{6})?Z")

ANYTHING = leaf("anything", lambda value: True)
OBJECT, LIST, FLAG = of_type("an object", dict), of_type("a list", list), of_type("true or false", bool)
FIGURE = leaf("a number from 0 to 1e100", lambda value: type(value) in (int, float) and 0 <= value <= 10**100)
TIME = _text_that("a time such as 2030-01-31T12:00:00Z", lru_cache(maxsize=1)(_is_time))
NAME = text("text, not empty and with no control characters", r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
TEXT = text(
    "text, not empty and with no control characters but tabs and line feeds",
    r"[^\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]+",
)
DIGITS = "(0|[1-9][0-9]{0,59})"
PRICES = by_name(text("a decimal string with no sign and at most 100 places", DIGITS + r"(\.[0-9]{1,100})?"))
UNITS, COUNT = whole(1, 10**9), whole(0, 10**18)

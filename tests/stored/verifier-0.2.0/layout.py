"""Reads a record and holds it to its layout, so that the checks meet only fields of the right type and size."""

import gc
import json
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

FORMAT, SECOND_FORMAT = "truebid-record/1", "truebid-record/2"
MAX_BYTES = 2**31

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


def repeated(items: Iterable[str]) -> list[str]:
    return [item for item, count in Counter(items).items() if count > 1]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Python's collector would go through the whole record again and again, and find no garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_record(source: str) -> Json:
    """The record in a file, or on standard input for "-"."""
    check_layout(record := read_json(source))
    return record


def parse_record(data: bytes) -> Json:
    check_layout(record := parse_json(data))
    return record


def read_json(source: str) -> Json:
    try:
        return parse_json(_read(source))
    except OSError as error:
        raise Unreadable(error.strerror or error) from None


@collector_paused()
def parse_json(data: bytes | bytearray) -> Json:
    """In UTF-8, UTF-16 or UTF-32."""
    try:
        return json.loads(data, object_pairs_hook=_object)
    except UnicodeDecodeError as error:
        raise Unreadable(f"byte {error.start} is not {error.encoding}. Use the record as it was downloaded") from None
    except json.JSONDecodeError as error:
        raise Unreadable(f"not JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise Unreadable("nested too deeply, or holds a number that is too long") from None


def _read(source: str) -> bytearray:
    if source == "-" and sys.stdin is None:
        raise Unreadable("it is closed")
    data = bytearray()
    with nullcontext(sys.stdin.buffer) if source == "-" else Path(source).open("rb") as file:
        while chunk := file.read(2**24):
            data += chunk
            if len(data) > MAX_BYTES:
                raise Unreadable(f"larger than {MAX_BYTES:,} bytes")
    if not data:
        raise Unreadable("it is empty")
    return data


def _object(pairs: list[tuple[str, Json]]) -> Json:
    # Parsers differ on which of two equal keys counts, so such a file could tell two readers different things.
    if len(result := dict(pairs)) < len(pairs):
        raise Unreadable(f"an object repeats the key {shown(repeated(key for key, _ in pairs)[0])}")
    return result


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
    """For a field that may be left out."""
    return replace(shape, required=False)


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
FALLBACK = optional(one_of("greedy"))

_LATER_TERMS = {
    "description": optional(TEXT),
    "seller": optional(NAME),
    "contact": optional(NAME),
    "direction": optional(one_of("buy")),
    "max_offers": optional(whole(1, 1000)),
}
_LATER_OF_A_GOOD = {"description": optional(TEXT), "choice": optional(leaf("true", lambda value: value is True))}


def amount_shape(auction: Json) -> Shape:
    OBJECT(auction, "record.auction")
    whole(0, 9)(decimals := auction.get("decimals"), "record.auction.decimals")
    return text(
        f"a string of digits with {decimals} decimals", DIGITS + (rf"\.[0-9]{{{decimals}}}" if decimals else "")
    )


def auction_shape(auction: Json) -> Shape:
    amount = amount_shape(auction)
    if "network" in auction:
        node = fields(name=NAME, capacity=nullable(UNITS))
        link = fields(name=NAME, source=NAME, target=NAME, capacity=nullable(UNITS))
        for_sale = {"network": fields(directed=FLAG, reserve=amount, nodes=list_of(node), links=list_of(link))}
    else:
        good = fields(name=NAME, supply=UNITS, reserve=amount, reference_price=nullable(amount), **_LATER_OF_A_GOOD)
        for_sale = {"goods": list_of(good)}
    # fmt: off
    return fields(
        id=NAME, status=one_of("closed"), closes_at=nullable(TIME), title=NAME, currency=nullable(NAME), decimals=COUNT,
        rule=one_of("greedy-1", "greedy-2", "greedy-3", "reference-price", "optimal"), **for_sale, **_LATER_TERMS,
        max_bundle_size=nullable(UNITS), max_quantity=nullable(UNITS), disclosure=one_of("own", "summary", "full"),
    )
    # fmt: on


def outcome_shape(auction: Json) -> Shape:
    amount = amount_shape(auction)
    common = {"bidder": nullable(NAME), "id": hex_digits(24), "placed_at": TIME, "salt": hex_digits(32)}
    common |= {"receipt": hex_digits(64), "imported": FLAG, "token_replacements": COUNT, "won": FLAG, "payment": amount}
    if "network" in auction:
        wanted = {"source": NAME, "target": NAME, "demand": UNITS, "path": nullable(list_of(NAME))}
        return fields(**common, **wanted, value=amount, critical_value=amount)
    offer = {"bundle": by_name(UNITS), "value": amount}
    if not is_optimal(auction):
        return fields(**common, **offer, critical_value=amount)
    common |= {"critical_value": nullable(amount), "awarded": list_of(COUNT), "fallback": FALLBACK}
    one, several = fields(**common, **offer), fields(**common, offers=list_of(fields(**offer, group=nullable(NAME))))
    return Shape(
        lambda value, place: (several if type(value) is dict and "offers" in value else one)(value, place),
        lambda column: one.holds(column) or several.holds(column),
    )


def is_optimal(auction: Json) -> bool:
    """A network under that rule is read as any network is, and then its terms are found false."""
    return auction.get("rule") == "optimal" and "network" not in auction


def check_layout(record: Json) -> None:
    if type(record) is not dict or "format" not in record:
        raise Unreadable('not a record, as it has no "format". `truebid clear FILE --json` writes one')
    one_of(FORMAT, SECOND_FORMAT)(record["format"], "record.format")
    auction: Json = record.get("auction")
    amount = amount_shape(auction)
    totals, claims = {"sold": by_name(COUNT)}, {"prices": PRICES}
    methods = ["closed-form", "lp", "first-order", "column-generation"]
    if "network" in auction:
        totals["node_sold"], claims["node_prices"] = by_name(COUNT), PRICES
    elif is_optimal(auction):
        totals |= {"surplus": amount, "fallback": FALLBACK}
        claims = {"surplus": amount, "prices": nullable(PRICES)}
        methods.append("proof")

    # fmt: off
    fields(
        format=ANYTHING,
        auction=auction_shape(auction),
        result=fields(
            bids=COUNT, winners=COUNT, welfare=amount, revenue=amount, **totals, token_replacements=COUNT,
            names_digest=hex_digits(64), record_digest=hex_digits(64),
        ),
        certificate=fields(
            welfare=amount, upper_bound=amount, ratio=FIGURE, efficiency=FIGURE, guarantee=nullable(FIGURE), **claims,
            method=one_of(*methods),
        ),
        removed=optional(list_of(fields(receipt=hex_digits(64), reason=TEXT))),
        names_salt=nullable(hex_digits(32)),
        outcomes=list_of(outcome_shape(auction)),
        proof=optional(OBJECT),
    )(record, "record")
    # fmt: on
    if record.get("removed") == []:
        raise Unreadable("record.removed must be left out when it is empty")
    if "proof" in record:
        amount(record["proof"].get("upper_bound"), "record.proof.upper_bound")
    one_of(SECOND_FORMAT if _needs_second_format(record) else FORMAT)(record["format"], "record.format")


def _needs_second_format(record: Json) -> bool:
    auction = record["auction"]
    of_goods = any(_LATER_OF_A_GOOD.keys() & good.keys() for good in auction.get("goods", ()))
    return bool(of_goods or _LATER_TERMS.keys() & auction.keys() or is_optimal(auction) or "removed" in record)

"""Reads a record and holds it to its layout, so that the checks meet only fields of the right type and size."""

import json
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import Any

FORMAT = "truebid-record/1"
MAX_BYTES = 2**31

Json = Any
Shape = Callable[[Json, str], None]
"""Given a value and its place in the record, returns if the value has the shape and raises `Unreadable` if not."""


class Unreadable(Exception):
    """The input is not a record, so it makes no claim that could be true or false."""


def shown(value: Json) -> str:
    """The value as JSON, cut short if it is long."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 300 else f"{text[:300]}..."


def repeated(items: Iterable[str]) -> list[str]:
    return [item for item, count in Counter(items).items() if count > 1]


def read_record(source: str) -> Json:
    """The record in a file, or on standard input for "-", in UTF-8, UTF-16 or UTF-32."""
    try:
        record = json.loads(_read(source), object_pairs_hook=_object)
    except OSError as error:
        raise Unreadable(error.strerror or error) from None
    except UnicodeDecodeError as error:
        raise Unreadable(f"byte {error.start} is not {error.encoding}. Use the record as it was downloaded") from None
    except json.JSONDecodeError as error:
        raise Unreadable(f"not JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise Unreadable("nested too deeply, or holds a number that is too long") from None
    check_layout(record)
    return record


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


def leaf(wanted: str, test: Callable[[Json], object]) -> Shape:
    def check(value: Json, place: str) -> None:
        if not test(value):
            found = "an object" if type(value) is dict else "a list" if type(value) is list else shown(value)
            raise Unreadable(f"{place} must be {wanted}, not {found}")

    return check


def text(wanted: str, pattern: str) -> Shape:
    matches = re.compile(pattern).fullmatch
    return leaf(wanted, lambda value: type(value) is str and matches(value))


def hex_digits(count: int) -> Shape:
    return text(f"{count} lower-case hex digits", f"[0-9a-f]{{{count}}}")


def whole(least: int, most: int) -> Shape:
    return leaf(f"a whole number from {least} to {most:,}", lambda value: type(value) is int and least <= value <= most)


def one_of(*words: str) -> Shape:
    return leaf(" or ".join(map(shown, words)), lambda value: value in words)


def nullable(shape: Shape) -> Shape:
    return lambda value, place: None if value is None else shape(value, place)


def list_of(shape: Shape) -> Shape:
    def check(value: Json, place: str) -> None:
        LIST(value, place)
        for index, item in enumerate(value):
            shape(item, f"{place}[{index}]")

    return check


def by_name(shape: Shape) -> Shape:
    def check(value: Json, place: str) -> None:
        OBJECT(value, place)
        for name, item in value.items():
            NAME(name, f"a key of {place}")
            shape(item, f"{place}.{name}")

    return check


def fields(**shapes: Shape) -> Shape:
    def check(value: Json, place: str) -> None:
        OBJECT(value, place)
        if odd := value.keys() ^ shapes.keys():
            raise Unreadable(
                f"{place} {'lacks the' if min(odd) in shapes else 'has an unknown'} field {shown(min(odd))}"
            )
        for field, shape in shapes.items():
            shape(value[field], f"{place}.{field}")

    return check


def _is_time(value: Json) -> object:
    try:
        return re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{6})?Z", value) and datetime.fromisoformat(value)
    except (TypeError, ValueError):
        return False


OBJECT = leaf("an object", lambda value: type(value) is dict)
LIST = leaf("a list", lambda value: type(value) is list)
FLAG = leaf("true or false", lambda value: type(value) is bool)
FIGURE = leaf("a number from 0 to 1e100", lambda value: type(value) in (int, float) and 0 <= value <= 10**100)
TIME = leaf("a time such as 2030-01-31T12:00:00Z", _is_time)
NAME = text("text, not empty and with no control characters", r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
DIGITS = "(0|[1-9][0-9]{0,59})"
PRICES = by_name(text("a decimal string with no sign and at most 100 places", DIGITS + r"(\.[0-9]{1,100})?"))
UNITS, COUNT = whole(1, 10**9), whole(0, 10**18)


def check_layout(record: Json) -> None:
    if type(record) is not dict or "format" not in record:
        raise Unreadable('not a record, as it has no "format". `truebid clear FILE --json` writes one')
    one_of(FORMAT)(record["format"], "record.format")
    OBJECT(record.get("auction"), "record.auction")
    whole(0, 9)(decimals := record["auction"].get("decimals"), "record.auction.decimals")
    amount = text(
        f"a string of digits with {decimals} decimals", DIGITS + (rf"\.[0-9]{{{decimals}}}" if decimals else "")
    )

    if "network" in record["auction"]:
        node = fields(name=NAME, capacity=nullable(UNITS))
        link = fields(name=NAME, source=NAME, target=NAME, capacity=nullable(UNITS))
        for_sale = {"network": fields(directed=FLAG, reserve=amount, nodes=list_of(node), links=list_of(link))}
        wanted = {"source": NAME, "target": NAME, "demand": UNITS, "path": nullable(list_of(NAME))}
        sold = {"sold": by_name(COUNT), "node_sold": by_name(COUNT)}
        prices = {"prices": PRICES, "node_prices": PRICES}
    else:
        for_sale = {"goods": list_of(fields(name=NAME, supply=UNITS, reserve=amount, reference_price=nullable(amount)))}
        wanted, sold, prices = {"bundle": by_name(UNITS)}, {"sold": by_name(COUNT)}, {"prices": PRICES}

    # fmt: off
    fields(
        format=one_of(FORMAT),
        auction=fields(
            id=NAME, status=one_of("closed"), closes_at=nullable(TIME), title=NAME, currency=nullable(NAME),
            decimals=COUNT, rule=one_of("greedy-1", "greedy-2", "greedy-3", "reference-price"), **for_sale,
            max_bundle_size=nullable(UNITS), max_quantity=nullable(UNITS), disclosure=one_of("own", "summary", "full"),
        ),
        result=fields(
            bids=COUNT, winners=COUNT, welfare=amount, revenue=amount, **sold, token_replacements=COUNT,
            names_digest=hex_digits(64), record_digest=hex_digits(64),
        ),
        certificate=fields(
            welfare=amount, upper_bound=amount, ratio=FIGURE, efficiency=FIGURE, guarantee=nullable(FIGURE), **prices,
            method=one_of("closed-form", "lp", "first-order", "column-generation"),
        ),
        names_salt=nullable(hex_digits(32)),
        outcomes=list_of(fields(
            bidder=nullable(NAME), id=hex_digits(24), **wanted, value=amount, placed_at=TIME, salt=hex_digits(32),
            receipt=hex_digits(64), imported=FLAG, token_replacements=COUNT, won=FLAG, payment=amount,
            critical_value=amount,
        )),
    )(record, "record")
    # fmt: on

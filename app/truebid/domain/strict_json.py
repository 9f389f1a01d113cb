"""JSON that is read exactly, and JSON that is written canonically."""

import json
from collections.abc import Collection
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from truebid.domain.values import quoted
from truebid.limits import MAX_BIDS, MAX_GOODS, MAX_NESTING
from truebid.refusals import Invalid, TooLarge

Document = dict[str, Any]

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_MOST_CONTAINERS = 2 * MAX_BIDS + 2 * MAX_GOODS
_MOST_VALUES = 16 * MAX_BIDS
_CHUNK = 2**20

canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False, check_circular=False).encode
"""Keys in code point order, no spaces, and no escapes that JSON does not require."""

compact = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, check_circular=False).encode


def parse(data: bytes) -> Any:
    """Reads UTF-8 JSON with fractions as Decimal. Refuses NaN, Infinity, repeated keys and deep nesting."""
    _check_structure(data)
    try:
        return _DECODER.decode(data.decode().removeprefix("\ufeff"))
    except UnicodeDecodeError as error:
        raise Invalid("JSON must be in UTF-8.", f"byte {error.start + 1}") from None
    except json.JSONDecodeError as error:
        raise Invalid(f"This is not valid JSON: {error.msg}.", f"line {error.lineno}, column {error.colno}") from None
    except (ValueError, InvalidOperation):
        raise Invalid("A number in the JSON is far past the limit of 10^15 ticks.") from None


def fields_of(document: object, allowed: Collection[str], required: Collection[str] = ()) -> Document:
    """The document, if it is an object with the required fields and no unknown one."""
    if type(document) is not dict:
        raise Invalid(f"Give a JSON object with the fields {', '.join(allowed)}.")
    for field in document:
        if field not in allowed:
            raise Invalid(f"There is no field {quoted(field)}; the fields are {', '.join(allowed)}.")
    for field in required:
        if field not in document:
            raise Invalid("This field is required.", field)
    return document


def _check_structure(data: bytes) -> None:
    """Measures the brackets and commas outside strings before anything is built from them."""
    if data.count(b"[") + data.count(b"{") <= MAX_NESTING and len(data) <= _MOST_VALUES:
        return
    import numpy as np  # the client reads documents too, and should not wait for it

    marks = data.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    quotes = depth = containers = values = 0
    for start in range(0, len(marks), _CHUNK):
        chunk = np.frombuffer(marks[start : start + _CHUNK], np.uint8)
        seen = quotes + np.cumsum(chunk == ord('"'))
        outside = chunk[(seen % 2 == 0) & (chunk != ord('"'))]
        brackets = outside[outside != ord(",")]
        values += len(outside) - len(brackets)
        opening = (brackets == ord("[")) | (brackets == ord("{"))
        depths = depth + np.cumsum(np.where(opening, 1, -1))
        if depths.max(initial=0) > MAX_NESTING:
            raise Invalid(f"The JSON is nested deeper than the limit of {MAX_NESTING} levels.")
        quotes, depth = int(seen[-1]), int(depths[-1]) if len(depths) else depth
        containers += int(opening.sum())
        if containers > _MOST_CONTAINERS or values > _MOST_VALUES:
            raise TooLarge(f"The JSON holds more than the limit of {MAX_BIDS:,} bids, or of {_MOST_VALUES:,} values.")


def _object(pairs: list[tuple[str, Any]]) -> Document:
    document = dict(pairs)
    if len(document) < len(pairs):
        repeated = next(key for key, _ in pairs if document.pop(key, _object) is _object)
        raise Invalid(f"The key {quoted(repeated)} appears twice in one JSON object.")
    return document


def _constant(name: str) -> NoReturn:
    raise Invalid(f"{name} is not a JSON number.")


_DECODER = json.JSONDecoder(parse_float=Decimal, parse_constant=_constant, object_pairs_hook=_object)

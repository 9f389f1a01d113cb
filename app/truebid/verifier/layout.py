"""Reads a record and holds it to its layout, so that the checks meet only fields of the right type and size."""

import gc
import json
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from . import sealing_layout
from .shapes import (
    ANYTHING,
    COUNT,
    DIGITS,
    FIGURE,
    FLAG,
    LIST,
    NAME,
    OBJECT,
    PRICES,
    TEXT,
    TIME,
    UNITS,
    Column,
    Json,
    Shape,
    Unreadable,
    by_name,
    fields,
    filled,
    hex_digits,
    leaf,
    list_of,
    nullable,
    of_type,
    one_of,
    optional,
    shown,
    text,
    whole,
)

__all__ = [
    "ANYTHING",
    "COUNT",
    "DIGITS",
    "FIGURE",
    "FLAG",
    "LIST",
    "NAME",
    "OBJECT",
    "PRICES",
    "TEXT",
    "TIME",
    "UNITS",
    "Column",
    "Json",
    "Shape",
    "Unreadable",
    "by_name",
    "fields",
    "hex_digits",
    "leaf",
    "list_of",
    "nullable",
    "of_type",
    "one_of",
    "optional",
    "shown",
    "text",
    "whole",
]

FORMAT, SECOND_FORMAT, THIRD_FORMAT = "truebid-record/1", "truebid-record/2", "truebid-record/3"
MAX_BYTES = 2**31
MAX_OFFERS_IN_BID, MAX_OFFERS = 10_000, 100_000
_SECOND_OFFERS_IN_BID, _SECOND_OFFERS = 1_000, 20_000

VOLUME_FIELDS, CONDITION_FIELDS = ("up_to", "at_least"), ("limits", "discounts", "tags")

SECTIONS: dict[str, Shape] = sealing_layout.SECTIONS
"""The further top-level fields of an auction with keyholders."""
BOUND_SECTIONS = ("list_digest", "void")
"""Those of them that `record_digest` covers."""

TRUE = leaf("true", lambda value: value is True)
FALLBACK = optional(one_of("greedy"))
_TOTAL_UNITS = whole(0, 10**14)
_SOME_GOODS = optional(filled(list_of(NAME)))
_PERCENT = text("a percentage above 0 and below 100", r"(?!0$)(0|[1-9][0-9]?)(\.[0-9]{0,3}[1-9])?")

_FIRST_TERMS = {"id", "status", "closes_at", "title", "currency", "decimals", "rule", "goods", "network"}
_FIRST_TERMS |= {"max_bundle_size", "max_quantity", "disclosure"}
_SECOND_TERMS = {
    "description": optional(TEXT),
    "seller": optional(NAME),
    "contact": optional(NAME),
    "direction": optional(one_of("buy")),
    "max_offers": optional(whole(1, MAX_OFFERS_IN_BID)),
}
_SECOND_OF_A_GOOD = {"description": optional(TEXT), "choice": optional(TRUE)}


def third_terms(amount: Shape) -> dict[str, Shape]:
    """The terms that only the third format has."""
    whom = {"tag": optional(NAME), "goods": _SOME_GOODS}
    award_rules = fields(
        max_winners=optional(UNITS),
        caps=optional(filled(list_of(fields(**whom, together=optional(TRUE), at_most=_TOTAL_UNITS)))),
        handicaps=optional(filled(list_of(fields(**whom, per_unit=amount)))),
        cover=optional(TRUE),
    )
    return {
        "time_zone": optional(NAME),
        "sealing": optional(sealing_layout.TERM),
        "payments": optional(one_of("core", "bid")),
        "award_rules": optional(filled(award_rules)),
        "admission": optional(one_of("application")),
        "documents": optional(filled(list_of(fields(name=NAME, size=COUNT, sha256=hex_digits(64))))),
    }


def unknown_terms(auction: Json) -> list[str]:
    """The terms of plain text that a later release has added. Receipts bind them, and no check reads them."""
    later = auction.keys() - _FIRST_TERMS - _SECOND_TERMS.keys() - third_terms(ANYTHING).keys()
    return sorted(term for term in later if type(auction[term]) is str and re.fullmatch("[a-z_]+", term))


def repeated(items: Iterable[str]) -> list[str]:
    return [item for item, count in Counter(items).items() if count > 1]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause Python's garbage collector, which would go through the whole record many times and find nothing."""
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
    """Parse JSON in UTF-8, UTF-16 or UTF-32, and refuse an object that repeats a key."""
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


def amount_shape(auction: Json, sign: str = "") -> Shape:
    OBJECT(auction, "record.auction")
    whole(0, 9)(decimals := auction.get("decimals"), "record.auction.decimals")
    return text(
        f"a string of digits with {decimals} decimals", sign + DIGITS + (rf"\.[0-9]{{{decimals}}}" if decimals else "")
    )


def auction_shape(auction: Json) -> Shape:
    amount = amount_shape(auction)
    if "network" in auction:
        node = fields(name=NAME, capacity=nullable(UNITS))
        link = fields(name=NAME, source=NAME, target=NAME, capacity=nullable(UNITS))
        for_sale = {"network": fields(directed=FLAG, reserve=amount, nodes=list_of(node), links=list_of(link))}
    else:
        good = fields(name=NAME, supply=UNITS, reserve=amount, reference_price=nullable(amount), **_SECOND_OF_A_GOOD)
        for_sale = {"goods": list_of(good)}
    later = _SECOND_TERMS | third_terms(amount) | dict.fromkeys(unknown_terms(auction), TEXT)
    # fmt: off
    return fields(
        id=NAME, status=one_of("closed"), closes_at=nullable(TIME), title=NAME, currency=nullable(NAME), decimals=COUNT,
        rule=one_of("greedy-1", "greedy-2", "greedy-3", "reference-price", "optimal"), **for_sale, **later,
        max_bundle_size=nullable(UNITS), max_quantity=nullable(UNITS), disclosure=one_of("own", "summary", "full"),
    )
    # fmt: on


def outcome_shape(auction: Json) -> Shape:
    amount = amount_shape(auction)
    common = {"bidder": nullable(NAME), "id": hex_digits(24), "placed_at": TIME, "salt": hex_digits(32)}
    common |= {"receipt": hex_digits(64), "imported": FLAG, "token_replacements": COUNT, "won": FLAG, "payment": amount}
    common |= sealing_layout.ITEM if "sealing" in auction else {}
    if "network" in auction:
        wanted = {"source": NAME, "target": NAME, "demand": UNITS, "path": nullable(list_of(NAME))}
        return fields(**common, **wanted, value=amount, critical_value=amount)
    offer = {"bundle": by_name(UNITS), "value": amount}
    if not is_optimal(auction):
        return fields(**common, **offer, critical_value=amount)
    common |= {"critical_value": nullable(amount), "awarded": list_of(COUNT), "fallback": FALLBACK}
    common |= {"times": optional(list_of(UNITS)), "awarded_value": optional(amount), "vcg_payment": optional(amount)}
    discount = fields(goods=_SOME_GOODS, percent=_PERCENT, **{"from": whole(1, 10**14)})
    common |= {
        "limits": optional(filled(list_of(fields(goods=_SOME_GOODS, at_most=_TOTAL_UNITS)))),
        "discounts": optional(filled(list_of(discount))),
        "tags": optional(filled(list_of(NAME))),
    }
    offer |= dict.fromkeys(VOLUME_FIELDS, optional(UNITS))
    one, several = fields(**common, **offer), fields(**common, offers=list_of(fields(**offer, group=nullable(NAME))))
    return Shape(
        lambda value, place: (several if type(value) is dict and "offers" in value else one)(value, place),
        lambda column: one.holds(column) or several.holds(column),
    )


def is_optimal(auction: Json) -> bool:
    """Whether these are goods under `optimal`. A network under that rule fails the check of its terms."""
    return auction.get("rule") == "optimal" and "network" not in auction


def check_layout(record: Json) -> None:
    if type(record) is not dict or "format" not in record:
        raise Unreadable('not a record, as it has no "format". `truebid clear FILE --json` writes one')
    one_of(FORMAT, SECOND_FORMAT, THIRD_FORMAT)(record["format"], "record.format")
    auction: Json = record.get("auction")
    amount = bound = amount_shape(auction)
    totals, claims = {"sold": by_name(COUNT)}, {"prices": PRICES}
    methods = ["closed-form", "lp", "first-order", "column-generation"]
    if "network" in auction:
        totals["node_sold"], claims["node_prices"] = by_name(COUNT), PRICES
    elif is_optimal(auction):
        surplus = amount
        if "award_rules" in auction:  # with cover it may be negative, or left out
            bound = amount_shape(auction, sign="-?")
            surplus = optional(bound)
        totals |= {"surplus": surplus, "fallback": FALLBACK}
        totals |= (
            {"missing": optional(by_name(UNITS)), "vcg_revenue": optional(amount)} if "payments" in auction else {}
        )
        claims = {"surplus": surplus, "prices": nullable(PRICES)}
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
            welfare=amount, upper_bound=bound, ratio=FIGURE, efficiency=FIGURE, guarantee=nullable(FIGURE), **claims,
            method=one_of(*methods),
        ),
        removed=optional(filled(list_of(fields(receipt=hex_digits(64), reason=TEXT)))),
        names_salt=nullable(hex_digits(32)),
        outcomes=list_of(outcome_shape(auction)),
        proof=optional(OBJECT),
        **(SECTIONS if "sealing" in auction else {}),
    )(record, "record")
    # fmt: on
    if "proof" in record:
        bound(record["proof"].get("upper_bound"), "record.proof.upper_bound")
    needed = THIRD_FORMAT if _needs_third_format(record) else SECOND_FORMAT if _needs_second_format(record) else FORMAT
    if record["format"] != THIRD_FORMAT and (later := unknown_terms(auction)):
        raise Unreadable(f"record.auction has an unknown field {shown(later[0])}")
    one_of(needed)(record["format"], "record.format")


def has_award_proof(record: Json) -> bool:
    """Whether the record's proof is of the general kind, which has lemmas."""
    return "lemmas" in record.get("proof", ())


def has_volumes(outcome: Json) -> bool:
    """Whether a bid has an offer that can be taken in part, a limit or a discount."""
    if "limits" in outcome or "discounts" in outcome:
        return True
    return any(not offer.keys().isdisjoint(VOLUME_FIELDS) for offer in outcome.get("offers", [outcome]))


def _needs_third_format(record: Json) -> bool:
    auction = record["auction"]
    if auction.keys() - _FIRST_TERMS - _SECOND_TERMS.keys() or record.keys() & SECTIONS.keys():
        return True
    if not is_optimal(auction):
        return False
    counts = [len(each.get("offers", [each])) for each in record["outcomes"]]
    if max(auction.get("max_offers", 0), 0, *counts) > _SECOND_OFFERS_IN_BID or sum(counts) > _SECOND_OFFERS:
        return True
    return has_award_proof(record) or any("tags" in each or has_volumes(each) for each in record["outcomes"])


def _needs_second_format(record: Json) -> bool:
    auction = record["auction"]
    of_goods = any(_SECOND_OF_A_GOOD.keys() & good.keys() for good in auction.get("goods", ()))
    return bool(of_goods or _SECOND_TERMS.keys() & auction.keys() or is_optimal(auction) or "removed" in record)

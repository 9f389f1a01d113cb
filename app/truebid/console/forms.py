"""Turns what was typed into the documents that the use cases take, and their refusals back into errors by field."""

import re
from collections.abc import Callable
from typing import NamedTuple

from truebid.domain.strict_json import Document
from truebid.domain.values import clean_name
from truebid.refusals import Invalid, Refusal

Typed = dict[str, str]

MOST_ROWS = 200
GOODS_COLUMNS = ("name", "supply", "reserve", "reference_price")
LINK_COLUMNS = ("source", "target", "capacity", "name")

_AMOUNT = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")


class Parsed(NamedTuple):
    document: Document
    field_of: Callable[[str], str]
    """The form's field for a place in the document."""


def errors_by_field(refusal: Refusal, field_of: Callable[[str], str] = str) -> dict[str, str]:
    return {field_of(fault.place): fault.reason for fault in reversed(refusal.each())}


def whole(text: str) -> int | str:
    """Anything else is left as text, for the use case to refuse."""
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else text


def amount(text: str, field: str) -> str:
    """A comma is refused, since 1,500 could mean two amounts."""
    if not _AMOUNT.fullmatch(text):
        raise Invalid("Write an amount in digits, with a point before any decimals, such as 1500.50.", field)
    return text


def deadline(typed: Typed) -> str | None:
    """The page's script adds the instant that the local time means. Without it, the field is labelled as UTC."""
    if not (local := typed.get("closes_at")):
        return None
    return typed.get("closes_at_utc") or local + (":00Z" if local.count(":") == 1 else "Z")


def trimmed(fields: Typed) -> Typed:
    return {name: text.strip() for name, text in fields.items()}


def row_count(typed: Typed) -> int:
    return min(count, MOST_ROWS) if isinstance(count := whole(typed.get("rows", "")), int) else 4


def terms_from(typed: Typed, network: bool) -> Parsed:
    terms: Document = {"title": typed.get("title", ""), "closes_at": deadline(typed)}
    terms |= {name: typed[name] for name in ("currency", "rule", "disclosure") if typed.get(name)}
    terms |= {name: whole(typed[name]) for name in ("decimals", "max_bundle_size", "max_quantity") if typed.get(name)}
    columns = LINK_COLUMNS if network else GOODS_COLUMNS
    cells = [{name: typed.get(f"{name}-{row}", "") for name in columns} for row in range(row_count(typed))]
    filled = {row: each for row, each in enumerate(cells) if any(each.values())}
    if not filled:
        raise Invalid(f"Give at least one {'link' if network else 'good'}.", f"{columns[0]}-0")
    if network:
        terms["network"] = _network(typed, filled)
    else:
        terms["goods"] = [_good(row, each) for row, each in filled.items()]

    def field_of(place: str) -> str:
        cell = re.fullmatch(r"(?:goods|network\.links)\[(\d+)\]\.(\w+)", place)
        return f"{cell[2]}-{list(filled)[int(cell[1])]}" if cell else place.removeprefix("network.")

    return Parsed(terms, field_of)


def _good(row: int, cells: Typed) -> Document:
    prices = {name: amount(cells[name], f"{name}-{row}") for name in ("reserve", "reference_price") if cells[name]}
    return {"name": cells["name"], "supply": whole(cells["supply"] or "1")} | prices


def _network(typed: Typed, rows: dict[int, Typed]) -> Document:
    links, names = [], {cells["name"] for cells in rows.values()}
    for row, cells in rows.items():
        source, target = (clean_name(cells[end], f"{end}-{row}") for end in ("source", "target"))
        if source == target:
            raise Invalid("A link must join two different places.", f"target-{row}")
        name = cells["name"] or f"{source[:90]}-{target[:90]}"
        if not cells["name"] and name in names:
            name += f" ({row + 1})"
        names.add(name)
        links.append({"name": name, "source": source, "target": target, "capacity": whole(cells["capacity"])})
    nodes = dict.fromkeys(link[end] for link in links for end in ("source", "target"))
    return {
        "directed": "directed" in typed,
        "reserve": amount(typed.get("reserve") or "0", "reserve"),
        "nodes": [{"name": name} for name in nodes],
        "links": links,
    }


def bid_from(typed: Typed, terms: Document) -> Parsed:
    """A good's field is named by its place in the terms."""
    if "network" in terms:
        for end in ("source", "target"):
            if not typed.get(end):
                raise Invalid("Choose a place.", end)
        ask: Document = {"source": typed["source"], "target": typed["target"], "demand": whole(typed.get("demand", ""))}
        fields = {}
    else:
        names = {number: terms["goods"][number]["name"] for number in chosen_goods(typed, len(terms["goods"]))}
        if not names:
            raise Invalid("Choose at least one good.", "bundle")
        ask = {"bundle": {name: whole(typed[f"good-{number}"].strip()) for number, name in names.items()}}
        fields = {f"bundle.{name}": f"good-{number}" for number, name in names.items()}
    return Parsed(ask | {"value": typed.get("value", "").strip()}, lambda place: fields.get(place, place))


def chosen_goods(typed: Typed, count: int) -> list[int]:
    wanted = (re.fullmatch("good-(0|[1-9][0-9]{0,5})", name) for name, text in typed.items() if text.strip().strip("0"))
    return sorted(int(match[1]) for match in wanted if match and int(match[1]) < count)


def typed_from(bid: Document, terms: Document) -> Typed:
    """A standing bid, as its form was filled in."""
    typed = {field: str(bid[field]) for field in ("source", "target", "demand", "value") if field in bid}
    bundle = bid.get("bundle", {})
    goods = enumerate(good["name"] for good in terms.get("goods", ()))
    return typed | {f"good-{number}": str(bundle[name]) for number, name in goods if name in bundle}

"""The form that holds an auction's terms: from what was typed to a document, and back."""

import re
from decimal import Decimal
from typing import Literal

from truebid.console.forms import Parsed, Typed, amount, moment, plainly, whole
from truebid.domain.strict_json import Document
from truebid.domain.terms import Terms, validated
from truebid.domain.values import clean_name
from truebid.refusals import Invalid

Kind = Literal["goods", "tender", "network"]

MOST_ROWS = 200
ROWS_EDITED = 100
"""A longer list is edited this many rows at a time."""

_TEXTS = ("title", "currency", "description", "seller", "contact", "rule", "disclosure")
_COUNTS = ("decimals", "max_bundle_size", "max_quantity", "max_offers")
_GOODS_COLUMNS = ("name", "supply", "reserve", "reference_price", "description")
_LINK_COLUMNS = ("source", "target", "capacity", "name")
_PRICES = ("reserve", "reference_price")
_ROW_PLACE = re.compile(r"(?:goods|network\.links)\[(\d+)\]\.(\w+)")


def kind_of(terms: Document) -> Kind:
    return "network" if "network" in terms else "tender" if terms.get("direction") == "buy" else "goods"


def rows_in(terms: Document) -> list[Document]:
    """The links, or the goods that are for sale."""
    rows = terms["network"]["links"] if "network" in terms else terms.get("goods", [])
    return [row for row in rows if not row.get("choice")]


def row_count(typed: Typed) -> int:
    return min(count, MOST_ROWS) if isinstance(count := whole(typed.get("rows", "")), int) else 4


def terms_from(typed: Typed, kind: Kind, draft: Document | None = None, first: int = 0) -> Parsed:
    """For a draft, the form's rows take the place of those that it was given, from the draft's row `first` on."""
    terms: Document = {"title": ""} | {name: moment(typed, name) for name in ("opens_at", "closes_at")}
    terms |= {name: typed[name] for name in _TEXTS if typed.get(name)}
    terms |= {name: whole(typed[name]) for name in _COUNTS if typed.get(name)}
    if kind == "tender":
        terms |= {"direction": "buy", "rule": "optimal"}
    if terms.get("rule") != "optimal":
        terms.pop("max_offers", None)  # its field is hidden then

    columns = _LINK_COLUMNS if kind == "network" else _GOODS_COLUMNS
    cells = [{name: typed.get(f"{name}-{row}", "") for name in columns} for row in range(row_count(typed))]
    filled = {row: each for row, each in enumerate(cells) if any(each.values())}
    kept = rows_in(draft or {})
    before, after = kept[:first], kept[first + ROWS_EDITED :]
    if not (before or filled or after):
        raise Invalid(f"Give at least one {'link' if kind == 'network' else 'good'}.", f"{columns[0]}-0")
    if kind == "network":
        links = [*before, *_links(filled, before + after), *after]
        terms["network"] = _network(typed, links, draft["network"] if draft else {"nodes": [], "links": []})
    else:
        choices = [good for good in draft["goods"] if good.get("choice")] if draft else []
        goods = [_good(row, each, terms.get("currency")) for row, each in filled.items()]
        if kind == "tender":
            _require_ceilings(dict(zip(filled, goods, strict=True)))
        terms["goods"] = [*before, *goods, *after, *choices]
    rows = dict(enumerate(filled, len(before)))

    def field_of(place: str) -> str:
        cell = _ROW_PLACE.fullmatch(place)
        return f"{cell[2]}-{rows[int(cell[1])]}" if cell and int(cell[1]) in rows else place.removeprefix("network.")

    return Parsed(terms, field_of)


def typed_from(terms: Document, first: int) -> Typed:
    """A draft's terms as the form shows them, but for its times."""
    typed = {name: str(terms[name]) for name in (*_TEXTS, *_COUNTS) if terms.get(name) is not None}
    if terms["rule"] != "optimal" and terms["rule"] == validated(Terms, terms | {"rule": "auto"}).rule:
        typed["rule"] = "auto"  # so that it is chosen afresh for the edited terms
    shown = rows_in(terms)[first : first + ROWS_EDITED]
    for row, cells in enumerate(shown):
        for name, cell in cells.items():
            if cell is not None:
                typed[f"{name}-{row}"] = plainly(cell) if name in _PRICES else str(cell)
    if network := terms.get("network"):
        typed |= {"reserve": plainly(network["reserve"])} | ({"directed": "true"} if network["directed"] else {})
    return typed | {"rows": str(len(shown) + 1)}


def _good(row: int, cells: Typed, currency: str | None) -> Document:
    good: Document = {"name": cells["name"], "supply": whole(cells["supply"] or "1")}
    good |= {name: amount(cells[name], f"{name}-{row}", currency) for name in _PRICES if cells[name]}
    return good | ({"description": cells["description"]} if cells["description"] else {})


def _require_ceilings(goods: dict[int, Document]) -> None:
    """The terms would refuse these too, but one at a time, and by the name that documents give a ceiling."""
    lacking = [row for row, good in goods.items() if not Decimal(good.get("reserve", 0))]
    faults = [Invalid("Give a ceiling above 0.", f"reserve-{row}") for row in lacking]
    if faults:
        raise faults[0].along_with(faults[1:])


def _links(rows: dict[int, Typed], others: list[Document]) -> list[Document]:
    links, names = [], {link["name"] for link in (*rows.values(), *others)}
    for row, cells in rows.items():
        source, target = (clean_name(cells[end], f"{end}-{row}") for end in ("source", "target"))
        if source == target:
            raise Invalid("A link must join two different places.", f"target-{row}")
        name = cells["name"] or f"{source[:90]}-{target[:90]}"
        if not cells["name"] and name in names:
            name += f" ({row + 1})"
        names.add(name)
        capacity = whole(cells["capacity"]) if cells["capacity"] else None
        links.append({"name": name, "source": source, "target": target, "capacity": capacity})
    return links


def _network(typed: Typed, links: list[Document], earlier: Document) -> Document:
    """A place keeps the capacity that a file gave it, and goes with its last link."""
    ends, earlier_ends = _ends(links), _ends(earlier["links"])
    nodes = {node["name"]: node for node in earlier["nodes"]}
    nodes = {name: node for name, node in nodes.items() if name in ends or name not in earlier_ends}
    return {
        "directed": "directed" in typed,
        "reserve": amount(typed.get("reserve") or "0", "reserve", typed.get("currency") or None),
        "nodes": [*nodes.values(), *({"name": name} for name in ends if name not in nodes)],
        "links": links,
    }


def _ends(links: list[Document]) -> dict[str, None]:
    return dict.fromkeys(link[end] for link in links for end in ("source", "target"))

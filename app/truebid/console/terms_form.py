"""The form that holds an auction's terms: from what was typed to a document, and back."""

import re
from decimal import Decimal
from typing import Literal

from truebid.console import award_form, network_form
from truebid.console.forms import Money, Parsed, Typed, amount, moment, plainly, whole
from truebid.console.words import PER_UNIT, ranks_per_unit
from truebid.domain.rules import traits_of
from truebid.domain.strict_json import Document
from truebid.domain.terms import SIMPLE_TERMS, Terms, unshown, validated
from truebid.domain.values import folded, quoted
from truebid.formats.bid_entry.numbers import has_no_decimals
from truebid.refusals import Invalid

Kind = Literal["goods", "tender", "network"]

MOST_ROWS = 200
ROWS_EDITED = 100
"""A longer list is edited this many rows at a time."""
LARGE_SUPPLY = 20
"""From this supply on, the form offers the ranking by price per unit."""

_TIMES = ("opens_at", "closes_at")
_SIMPLE = {name: kind for name, kind in SIMPLE_TERMS.items() if name not in (*_TIMES, "direction")}
"""The terms that have a field of their own name. One that the template does not show keeps its value."""
_GOODS_COLUMNS = ("name", "supply", "reserve", "reference_price", "description")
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


def has_large_supply(typed: Typed) -> bool:
    supplies = (whole(typed.get(f"supply-{row}", "")) for row in range(row_count(typed)))
    return any(isinstance(supply, int) and supply >= LARGE_SUPPLY for supply in supplies)


def suits_per_unit(terms: Terms) -> bool:
    """Whether a sale of large supplies is ranked by a rule that favours large bundles."""
    by_size = not (terms.traits.finds_best or terms.traits.has_reference_prices)
    return by_size and terms.max_quantity != 1 and any(good.supply >= LARGE_SUPPLY for good in terms.goods or ())


def terms_from(typed: Typed, kind: Kind, draft: Document | None = None, first: int = 0) -> Parsed:
    """Read the form. For a draft, its rows take the place of those that it was given, from row `first` on."""
    draft = draft or {}
    terms = _simple_terms(typed, kind, draft)
    money = Money(terms.get("currency"), terms.get("decimals"))
    columns = network_form.COLUMNS if kind == "network" else _GOODS_COLUMNS
    cells = [{name: typed.get(f"{name}-{row}", "") for name in columns} for row in range(row_count(typed))]
    filled = {row: each for row, each in enumerate(cells) if any(each.values())}
    before, after = rows_in(draft)[:first], rows_in(draft)[first + ROWS_EDITED :]
    if not (before or filled or after):
        what = {"network": "link", "tender": "lot", "goods": "good"}[kind]
        raise Invalid(f"Give at least one {what}.", f"{columns[0]}-0")

    rules = Parsed({}, str)
    if kind == "network":
        earlier = draft.get("network", {"nodes": [], "links": []})
        terms["network"] = network_form.network_from(typed, filled, (before, after), earlier, money)
    else:
        goods = {row: _good(row, each, money) for row, each in filled.items()}
        _refuse_look_alikes(goods, before + after, rows_in(draft))
        if ranks_per_unit(draft):
            before, after = ([good | {"reference_price": None} for good in some] for some in (before, after))
        choices = [good for good in draft.get("goods", ()) if good.get("choice")]
        terms["goods"] = [*before, *goods.values(), *after, *choices]
        if terms.get("rule") == PER_UNIT:
            terms |= {"rule": "reference-price", "goods": [good | {"reference_price": "1"} for good in terms["goods"]]}
        if traits_of(terms).takes_award_rules:
            supplies = {good["name"]: good["supply"] for good in terms["goods"]}
            rules = award_form.rules_from(typed, supplies, money, draft.get("award_rules"))
            terms["award_rules"] = rules.document or None
        if kind == "tender" and not rules.document.get("cover"):
            _require_ceilings(goods)
    rows = dict(enumerate(filled, len(before)))

    def field_of(place: str) -> str:
        cell = _ROW_PLACE.fullmatch(place)
        if cell and int(cell[1]) in rows:
            return f"{cell[2]}-{rows[int(cell[1])]}"
        return rules.field_of(place.removeprefix("network."))

    return Parsed(terms, field_of)


def typed_from(terms: Document, first: int) -> Typed:
    """Fill in the form with a draft's terms, but for its times."""
    typed = {name: str(terms[name]) for name in _SIMPLE if terms.get(name) is not None}
    if per_unit := ranks_per_unit(terms):
        typed["rule"] = PER_UNIT
    elif not traits_of(terms).finds_best and terms["rule"] == validated(Terms, terms | {"rule": "auto"}).rule:
        typed["rule"] = "auto"  # so that it is chosen afresh for the edited terms
    shown = rows_in(terms)[first : first + ROWS_EDITED]
    for row, cells in enumerate(shown):
        for name, cell in cells.items():
            if cell is not None and not (per_unit and name == "reference_price"):
                typed[f"{name}-{row}"] = plainly(cell) if name in _PRICES else str(cell)
        if kind_of(terms) == "tender" and not Decimal(cells["reserve"]):
            typed[f"reserve-{row}"] = ""
    if network := terms.get("network"):
        typed |= {"reserve": plainly(network["reserve"])} | ({"directed": "true"} if network["directed"] else {})
    return typed | award_form.typed_from(terms.get("award_rules", {})) | {"rows": str(len(shown) + 1)}


def _simple_terms(typed: Typed, kind: Kind, draft: Document) -> Document:
    """Read all but what is for sale and the award rules. The draft's terms that have no field are kept."""
    shown = [name for name in _SIMPLE if name in typed]
    terms: Document = {"title": ""} | unshown(draft, (*shown, "direction", "goods", "network", "award_rules"))
    terms |= {name: whole(typed[name]) if _SIMPLE[name] is int else typed[name] for name in shown if typed[name]}
    terms |= {name: moment(typed, name) for name in _TIMES}
    if "decimals" not in terms and has_no_decimals(terms.get("currency")):
        terms["decimals"] = 0
    if kind == "tender":
        terms |= {"direction": "buy", "rule": "optimal"}
    if not traits_of({"rule": terms.get("rule")}).takes_offers:  # their fields are hidden then
        terms = {name: term for name, term in terms.items() if name not in ("max_offers", "payments")}
    return terms


def _good(row: int, cells: Typed, money: Money) -> Document:
    good: Document = {"name": cells["name"], "supply": whole(cells["supply"] or "1")}
    good |= {name: amount(cells[name], f"{name}-{row}", *money) for name in _PRICES if cells[name]}
    return good | ({"description": cells["description"]} if cells["description"] else {})


def _refuse_look_alikes(goods: dict[int, Document], others: list[Document], earlier: list[Document]) -> None:
    """Refuse a newly typed name that differs from another only in case or spaces."""
    known, first = {good["name"] for good in earlier}, dict[str, str]()
    for good in (*others, *(good for good in goods.values() if good["name"] in known), *goods.values()):
        first.setdefault(folded(good["name"]), good["name"])
    for row, good in goods.items():
        if good["name"] not in known and (other := first[folded(good["name"])]) != good["name"]:
            raise Invalid(f"This is too like {quoted(other)}. Join the two, or name them apart.", f"name-{row}")


def _require_ceilings(goods: dict[int, Document]) -> None:
    """Refuse every lot that lacks a ceiling. The terms would refuse one at a time, and call it a reserve."""
    lacking = [row for row, good in goods.items() if not Decimal(good.get("reserve", 0))]
    faults = [Invalid("Give a ceiling above 0.", f"reserve-{row}") for row in lacking]
    if faults:
        raise faults[0].along_with(faults[1:])

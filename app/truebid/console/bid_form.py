"""What the bid form shows: its tables, a page of each, and their errors.

The form has the tables of the auction's bid sheet. Fields that are not in view travel along as JSON in the hidden
field `carried`, so the server keeps nothing. With a script, static/bid-form.js turns the pages in the browser.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

from truebid import limits
from truebid.console.pages import Pager
from truebid.domain.catalog import Catalog
from truebid.domain.money import for_people
from truebid.domain.strict_json import Document, parse
from truebid.domain.terms import Good, Terms
from truebid.formats.bid_entry import Fields, most_in_row, rows_of
from truebid.formats.bid_entry.numbers import are_amounts_whole
from truebid.formats.bid_sheet.layout import Column, Tab, condition_tabs, layout_of
from truebid.refusals import Invalid

ROWS = 50
_ROWS_ADDED = 5
_LIMITS_CHECKED = ("MAX_UNITS", "MAX_TOTAL_UNITS", "MAX_LIMITS_IN_BID", "MAX_DISCOUNTS_IN_BID", "MAX_NAME_LENGTH")
_ROW_NAMES = {"offer": "Package", "limit": "Limit", "discount": "Discount"}


class Row(NamedTuple):
    number: int | str
    name: str
    note: str = ""
    description: str = ""
    units: int = 0
    """The most that can be entered for a good. 0 in a table that does not list goods."""


class FormTable(NamedTuple):
    table: str
    columns: list[Column]
    rows: list[Row]
    pager: Pager
    total: int
    """The number of rows before any search."""
    row_name: str
    filled: int

    def field(self, row: Row, column: Column) -> str:
        return f"{self.table}-{row.number}-{column.key}".rstrip("-")


def with_carried(fields: Fields) -> Fields:
    """Return a posted form's fields, with those that it carried."""
    carried = parse(fields.get("carried", "{}").encode(errors="replace") or b"{}")
    if not isinstance(carried, dict) or not all(isinstance(text, str) for text in carried.values()):
        raise Invalid("This form is damaged. Go back, reload the page and try again.")
    whole = {name: text.encode(errors="replace").decode() for name, text in carried.items() if name.isascii()}
    return whole | {name: text for name, text in fields.items() if name != "carried"}


def tables_of(auction_id: str, catalog: Catalog, typed: Fields, errors: dict[str, str]) -> list[FormTable]:
    """Return each table at the page that was asked for, or else at its first error."""
    tabs = layout_of(auction_id, catalog).tabs
    if catalog.terms.traits.takes_award_rules:  # a bid from the API may have them where the sheet does not
        tabs += tuple(tab for tab in condition_tabs(catalog.terms) if tab not in tabs and rows_of(typed, tab.table))
    return [_table(tab, catalog.terms, typed, errors) for tab in tabs]


def _table(tab: Tab, terms: Terms, typed: Fields, errors: dict[str, str]) -> FormTable:
    filled, faulty, goods = rows_of(typed, tab.table), rows_of(errors, tab.table), terms.goods or []
    numbers: Sequence[int]
    if tab.lists_goods:
        numbers = [number for number, good in enumerate(goods) if not good.choice]
        total, wanted = len(numbers), typed.get("find", "").strip().casefold()
        numbers = [number for number in numbers if wanted in goods[number].name.casefold() or number in faulty]
        numbers = [number for number in numbers if "only_filled" not in typed or number in filled]
    else:
        shown = Pager.at(typed.get(f"rows-{tab.table}"), 1).number + _ROWS_ADDED * (typed.get("more") == tab.table)
        total = max(shown, max(filled, default=-1) + 2)
        numbers = range(total)
    asked, _, page = typed.get("turn_to", "").partition(":")
    if asked != tab.table:
        page = str(total) if typed.get("more") == tab.table else typed.get(f"page-{tab.table}", "")
    if faulty and (first := next(iter(faulty))) in numbers:
        page = str(numbers.index(first) // ROWS + 1)
    pager, name = Pager.at(page, ROWS, len(numbers)), _ROW_NAMES.get(tab.table, "")
    rows = [
        _good_row(number, goods[number], terms) if tab.lists_goods else Row(number, f"{name} {number + 1}")
        for number in numbers[pager.offset : pager.end]
    ]
    columns = [column for column in tab.columns if column.kind != "locked"]
    return FormTable(tab.table, columns, rows, pager, total, name, len(filled))


def _good_row(number: int, good: Good, terms: Terms) -> Row:
    notes = [f"{good.supply:,} {'wanted' if terms.tender else 'for sale'}"]
    if good.reserve.strip("0."):
        each = " each" if good.supply > 1 else ""
        notes.append(f"{'ceiling' if terms.tender else 'reserve'} {for_people(good.reserve)}{each}")
    if terms.traits.has_reference_prices and good.reference_price:
        notes.append(f"reference price {for_people(good.reference_price)}")
    return Row(number, good.name, ", ".join(notes), good.description or "", most_in_row(good, terms))


def carried_json(typed: Fields, tables: Sequence[FormTable]) -> str:
    """Return the tables' filled fields that are not in view."""
    shown = {each.field(row, column) for each in tables for row in each.rows for column in each.columns}
    fields = {
        f"{each.table}-{number}-{column}".rstrip("-"): text
        for each in tables
        for number, row in rows_of(typed, each.table).items()
        for column, text in row.items()
    }
    return json.dumps({name: text for name, text in fields.items() if name not in shown})


def labelled_errors(errors: dict[str, str], terms: Terms) -> dict[str, str]:
    """Return each error with the name of its row before it, for the list at the top of the page."""
    goods, labelled = terms.goods or [], {}
    for field, reason in errors.items():
        table, number, *_ = [*field.split("-"), ""]
        if table in _ROW_NAMES:
            reason = f"{_ROW_NAMES[table]} {int(number) + 1}: {reason}"
        elif table in ("lot", "good"):
            reason = f"{goods[int(number)].name}: {reason}"
        labelled[field] = reason
    return labelled


def for_scripts(auction_id: str, catalog: Catalog) -> Document:
    """Return all that the browser needs to page through the form, and to check a bid or a bid sheet by itself."""
    terms = catalog.terms
    rows = (_good_row(number, good, terms) for number, good in enumerate(terms.goods or ()))
    return {
        "id": auction_id,
        "terms": catalog.fixed_terms,
        "takes_offers": terms.traits.takes_offers,
        "whole_amounts": are_amounts_whole(terms.currency, terms.decimals),
        "offers_in_bid": catalog.offers_in_bid,
        "limits": {name: getattr(limits, name) for name in _LIMITS_CHECKED},
        "rows": [[row.note, row.units] for row in rows],
        "sheet": asdict(layout_of(auction_id, catalog)),
    }

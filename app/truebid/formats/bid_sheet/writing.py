"""Writes an auction's bid sheet. Tabs are protected without a password, so that a bidder is guided and not shut out."""

from collections.abc import Sequence
from decimal import Decimal
from io import BytesIO
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from truebid.domain.award_words import rules_in_words
from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import Document
from truebid.domain.terms import Terms
from truebid.formats.bid_entry import COLUMNS, Fields, fields_of_bid, rows_of
from truebid.formats.bid_sheet.layout import CODE, NAME, START, Column, Layout, Tab, has_volumes, layout_of
from truebid.formats.table_files import write_text
from truebid.limits import MAX_UNITS

_SPARE_ROWS = {"offer": 200, "limit": 50, "discount": 50}
_WIDTHS = {"number": 7, "name": 32, "description": 40, "goods": 48}
_ALLOWED = dict.fromkeys(("sort", "autofilter", "format_columns", "format_rows"), True)
_EXACT_DIGITS = 15
_MOST_RULES = 40
_LINE_HEIGHT, _TALLEST_ROW, _START_WIDTH = 15, 409, 90
_PURPOSES = {
    "good": "Give the units that you want of each lot. You win all of them or none.",
    "lot": "Give a price for each lot that you bid for. Each row can win on its own.",
    "offer": 'Optional. One price for several lots, all or none, named as in "North; 2 x South". Of the rows with the '
    "same either-or group, at most one wins.",
    "limit": "Optional. The most units that you can be awarded, of all lots or of those that you name.",
    "discount": "Optional. A percentage off your prices, once you are awarded so many units.",
}
_VOLUMES = 'You can win any number of units from "At least" to "Up to". Left empty, they mean 1 and the whole lot.'
_SORTING = "You can filter, and sort whole rows. To sort, unprotect the tab; it has no password."


def write_bid_sheet(
    auction_id: str, catalog: Catalog, bidder: str | None = None, bid: Document | None = None, tags: Sequence[str] = ()
) -> bytes:
    """Return the workbook, with the bidder's name and tags, and its bid if the sheet has cells for all of it."""
    layout, out, fields = layout_of(auction_id, catalog), BytesIO(), fields_of_bid(bid or {}, catalog)
    if any(rows_of(fields, table) for table in COLUMNS.keys() - {tab.table for tab in layout.tabs}):
        fields = {}
    with Workbook(out, {"in_memory": True}) as workbook:
        writer = _Writer(workbook, catalog.terms, fields | {"bidder": bidder or ""})
        writer.add_start(layout, tags)
        for tab in layout.tabs:
            writer.add_tab(tab)
        if catalog.terms.network:
            writer.add_places([node.name for node in catalog.terms.network.nodes])
    return out.getvalue()


def _instructions(layout: Layout, terms: Terms, tags: Sequence[str]) -> list[tuple[str, str]]:
    """Return the labels and the sentences of the first tab."""
    where = "on the other tabs" if not layout.singles else "below and on the next tab" if layout.tabs else "below"
    otherwise = ". Send it to nobody: your page seals it" if terms.sealing else ", or return it to its sender"
    send = f"Save this file, and upload it on your page of the auction{otherwise}."
    decimals = f"with up to {terms.decimals} decimals" if terms.decimals else "in whole numbers"
    rules = [rule.text for rule in rules_in_words(terms)]
    if len(rules) > _MOST_RULES:
        rules[_MOST_RULES:] = ["Your page has the other rules."]
    volumes = f" {_VOLUMES}" if has_volumes(terms) else ""
    said = [
        ("What to do", f"Fill in the yellow cells {where}. {send}"),
        ("Prices", f"In {terms.currency}, {decimals}." if terms.currency else f"{decimals.capitalize()}."),
        *((f"Tab {tab.name}", _PURPOSES[tab.table] + volumes * (tab.table == "lot")) for tab in layout.tabs),
        ("Who wins", terms.promise.who_wins),
        *(("Rule", rule) for rule in rules),
        ("Your tags", ", ".join(tags)),
        ("Payment", terms.promise.for_bidder),
        ("Sorting", _SORTING if layout.tabs else ""),
    ]
    return [(label, text) for label, text in said if text]


def _height(text: str, width: int) -> int:
    """Return the height in points of a wrapped text's row. LibreOffice does not always work it out by itself."""
    return _LINE_HEIGHT * sum(len(wrap(line, width - 4)) or 1 for line in text.split("\n"))


class _Writer:
    def __init__(self, workbook: Any, terms: Terms, fields: Fields) -> None:
        self._workbook, self._terms, self._fields = workbook, terms, fields
        money = "#,##0" + ("." + "0" * terms.decimals if terms.decimals else "")
        open_cell = {"locked": False, "bg_color": "#FFF8DC", "border": 1, "border_color": "#D9D2B0", "valign": "top"}
        heading: dict[str, object] = {"bold": True, "bg_color": "#0F5C5A", "font_color": "#FFFFFF"}
        # Cells for names are formatted as text, so that a spreadsheet does not turn 01 into 1, or 1-2 into a date.
        forms = {"price": money, "count": "#,##0", "percent": "General", "text": "@", "node": "@"}
        styles: dict[str, dict[str, object]] = {kind: open_cell | {"num_format": form} for kind, form in forms.items()}
        styles |= {
            "title": {"bold": True, "font_size": 14},
            "label": {"bold": True, "valign": "top"},
            "heading": heading,
            "figures' heading": heading | {"align": "right", "indent": 2},  # clear of the filter's button
            "number": {"align": "left", "valign": "top"},
            "words": {"text_wrap": True, "valign": "top", "num_format": "@"},
            "figure": {"num_format": "#,##0", "valign": "top"},
            "money": {"num_format": money, "valign": "top"},
        }
        self._styles = {name: workbook.add_format(style) for name, style in styles.items()}

    def add_start(self, layout: Layout, tags: Sequence[str]) -> None:
        sheet = self._add_sheet(START)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, _START_WIDTH)
        write_text(sheet, 0, 0, f"Bid sheet: {self._terms.title}", self._styles["title"])
        said = _instructions(layout, self._terms, tags)
        for row, (label, text) in enumerate(said, 2):
            sheet.write_string(row, 0, label, self._styles["label"])
            write_text(sheet, row, 1, text, self._styles["words"])
            sheet.set_row(row, min(_height(text, _START_WIDTH) + 5, _TALLEST_ROW))
        singles = (Column("bidder", NAME, "text"), *layout.singles)
        for row, single in enumerate(singles, len(said) + 3):
            sheet.write_string(row, 0, single.heading, self._styles["label"])
            self._write_entry(sheet, row, 1, single, self._fields.get(single.key, ""))
            sheet.data_validation(row, 1, row, 1, self._validation(single, {}))
        last = len(said) + len(singles) + 4
        sheet.write_string(last, 0, CODE, self._styles["label"])
        sheet.write_string(last, 1, layout.code, self._styles["words"])

    def add_tab(self, tab: Tab) -> None:
        sheet, filled = self._add_sheet(tab.name), rows_of(self._fields, tab.table)
        if tab.lists_goods:
            numbers = [number for number, good in enumerate(self._terms.goods or ()) if not good.choice]
        else:
            numbers = list(range(len(filled) + _SPARE_ROWS[tab.table]))
        first_cells = {column.key: xl_rowcol_to_cell(1, at, col_abs=True) for at, column in enumerate(tab.columns)}
        for at, column in enumerate(tab.columns):
            sheet.set_column(at, at, _WIDTHS.get(column.key, max(len(column.heading) + 6, 15)))
            is_text = column.kind == "text" or column.key in _WIDTHS
            sheet.write_string(0, at, column.heading, self._styles["heading" if is_text else "figures' heading"])
            if column.kind != "locked":
                sheet.data_validation(1, at, len(numbers), at, self._validation(column, first_cells))
        for row, number in enumerate(numbers, 1):
            for at, column in enumerate(tab.columns):
                if column.kind == "locked":
                    self._write_locked(sheet, row, at, column.key, number)
                else:
                    self._write_entry(sheet, row, at, column, filled.get(number, {}).get(column.key, ""))
        sheet.freeze_panes(1, 2 if tab.lists_goods else 0)
        sheet.autofilter(0, 0, len(numbers), len(tab.columns) - 1)
        sheet.repeat_rows(0)

    def add_places(self, names: list[str]) -> None:
        sheet = self._add_sheet("Places")
        sheet.set_column(0, 0, _WIDTHS["name"])
        for row, name in enumerate(sorted(names)):
            write_text(sheet, row, 0, name, self._styles["words"])

    def _add_sheet(self, name: str) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.protect("", _ALLOWED)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _write_locked(self, sheet: Any, row: int, at: int, key: str, number: int) -> None:
        good = (self._terms.goods or [])[number]
        if key == "number":
            sheet.write_number(row, at, number + 1, self._styles["number"])
            tallest = max(_height(getattr(good, text) or "", _WIDTHS[text]) for text in ("name", "description"))
            if tallest > _LINE_HEIGHT:
                sheet.set_row(row, min(tallest, _TALLEST_ROW))
        elif key == "supply":
            sheet.write_number(row, at, good.supply, self._styles["figure"])
        elif key == "reserve" and Decimal(good.reserve):
            sheet.write_number(row, at, float(good.reserve), self._styles["money"])
        elif key != "reserve":
            write_text(sheet, row, at, getattr(good, key) or "", self._styles["words"])

    def _write_entry(self, sheet: Any, row: int, at: int, column: Column, text: str) -> None:
        style = self._styles[column.kind]
        if not text:
            sheet.write_blank(row, at, None, style)
        elif column.kind in ("text", "node") or len(Decimal(text).normalize().as_tuple().digits) > _EXACT_DIGITS:
            write_text(sheet, row, at, text, style)
        else:
            sheet.write_number(row, at, float(text), style)

    def _validation(self, column: Column, first_cells: dict[str, str]) -> dict[str, object]:
        """Return what a spreadsheet checks as a cell is typed in. `first_cells` are those of the tab's first row."""
        rule: dict[str, object] = {"validate": "any", "input_message": column.hint or column.heading}
        if column.kind == "node":
            nodes = len(self._terms.network.nodes) if self._terms.network else 0
            return rule | {"validate": "list", "source": f"=Places!$A$1:$A${nodes}"}
        if column.kind == "count":
            most = f"={first_cells['supply']}" if "supply" in first_cells else MAX_UNITS
            error = "Type a whole number from 1" + (" to this lot's units." if "supply" in first_cells else " up.")
            return rule | _between("integer", 1, most, error)
        if column.kind == "percent":
            return rule | _between("decimal", 0, 100, "Type a number from 0 to 100.")
        if column.kind != "price":
            return rule
        reserve = first_cells.get("reserve")
        if reserve and self._terms.tender:
            ceiling = f"=IF({reserve}>0,{reserve},1E+15)"
            return rule | _between("decimal", 0, ceiling, "Type a number that is not above this lot's ceiling.")
        error = "Type a number that is not below this lot's reserve." if reserve else "Type a number."
        return rule | _between("decimal", f"=N({reserve})" if reserve else 0, 10**15, error)


def _between(kind: str, least: object, most: object, error: str) -> dict[str, object]:
    return {"validate": kind, "criteria": "between", "minimum": least, "maximum": most, "error_message": error}

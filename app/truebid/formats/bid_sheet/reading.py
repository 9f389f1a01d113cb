"""Reads a filled-in bid sheet. Cells are found by their headings and lots by their numbers, in whatever order."""

from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import Document
from truebid.domain.values import clean_name, folded, quoted
from truebid.formats.bid_entry import Fields, read_fields
from truebid.formats.bid_entry.numbers import as_typed
from truebid.formats.bid_sheet.layout import CODE, FORMAT, NAME, START, Column, Tab, layout_of
from truebid.formats.sheets.load.workbooks import looks_like, open_workbook
from truebid.formats.sheets.tables import Book, Cell, Table, checked_text, column_letters, first_rows, text_of
from truebid.limits import MEGABYTE, MOST_ERRORS
from truebid.mechanism.markets import no_progress
from truebid.refusals import Invalid, Refusal, TermsChanged, TooLarge

MOST_BYTES = 16 * MEGABYTE

_START_ROWS = 100
_AGAIN = "Download the bid sheet again, and copy your figures into it."


class SheetBid(NamedTuple):
    bidder: str | None
    """The name on the first tab. It matters only where the auctioneer imports the sheet."""
    bid: Document


def is_bid_sheet(book: Book) -> bool:
    return _code_in(book) is not None


def auction_of(book: Book) -> str:
    """Return the id of the auction that a bid sheet says it is for."""
    return "".join((_code_in(book) or "").split()[1:2])


def read_bid_sheet(data: bytes, auction_id: str, catalog: Catalog) -> SheetBid:
    """Return the bid in a workbook's bytes. A refusal names the cell, and has further faults as its `others`."""
    if len(data) > MOST_BYTES:
        raise TooLarge(f"A bid sheet can be at most {MOST_BYTES // MEGABYTE} MB.")
    if not looks_like(data):
        raise Invalid("This is not a workbook. Download the bid sheet, fill it in, and save it as .xlsx.")
    return bid_in_book(open_workbook(data, no_progress), auction_id, catalog)


def bid_in_book(book: Book, auction_id: str, catalog: Catalog) -> SheetBid:
    """As `read_bid_sheet`, for a workbook that is open already."""
    layout, cells = layout_of(auction_id, catalog), _Cells(catalog)
    _require_code(_code_in(book), layout.code)
    cells.read_start(_table_named(book, START), (*layout.singles, Column("bidder", NAME, "text")))
    for tab in layout.tabs:
        cells.read_tab(_table_named(book, tab.name), tab)
    name = cells.fields.pop("bidder")
    entered = read_fields(cells.fields, catalog)
    whole = f"sheet {quoted(layout.tabs[0].name if layout.tabs else START)}"
    faults = cells.faults or [fault.at(cells.places.get(field, whole)) for field, fault in entered.faults.items()]
    if faults or entered.bid is None:
        raise faults[0].along_with(faults[1:MOST_ERRORS])
    return SheetBid(clean_name(name, cells.places["bidder"]) if name else None, entered.bid)


def _code_in(book: Book) -> str | None:
    for table in book.tables:
        for _, cells in first_rows(table, _START_ROWS) if folded(table.name) == folded(START) else ():
            label, code, *_ = [*(text_of(cell) for cell in cells if cell != ""), "", ""]
            if folded(label) == folded(CODE) and code.startswith(FORMAT.partition("/")[0]):
                return code
    return None


def _require_code(found: str | None, expected: str) -> None:
    if found is None:
        raise Invalid(f'This is not a bid sheet from Truebid: its tab "{START}" has no "{CODE}". {_AGAIN}')
    if found.split()[1:2] != expected.split()[1:2]:
        raise Invalid(f"This bid sheet is for another auction. {_AGAIN}")
    if found.split() != expected.split():
        raise TermsChanged(f"This bid sheet is for older terms of the auction, which have changed since. {_AGAIN}")


def _table_named(book: Book, name: str) -> Table:
    for table in book.tables:
        if folded(table.name) == folded(name):
            return table
    raise Invalid(f"The tab {quoted(name)} is missing or was renamed. {_AGAIN}")


class _Cells:
    """Gathers a sheet's cells as the fields of a bid."""

    def __init__(self, catalog: Catalog) -> None:
        self._goods = catalog.terms.goods or []
        self.fields: Fields = {}
        self.places: dict[str, str] = {}
        self.faults: list[Refusal] = []

    def read_start(self, table: Table, singles: tuple[Column, ...]) -> None:
        wanted = {folded(single.heading): single for single in singles}
        for row, cells in first_rows(table, _START_ROWS):
            label = next((at for at, cell in enumerate(cells) if cell != ""), 0)
            if single := wanted.pop(folded(text_of(cells[label])), None):
                self._take(single.key, single, table, row, cells, label + 1)
        for single in wanted.values():
            raise Invalid(f"The row {quoted(single.heading)} is missing. {_AGAIN}", f"sheet {quoted(table.name)}")

    def read_tab(self, table: Table, tab: Tab) -> None:
        header, at = _headings(table, tab)
        entries = [column for column in tab.columns if column.kind != "locked"]
        listed: dict[int, int] = {}
        for row, cells in table.scan(no_progress):
            if all(_cell(cells, at[column.key]) == "" for column in entries) or _is_heading(cells, tab, at):
                continue
            if row < header and sum(cell != "" for cell in cells) == 1 and not isinstance(cells[-1], float):
                continue  # a title. Other rows are above the headings only if those were sorted along with them
            try:
                number = self._good_in(table, row, cells, at, listed) if tab.lists_goods else row
            except Refusal as refusal:
                self.faults.append(refusal)
                continue
            for column in entries:
                field = f"{tab.table}-{number}-{column.key}".rstrip("-")
                self._take(field, column, table, row, cells, at[column.key])

    def _good_in(self, table: Table, row: int, cells: list[Cell], at: dict[str, int], listed: dict[int, int]) -> int:
        """Return the place in the terms of a row's good. Its locked cells must be as they were issued."""
        text, place = text_of(_cell(cells, at["number"])), _place(table, row, at["number"])
        number = int(text) - 1 if text.isascii() and text.isdigit() and len(text) < 8 else -1
        if not 0 <= number < len(self._goods):
            raise Invalid("This row has figures, but not the number of a lot. Clear it, or put the number back.", place)
        if listed.setdefault(number, row) != row:
            raise Invalid(f"Lot {number + 1} is filled in on row {listed[number]} too. Keep one of the rows.", place)
        good = self._goods[number]
        for key, issued in (("name", good.name), ("supply", str(good.supply))):
            if folded(text_of(_cell(cells, at[key]))) != folded(issued):
                reason = f"This cell of lot {number + 1} was issued as {quoted(issued)}. Put that back."
                raise Invalid(f"{reason} If you sort, sort all the columns together.", _place(table, row, at[key]))
        return number

    def _take(self, field: str, column: Column, table: Table, row: int, cells: list[Cell], at: int) -> None:
        cell, place = _cell(cells, at), _place(table, row, at)
        self.fields[field], self.places[field] = "", place
        try:
            text = checked_text(cell, place)
            if text and at in table.looks.struck.get(row, ()):
                raise Invalid("This cell is struck through. Clear it, or take the line away.", place)
        except Refusal as refusal:
            self.faults.append(refusal)
        else:
            # A number's point is surely a decimal point, though three digits after a typed one would be in doubt.
            is_figure = column.kind in ("price", "count") and not isinstance(cell, str)
            self.fields[field] = as_typed(text) if is_figure else text


def _headings(table: Table, tab: Tab) -> tuple[int, dict[str, int]]:
    """Return the row of the headings, and where each of the tab's columns is."""
    missing = list(tab.columns)
    for row, cells in table.scan(no_progress):
        headings = [folded(text_of(cell)) for cell in cells]
        missing = min(missing, [each for each in tab.columns if folded(each.heading) not in headings], key=len)
        if not missing:
            for column in (each for each in tab.columns if headings.count(folded(each.heading)) > 1):
                place = _place(table, row, headings.index(folded(column.heading)))
                raise Invalid(f"Two columns are headed {quoted(column.heading)}. Delete or rename one.", place)
            return row, {column.key: headings.index(folded(column.heading)) for column in tab.columns}
    raise Invalid(f"The heading {quoted(missing[0].heading)} is missing. {_AGAIN}", f"sheet {quoted(table.name)}")


def _is_heading(cells: list[Cell], tab: Tab, at: dict[str, int]) -> bool:
    return all(folded(text_of(_cell(cells, at[column.key]))) == folded(column.heading) for column in tab.columns)


def _cell(cells: list[Cell], at: int) -> Cell:
    return cells[at] if at < len(cells) else ""


def _place(table: Table, row: int, column: int) -> str:
    return f"sheet {quoted(table.name)}, cell {column_letters(column)}{row}"

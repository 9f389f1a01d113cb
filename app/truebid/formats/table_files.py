"""Writes tables of typed rows as a CSV file or a workbook. Text stays text, and Excel's limits are kept."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any, BinaryIO, NamedTuple

from xlsxwriter import Workbook

SHEET_ROWS, SHEET_COLUMNS, CELL_LENGTH = 1_048_576, 16_384, 32_767
"""Excel's limits. It counts a cell's length in UTF-16 code units."""
CUT_SHORT = "... (cut short: too long for a cell)"

_SHEET_NAME_LENGTH, _EXACT_DIGITS = 31, 15
_CAPTION_LENGTH = 120
"""A page's header holds 255 characters, and an ampersand takes two."""
_CHUNK = 1000
_FORMULA_STARTS = "-=+@\uff0d\uff1d\uff0b\uff20"  # each also in its full-width form
_BEFORE_FORMULA = re.compile(rf"(?:^|[;|\t\r\n])(?:[^\S\t\r\n]|\")*+(?=[{_FORMULA_STARTS}])")
"""Where a cell could begin under some separator, up to a sign that starts a formula."""
_NOT_IN_SHEET_NAME = re.compile(r"[][:*?/\\'\x00-\x1f]")
_LINE_HEIGHT, _MOST_LINES, _FITTED_ROWS = 15, 26, 10_000
_A4, _PORTRAIT_WIDTH = 9, 100

Value = str | int | float | Decimal | None
"""An amount of money is a Decimal."""

Rows = Iterator[Sequence[Value]]


class Column(NamedTuple):
    heading: str
    width: int = 15
    """In characters."""
    figures: bool = True


class Table(NamedTuple):
    name: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Value]]
    caption: str = ""
    """Printed at the top of each page."""


class Total(tuple[Value, ...]):
    """A row that sums the rows above it. A workbook shows it in bold."""

    __slots__ = ()


def text_column(heading: str, width: int = 24) -> Column:
    return Column(heading, width, figures=False)


def csv_of_table(table: Table) -> Iterator[bytes]:
    """Yield a table as a CSV file, headings first."""
    return csv_of(chain([[column.heading for column in table.columns]], table.rows))


def csv_of(rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """Yield rows as a CSV file that Excel takes for UTF-8.

    An apostrophe goes before any part of a text that would run as a formula, whether the program that opens the file
    splits it at commas, semicolons, tabs or bars.
    """
    yield codecs.BOM_UTF8
    rows = iter(rows)
    while chunk := list(islice(rows, _CHUNK)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in chunk)
        yield text.getvalue().encode()


def csv_of_columns(columns: Sequence[Sequence[str]]) -> bytes:
    """Write further rows as `csv_of` would, but faster, from columns of text that have no line breaks."""
    return ("\r\n".join(map(",".join, zip(*map(_csv_column, columns), strict=True))) + "\r\n").encode()


def _csv_column(cells: Sequence[str]) -> Sequence[str]:
    text = "\n".join(cells)
    may_run = any(sign in text for sign in _FORMULA_STARTS) and _BEFORE_FORMULA.search(text)
    if may_run or (len(text) > CELL_LENGTH // 2 and max(map(len, cells)) > CELL_LENGTH // 2):
        cells = [str(_csv_cell(cell)) for cell in cells]
    if "," not in text and '"' not in text:
        return cells
    return ['"' + cell.replace('"', '""') + '"' if '"' in cell or "," in cell else cell for cell in cells]


def _csv_cell(value: Value) -> Value:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return _fitted(_BEFORE_FORMULA.sub(r"\g<0>'", value)) if isinstance(value, str) else value


def _fitted(text: str, length: int = CELL_LENGTH, mark: str = CUT_SHORT) -> str:
    """Return the text, cut short and marked if it is over `length` as Excel counts."""
    if 2 * len(text) <= length or len(units := text.encode("utf-16-le")) <= 2 * length:
        return text
    return units[: 2 * (length - len(mark))].decode("utf-16-le", errors="ignore") + mark


def workbook_of(tables: Iterable[Table]) -> bytes:
    """Return a workbook with a sheet for each table."""
    out = io.BytesIO()
    write_tables(tables, out)
    return out.getvalue()


def write_tables(tables: Iterable[Table], out: BinaryIO) -> None:
    """Write a workbook with a sheet for each table. Rows are written as they are read, so memory stays small."""
    with TemporaryDirectory(prefix="truebid-") as scratch:
        book = _Book(Workbook(out, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}))
        for table in tables:
            book.add(table)
        book.workbook.close()


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Write text into a cell of an XlsxWriter sheet, never as a formula, a link or markup."""
    text = _fitted(text)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[str, str, bool, bool], Any] = {}
        self._names = {"history"}  # which Excel keeps for itself

    def add(self, table: Table) -> None:
        """Add a table's sheet. Rows that do not fit go on to sheets numbered from 2."""
        if len(table.columns) > SHEET_COLUMNS:
            raise ValueError(f"A sheet holds at most {SHEET_COLUMNS:,} columns.")
        rows, aligns = iter(table.rows), ["right" if column.figures else "left" for column in table.columns]
        ahead = list(islice(rows, 1))
        while True:
            sheet = self._sheet(self._free_name(table.name), table.columns, aligns)
            if table.caption:
                sheet.set_header("&L" + _fitted(table.caption, _CAPTION_LENGTH, "...").replace("&", "&&"))
            for row, values in enumerate(islice(chain(ahead, rows), SHEET_ROWS - 1), 1):
                _make_room(sheet, row, values, table.columns)
                for column, value in enumerate(values):
                    self._write(sheet, row, column, value, aligns[column], isinstance(values, Total))
            if not (ahead := list(islice(rows, 1))):
                return

    def _free_name(self, wanted: str) -> str:
        """Return a name that Excel allows for a sheet, and that no other sheet has."""
        stem = _NOT_IN_SHEET_NAME.sub(" ", wanted).strip() or "Sheet"
        ends = ("" if number == 1 else f" {number}" for number in count(1))
        names = (_fitted(stem, _SHEET_NAME_LENGTH - len(end), "") + end for end in ends)
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        return name

    def _sheet(self, name: str, columns: Sequence[Column], aligns: Sequence[str]) -> Any:
        """Add a sheet that prints one page wide, with its headings on every page."""
        sheet = self.workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1, 0)
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.4, right=0.4)
        sheet.set_footer("&L&A&R&P / &N")
        if sum(column.width for column in columns) > _PORTRAIT_WIDTH:
            sheet.set_landscape()
        _make_room(sheet, 0, [column.heading for column in columns], columns)
        for place, (column, align) in enumerate(zip(columns, aligns, strict=True)):
            sheet.set_column(place, place, column.width)
            write_text(sheet, 0, place, column.heading, self._style("General", align, bold=True, heading=True))
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Value, align: str, bold: bool) -> None:
        """Write one cell. A number with more digits than Excel keeps is written as text."""
        if isinstance(value, Decimal | int):
            exact = f"{Decimal(value):f}"
            whole, _, fraction = exact.lstrip("-").partition(".")
            if len((whole + fraction).strip("0")) <= _EXACT_DIGITS:
                pattern = f"#,##0.{'0' * len(fraction)}".rstrip(".")
                sheet.write_number(row, column, value, self._style(pattern, align, bold))
            else:
                write_text(sheet, row, column, exact, self._style("General", align, bold))
        elif isinstance(value, str):
            write_text(sheet, row, column, value, self._style("General", align, bold))
        elif value is not None:
            sheet.write_number(row, column, value, self._style("General", align, bold))

    def _style(self, pattern: str, align: str, bold: bool, heading: bool = False) -> Any:
        """Return a cell format. Its indent keeps a figure away from the text in the next column."""
        if (key := (pattern, align, bold, heading)) not in self._styles:
            look = {"num_format": pattern, "align": align, "valign": "top", "indent": 1, "text_wrap": True}
            self._styles[key] = self.workbook.add_format(look | {"bold": bold, "bottom": int(heading)})
        return self._styles[key]


def _make_room(sheet: Any, row: int, values: Sequence[Value], columns: Sequence[Column]) -> None:
    """Fit a row to its wrapped text, which LibreOffice does not do. Heights take memory, so later rows share one."""
    if row < _FITTED_ROWS:
        texts = ((text, column.width) for text, column in zip(values, columns, strict=True) if isinstance(text, str))
        lines = (
            sum(len(wrap(line, max(width - 4, 1))) or 1 for line in text[:2000].split("\n")) for text, width in texts
        )
        sheet.set_row(row, _LINE_HEIGHT * min(max(lines, default=1), _MOST_LINES) + 3)
    elif row == _FITTED_ROWS:
        sheet.set_default_row(_LINE_HEIGHT * 4)

"""A cleared auction as a CSV file or a workbook, written as its outcomes are read."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any, BinaryIO

from xlsxwriter import Workbook

from truebid.domain.catalog import Catalog
from truebid.domain.record import Record
from truebid.formats.result_tables import Column, Table, Value, all_tables, outcomes_table

SHEET_ROWS = 1_048_576
_CELL_LENGTH = 32_767
_EXACT_DIGITS = 15
_CHUNK = 1000
_FORMULA = re.compile(r"\n\s*[-=+@]")
_LINE_HEIGHT, _MOST_LINES, _FITTED_ROWS = 15, 26, 10_000
_A4, _PORTRAIT_WIDTH = 9, 100


def csv_chunks(catalog: Catalog, record: Record) -> Iterator[bytes]:
    table = outcomes_table(catalog, record)
    return csv_of(chain([[column.heading for column in table.columns]], table.rows))


def csv_of(rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """In the form that Excel takes for UTF-8. Text that would run as a formula gets an apostrophe."""
    yield codecs.BOM_UTF8
    rows = iter(rows)
    while chunk := list(islice(rows, _CHUNK)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in chunk)
        yield text.getvalue().encode()


def csv_of_columns(columns: Sequence[Sequence[str]]) -> bytes:
    """Further rows for `csv_of`, as it would write them, from columns of text with no line breaks."""
    return ("\r\n".join(map(",".join, zip(*map(_csv_column, columns), strict=True))) + "\r\n").encode()


def _csv_column(cells: Sequence[str]) -> Sequence[str]:
    text = "\n" + "\n".join(cells)
    if _FORMULA.search(text):
        cells = [str(_csv_cell(cell)) for cell in cells]
    if "," not in text and '"' not in text:
        return cells
    return ['"' + cell.replace('"', '""') + '"' if '"' in cell or "," in cell else cell for cell in cells]


def _csv_cell(value: Value) -> Value:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def write_workbook(catalog: Catalog, record: Record, out: BinaryIO) -> None:
    """The summary, the outcomes, the goods and the certificate. An amount too long for a number is written as text."""
    with TemporaryDirectory(prefix="truebid-") as scratch:
        book = _Book(Workbook(out, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}))
        for table in all_tables(catalog, record):
            book.add(table)
        book.workbook.close()


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[str, str, bool], Any] = {}

    def add(self, table: Table) -> None:
        """Rows that do not fit go on to sheets numbered from 2."""
        rows, aligns = iter(table.rows), ["right" if column.figures else "left" for column in table.columns]
        ahead = list(islice(rows, 1))
        for part in count(1):
            sheet = self._sheet(table.name if part == 1 else f"{table.name} {part}", table.columns, aligns)
            for row, values in enumerate(islice(chain(ahead, rows), SHEET_ROWS - 1), 1):
                _make_room(sheet, row, values, table.columns)
                for column, value in enumerate(values):
                    self._write(sheet, row, column, value, aligns[column])
            if not (ahead := list(islice(rows, 1))):
                return

    def _sheet(self, name: str, columns: Sequence[Column], aligns: Sequence[str]) -> Any:
        """It prints one page wide, with its headings on every page."""
        sheet = self.workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1, 0)
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.4, right=0.4)
        sheet.set_footer("&L&A&R&P / &N")
        if sum(column.width for column in columns) > _PORTRAIT_WIDTH:
            sheet.set_landscape()
        for place, (column, align) in enumerate(zip(columns, aligns, strict=True)):
            sheet.set_column(place, place, column.width)
            sheet.write_string(0, place, column.heading, self._style("General", align, heading=True))
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Value, align: str) -> None:
        if isinstance(value, Decimal):
            whole, _, fraction = f"{value:f}".partition(".")
            if len((whole + fraction).strip("0")) <= _EXACT_DIGITS:
                sheet.write_number(row, column, value, self._style(f"#,##0.{'0' * len(fraction)}".rstrip("."), align))
            else:
                sheet.write_string(row, column, f"{value:f}", self._style("General", align))
        elif isinstance(value, str):
            text = value if len(value) <= _CELL_LENGTH else value[: _CELL_LENGTH - 3] + "..."
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, column, text[0], text[1], text[2:], self._style("General", align))
            else:
                sheet.write_string(row, column, text, self._style("General", align))
        elif value is not None:
            sheet.write_number(row, column, value, self._style("#,##0" if isinstance(value, int) else "General", align))

    def _style(self, pattern: str, align: str, heading: bool = False) -> Any:
        """The indent keeps a figure away from the text in the next column."""
        if (key := (pattern, align, heading)) not in self._styles:
            look = {"num_format": pattern, "align": align, "valign": "top", "indent": 1, "text_wrap": True}
            self._styles[key] = self.workbook.add_format(look | {"bold": heading, "bottom": int(heading)})
        return self._styles[key]


def _make_room(sheet: Any, row: int, values: Sequence[Value], columns: Sequence[Column]) -> None:
    """LibreOffice does not fit a row to its wrapped text. Each height takes memory, so later rows share one."""
    if row < _FITTED_ROWS:
        texts = ((text, column.width) for text, column in zip(values, columns, strict=True) if isinstance(text, str))
        lines = (sum(len(wrap(line, width - 4)) or 1 for line in text[:2000].split("\n")) for text, width in texts)
        sheet.set_row(row, _LINE_HEIGHT * min(max(lines, default=1), _MOST_LINES) + 3)
    elif row == _FITTED_ROWS:
        sheet.set_default_row(_LINE_HEIGHT * 4)

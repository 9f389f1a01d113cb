"""Reads text with commas, semicolons, tabs or bars between its cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from truebid.domain.values import quoted
from truebid.formats.sheets.headers import HEADER_ROWS, count_headings
from truebid.formats.sheets.tables import Book, Remarks, Row, Table, first_rows
from truebid.limits import MAX_TERMS_BYTES, MEGABYTE
from truebid.mechanism.markets import Progress
from truebid.refusals import Invalid, TooLarge

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_DECLARED = re.compile(r'"?sep=([^\w\n" ])"?[,;\t ]*(?=\n|\Z)', re.IGNORECASE)
_BLOCK = 2**18


def open_text(text: str, encoding: str) -> Book:
    """The separator is the one that a `sep=` line declares, or else the one under which the header makes most sense."""
    if declared := _DECLARED.match(text):
        table = _table(text[declared.end() :], declared[1])
    else:
        table = max((_table(text, separator) for separator in _SEPARATORS), key=_sense)
    between = _SEPARATORS.get(table.separator) or quoted(table.separator)
    note = f"The text is in {encoding.upper()}, with {between} between the cells."
    return Book("TSV" if table.separator == "\t" else "CSV", [table], Remarks([note]))


def _table(text: str, separator: str) -> Table:
    return Table("", partial(_rows, text, separator), separator)


def _sense(table: Table) -> tuple[int, int]:
    """The most known headings in one row; and failing any, the width of the narrowest row."""
    headings, widths = 0, []
    with suppress(Invalid):
        for _, cells in first_rows(table, HEADER_ROWS):
            headings = max(headings, count_headings(cells))
            widths.append(len(cells))
    return headings, 0 if headings else min(widths, default=0)


def _rows(text: str, separator: str, progress: Progress) -> Iterator[Row]:
    row = 0
    try:
        lines = _lines(text, separator, progress)
        for row, cells in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1):
            if any(cells := list(map(str.strip, cells))):
                yield row, cells  # type: ignore[misc]
    except csv.Error as error:
        reason = (
            f"A cell is longer than the limit of {csv.field_size_limit():,} characters; is a quotation mark missing?"
            if "limit" in str(error)
            else "A quotation mark in this row is not closed at the end of its cell; is the file cut short?"
        )
        raise Invalid(reason, f"row {row + 1}") from None


def _lines(text: str, separator: str, progress: Progress) -> Iterator[str]:
    """Split a block at a time, so that the text is never held twice."""
    space_after_quote = re.compile(f'" +(?=[{re.escape(separator)}\n]|\\Z)')
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        if end - start > MAX_TERMS_BYTES:
            raise TooLarge(f"A line is longer than the limit of {MAX_TERMS_BYTES // MEGABYTE} MB.")
        for line in space_after_quote.sub('"', text[start:end]).removesuffix("\n").split("\n"):
            yield line + "\n"
        start = end
        progress("Reading", start, len(text))

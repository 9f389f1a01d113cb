"""Reads text with commas, semicolons, tabs or bars between its cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import Any

from truebid.domain.values import quoted
from truebid.formats.sheets.tables import HEADER_ROWS, Block, Book, Remarks, Row, Table, blocks_of, first_rows
from truebid.formats.sheets.vocabulary import count_headings
from truebid.limits import MAX_TERMS_BYTES, MEGABYTE
from truebid.mechanism.markets import Progress
from truebid.refusals import Invalid, TooLarge

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_DECLARED = re.compile(r'"?sep=([^\w\n" ])"?[,;\t ]*(?=\n|\Z)', re.IGNORECASE)
STRETCH = 2**18


def open_text(text: str, encoding: str) -> Book:
    """Open a text as a table. Its separator is the one in a `sep=` line, or else the one that fits best."""
    if declared := _DECLARED.match(text):
        table = _table(text[declared.end() :], declared[1])
    else:
        table = max((_table(text, separator) for separator in _SEPARATORS), key=_sense)
    between = _SEPARATORS.get(table.separator) or quoted(table.separator)
    note = f"The text is in {encoding.upper()}, with {between} between the cells."
    return Book("TSV" if table.separator == "\t" else "CSV", [table], Remarks([note]))


def _table(text: str, separator: str) -> Table:
    return Table("", partial(_rows, text, separator), separator, split=partial(_blocks, text, separator))


def _sense(table: Table) -> tuple[int, int, int]:
    """Score a separator: by the known headings in one row, and failing any, by how evenly the rows split."""
    headings, widths = 0, []
    with suppress(Invalid):
        for _, cells in first_rows(table, HEADER_ROWS):
            headings = max(headings, count_headings(cells))
            widths.append(len(cells))
    alike = Counter(width for width in widths if width > 1 and not headings)
    return headings, *max(((rows, width) for width, rows in alike.items()), default=(0, 0))


def _blocks(text: str, separator: str, after: int, width: int, progress: Progress) -> Iterator[Block]:
    """Splits a stretch of text at a time straight into columns, for as long as each line is one row."""
    row = 0
    for start, stretch in _stretches(text, separator, progress):
        lines = stretch.split("\n")
        numbers = range(row + 1, row + 1 + len(lines))
        quoted_rows = _rows_in(lines, separator) if '"' in stretch else []
        if quoted_rows is None:
            rest = _rows(text, separator, progress, start, row)
            yield from blocks_of((each for each in rest if each[0] > after), width)
            return
        head, row = max(0, after - row), numbers[-1]
        numbers, lines = numbers[head:], lines[head:]
        columns: list[list[Any]] = []
        if quoted_rows and set(map(len, quoted_rows[head:])) == {width}:
            columns = [list(map(str.strip, cells)) for cells in zip(*quoted_rows[head:], strict=True)]
        elif not quoted_rows and set(map(str.count, lines, repeat(separator))) == {width - 1}:
            cells = separator.join(lines).split(separator)
            columns = [list(map(str.strip, cells[at::width])) for at in range(width)]
        if any(map(all, columns)):  # so that no row is empty
            yield Block(numbers, columns, {})
        else:
            rows = quoted_rows[head:] if quoted_rows else map(str.split, lines, repeat(separator))
            stripped: Iterator[Any] = (list(map(str.strip, cells)) for cells in rows)
            yield from blocks_of((each for each in zip(numbers, stripped, strict=True) if any(each[1])), width)


def _rows_in(lines: list[str], separator: str) -> list[list[str]] | None:
    """Split each line into cells. Return None if a row spans several lines."""
    try:
        rows = list(_reader(lines, separator))
    except csv.Error:
        return None
    return rows if len(rows) == len(lines) else None


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _rows(text: str, separator: str, progress: Progress, start: int = 0, before: int = 0) -> Iterator[Row]:
    row = before
    try:
        stretches = _stretches(text, separator, progress, start)
        lines = (line + "\n" for _, stretch in stretches for line in stretch.split("\n"))
        for row, cells in enumerate(_reader(lines, separator), before + 1):
            if any(cells := list(map(str.strip, cells))):
                yield row, cells  # type: ignore[misc]
    except csv.Error as error:
        reason = (
            f"A cell is longer than the limit of {csv.field_size_limit():,} characters; is a quotation mark missing?"
            if "limit" in str(error)
            else "A quotation mark in this row is not closed at the end of its cell; is the file cut short?"
        )
        raise Invalid(reason, f"row {row + 1}") from None


def _stretches(text: str, separator: str, progress: Progress, start: int = 0) -> Iterator[tuple[int, str]]:
    """Yield a few whole lines at a time with their offset, so that the text is never held twice."""
    space_after_quote = re.compile(f'" +(?=[{re.escape(separator)}\n]|\\Z)')
    while start < len(text):
        end = text.find("\n", start + STRETCH) + 1 or len(text)
        if end - start > MAX_TERMS_BYTES:
            raise TooLarge(f"A line is longer than the limit of {MAX_TERMS_BYTES // MEGABYTE} MB.")
        yield start, space_after_quote.sub('"', text[start:end]).removesuffix("\n")
        start = end
        progress("Reading", start, len(text))

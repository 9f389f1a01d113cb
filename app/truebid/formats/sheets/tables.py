"""A sheet as rows of cells, whichever kind of file it came from."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from math import isfinite
from typing import NamedTuple

from truebid.domain.values import quoted
from truebid.mechanism.markets import Progress, no_progress
from truebid.refusals import Invalid, Remedy

Cell = str | float
"""Text without spaces around it, empty if the cell is; or a workbook's number."""
Row = tuple[int, list[Cell]]
"""A row that is not empty, with its number from 1."""
Position = tuple[int, int]
"""A row from 1 and a column from 0."""

HEADER_ROWS = 100
"""The header is among this many rows that are not empty."""
BLOCK_ROWS = 5000
_BLOCK_CELLS = 500_000
NOTHING = frozenset({"", "0", 0.0, "-", "\u2013", "\u2014", "\u2610"})
TICKS = frozenset({"1", 1.0, "x", "X", "\u00d7", "\u2713", "\u2714", "\u2714\ufe0f", "\u2611", "\u2612", "\u2705"})
_NUMBERED = re.compile(r"(?:(?:lots?|lose?|lotes?|lott[oi])\.? ?)?(?:(?:n[or\u00b0\u00ba]?|#)\.? ?)?0*([0-9]{1,9})")
_ERROR = re.compile(r"#(N/A|[A-Z/0_]+[!?])|Err:\d{3}")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
LIST_GOODS = Remedy("To list the goods", "goods")
_NOISE = Decimal("1e-10")


class Block(NamedTuple):
    """Some rows under a header, as columns."""

    rows: Sequence[int]
    columns: list[list[Cell]]
    """One for each heading."""
    beyond: dict[int, list[Cell]]
    """The cells past the last heading, by row."""

    def by_row(self) -> Iterator[Row]:
        for row, cells in zip(self.rows, zip(*self.columns, strict=True), strict=True):
            yield row, [*cells, *self.beyond.get(row, ())]


@dataclass(frozen=True)
class Looks:
    """What a workbook shows besides the values of its cells."""

    struck: dict[int, set[int]] = field(default_factory=dict)
    """The columns that are struck through, by row."""
    rounded: dict[Position, str] = field(default_factory=dict)
    """What a cell shows, if it stores more decimals."""
    merged: dict[Position, Position] = field(default_factory=dict)
    """For each cell that a merged cell covers, where that one starts. Rows repeat its value, columns do not."""


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """Empty for a text file."""
    scan: Callable[[Progress], Iterator[Row]]
    separator: str = ""
    hidden: bool = False
    looks: Looks = field(default_factory=Looks)
    split: Callable[[int, int, Progress], Iterator[Block]] | None = None
    """A quicker way to `blocks` than row by row."""
    source_of: Callable[[int], tuple[str, int]] | None = None
    """For a table that is made of several sheets: the sheet and the row that a row comes from."""

    def blocks(self, after: int, width: int, progress: Progress) -> Iterator[Block]:
        """Yield the rows below row `after` as blocks of `width` columns."""
        if self.split:
            return self.split(after, width, progress)
        return blocks_of((row for row in self.scan(progress) if row[0] > after), width)


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Book:
    format: str
    tables: list[Table]
    remarks: Remarks


def blocks_of(rows: Iterator[Row], width: int) -> Iterator[Block]:
    while batch := list(islice(rows, max(1, min(BLOCK_ROWS, _BLOCK_CELLS // width)))):
        beyond = {row: cells[width:] for row, cells in batch if len(cells) > width}
        even = (cells if len(cells) == width else (cells + [""] * width)[:width] for _, cells in batch)
        yield Block([row for row, _ in batch], list(map(list, zip(*even, strict=True))), beyond)


def joined(cells: Sequence[Cell]) -> str:
    """Join a column's cells as lines, each with its line feed, so that one search covers them all."""
    try:
        return "\n".join(cells) + "\n"  # type: ignore[arg-type]
    except TypeError:
        return "\n".join(map(text_of, cells)) + "\n"


def first_rows(table: Table, count: int) -> Iterator[Row]:
    return (row for _, row in zip(range(count), table.scan(no_progress), strict=False))


def column_letters(column: int) -> str:
    """Return a column's name in a spreadsheet: A for 0, and AA for 26."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def listed(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def text_of(cell: Cell) -> str:
    """Return a cell as text. A number loses the noise of binary arithmetic, so 0.1 + 0.2 is 0.3."""
    if isinstance(cell, str):
        return cell
    if not isfinite(cell) or abs(cell) >= 2**53:
        return repr(cell)
    if cell == int(cell):
        return str(int(cell))
    shown = Decimal(f"{cell:.15g}")  # all the digits that a spreadsheet keeps
    short = round(shown, 6)  # subtraction leaves noise in earlier digits too
    return f"{(short if short and abs(short - shown) < _NOISE else shown).normalize():f}"


def tidy(text: str) -> str:
    """Return the text with single spaces, composed accents, and no invisible marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def checked_text(cell: Cell, place: str) -> str:
    """Return a cell as text, but refuse an error, a date, or a formula with no saved result."""
    text = text_of(cell)
    if text.startswith(("#", "Err:")):
        if text == "#FORMULA!":
            raise Invalid("This formula has no saved result. Open the workbook in a spreadsheet and save it.", place)
        if text.startswith("#DATE "):
            raise Invalid(f"This cell holds a date or time ({text[6:40]}). Format it as text and type it again.", place)
        if _ERROR.fullmatch(text):
            raise Invalid(f"This cell holds the spreadsheet error {quoted(text)}.", place)
    return text


def name_in(cell: Cell, place: str) -> str:
    return tidy(checked_text(cell, place))


class Names:
    """The goods or nodes that are known. Spacing does not matter, nor does letter case unless it tells two apart.

    A lot can also be named by one of its `aliases`, and "2", "002" and "Lot 2" are the same unless they too tell apart.
    """

    def __init__(self, names: Sequence[str], aliases: Mapping[str, str] | None = None) -> None:
        self._meant = {**(aliases or {}), **{name: name for name in names}}
        self.all = list(self._meant)
        self._exact = {tidy(text): name for text, name in self._meant.items()} | self._meant
        self._folded = self._index(lambda text: tidy(text).casefold())

    def find(self, text: str) -> str | None:
        found = self._exact.get(text) or self._exact.get(text := tidy(text)) or self._folded.get(text.casefold())
        return found or self._numbered.get(lot_number(text))

    @cached_property
    def _numbered(self) -> dict[str, str | None]:
        return self._index(lot_number) | {"": None}

    def _index(self, key_of: Callable[[str], str]) -> dict[str, str | None]:
        """Map each name's key to the name, or to None if the key fits several."""
        index: dict[str, str | None] = {}
        for text, name in self._meant.items():
            key = key_of(text)
            index[key] = name if index.get(key, name) == name else None
        return index


def lot_number(text: str) -> str:
    """Return the number in "Lot 02" or "No. 2", and an empty text for any other kind of name."""
    numbered = _NUMBERED.fullmatch(text.casefold())
    return numbered[1] if numbered else ""


def alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Return the first two of these names that differ only in letter case."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(name.casefold(), name)) != name:
            return first, name
    return None

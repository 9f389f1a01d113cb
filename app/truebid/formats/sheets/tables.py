"""A sheet as rows of cells, whichever kind of file it came from."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import isfinite

from truebid.domain.values import quoted
from truebid.mechanism.markets import Progress, no_progress
from truebid.refusals import Invalid, Remedy

Cell = str | float
"""Text without spaces around it, empty if the cell is; or a workbook's number."""
Row = tuple[int, list[Cell]]
"""A row that is not empty, with its number from 1."""

TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum|summe|gesamt|totaal|totale)( bids| of bids)?:?", re.IGNORECASE)
_ERROR = re.compile(r"#(N/A|[A-Z/0_]+[!?])|Err:\d{3}")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
LIST_GOODS = Remedy("To list the goods", "goods")
_NOISE = Decimal("1e-10")


@dataclass(frozen=True)
class Table:
    name: str
    """Empty for a text file."""
    scan: Callable[[Progress], Iterator[Row]]
    separator: str = ""
    hidden: bool = False


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Book:
    format: str
    tables: list[Table]
    remarks: Remarks


def first_rows(table: Table, count: int) -> Iterator[Row]:
    return (row for _, row in zip(range(count), table.scan(no_progress), strict=False))


def column_letters(column: int) -> str:
    """As a spreadsheet names the column that is this many from the first."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def listed(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def text_of(cell: Cell) -> str:
    """A number comes out as it was typed, without the noise of binary arithmetic: 0.1 + 0.2 is 0.3."""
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
    """With single spaces, composed accents, and none of the invisible marks that come along from web pages."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def checked_text(cell: Cell, place: str) -> str:
    """The cell's text, unless a spreadsheet has put something else there in place of what was meant."""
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
    """The goods or nodes that are known. Spacing does not matter, nor does letter case unless it tells two apart."""

    def __init__(self, names: Sequence[str]) -> None:
        self.all = names
        self._exact = {tidy(name): name for name in names} | {name: name for name in names}
        self._folded: dict[str, str | None] = {}
        for name in names:
            key = tidy(name).casefold()
            self._folded[key] = None if key in self._folded else name

    def find(self, text: str) -> str | None:
        return self._exact.get(text) or self._exact.get(text := tidy(text)) or self._folded.get(text.casefold())


def alike(names: Iterable[str]) -> tuple[str, str] | None:
    """The first two of these different names that differ only in letter case."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(name.casefold(), name)) != name:
            return first, name
    return None

"""Reads whole columns at once, for large sheets.

Each function gives just what reading cell by cell would, or else None, and then the rows are read one at a time.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from truebid.formats.parsed import Integers
from truebid.formats.sheets.numerals import Numerals
from truebid.formats.sheets.parse.bundles import STEMMED, Bundles, Part
from truebid.formats.sheets.tables import Cell, joined
from truebid.limits import MAX_DECIMALS, MAX_NAME_LENGTH
from truebid.refusals import Invalid, Refusal

Columns = tuple[Integers, Integers]

_MOST_DIGITS = 18
_MOST_PARTS = 2_000_000
_DECIMALS = {mark: re.compile(rf"(?:[0-9]++(?:[{mark}][0-9]{{1,{MAX_DECIMALS}}}+)?+\n)*+") for mark in ".,"}
_MAYBE_ERROR = re.compile(r"\n(?:#|Err:)")


def _lines(cells: list[Cell]) -> str | None:
    """Join the cells as lines. Return None if one has several lines, or may be a spreadsheet's error."""
    text = joined(cells)
    odd = ("#" in text or "Err:" in text) and _MAYBE_ERROR.search("\n" + text)
    return None if odd or text.count("\n") != len(cells) else text


def names(cells: list[Cell]) -> list[str] | None:
    """The cells as names, if none needs tidying or could be refused."""
    text = _lines(cells)
    if (
        not text
        or "  " in text
        or not text.replace("\n", "").isprintable()
        or not unicodedata.is_normalized("NFC", text)
    ):
        return None
    found = text.split("\n")[:-1]
    return found if all(found) and max(map(len, found)) <= MAX_NAME_LENGTH else None


def amounts(cells: list[Cell], numerals: Numerals) -> Columns | None:
    """The digits of each amount, and how many of them are decimals, with no zero at the end of those."""
    text = joined(cells)
    if _DECIMALS[numerals.mark].fullmatch(text):
        text = text.replace(",", ".")
    else:
        try:
            text = "\n".join([numerals.amount(cell, "") for cell in cells]) + "\n"
        except Refusal:
            return None
        if not _DECIMALS["."].fullmatch(text):
            return None
    characters = np.frombuffer(text.encode(), np.uint8)
    ends, points = np.flatnonzero(characters == ord("\n")), np.flatnonzero(characters == ord("."))
    if len(ends) != len(cells) or np.diff(ends, prepend=-1).max() > _MOST_DIGITS + 1:
        return None
    digits = np.fromstring(text.replace(".", ""), np.int64, sep="\n")
    places, owners = np.zeros(len(cells), np.int8), np.searchsorted(ends, points)
    places[owners] = ends[owners] - points - 1
    while (padded := (places > 0) & (digits % 10 == 0)).any():
        digits[padded] //= 10
        places[padded] -= 1
    return digits, places


class _Memo(dict[Cell, int]):
    def __init__(self, work_out: Callable[[Cell], int]) -> None:
        self._work_out = work_out

    def __missing__(self, cell: Cell) -> int:
        self[cell] = found = self._work_out(cell)
        return found


class Parts:
    """Numbers each good and quantity that a sheet's bundles hold, so that each text is understood only once."""

    def __init__(self) -> None:
        self.all: list[Part] = []
        self._numbers: dict[Part, int] = {}
        self._goods: dict[str, int] = {}
        self._table = np.zeros((3, 1024), np.int64)
        """For each part: its good, its quantity, and whether `newly_named` has told of it."""
        self._memos: dict[str | None, _Memo] = {}
        self._has_bare_numbers = self._has_stems = False

    def in_cells(self, cells: list[Cell], bundles: Bundles, listed: bool) -> Columns | None:
        """The size of each bundle and all their parts, where a bundle is written in one cell."""
        text = _lines(cells)
        if not text or not bundles.splits_plainly:
            return None
        for separator in ",+|":
            text = text.replace(separator, ";")
        marks = np.frombuffer(text.encode(errors="surrogatepass"), np.uint8)
        breaks = marks[(marks == ord(";")) | (marks == ord("\n"))]
        sizes = np.diff(np.flatnonzero(breaks == ord("\n")), prepend=-1)
        memo = self._memos.setdefault(None, _Memo(lambda piece: self._piece(str(piece), bundles)))
        try:
            parts = np.fromiter(map(memo.__getitem__, text.replace("\n", ";").split(";")[:-1]), np.int32, len(breaks))
        except Refusal:
            return None
        wanted = np.sort(np.repeat(np.arange(len(cells)) * len(self._goods), sizes) + self._table[0][parts])
        may_carry = not listed and self._has_bare_numbers and self._has_stems  # as in "Lot 1, 2"
        return None if may_carry or (wanted[1:] == wanted[:-1]).any() else (sizes.astype(np.int32), parts)

    def in_columns(self, columns: Mapping[str, list[Cell]], quantity: Callable[[Cell, str], int]) -> Columns | None:
        """Return the size of each bundle and all their parts, where each good has a column."""

        def memo_of(good: str) -> _Memo:
            return _Memo(lambda cell: self._number((good, units)) if (units := quantity(cell, good)) else -1)

        memos = [self._memos.setdefault(good, memo_of(good)) for good in columns]
        try:
            grid = [list(map(memo.__getitem__, cells)) for memo, cells in zip(memos, columns.values(), strict=True)]
        except Refusal:
            return None
        by_bid = np.array(grid, np.int32).T
        sizes = (by_bid >= 0).sum(axis=1, dtype=np.int32)
        return (sizes, by_bid[by_bid >= 0]) if sizes.all() else None

    def most_units(self, parts: Integers) -> int:
        return int(self._table[1][parts].max())

    def newly_named(self, parts: Integers) -> Iterator[str]:
        """The goods of those parts that no earlier call has covered, in order."""
        fresh = parts[self._table[2][parts] == 0]
        self._table[2][fresh] = 1
        return (self.all[part][0] for part in fresh.tolist())

    def _piece(self, piece: str, bundles: Bundles) -> int:
        if piece.lstrip()[:1] in "([{" or bundles.joins_on(piece) or len(self._memos[None]) > _MOST_PARTS:
            raise Invalid("This piece is empty, or may open a list.")
        part = bundles.part(piece)
        self._has_bare_numbers |= part[0].isdigit()
        self._has_stems |= bool(STEMMED.fullmatch(part[0]))
        return self._number(part)

    def _number(self, part: Part) -> int:
        if (number := self._numbers.setdefault(part, len(self.all))) == len(self.all):
            if part[1] >= 2**31:
                del self._numbers[part]
                raise Invalid("This quantity is past any supply.")
            if number == self._table.shape[1]:
                self._table = np.hstack([self._table, np.zeros_like(self._table)])
            self._table[:2, number] = self._goods.setdefault(part[0], len(self._goods)), part[1]
            self.all.append(part)
        return number

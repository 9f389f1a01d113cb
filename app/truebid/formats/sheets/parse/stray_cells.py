"""Notices cells that stand under no heading, which in a text file are the sign of a row that has slipped."""

from collections.abc import Collection

from truebid.domain.values import quoted
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import HEADER_ROWS, Block, Cell, Remarks, column_letters, first_rows
from truebid.refusals import Invalid


class Shape:
    def __init__(self, sheet: Sheet, explained: Collection[int], remarks: Remarks, strict: bool = False) -> None:
        """`explained` columns need no heading. If `strict`, a stray cell makes its row invalid in a workbook too."""
        self._sheet, self._remarks = sheet, remarks
        self._strict = strict or bool(sheet.table.separator)
        self._width = len(sheet.headings)
        first = next((at for at, heading in enumerate(sheet.headings) if heading), self._width)
        self._gaps = [at for at in range(first, self._width) if not sheet.headings[at] and at not in explained]
        lengths = (len(cells) for row, cells in first_rows(sheet.table, 2 * HEADER_ROWS) if row > sheet.header_row)
        self._usual = max(self._width, min(lengths, default=0))
        self._warned = False

    def is_regular(self, block: Block) -> bool:
        """Whether none of its rows has a fault."""
        return not block.beyond and all(block.columns[at].count("") == len(block.rows) for at in self._gaps)

    def fault(self, row: int, cells: list[Cell]) -> Invalid | None:
        if len(cells) == self._width and not self._gaps:
            return None
        stray = next((at for at in (*self._gaps, *range(self._width, len(cells))) if cells[at] != ""), None)
        separator = self._sheet.table.separator
        if separator and (stray is not None or (len(cells) > self._usual and cells[self._width - 1] != "")):
            return Invalid(
                "This row has more cells than the header has headings. Give each column a heading, and put "
                f"quotation marks around a cell that holds {'a tab' if separator.isspace() else quoted(separator)}."
            )
        if stray is not None and self._strict:
            return Invalid(f"The cell in column {column_letters(stray)} has no heading above it.")
        if stray is not None and not self._warned:
            self._warned = True
            self._remarks.warnings.append(f"Cells under no heading were not read: {self._sheet.place(row, stray)}.")
        return None

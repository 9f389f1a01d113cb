"""Unpacks a workbook. This is a program of its own, which `workbooks` runs, and it imports little of the package.

Calamine lays a sheet out as a full rectangle and aborts the process when that does not fit, which two cells far apart
are enough to bring about. So it runs here, under a limit on memory.

The workbook comes on standard input. The arguments are the limit on its unpacked size, and "shown" or "stored" for its
numbers. Standard output is a series of marshalled pairs, each after its length: ("format", name), ("doubt", cause),
("sheet", (name, hidden)), ("rows", [(number, cells), ...]), ("looks", (struck, rounded, merged)), and last
("done", None) or ("refused", cause).
"""

import io
import marshal
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, product
from typing import Any, cast
from xml.etree.ElementTree import fromstring

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from truebid.formats.sheets.load.cell_styles import (
    Position,
    SheetLooks,
    XlsxStyles,
    ods_looks,
    with_unit,
    xls_looks,
    xlsx_sheet_names,
)

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BASE_MEMORY = 320 * 2**20
_MEMORY_PER_BYTE = 6
_BATCH_CELLS = 30_000
_MOST_MERGED = 1_000_000


class _Refused(Exception):
    pass


def main() -> None:
    try:
        _unpack(int(sys.argv[1]), sys.argv[2] == "shown")
        _send("done", None)
    except _Refused as refusal:
        _send("refused", str(refusal))
    except MemoryError:
        _send("refused", "memory")
    except BaseException as error:  # a panic in calamine is not an Exception
        _send("refused", "memory" if "limit exceeded" in str(error) else "damaged")


def _send(kind: str, content: object) -> int:
    message = marshal.dumps((kind, content))  # type: ignore[arg-type]
    sys.stdout.buffer.write(len(message).to_bytes(8, "little") + message)
    sys.stdout.buffer.flush()
    return len(message)


def _limit_memory(size: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1]))


def _unpack(limit: int, as_shown: bool) -> None:
    data = sys.stdin.buffer.read()
    workbook, all_looks = _opened_xls(data) if data.startswith(_COMPOUND_FILE) else _repacked(data, limit)
    book = CalamineWorkbook.from_filelike(workbook)
    del data
    if any(looks.hides for looks in all_looks.values()):
        _send("doubt", "hides")
    if len({unit for looks in all_looks.values() for unit in looks.units.values()} - {"%"}) < 2:
        for looks in all_looks.values():  # amounts in one currency stay plain numbers
            looks.units = {position: unit for position, unit in looks.units.items() if unit == "%"}
    for sheet in book.sheets_metadata:
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        _send("sheet", (sheet.name, sheet.visible != SheetVisibleEnum.Visible))
        grid, looks = book.get_sheet_by_name(sheet.name), all_looks.get(sheet.name, SheetLooks())
        merged, rounded = _covered(grid, looks), dict[Position, str]()
        batch, size = [], 0
        for number, cells in _rows(grid, looks, merged, None if as_shown else rounded):
            batch.append((number, cells))
            if (size := size + len(cells)) > _BATCH_CELLS:
                limit -= _send("rows", batch)
                batch, size = [], 0
            if limit < 0:
                raise _Refused("size")
        if (limit := limit - _send("rows", batch) - _send("looks", (looks.struck, rounded, merged))) < 0:
            raise _Refused("size")


def _opened_xls(data: bytes) -> tuple[io.BytesIO, dict[str, SheetLooks]]:
    _limit_memory(_BASE_MEMORY + 10 * _MEMORY_PER_BYTE * len(data))
    _send("format", "XLS")
    try:
        return io.BytesIO(data), xls_looks(data)
    except Exception:  # calamine reads the files of more programs than xlrd does
        _send("doubt", "formats")
        return io.BytesIO(data), {}


def _covered(grid: CalamineSheet, looks: SheetLooks) -> dict[Position, Position]:
    """Map each cell that a merged cell covers to the cell where that one starts."""
    ranges = [((top + 1, left), (bottom + 1, right)) for (top, left), (bottom, right) in grid.merged_cell_ranges or ()]
    last_row, last_column = grid.end or (0, 0)
    covered: dict[Position, Position] = {}
    for (top, left), (bottom, right) in ranges or looks.merged:
        rows, columns = range(top, min(bottom, last_row + 1) + 1), range(left, min(right, last_column) + 1)
        if len(covered) + len(rows) * len(columns) > _MOST_MERGED:
            raise _Refused("memory")
        covered |= {cell: (top, left) for cell in product(rows, columns) if cell != (top, left)}
    return covered


def _rows(
    grid: CalamineSheet, looks: SheetLooks, merged: dict[Position, Position], rounded: dict[Position, str] | None
) -> Iterator[tuple[int, list[str | float]]]:
    """Yield the rows. Cells that show fewer decimals than they store go in `rounded`, or else are taken as shown."""
    special = defaultdict[int, set[int]](set)
    for number, column in (*looks.formats, *looks.texts, *looks.units, *merged, *merged.values()):
        special[number].add(column)
    margin, starts = [""] * (grid.start or (0, 0))[1], dict.fromkeys(merged.values(), cast(str | float, ""))
    last = grid.end[0] + 1 if grid.end else 0
    below: Iterator[tuple[int, list[Any]]] = ((number, []) for number in sorted(special) if number > last)
    for number, row in chain(enumerate(grid.iter_rows() if last else (), 1), below):
        if row.count("") == len(row) and not (looks.texts and number in special):
            continue
        cells = [*margin, *map(_plain, row)]
        for column in special.get(number, ()):
            cells += [""] * (column + 1 - len(cells))
            position, cell = (number, column), cells[column]
            if position in looks.texts:
                cells[column] = looks.texts[position]
            elif position in looks.units and isinstance(cell, float):
                cells[column] = with_unit(cell, looks.units[position])
            elif (form := looks.formats.get(position)) and isinstance(cell, float) and abs(cell) < 1e15:
                shown = form.shown(cell)
                if abs(float(shown) - float(f"{cell:.15g}")) < 1e-10:
                    cells[column] = shown if form.zeros and cell >= 0 else cell
                elif rounded is None:
                    cells[column] = float(shown)
                else:
                    rounded[position] = shown
            if position in starts:
                starts[position] = cells[column]
            elif position in merged and merged[position][1] == column:
                cells[column] = starts[merged[position]]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield number, cells


def _plain(cell: object) -> str | float:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    return float(cell) if isinstance(cell, int | float) else f"#DATE {cell}"


def _repacked(data: bytes, limit: int) -> tuple[io.BytesIO, dict[str, SheetLooks]]:
    """Copy the measured parts to a new archive, so that calamine never meets a header that lies about a size."""
    _limit_memory(_BASE_MEMORY + 2 * len(data) + _MEMORY_PER_BYTE * limit)
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(part.file_size for part in archive.infolist())
    if size > limit:
        raise _Refused("size")
    _limit_memory(_BASE_MEMORY + 2 * len(data) + _MEMORY_PER_BYTE * size)
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def read(key: str) -> bytes:
        if key not in names:
            return b"<none/>"
        with archive.open(names[key]) as part:
            return part.read(archive.getinfo(names[key]).file_size + 1)

    looks: dict[str, SheetLooks] = {}
    sheet_names: dict[str, str] = {}
    if "xl/workbook.xml" in names:
        _send("format", "XLSX")
        styles, workbook = XlsxStyles(read("xl/styles.xml"), read("xl/sharedstrings.xml")), read("xl/workbook.xml")
        sheet_names = xlsx_sheet_names(workbook, read("xl/_rels/workbook.xml.rels"))
        uncalculated = any(each.get("fullCalcOnLoad") == "1" for each in fromstring(workbook))
        if styles.strikes_by_rule:
            _send("doubt", "rules")
    elif b"opendocument.spreadsheet" in read("mimetype"):
        _send("format", "ODS")
        looks = ods_looks(read("content.xml"), read("styles.xml"))
    else:
        raise _Refused("document" if "word/document.xml" in names or "mimetype" in names else "foreign")
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for key in (key for key in names if key == "mimetype" or key.endswith((".xml", ".rels"))):
            copy.writestr(names[key], content := read(key))
            if (name := sheet_names.get(key.rpartition("/")[2])) and b"sheetData" in content:
                looks[name] = styles.looks_of(content, uncalculated)
    out.seek(0)
    return out, looks


if __name__ == "__main__":
    main()

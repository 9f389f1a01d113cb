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
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from typing import cast
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from truebid.formats.sheets.load.cell_styles import (
    Position,
    SheetLooks,
    XlsxStyles,
    ods_looks,
    unit_of,
    with_unit,
    xls_looks,
    xlsx_sheet_names,
)

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BASE_MEMORY = 320 * 2**20
_MEMORY_PER_BYTE = 6
_MOST_CELLS = 20_000_000
_BATCH_CELLS = 30_000
_MOST_MERGED = 1_000_000

_XLSX_CELL = re.compile(rb"<((?:\w+:)?)c((?:\s[^<>]*)?)(?<!/)>((?:[^<]++|<(?!/?(?:\w+:)?c[\s>/]))*+)</\1c>")
_XLSX_SUSPECT = re.compile(rb"""<(?:\w+:)?f[\s>/]|\st=["']e["']""")
_XLSX_RESULT = re.compile(rb"</f><v>([^<]*)")
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)")
_ODS_CELL = re.compile(
    rb"<table:table-cell\s([^<>]*?)(?:/>|>((?:[^<]++|<(?!/?table:table-cell))*+)</table:table-cell>)"
)
_ODS_ROW = re.compile(rb"<table:table-row[\s>/]")
_ODS_REPEATS = re.compile(rb'number-(rows|columns)-repeated="(\d{1,18})"')
_ATTRIBUTE = re.compile(rb"""(?<![\w:-])([\w:-]+)\s*=\s*["']([^"']*)""")
_HIDDEN = re.compile(rb"""\shidden=["'](?:1|true)|\stable:visibility=["'](?:collapse|filter)""")
_PERCENT_FORMATS = ("9", "10")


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
    for sheet in book.sheets_metadata:
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        _send("sheet", (sheet.name, sheet.visible != SheetVisibleEnum.Visible))
        grid, looks = book.get_sheet_by_name(sheet.name), all_looks.get(sheet.name, SheetLooks())
        if not grid.start:
            continue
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
        looks = xls_looks(data)
    except Exception:  # calamine reads the files of more programs than xlrd does
        _send("doubt", "formats")
        looks = {}
    if any(sheet.hides for sheet in looks.values()):
        _send("doubt", "hides")
    return io.BytesIO(data), looks


def _covered(grid: CalamineSheet, looks: SheetLooks) -> dict[Position, Position]:
    """For each cell of the table that a merged cell covers, where that one starts."""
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
    """Cells that show fewer decimals than they store are entered in `rounded`, or without it are taken as shown."""
    special = defaultdict[int, set[int]](set)
    for number, column in (*looks.formats, *looks.texts, *merged, *merged.values()):
        special[number].add(column)
    margin, starts = [""] * (grid.start or (0, 0))[1], dict.fromkeys(merged.values(), cast(str | float, ""))
    for number, row in enumerate(grid.iter_rows(), 1):
        if row.count("") == len(row) and not looks.texts:
            continue
        cells = [*margin, *map(_plain, row)]
        for column in special.get(number, ()):
            cells += [""] * (column + 1 - len(cells))
            position, cell = (number, column), cells[column]
            if position in looks.texts:
                cells[column] = looks.texts[position]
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
    """A new archive of the measured parts, so that calamine never meets a header that lies about a size."""
    _limit_memory(_BASE_MEMORY + 2 * len(data) + _MEMORY_PER_BYTE * limit)
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(part.file_size for part in archive.infolist())
    if size > limit:
        raise _Refused("size")
    _limit_memory(_BASE_MEMORY + 2 * len(data) + _MEMORY_PER_BYTE * size)

    def read(name: str) -> bytes:
        with archive.open(name) as part:
            return part.read(archive.getinfo(name).file_size + 1)

    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    mark: Callable[[bytes], bytes]
    looks: dict[str, SheetLooks] = {}
    sheet_names: dict[str, str] = {}

    def part(name: str, otherwise: bytes = b"<none/>") -> bytes:
        return read(names[name]) if name in names else otherwise

    if "xl/workbook.xml" in names:
        _send("format", "XLSX")
        mark = _xlsx_marker(part("xl/styles.xml"), b'fullCalcOnLoad="1"' in part("xl/workbook.xml"))
        styles = XlsxStyles(part("xl/styles.xml"), part("xl/sharedstrings.xml"))
        sheet_names = xlsx_sheet_names(part("xl/workbook.xml"), part("xl/_rels/workbook.xml.rels"))
        if styles.strikes_by_rule:
            _send("doubt", "rules")
    elif "mimetype" in names and b"opendocument.spreadsheet" in read(names["mimetype"]):
        _send("format", "ODS")
        mark = _mark_ods
    else:
        raise _Refused("document" if "word/document.xml" in names or "mimetype" in names else "foreign")
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for key, name in names.items():
            if key == "mimetype" or key.endswith((".xml", ".rels")):
                content = read(name)
                if key == "content.xml" or b"sheetData" in content:
                    if sheet_name := sheet_names.get(key.rpartition("/")[2]):
                        looks[sheet_name] = styles.looks_of(content)
                    unmarked, content = content, mark(content)
                    if mark is _mark_ods:
                        looks = ods_looks(unmarked, part("styles.xml", b""))
                    if (b"hidden=" in content or b":visibility=" in content) and _HIDDEN.search(content):
                        _send("doubt", "hides")
                copy.writestr(name, content)
    out.seek(0)
    return out, looks


def _xlsx_marker(styles: bytes, awaits_calculation: bool) -> Callable[[bytes], bytes]:
    """Calamine reads errors and unsaved formulas as empty, and drops units. The marker turns such cells into text."""
    units = _units_by_style(styles)

    def mark(placeholders: bool, cell: re.Match[bytes]) -> bytes:
        prefix, attributes, content = cell[1], dict(_ATTRIBUTE.findall(cell[2])), cell[3]
        kind, value = attributes.get(b"t", b"n"), _XLSX_VALUE.search(content)
        if kind == b"e":
            text = value[1] if value else b"#ERROR!"
        elif _XLSX_SUSPECT.search(content) and (placeholders or not (value or _has_text_result(kind, content))):
            text = b"#FORMULA!"
        elif value and kind == b"n" and (unit := units.get(attributes.get(b"s", b"0"))):
            text = _with_unit(value[1], unit)
        else:
            return cell[0]
        position = b' r="%s"' % attributes[b"r"] if b"r" in attributes else b""
        return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, position, prefix, text, prefix, prefix)

    def mark_sheet(sheet: bytes) -> bytes:
        # Programs that write formulas without calculating them give each the result 0, and ask for a calculation.
        placeholders = awaits_calculation and set(_XLSX_RESULT.findall(sheet)) == {b"0"}
        return _XLSX_CELL.sub(partial(mark, placeholders), sheet) if units or _XLSX_SUSPECT.search(sheet) else sheet

    return mark_sheet


def _has_text_result(kind: bytes, content: bytes) -> bool:
    """A formula's result may be the empty text."""
    return kind in (b"str", b"inlineStr") and bool(re.search(rb"<(?:\w+:)?(?:v|is)[\s>/]", content))


def _units_by_style(styles: bytes) -> dict[bytes, str]:
    """The styles that show a percentage; and those that show a currency, if there are several currencies."""
    root = ElementTree.fromstring(styles)
    units: dict[str | None, str] = dict.fromkeys(_PERCENT_FORMATS, "%")
    for form in root.iterfind("{*}numFmts/{*}numFmt"):
        if unit := unit_of(form.get("formatCode", "")):
            units[form.get("numFmtId")] = unit
    formats = (style.get("numFmtId") for style in root.iterfind("{*}cellXfs/{*}xf"))
    used = {b"%d" % number: units[form] for number, form in enumerate(formats) if form in units}
    several = len(set(used.values()) - {"%"}) > 1
    return {style: unit for style, unit in used.items() if several or unit == "%"}


def _with_unit(value: bytes, unit: str) -> bytes:
    return with_unit(float(value), unit).encode()


def _check_repeats(content: bytes) -> None:
    """Calamine's own refusal of an ODS sheet this large comes out as an unknown format."""
    for table in content.split(b"<table:table ") if b"-repeated=" in content else ():
        height = width = 0
        for row in _ODS_ROW.split(table)[1:]:
            filled = row.rfind(b"office:value-type")
            repeats = _ODS_REPEATS.findall(row, 0, row.find(b">", filled) if filled >= 0 else row.find(b"<"))
            height += 1 + sum(int(count) - 1 for axis, count in repeats if axis == b"rows")
            width = max(width, sum(int(count) for axis, count in repeats if axis == b"columns"), 1)
            if filled >= 0 and height * width > _MOST_CELLS:
                raise _Refused("memory")


def _mark_ods(content: bytes) -> bytes:
    _check_repeats(content)
    several = len(set(re.findall(rb'office:currency="(\w+)"', content))) > 1

    def mark(cell: re.Match[bytes]) -> bytes:
        attributes = dict(_ATTRIBUTE.findall(cell[1]))
        kind, value = attributes.get(b"office:value-type"), attributes.get(b"office:value", b"0")
        if attributes.get(b"calcext:value-type") == b"error":
            shown = re.search(rb"#[A-Z/0]+[!?]?|Err:\d{3}", cell[2] or b"")
            text = shown[0] if shown else b"#ERROR!"
        elif b"table:formula" in attributes and not kind and not cell[2]:
            text = b"#FORMULA!"
        elif kind == b"percentage":
            text = _with_unit(value, "%")
        elif several and kind == b"currency":
            text = _with_unit(value, attributes.get(b"office:currency", b"").decode())
        else:
            return cell[0]
        repeats = attributes.get(b"table:number-columns-repeated", b"1")
        start = b'<table:table-cell table:number-columns-repeated="%s" office:value-type="string">' % repeats
        return start + b"<text:p>%s</text:p></table:table-cell>" % text

    suspect = several or any(sign in content for sign in (b"table:formula", b'"error"', b'"percentage"'))
    return _ODS_CELL.sub(mark, content) if suspect else content


if __name__ == "__main__":
    main()

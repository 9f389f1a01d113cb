"""Unpacks a workbook. This is a program of its own, which `workbooks` runs, and it imports nothing from the package.

Calamine lays a sheet out as a full rectangle and aborts the process when that does not fit, which two cells far apart
are enough to bring about. So it runs here, under a limit on memory.

The workbook comes on standard input, and the limit on its unpacked size is the argument. Standard output is a series
of marshalled pairs, each after its length: ("format", name), ("hides", None), ("sheet", (name, hidden)),
("rows", [(number, cells), ...]), and last ("done", None) or ("refused", cause).
"""

import io
import marshal
import re
import sys
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_BASE_MEMORY = 320 * 2**20
_MEMORY_PER_BYTE = 6
_MOST_CELLS = 20_000_000
_BATCH_CELLS = 30_000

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
_CURRENCY = re.compile(r'\[\$([^\]-]+)|"\s*([A-Z]{3})\s*"|(?<!\[)([$€£¥₹])')
_PERCENT_FORMATS = ("9", "10")


class _Refused(Exception):
    pass


def main() -> None:
    try:
        _unpack(int(sys.argv[1]))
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


def _unpack(limit: int) -> None:
    workbook = CalamineWorkbook.from_filelike(_repacked(sys.stdin.buffer.read(), limit))
    for sheet in workbook.sheets_metadata:
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        _send("sheet", (sheet.name, sheet.visible != SheetVisibleEnum.Visible))
        grid = workbook.get_sheet_by_name(sheet.name)
        if not grid.start:
            continue
        margin = [""] * grid.start[1]
        batch, size = [], 0
        for number, row in enumerate(grid.iter_rows(), 1):
            if row.count("") == len(row):
                continue
            cells = [*margin, *map(_plain, row)]
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                batch.append((number, cells))
            if (size := size + len(cells)) > _BATCH_CELLS:
                limit -= _send("rows", batch)
                batch, size = [], 0
            if limit < 0:
                raise _Refused("size")
        if (limit := limit - _send("rows", batch)) < 0:
            raise _Refused("size")


def _plain(cell: object) -> str | float:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    return float(cell) if isinstance(cell, int | float) else f"#DATE {cell}"


def _repacked(data: bytes, limit: int) -> io.BytesIO:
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
    if "xl/workbook.xml" in names:
        _send("format", "XLSX")
        styles = read(names["xl/styles.xml"]) if "xl/styles.xml" in names else b"<none/>"
        mark = _xlsx_marker(styles, b'fullCalcOnLoad="1"' in read(names["xl/workbook.xml"]))
    elif "mimetype" in names and b"opendocument.spreadsheet" in read(names["mimetype"]):
        _send("format", "ODS")
        mark = _mark_ods
    else:
        raise _Refused("foreign")
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for key, name in names.items():
            if key == "mimetype" or key.endswith((".xml", ".rels")):
                content = read(name)
                if key == "content.xml" or b"sheetData" in content:
                    content = mark(content)
                    if (b"hidden=" in content or b":visibility=" in content) and _HIDDEN.search(content):
                        _send("hides", None)
                copy.writestr(name, content)
    out.seek(0)
    return out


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
        code = form.get("formatCode", "")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
            units[form.get("numFmtId")] = "%"
        elif currency := _CURRENCY.search(re.sub(r"_.", "", code)):
            units[form.get("numFmtId")] = re.sub(r"[<>&\s]", "", "".join(currency.groups("")))
    formats = (style.get("numFmtId") for style in root.iterfind("{*}cellXfs/{*}xf"))
    used = {b"%d" % number: units[form] for number, form in enumerate(formats) if form in units}
    several = len(set(used.values()) - {"%"}) > 1
    return {style: unit for style, unit in used.items() if several or unit == "%"}


def _with_unit(value: bytes, unit: str) -> bytes:
    """An exponent keeps the amount apart from the question of the sheet's decimal mark."""
    return (f"{float(value) * 100:.15g}%" if unit == "%" else f"{float(value):.14e} {unit}").encode()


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

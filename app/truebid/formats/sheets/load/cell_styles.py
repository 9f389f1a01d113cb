"""Reads what calamine leaves out of a workbook: struck-through cells, number formats, errors and unsaved formulas.

This runs beside calamine in the process of `unpacking`, under the same limit on memory.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

Position = tuple[int, int]
"""A row from 1 and a column from 0."""

_BUILT_IN = {1: "0", 2: "0.00", 3: "0", 4: "0.00", 5: "0", 6: "0", 7: "0.00", 8: "0.00", 9: "0%", 10: "0%"}
_BUILT_IN |= {37: "0", 38: "0", 39: "0.00", 40: "0.00", 41: "0", 42: "0", 43: "0.00", 44: "0.00"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|[\s()$€£¥₹+-]')
_FIXED = re.compile(r"[#0,]*[#0](?:\.([#0]*))?")
_UNSAVED = "#FORMULA!"
_MOST_CELLS = 20_000_000
_XLSX_SIGNS = (b"<f", b":f", b'"e"', b"'e'", b"hidden")
"""A sheet with none of these has no formula, no error and nothing hidden."""


class Format(NamedTuple):
    decimals: int
    zeros: int = 0
    """The digits to which a whole number is filled up, as 001 is to 3."""

    def shown(self, number: float) -> str:
        rounded = Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-self.decimals), ROUND_HALF_UP)
        return f"{rounded:f}".zfill(self.zeros)


@dataclass
class SheetLooks:
    struck: list[Position] = field(default_factory=list)
    formats: dict[Position, Format] = field(default_factory=dict)
    texts: dict[Position, str] = field(default_factory=dict)
    """The text that replaces a cell which calamine gives as empty or as a bare number."""
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    """The first and the last cell of each."""
    hides: bool = False
    units: dict[Position, str] = field(default_factory=dict)
    """The percent sign or the currency that a number is shown with."""


def format_of(code: str) -> Format | None:
    """Return the format of a code that shows a plain number with fixed decimals, and None for any other code."""
    bare = _LITERALS.sub("", code.partition(";")[0])
    if not (fixed := _FIXED.fullmatch(bare)) or len(fixed[1] or "") > 9:
        return None
    return Format(len(fixed[1] or ""), len(bare) if 1 < len(bare) < 20 and not bare.strip("0") else 0)


def unit_of(code: str) -> str | None:
    """Return the percent sign or the currency that a number format shows."""
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
        return "%"
    currency = re.search(r'\[\$([^\]-]+)|"\s*([A-Z]{3})\s*"|(?<!\[)([$€£¥₹])', re.sub(r"_.", "", code))
    return "".join("".join(currency.groups("")).split()) if currency else None


def with_unit(number: float, unit: str) -> str:
    """Write a number with its unit. The exponent makes it the same under either decimal mark."""
    return f"{number * 100:.15g}%" if unit == "%" else f"{number:.14e} {unit}"


class XlsxStyles:
    def __init__(self, styles: bytes, strings: bytes) -> None:
        root = fromstring(styles)
        codes = {str(number): code for number, code in _BUILT_IN.items()}
        codes |= {form.get("numFmtId", ""): form.get("formatCode", "") for form in root.iterfind("{*}numFmts/*")}
        fonts = {str(at) for at, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _strikes(font)}
        cells = {str(at): style for at, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))}
        used = {number: codes.get(style.get("numFmtId", ""), "") for number, style in cells.items()}
        self._struck = {number for number, style in cells.items() if style.get("fontId") in fonts}
        self._formats = {number: form for number, code in used.items() if (form := format_of(code))}
        self._units = {number: unit for number, code in used.items() if (unit := unit_of(code))}
        texts = fromstring(strings) if b"strike" in strings else ()
        self._struck_texts = {str(at) for at, text in enumerate(texts) if _strikes(text)}
        self.strikes_by_rule = any(map(_strikes, root.iterfind("{*}dxfs/{*}dxf/{*}font")))

    def looks_of(self, sheet: bytes, awaits_calculation: bool = False) -> SheetLooks:
        looks, results = SheetLooks(), dict[Position, str | None]()
        styled = self._struck or self._struck_texts or self._formats or self._units
        for position, cell in _xlsx_cells(sheet, looks) if styled or any(map(sheet.__contains__, _XLSX_SIGNS)) else ():
            space, style, kind = cell.tag[:-1], cell.get("s", "0"), cell.get("t", "n")
            value = cell.findtext(f"{space}v")
            if style in self._struck or (kind == "s" and value in self._struck_texts):
                looks.struck.append(position)
            if kind == "s":
                continue
            if kind == "e":
                looks.texts[position] = value or "#ERROR!"
            elif cell.find(f"{space}f") is not None:
                results[position] = value
                if not value and not (kind in ("str", "inlineStr") and len(cell) > 1):  # a result may be empty text
                    looks.texts[position] = _UNSAVED
            if kind == "n" and value:
                if (form := self._formats.get(style)) and (form.zeros or not value.isdigit()):
                    looks.formats[position] = form
                if style in self._units:
                    looks.units[position] = self._units[style]
        # Programs that write formulas without calculating them give each the result 0, and ask for a calculation.
        if awaits_calculation and set(results.values()) - {None} == {"0"}:
            looks.texts |= dict.fromkeys(results, _UNSAVED)
        return looks


def _xlsx_cells(sheet: bytes, looks: SheetLooks) -> Iterator[tuple[Position, Element]]:
    """Yield each cell that is not empty, and note in `looks` whether a row or a column is hidden."""
    row = 0
    for tag, element in _elements(sheet, "row", "col"):
        looks.hides |= element.get("hidden") in ("1", "true")
        if tag == "row":
            row, column = int(element.get("r", row + 1)), -1
            for cell in element:
                name = cell.get("r")
                column = _column_of(name.rstrip("0123456789")) if name else column + 1
                if len(cell):
                    yield (row, column), cell
            element.clear()


@cache
def _column_of(letters: str) -> int:
    return sum(26**at * (code - 64) for at, code in enumerate(letters[:3].upper().encode()[::-1])) - 1


def _strikes(font: Element) -> bool:
    return any(strike.get("val") not in ("0", "false") for strike in font.iterfind(".//{*}strike"))


def xlsx_sheet_names(workbook: bytes, relations: bytes) -> dict[str, str]:
    """Return each sheet's name, by the last part of the path of its file in small letters."""
    paths = {each.get("Id"): each.get("Target", "") for each in fromstring(relations)}
    sheets = map(_attributes, fromstring(workbook).iterfind("{*}sheets/{*}sheet"))
    return {paths.get(sheet.get("id"), "").rpartition("/")[2].lower(): sheet.get("name", "") for sheet in sheets}


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _elements(xml: bytes, *tags: str) -> Iterator[tuple[str, Element]]:
    endings = tuple(f"}}{tag}" for tag in tags)
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith(endings) or element.tag in tags:
            yield element.tag.rpartition("}")[2], element


def ods_looks(content: bytes, styles: bytes) -> dict[str, SheetLooks]:
    """Raises `MemoryError` for a sheet whose repeated cells are too many, which calamine would call damaged."""
    if b"xmlns:calcext" not in content:  # calamine takes a file that uses this prefix and does not declare it
        content = content.replace(b"<office:document-content", b'<office:document-content xmlns:calcext="c"', 1)
    struck: set[str] = set()
    formats: dict[str, Format] = {}
    found: dict[str, SheetLooks] = {}
    looks, defaults, row = SheetLooks(), list[str](), 1
    tags = ("number-style", "currency-style", "style", "table-column", "table-row", "table")
    for tag, element in (each for part in (styles, content) if part for each in _elements(part, *tags)):
        own = _attributes(element)
        looks.hides |= own.get("visibility") in ("collapse", "filter")
        if tag in ("number-style", "currency-style") and (number := element.find("{*}number")) is not None:
            digits = _attributes(number)
            if "decimal-places" in digits and int(digits["decimal-places"]) < 10:
                decimals, zeros = int(digits["decimal-places"]), min(int(digits.get("min-integer-digits", 0)), 20)
                formats[own["name"]] = Format(decimals, 0 if decimals or zeros < 2 else zeros)
        elif tag == "style" and "name" in own:
            lines = [_attributes(each).get("text-line-through-style") for each in element]
            if any(line not in (None, "none") for line in lines) or own.get("parent-style-name") in struck:
                struck.add(own["name"])
            number_style = own.get("data-style-name", own.get("parent-style-name", ""))
            if form := formats.get(number_style) or formats.get(number_style + "P0"):
                formats[own["name"]] = form
        elif tag == "table-column":
            defaults += [own.get("default-cell-style-name", "")] * min(int(own.get("number-columns-repeated", 1)), 1024)
        elif tag == "table-row":
            rows = range(row, row := row + int(own.get("number-rows-repeated", 1)))
            for position, cell, attributes in _ods_cells(element, rows):
                style = attributes.get("style-name") or (defaults[position[1]] if position[1] < len(defaults) else "")
                spans = (_attributes(span).get("style-name") for span in cell.iterfind(".//{*}span"))
                if style in struck or (struck and not struck.isdisjoint(spans)):
                    looks.struck.append(position)
                if style in formats and "value" in attributes:
                    looks.formats[position] = formats[style]
                _note_ods_cell(position, cell, attributes, looks)
            element.clear()
        elif tag == "table":
            found[own.get("name", "")] = looks
            looks, defaults, row = SheetLooks(), [], 1
    return found


def _ods_cells(cells: Element, rows: range) -> Iterator[tuple[Position, Element, dict[str, str]]]:
    column = 0
    for cell in cells:
        own = _attributes(cell)
        columns = range(column, column := column + int(own.get("number-columns-repeated", 1)))
        if len(cell) or "value-type" in own or "formula" in own:
            if rows.stop * columns.stop > _MOST_CELLS:
                raise MemoryError
            yield from ((position, cell, own) for position in product(rows, columns))


def _note_ods_cell(position: Position, cell: Element, own: dict[str, str], looks: SheetLooks) -> None:
    if "error" in (kind for name, kind in cell.items() if name.endswith("value-type")):
        shown = re.search(r"#[A-Z/0]+[!?]?|Err:\d{3}", "".join(cell.itertext()))
        looks.texts[position] = shown[0] if shown else "#ERROR!"
    elif "formula" in own and "value-type" not in own and not len(cell):
        looks.texts[position] = _UNSAVED
    elif unit := "%" if own.get("value-type") == "percentage" else own.get("currency"):
        looks.units[position] = unit
    height, width = int(own.get("number-rows-spanned", 1)), int(own.get("number-columns-spanned", 1))
    if height * width > 1:
        looks.merged.append((position, (position[0] + height - 1, position[1] + width - 1)))


def xls_looks(data: bytes) -> dict[str, SheetLooks]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    found = {}
    for sheet in book.sheets():
        found[sheet.name] = looks = SheetLooks()
        looks.hides = any(line.hidden for line in (*sheet.rowinfo_map.values(), *sheet.colinfo_map.values()))
        cells = ((row, *each) for row in range(sheet.nrows) for each in enumerate(sheet.row(row)))
        for row, column, cell in (each for each in cells if each[2].value != ""):
            style, position = book.xf_list[cell.xf_index], (row + 1, column)
            code = book.format_map[style.format_key].format_str or ""
            runs = sheet.rich_text_runlist_map.get((row, column), ())
            if any(book.font_list[font].struck_out for font in (style.font_index, *(font for _, font in runs))):
                looks.struck.append(position)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                looks.texts[position] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
            if cell.ctype == xlrd.XL_CELL_NUMBER and (unit := unit_of(code)):
                looks.units[position] = unit
            if cell.ctype == xlrd.XL_CELL_NUMBER and (form := format_of(code)):
                looks.formats[position] = form
    return found

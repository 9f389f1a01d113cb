"""Finds what a workbook shows besides its values: struck-through cells, number formats and merged cells.

Calamine tells of none of these but some merged cells. This runs beside it in the process that `unpacking` is.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple
from xml.etree import ElementTree

Position = tuple[int, int]
"""A row from 1 and a column from 0."""

_BUILT_IN = {1: "0", 2: "0.00", 3: "0", 4: "0.00", 5: "0", 6: "0", 7: "0.00", 8: "0.00", 9: "0%", 10: "0%"}
_BUILT_IN |= {37: "0", 38: "0", 39: "0.00", 40: "0.00", 41: "0", 42: "0", 43: "0.00", 44: "0.00"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|[\s()$€£¥₹+-]')
_FIXED = re.compile(r"[#0,]*[#0](?:\.([#0]*))?")
_STYLED_CELL = re.compile(rb"<(?:\w+:)?c(\s[^<>]*)(?<!/)>(?:<(?:\w+:)?v>(\d+)<)?")
_CELL_NAME = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d+)""")
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_SHARED = re.compile(rb"""\st=["']s["']""")
_STRIKE = re.compile(rb"""<(?:\w+:)?strike(?!\s+val=["'](?:0|false))""")
_MOST_REPEATS = 1024


class Format(NamedTuple):
    decimals: int
    zeros: int = 0
    """The digits to which a whole number is filled up, as 001 is to 3."""

    def shown(self, number: float) -> str:
        return f"{Decimal(f'{number:.15g}').quantize(Decimal(1).scaleb(-self.decimals), ROUND_HALF_UP):f}".zfill(
            self.zeros
        )


@dataclass
class SheetLooks:
    struck: list[Position] = field(default_factory=list)
    formats: dict[Position, Format] = field(default_factory=dict)
    texts: dict[Position, str] = field(default_factory=dict)
    """What stands for a cell that calamine gives as empty or as a bare number."""
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    """The first and the last cell of each."""
    hides: bool = False


def format_of(code: str) -> Format | None:
    """None unless it shows a plain number with at most so many decimals."""
    bare = _LITERALS.sub("", code.partition(";")[0])
    if not (fixed := _FIXED.fullmatch(bare)) or len(fixed[1] or "") > 9:
        return None
    return Format(len(fixed[1] or ""), len(bare) if 1 < len(bare) < 20 and not bare.strip("0") else 0)


class XlsxStyles:
    def __init__(self, styles: bytes, strings: bytes) -> None:
        root = ElementTree.fromstring(styles)
        codes = {str(number): code for number, code in _BUILT_IN.items()}
        codes |= {
            form.get("numFmtId", ""): form.get("formatCode", "") for form in root.iterfind("{*}numFmts/{*}numFmt")
        }
        fonts = {str(at) for at, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _strikes(font)}
        cells = {b"%d" % at: style for at, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))}
        self._struck = {number for number, style in cells.items() if style.get("fontId") in fonts}
        self._formats = {number: format_of(codes.get(style.get("numFmtId", ""), "")) for number, style in cells.items()}
        texts = re.split(rb"<(?:\w+:)?si[\s>/]", strings)[1:] if b"strike" in strings else ()
        self._struck_texts = {b"%d" % at for at, text in enumerate(texts) if _STRIKE.search(text)}
        self.strikes_by_rule = any(map(_strikes, root.iterfind("{*}dxfs/{*}dxf/{*}font")))

    def looks_of(self, sheet: bytes) -> SheetLooks:
        looks = SheetLooks()
        if self._struck or self._struck_texts or any(self._formats.values()):
            for attributes, value in (cell.groups() for cell in _STYLED_CELL.finditer(sheet)):
                style = found[1] if (found := _STYLE.search(attributes)) else b"0"
                struck = style in self._struck or (value in self._struck_texts and _SHARED.search(attributes))
                form = self._formats.get(style)
                if (struck or (form and (form.zeros or not value))) and (name := _CELL_NAME.search(attributes)):
                    position = int(name[2]), sum(26**at * (code - 64) for at, code in enumerate(name[1][::-1])) - 1
                    looks.struck += [position] if struck else []
                    looks.formats |= {position: form} if form else {}
        return looks


def _strikes(font: ElementTree.Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def xlsx_sheet_names(workbook: bytes, relations: bytes) -> dict[str, str]:
    """By the last part of the path of each sheet's file, in small letters."""
    paths = {each.get("Id"): each.get("Target", "") for each in ElementTree.fromstring(relations)}
    sheets = map(_attributes, ElementTree.fromstring(workbook).iterfind("{*}sheets/{*}sheet"))
    return {paths.get(sheet.get("id"), "").rpartition("/")[2].lower(): sheet.get("name", "") for sheet in sheets}


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def ods_looks(content: bytes, styles: bytes) -> dict[str, SheetLooks]:
    if not re.search(rb'line-through-style="(?!none)|-spanned=|data-style-name=', content):
        return {}
    struck: set[str] = set()
    formats: dict[str, Format] = {}
    found: dict[str, SheetLooks] = {}
    looks, defaults, row = SheetLooks(), list[str](), 1
    for tag, element in (each for part in (styles, content) if part for each in _elements(part)):
        own = _attributes(element)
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
            defaults += [own.get("default-cell-style-name", "")] * _repeats(own, "columns")
        elif tag == "table-row":
            for again in range(_repeats(own, "rows")) if any(len(cell) for cell in element) else ():
                _ods_row(element, row + again, defaults, struck, formats, looks)
            row += int(own.get("number-rows-repeated", 1))
            element.clear()
        elif tag == "table":
            found[own.get("name", "")] = looks
            looks, defaults, row = SheetLooks(), [], 1
    return found


def _elements(xml: bytes) -> Iterator[tuple[str, ElementTree.Element]]:
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag not in ("table-cell", "p"):
            yield tag, element


def _repeats(attributes: dict[str, str], axis: str) -> int:
    return min(int(attributes.get(f"number-{axis}-repeated", 1)), _MOST_REPEATS)


def _ods_row(
    cells: ElementTree.Element,
    row: int,
    defaults: list[str],
    struck: set[str],
    formats: dict[str, Format],
    looks: SheetLooks,
) -> None:
    column = 0
    for cell in cells:
        own = _attributes(cell)
        for at in range(column, column + _repeats(own, "columns")) if len(cell) else ():
            style = own.get("style-name") or (defaults[at] if at < len(defaults) else "")
            spans = (_attributes(span).get("style-name") for span in cell.iterfind(".//{*}span"))
            if style in struck or (struck and not struck.isdisjoint(spans)):
                looks.struck.append((row, at))
            if style in formats and "value" in own:
                looks.formats[row, at] = formats[style]
            height, width = (int(own.get(f"number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
            if height * width > 1:
                looks.merged.append(((row, at), (row + height - 1, at + width - 1)))
        column += int(own.get("number-columns-repeated", 1))


def xls_looks(data: bytes) -> dict[str, SheetLooks]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    found = {}
    for sheet in book.sheets():
        found[sheet.name] = looks = SheetLooks()
        looks.hides = any(line.hidden for line in (*sheet.rowinfo_map.values(), *sheet.colinfo_map.values()))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value != "":
                    style, position = book.xf_list[cell.xf_index], (row + 1, column)
                    code = book.format_map[style.format_key].format_str or ""
                    fonts = [
                        style.font_index,
                        *(font for _, font in sheet.rich_text_runlist_map.get((row, column), ())),
                    ]
                    if any(book.font_list[font].struck_out for font in fonts):
                        looks.struck.append(position)
                    if cell.ctype == xlrd.XL_CELL_ERROR:
                        looks.texts[position] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
                    elif cell.ctype == xlrd.XL_CELL_NUMBER and (unit := unit_of(code)):
                        looks.texts[position] = with_unit(cell.value, unit)
                    if cell.ctype == xlrd.XL_CELL_NUMBER and (form := format_of(code)):
                        looks.formats[position] = form
        signs = {text.partition(" ")[2] for text in looks.texts.values() if " " in text}
        if len(signs) < 2:
            looks.texts = {position: text for position, text in looks.texts.items() if " " not in text}
    return found


def unit_of(code: str) -> str | None:
    """The percent sign or the currency that a number format shows."""
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
        return "%"
    currency = re.search(r'\[\$([^\]-]+)|"\s*([A-Z]{3})\s*"|(?<!\[)([$€£¥₹])', re.sub(r"_.", "", code))
    return re.sub(r"[<>&\s]", "", "".join(currency.groups(""))) if currency else None


def with_unit(number: float, unit: str) -> str:
    """An exponent keeps the amount apart from the question of the sheet's decimal mark."""
    return f"{number * 100:.15g}%" if unit == "%" else f"{number:.14e} {unit}"

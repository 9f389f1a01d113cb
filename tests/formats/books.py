"""Builds small sheets and workbooks, and reads them into plain values."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import pytest
from xlsxwriter import Workbook

from truebid.domain.catalog import catalog_of
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.refusals import Refusal

ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"
_OASIS = "urn:oasis:names:tc:opendocument:xmlns"


def read(data, catalog=None, **options):
    if isinstance(options.get("goods"), str):
        options["goods"] = options["goods"].encode()
    return read_file(data.encode() if isinstance(data, str) else data, ReadOptions(**options), catalog)


def bids_of(file):
    """Each bid as (bidder, what it asks for, value)."""
    asks = (file.catalog.describe(ask) for ask in file.asks)
    asks = (ask.get("bundle") or tuple(ask.values()) for ask in asks)
    return list(zip(file.bidders, asks, map(file.catalog.money, file.values), strict=True))


def bids(data, catalog=None, **options):
    return bids_of(read(data, catalog, **options))


def refusal(data, catalog=None, **options):
    with pytest.raises(Refusal) as raised:
        read(data, catalog, **options)
    return raised.value


def selling(*names, supply=5, **terms):
    return catalog_of({"title": "Known", "goods": [{"name": name, "supply": supply} for name in names], **terms})


def delimited(rows, separator=",", **style):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, **{"lineterminator": "\n", **style}).writerows(rows)
    return out.getvalue()


def xlsx(sheets, touch=lambda book: None):
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        touch(book)
    return out.getvalue()


def ods(sheets):
    """A row or a cell that is given as bytes is its XML."""

    def cell(value):
        if isinstance(value, bytes):
            return value.decode()
        if value in ("", None):
            return "<table:table-cell/>"
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value!r}"/>'

    def row(cells):
        return (
            cell(cells)
            if isinstance(cells, bytes)
            else f"<table:table-row>{''.join(map(cell, cells))}</table:table-row>"
        )

    spaces = " ".join(f'xmlns:{name}="{_OASIS}:{name}:1.0"' for name in ("office", "table", "text"))
    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}</table:table>' for name, rows in sheets.items()
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": ODS_TYPE,
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{_OASIS}:manifest:1.0"/>',
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(data, old, new, part="xl/worksheets/sheet1.xml"):
    parts = parts_of(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})

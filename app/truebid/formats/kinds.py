"""Recognises kinds of file that hold no auction, so that a refusal can say what the file is."""

import re

from truebid.refusals import Invalid

_SAVE = "Truebid reads sheets (CSV, TSV, XLSX, XLS, ODS), auction JSON, CATS and SNDlib's native format."
_LINKS = "Give a network as a sheet of links with Source, Target and Capacity, as JSON or in SNDlib's native format."
_PACK = "Solve it with `truebid pack`."
_UNPACK = "Unpack it first."
_BINARY = (
    (b"%PDF-", "a PDF document", _SAVE),
    ((b"\x89PNG", b"\xff\xd8\xff\xe0", b"\xff\xd8\xff\xe1", b"GIF87a", b"GIF89a"), "a picture", _SAVE),
    (b"\x1f\x8b", "a gzip archive", _UNPACK),
    ((b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd"), "a compressed archive", _UNPACK),
    (b"SQLite format 3\0", "an SQLite database", "Export its table of bids as CSV."),
    ((b"PAR1\x15", b"ARROW1\0"), "a Parquet or Arrow file", "Save its table of bids as CSV."),
    (b"{\\rtf", "a text document in RTF", _SAVE),
)
_PROLOG = r"(?:\s*(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE [^h][^>]*>))*+\s*"
_TEXT = (
    (rf"{_PROLOG}<graphml\b", "a GraphML graph", _LINKS),
    (rf"{_PROLOG}<gexf\b", "a GEXF graph", _LINKS),
    (rf"{_PROLOG}<network\b[^>]*sndlib", "an SNDlib network in XML", "Give the same network in the native format."),
    (rf"{_PROLOG}<(?:Workbook|office:document)\b", "a workbook in XML", "Save it as XLSX, ODS or CSV."),
    (rf"{_PROLOG}<(?:!doctype html|html|table|meta)\b", "a web page", "Open it in a spreadsheet, and save it as XLSX."),
    (r"\s*<\?xml\b", "an XML document", _SAVE),
    (r"(?:\s*(?:#[^\n]*|(?:creator|version) [^\n]*))*+\s*graph\s*\[\s", "a GML graph", _LINKS),
    (r'(?:\s*//[^\n]*)*+\s*(?:strict )?(?:di)?graph\s*(?:\w+|"[^"\n]*")?\s*\{', "a Graphviz graph", _LINKS),
    (r"(?:c[^\n,;]*\n)*+p (?:edge|sp|max|min|col) \d+ \d+\s", "a DIMACS graph", _LINKS),
    (
        r"(?:\s*(?:\\\*.*?\*\\|\\[^\n]*))*+\s*(?:max|min)(?:imi[sz]e|imum)?\s"
        r".*\n\s*(?:subject to|such that|s\.t\.|st)\b",
        "a linear program in LP format",
        _PACK,
    ),
    (r"(?:\s*/\*.*?\*/)*+\s*(?:max|min):[^;,]*;\s*\n", "a linear program in lp_solve's format", _SAVE),
    (r"(?:\s*\*[^\n]*)*+\s*(?:NAME\b[^\n]*\n.{0,200}?)?ROWS\s*\n\s*[NLGE]\s", "a linear program in MPS format", _PACK),
)


def refuse_other_kinds(data: bytes) -> None:
    for start, kind, advice in _BINARY:
        if data.startswith(start):
            raise Invalid(f"This is {kind}, not a text file or a workbook. {advice}")


def refuse_other_texts(head: str) -> None:
    for pattern, kind, advice in _TEXT:
        if re.match(pattern, head, re.IGNORECASE | re.DOTALL):
            raise Invalid(f"This is {kind}, which holds no bids that Truebid can read. {advice}")

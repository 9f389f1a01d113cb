"""Opens a workbook or a delimited text, whichever the bytes are."""

from truebid.formats.kinds import refuse_other_kinds
from truebid.formats.sheets.load import delimited, workbooks
from truebid.formats.sheets.tables import Book
from truebid.formats.text import check_size, decode
from truebid.mechanism.markets import no_progress


def open_book(data: bytes) -> Book:
    """Return the cells of an XLSX, XLS, ODS or CSV file. Raises a `Refusal` if the file is none of those."""
    check_size(data)
    if workbooks.looks_like(data):
        return workbooks.open_workbook(data, no_progress)
    refuse_other_kinds(data)
    return delimited.open_text(*decode(data, None))

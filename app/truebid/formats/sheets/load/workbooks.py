"""Reads XLSX, XLS and ODS workbooks, through a process whose failure cannot take this one with it."""

import marshal
import subprocess
import sys
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from functools import partial

from truebid.domain.values import quoted
from truebid.formats.sheets.tables import Book, Remarks, Row, Table
from truebid.limits import MAX_IMPORT_BYTES, MEGABYTE
from truebid.mechanism.markets import Progress
from truebid.refusals import Invalid, Refusal, TooLarge

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PROGRAM = "truebid.formats.sheets.load.unpacking"
_DOUBTS = {
    "hides": "The workbook has hidden rows or columns, which were read like the others.",
    "rules": "The workbook strikes cells through by a rule. They were read like the others.",
    "formats": "The workbook's formats could not be read, so an error or a struck-through cell may be missed.",
}


def looks_like(data: bytes) -> bool:
    return data.startswith((*_ZIP, _COMPOUND_FILE))


def open_workbook(data: bytes, progress: Progress, as_shown: bool = False) -> Book:
    if data.startswith(_COMPOUND_FILE) and "WordDocument".encode("utf-16-le") in data:
        raise _refusal("document", "")
    kind, remarks = "", Remarks()
    tables: list[Table] = []
    batches: list[bytes] = []
    cause = "memory"  # the one failure of which the process cannot tell
    with closing(_messages(data, as_shown)) as messages:
        progress("Unpacking the workbook", 0, 1)
        for message in messages:
            progress("Unpacking the workbook", 0, 1)
            match marshal.loads(message):
                case "format", name:
                    kind = name
                case "doubt", doubt:
                    remarks.warnings = list(dict.fromkeys([*remarks.warnings, _DOUBTS[doubt]]))
                case "looks", (struck, rounded, merged):
                    looks = tables[-1].looks
                    for row, column in struck:
                        looks.struck.setdefault(row, set()).add(column)
                    looks.rounded.update(rounded)
                    looks.merged.update(merged)
                case "sheet", (name, hidden):
                    batches = []
                    tables.append(Table(name, partial(_rows, batches), hidden=hidden))
                case "rows", _:
                    batches.append(message)  # far smaller than the rows themselves
                case "refused", told:
                    cause = told
                case _:
                    return Book(kind, tables, remarks)
    raise _refusal(cause, f"sheet {quoted(tables[-1].name)}" if tables else "")


def _messages(data: bytes, as_shown: bool) -> Generator[bytes, None, None]:
    command = [sys.executable, "-P", "-m", _PROGRAM, str(MAX_IMPORT_BYTES), "shown" if as_shown else "stored"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert child.stdin and child.stdout
        try:
            with suppress(BrokenPipeError), child.stdin:
                child.stdin.write(data)
            while size := int.from_bytes(child.stdout.read(8), "little"):
                if len(message := child.stdout.read(size)) == size:
                    yield message
        finally:
            child.kill()


def _rows(batches: list[bytes], progress: Progress) -> Iterator[Row]:
    for done, batch in enumerate(batches, 1):
        yield from marshal.loads(batch)[1]
        progress("Reading", done, len(batches))


def _refusal(cause: str, place: str) -> Refusal:
    if cause == "size":
        return TooLarge(f"The workbook unpacks to more than the limit of {MAX_IMPORT_BYTES // MEGABYTE} MB.", place)
    if cause == "memory":
        reason = (
            "The workbook unpacks past the limit on memory. Delete any cells far below or to the right of the table, "
            "or save the table as CSV."
        )
        return TooLarge(reason, place)
    if cause == "document":
        return Invalid("This is a text document, not an XLSX or ODS workbook. Copy its table into a spreadsheet.")
    if cause == "foreign":
        return Invalid("This is a zip archive, but not an XLSX or ODS workbook. Save the sheet as one, or as CSV.")
    return Invalid("The workbook is damaged or has a password. Open it in a spreadsheet and save it again.", place)

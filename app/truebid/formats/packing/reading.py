"""Reads a packing program of any format, which it tells from the content."""

import gzip
import io
import re
import zlib

from truebid.formats.packing import knapsacks, solver_files
from truebid.formats.packing.model import Model
from truebid.formats.text import check_size, decode, doubts, line_at
from truebid.limits import MAX_IMPORT_BYTES
from truebid.refusals import Invalid, Remedy

_GZIP = b"\x1f\x8b"
_ODD_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\f\v]")
_CONTROLS = re.compile("[\x00-\x08\x0e-\x1f\x7f]")


def read_model(data: bytes, problem: int | None = None, encoding: str | None = None) -> Model:
    """`problem` counts from 1 among those in the file."""
    text, found_encoding = decode(_unpacked(data), encoding)
    model = _parse(_tidied(text), problem)
    model.notes += doubts(text, found_encoding, encoding)
    return model


def _parse(text: str, problem: int | None) -> Model:
    if knapsacks.looks_like(text):
        return knapsacks.read(text, problem)
    kind = solver_files.kind_of(text)
    if kind is None:
        raise Invalid(
            "This is not an MPS file (which starts with NAME or ROWS), an LP file (Maximize or Minimize) "
            "or an OR-Library knapsack file (numbers only)."
        )
    if problem not in (None, 1):
        raise Invalid(f"An {kind} file holds only one problem.", remedy=Remedy("To read it", "problem", "1"))
    return solver_files.read(text, kind)


def _unpacked(data: bytes) -> bytes:
    if data.startswith(_GZIP):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_IMPORT_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise Invalid("This gzip file is damaged or cut short.") from None
    check_size(data)
    return data


def _tidied(text: str) -> str:
    # HiGHS would take a no-break space for part of a name. DOS ends a file with Ctrl-Z.
    text = _ODD_SPACES.sub(" ", text).rstrip("\x1a \n")
    if not text.strip():
        raise Invalid("The file is empty.")
    if control := _CONTROLS.search(text):
        raise Invalid(
            "There is a control character here; is this a text file in UTF-8?", line_at(text, control.start())
        )
    return text + "\n"

"""What the library and the client take from Python: dicts, paths and data frames, and the options for reading them."""

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol, TypedDict, runtime_checkable

from pydantic import BaseModel

from truebid.domain.strict_json import Document
from truebid.domain.terms import Terms
from truebid.domain.terms.derived import STRUCTURED_TERMS
from truebid.domain.values import quoted
from truebid.formats.sheets.model import Reading, parse_reading
from truebid.limits import MAX_IMPORT_BYTES
from truebid.refusals import Invalid, Remedy

_SEPARATOR = re.compile(r"[;,+|\n]")


@runtime_checkable
class DataFrame(Protocol):
    """As pandas and polars have them."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, column: Any, /) -> Any: ...


File = str | os.PathLike[str] | bytes
"""A file's path, or its content."""
Source = File | Mapping[str, Any] | BaseModel | DataFrame
Goods = Source | Sequence[Mapping[str, Any]]
Files = Sequence[File | tuple[str, bytes]]
"""A file for each bidder: its path, its content, or its name and its content."""
Amount = Decimal | str | int | float


class FileOptions(TypedDict, total=False):
    """How to read a file of bids, as on the command line."""

    skip_invalid: bool
    exclusive: bool
    encoding: str | None
    decimal_mark: Literal[".", ","] | None
    sheet: str | None
    capacity: int | str | None
    columns: Mapping[str, str]
    reading: Reading | Mapping[str, Any] | File | None
    as_shown: bool
    leave_out: Sequence[int]
    rows: Mapping[int, Literal["keep", "package"]]
    zero: Literal["none", "free"] | None
    bidder: str | None
    invite: bool


class TermOptions(TypedDict, total=False):
    """The terms, for type checkers. Any term of the model is taken, whether it is listed here or not."""

    title: str
    currency: str | None
    decimals: int
    rule: str
    direction: Literal["sell", "buy"]
    max_bundle_size: int | None
    max_quantity: int | None
    max_offers: int | None
    disclosure: Literal["own", "summary", "full"]
    opens_at: datetime | str | None
    closes_at: datetime | str | None
    description: str | None
    seller: str | None
    contact: str | None
    time_zone: str | None
    admission: Literal["invitation", "application"]
    payments: Literal["vcg", "core", "bid"]
    award_rules: Mapping[str, Any] | BaseModel | None
    max_winners: int | None
    cover: bool


class AuctionFileOptions(FileOptions, TermOptions, total=False):
    """Each term replaces the file's own."""


class Upload(NamedTuple):
    """A file as an import takes it."""

    data: bytes
    goods: bytes | None
    query: Document
    files: Sequence[tuple[str, bytes]] = ()
    """In place of `data`, the name and the content of each bidder's file."""


def upload_of(source: Source | Files, goods: Goods | None, options: AuctionFileOptions | FileOptions) -> Upload:
    if unknown := options.keys() - AuctionFileOptions.__optional_keys__ - (Terms.model_fields.keys() - {"network"}):
        raise TypeError(f"There is no option {min(unknown)!r}.")
    query: Document = {name: option for name, option in options.items() if option is not None}
    query |= {name: option.isoformat() for name, option in query.items() if isinstance(option, datetime)}
    query |= {name: to_json(query[name]).decode() for name in STRUCTURED_TERMS if name in query}
    if "capacity" in query:
        query["capacity"] = str(query["capacity"])
    if "columns" in query:
        query["column"] = [f"{heading}={role}" for heading, role in query.pop("columns").items()]
    if "rows" in query:
        query["row"] = [f"{row}={role}" for row, role in query.pop("rows").items()]
    if "reading" in query:
        query["reading"] = parse_reading(bytes_of(query["reading"])).model_dump_json(exclude_unset=True)
    data, files = b"", list[tuple[str, bytes]]()
    if isinstance(source, Sequence) and not isinstance(source, str | bytes):
        if not (files := list(map(_named, source))):
            raise Invalid("The list of files is empty.")
    elif isinstance(source, DataFrame):
        columns = _columns(source)
        if any(isinstance(cell, Decimal) for column in columns.values() for cell in column):
            query["decimal_mark"] = "."
        data = _as_csv(columns, goods_are_listed=goods is not None)
    else:
        data = bytes_of(source)
    if isinstance(goods, Sequence) and not isinstance(goods, str | bytes):
        goods = {"goods": goods}
    return Upload(data, None if goods is None else bytes_of(goods), query, files)


def _named(file: File | tuple[str, bytes]) -> tuple[str, bytes]:
    if not isinstance(file, str | os.PathLike | bytes | tuple):
        raise TypeError(
            f"Give a dict, a path, bytes or a data frame, or a list of files, not of {type(file).__name__}."
        )
    return file if isinstance(file, tuple) else ("" if isinstance(file, bytes) else Path(file).name, bytes_of(file))


def title_of(source: object) -> str:
    """Make a title from a file's name, for an auction whose file gives none."""
    stem = Path(source).stem if isinstance(source, str | os.PathLike) else ""
    return "".join(character for character in stem if character.isprintable())[:100].strip(" -") or "Auction"


def bytes_of(source: Source) -> bytes:
    """Return a source as bytes. A file is read to just past the size limit, which the readers then refuse."""
    if isinstance(source, bytes):
        return source
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            return file.read(MAX_IMPORT_BYTES + 1)
    if isinstance(source, Mapping | BaseModel):
        return to_json(source)
    if isinstance(source, DataFrame):
        return _as_csv(_columns(source), goods_are_listed=True)
    raise TypeError(f"Give a dict, a path, bytes or a data frame, not {type(source).__name__}.")


def to_json(document: object) -> bytes:
    """Write a document as JSON. A float keeps all its digits, so 0.1 + 0.2 is later refused and never rounded."""
    return json.dumps(document, default=_plain, separators=(",", ":")).encode()


def _plain(value: object) -> object:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Decimal | Real):
        return str(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes | DataFrame):
        return list(value)
    raise TypeError(f"A document cannot hold a {type(value).__name__}.")


def _columns(frame: Any) -> dict[str, list[object]]:
    """Return a data frame's cells by column. An index with a name, such as the bidder, counts as a column."""
    if any(getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index(allow_duplicates=True)
    if len({str(heading) for heading in frame.columns}) < len(frame.columns):
        raise Invalid("Two columns of this data frame have the same name.")
    return {str(heading): list(map(_cell, _cells(frame[heading]))) for heading in frame.columns}


def _cells(column: Any) -> Iterable[object]:
    narrow = str(column.dtype).lower() in ("float16", "float32")  # as Python's floats these would gain digits
    cells: Iterable[object] = column.to_numpy() if narrow else column.to_list()
    return cells


def _cell(cell: object) -> object:
    """Nothing for a missing value, an int for a whole number or a truth value, and a Decimal for any other number."""
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(cell, Integral):
        return int(cell)
    if isinstance(cell, Decimal | float) or (isinstance(cell, Real) and hasattr(cell, "dtype")):
        number = Decimal(str(cell))
        return "" if number.is_nan() else int(number) if number.is_finite() and number == int(number) else number
    return cell


def _as_csv(columns: dict[str, list[object]], goods_are_listed: bool) -> bytes:
    def text(cell: object) -> str:
        if isinstance(cell, Iterable) and not isinstance(cell, str):
            return _bundle(cell, goods_are_listed)
        return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)

    sheet = io.StringIO()
    rows = zip(*(map(text, column) for column in columns.values()), strict=True)
    csv.writer(sheet, quoting=csv.QUOTE_ALL).writerows([columns, *rows])
    return sheet.getvalue().encode("utf-8-sig", "surrogatepass")


def _bundle(goods: Iterable[object], goods_are_listed: bool) -> str:
    """A list of goods, or their quantities by name, as a sheet's cell holds it."""
    wanted = list(goods.items()) if isinstance(goods, Mapping) else [(name, 1) for name in goods]
    for name, _ in wanted:
        if not goods_are_listed and _SEPARATOR.search(str(name)):
            reason = f"{quoted(str(name))} could be taken for several goods."
            raise Invalid(reason, remedy=Remedy("To list the goods", "goods"))
    return "; ".join(f"{_cell(quantity)} x {name}" for name, quantity in wanted if quantity is not None)

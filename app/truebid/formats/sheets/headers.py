"""Finds a sheet's header, and tells from its headings what the sheet and each of its columns hold."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from truebid.domain.values import quoted
from truebid.formats.sheets.currencies import CURRENCY
from truebid.formats.sheets.tables import (
    LIST_GOODS,
    Cell,
    Names,
    Remarks,
    Row,
    Table,
    column_letters,
    first_rows,
    listed,
    text_of,
    tidy,
)
from truebid.mechanism.markets import Progress, no_progress
from truebid.refusals import Ambiguous, Invalid, Refusal

HEADER_ROWS = 100
"""The header is among this many rows that are not empty."""

_ONE_GOOD = "good item lot product goodname itemname lotname productname"
_GOOD_ID = "goodid itemid lotid productid lotno lotnumber itemno itemnumber sku"
_GOODS = "bundle goods items lots products package basket combination"
_SOURCE, _TARGET = "source from origin start src sourcenode fromnode", "target to destination end dst dest sink tonode"
_QUANTITY = "quantity qty units count volume quantities numberofunits"
_RESERVE = "reserve reserveprice minimum minimumprice minprice minimumbid minbid floor floorprice startingprice"

# Each role's headings, in small letters without spaces. A later string counts only if the header has no earlier one.
_VOCABULARY: dict[str, dict[str, tuple[str, ...]]] = {
    "bids": {
        "bidder": (
            "bidder biddername bidders",
            "buyer participant company companyname firm customer client supplier carrier agent team organisation "
            "organization",
            "name",
            "bidderid bidderno biddernumber",
            "id",
        ),
        "price": (
            "price bid amount value offer bidprice bidamount bidvalue offerprice totalprice maxprice maxbid "
            "maximumbid bundleprice valuation willingnesstopay prices",
        ),
        "bundle": (f"{_GOODS} {_ONE_GOOD}", _GOOD_ID),
        "quantity": (f"{_QUANTITY} demand bandwidth", "capacity"),
        "source": (_SOURCE,),
        "target": (f"{_TARGET} targetnode",),
        "bid id": ("bidid bidno bidnumber",),
        "currency": ("currency",),
    },
    "links": {
        "name": ("link linkname links edge arc", "name", "id linkid"),
        "source": (_SOURCE,),
        "target": (f"{_TARGET} targetnode",),
        "capacity": ("capacity cap", f"bandwidth supply {_QUANTITY}"),
        "directed": ("directed oneway",),
        "reserve": (_RESERVE,),
    },
    "nodes": {"name": ("node nodes nodename vertex", "name"), "capacity": ("capacity cap",)},
    "goods": {
        "name": (f"{_ONE_GOOD} goods items lots products", "name", _GOOD_ID, "id"),
        "supply": ("supply stock available availability inventory", f"{_QUANTITY} capacity"),
        "reserve": (_RESERVE,),
        "reference_price": ("referenceprice reference refprice",),
        "currency": ("currency",),
    },
}
_ROLES = {
    kind: {
        word: (role, rank) for role, tiers in roles.items() for rank, tier in enumerate(tiers) for word in tier.split()
    }
    for kind, roles in _VOCABULARY.items()
}
_BOOKKEEPING = re.compile(
    r"notes?|comments?|remarks?|(bid)?(id|no|number)|nr|row|index|unnamed0|total(units|items|goods|quantity)?|sum|"
)
_PARTICULARS = re.compile(r"description|date|time|timestamp|submitted(at|on)?|received|email|phone|contact|address")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_HEADING_CURRENCY = re.compile(rf"(?:\bin )?(?<![^\W_])({CURRENCY})(?![^\W_])")
_SCALED = re.compile(
    r"%|000|\b(thousands?|millions?|billions?|cents?|pence|mio|mn|bn)\b" + rf"|\W[km] ?{CURRENCY}?\W|{CURRENCY}[km]\b",
    re.IGNORECASE,
)
_PER_UNIT = re.compile(r"(per |/ ?)(?!bundle|bid|package)\w|\beach\b|\bunit\b", re.IGNORECASE)


def key_of(heading: str) -> str:
    """What a heading is looked up by: "Bid price (EUR)" is "bidprice"."""
    bare = _HEADING_CURRENCY.sub("", _BRACKETS.sub("", heading[:200]))
    return (re.sub(r"[\W_]+", "", bare) or re.sub(r"\W+", "", heading[:200])).casefold()


def count_headings(cells: Sequence[Cell]) -> int:
    keys = {key_of(cell) for cell in set(cells) if isinstance(cell, str)}
    return sum(any(key in roles for roles in _ROLES.values()) for key in keys)


def mentions_stock(table: Table) -> bool:
    keys = {key_of(text_of(cell)) for _, cells in first_rows(table, HEADER_ROWS) for cell in cells}
    return any(_ROLES["goods"].get(key) in (("supply", 0), ("reserve", 0)) for key in keys)


def names_one_good(heading: str) -> bool:
    return key_of(heading) not in _GOODS.split()


@dataclass
class Sheet:
    """A table with its header."""

    table: Table
    kind: str
    header_row: int
    headings: list[str]
    origin: str = ""
    """Names the file, if it is not the main one."""

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(heading) for heading in self.headings]

    def rows(self, progress: Progress = no_progress) -> Iterator[Row]:
        return (row for row in self.table.scan(progress) if row[0] > self.header_row)

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [self.origin, self.table.name and f"sheet {quoted(self.table.name)}", f"row {row}" if row else ""]
        if column is not None:
            heading = self.headings[column] if column < len(self.headings) else ""
            parts.append(f"column {column_letters(column)}" + (f" ({quoted(heading)[1:-1]})" if heading else ""))
        return ", ".join(filter(None, parts))

    def columns(self, goods: Names | None = None) -> dict[str, int]:
        """The column of each role. A heading that names a known good has no role, unless the header would lack one."""
        best: dict[str, list[tuple[bool, int, int]]] = {}
        for column, key in enumerate(self.keys):
            if key in _ROLES[self.kind]:
                role, rank = _ROLES[self.kind][key]
                is_good = bool(goods and goods.find(self.headings[column]))
                if not is_good or role in ("bidder", "price"):
                    best.setdefault(role, []).append((is_good, rank, column))
        faults: list[Refusal] = []
        for role, found in best.items():
            found.sort()
            if len(found) > 1 and found[0][:2] == found[1][:2]:
                other = f"column {column_letters(found[0][2])} ({quoted(self.headings[found[0][2]])[1:-1]})"
                reason = f"Both this and {other} could hold the {role.replace('_', ' ')}. Rename or remove one."
                faults.append(Ambiguous(reason, self.place(self.header_row, found[1][2])))
            heading = self.headings[found[0][2]]
            if role in ("price", "reserve", "reference_price") and (
                _SCALED.search(heading) or (role == "price" and _PER_UNIT.search(heading))
            ):
                whole = ", each for the whole bid" if role == "price" else ""
                reason = f"Give the amounts in full{whole}, and rename this column."
                faults.append(Invalid(reason, self.place(self.header_row, found[0][2])))
        if faults:
            raise faults[0].along_with(faults[1:])
        return {role: found[0][2] for role, found in best.items()}

    def currency_of(self, column: int) -> str | None:
        found = _HEADING_CURRENCY.search(self.headings[column])
        return found[1] if found else None

    def is_aside(self, column: int) -> bool:
        """Whether the heading is of a kind that tables often carry, and that cannot bear on the result."""
        key = self.keys[column]
        about_bidder = self.kind == "bids" and key in _ROLES["bids"] and _ROLES["bids"][key][0] == "bidder"
        return self.is_bookkeeping(column) or about_bidder or bool(_PARTICULARS.fullmatch(key))

    def is_bookkeeping(self, column: int) -> bool:
        """Whether it is an aside that no good would be named like, as one might be named "Phone"."""
        return bool(_BOOKKEEPING.fullmatch(self.keys[column]))

    def describe(self, what: str, used: Mapping[str, int], remarks: Remarks, goods: Sequence[int] = ()) -> None:
        """Says what the sheet holds, which column is what, and which columns were not read."""
        where = f" ({self.place()})" if self.place() else ""
        roles = ", ".join(
            f"{role.replace('_', ' ')} in column {column_letters(column)} ({quoted(self.headings[column])})"
            for role, column in sorted(used.items(), key=lambda pair: pair[1])
        )
        remarks.notes.append(f"{what}{where}, under the header in row {self.header_row}: {roles}.")
        read = {*used.values(), *goods}
        unread = [column for column, heading in enumerate(self.headings) if heading and column not in read]
        if asides := [self.headings[column] for column in unread if self.is_aside(column)]:
            remarks.notes.append(f"Columns not read{where}: {listed(asides)}.")
        if unknown := [self.headings[column] for column in unread if not self.is_aside(column)]:
            remarks.warnings.append(f"Columns not understood, and so not read{where}: {listed(unknown)}.")


class Shape:
    """Notices cells that stand under no heading, which in a text file are the sign of a row that has slipped."""

    def __init__(self, sheet: Sheet, remarks: Remarks, strict: bool = False) -> None:
        self._sheet, self._remarks = sheet, remarks
        self._strict = strict or bool(sheet.table.separator)
        self._width = len(sheet.headings)
        first = next(column for column, heading in enumerate(sheet.headings) if heading)
        self._gaps = [column for column in range(first, self._width) if not sheet.headings[column]]
        lengths = (len(cells) for row, cells in first_rows(sheet.table, 2 * HEADER_ROWS) if row > sheet.header_row)
        self._usual = max(self._width, min(lengths, default=0))
        self._warned = False

    def fill(self, row: int, cells: list[Cell]) -> Invalid | None:
        """Makes the row as long as the header. Returns its fault, if it has one."""
        if len(cells) == self._width and not self._gaps:
            return None
        cells += [""] * (self._width - len(cells))
        stray = next((at for at in (*self._gaps, *range(self._width, len(cells))) if cells[at] != ""), None)
        separator = self._sheet.table.separator
        if separator and (stray is not None or (len(cells) > self._usual and cells[self._width - 1] != "")):
            return Invalid(
                "This row has more cells than the header has headings. Give each column a heading, and put "
                f"quotation marks around a cell that holds {'a tab' if separator.isspace() else quoted(separator)}."
            )
        if stray is not None and self._strict:
            return Invalid(f"The cell in column {column_letters(stray)} has no heading above it.")
        if stray is not None and not self._warned:
            self._warned = True
            self._remarks.warnings.append(f"Cells under no heading were not read: {self._sheet.place(row, stray)}.")
        return None


def find_header(table: Table, origin: str = "", terms_only: bool = False) -> Sheet | None:
    """The table as a sheet of bids, links, nodes or goods; or of "half bids", if its header lacks bidders or prices."""
    found: list[tuple[tuple[int, bool], Sheet]] = []
    for row, cells in first_rows(table, HEADER_ROWS):
        headings = [tidy(text_of(cell)) for cell in cells]
        keys = {key_of(heading) for heading in set(headings)}
        if kind := _kind(keys, sum(map(bool, headings)), terms_only):
            sheet = Sheet(table, kind, row, headings, origin)
            if kind == "bids" and not terms_only:
                for (known, _), above in found:
                    if known > 1 and above.kind != "half bids":
                        reason = f"Put the {above.kind} on a sheet of their own, or in a second file."
                        raise Invalid(reason, above.place(above.header_row), remedy=LIST_GOODS)
            if kind == "bids":
                return sheet
            found.append(((count_headings(cells), len(keys - {""}) > 1), sheet))
    return max(found, key=lambda pair: pair[0])[1] if found else None


def _kind(keys: set[str], width: int, terms_only: bool) -> str | None:
    ranks = {
        kind: dict(sorted((roles[key] for key in keys if key in roles), reverse=True)) for kind, roles in _ROLES.items()
    }
    bids, links, nodes, goods = (ranks[kind] for kind in ("bids", "links", "nodes", "goods"))
    says_bidder = bids.get("bidder") in (0, 3)
    has_ends = "source" in links and "target" in links
    says_stock = goods.get("supply") == 0 or "reserve" in goods or "reference_price" in goods
    if bids.get("bidder") in (1, 2) and {"bundle", "price"} <= bids.keys() and "supply" not in keys:
        says_stock = False  # as in Company, Lots, Bid, Reserve
    for_sale = not says_bidder and (terms_only or says_stock or (has_ends and links.get("name") == 0))
    if "bidder" in bids and "price" in bids and width > 2 and not for_sale:
        return "bids"
    if says_bidder or ("price" in bids and not for_sale) or ("demand" in keys and has_ends):
        return "half bids" if len(bids) > 1 or (says_bidder and width > 1) else None
    if has_ends and goods.get("name") != 0:
        return "links"
    if nodes.get("name") == 0:
        return "nodes"
    if goods.get("name") in (0, 2) or ("name" in goods and (len(goods) > 1 or terms_only)):
        return "goods"
    return None


def missing_header(tables: Sequence[Table], half: Sheet | None, origin: str, terms_only: bool) -> Invalid:
    """Says which header was looked for, and what stood there instead."""
    if terms_only:
        wanted = "Good, Supply, Reserve; or for a network Source, Target, Capacity"
    else:
        wanted = "Bidder, Bundle, Price; or Bidder, Price and a column for each good"
    if half and not terms_only:
        roles = {_ROLES["bids"][key][0] for key in half.keys if key in _ROLES["bids"]}
        lacking = " and no ".join(role for role in ("bidder", "price") if role not in roles) or "bundle"
        reason = f"The header has no {lacking} column: it has {listed(filter(None, half.headings))}. Use {wanted}."
        return Invalid(reason, half.place(half.header_row))
    first = next((cells for table in tables for _, cells in first_rows(table, 1)), [])
    seen = f"The first row has {listed(text_of(cell) for cell in first if cell != '')}" if first else "It is empty"
    return Invalid(f"No header row was found, such as {wanted}. {seen}.", origin)

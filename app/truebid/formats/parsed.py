"""What passes between a file's reader, which only parses, and `reading`, which validates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from truebid.domain.strict_json import Document
from truebid.formats.sheets.model import Reading, RowRole, SheetReading
from truebid.mechanism.markets import Progress, no_progress
from truebid.refusals import Refusal

Integers = NDArray[np.integer[Any]]
_UNMARKED = ("goods", "progress", "auction_id")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file."""

    name: str = "Imported auction"
    """The title of an auction whose file gives none."""
    terms: Document = field(default_factory=dict)
    """Terms that replace the file's own, such as the rule."""
    goods: bytes | None = None
    """A second file, with the goods or the links."""
    capacity: str | None = None
    """The capacity of every link of an SNDlib network."""
    encoding: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    skip_invalid: bool = False
    exclusive: bool = False
    progress: Progress = no_progress
    columns: Mapping[str, str] = field(default_factory=dict)
    """The roles of some of a sheet's columns, by heading or letter, such as {"Gebot": "price"}."""
    reading: Reading | None = None
    """A saved reading of a sheet. The other options go before it."""
    as_shown: bool = False
    """Takes a workbook's numbers as their cells show them."""
    leave_out: Sequence[int] = ()
    """Rows of a sheet that are no bids, besides those that the reading leaves out."""
    rows: Mapping[int, RowRole] = field(default_factory=dict)
    """Doubtful rows of a sheet that are to be kept, or are packages."""
    zero: str | None = None
    """In a tender, "none" if a price of 0 means no offer, and "free" if it is an offer."""
    bidder: str | None = None
    """The one bidder whose offers a sheet holds, if it has no column for that."""
    invite: bool = False
    """Reads a sheet's column of email addresses."""
    fallback_bidder: str | None = None
    """Serves as `bidder` if the sheet names nobody. It is the file's name, where each bidder has a file."""
    files: Sequence[tuple[str, bytes]] = ()
    """The name and the content of a file for each bidder, which are read in place of the one file."""
    auction_id: str | None = None
    """That of the existing auction, which a bid sheet that Truebid issued must be for."""

    def fingerprint(self) -> bytes:
        """What tells two imports of the same files apart. It is stored, so a later option shows only when it is set."""
        options = {name: option for name, option in vars(self).items() if name not in _UNMARKED}
        later: Document = {"columns": dict(self.columns), "reading": self.reading and self.reading.model_dump_json()}
        later |= {"as_shown": self.as_shown, "leave_out": list(self.leave_out), "rows": dict(self.rows)}
        later |= {name: options[name] for name in ("zero", "bidder", "invite", "fallback_bidder")}
        later["files"] = [(name, sha256(data).hexdigest()) for name, data in self.files]
        first = {name: option for name, option in options.items() if name not in later}
        return ascii(first | {name: option for name, option in later.items() if option}).encode()


class SlimBid(NamedTuple):
    """A bid for goods in a third of a document's memory, for files that hold millions."""

    bundle: tuple[Any, ...]
    """Names and quantities by turns."""
    value: str

    def document(self) -> Document:
        return {"bundle": dict(zip(self.bundle[::2], self.bundle[1::2], strict=True)), "value": self.value}


class Entry(NamedTuple):
    """One bid as the file gives it, not yet validated; or the reason why it could not even be parsed."""

    row: int
    bidder: object
    bid: Document | SlimBid | Refusal
    """For `Catalog.check`. A refusal's place is a field, which `ParsedFile.locate` turns into a place in the file."""
    group: str | None = None
    """Of a bidder's entries with the same group, at most one wins."""

    @property
    def value(self) -> str:
        """The price of an entry from a sheet, or 0 if it could not be parsed."""
        return (
            self.bid.value
            if isinstance(self.bid, SlimBid)
            else "0"
            if isinstance(self.bid, Refusal)
            else self.bid["value"]
        )

    @property
    def is_free(self) -> bool:
        return not isinstance(self.bid, Refusal) and float(self.value) == 0


class BidColumns(NamedTuple):
    """Bids for goods as columns, not yet validated. Their bidders' names are clean, and no bundle repeats a good."""

    rows: Sequence[int]
    bidders: list[str]
    sizes: Integers
    """How many goods each bundle has."""
    parts: Integers
    """Bundle after bundle, as places in `ParsedFile.parts`."""
    digits: Integers
    places: Integers
    """A bid's value is its digits, of which so many stand after the decimal point."""


@dataclass
class ParsedFile:
    format: str
    terms: Document | None
    """None only if the reader was given the catalog of an existing auction."""
    entries: list[Entry]
    locate: Callable[[int, str], str]
    """Names the place of an entry's row and one of its fields, such as "bidder", "value", "bundle.A" or ""."""
    locate_term: Callable[[str], str] = str
    """Names the place in the file of a term such as "goods[3].supply"."""
    notes: list[str] = field(default_factory=list)
    """How the file was understood, and what was assumed."""
    warnings: list[str] = field(default_factory=list)
    tolerated: tuple[type[Refusal], ...] = ()
    """Entries refused in these ways are left out and listed, even without `skip_invalid`."""
    coordinates: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The longitude and latitude of a network's nodes. They serve only to draw it, and are no part of the terms."""
    reading: Reading | None = None
    """How a sheet was read."""
    columns: list[BidColumns] = field(default_factory=list)
    """More bids, which belong among the entries in the order of their rows. `columns.checked_whole` takes both."""
    parts: list[tuple[str, int]] = field(default_factory=list)
    """Each a good and a quantity."""
    separate_offers: bool = False
    """Whether each entry stands alone, so that one above its ceiling is left out and the others are kept."""
    emails: dict[str, str] = field(default_factory=dict)
    """By bidder."""
    reusable_reading: Reading | None = None
    currency: str = ""
    units: dict[tuple[str, int], str] = field(default_factory=dict)
    """As in `Setting`. With the currency, they are compared between several files."""
    absent_columns: list[str] = field(default_factory=list)
    """Those that were given a role, but that this sheet does not have."""


@dataclass
class ParsedTerms:
    """What is for sale, from a sheet or a file that holds no bids."""

    document: Document
    locate: Callable[[str], str]
    decimals: int = 2
    """The fewest that its amounts need, for where the document states none."""
    currency: str = ""
    """The sign or code that its amounts carry."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names of the goods, such as their numbers."""
    headings: dict[str, str] = field(default_factory=dict)
    """By role, for the units that they may give. A ceiling that was not read is under "ceiling"."""
    reading: SheetReading | None = None
    nodes_reading: SheetReading | None = None
    whole_lines: set[str] = field(default_factory=set)
    """Goods that count as one unit for their whole line, since its quantity or its budget does not divide."""

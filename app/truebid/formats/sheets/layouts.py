"""The ways in which a sheet can lay out its bids. Each turns rows into entries."""

import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain

from truebid.domain.strict_json import Document
from truebid.domain.values import counted, quoted
from truebid.formats.parsed import Entry, ReadOptions, SlimBid
from truebid.formats.sheets.bundles import Bundles
from truebid.formats.sheets.currencies import OneCurrency
from truebid.formats.sheets.headers import Shape, Sheet, names_one_good
from truebid.formats.sheets.numerals import Numerals, is_number
from truebid.formats.sheets.tables import (
    LIST_GOODS,
    TOTAL,
    Cell,
    Names,
    Remarks,
    checked_text,
    listed,
    name_in,
    text_of,
)
from truebid.limits import MAX_BIDS, MAX_GOODS, MOST_ERRORS
from truebid.refusals import Ambiguous, DuplicateBidder, ExceedsSupply, Invalid, Refusal, Remedy, TooLarge

_NONE = frozenset({"", "0", 0.0, "-", "\u2013", "\u2014"})
_TICKS = frozenset({"1", 1.0, "x", "X", "\u2713", "\u2714"})
_ANSWERS = {"yes": 1, "y": 1, "true": 1, "no": 0, "n": 0, "false": 0}


@dataclass(frozen=True)
class Setting:
    """What a layout is read against."""

    known: Names | None
    """The goods or the nodes, if the file or the auction lists them."""
    currency: OneCurrency
    options: ReadOptions
    remarks: Remarks


class Layout(ABC):
    description: str
    _roles: tuple[str, ...]
    """Besides the bidder and the price. A row of totals leaves the first of them empty."""

    def __init__(self, sheet: Sheet, columns: dict[str, int], setting: Setting) -> None:
        self.sheet, self.setting = sheet, setting
        roles = ("bidder", "price", "currency", *self._roles)
        self.columns = {role: column for role, column in columns.items() if role in roles}
        self.goods: dict[str, object] = {}
        """The goods that the bids name, in order, if none were known."""
        self._bundles = Bundles(setting.known)
        self._good_columns = self._find_good_columns()
        sheet.describe(self.description, self.columns, setting.remarks, list(self._good_columns.values()))
        counts = [*self._good_columns.values(), *([columns["quantity"]] if "quantity" in self.columns else [])]
        self._numerals = Numerals(
            sheet,
            [columns["price"]],
            counts,
            columns.get("currency"),
            setting.currency,
            setting.options,
            setting.remarks,
        )

    def _find_good_columns(self) -> dict[str, int]:
        return {}

    def locate(self, row: int, term: str) -> str:
        if term.startswith("bundle.") and self._good_columns:
            return self.sheet.place(row, self._good_columns.get(term.removeprefix("bundle.")))
        role = {"value": "price", "demand": "quantity"}.get(term, term.partition(".")[0])
        return self.sheet.place(row, self.columns.get(role))

    @abstractmethod
    def entries(self) -> list[Entry]: ...

    def _rows(self) -> Iterator[tuple[int, list[Cell], Refusal | None]]:
        """The rows of bids, each with the fault in its shape if it has one. Rows of totals are left out."""
        shape, bidder = Shape(self.sheet, self.setting.remarks, bool(self._good_columns)), self.columns["bidder"]
        totals = []
        for row, cells in self.sheet.rows(self.setting.options.progress):
            fault: Refusal | None = shape.fill(row, cells)
            label = cells[bidder] or cells[0]
            if not fault and isinstance(label, str) and TOTAL.fullmatch(label):
                if self._is_total(cells):
                    totals.append(str(row))
                    continue
                if self._good_columns:
                    fault = Ambiguous(
                        "Is this a bid or a row of totals? Rename the bidder, or remove the row.", "bidder"
                    )
            yield row, cells, fault
        if totals:
            rows = f"row{'s' * (len(totals) > 1)} {', '.join(totals[:MOST_ERRORS])}"
            self.setting.remarks.warnings.append(f"Left out as totals: {rows}{', ...' * (len(totals) > MOST_ERRORS)}.")

    def _is_total(self, cells: list[Cell]) -> bool:
        """Of a row that is labelled as one, for a firm can have such a name too."""
        return cells[self.columns[self._roles[0]]] == ""

    def _slim(self, bundle: dict[str, int], value: str) -> SlimBid:
        if not self.setting.known:
            for name, quantity in bundle.items():
                if quantity > 1:
                    raise ExceedsSupply(
                        f"This asks for {quantity:,} of {quoted(name)}, but every good has supply 1 unless a second "
                        "sheet or file gives the supplies.",
                        f"bundle.{name}",
                        remedy=LIST_GOODS,
                    )
            self.goods.update(bundle)
        return SlimBid(tuple(chain.from_iterable(bundle.items())), value)

    def _check_size(self, bids: int) -> None:
        if bids > MAX_BIDS or len(self.goods) > MAX_GOODS:
            what = f"{MAX_BIDS:,} bids" if bids > MAX_BIDS else f"{MAX_GOODS:,} goods"
            raise TooLarge(f"The sheet holds more than the limit of {what}.", self.sheet.place())


class _RowPerBid(Layout):
    def entries(self) -> list[Entry]:
        entries: list[Entry] = []
        bidder_column, price_column = self.columns["bidder"], self.columns["price"]
        self._sum = Decimal(0)
        for row, cells, fault in self._rows():
            bidder = None
            try:
                bidder = name_in(cells[bidder_column], "bidder")
                if fault:
                    raise fault
                value = self._numerals.amount(cells[price_column], "value")
                self._sum += Decimal(value) if value[-1].isdigit() and len(value) < 100 else 0
                entries.append(Entry(row, bidder, self._bid(cells, value)))
            except Refusal as refusal:
                entries.append(Entry(row, bidder, refusal.at(refusal.place)))  # a copy holds no traceback
            self._check_size(len(entries))
        return entries

    def _is_total(self, cells: list[Cell]) -> bool:
        if self._roles and not is_number(cells[self.columns[self._roles[0]]]):
            return super()._is_total(cells)
        price = cells[self.columns["price"]]
        try:
            return price == "" or Decimal(self._numerals.amount(price, "")) == self._sum
        except Invalid:
            return False

    @abstractmethod
    def _bid(self, cells: list[Cell], value: str) -> Document | SlimBid: ...


class BundleInACell(_RowPerBid):
    description = "A row for each bid, with its bundle in one cell"
    _roles = ("bundle",)

    def _bid(self, cells: list[Cell], value: str) -> SlimBid:
        return self._slim(self._bundles.read(checked_text(cells[self.columns["bundle"]], "bundle")), value)


class Routes(_RowPerBid):
    description = "A row for each bid on the network"
    _roles = ("target", "source", "quantity")

    def _bid(self, cells: list[Cell], value: str) -> Document:
        bid: Document = {"value": value}
        for end in ("source", "target"):
            name = name_in(cells[self.columns[end]], end)
            bid[end] = (self.setting.known and self.setting.known.find(name)) or name
        if "quantity" in self.columns:
            bid["demand"] = self._numerals.count(cells[self.columns["quantity"]], "demand")
        return bid


class ColumnPerGood(_RowPerBid):
    description = "A row for each bid, with a column for each good"
    _roles = ()

    def _find_good_columns(self) -> dict[str, int]:
        sheet, known = self.sheet, self.setting.known
        others = [at for at, heading in enumerate(sheet.headings) if heading and at not in self.columns.values()]
        sure = {at for at in others if known and known.find(sheet.headings[at])}
        counting, wordy = self._contents(at for at in others if at not in sure and not sheet.is_bookkeeping(at))
        columns: dict[str, int] = {}
        faults: list[Refusal] = []
        for at in others:
            if at in sure or at in counting or not (known or at in wordy or sheet.is_aside(at)):
                try:
                    name = self._bundles.good(checked_text(sheet.headings[at], ""))
                    if columns.setdefault(name, at) != at:
                        raise Invalid(f"There are two columns for {quoted(name)}.")
                except Refusal as refusal:
                    faults.append(refusal.at(sheet.place(sheet.header_row, at)))
        if faults:
            raise faults[0].along_with(faults[1:MOST_ERRORS])
        if not columns:
            raise no_bundle_column(sheet)
        if not known:
            self.goods.update(columns)
        return columns

    def _contents(self, columns: Iterable[int]) -> tuple[set[int], set[int]]:
        """The columns that hold a quantity anywhere, and those that hold words."""
        pending, counting, wordy = set(columns), set[int](), set[int]()
        asides = set(filter(self.sheet.is_aside, pending))
        for _, cells in self.sheet.rows() if pending else ():
            for at in [at for at in pending if at < len(cells) and cells[at] not in _NONE]:
                text = text_of(cells[at])
                broken = text.startswith("#") and not text.startswith("#DATE")
                countable = is_number(cells[at]) or broken or text.casefold() in _ANSWERS
                if cells[at] in _TICKS or (countable and at not in asides):
                    counting.add(at)
                    pending.remove(at)
                else:
                    wordy.add(at)
            if not pending:
                break
        return counting, wordy

    def _bid(self, cells: list[Cell], value: str) -> SlimBid:
        bundle = {}
        for name, column in self._good_columns.items():
            if (cell := cells[column]) not in _NONE and (quantity := self._quantity(cell, name)):
                bundle[name] = quantity
        if not bundle:
            raise Invalid("This bid asks for no good.", remedy=Remedy("To leave it out", "skip_invalid", True))
        return self._slim(bundle, value)

    def _quantity(self, cell: Cell, good: str) -> int:
        if cell in _TICKS:
            return 1
        # A column of yes and no could be about anything, unless its heading is known to be a good.
        if self.setting.known and isinstance(cell, str) and cell.casefold() in _ANSWERS:
            return _ANSWERS[cell.casefold()]
        return self._numerals.count(cell, f"bundle.{good}")


@dataclass(slots=True)
class _Gathered:
    row: int
    bidder: str | None
    bundle: dict[str, int] = field(default_factory=dict)
    value: str | None = None
    value_row: int = 0
    fault: tuple[int, Refusal] | None = None


class RowPerGood(Layout):
    description = "A row for each bidder and good, with the whole bundle's price on one row or on each"
    _roles = ("bundle", "quantity", "bid id")

    def entries(self) -> list[Entry]:
        """A bidder's rows are one bid, which one faulty row spoils: part of a bundle is not what was asked for."""
        self._later_rows: dict[tuple[int, str], int] = {}
        self._one_good = names_one_good(self.sheet.headings[self.columns["bundle"]])
        bids: list[_Gathered] = []
        latest: dict[object, _Gathered] = {}
        bid, continued = None, 0
        for row, cells, fault in self._rows():
            try:
                bidder = name_in(cells[self.columns["bidder"]], "bidder")
            except Refusal as refusal:
                bidder, fault = "", refusal
            if bid and not bidder and cells[self.columns["price"]] == "":  # as under merged cells
                continued += 1
            else:
                key = (bidder, cells[self.columns["bid id"]]) if "bid id" in self.columns else bidder
                if not bidder or not (bid := latest.get(key)):
                    bids.append(bid := _Gathered(row, bidder))
                    latest[key] = bid
            try:
                if fault:
                    raise fault
                if other := self._price(bid, row, cells[self.columns["price"]]):
                    bids.append(bid := other)
                    latest[key] = other
                self._add(bid, row, cells)
            except Refusal as refusal:
                bid.fault = bid.fault or (row, refusal.at(refusal.place))
            self._check_size(len(bids))
        if continued:
            self.setting.remarks.notes.append(
                f"Read as part of the bid above: {counted(continued, 'row')} with no bidder and no price."
            )
        latest.clear()
        bids.reverse()
        return [self._entry(bids.pop()) for _ in range(len(bids))]

    def _price(self, bid: _Gathered, row: int, cell: Cell) -> _Gathered | None:
        """Gives the bid its price; or returns the further bid that another price starts."""
        if cell == "":
            return None
        value = self._numerals.amount(cell, "value")
        if bid.value is None:
            bid.value, bid.value_row = value, row
        elif value != bid.value and Decimal(value) != Decimal(bid.value):
            if self.setting.options.exclusive and bid.value_row == bid.row:
                return _Gathered(row, bid.bidder, value=value, value_row=row)
            raise DuplicateBidder(
                f"{quoted(bid.bidder or '')} has another price in row {bid.value_row}. Give one price, for the whole "
                "bundle. If these are several bids, start each with its price.",
                "value",
                remedy=Remedy("To let at most one of them win", "exclusive", True),
            )
        return None

    def _add(self, bid: _Gathered, row: int, cells: list[Cell]) -> None:
        text = name_in(cells[self.columns["bundle"]], "bundle")
        if not self.setting.known and re.search(r";| \+ " if self._one_good else "[;,+]", text):
            raise Invalid("With a quantity column, name one good in each row.", "bundle", remedy=LIST_GOODS)
        good = sys.intern(self._bundles.good(text))
        quantity = self._numerals.count(cells[self.columns["quantity"]], "quantity")
        if good in bid.bundle:
            first = self._later_rows.get((bid.row, good), bid.row)
            raise Invalid(f"This bidder asks for {quoted(good)} in row {first} too; give it one row.", "bundle")
        if quantity:
            bid.bundle[good] = quantity
            if row != bid.row:
                self._later_rows[bid.row, good] = row

    def _entry(self, bid: _Gathered) -> Entry:
        if bid.fault:
            return Entry(bid.fault[0], bid.bidder, bid.fault[1])
        if bid.value is None:
            return Entry(bid.row, bid.bidder, Invalid("None of this bidder's rows has a price.", "value"))
        if not bid.bundle:
            return Entry(bid.row, bid.bidder, Invalid("This bid asks for no good.", "quantity"))
        if bid.value_row != bid.row:
            self._later_rows[bid.row, ""] = bid.value_row
        try:
            return Entry(bid.row, bid.bidder, self._slim(bid.bundle, bid.value))
        except Refusal as refusal:
            return Entry(bid.row, bid.bidder, refusal.at(refusal.place))

    def locate(self, row: int, term: str) -> str:
        if term.startswith("bundle."):
            return super().locate(self._later_rows.get((row, term.removeprefix("bundle.")), row), "quantity")
        return super().locate(self._later_rows.get((row, ""), row) if term == "value" else row, term)


def no_bundle_column(sheet: Sheet) -> Invalid:
    return Invalid(
        f"The header has no bundle column: it has {listed(filter(None, sheet.headings))}. "
        "Add one named Bundle, or a column of quantities for each good.",
        sheet.place(sheet.header_row),
    )


def layout_of(sheet: Sheet, network: bool, setting: Setting) -> Layout:
    columns = sheet.columns(None if network else setting.known)
    has_ends = "source" in columns and "target" in columns
    if network and not has_ends:
        raise Invalid("Bids on a network need the columns Source and Target.", sheet.place(sheet.header_row))
    if network:
        if "quantity" not in columns:
            setting.remarks.notes.append("There is no demand column, so every demand is 1.")
        return Routes(sheet, columns, setting)
    if "bundle" in columns:
        return (RowPerGood if "quantity" in columns else BundleInACell)(sheet, columns, setting)
    if has_ends:
        remedy = "this auction sells goods" if setting.known else "no links are given; add a sheet or a file of them"
        raise Invalid(f"These are bids on a network, but {remedy}.", sheet.place(sheet.header_row))
    if "quantity" in columns:
        raise no_bundle_column(sheet)
    return ColumnPerGood(sheet, columns, setting)

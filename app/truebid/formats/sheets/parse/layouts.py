"""Follows a reading: each layout turns the rows of a sheet into entries, and decides nothing."""

import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from decimal import ROUND_DOWN, Context, Decimal
from itertools import chain

from truebid.domain.money import fewest_decimals, significand
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.columns import entries_in
from truebid.formats.parsed import BidColumns, Entry, SlimBid
from truebid.formats.sheets.model import MOST_SKIPPED, PRICES, Role, SheetReading
from truebid.formats.sheets.numerals import Numerals, is_number
from truebid.formats.sheets.packages import Packages, says_all
from truebid.formats.sheets.parse import bulk
from truebid.formats.sheets.parse.bundles import Bundles
from truebid.formats.sheets.parse.stray_cells import Shape
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import LIST_GOODS, NOTHING, TICKS, Block, Cell, checked_text, name_in, text_of
from truebid.formats.sheets.tender_words import LUMP_SUM
from truebid.formats.sheets.vocabulary import ANSWERS, good_in, is_no_offer, names_one_good
from truebid.limits import MAX_BIDS, MAX_GOODS, MOST_ERRORS
from truebid.refusals import ExceedsSupply, Invalid, Refusal, Remedy, TooLarge

EXACTLY = Context(prec=3000)
"""Wide enough for any sum or product of amounts that can be written in a cell."""


class Layout(ABC):
    def __init__(self, sheet: Sheet, reading: SheetReading, setting: Setting) -> None:
        self.sheet, self.reading, self.setting = sheet, reading, setting
        self.roles = sheet.roles_in(reading.columns)
        self.column = {role: at for at, role in self.roles.items()}
        self.price_role = next((role for role in PRICES if role in self.column), Role.PRICE)
        about = (Role.TAGS, Role.LIMIT, Role.DISCOUNT_FROM, Role.EMAIL, Role.BUNDLE_PRICE)
        self.about_bidders = {role: at for role, at in self.column.items() if role in about and role != self.price_role}
        """The columns that `bidder_columns` parses."""
        self.goods: dict[str, object] = {}
        """The goods that the bids name, in order, if none were known."""
        self.bundles = Bundles(setting.known, setting.lots if setting.optimal else None)
        self.numerals = Numerals(reading.decimal_mark)
        self.parts = bulk.Parts()
        self.plain: list[BidColumns] = []
        """Further bids, from stretches that could be read a column at a time."""
        self._left_out = set(reading.leave_out or ())
        self._faults = 0
        self._package_columns: dict[int, list[str]] = {}
        self._good_columns = self._name_good_columns()
        self._shape = Shape(sheet, self.roles, setting.remarks, bool(self._good_columns))

    @abstractmethod
    def entries(self) -> list[Entry]:
        """Parse the bids. This stops at the twentieth that is invalid, unless those are to be skipped."""

    def locate(self, row: int, term: str) -> str:
        if term.startswith("bundle.") and self._good_columns:
            return self.sheet.place(row, self._good_columns.get(term.removeprefix("bundle.")))
        role = {"value": self.price_role, "demand": "quantity"}.get(term, term.partition(".")[0])
        return self.sheet.place(row, next((at for each, at in self.column.items() if each == role), None))

    def _name_good_columns(self) -> dict[str, int]:
        columns: dict[str, int] = {}
        faults: list[Refusal] = []
        headings = {at: self.sheet.headings[at] for at, role in sorted(self.roles.items()) if role is Role.GOOD}
        packages = Packages(list(self.setting.lots) or [each for each in headings.values() if not says_all(each)])
        for at, heading in headings.items():
            is_priced = self.reading.layout == "price_per_good" and not self.setting.lot(heading)
            if is_priced and (lots := packages.in_label(heading)):
                self._package_columns[at] = lots
                continue
            try:
                name = self.bundles.good(good_in(checked_text(self.sheet.headings[at], "")))
                if columns.setdefault(name, at) != at:
                    raise Invalid(f"There are two columns for {quoted(name)}.")
            except Refusal as refusal:
                faults.append(refusal.at(self.sheet.place(self.sheet.header_row, at)))
        if faults:
            raise faults[0].along_with(faults[1:MOST_ERRORS])
        if not self.setting.known:
            self.goods.update(columns)
        return columns

    def _rows(self, block: Block) -> Iterator[tuple[int, list[Cell], Refusal | None]]:
        """The rows that are to be read and are not blank forms, each with the fault in its shape if it has one."""
        telling = [at for at, role in self.roles.items() if role not in (Role.IGNORE, Role.BID_ID, Role.CURRENCY)]
        first = self.column.get(Role.BIDDER, telling[0])
        for row, cells in block.by_row():
            if row not in self._left_out:
                fault = self._shape.fault(row, cells)
                if fault or cells[first] != "" or not all(self._is_blank(cells[at], at) for at in telling):
                    yield row, cells, fault

    def _is_blank(self, cell: Cell, column: int) -> bool:
        if self.roles[column] in (Role.GOOD, *PRICES):
            return cell in NOTHING or ANSWERS.get(text_of(cell).casefold()) == 0
        return cell == ""

    def percentage(self, cell: Cell) -> str:
        """Read "10" or "10%" as a plain decimal number."""
        percent = self.numerals.amount(cell.removesuffix("%").strip() if isinstance(cell, str) else cell, "discount")
        if not 0 <= Decimal(percent) < 100:
            raise Invalid("Give a percentage from 0 to below 100.", "discount")
        return percent

    def _group(self, cells: list[Cell]) -> str | None:
        return (name_in(cells[self.column[Role.GROUP]], "group") or None) if Role.GROUP in self.column else None

    def _quantity(self, cell: Cell, good: str) -> int:
        """Read the quantity in a cell that stands for one good."""
        if cell in NOTHING or cell in TICKS:
            return int(cell in TICKS)
        if isinstance(cell, str) and cell.casefold() in ANSWERS:
            return ANSWERS[cell.casefold()]
        if isinstance(cell, str) and cell.startswith("00"):
            raise Invalid(f"{quoted(cell)} looks like the end of a number that a comma has split.", f"bundle.{good}")
        return self.numerals.count(cell, f"bundle.{good}")

    def _one_good(self, cell: Cell) -> str:
        text = name_in(cell, "bundle")
        separators = r";| \+ " if names_one_good(self.sheet.headings[self.column[Role.BUNDLE]]) else "[;,+]"
        if not self.setting.known and re.search(separators, text):
            raise Invalid("With a quantity column, name one good in each row.", "bundle", remedy=LIST_GOODS)
        return sys.intern(self.bundles.good(text))

    def _asked_in(self, cells: list[Cell]) -> dict[str, int]:
        """The goods of a row with a bundle column, and perhaps one for the quantity."""
        cell = cells[self.column[Role.BUNDLE]]
        if Role.QUANTITY not in self.column:
            return self.bundles.read(checked_text(cell, "bundle"))
        if self.setting.tender and LUMP_SUM.fullmatch(text_of(cells[self.column[Role.QUANTITY]])):
            return {self._one_good(cell): 1}
        return {self._one_good(cell): self.numerals.count(cells[self.column[Role.QUANTITY]], "quantity")}

    def _slim(self, bundle: dict[str, int], value: str) -> SlimBid:
        if not bundle:
            raise Invalid("This bid asks for no good.", remedy=Remedy("To leave it out", "skip_invalid", True))
        if not self.setting.known:
            for name, quantity in bundle.items():
                if quantity > 1:
                    reason = (
                        f"This asks for {quantity:,} of {quoted(name)}, but a good that is not listed has supply 1."
                    )
                    raise ExceedsSupply(reason, f"bundle.{name}", remedy=LIST_GOODS)
            self.goods.update(bundle)
        return SlimBid(tuple(chain.from_iterable(bundle.items())), value)

    def _fault(self, refusal: Refusal) -> Refusal:
        """Count a refusal, and return a copy of it that holds no traceback."""
        self._faults += 1
        if self._faults > MOST_SKIPPED:
            raise TooLarge(
                f"More than {MOST_SKIPPED:,} bids are invalid, such as: {refusal.reason}", self.sheet.place()
            )
        return refusal.at(refusal.place)

    def _has_enough(self, bids: int) -> bool:
        """Whether so many bids are invalid that there is no use in reading on."""
        if bids > MAX_BIDS or len(self.goods) > MAX_GOODS:
            what = f"{MAX_BIDS:,} bids" if bids > MAX_BIDS else f"{MAX_GOODS:,} goods"
            raise TooLarge(f"The sheet holds more than the limit of {what}.", self.sheet.place())
        return self._faults >= MOST_ERRORS and not self.setting.options.skip_invalid


class RowPerBid(Layout):
    def entries(self) -> list[Entry]:
        entries: list[Entry] = []
        above: list[Cell] = []
        for block in self.sheet.last_pass(self.setting.options.progress):
            if above and (plain := self._plain(block)):  # the first block is read row by row, as a small file is
                self.plain.append(plain)
                above = [column[-1] for column in block.columns]
                continue
            for row, cells, fault in self._rows(block):
                if not fault and self._declines(cells):
                    continue
                entry = self._entry(row, cells, fault)
                if (
                    not entry.bidder
                    and above
                    and self.setting.options.skip_invalid
                    and self._may_continue(above, cells)
                ):
                    self._spoil_last(entries, row)
                entries.append(entry)
                above = cells
                if self._has_enough(len(entries)):
                    return entries
        self._has_enough(len(entries))
        return entries

    def _entry(self, row: int, cells: list[Cell], fault: Refusal | None) -> Entry:
        bidder, price = None, cells[self.column[self.price_role]]
        try:
            bidder = name_in(cells[self.column[Role.BIDDER]], "bidder")
            if fault:
                raise fault
            value = self._discounted(self.numerals.amount(price, "value"), cells)
            return Entry(row, bidder, self._bid(row, cells, value), self._group(cells))
        except Refusal as refusal:
            return Entry(row, bidder, self._fault(refusal))

    def _declines(self, cells: list[Cell]) -> bool:
        """Whether a row of a tender says in words that it is no offer, or is left blank on a supplier's own form."""
        price = cells[self.column[self.price_role]]
        blank = price == "" and self.sheet.sole_bidder is not None
        return self.setting.tender and (blank or (price not in ("", "0", 0.0) and is_no_offer(price)))

    def _discounted(self, value: str, cells: list[Cell]) -> str:
        """Take the row's own discount off its price. What is taken off is rounded down, as for a volume discount."""
        at = None if Role.DISCOUNT_FROM in self.column else self.column.get(Role.DISCOUNT)
        if at is None or cells[at] in NOTHING:
            return value
        significand(value, "value")
        tick = Decimal(1).scaleb(-min(fewest_decimals([value]), self.setting.decimals))
        off = EXACTLY.multiply(Decimal(value), Decimal(self.percentage(cells[at])).scaleb(-2))
        return str(EXACTLY.subtract(Decimal(value), off.quantize(tick, ROUND_DOWN, EXACTLY)))

    def _may_continue(self, above: list[Cell], cells: list[Cell]) -> bool:
        """Whether a row with no bidder may be the rest of the bid above: other goods, and no price of its own."""
        price = self.column[self.price_role]
        goods = [at for at, role in self.roles.items() if role in (Role.BUNDLE, Role.GOOD)]
        others = any(cells[at] not in ("", above[at]) for at in goods)
        return others and (cells[price] == above[price] or not is_number(cells[price]))

    def _spoil_last(self, entries: list[Entry], row: int) -> None:
        if self.plain and self.plain[-1].rows[-1] > entries[-1].row:
            entries += entries_in(self.plain.pop(), self.parts.all)
        if not isinstance(entries[-1].bid, Refusal):
            fault = Invalid(f"The rest of this bid may be in {self.sheet.place(row)}, which names no bidder.")
            entries[-1] = entries[-1]._replace(bid=fault)

    def _plain(self, block: Block) -> BidColumns | None:
        """The block's bids, if every row of it can be read in the same simple way."""
        if self.setting.tender or self.about_bidders or self.column.keys() & {Role.DISCOUNT, Role.LOT_PRICE}:
            return None
        if self.column.keys() & {Role.GROUP, Role.QUANTITY} or not self._left_out.isdisjoint(block.rows):
            return None
        bidders = bulk.names(block.columns[self.column[Role.BIDDER]]) if self._shape.is_regular(block) else None
        values = bidders and bulk.amounts(block.columns[self.column[self.price_role]], self.numerals)
        bundles = values and self._plain_bundles(block)
        if not (bidders and values and bundles):
            return None
        if not self.setting.known:
            if self.parts.most_units(bundles[1]) > 1:
                return None
            self.goods.update(dict.fromkeys(self.parts.newly_named(bundles[1])))
        return BidColumns(block.rows, bidders, *bundles, *values)

    def _plain_bundles(self, block: Block) -> bulk.Columns | None:
        return None

    @abstractmethod
    def _bid(self, row: int, cells: list[Cell], value: str) -> Document | SlimBid: ...


class BundleInACell(RowPerBid):
    def _entry(self, row: int, cells: list[Cell], fault: Refusal | None) -> Entry:
        price, bundle = self.column[self.price_role], self.column[Role.BUNDLE]
        if not fault and cells[price] == "" and cells[bundle] != "":
            mapping = f"{self.sheet.labels[price][:200]}={Role.BUNDLE_PRICE}"
            remedy = Remedy("If a bidder's rows together are one bid, with one price", "column", mapping)
            fault = Invalid("This cell is empty; give an amount.", "value", remedy=remedy)
        return super()._entry(row, cells, fault)

    def _bid(self, row: int, cells: list[Cell], value: str) -> SlimBid:
        asked = self._asked_in(cells)
        if self.price_role is Role.LOT_PRICE:
            asked = {good: self.setting.supply_of(good) for good in asked}
        return self._slim({good: units for good, units in asked.items() if units}, value)

    def _plain_bundles(self, block: Block) -> bulk.Columns | None:
        return self.parts.in_cells(block.columns[self.column[Role.BUNDLE]], self.bundles, bool(self.setting.known))


class ColumnPerGood(RowPerBid):
    def _bid(self, row: int, cells: list[Cell], value: str) -> SlimBid:
        bundle, merged = {}, self.sheet.table.looks.merged
        for name, column in self._good_columns.items():
            start = merged.get((row, column), (row, column))[1] if merged else column
            cell = cells[start] if self.roles.get(start) is Role.GOOD else cells[column]
            if cell not in NOTHING and (quantity := self._quantity(cell, name)):
                bundle[name] = quantity
        return self._slim(bundle, value)

    def _plain_bundles(self, block: Block) -> bulk.Columns | None:
        columns = {name: block.columns[at] for name, at in self._good_columns.items()}
        return None if self.sheet.table.looks.merged else self.parts.in_columns(columns, self._quantity)


class Routes(RowPerBid):
    def _bid(self, row: int, cells: list[Cell], value: str) -> Document:
        bid: Document = {"value": value}
        for end in (Role.SOURCE, Role.TARGET):
            name = name_in(cells[self.column[end]], end.value)
            bid[end.value] = (self.setting.known and self.setting.known.find(name)) or name
        if Role.QUANTITY in self.column:
            bid["demand"] = self.numerals.count(cells[self.column[Role.QUANTITY]], "demand")
        if self.price_role is Role.UNIT_PRICE:
            bid["value"] = str(EXACTLY.multiply(Decimal(value), bid.get("demand", 1)))
        return bid

    def _plain(self, block: Block) -> None:
        """A network has too few bids to gain by it."""

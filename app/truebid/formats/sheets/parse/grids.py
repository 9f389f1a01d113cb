"""Follows the reading of a grid, in which an offer is a column or a single cell."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from typing import NamedTuple

from truebid.domain.money import fewest_decimals, significand
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.parsed import Entry, SlimBid
from truebid.formats.sheets.model import Role, RowRole
from truebid.formats.sheets.numerals import number_in
from truebid.formats.sheets.packages import Packages
from truebid.formats.sheets.parse.layouts import EXACTLY, Layout
from truebid.formats.sheets.parse.terms import quantity_of
from truebid.formats.sheets.setting import Lot
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import Cell, Position, checked_text, name_in, text_of, tidy
from truebid.formats.sheets.tender_words import LUMP_SUM
from truebid.formats.sheets.vocabulary import is_no_offer, role_of_label
from truebid.refusals import DuplicateBidder, Invalid, Refusal, Remedy

Offer = tuple[Position, Cell, Callable[[], Document | SlimBid]]
"""The cell with its price, its bidder, and how to read it."""


class SupplierColumns(NamedTuple):
    name: str
    total: int | None
    rate: int | None


def supplier_columns(sheet: Sheet, roles: Mapping[int, Role]) -> list[SupplierColumns]:
    """Return each supplier of a tabulation from left to right, with the columns of its totals and its rates."""
    totals = sorted(at for at, role in roles.items() if role in (Role.BIDS, Role.LOT_PRICES))
    rates = [at for at, role in sorted(roles.items()) if role is Role.RATES]
    beside = {at: rate for group in sheet.groups for rate in rates if rate in group.parts for at in group.parts}
    found = {at: SupplierColumns(sheet.owners[at], at, beside.get(at)) for at in totals}
    paired = {each.rate for each in found.values()}
    found |= {at: SupplierColumns(sheet.owners[at], None, at) for at in rates if at not in paired}
    return [found[at] for at in sorted(found)]


class _Grid(Layout):
    """A layout whose offers are columns or cells. An entry's `row` is its place in `_cells`."""

    def entries(self) -> list[Entry]:
        self._cells: list[Position] = []
        self._body: dict[int, list[Cell]] = {}
        for block in self.sheet.blocks(self.setting.options.progress):
            for row, cells, fault in self._rows(block):
                if fault:  # it could belong to anybody
                    raise fault.at(self.sheet.place(row))
                self._body[row] = cells
        entries: list[Entry] = []
        for position, name, read in self._offers():
            self._cells.append(position)
            bidder = None
            try:
                bidder = name_in(name, "bidder")
                entries.append(Entry(len(entries), bidder, read()))
            except Refusal as refusal:
                entries.append(Entry(len(entries), bidder, self._fault(refusal)))
            if self._has_enough(len(entries)):
                return entries
        self._refuse_several(entries)
        return entries

    @abstractmethod
    def _offers(self) -> Iterator[Offer]: ...

    def _refuse_several(self, entries: list[Entry]) -> None:
        counts = Counter(entry.bidder for entry in entries)
        several = next((entry for entry in entries if entry.bidder and counts[entry.bidder] > 1), None)
        if several and not self.setting.several_bids:
            reason = (
                f"{quoted(str(several.bidder))} has several offers here, and under a greedy rule a bid is only one."
            )
            reason += " A column that is no bidder's can be given the role ignore." * (Role.BIDS in self.column)
            remedy = None if self.setting.existing else Remedy("To let each win on its own", "rule", "optimal")
            raise DuplicateBidder(reason, self.locate(several.row, ""), remedy=remedy)

    def locate(self, row: int, term: str) -> str:
        return self.sheet.place(*self._cells[row])

    def _bidders(self) -> list[int]:
        return sorted(at for at, role in self.roles.items() if role is Role.BIDS)

    def _is_offer(self, row: int, column: int) -> bool:
        """Whether a cell holds a price. A sheet's formulas show no offer as 0, so that is none unless the user says."""
        cell = self._body[row][column]
        priced = self.reading.zero == "free" if number_in(cell) == 0 else not is_no_offer(cell)
        return priced and (row, column) not in self.sheet.table.looks.merged


class Tabulation(_Grid):
    """A supplier's total is an offer for its row's whole quantity. A rate with no column of totals is one per unit."""

    def _offers(self) -> Iterator[Offer]:
        self._labels = {row: tidy(text_of(cells[self.column[Role.BUNDLE]])) for row, cells in self._body.items()}
        packages = [row for row in self._body if self.reading.rows.get(row) is RowRole.PACKAGE]
        self._row_of = {label: row for row, label in self._labels.items() if label and row not in packages}
        lots = Packages(list(self._row_of))
        self._parts = {
            row: [self._row_of[lot] for lot in lots.named_in(self._labels[row]) or lots.lots] for row in packages
        }
        covered: dict[Position, list[int]] = {}
        for (row, column), start in sorted(self.sheet.table.looks.merged.items()):
            if column == start[1] and row in self._body:
                covered.setdefault(start, []).append(row)
        for name, total, rate in supplier_columns(self.sheet, self.roles):
            for row in self._body:
                if total is not None and self._is_total(row, total, rate):
                    rows = self._parts.get(row) or [
                        row,
                        *covered.get((row, total), ()),
                    ]  # a merged price is a package's
                    yield (row, total), name, partial(self._total, row, rows, total)
                elif rate is not None and self._is_offer(row, rate):
                    yield (row, rate), name, partial(self._rate, row, rate, total is None)

    def _is_total(self, row: int, total: int, rate: int | None) -> bool:
        """Whether a total is an offer. A formula's 0 beside an empty rate is none, whatever a 0 means elsewhere."""
        cells = self._body[row]
        return self._is_offer(row, total) and not (
            rate is not None and cells[rate] == "" and number_in(cells[total]) == 0
        )

    def _total(self, row: int, rows: list[int], column: int) -> SlimBid:
        bundle: dict[str, int] = {}
        for each in rows:
            bundle |= self._line(each, self.roles[column] is Role.LOT_PRICES)
        return self._slim(bundle, self.numerals.amount(self._body[row][column], "value"))

    def _rate(self, row: int, column: int, per_unit: bool) -> Document | SlimBid:
        if row in self._parts:
            return self._total(row, self._parts[row], column)
        rate, line = self.numerals.amount(self._body[row][column], "value"), self._line(row, whole_lots=True)
        units, quantity = min(line.values()), self._quantity_in(row)
        if per_unit and units > 1:
            return {"bundle": dict.fromkeys(line, 1), "value": rate, "up_to": units}
        significand(rate, "value")
        total = EXACTLY.multiply(Decimal(rate), quantity or units)
        tick = Decimal(1).scaleb(-min(fewest_decimals([rate]), self.setting.decimals))
        return self._slim(line, str(total.quantize(tick, ROUND_HALF_UP, EXACTLY)))

    def _quantity_in(self, row: int) -> Decimal | None:
        cell = self._body[row][self.column[Role.SUPPLY]] if Role.SUPPLY in self.column else ""
        if cell == "":
            return None
        return Decimal(1) if LUMP_SUM.fullmatch(text_of(cell)) else quantity_of(self.numerals, cell)

    def _line(self, row: int, whole_lots: bool) -> dict[str, int]:
        """Return the goods of a row, each with the row's quantity, or else with 1 or its whole supply."""
        label, quantity = self._body[row][self.column[Role.BUNDLE]], self._quantity_in(row)
        name = name_in(label, "bundle")
        if quantity is not None:
            lot = self.setting.lot(name) or Lot(1, 0)
            if quantity % 1 and lot.supply > 1:
                raise Invalid(f"The quantity of {quoted(name)} is {quantity}, but it must be a whole number.")
            return {self.bundles.good(name): 1 if lot.is_whole_line or quantity % 1 else int(quantity)}
        if not self.setting.known and "," in name and not self._are_lots(name):
            return {self.bundles.good(name): 1}
        bundle = self.bundles.read(checked_text(label, "bundle"))
        return {good: self.setting.supply_of(good) for good in bundle} if whole_lots else bundle

    def _are_lots(self, label: str) -> bool:
        """Whether a label lists other rows, as "North, South" may and "Paving, north yard" does not."""
        return any(piece.strip() in self._row_of for piece in label.split(","))


class PricePerGood(_Grid):
    def _offers(self) -> Iterator[Offer]:
        merged = self.sheet.table.looks.merged
        for row, cells in self._body.items():
            for name, column in self._good_columns.items():
                if self._is_offer(row, column):
                    others = (
                        other
                        for other, at in self._good_columns.items()
                        if merged and merged.get((row, at)) == (row, column)
                    )
                    offer = partial(self._offer, dict.fromkeys([name, *others], 1), cells[column])
                    yield (row, column), cells[self.column[Role.BIDDER]], offer
            for column, lots in self._package_columns.items():
                if self._is_offer(row, column):
                    offer = partial(self._offer, dict.fromkeys(lots, 1), cells[column])
                    yield (row, column), cells[self.column[Role.BIDDER]], offer

    def _offer(self, bundle: dict[str, int], price: Cell) -> SlimBid:
        return self._slim(bundle, self.numerals.amount(price, "value"))


class ColumnPerBidder(_Grid):
    def _offers(self) -> Iterator[Offer]:
        row = self.reading.price_row
        if row is None or row not in self._body:
            raise Invalid(
                "The reading's price_row must be a row of the table that is not left out.", self.sheet.place()
            )
        for column in self._bidders():
            if not all(is_no_offer(cells[column]) for cells in self._body.values()):
                yield (row, column), self.sheet.headings[column], partial(self._bid, row, column)

    def _bid(self, price_row: int, column: int) -> SlimBid:
        bundle: dict[str, int] = {}
        for row, cells in self._body.items():
            label = name_in(cells[self.column[Role.BUNDLE]], "bundle")
            if row == price_row or is_no_offer(cells[column]):
                continue
            if role_of_label(label) is Role.BUNDLE and not (self.setting.known and self.setting.known.find(label)):
                bundle |= self.bundles.read(checked_text(cells[column], "bundle"))
            elif (good := self.bundles.good(label)) in bundle:
                raise Invalid(f"There are two rows for {quoted(good)}.")
            elif quantity := self._quantity(cells[column], good):
                bundle[good] = quantity
        return self._slim(bundle, self.numerals.amount(self._body[price_row][column], "value"))

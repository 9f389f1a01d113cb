"""Follows a reading in which several rows make one bid."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain

from truebid.domain.money import significand
from truebid.domain.values import counted, quoted
from truebid.formats.parsed import Entry
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.parse.layouts import EXACTLY, Layout
from truebid.formats.sheets.tables import Cell, name_in
from truebid.refusals import DuplicateBidder, Invalid, Refusal, Remedy


@dataclass(slots=True)
class _Gathered:
    row: int
    bidder: str | None
    group: str | None = None
    bundle: dict[str, int] = field(default_factory=dict)
    value: str | None = None
    value_row: int = 0
    fault: tuple[int, Refusal] | None = None


class RowPerGood(Layout):
    def entries(self) -> list[Entry]:
        """Gather each bidder's rows into one bid. One faulty row makes the whole bid invalid."""
        self._later_rows: dict[tuple[int, str], int] = {}
        self.repeats: dict[int, bool] = {}
        """For each bid that repeats its price, by its first row: whether it does so beside different quantities."""
        price_column, merged = self.column[self.price_role], self.sheet.table.looks.merged
        self._merges = any(at == price_column for _, at in merged)
        bids: list[_Gathered] = []
        latest: dict[object, _Gathered] = {}
        bid: _Gathered | None = None
        key: object
        continued = 0
        for row, cells, fault in chain.from_iterable(map(self._rows, self.sheet.blocks(self.setting.options.progress))):
            price = "" if (row, price_column) in merged else cells[price_column]
            try:
                bidder, group = name_in(cells[self.column[Role.BIDDER]], "bidder"), self._group(cells)
            except Refusal as refusal:
                bidder, group, fault = "", None, refusal
            if bid and not bidder and row - 1 not in self._left_out and self._continues(bid, price):
                continued += 1
                if price != "" and self.price_role is Role.PRICE:
                    fault = fault or Invalid("Is this the rest of the bid above? Give the bidder's name.", "bidder")
            else:
                number = cells[self.column[Role.BID_ID]] if Role.BID_ID in self.column else ""
                key = (bidder, number, group) if group or number != "" else bidder
                if bid and bidder == bid.bidder and price == number == "" and not group:
                    key = None  # what tells a bidder's bids apart need only stand on the first row of each
                elif not bidder or not (bid := latest.get(key)):
                    bids.append(bid := _Gathered(row, bidder, group))
                    latest[key] = bid
            try:
                if fault:
                    raise fault
                asked = self._asked_in(cells)
                if other := self._price(bid, row, price, sum(asked.values())):
                    bids.append(bid := other)
                    latest[key] = other
                self._add(bid, row, asked)
            except Refusal as refusal:
                bid.fault = bid.fault or (row, self._fault(refusal))
            if self._has_enough(len(bids)):
                return [self._entry(each) for each in bids if each.fault]
        if continued:
            note = f"Read as part of the bid above: {counted(continued, 'row')} with no bidder."
            self.setting.remarks.notes.append(note)
        latest.clear()
        bids.reverse()
        return [self._entry(bids.pop()) for _ in range(len(bids))]

    def _continues(self, bid: _Gathered, price: Cell) -> bool:
        """Whether a row with no bidder belongs to the bid above, as it does if it has no price of its own."""
        if self.price_role in (Role.LINE_PRICE, Role.UNIT_PRICE):
            return True
        try:
            return bid.value is None or Decimal(self.numerals.amount(price, "")) == Decimal(bid.value)
        except Refusal:
            return True

    def _price(self, bid: _Gathered, row: int, cell: Cell, units: int) -> _Gathered | None:
        """Gives the bid its price; or returns the further bid that another price starts."""
        adds_up = self.price_role in (Role.LINE_PRICE, Role.UNIT_PRICE)
        if cell == "" and not (adds_up and units):
            return None
        value = self.numerals.amount(cell, "value")
        if adds_up:
            significand(value, "value")  # a negative amount must not hide in the sum
            line = EXACTLY.multiply(Decimal(value), units if self.price_role is Role.UNIT_PRICE else 1)
            bid.value, bid.value_row = str(EXACTLY.add(Decimal(bid.value or 0), line)), bid.row
        elif bid.value is None:
            bid.value, bid.value_row = value, row
        elif self._merges or (value != bid.value and Decimal(value) != Decimal(bid.value)):
            if (self.setting.several_bids or self._merges) and bid.value_row == bid.row:
                return _Gathered(row, bid.bidder, bid.group, value=value, value_row=row)
            mapping = f"{self.sheet.labels[self.column[self.price_role]][:200]}={Role.LINE_PRICE}"
            raise DuplicateBidder(
                f"{quoted(bid.bidder or '')} has another price in row {bid.value_row}. Give one price, for the whole "
                "bundle. Rows that may each win on their own need the rule optimal.",
                "value",
                remedy=Remedy("If it wants them all, for the sum of their prices", "column", mapping),
            )
        else:
            self.repeats[bid.row] = self.repeats.get(bid.row, False) or units not in bid.bundle.values()
        return None

    def _add(self, bid: _Gathered, row: int, asked: dict[str, int]) -> None:
        for good, quantity in asked.items():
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
        if bid.value_row != bid.row:
            self._later_rows[bid.row, ""] = bid.value_row
        try:
            return Entry(bid.row, bid.bidder, self._slim(bid.bundle, bid.value), bid.group)
        except Refusal as refusal:
            return Entry(bid.row, bid.bidder, refusal.at(refusal.place))

    def locate(self, row: int, term: str) -> str:
        if term.startswith("bundle."):
            where = "quantity" if Role.QUANTITY in self.column else "bundle"
            return super().locate(self._later_rows.get((row, term.removeprefix("bundle.")), row), where)
        return super().locate(self._later_rows.get((row, ""), row) if term == "value" else row, term)

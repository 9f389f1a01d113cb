"""Follows the reading of a grid, in which an offer is a column or a single cell."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from truebid.domain.values import quoted
from truebid.formats.parsed import Entry, SlimBid
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.numerals import number_in
from truebid.formats.sheets.parse.layouts import Layout
from truebid.formats.sheets.tables import Cell, Position, checked_text, name_in, text_of
from truebid.formats.sheets.vocabulary import is_no_offer, role_of_label
from truebid.refusals import DuplicateBidder, Invalid, Refusal, Remedy

Offer = tuple[Position, Cell, Callable[[], SlimBid]]
"""The cell with its price, its bidder, and how to read it."""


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
        """A price of nothing is how a sheet's formulas show that there is no offer."""
        cell = self._body[row][column]
        return not is_no_offer(cell) and number_in(cell) != 0 and (row, column) not in self.sheet.table.looks.merged


class Tabulation(_Grid):
    def _offers(self) -> Iterator[Offer]:
        self._labels = {text_of(cells[self.column[Role.BUNDLE]]) for cells in self._body.values()}
        covered: dict[Position, list[int]] = {}
        for (row, column), start in sorted(self.sheet.table.looks.merged.items()):
            if column == start[1] and row in self._body:
                covered.setdefault(start, []).append(row)
        for column in self._bidders():
            for row in self._body:
                if self._is_offer(row, column):
                    rows = [row, *covered.get((row, column), ())]  # one price merged over several goods is a package
                    yield (row, column), self.sheet.headings[column], partial(self._offer, rows, column)

    def _offer(self, rows: list[int], column: int) -> SlimBid:
        bundle: dict[str, int] = {}
        for cells in map(self._body.__getitem__, rows):
            label = cells[self.column[Role.BUNDLE]]
            if Role.SUPPLY in self.column and (units := cells[self.column[Role.SUPPLY]]) != "":
                bundle[self.bundles.good(name_in(label, "bundle"))] = self.numerals.count(units, "")
            elif not self.setting.known and "," in (name := name_in(label, "bundle")) and not self._are_lots(name):
                bundle[self.bundles.good(name)] = 1
            else:
                bundle |= self.bundles.read(checked_text(label, "bundle"))
        return self._slim(bundle, self.numerals.amount(self._body[rows[0]][column], "value"))

    def _are_lots(self, label: str) -> bool:
        """Whether a label lists other rows, as "North, South" may and "Paving, north yard" does not."""
        return any(piece.strip() in self._labels for piece in label.split(","))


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

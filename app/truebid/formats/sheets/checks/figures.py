"""A tabulation's prices as floats, which serve the checks as evidence. No amount is taken from them."""

from functools import cached_property

from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.model import RESERVES, Layout, Role, RowRole
from truebid.formats.sheets.numerals import number_in
from truebid.formats.sheets.parse.grids import supplier_columns
from truebid.formats.sheets.tables import text_of

Figures = dict[int, float]
"""By row or by column, without the cells that are empty or 0."""


def plausible(figure: float | None) -> float:
    """Return 0 for a figure that no amount can be. Parsing refuses it later, and it must not overflow before."""
    return figure if figure and 1e-12 < abs(figure) < 1e20 else 0


class Tabulated:
    """The lots and suppliers of a tabulation. It has none if the sheet is laid out in another way."""

    def __init__(self, case: Case, layouts: tuple[Layout, ...] = (Layout.TABULATION,)) -> None:
        self._proposal = proposal = case.proposal
        is_one, sheet = proposal.layout in layouts, proposal.sheet
        self.cells = dict(sheet.sample.by_row()) if is_one else {}
        self.suppliers = supplier_columns(sheet, proposal.roles) if is_one else []
        passed = {*proposal.leave_out, *(row for row, role in proposal.rows.items() if role is RowRole.PACKAGE)}
        self.lots = [row for row in self.cells if row not in passed]
        self.quantities = self.column(proposal.column(Role.SUPPLY))
        self.budgets = self.column(proposal.column(*RESERVES))

    @cached_property
    def prices(self) -> dict[int, Figures]:
        """Each supplier's price for the whole of each lot, by its column."""
        prices = {}
        for _, total, rate in self.suppliers:
            lines = {row: each * self.quantities.get(row, 1) for row, each in self.column(rate).items()}
            prices[rate or 0 if total is None else total] = lines | self.column(total)
        return prices

    def number(self, row: int, column: int | None) -> float:
        cell = "" if column is None else self.cells[row][column]
        return plausible(number_in(cell, self._proposal.decimal_mark or "."))

    def column(self, at: int | None) -> Figures:
        return {} if at is None else {row: figure for row in self.lots if (figure := self.number(row, at))}

    def row(self, row: int) -> Figures:
        return {at: prices[row] for at, prices in self.prices.items() if row in prices}

    def label(self, row: int) -> str:
        return text_of(self.cells[row][self._proposal.label_column])

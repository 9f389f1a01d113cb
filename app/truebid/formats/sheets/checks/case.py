"""What a check is given, and how it reports what it finds."""

from collections.abc import Sequence
from dataclasses import dataclass

from truebid.formats.parsed import Entry, ParsedTerms
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import Role, SheetReading
from truebid.formats.sheets.parse.layouts import Layout
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import Table
from truebid.limits import MOST_ERRORS
from truebid.refusals import Ambiguous, Remedy


@dataclass
class Case:
    """A sheet of bids under examination. `layout` and `entries` are set once its bids have been parsed."""

    proposal: Proposal
    setting: Setting
    terms: ParsedTerms | None = None
    unread_tables: Sequence[Table] = ()
    goods_reading: SheetReading | None = None
    layout: Layout | None = None
    entries: Sequence[Entry] = ()

    def warn(self, reason: str, place: str = "", remedy: Remedy | None = None) -> None:
        self.setting.warn(f"{place}: {reason}" if place else reason, remedy)

    def ask(self, reason: str, place: str = "", remedy: Remedy | None = None) -> None:
        """Stop the file until the user has answered."""
        if len(self.proposal.faults) < MOST_ERRORS:
            self.proposal.faults.append(Ambiguous(reason, place, remedy=remedy))

    def ask_about(self, columns: Sequence[int], reason: str, remedy: Remedy) -> None:
        """Stop the file until the user has given these columns their roles."""
        self.proposal.questioned_columns.update(columns)
        self.ask(reason, self.proposal.header_place(columns[0]), remedy)

    def ask_about_row(self, row: int, reason: str, remedy: Remedy, column: int | None = None) -> None:
        self.proposal.questioned_rows.add(row)
        self.ask(reason, self.proposal.sheet.place(row, column), remedy)

    def ask_about_budget(self, heading: str, reason: str, remedy: Remedy) -> None:
        """The ceilings stand beside the prices, or on the sheet of goods."""
        if self.terms and self.terms.reading:
            self.setting.questioned_of_goods.add(heading)
            self.ask(reason, self.terms.locate("goods[0].reserve"), remedy)
        else:
            self.ask_about(self.proposal.columns(Role.RESERVE), reason, remedy)

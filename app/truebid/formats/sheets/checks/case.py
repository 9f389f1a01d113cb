"""What a check is given, and how it reports what it finds."""

from collections.abc import Sequence
from dataclasses import dataclass

from truebid.formats.parsed import Entry, ParsedTerms
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import SheetReading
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

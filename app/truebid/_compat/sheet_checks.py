"""The checks on a sheet with their released signatures. Each now takes a `Case`."""

from collections.abc import Iterable

from truebid.formats.parsed import ParsedTerms
from truebid.formats.sheets.checks import file_checks, prices, unread_columns
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import SheetReading
from truebid.formats.sheets.parse.layouts import Layout
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import Block, Table


def doubt_unlisted(goods: list[str], layout: Layout, setting: Setting) -> None:
    file_checks.warn_of_unlisted(goods, layout, setting)


def doubt_unread_sheets(
    tables: Iterable[Table], goods: list[str], bidders: set[object], asked: SheetReading, setting: Setting
) -> None:
    for table in tables:
        file_checks.warn_of_unread(table, goods, bidders, asked, setting)


def doubt_units(proposal: Proposal, terms: ParsedTerms, setting: Setting) -> None:
    file_checks.units_unlike_the_goods(Case(proposal, setting, terms))


def doubt_direction(proposal: Proposal, terms: ParsedTerms | None, setting: Setting) -> None:
    file_checks.wrong_direction(Case(proposal, setting, terms))


def doubt_quantities(proposal: Proposal, setting: Setting) -> None:
    prices.whole_quantities(Case(proposal, setting))


def doubt_repeats(proposal: Proposal, layout: Layout, setting: Setting) -> None:
    prices.repeated_over_rows(Case(proposal, setting, layout=layout))


class Spill:
    def __init__(self, proposal: Proposal, setting: Setting) -> None:
        self._case = Case(proposal, setting)

    def look(self, block: Block, left_out: set[int]) -> None:
        unread_columns.split_in(self._case, [block], left_out)
        unread_columns.voided_in(self._case, [block], left_out)

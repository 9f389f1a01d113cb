"""Looks over all the numbers of a sheet: for their decimal mark, their currency, and digits that cells do not show."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import Literal

from truebid.domain.values import counted, quoted
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import SUPPLIERS, Role
from truebid.formats.sheets.numerals import MARKS, parse_numeral
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import Cell, joined, text_of
from truebid.formats.sheets.vocabulary import currency_in
from truebid.limits import MOST_ERRORS
from truebid.refusals import Ambiguous, Refusal, Remedy, TooManyDecimals

_WHICH_MARK = Remedy('To say whether "." or "," is the decimal mark', "decimal_mark")
_AS_SHOWN = Remedy("To take numbers as their cells show them", "as_shown", True)
_WHOLE = re.compile(r"[0-9\n]*+")
_ALL_WITH = {mark: re.compile(rf"(?:[0-9]*+(?:[{mark}][0-9]++)?+\n)*+") for mark in MARKS}


def survey(proposal: Proposal, amounts: Collection[int], counts: Collection[int], setting: Setting) -> None:
    """Settle the decimal mark and the currency from all the numbers. The mark stays open if none depends on it."""
    sheet, currency = proposal.sheet, setting.currency
    for column in amounts:
        if proposal.roles[column] not in (*SUPPLIERS, Role.GOOD) and (sign := currency_in(sheet.headings[column])):
            currency.see(sign, proposal.header_place(column))
    marks, left_out = _Marks(proposal, setting), set(proposal.leave_out)
    for block in sheet.blocks(lambda _, done, total: setting.options.progress("Surveying numbers", done, total)):
        columns = [at for at in sorted({*amounts, *counts}) if not marks.explain(block.columns[at])]
        columns += proposal.columns(Role.CURRENCY)
        for row, *cells in zip(block.rows, *(block.columns[at] for at in columns), strict=True) if columns else ():
            for at, cell in zip(columns, cells, strict=True) if row not in left_out else ():
                if proposal.roles[at] is Role.CURRENCY:
                    if cell != "" and cell not in currency.seen:
                        currency.see(text_of(cell), sheet.place(row, at))
                elif isinstance(cell, str) and cell and not cell.isdigit():
                    marks.see(cell, row, at, at in amounts)
    asked = proposal.decimal_mark
    proposal.decimal_mark = mark = asked or marks.settle()
    if mark and (asked or marks.evidence):
        why = "as asked" if asked else f"as in {quoted(marks.evidence[mark][0])}"
        where = f" ({sheet.place()})" if sheet.place() else ""
        setting.remarks.notes.append(f"The decimal mark{where} is a {MARKS[mark]}, {why}.")
    _doubt_rounded(proposal, amounts, setting)


class _Marks:
    def __init__(self, proposal: Proposal, setting: Setting) -> None:
        self._sheet, self._setting = proposal.sheet, setting
        self.evidence: dict[str, tuple[str, str]] = {}
        """For each mark, the first number that only it fits, and its place."""
        self._open: tuple[str, str] | None = None
        self._only_bare_points = True

    def explain(self, cells: list[Cell]) -> bool:
        """Whether the marks seen so far are enough for this column."""
        if not isinstance(cells[0], str) and not any(isinstance(cell, str) and cell for cell in cells):
            return True
        text = joined(cells)
        return bool(_WHOLE.fullmatch(text)) or any(_ALL_WITH[mark].fullmatch(text) for mark in self.evidence)

    def see(self, text: str, row: int, column: int, is_amount: bool) -> None:
        if not (numeral := parse_numeral(text)):
            return
        for sign in numeral.currencies:
            if is_amount and sign not in self._setting.currency.seen:
                self._setting.currency.see(sign, self._sheet.place(row, column))
        if len(numeral.readings) == 1:
            if (mark := next(iter(numeral.readings))) not in self.evidence:
                self.evidence[mark] = text, self._sheet.place(row, column)
        elif numeral.readings["."] != numeral.readings[","]:
            self._only_bare_points &= is_amount and text == numeral.readings["."]
            self._open = self._open or (text, self._sheet.place(row, column))

    def settle(self) -> Literal[".", ","] | None:
        if len(self.evidence) > 1:
            (first, first_place), (second, place) = self.evidence.values()
            reason = f"{quoted(second)} and {quoted(first)} ({first_place}) use different decimal marks."
            raise Ambiguous(f"{reason} Write them alike.", place, remedy=_WHICH_MARK)
        if self.evidence or not self._open:
            return "." if "." in self.evidence else "," if self.evidence else None
        text, place = self._open
        if self._only_bare_points and self._sheet.table.separator == ",":
            reason = f"{place}: {quoted(text)} was read with a decimal point, because commas separate the cells."
            self._setting.warn(reason, Remedy("If the point marks thousands", "decimal_mark", ","))
            return "."
        reason = f"{quoted(text)} is ambiguous: nothing in the sheet shows whether it has decimals or thousands."
        raise Ambiguous(reason, place, remedy=_WHICH_MARK)


def _doubt_rounded(proposal: Proposal, amounts: Collection[int], setting: Setting) -> None:
    """Warn of amounts that store more decimals than they show, and refuse those with too many."""
    sheet, left_out, rounded = proposal.sheet, set(proposal.leave_out), proposal.sheet.table.looks.rounded
    found: list[Refusal] = []
    faults: list[Refusal] = []
    count = 0
    for row, cells in sheet.rows() if any(column in amounts for _, column in rounded) else ():
        for at in amounts if row not in left_out else ():
            if (shown := rounded.get((row, at))) and isinstance(cells[at], float):
                count, stored = count + 1, text_of(cells[at])
                too_long = -int(Decimal(stored).as_tuple().exponent) > setting.decimals
                kept = faults if too_long and not setting.options.skip_invalid else found
                if len(kept) < MOST_ERRORS:
                    reason = f"This cell shows {shown}, but stores {stored}"
                    reason += f", and an amount can have at most {setting.decimals} decimals." if too_long else "."
                    kept.append(TooManyDecimals(reason, sheet.place(row, at), remedy=_AS_SHOWN))
    proposal.faults += faults
    if found:
        more = f" It is the first of {counted(count, 'such cell')}." if count > 1 else ""
        setting.warn(f"{found[0]} What is stored counts.{more}", _AS_SHOWN)

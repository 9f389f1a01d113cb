"""Doubts about the columns that are not read: a comma may have pushed part of a cell there, or a note void a bid."""

import re

from truebid.domain.values import quoted
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import PRICES, Role
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import Block, Cell, joined, text_of
from truebid.formats.sheets.vocabulary import NOTES, PIECES, VOID
from truebid.limits import MOST_ERRORS
from truebid.refusals import Ambiguous, Remedy

_SIGN = r"(?: ?[^\w\s,]| [A-Z]{3})?"
_REST = re.compile(rf"([0-9]{{3}}(?:\.[0-9]+)?|[0-9]{{1,2}}){_SIGN}")
_THOUSANDS = re.compile(rf"[^0-9]{{0,5}}[1-9][0-9]{{0,2}},[0-9]{{3}}(?:\.[0-9]+)?{_SIGN}")
_DECIMALS = re.compile(rf"[^0-9]{{0,5}}[0-9]+(?:\.[0-9]{{3}})*,[0-9]{{1,2}}{_SIGN}")


class Spill:
    def __init__(self, proposal: Proposal, setting: Setting) -> None:
        self._proposal, self._setting, self._sheet = proposal, setting, proposal.sheet
        self._told = 0
        self._notes = [at for at in proposal.unread() if NOTES.fullmatch(self._sheet.keys[at])]
        before_last = (
            at for at in proposal.columns(*PRICES, Role.BUNDLE, Role.QUANTITY) if at + 1 < len(self._sheet.keys)
        )
        self._columns = list(filter(self._could_spill, before_last))

    def _could_spill(self, column: int) -> bool:
        """A workbook may have been made from such a text. A column of numbers of its own takes no blame."""
        sheet, roles, data = self._sheet, self._proposal.roles, Evidence(self._proposal)
        beside, for_notes = roles.get(column + 1, Role.IGNORE), bool(NOTES.fullmatch(sheet.keys[column + 1]))
        if roles[column] is Role.BUNDLE or sheet.table.separator != ",":
            has_commas = sheet.table.separator == "," or (not sheet.table.separator and roles[column] in PRICES)
            return for_notes and beside is Role.IGNORE and has_commas
        if beside not in (Role.IGNORE, Role.BUNDLE) or not sheet.headings[column + 1]:
            return False
        cells = data.cells(column + 1)
        if any(text_of(cell).partition(".")[0] == "000" for cell in cells):
            return True
        return for_notes or (beside is Role.IGNORE and not all(map(is_number, cells)))

    def look(self, block: Block, left_out: set[int]) -> None:
        for at in self._columns:
            cells, beside = block.columns[at : at + 2]
            suspects = self._suspects(cells, set(beside) - {""}, self._proposal.roles[at])
            for row, cell, rest in zip(block.rows, cells, beside, strict=True) if suspects else ():
                if rest in suspects and row not in left_out and row not in block.beyond and self._told < MOST_ERRORS:
                    self._tell(row, at, text_of(cell), text_of(rest))
        for at in (at for at in self._notes if VOID.search(joined(block.columns[at]).casefold())):
            for row, note in zip(block.rows, map(text_of, block.columns[at]), strict=True):
                if VOID.search(note.casefold()) and row not in left_out and self._told < MOST_ERRORS:
                    self._told += 1
                    text = f"{self._sheet.place(row, at)}: This note was not acted on: {quoted(note)}."
                    self._setting.warn(text, Remedy("To leave the row out", "leave_out", str(row)))

    def _suspects(self, cells: list[Cell], beside: set[Cell], role: Role) -> set[Cell]:
        if role is not Role.BUNDLE:
            return {each for each in beside if _REST.fullmatch(text_of(each))}
        goods, known = set(PIECES.split(joined(cells))) if beside else (), self._setting.known
        return {each for each in beside if each in goods or (known and known.find(text_of(each)))}

    def _tell(self, row: int, column: int, text: str, rest: str) -> None:
        proposal, place = self._proposal, self._sheet.place(row, column)
        reason = f"This is {quoted(text)} and the next cell is {quoted(rest)}. If that is one cell, put it in quotes."
        is_bundle, whole = proposal.roles[column] is Role.BUNDLE, f"{text},{rest}"
        thousands = not is_bundle and _THOUSANDS.fullmatch(whole)
        if thousands and self._sheet.table.separator and column + 1 not in proposal.fixed:
            remedy = proposal.mapping("If they are two", {column + 1: proposal.roles.get(column + 1, Role.IGNORE)})
            proposal.faults.append(Ambiguous(reason, place, remedy=remedy))
        elif thousands or (rest not in text if is_bundle else _DECIMALS.fullmatch(whole)):
            self._setting.warn(f"{place}: {reason}")
        else:
            return
        self._told += 1

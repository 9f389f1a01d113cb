"""Finds a comma that was meant inside a cell, and has pushed the rest of it into a column that is not read."""

import re

from truebid.domain.values import quoted
from truebid.formats.sheets.bundles import PIECES
from truebid.formats.sheets.model import PRICES, Role
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.proposals import Proposal, Setting
from truebid.formats.sheets.tables import Block, text_of
from truebid.formats.sheets.vocabulary import (
    NOTES,
)
from truebid.limits import MOST_ERRORS
from truebid.refusals import Ambiguous

_SPILLED = re.compile(r"([0-9]{3}(?:\.[0-9]+)?|[0-9]{1,2})(?: ?[^\w\s]| [A-Z]{3})?")
_CUT_SHORT = re.compile(r"[^0-9]{0,5}[0-9][0-9.]*")


class Spill:
    def __init__(self, proposal: Proposal, setting: Setting) -> None:
        self._proposal, self._setting, self._sheet = proposal, setting, proposal.sheet
        self._told = 0
        spilling = proposal.columns(*PRICES, Role.BUNDLE, Role.QUANTITY)
        in_text = self._sheet.table.separator in (",", "")
        self._columns = [at for at in spilling if at + 1 < len(self._sheet.headings) and in_text]
        self._columns = [at for at in self._columns if self._could_take(at + 1)]
        for at in set(proposal.columns(Role.BUNDLE)).intersection(self._columns):
            if not self._sheet.table.separator or not NOTES.fullmatch(self._sheet.keys[at + 1]):
                self._columns.remove(at)

    def _could_take(self, column: int) -> bool:
        """A column that holds a number in every row has numbers of its own, unless it is meant for notes."""
        if self._proposal.roles.get(column, Role.IGNORE) is not Role.IGNORE or not self._sheet.headings[column]:
            return False
        filled = [cell for cell in self._sheet.sample.columns[column] if cell != ""]
        own = len(filled) == len(self._sheet.sample.rows) and all(map(is_number, filled))
        padded = any(text_of(cell).startswith("000") for cell in filled)
        return bool(NOTES.fullmatch(self._sheet.keys[column])) or not own or padded

    def look(self, block: Block, left_out: set[int]) -> None:
        for at in self._columns:
            cells, beside = block.columns[at : at + 2]
            if self._proposal.roles[at] is Role.BUNDLE:
                goods = {piece for cell in cells for piece in PIECES.split(text_of(cell))}
                known = self._setting.known
                suspects = {
                    each for each in set(beside) - {""} if each in goods or (known and known.find(text_of(each)))
                }
            else:
                suspects = {each for each in set(beside) if _SPILLED.fullmatch(text_of(each))}
            for row, cell, rest in zip(block.rows, cells, beside, strict=True) if suspects else ():
                if rest in suspects and rest != cell and row not in left_out and row not in block.beyond:
                    self._tell(row, at, text_of(cell), text_of(rest))

    def _tell(self, row: int, column: int, text: str, rest: str) -> None:
        proposal = self._proposal
        is_figure = proposal.roles[column] is not Role.BUNDLE
        if (is_figure and not _CUT_SHORT.fullmatch(text)) or self._told >= MOST_ERRORS:
            return
        self._told += 1
        place = self._sheet.place(row, column)
        reason = f"This is {quoted(text)} and the next cell is {quoted(rest)}. If that is one cell, put it in quotes."
        if is_figure and len(rest) > 2 and self._sheet.table.separator and column + 1 not in proposal.fixed:
            remedy = proposal.mapping("If they are two", {column + 1: Role.IGNORE})
            proposal.faults.append(Ambiguous(reason, place, remedy=remedy))
        elif self._sheet.table.separator or NOTES.fullmatch(self._sheet.keys[column + 1]):
            self._setting.warn(f"{place}: {reason}")

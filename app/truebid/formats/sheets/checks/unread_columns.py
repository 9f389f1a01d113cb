"""Checks on the columns that are not read: a comma may have pushed part of a cell there, or a note void a bid."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from truebid.domain.values import quoted
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import PRICES, Role
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.tables import Block, Cell, Names, joined, text_of
from truebid.formats.sheets.vocabulary import NOTES, PIECES, VOID
from truebid.limits import MOST_ERRORS
from truebid.refusals import Remedy

_SIGN = r"(?: ?[^\w\s,]| [A-Z]{3})?"
_REST = re.compile(rf"([0-9]{{3}}(?:\.[0-9]+)?|[0-9]{{1,2}}){_SIGN}")
_THOUSANDS = re.compile(rf"[^0-9]{{0,5}}[1-9][0-9]{{0,2}},[0-9]{{3}}(?:\.[0-9]+)?{_SIGN}")
_DECIMALS = re.compile(rf"[^0-9]{{0,5}}[0-9]+(?:\.[0-9]{{3}})*,[0-9]{{1,2}}{_SIGN}")


def split_by_a_comma(case: Case) -> None:
    """Question a cell whose end an unquoted comma has pushed into the next column, as with 1,000."""
    split_in(case, case.proposal.sheet.blocks(), set(case.proposal.leave_out))


def split_in(case: Case, blocks: Iterable[Block], left_out: set[int]) -> None:
    proposal = case.proposal
    columns = [at for at in proposal.columns(*PRICES, Role.BUNDLE, Role.QUANTITY) if _could_spill(proposal, at)]
    told = 0
    for block, at in ((block, at) for block in (blocks if columns else ()) for at in columns):
        cells, beside = block.columns[at : at + 2]
        suspects = _suspects(cells, set(beside) - {""}, proposal.roles[at], case.setting.known)
        for row, cell, rest in zip(block.rows, cells, beside, strict=True) if suspects else ():
            if rest in suspects and row not in left_out and row not in block.beyond and told < MOST_ERRORS:
                told += _tell(case, row, at, text_of(cell), text_of(rest))


def _could_spill(proposal: Proposal, column: int) -> bool:
    """Whether the next column may hold the end of this one. It does not if it has numbers of its own."""
    sheet, roles = proposal.sheet, proposal.roles
    if column + 1 == len(sheet.keys):
        return False
    beside, for_notes = roles.get(column + 1, Role.IGNORE), bool(NOTES.fullmatch(sheet.keys[column + 1]))
    if roles[column] is Role.BUNDLE or sheet.table.separator != ",":  # a workbook may have been made from such a text
        has_commas = sheet.table.separator == "," or (not sheet.table.separator and roles[column] in PRICES)
        return for_notes and beside is Role.IGNORE and has_commas
    if beside not in (Role.IGNORE, Role.BUNDLE) or not sheet.headings[column + 1]:
        return False
    cells = Evidence(proposal).cells(column + 1)
    if any(text_of(cell).partition(".")[0] == "000" for cell in cells):
        return True
    return for_notes or (beside is Role.IGNORE and not all(map(is_number, cells)))


def _suspects(cells: list[Cell], beside: set[Cell], role: Role, known: Names | None) -> set[Cell]:
    if role is not Role.BUNDLE:
        return {each for each in beside if _REST.fullmatch(text_of(each))}
    goods = set(PIECES.split(joined(cells))) if beside else ()
    return {each for each in beside if each in goods or (known and known.find(text_of(each)))}


def _tell(case: Case, row: int, column: int, text: str, rest: str) -> bool:
    proposal, place = case.proposal, case.proposal.sheet.place(row, column)
    reason = f"This is {quoted(text)} and the next cell is {quoted(rest)}. If that is one cell, put it in quotes."
    is_bundle, whole = proposal.roles[column] is Role.BUNDLE, f"{text},{rest}"
    thousands = not is_bundle and _THOUSANDS.fullmatch(whole)
    if thousands and proposal.sheet.table.separator and column + 1 not in proposal.fixed:
        roles = {column + 1: proposal.roles.get(column + 1, Role.IGNORE)}
        case.ask(reason, place, proposal.mapping("If they are two", roles))
    elif thousands or (rest not in text if is_bundle else _DECIMALS.fullmatch(whole)):
        case.warn(reason, place)
    else:
        return False
    return True


def voiding_notes(case: Case) -> None:
    """Warn of a note such as "withdrawn" beside a bid."""
    voided_in(case, case.proposal.sheet.blocks(), set(case.proposal.leave_out))


def voided_in(case: Case, blocks: Iterable[Block], left_out: set[int]) -> None:
    sheet = case.proposal.sheet
    columns = [at for at in case.proposal.unread() if NOTES.fullmatch(sheet.keys[at])]
    for row, at, note in islice(_notes(blocks if columns else (), columns, left_out), MOST_ERRORS):
        remedy = Remedy("To leave the row out", "leave_out", str(row))
        case.warn(f"This note was not acted on: {quoted(note)}.", sheet.place(row, at), remedy)


def _notes(blocks: Iterable[Block], columns: list[int], left_out: set[int]) -> Iterator[tuple[int, int, str]]:
    for block in blocks:
        for at in (at for at in columns if VOID.search(joined(block.columns[at]).casefold())):
            notes = zip(block.rows, map(text_of, block.columns[at]), strict=True)
            yield from ((row, at, note) for row, note in notes if VOID.search(note.casefold()) and row not in left_out)

"""Checks on the columns that are not read: a comma may have pushed part of a cell there, or a note void a bid."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from truebid.domain.values import quoted
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import GRIDS, PRICES, Role
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.tables import Block, Cell, Names, joined, text_of
from truebid.formats.sheets.tender_words import STATUS_HEADING, VOIDED, words_of
from truebid.formats.sheets.vocabulary import ANSWERS, NOTES, PIECES, VOID, plain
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
    """Question a status or a note such as "Disqualified" beside an offer. In a sale, only warn of it."""
    voided_in(case, case.proposal.sheet.blocks(), set(case.proposal.leave_out))


def voided_in(case: Case, blocks: Iterable[Block], left_out: set[int]) -> None:
    proposal, sheet = case.proposal, case.proposal.sheet
    columns = [at for at in range(len(sheet.keys)) if proposal.roles.get(at, Role.IGNORE) is Role.IGNORE]
    if proposal.layout in GRIDS:  # a column that was left out may be that of the voided supplier itself
        columns = [at for at in columns if at not in proposal.fixed]
    if not case.setting.tender:
        columns = [at for at in columns if NOTES.fullmatch(sheet.keys[at]) or sheet.keys[at] == "status"]
    notes = _notes(case, blocks if columns else (), columns, left_out | proposal.rows.keys())
    for row, at, note in islice(notes, MOST_ERRORS):
        remedy = Remedy("To leave the row out", "leave_out", str(row))
        if case.setting.tender:
            reason = f"This says {quoted(note)}, but the row would take part. If it counts, give the row the role keep."
            case.ask_about_row(row, reason + _other_rows(proposal, row), remedy, at)
        else:
            case.warn(f"This note was not acted on: {quoted(note)}.", sheet.place(row, at), remedy)


def _notes(case: Case, blocks: Iterable[Block], columns: list[int], passed: set[int]) -> Iterator[tuple[int, int, str]]:
    sheet, words = case.proposal.sheet, VOIDED if case.setting.tender else VOID
    for block, at in ((block, at) for block in blocks for at in columns):
        asks = STATUS_HEADING.fullmatch(words_of(sheet.own_heading(at)))  # as "Compliant?" above yes and no
        voiding = {
            cell
            for cell in set(block.columns[at])
            if isinstance(cell, str) and (words.search(plain(cell)) or (asks and ANSWERS.get(cell.casefold()) == 0))
        }
        cells = zip(block.rows, block.columns[at], strict=True) if voiding else ()
        yield from ((row, at, str(cell)) for row, cell in cells if cell in voiding and row not in passed)


def _other_rows(proposal: Proposal, row: int) -> str:
    """Name the other rows of this row's bidder, since its status may stand on only one of them."""
    sample, at = proposal.sheet.sample, proposal.column(Role.BIDDER)
    names = dict(zip(sample.rows, sample.columns[at], strict=True)) if at is not None else {}
    others = [str(other) for other, name in names.items() if other != row and name == names.get(row)][:MOST_ERRORS]
    return f" The same bidder is on row{'s' * (len(others) > 1)} {', '.join(others)}." if others else ""

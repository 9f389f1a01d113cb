"""Proposes the reading of a sheet of goods, links or nodes."""

from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.headers import missing_header
from truebid.formats.sheets.infer.number_formats import survey
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import AMOUNTS, COUNTS, LISTINGS, OF_LOTS, TERM_ROLES, Layout, Role
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import Cell, lot_number, text_of
from truebid.formats.sheets.tender_words import tender_role
from truebid.formats.sheets.vocabulary import CEILING_WORDS, MEANINGS, SALE_WORDS, mentions_total, says_total
from truebid.limits import MAX_GOODS
from truebid.refusals import Ambiguous, Invalid, Remedy, TooLarge


def propose_listing(proposal: Proposal, setting: Setting) -> None:
    sheet = proposal.sheet
    has_ends = {Role.SOURCE, Role.TARGET} <= set(proposal.roles.values())
    kind = sheet.kind if sheet.kind in LISTINGS else Layout.LINKS if has_ends else Layout.GOODS
    proposal.layout = proposal.layout if proposal.layout in LISTINGS else Layout(kind)
    _propose_roles(proposal, setting)
    proposal.raise_faults()
    _propose_rows(proposal, setting)
    proposal.describe(setting.remarks)
    survey(proposal, proposal.columns(*AMOUNTS), proposal.columns(*COUNTS), setting)
    proposal.raise_faults()


def _propose_roles(proposal: Proposal, setting: Setting) -> None:
    sheet, kind = proposal.sheet, str(proposal.layout)
    fitting = {meaning.role for meaning in MEANINGS[kind].values()} | {Role.IGNORE, Role.ALIAS}
    fitting |= {Role.LINE_RESERVE} if proposal.layout is Layout.GOODS else set()
    for at, role in list(proposal.roles.items()):
        if role is Role.SUPPLY and Role.CAPACITY in fitting:
            proposal.roles[at] = Role.CAPACITY
        elif role not in fitting or role not in TERM_ROLES:
            del proposal.roles[at], proposal.fixed[at]
    proposal.check_single()
    data, buys_goods = Evidence(proposal), setting.tender and proposal.layout is Layout.GOODS
    proposal.give_by_words([Role.LINE_RESERVE] * buys_goods, data.holds_numbers)
    for role, ranks in proposal.candidates(kind).items():
        if role is Role.RESERVE:
            _propose_reserve(proposal, ranks, setting)
        elif columns := [at for at in ranks[0] if not (buys_goods and role is Role.SUPPLY and data.holds_words(at))]:
            proposal.give(role, columns)
    proposal.give_by_words(OF_LOTS * buys_goods, data.holds_numbers)
    if buys_goods and not proposal.columns(Role.NAME):
        named = [at for at in proposal.unread() if tender_role(sheet.headings[at]) is Role.BUNDLE]
        proposal.roles |= dict.fromkeys((named or proposal.columns(Role.DESCRIPTION))[:1], Role.NAME)
    if proposal.layout is Layout.GOODS:
        _propose_names(proposal)
    needed = (Role.SOURCE, Role.TARGET) if proposal.layout is Layout.LINKS else (Role.NAME,)
    if not all(proposal.columns(role) for role in needed):
        words = [at for at in range(len(sheet.headings)) if at not in proposal.roles and data.holds_words(at)]
        guess = dict(zip(words, (role for role in needed if not proposal.columns(role)), strict=False))
        wanted = "Good, Supply, Reserve; or for a network Source, Target, Capacity"
        remedy = proposal.mapping("To say what the columns mean", guess) if guess else None
        proposal.faults.append(missing_header(sheet, wanted, remedy))
        proposal.roles |= guess
    proposal.refuse_scaled(AMOUNTS, setting)


def _propose_reserve(proposal: Proposal, ranks: list[list[int]], setting: Setting) -> None:
    """Choose the column of least prices in a sale, or of highest prices in a tender, and never the other."""
    keys, columns = proposal.sheet.keys, [at for some in ranks for at in some]
    ceilings = [at for at in columns if keys[at] in CEILING_WORDS]
    others = [at for at in columns if at not in ceilings and not (setting.tender and keys[at] in SALE_WORDS)]
    if (fitting := (ceilings or others) if setting.tender else others) and not proposal.columns(Role.LINE_RESERVE):
        proposal.give(Role.RESERVE, fitting)


def _propose_names(proposal: Proposal) -> None:
    """Take a second column of names as aliases, so that a lot can be bid for by its number or its name."""
    sheet = proposal.sheet
    for at in proposal.unread() if proposal.columns(Role.NAME) else ():
        meaning = MEANINGS["goods"].get(sheet.keys[at])
        cells = [cell for cell in sheet.sample.columns[at] if cell != ""]
        if meaning and meaning.role is Role.NAME and cells and len(set(cells)) == len(cells):
            proposal.roles[at] = Role.ALIAS


def _propose_rows(proposal: Proposal, setting: Setting) -> None:
    sheet, struck = proposal.sheet, proposal.sheet.table.looks.struck
    main = proposal.columns(Role.SOURCE, Role.TARGET) or proposal.columns(Role.NAME)
    found: dict[int, str] = {}
    notes: list[int] = []
    previous = sheet.header_row
    for count, (row, cells) in enumerate(sheet.rows()):
        if count > 2 * MAX_GOODS:
            raise TooLarge(f"The limit is {MAX_GOODS:,} goods, and lower for links and nodes.", sheet.place(row))
        filled, apart = [cell for cell in cells if cell != ""], row > previous + 1 or bool(notes)
        marked = [at for at in struck.get(row, ()) if proposal.roles.get(at, Role.IGNORE) is not Role.IGNORE]
        if any(at in main for at in marked):
            found[row] = "struck through"
        elif any(cells[at] != "" for at in marked) and proposal.asked.leave_out is None:
            reason = "This is struck through. Delete it if it does not count."
            proposal.faults.append(Ambiguous(reason, sheet.place(row, min(marked))))
        elif count and _is_total(filled[0], [cells[at] for at in main]):
            found[row] = "a row of totals"
        elif count and len(filled) == 1 and _is_note(filled[0], proposal.roles.get(cells.index(filled[0])), apart):
            notes.append(row)
        else:
            notes.clear()
        previous = row
    if proposal.asked.leave_out is None:
        proposal.leave_out = sorted([*found, *notes])[:1000]
    for row in (row for row in found if row not in proposal.leave_out):
        setting.warn(f"{sheet.place(row)}: This is {found[row]}, and was read all the same.")
    for row in proposal.leave_out:
        told = setting.remarks.notes if row in notes else setting.remarks.warnings
        told.append(f"Left out as {found.get(row, 'a note' if row in notes else 'asked')}: {sheet.place(row)}.")


def _is_total(label: Cell, main: list[Cell]) -> bool:
    return (says_total(label) and (len(main) == 1 or "" in main)) or (mentions_total(label) and "" in main)


def _is_note(cell: Cell, role: Role | None, apart: bool) -> bool:
    """Whether a lone cell is a sentence under the table, or the number of a row that was never filled in."""
    text = text_of(cell)
    if role in (None, Role.IGNORE, Role.ALIAS) and lot_number(text):
        return True
    return apart and (text.startswith("*") or (text.endswith(".") and text.count(" ") > 1))


def need_ceilings() -> Invalid:
    reason = (
        "A tender must list its lots, each with a ceiling: the most that the buyer would pay for one. "
        "Only one that pays as bid and covers every lot needs none."
    )
    return Invalid(reason, remedy=Remedy("To list them", "goods"))

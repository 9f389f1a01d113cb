"""Proposes the reading of a grid: bidders across the top and goods down the side, or a price under each good."""

from collections.abc import Sequence

from truebid.domain.values import quoted
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.package_rows import propose_packages
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.infer.supplier_columns import is_estimate, propose_groups
from truebid.formats.sheets.model import GRIDS, OF_LOTS, PRICES, RESERVES, SUPPLIERS, Layout, Role
from truebid.formats.sheets.numerals import about_equal, is_number, number_in
from truebid.formats.sheets.packages import Packages
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import NOTHING, TICKS, Cell, text_of
from truebid.formats.sheets.tender_words import UNIT_HEADING, tender_role, words_of
from truebid.formats.sheets.vocabulary import (
    ANSWERS,
    MEANINGS,
    SUMMARY,
    is_known,
    is_no_offer,
    is_scaled,
    mentions_total,
    role_of_label,
    says_total,
)
from truebid.refusals import Invalid

_SIDE_COLUMNS = 8
_IN_A_GRID = {Role.BUNDLE, Role.CURRENCY, Role.IGNORE, *SUPPLIERS, *OF_LOTS}


def propose_tabulation(proposal: Proposal, setting: Setting) -> bool:
    """Propose a grid if the bidders stand across the top. If they do not, return False and change nothing."""
    sheet = proposal.sheet
    told = bool(proposal.columns(*SUPPLIERS) or sheet.groups) or proposal.layout in GRIDS
    side = _side_column(proposal, told, setting)
    if side is None or (not told and _is_a_list(proposal, side)):
        return False
    grouped = {at for group in sheet.groups for at in group.parts}
    named = [at for at in proposal.unread() if at != side and at not in grouped and not sheet.is_aside(at)]
    asides = {at for at in named if _stands_beside_bids(proposal, at)}
    of_lots = {at: role for at in named if (role := tender_role(sheet.headings[at])) in OF_LOTS and role}
    unknown = [at for at in named if at not in asides and at not in of_lots and not is_known(sheet.keys[at])]
    labels = sheet.sample.columns[side]
    rows = [at for at, label in enumerate(labels[:500]) if label != "" and role_of_label(label) is not Role.BUNDLE]
    bidders = [at for at in unknown if _holds_figures([sheet.sample.columns[at][row] for row in rows])]
    price_row = proposal.price_row
    if not price_row and proposal.layout is not Layout.TABULATION and not proposal.columns(Role.RATES, Role.LOT_PRICES):
        price_row = None if grouped else _price_row(proposal, side, sorted({*bidders, *proposal.columns(Role.BIDS)}))
    if setting.tender and proposal.price_row is None and price_row and not _only_counts(proposal, bidders, price_row):
        price_row = None
    names_goods = role_of_label(sheet.headings[side]) is Role.BUNDLE or side in proposal.fixed
    names_goods |= bool(setting.known and any(setting.known.find(text_of(label)) for label in labels))
    names_goods |= setting.tender and (bool(of_lots) or tender_role(sheet.headings[side]) is Role.BUNDLE)
    each_once = setting.tender and len({labels[row] for row in rows}) == len(rows) > 1
    if not (
        told or (price_row and bidders) or (names_goods and len(bidders) > 1 and (bidders == unknown or each_once))
    ):
        return False
    if sheet.groups:  # only the columns beyond the first supplier's can be further suppliers
        bidders = [at for at in bidders if at > min(grouped)]
    proposal.roles |= {side: Role.BUNDLE} | dict.fromkeys(bidders, Role.BIDS) | dict.fromkeys(asides, Role.IGNORE)
    proposal.roles |= dict.fromkeys(proposal.columns(Role.QUANTITY), Role.SUPPLY)
    _propose_lot_columns(proposal, of_lots, grouped)
    if sheet.groups:
        propose_groups(proposal, setting)
    for at in (at for at in asides if is_estimate(sheet.headings[at])):
        setting.remarks.notes.append(f"{quoted(sheet.headings[at])} was read as neither a bidder nor a ceiling.")
    proposal.layout = proposal.layout or (Layout.COLUMN_PER_BIDDER if price_row else Layout.TABULATION)
    proposal.price_row = price_row
    _check(proposal, side, setting)
    if proposal.layout is Layout.TABULATION and setting.optimal:
        propose_packages(proposal, setting)
    return True


def _propose_lot_columns(proposal: Proposal, by_tender_words: dict[int, Role], grouped: set[int]) -> None:
    """Find the quantity, the reserve or ceiling, and the currency of each lot."""
    surely = {at: role for at, role in by_tender_words.items() if role is Role.LINE_RESERVE}
    proposal.roles |= {} if proposal.columns(*RESERVES) else dict(list(surely.items())[:1])
    for role, ranks in proposal.candidates("goods").items():
        columns = [at for at in ranks[0] if at not in grouped and Evidence(proposal).is_not_words(at, role)]
        if columns and role in (Role.SUPPLY, Role.CURRENCY, *([] if proposal.columns(*RESERVES) else RESERVES)):
            proposal.give(role, columns)
    proposal.give_by_words(OF_LOTS, Evidence(proposal).holds_numbers, grouped)


def _only_counts(proposal: Proposal, bidders: list[int], price_row: int) -> bool:
    """Whether the other rows can be quantities. In a tender they are prices if any is as large as the price row's."""
    rows = dict(proposal.sheet.sample.by_row())
    figures = [(number_in(cells[at]), number_in(rows[price_row][at])) for cells in rows.values() for at in bidders]
    return all(
        not (figure and price) or figure == price or (figure % 1 == 0 and 10 * figure < price)
        for figure, price in figures
    )


def _is_a_list(proposal: Proposal, side: int) -> bool:
    """Whether a heading, or the user, says that bidders or prices have a column."""
    sheet = proposal.sheet
    others = [at for at in proposal.unread() if at != side]
    meanings = (MEANINGS["bids"].get(key) for at, key in enumerate(sheet.keys) if at != side)
    headed = any(each and each.role in (Role.BIDDER, Role.PRICE) and each.rank < 2 for each in meanings)
    headed |= any(tender_role(sheet.headings[at]) is Role.RATE for at in others)
    return headed or bool(proposal.layout or proposal.columns(Role.BIDDER, Role.GOOD, *PRICES))


def _stands_beside_bids(proposal: Proposal, column: int) -> bool:
    key, heading = proposal.sheet.keys[column], proposal.sheet.headings[column]
    role = tender_role(heading)
    other_name = role is Role.BUNDLE or (key in MEANINGS["goods"] and MEANINGS["goods"][key].role is Role.NAME)
    is_unit = UNIT_HEADING.fullmatch(words_of(heading)) and not Evidence(proposal).holds_numbers(column)
    return other_name or bool(SUMMARY.fullmatch(key) or is_unit) or (is_estimate(heading) and role is not Role.SUPPLY)


def _check(proposal: Proposal, side: int, setting: Setting) -> None:
    sheet = proposal.sheet
    if not proposal.columns(*SUPPLIERS):
        proposal.faults.append(Invalid("No column holds a bidder's bids.", proposal.header_place()))
    elif proposal.layout is not Layout.TABULATION:
        _check_price_row(proposal, side)
    for at in proposal.columns(*set(Role) - _IN_A_GRID):
        if at in proposal.fixed:
            reason = f"The role {proposal.roles[at]} has no place where each bidder has a column."
            proposal.faults.append(Invalid(reason, proposal.header_place(at)))
    struck = {at for row in sheet.header_rows for at in sheet.table.looks.struck.get(row, ())}
    names = {owner for at, owner in enumerate(sheet.owners) if at in struck}
    for at in (at for at in proposal.columns(*SUPPLIERS) if sheet.owners[at] in names and at not in proposal.fixed):
        role, proposal.roles[at] = proposal.roles[at], Role.IGNORE
        text = f"{proposal.header_place(at)}: This bidder is struck through, and was left out."
        setting.warn(text, proposal.mapping("If it counts", {at: role}))


def _check_price_row(proposal: Proposal, side: int) -> None:
    sheet, row = proposal.sheet, proposal.price_row
    if proposal.layout is not Layout.COLUMN_PER_BIDDER or not row or row not in sheet.sample.rows:
        reason = "With a column for each bidder, the layout is tabulation, or column_per_bidder with a price_row."
        proposal.faults.append(Invalid(reason, proposal.header_place()))
    elif is_scaled(text_of(sheet.sample.columns[side][sheet.sample.rows.index(row)])):
        proposal.faults.append(Invalid("Give the amounts in full, and rename this row.", sheet.place(row, side)))


def propose_price_per_good(proposal: Proposal, setting: Setting) -> bool:
    """Whether a sheet with bidders but no price column has a price under each good. Only `optimal` can take that."""
    sheet, known = proposal.sheet, setting.known
    told = proposal.layout is Layout.PRICE_PER_GOOD
    if not proposal.columns(Role.BIDDER) or proposal.columns(Role.BUNDLE, Role.SOURCE, Role.QUANTITY):
        return False
    others = [at for at in proposal.unread() if not sheet.is_aside(at) and not SUMMARY.fullmatch(sheet.keys[at])]
    goods = [at for at in others if _holds_figures(sheet.sample.columns[at])]
    cells = {cell for at in (*goods, *proposal.columns(Role.GOOD)) for cell in sheet.sample.columns[at]}
    packages = Packages(list(setting.lots))
    named = [at for at in goods if not known or known.find(sheet.headings[at]) or packages.in_label(sheet.headings[at])]
    fits = named == goods or (setting.tender and len(named) > 1)  # any other column is then refused by its name
    if not told and not (setting.optimal and fits and cells - NOTHING and cells.isdisjoint(TICKS) and goods == others):
        return False
    if len(goods) + len(proposal.columns(Role.GOOD)) < (1 if told or known else 2):
        return False
    proposal.roles |= dict.fromkeys(goods, Role.GOOD)
    proposal.layout = Layout.PRICE_PER_GOOD
    return True


def _side_column(proposal: Proposal, told: bool, setting: Setting) -> int | None:
    """The column that names the goods."""
    sheet = proposal.sheet
    if (fixed := proposal.column(Role.BUNDLE)) is not None:
        return fixed
    headed = [at for some in proposal.candidates("bids").get(Role.BUNDLE, ()) for at in some]
    data, first_supplier = Evidence(proposal), min(sheet.groups[0].parts) if sheet.groups else len(sheet.headings)
    left = [at for at in range(min(first_supplier, _SIDE_COLUMNS)) if at not in proposal.roles]
    if setting.known and setting.optimal and (naming := [at for at in left if data.names_goods(at, setting.known)]):
        return max(naming, key=lambda at: (at in headed, data.holds_words(at)))
    if len(sheet.header_rows) > 1 and sheet.header_rows[1] - sheet.header_rows[0] > 1:
        priced = [at for group in sheet.groups for at in group.parts]
        if (described := next((at for at in left if data.tells_rows_apart(at, priced)), None)) is not None:
            return described
    if headed:
        return headed[0]
    used = (at for at, cells in enumerate(sheet.sample.columns) if any(cell != "" for cell in cells))
    first = next(used, None)
    if first is None or first in proposal.roles:
        return None
    return first if told or role_of_label(sheet.headings[first]) in (None, Role.BIDDER) else None


def _holds_figures(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells[:500] if not is_no_offer(cell)]
    figures = sum(cell in TICKS or is_number(cell) or text_of(cell).casefold() in ANSWERS for cell in filled)
    return 2 * figures >= len(filled)


def _price_row(proposal: Proposal, side: int, bidders: list[int]) -> int | None:
    """The row that is labelled as the price, unless it adds up the others; or the only one that is not all ticks."""
    rows = [(row, cells[side], [cells[at] for at in bidders]) for row, cells in proposal.sheet.sample.by_row()]
    rows = [each for each in rows if not all(map(is_no_offer, each[2]))]
    for row, label, cells in rows if bidders else ():
        if role_of_label(label) is Role.PRICE or mentions_total(label):
            others = [each[2] for each in rows if each[0] != row and not mentions_total(each[1])]
            sums = [sum(number_in(cell) or 0 for cell in column) for column in zip(*others, strict=True)]
            counts = all(cell in TICKS or (number_in(cell) or 0) <= 1 for each in others for cell in each)
            adds_up = any(map(about_equal, sums, map(number_in, cells)))
            if not adds_up and (counts or not says_total(label) or "bid" in text_of(label).casefold()):
                return row
    ticked = [cells for _, _, cells in rows if all(is_no_offer(cell) or cell in TICKS for cell in cells)]
    rest = [row for row, _, cells in rows if not all(is_no_offer(cell) or cell in TICKS for cell in cells)]
    no_prices = len(ticked) > 1 or any(cell in TICKS and not is_number(cell) for cells in ticked for cell in cells)
    return rest[0] if len(rest) == 1 and no_prices else None

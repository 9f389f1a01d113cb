"""Proposes the reading of a grid: bidders across the top and goods down the side, or a price under each good."""

from collections.abc import Sequence
from statistics import fmean

from truebid.formats.sheets.model import PRICES, Layout, Role
from truebid.formats.sheets.numerals import about_equal, is_number, number_in
from truebid.formats.sheets.proposals import Proposal, Setting
from truebid.formats.sheets.tables import NOTHING, TICKS, Cell, text_of
from truebid.formats.sheets.vocabulary import (
    ANSWERS,
    MEANINGS,
    NO_BID,
    SUMMARY,
    hinted_roles,
    is_known,
    is_scaled,
    key_of,
    mentions_total,
)
from truebid.refusals import Invalid

GRIDS = (Layout.COLUMN_PER_BIDDER, Layout.TABULATION)


def is_no_offer(cell: Cell) -> bool:
    return cell in NOTHING or (isinstance(cell, str) and bool(NO_BID.fullmatch(cell.casefold())))


def role_of_label(cell: Cell) -> Role | None:
    """What a row is, by its first cell, where each column is a bid."""
    meaning = MEANINGS["bids"].get(key_of(text_of(cell)))
    return meaning.role if meaning else None


def propose_tabulation(proposal: Proposal, setting: Setting) -> bool:
    """Whether the bidders stand across the top. If not, the proposal is left as it was."""
    sheet = proposal.sheet
    told = bool(proposal.columns(Role.BIDS)) or proposal.layout in GRIDS
    if not told and (proposal.layout or proposal.columns(Role.BIDDER, Role.GOOD, *PRICES)):
        return False
    side = _side_column(proposal, told)
    if side is None:
        return False
    named = [at for at in proposal.unread() if at != side and not sheet.is_aside(at)]
    unknown = [at for at in named if not is_known(sheet.keys[at]) and not SUMMARY.fullmatch(sheet.keys[at])]
    parts = [
        at for at in unknown if sheet.headings[at].partition(" / ")[0] in set(sheet.headings) - {sheet.headings[at]}
    ]
    labels = sheet.sample.columns[side]
    rows = [at for at, label in enumerate(labels) if label != "" and role_of_label(label) is not Role.BUNDLE]
    bidders = [
        at for at in unknown if at not in parts and _holds_figures([sheet.sample.columns[at][row] for row in rows])
    ]
    everybody = sorted({*bidders, *proposal.columns(Role.BIDS)})
    price_row = proposal.price_row or (
        None if proposal.layout is Layout.TABULATION else _price_row(proposal, side, everybody)
    )
    if not told:
        roles = {
            meaning.role
            for at, key in enumerate(sheet.keys)
            if at != side and (meaning := MEANINGS["bids"].get(key)) and meaning.rank < 2
        }
        names_goods = role_of_label(sheet.headings[side]) is Role.BUNDLE or side in proposal.fixed
        names_goods |= bool(setting.known and any(setting.known.find(text_of(label)) for label in labels))
        offers = names_goods and len(bidders) > 1 and len(bidders) + len(parts) == len(unknown)
        offers &= not any(
            Role.PRICE in hinted_roles(sheet.headings[at]) and "/" in sheet.headings[at] for at in bidders
        )
        if roles & {Role.BIDDER, Role.PRICE} or not (offers or (price_row and bidders)):
            return False
    proposal.roles |= {side: Role.BUNDLE} | dict.fromkeys(bidders, Role.BIDS) | dict.fromkeys(parts, Role.IGNORE)
    proposal.roles |= {at: Role.IGNORE for at in named if SUMMARY.fullmatch(sheet.keys[at])}
    proposal.roles |= dict.fromkeys(proposal.columns(Role.QUANTITY), Role.SUPPLY)
    for role, ranks in proposal.candidates("goods").items():
        if role in (Role.SUPPLY, Role.RESERVE):
            proposal.give(role, ranks[0])
    proposal.layout = proposal.layout or (Layout.COLUMN_PER_BIDDER if price_row else Layout.TABULATION)
    proposal.price_row = price_row
    if proposal.layout not in GRIDS or (
        proposal.layout is Layout.COLUMN_PER_BIDDER and price_row not in sheet.sample.rows
    ):
        reason = "With a column for each bidder, the layout is tabulation, or column_per_bidder with a price_row."
        proposal.faults.append(Invalid(reason, proposal.header_place()))
    elif price_row and is_scaled(text_of(labels[sheet.sample.rows.index(price_row)])):
        proposal.faults.append(Invalid("Give the amounts in full, and rename this row.", sheet.place(price_row, side)))
    elif proposal.layout is Layout.TABULATION:
        _doubt_derived(proposal, Role.BIDS, setting)
    return True


def propose_price_per_good(proposal: Proposal, setting: Setting) -> bool:
    """Whether a sheet with bidders but no price column has a price under each good. Only `optimal` can take that."""
    sheet, known = proposal.sheet, setting.known
    told = proposal.layout is Layout.PRICE_PER_GOOD
    if not proposal.columns(Role.BIDDER) or proposal.columns(Role.BUNDLE, Role.SOURCE, Role.QUANTITY):
        return False
    others = [at for at in proposal.unread() if not sheet.is_aside(at) and not SUMMARY.fullmatch(sheet.keys[at])]
    goods = [at for at in others if _holds_figures(sheet.sample.columns[at])]
    cells = {cell for at in (*goods, *proposal.columns(Role.GOOD)) for cell in sheet.sample.columns[at]}
    fits = not known or all(known.find(sheet.headings[at]) for at in goods)
    if not told and not (setting.optimal and fits and cells - NOTHING and cells.isdisjoint(TICKS) and goods == others):
        return False
    if not told and len(goods) + len(proposal.columns(Role.GOOD)) < 2 and not known:
        return False
    proposal.roles |= dict.fromkeys(goods, Role.GOOD)
    proposal.layout = Layout.PRICE_PER_GOOD
    _doubt_derived(proposal, Role.GOOD, setting)
    return True


def _side_column(proposal: Proposal, told: bool) -> int | None:
    """The column that names the goods."""
    sheet = proposal.sheet
    if (fixed := proposal.column(Role.BUNDLE)) is not None:
        return fixed
    if ranks := proposal.candidates("bids").get(Role.BUNDLE):
        return ranks[0][0]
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
            if not adds_up and (counts or not mentions_total(label)):
                return row
    ticked = [row for row, _, cells in rows if all(is_no_offer(cell) or cell in TICKS for cell in cells)]
    rest = [row for row, _, _ in rows if row not in set(ticked)]
    return (
        rest[0]
        if ticked and len(rest) == 1 and (len(ticked) > 1 or not any(map(is_number, filter(None, rows[0][2]))))
        else None
    )


def _doubt_derived(proposal: Proposal, role: Role, setting: Setting) -> None:
    """A column that is the least, the most, the sum or the mean of the others in every row was worked out from them."""
    sample = proposal.sheet.sample
    body = [
        at for at, cells in enumerate(zip(*sample.columns, strict=True)) if not any(map(mentions_total, cells[:2]))
    ][:200]
    figures = {at: [number_in(sample.columns[at][row]) for row in body] for at in proposal.columns(role)}
    for at in sorted(figures, reverse=True)[:4]:
        others = [
            [each[row] or 0 for other, each in figures.items() if other != at and each[row]] for row in range(len(body))
        ]
        pairs = [(figure, some) for figure, some in zip(figures[at], others, strict=True) if some]
        if at not in proposal.fixed and sum(len(some) > 1 for _, some in pairs) > 1:
            for name, work_out in (("least", min), ("most", max), ("sum", sum), ("mean", fmean)):
                if all(about_equal(figure, work_out(some)) for figure, some in pairs):
                    proposal.roles[at] = Role.IGNORE
                    del figures[at]
                    text = f"{proposal.header_place(at)}: This is the {name} of the other columns, so it was not read."
                    setting.warn(text, proposal.mapping("If it holds offers", {at: role}))
                    break

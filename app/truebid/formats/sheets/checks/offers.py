"""Checks on a tender's offers: their status, their units, and whether their prices mean what they are read as."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from math import sqrt
from statistics import median_high
from typing import NamedTuple

from truebid.domain.values import quoted
from truebid.formats.parsed import Entry, SlimBid
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.checks.figures import Tabulated, plausible
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.supplier_columns import is_estimate
from truebid.formats.sheets.model import GRIDS, Layout, Role
from truebid.formats.sheets.numerals import about_equal, number_in
from truebid.formats.sheets.setting import Lot
from truebid.formats.sheets.tables import Cell, text_of
from truebid.formats.sheets.tender_words import BUDGET, EXTRA_CHARGE, UNIT_HEADING, names_a_fact, tender_role, words_of
from truebid.formats.sheets.vocabulary import is_per_unit, plain
from truebid.limits import MOST_ERRORS
from truebid.refusals import Refusal, Remedy

_ONE_PIECE = re.compile(r"ea(ch)?|pcs?|pces?|pieces?|units?|no|nr|stk?|stuck|u|un|ud|pz")
_TONNE = re.compile(r"t|tonnes?")


class Priced(NamedTuple):
    """An offer for one lot, with its price for one unit as a float."""

    entry: Entry
    units: int
    each: float


def by_lot(entries: Iterable[Entry]) -> dict[str, list[Priced]]:
    found = defaultdict(list)
    for entry in entries:
        bid = entry.bid.document() if isinstance(entry.bid, SlimBid) else entry.bid
        if not isinstance(bid, Refusal) and len(bid.get("bundle") or ()) == 1:
            ((lot, units),) = bid["bundle"].items()
            if units and (value := plausible(float(bid["value"]))) > 0:
                found[lot].append(Priced(entry, units, value / units))
    return found


def far_below(entries: Iterable[Entry], lots: Mapping[str, Lot]) -> Iterator[tuple[Entry, Entry, str]]:
    """Yield each offer that asks under a tenth of what is usual for its lot, with a usual one and the reason."""
    for name, offers in by_lot(entries).items():
        ceiling = lots[name].reserve if name in lots else 0
        usual = median_high(sorted(offer.each for offer in offers))
        other = next(offer for offer in offers if offer.each == usual)
        for offer in (offer for offer in offers if 10 * offer.each < min(usual, ceiling or usual)):
            reason = f"This asks {offer.each:,.10g} for {quoted(name)}, where another supplier asks {usual:,.10g}."
            yield offer.entry, other.entry, reason


def _guessed_unread(case: Case) -> list[int]:
    """Return the columns that are not read, though the user has not said so."""
    proposal = case.proposal
    return [at for at in (*proposal.unread(), *proposal.columns(Role.IGNORE)) if at not in proposal.fixed]


def _rows(case: Case) -> Iterator[tuple[int, list[Cell]]]:
    left_out = set(case.proposal.leave_out)
    return (each for each in case.proposal.sheet.rows() if each[0] not in left_out)


def mixed_units(case: Case) -> None:
    """Question offers for one lot that are in different units, such as a box and a piece."""
    proposal, sheet, units = case.proposal, case.proposal.sheet, case.setting.units
    columns = [at for at in _guessed_unread(case) if UNIT_HEADING.fullmatch(words_of(sheet.own_heading(at)))]
    side = proposal.column(Role.BUNDLE)
    for row, cells in _rows(case) if columns and side is not None else ():
        label = text_of(cells[side or 0])
        lot = (case.setting.known and case.setting.known.find(label)) or label
        for at in (at for at in columns if cells[at] != ""):
            first = units.setdefault((lot, columns.index(at) * (not sheet.groups)), text_of(cells[at]))
            if not same_unit(first, text_of(cells[at])):
                reason = (
                    f"{quoted(lot)} is priced here by {quoted(text_of(cells[at]))}, and elsewhere by {quoted(first)}."
                )
                remedy = proposal.mapping("If they are the same", {at: Role.IGNORE})
                proposal.questioned_columns.add(at)
                case.ask(f"{reason} Give its prices for one unit.", sheet.place(row, at), remedy)


def same_unit(one: str, other: str) -> bool:
    words = [words_of(text).removeprefix("per ").replace(" ", "") for text in (one, other)]
    alike = any(all(map(pattern.fullmatch, words)) for pattern in (_ONE_PIECE, _TONNE))
    return alike or words[0].removesuffix("s") == words[1].removesuffix("s")


def unread_amounts(case: Case) -> None:
    """Question a column of discounts or further charges, since the offers would be compared without them."""
    proposal, sheet = case.proposal, case.proposal.sheet
    for at in _guessed_unread(case) if proposal.layout not in GRIDS or sheet.groups else ():
        is_discount = tender_role(sheet.own_heading(at)) is Role.DISCOUNT
        figures = (number_in(text_of(cell).rstrip(" %")) for cell in Evidence(proposal).filled(at))
        if (is_discount or EXTRA_CHARGE.search(words_of(sheet.own_heading(at)))) and any(figures):
            reason = "This would change the prices, but it is not read. Work it into them, or say what it is."
            if is_discount and not sheet.groups:
                remedy = proposal.mapping("If it is a percentage to take off each price", {at: Role.DISCOUNT})
            else:
                remedy = proposal.mapping("If the prices already hold it", {at: Role.IGNORE})
            case.ask_about([at], reason, remedy)


def unread_volumes(case: Case) -> None:
    """Question unread figures on a rate card that gives no volumes, since each rate would then cover the whole lot."""
    proposal = case.proposal
    if proposal.layout is Layout.RATE_CARD and not proposal.columns(Role.UP_TO, Role.QUANTITY):
        columns = [at for at in Evidence(proposal).other_numbers() if not proposal.sheet.is_aside(at)]
        for at in [at for at in columns if tender_role(proposal.sheet.headings[at]) is None][:1]:
            reason = (
                "These figures are not read, and no column limits the offers. If they do not, give the role ignore."
            )
            case.ask_about([at], reason, proposal.mapping("If each is the most units at that rate", {at: Role.UP_TO}))


def fact_as_supplier(case: Case) -> None:
    """Question a row whose supplier is named like a fact, such as "Engineer's estimate" or "Last year"."""
    at = case.proposal.column(Role.BIDDER)
    if at is not None and case.proposal.sheet.sole_bidder is None:
        names = {text_of(cell) for cell in case.proposal.sheet.sample.columns[at]}
        facts = {name for name in names if is_estimate(name) or names_a_fact(name, surely=True)}
        for row, cells in _rows(case) if facts else ():
            if cells[at] in facts and row not in case.proposal.rows:
                reason = (
                    f"{quoted(text_of(cells[at]))} sounds like a fact. If it is a supplier, give the row the role keep."
                )
                case.ask_about_row(row, reason, Remedy("To leave it out", "leave_out", str(row)))


def free_offers(case: Case) -> None:
    """Question a cost of 0. In a tabulation, where formulas show an empty line as 0, warn that it is no offer."""
    assert case.layout
    if case.proposal.asked.zero:
        return
    for entry in (entry for entry in case.entries if entry.is_free):
        reason = 'A cost of 0 would win, but it often stands for no offer. If it is an offer, the choice is "free".'
        case.ask(reason, case.layout.locate(entry.row, "value"), Remedy("If it is none", "zero", "none"))
    table = Tabulated(case)
    for _, total, rate in table.suppliers:
        at = total or 0 if rate is None else rate
        for row in (row for row in table.lots if number_in(table.cells[row][at]) == 0):
            remedy = Remedy("If it is an offer, free of charge", "zero", "free")
            case.warn("A price of 0 was read as no offer.", case.proposal.sheet.place(row, at), remedy)
            return


def far_below_the_rest(case: Case) -> None:
    """Warn of an offer far below the others. Question it if an unread column sets it apart, as a unit would."""
    assert case.layout
    proposal, found = case.proposal, list(islice(far_below(case.entries, case.setting.lots), MOST_ERRORS))
    is_list = proposal.layout in (Layout.BUNDLE_IN_CELL, Layout.RATE_CARD)
    cells = dict(proposal.sheet.rows()) if found and is_list else {}
    unknown = [at for at in proposal.unread() if not proposal.sheet.is_aside(at)]
    for entry, other, reason in (each for each in found if not (is_list and each[0].row in proposal.rows)):
        if is_list and (differ := [at for at in unknown if cells[entry.row][at] != cells[other.row][at]]):
            reason += f" They differ in {proposal.sheet.column(differ[0])}, which is not read. Are they in one unit?"
            case.ask_about_row(entry.row, reason, Remedy("If the price is right", "row", f"{entry.row}=keep"))
        else:
            case.warn(reason, case.layout.locate(entry.row, "value"))


def marked_unlike_the_rest(case: Case) -> None:
    """Question a column of unknown words that sets a lot's lowest offer apart, as a status in any language would."""
    proposal, sheet = case.proposal, case.proposal.sheet
    is_list = proposal.layout in (Layout.BUNDLE_IN_CELL, Layout.RATE_CARD)
    columns = [
        at for at in proposal.unread() if is_list and not sheet.is_aside(at) and Evidence(proposal).holds_words(at)
    ]
    cells = dict(_rows(case)) if columns else {}
    lowest = [
        min(some, key=lambda offer: offer.each).entry.row for some in by_lot(case.entries if cells else ()).values()
    ]
    for at in (at for at in columns if not UNIT_HEADING.fullmatch(words_of(sheet.headings[at]))):
        marks = Counter(text_of(each[at]) for each in cells.values())
        usual, count = max(marks.items(), key=lambda mark: mark[1], default=("", 0))
        odd = [row for row in lowest if cells[row][at] not in (usual, "") and row not in proposal.rows]
        if odd and len(marks) <= 3 and 3 * count >= 2 * len(cells):
            reason = (
                f"The lowest offer for a lot is marked {quoted(text_of(cells[odd[0]][at]))} here, unlike most. "
                f"If that rules it out, leave out row {odd[0]}."
            )
            case.ask_about([at], reason, proposal.mapping("If the column has no bearing", {at: Role.IGNORE}))


def unit_or_line(case: Case) -> None:
    """Question ceilings and prices of which one seems to be for a unit, and the other for the whole line."""
    proposal, lots = case.proposal, case.setting.lots
    room = {name: lots[name].reserve / min(each.each for each in some) for name, some in _lines(case).items()}
    covered = [name for name, times in room.items() if times >= 0.8 * lots[name].supply >= 4]
    wide = [
        name for name, times in room.items() if times >= min(0.8 * lots[name].supply, max(4, sqrt(lots[name].supply)))
    ]
    heading, prices = _unsettled_budget(case), _line_prices(case, guessed=True)
    doubtful = covered if 2 * len(covered) >= len(room) else []
    if BUDGET.search(plain(heading)):
        doubtful = wide if 2 * len(wide) >= len(room) else covered
    if heading and doubtful:
        lot = lots[doubtful[0]]
        reason = (
            f"Is {lot.reserve:,.10g} the most for one unit of {quoted(doubtful[0])}, or for all {lot.supply:,}? "
            "If it is for one unit, give this column the role reserve."
        )
        case.ask_about_budget(heading, reason, Remedy("If it is for the line", "column", f"{heading}=line_reserve"))
    elif prices and covered and 2 * len(covered) >= len(room):
        reason = "These prices were read as those of whole lines, but by the ceilings they look like those of one unit."
        case.ask_about(list(prices), reason, proposal.mapping("If each is for one unit", prices))
    elif prices and _adds_up_as_rates(case):
        reason = "The row of totals is the sum of these prices times the quantities."
        case.ask_about(list(prices), reason, proposal.mapping("If each is for one unit", prices))


def single_units(case: Case) -> None:
    """Question a sheet without quantities whose offers, of one unit each, would leave most of each lot unbought."""
    proposal, lots, lines = case.proposal, case.setting.lots, _lines(case)
    few = [name for name, some in lines.items() if lots[name].supply > 2 * len(some) == 2 * sum(o.units for o in some)]
    roles = _line_prices(case, guessed=False)
    if roles and few and 2 * len(few) >= len(lines) and not proposal.columns(Role.QUANTITY, Role.SUPPLY):
        reason = f"Each price was read as an offer of one unit, of the {lots[few[0]].supply:,} of {quoted(few[0])}."
        remedy = proposal.mapping("If each is a rate for every unit", roles)
        if 0 < 2 * lots[few[0]].reserve < min(offer.each for offer in lines[few[0]]):
            roles = {at: Role.LOT_PRICE if role is Role.RATE else Role.LOT_PRICES for at, role in roles.items()}
            remedy = proposal.mapping("If each is for the lot's whole quantity", roles)
        if guessed := _line_prices(case, guessed=True):
            case.ask_about(list(guessed), reason, remedy)
        else:
            case.warn(reason, proposal.header_place(min(roles)), remedy)


def _lines(case: Case) -> dict[str, list[Priced]]:
    """Return the offers for each lot of several units."""
    several = {name for name, lot in case.setting.lots.items() if lot.supply > 1}
    return {name: some for name, some in by_lot(case.entries if several else ()).items() if name in several}


def _line_prices(case: Case, guessed: bool) -> dict[int, Role]:
    """Return the columns that are read as prices of whole offers, each with the role that it would have for rates."""
    proposal = case.proposal
    columns = [] if proposal.columns(Role.RATES) else proposal.columns(Role.PRICE, Role.BIDS)
    columns = [at for at in columns if not (guessed and at in proposal.fixed)]
    return {at: Role.RATE if proposal.roles[at] is Role.PRICE else Role.RATES for at in columns}


def _unsettled_budget(case: Case) -> str:
    """Return the heading of the file's ceilings, unless that or the user says what they are for."""
    heading = case.terms.headings.get(Role.RESERVE, "") if case.terms and not case.setting.existing else ""
    goods = case.terms.reading.columns if case.terms and case.terms.reading else {}
    said = {label.casefold() for label in (case.goods_reading.columns if case.goods_reading else ())}
    said |= {label.casefold() for at, label in enumerate(goods) if f"column {chr(ord('a') + at)}" in said}
    said |= {case.proposal.sheet.headings[at].casefold() for at in case.proposal.fixed}
    is_line = bool(case.terms and Role.LINE_RESERVE in case.terms.headings)
    return "" if is_line or heading.casefold() in said or is_per_unit(heading) else heading


def _adds_up_as_rates(case: Case) -> bool:
    table = Tabulated(case)
    for at, prices in table.prices.items() if set(table.quantities.values()) - {1} else ():
        extended = sum(price * table.quantities.get(row, 1) for row, price in prices.items())
        if any(extended and about_equal(extended, table.number(row, at)) for row in case.proposal.totals):
            return True
    return False


def wrong_line_totals(case: Case) -> None:
    """Report a row of a list whose total is not its rate times its quantity."""
    proposal, sheet = case.proposal, case.proposal.sheet
    roles = {tender_role(sheet.headings[at]): at for at in _guessed_unread(case)}
    rate, total = (proposal.column(role) or roles.get(role) for role in (Role.RATE, Role.PRICE))
    quantity, told = proposal.column(Role.QUANTITY), 0
    if rate is None or total is None or quantity is None or proposal.layout in GRIDS:
        return
    for row, cells in _rows(case):
        units, each, amount = (number_in(cells[at], proposal.decimal_mark or ".") for at in (quantity, rate, total))
        if units and each and amount and not about_equal(units * each, amount) and (told := told + 1) <= MOST_ERRORS:
            reason = f"This total is {amount:,.2f}, but {units:,.10g} at {each:,.10g} make {units * each:,.2f}."
            case.warn(
                f"{reason} The {'rate' if proposal.columns(Role.RATE) else 'total'} was read.", sheet.place(row, total)
            )

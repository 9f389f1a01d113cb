"""Checks that each column which a tabulation takes for a supplier is one, and that their prices can be compared."""

import re
from collections.abc import Callable, Iterator
from itertools import combinations, islice
from math import isclose
from statistics import fmean, median_high, median_low

from truebid.domain.values import quoted
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.checks.figures import Figures, Tabulated
from truebid.formats.sheets.currencies import CURRENCY
from truebid.formats.sheets.model import SUPPLIERS, Layout, Role
from truebid.formats.sheets.numerals import about_equal
from truebid.formats.sheets.tables import first_rows
from truebid.formats.sheets.tender_words import VOIDED, names_a_fact, names_a_firm, tax_basis
from truebid.formats.sheets.vocabulary import mentions_total, plain
from truebid.limits import MOST_ERRORS

_ROWS, _COLUMNS = 60, 12
"""So many are enough to tell that a column is worked out from others."""
_SUMMARIES: dict[str, Callable[[list[float]], float]] = {"least": min, "most": max, "sum": sum, "mean": fmean}
_STATED_CURRENCY = re.compile(
    rf"(?:^|[(\[,/] ?|\b[ie]n )({CURRENCY})(?=$|[)\],/]| (?:ex|in|net))|\s((?=[A-Z]{{3}}$|\W){CURRENCY})$"
)


def summary_columns(case: Case) -> None:
    """Leave out a column that is the least, the most, the sum or the mean of the others in every row."""
    proposal = case.proposal
    if proposal.sheet.groups or proposal.layout not in (Layout.TABULATION, Layout.PRICE_PER_GOOD):
        return
    table = Tabulated(case, (Layout.TABULATION, Layout.PRICE_PER_GOOD))
    table.lots = [row for row in table.lots if not any(map(mentions_total, table.cells[row][:2]))][:200]
    figures = {at: table.column(at) for at in proposal.columns(Role.BIDS, Role.GOOD)}
    for at in (at for at in sorted(figures, reverse=True)[:4] if at not in proposal.fixed):
        rows = ([each[row] for other, each in figures.items() if other != at and row in each] for row in table.lots)
        pairs = [(figures[at].get(row), some) for row, some in zip(table.lots, rows, strict=True) if some]
        for name, work_out in _SUMMARIES.items() if sum(len(some) > 1 for _, some in pairs) > 1 else ():
            if all(about_equal(figure, work_out(some)) for figure, some in pairs):
                remedy = proposal.mapping("If it holds offers", {at: proposal.roles[at]})
                reason = f"This is the {name} of the other columns, so it was not read."
                case.warn(reason, proposal.header_place(at), remedy)
                proposal.roles[at] = Role.IGNORE
                del figures[at]
                break


def not_a_supplier(case: Case) -> None:
    """Question a column that is out of scale, is worked out from others, is headed like a fact, or has a status."""
    proposal, table = case.proposal, Tabulated(case)
    usual, statuses = _usual_prices(case, table), dict(_remarks_by_column(case, table, VOIDED.search))
    for at in (at for at in table.prices if at not in proposal.fixed):
        name = proposal.sheet.owners[at]
        if name in statuses:
            reason = f"This supplier is marked {quoted(statuses[name])}, but its prices would take part."
        elif far := _out_of_scale(table.prices[at], usual, 4 if case.setting.tender else 10):
            reason = f"These figures are out of scale with the others: {far[0]:,.10g} beside {far[1]:,.10g}."
        elif how := not names_a_firm(name) and _worked_out(case, table, at):
            reason = f"In every row, this is {how}."
        elif names_a_fact(name):
            reason = "This is headed like a fact, and not like a bidder."
        else:
            continue
        remedy = proposal.mapping("To leave it out", {at: Role.IGNORE})
        case.ask_about([at], f"{reason} If it holds offers that count, give it the role {proposal.roles[at]}.", remedy)


def _usual_prices(case: Case, table: Tabulated) -> Figures:
    """Return a middling price for each lot, from the suppliers that the user has confirmed if there are any."""
    usual, tender = {}, case.setting.tender
    for row in table.lots:
        figures = table.row(row)
        confirmed = [figure for at, figure in figures.items() if at in case.proposal.fixed]
        lot, units = case.setting.lot(table.label(row)), table.quantities.get(row, 1)
        ceiling = lot.reserve * units if lot else table.budgets.get(row, 0)
        if len(figures) > 1:
            sample = confirmed or [*figures.values(), *([ceiling] if tender and ceiling else [])]
            usual[row] = median_high(sample) if tender else median_low(sample)  # the doubt falls on what would win
    return usual


def _out_of_scale(prices: Figures, usual: Figures, factor: int) -> tuple[float, float] | None:
    """Return a price and the usual one, if most of these prices are more than `factor` times away."""
    pairs = [(price, usual[row]) for row, price in prices.items() if row in usual]
    far = [(price, other) for price, other in pairs if not other / factor <= price <= other * factor]
    return far[0] if 2 * len(far) > len(pairs) else None


def _worked_out(case: Case, table: Tabulated, column: int) -> str | None:
    """Say how a column follows from the others, if it does so in more rows than chance explains."""
    own = dict(islice(table.prices[column].items(), _ROWS))
    for how, figures, least in _derivations(case, table, column) if len(set(own.values())) > 1 else ():
        rows = [row for row in own if row in figures]
        if len(rows) >= max(least, len(own) - 1) and all(about_equal(abs(own[row]), figures[row]) for row in rows):
            return how
    return None


def _derivations(case: Case, table: Tabulated, column: int) -> Iterator[tuple[str, Figures, int]]:
    """Yield each way to work out a column: its words, its figures, and the fewest rows that must bear it out."""
    sheet, rows = case.proposal.sheet, list(table.prices[column])[:_ROWS]
    before = [at for at in table.prices if at < column][:_COLUMNS]  # of three that add up, the last is the result
    earlier = {quoted(sheet.owners[at]): table.prices[at] for at in before}
    offers = {row: some for row in rows if (some := [each[row] for each in earlier.values() if row in each])}
    lowest, highest = ({row: pick(some) for row, some in offers.items()} for pick in (min, max))
    sources = earlier | {"the lowest price": lowest, "the highest": highest, "the budget": table.budgets}
    for (first, one), (second, other) in combinations(sources.items(), 2):
        differences = {row: abs(one[row] - other[row]) for row in rows if row in one and row in other}
        yield f"the difference of {first} and {second}", differences, 3
    for name, prices in earlier.items():
        shared = [row for row in rows if row in prices]
        if any(table.quantities.get(row, 1) != 1 for row in shared):
            yield f"{name} times the quantity", {row: prices[row] * table.quantities.get(row, 1) for row in shared}, 2
        ratio = max(((prices[row], table.prices[column][row] / prices[row]) for row in shared), default=(0, 1))[1]
        if ratio > 1 and isclose(ratio, percent := round(ratio, 3), abs_tol=1e-4) and percent != 1:
            yield f"{name} plus {percent - 1:.1%}", {row: prices[row] * percent for row in shared}, 3


def _remarks_by_column(case: Case, table: Tabulated, search: Callable[[str], object]) -> Iterator[tuple[str, str]]:
    """Yield each matching text in a supplier's columns: in the titles, the header or a row of remarks."""
    sheet, lots = case.proposal.sheet, set(table.lots)
    top = [each for each in first_rows(sheet.table, 100) if each[0] <= sheet.header_row] if table.suppliers else []
    names = {each.name for each in table.suppliers}
    for _, cells in (*top, *(each for each in table.cells.items() if each[0] not in lots)):
        for name, cell in zip(sheet.owners, cells, strict=False):
            if name in names and isinstance(cell, str) and search(plain(cell[:200])):
                yield name, cell


def unlike_amounts(case: Case) -> None:
    """Refuse suppliers whose headings give different currencies, and question a mix of prices with and without tax."""
    proposal, table = case.proposal, Tabulated(case)
    places = {proposal.sheet.owners[at]: at for at in proposal.columns(*SUPPLIERS)}
    for name, text in _remarks_by_column(case, table, bool):
        if found := _STATED_CURRENCY.search(text):
            case.setting.currency.see(found[1] or found[2], proposal.header_place(places[name]))
    bases = {tax_basis(text): (name, text) for name, text in _remarks_by_column(case, table, _says_tax)}
    if len({name for name, _ in bases.values()}) > 1 and not all(
        places[n] in proposal.fixed for n, _ in bases.values()
    ):
        (_, first), (name, second) = bases.values()
        reason = f"{quoted(second)} cannot be compared with {quoted(first)}. Give all prices with tax, or all without."
        case.ask(reason, proposal.header_place(places[name]))


def _says_tax(text: str) -> bool:
    """Whether a text says how tax is treated. A firm's name may merely end in "Inc" or start with "Net"."""
    return bool(tax_basis(text) and re.search(r"\b(vat|gst|tax|mwst|ust|iva|btw|moms|ht|ttc|netto|brutto)\b", text))


def wrong_totals(case: Case) -> None:
    """Report a line whose total is not its rate times its quantity, and a sum that is not that of its lines."""
    table, sheet, found = Tabulated(case), case.proposal.sheet, []
    for _, total, rate in (each for each in table.suppliers if each.total is not None and each.rate is not None):
        amounts = table.column(total)
        for row, each in table.column(rate).items():
            units, amount = table.quantities.get(row, 0), amounts.get(row)
            if units and amount and not about_equal(units * each, amount):
                reason = f"This total is {amount:,.2f}, but {units:,.10g} at {each:,.10g} make {units * each:,.2f}."
                found.append((f"{reason} The total was read.", sheet.place(row, total)))
        stated = {row: figure for row in case.proposal.totals if (figure := table.number(row, total))}
        lines = sum(table.prices[total or 0].values())
        if len(stated) == 1 and not about_equal(lines, max(stated.values())):
            reason = (
                f"This sum is {max(stated.values()):,.2f}, but the lines add up to {lines:,.2f}. The lines were read."
            )
            found.append((reason, sheet.place(max(stated), total)))
    for reason, place in found[:MOST_ERRORS]:
        case.warn(reason, place)
    if len(found) > MOST_ERRORS:
        case.warn(f"{len(found) - MOST_ERRORS:,} more of the totals do not agree with their parts.")

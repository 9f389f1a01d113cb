"""Checks that each row which a tabulation takes for a lot is one."""

from collections import Counter
from itertools import pairwise
from math import isclose

from truebid.domain.values import quoted
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.checks.figures import Figures, Tabulated
from truebid.formats.sheets.model import Layout, Role
from truebid.formats.sheets.numerals import about_equal
from truebid.formats.sheets.packages import mentions_package
from truebid.formats.sheets.tender_words import names_a_fact
from truebid.refusals import Remedy

_GAP = 30
"""Lots differ much in size, so only rows that are this many times smaller than all the rest are out of scale."""


def not_a_lot(case: Case) -> None:
    """Question a row that is worked out from others, is out of scale, may be a package, or is labelled like a fact."""
    table = Tabulated(case)
    rows = {row: figures for row in table.lots if (figures := table.row(row))}
    small = _below_a_gap(rows) - table.budgets.keys() - table.quantities.keys()
    computed = _worked_out(case, table, rows)
    for row in table.lots:
        label, remedy = table.label(row), Remedy("To leave it out", "leave_out", str(row))
        if row in case.proposal.rows or case.setting.lot(label) or (not label and row not in computed):
            continue
        words = "" if row in table.quantities else label  # an item with a quantity is one, whatever it is called
        if row in computed:
            reason = f"For every bidder, this row is {computed[row]}."
        elif mentions_package(words) or (case.setting.tender and _may_be_package(table, rows, row)):
            reason = "This row may be a price for the other lots together, which would then be awarded twice."
            remedy = Remedy("If it is a package of them all", "row", f"{row}=package")
        elif row in small:
            reason = "This row's figures are far smaller than the others."
        elif names_a_fact(words, surely=row in table.budgets or not _all_described(table, row)):
            reason = "This row is labelled like a fact, and not like a lot."
        else:
            continue
        case.ask_about_row(row, f"{reason} If {quoted(label)} is a lot, give the row the role keep.", remedy)


def fact_as_lot(case: Case) -> None:
    """Question a column that seems to be no lot, where the lots stand across the top and are not listed."""
    proposal, table = case.proposal, Tabulated(case, (Layout.PRICE_PER_GOOD,))
    columns = {at: figures for at in proposal.columns(Role.GOOD) if (figures := table.column(at))}
    small = _below_a_gap(columns)
    for at in (at for at in columns if not case.setting.known and at not in proposal.fixed):
        if at in small or names_a_fact(proposal.sheet.headings[at], surely=True):
            reason = "This looks like a fact about each bidder. If it is a lot, give it the role good."
            case.ask_about([at], reason, proposal.mapping("To leave it out", {at: Role.IGNORE}))


def _all_described(table: Tabulated, but: int) -> bool:
    """Whether the other rows have a budget or a quantity, so that a row with neither stands out."""
    return any(2 * (len(given) - (but in given)) >= len(table.lots) for given in (table.budgets, table.quantities))


def _below_a_gap(rows: dict[int, Figures]) -> set[int]:
    """Return the rows, or columns, that lie below a wide gap in size."""
    sizes = sorted((max(map(abs, figures.values())), row) for row, figures in rows.items())
    for count, ((size, _), (larger, _)) in enumerate(pairwise(sizes), 1):
        if larger > _GAP * size and count <= len(sizes) - count > 1:
            return {row for _, row in sizes[:count]}
    return set()


def _worked_out(case: Case, table: Tabulated, rows: dict[int, Figures]) -> dict[int, str]:
    """Find the rows that are the sum of those above, or one percentage of it, as a subtotal or a tax is."""
    found: dict[int, str] = {}
    whole, section = _Sums(), _Sums()
    for row in table.cells:
        if row in case.proposal.totals:
            section = _Sums()
        elif figures := rows.get(row):
            share = section.share(figures) or whole.share(figures)
            if share and table.quantities.get(row, 1) == 1:
                found[row] = "the sum of the rows above" if share == 1 else f"{share:.1%} of the rows above"
            if row in found and share == 1:
                section = _Sums()
            else:
                whole.add(figures)
                section.add(figures)
    return found


class _Sums:
    """Each supplier's sum over some rows."""

    def __init__(self) -> None:
        self._sums = Counter[int]()
        self._rows: list[Figures] = []

    def add(self, figures: Figures) -> None:
        self._sums.update(figures)
        self._rows = [*self._rows[-1:], figures]

    def share(self, figures: Figures) -> float | None:
        """Return the one round share of the sums that these figures are, unless the rows above are shares too."""
        share = self._share(figures)
        return share if len(self._rows) > 1 and (share == 1 or not all(map(self._share, self._rows))) else None

    def _share(self, figures: Figures) -> float | None:
        pairs = [(self._sums[at], figure) for at, figure in figures.items()]
        if len({total for total, _ in pairs}) < 2 or not all(total for total, _ in pairs):
            return None
        share = round(400 * max(pairs)[1] / max(pairs)[0]) / 400
        slack = 0.51 if min(pairs)[0] > 5000 else 0.0051  # a large tax may be rounded to whole units
        return share if all(isclose(total * share, figure, abs_tol=slack) for total, figure in pairs) else None


def _may_be_package(table: Tabulated, rows: dict[int, Figures], row: int) -> bool:
    """Whether a row's prices are a little under the sums of the others, and something else sets it apart too."""
    others = len(rows) - 1
    if row not in rows or not 1 < others < 200 or table.quantities.get(row, 1) > 1:
        return False
    for at, price in rows[row].items():
        if not 0.7 <= price / (sum(table.prices[at].values()) - price or 1e-9) <= 1:
            return False
    if budget := table.budgets.get(row):
        return about_equal(2 * budget, sum(table.budgets.values()))
    return row == max(rows) and (_all_described(table, row) or len(rows[row]) < len(table.prices) or others > 3)

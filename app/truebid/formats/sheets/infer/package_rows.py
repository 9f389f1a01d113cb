"""Proposes which rows of a tabulation price a package of the lots in other rows."""

from truebid.domain.values import quoted
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import Role, RowRole
from truebid.formats.sheets.numerals import number_in
from truebid.formats.sheets.packages import Packages, says_all
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import Cell, text_of, tidy
from truebid.formats.sheets.vocabulary import mentions_total


def propose_packages(proposal: Proposal, setting: Setting) -> None:
    """Mark each row whose label lists other lots or means them all. One with a quantity of its own is a lot."""
    sheet, side = proposal.sheet, proposal.label_column
    passed = {*proposal.leave_out, *setting.options.leave_out, *sheet.table.looks.struck}
    rows = {row: cells for row, cells in sheet.sample.by_row() if cells[side] != "" and row not in passed}
    labels = {row: tidy(text_of(cells[side])) for row, cells in rows.items()}
    by_label = {label: rows[row] for row, label in labels.items()}
    packages, known = Packages(list(by_label)), setting.known
    lists = {row: parts for row, label in labels.items() if (parts := packages.named_in(label))}
    lots = [
        label
        for row, label in labels.items()
        if row not in lists
        and not (says_all(label) or mentions_total(label))
        and rows[row].count("") < len(rows[row]) - 1
    ]
    for row, label in labels.items():
        counts = any((number_in(rows[row][at]) or 0) > 1 for at in proposal.columns(Role.SUPPLY))
        if row in proposal.rows or counts or (known and known.find(label)):
            continue
        if named := lists.get(row):
            if "+" in label or ";" in label or _near_the_sum(proposal, rows[row], [by_label[part] for part in named]):
                proposal.rows[row] = RowRole.PACKAGE
        elif says_all(label, len(lots)):
            proposal.rows[row] = RowRole.PACKAGE
            setting.remarks.notes.append(f"{sheet.place(row)}: {quoted(label)} was read as a package of every lot.")


def _near_the_sum(proposal: Proposal, package: list[Cell], parts: list[list[Cell]]) -> bool:
    """Whether the prices bear out a label such as "Sand and gravel", which might also name a lot of its own."""
    for at in proposal.columns(Role.BIDS, Role.LOT_PRICES):
        price, prices = number_in(package[at]), [number_in(cells[at]) or 0 for cells in parts]
        if price and all(prices) and not max(prices) <= price <= 1.5 * sum(prices):
            return False
    return True

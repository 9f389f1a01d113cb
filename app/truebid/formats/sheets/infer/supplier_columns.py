"""Proposes the roles of a supplier's several columns in a tabulation: its rates, its totals, and the rest."""

from itertools import permutations

from truebid.domain.values import quoted
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import SUPPLIERS, Role
from truebid.formats.sheets.numerals import about_equal, number_in
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.sheet import ColumnGroup
from truebid.formats.sheets.tender_words import ESTIMATE, tender_role, words_of
from truebid.formats.sheets.vocabulary import SUMMARY, key_of
from truebid.refusals import Ambiguous

_ROWS = 100
_MOST_COLUMNS = 8


def propose_groups(proposal: Proposal, setting: Setting) -> None:
    """A total is known by being a rate times the quantity. The headings decide only where the numbers cannot."""
    groups = proposal.sheet.groups
    product = _find_product(proposal)
    if product and product[0] not in proposal.fixed:
        proposal.roles = {at: role for at, role in proposal.roles.items() if role is not Role.SUPPLY}
        proposal.roles[product[0]] = Role.SUPPLY
    several = any(lot.supply > 1 for lot in setting.lots.values()) and not proposal.columns(Role.SUPPLY)
    for group in groups:
        roles = {tender_role(heading): at for at, heading in group.parts.items()}
        rate, total = roles.get(Role.RATE), roles.get(Role.PRICE)
        if product and max(product[1:]) < len(group.parts):
            rate, total = (list(group.parts)[offset] for offset in product[1:])
        wanted = {rate: Role.RATES, total: Role.LOT_PRICES if several and rate is not None else Role.BIDS}
        said = [proposal.fixed[at] for at in group.parts if at in proposal.fixed]
        if (
            (total in proposal.fixed and proposal.fixed[total] not in SUPPLIERS)
            or (rate is None and total is None and said)
            or (not said and not _is_supplier(proposal, group, setting))
        ):
            wanted = {}
        elif rate is None and total is None:
            wanted = {max(group.parts): Role.BIDS}
            reason = f"Which of the columns of {quoted(group.name)} holds its price for the line?"
            remedy = proposal.mapping("If it is this one", {max(group.parts): Role.BIDS})
            proposal.faults.append(Ambiguous(reason, proposal.header_place(max(group.parts)), remedy=remedy))
        for at in group.parts.keys() - proposal.fixed.keys():
            if at in wanted or not wanted:
                proposal.roles[at] = wanted.get(at, Role.IGNORE)


def _is_supplier(proposal: Proposal, group: ColumnGroup, setting: Setting) -> bool:
    if not any(any(_figures(proposal, at)) for at in group.parts):
        return False
    if not group.name:
        reason, at = "No supplier is named above these prices. Type its name there.", max(group.parts)
        remedy = proposal.mapping("If they are no supplier's", dict.fromkeys(group.parts, Role.IGNORE))
        proposal.faults.append(Ambiguous(reason, proposal.header_place(at), remedy=remedy))
        return False
    if is_estimate(group.name):
        setting.remarks.notes.append(f"{quoted(group.name)} was read as neither a supplier nor a ceiling.")
        return False
    return not SUMMARY.fullmatch(key_of(group.name))


def is_estimate(name: str) -> bool:
    return bool(ESTIMATE.search(words_of(name)))


def _figures(proposal: Proposal, column: int, mark: str = ".") -> list[float | None]:
    return [number_in(cell, mark) for cell in proposal.sheet.sample.columns[column][:_ROWS]]


def _find_product(proposal: Proposal) -> tuple[int, int, int] | None:
    """Return the quantity's column, and the places within a group of the rate and of the total that it makes."""
    groups = proposal.sheet.groups[:_MOST_COLUMNS]
    grouped = {at for group in proposal.sheet.groups for at in group.parts}
    fixed = [at for at, role in proposal.fixed.items() if role in (Role.SUPPLY, Role.QUANTITY)]
    sides = fixed or [at for at in range(len(proposal.sheet.headings)) if at not in grouped | proposal.fixed.keys()]
    for mark in ".,":
        figures = [[_figures(proposal, at, mark) for at in list(group.parts)[:_MOST_COLUMNS]] for group in groups]
        for side in sides[: 2 * _MOST_COLUMNS]:
            quantities = _figures(proposal, side, mark)
            for rate, total in permutations(range(len(figures[0])), 2):
                agree = [
                    about_equal(quantity * price, amount)
                    for columns in figures
                    if max(rate, total) < len(columns)
                    for quantity, price, amount in zip(quantities, columns[rate], columns[total], strict=True)
                    if quantity and quantity != 1 and price and amount
                ]
                if 2 * sum(agree) > len(agree):
                    return side, rate, total
    return None

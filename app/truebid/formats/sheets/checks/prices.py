"""Checks that the column which is read as the price holds the price."""

from itertools import islice

from truebid.domain.values import quoted
from truebid.formats.parsed import SlimBid
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.model import PRICES, Role
from truebid.formats.sheets.numerals import number_in
from truebid.formats.sheets.parse.row_per_good import RowPerGood
from truebid.formats.sheets.vocabulary import ALSO_THE_BID, is_per_unit, says_total
from truebid.refusals import Invalid

_WHOLE_BID = ("bundleprice", "packageprice", "totalbid")


def _guessed_price(case: Case) -> list[int]:
    return [at for at in case.proposal.columns(Role.PRICE) if at not in case.proposal.fixed]


def scaled_or_per_unit(case: Case) -> None:
    """Refuse prices whose heading says that they are in thousands, or for one unit."""
    proposal = case.proposal
    proposal.refuse_scaled(PRICES, case.setting)
    for at in (at for at in _guessed_price(case) if is_per_unit(proposal.sheet.headings[at])):
        reason, place = "A price is for the whole bid, and these are not.", proposal.header_place(at)
        remedy = proposal.mapping("To multiply them by the quantities", {at: Role.UNIT_PRICE})
        if case.setting.optimal:
            remedy = proposal.mapping("To take each as an offer for each unit", {at: Role.RATE})
        proposal.faults.append(Invalid(reason, place, remedy=remedy))


def counting_up(case: Case) -> None:
    """Question prices that run 1, 2, 3, as the numbers of the bids would."""
    proposal, data = case.proposal, Evidence(case.proposal)
    for at in filter(data.counts_up, _guessed_price(case)):
        may_be_number, several = proposal.sheet.keys[at] in ALSO_THE_BID, len(data.bids) > 2
        if number_in(data.cells(at)[0]) in (0, 1) or (may_be_number and several):
            reason, place = "These prices count up by one, as the numbers of bids would.", proposal.header_place(at)
            if others := [other for other in data.other_numbers() if not data.counts_up(other)]:
                case.ask(reason, place, proposal.mapping("If the price is in another column", {others[-1]: Role.PRICE}))
            elif several or may_be_number:
                case.warn(reason, place, proposal.mapping("If they are prices", {at: Role.PRICE}))


def larger_total(case: Case) -> None:
    """Warn of an unread column of totals that exceeds the price."""
    proposal, sheet, data = case.proposal, case.proposal.sheet, Evidence(case.proposal)
    for price, at in ((price, at) for price in _guessed_price(case) for at in data.other_numbers()):
        sizes = zip(map(number_in, data.cells(at)), map(number_in, data.cells(price)), strict=True)
        is_total = sheet.is_aside(at) and says_total(sheet.headings[at]) and not data.counts_up(at)
        is_more = any(total and amount and total > amount for total, amount in sizes)
        if is_total and is_more and not data.is_sum(at, proposal.columns(Role.GOOD)):
            remedy = proposal.mapping("If it is the price", {at: Role.PRICE})
            case.warn("This is more than the price, and was not read.", proposal.header_place(at), remedy)


def whole_quantities(case: Case) -> None:
    """Warn that each cell of a tabulation prices its row's whole quantity."""
    proposal = case.proposal
    for at in proposal.columns(Role.SUPPLY) if not proposal.columns(Role.RATES) else ():
        if at not in proposal.fixed and any((number_in(cell) or 0) > 1 for cell in proposal.sheet.sample.columns[at]):
            reserve = ", and the reserve or ceiling as that of one unit" if proposal.columns(Role.RESERVE) else ""
            reason = f"Each offer was read as the price of this whole quantity{reserve}."
            case.warn(reason, proposal.header_place(at), proposal.mapping("If that is right", {at: Role.SUPPLY}))


def repeated_over_rows(case: Case) -> None:
    """Warn that a price on each of a bidder's rows was read as one, since the rows may just cost the same."""
    proposal, repeats = case.proposal, case.layout.repeats if isinstance(case.layout, RowPerGood) else {}
    no_chance = len(repeats) > 2 or (len(repeats) > 1 and any(repeats.values()))
    for at in _guessed_price(case) if repeats and not no_chance else ():
        if proposal.sheet.keys[at] not in _WHOLE_BID:
            reason = "This price stands on several of the bidder's rows, and was read as one price for them all."
            remedy = proposal.mapping("If it is each row's price, to be added up", {at: Role.LINE_PRICE})
            case.warn(reason, proposal.sheet.place(min(repeats), at), remedy)


def fused_rates(case: Case) -> None:
    """Say that the role `unit_price` has made one bid of a bidder's several rows."""
    proposal = case.proposal
    for at in proposal.columns(Role.UNIT_PRICE):
        fused = (each for each in case.entries if isinstance(each.bid, SlimBid) and len(each.bid.bundle) > 2)
        for entry in islice(fused, 1):
            reason = f"The rows of {quoted(str(entry.bidder))} were added up to one bid, which wins all or nothing."
            if case.setting.optimal:
                remedy = proposal.mapping("To let each win alone", {at: Role.RATE})
                case.warn(reason, proposal.header_place(at), remedy)
            else:
                case.setting.remarks.notes.append(reason)

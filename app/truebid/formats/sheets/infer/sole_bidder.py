"""Gives a column for the bidder to a sheet that holds one bidder's offers and has none."""

from collections.abc import Iterator
from dataclasses import replace

from truebid.domain.values import quoted
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import PRICES, SUPPLIERS, Reading, Role
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import HEADER_ROWS, Row, first_rows, text_of, tidy
from truebid.formats.sheets.tender_words import tender_role
from truebid.formats.sheets.vocabulary import MEANINGS, key_of
from truebid.mechanism.markets import Progress
from truebid.refusals import Invalid

_THE_OTHER_SIDE = (
    "customer",
    "client",
    "buyer",
    "kunde",
    "cliente",
    "kaufer",
    "acheteur",
    "comprador",
    "agent",
    "team",
)
"""In a title, these may name whoever holds the auction."""


def with_sole_bidder(sheet: Sheet, asked: Reading, setting: Setting) -> Sheet:
    """The name is the one that the user gave, or else the one in a line such as "Supplier: Alder", or the file's."""
    options, proposal = setting.options, Proposal(sheet, asked)
    if _names_bidders(proposal, setting):
        if options.bidder:
            raise Invalid("This sheet names its bidders itself, so leave this out.", "bidder")
        return sheet
    titled = _name_in_title(sheet)
    name = options.bidder or titled or options.fallback_bidder
    priced = proposal.columns(*PRICES) or Role.PRICE in proposal.candidates("bids")
    priced = priced or not {Role.RATE, Role.PRICE}.isdisjoint(map(tender_role, sheet.headings))
    one_figure = len(Evidence(proposal).other_numbers()) == 1 and options.fallback_bidder
    if not name or not (options.bidder or priced or one_figure):
        return sheet
    source = "as asked" if options.bidder else "as its title says" if titled else "after the file's name"
    setting.remarks.notes.append(f"All of this sheet is from the bidder {quoted(name)}, {source}.")
    width, scan = len(sheet.headings), sheet.table.scan

    def rows(progress: Progress) -> Iterator[Row]:
        for row, cells in scan(progress):
            is_form = row > sheet.header_row and sum(cell != "" for cell in cells) > 1  # a lone cell is a note
            if is_form:
                cells = [*(cells + [""] * width)[:width], name, *cells[width:]]
            yield row, cells

    table = replace(sheet.table, scan=rows, split=None)
    return Sheet(table, "bids", sheet.header_rows, [*sheet.headings, "Bidder"], sheet.origin, sole_bidder=name)


def _names_bidders(proposal: Proposal, setting: Setting) -> bool:
    """Whether the sheet has a column of bidders, or one for each. A column headed Name may name the lots instead."""
    data = Evidence(proposal)
    if proposal.sheet.groups or proposal.columns(Role.BIDDER, *SUPPLIERS):
        return True
    columns = [at for some in proposal.candidates("bids").get(Role.BIDDER, ()) for at in some]
    return any(
        proposal.sheet.keys[at] != "id" and not (setting.known and data.names_goods(at, setting.known))
        for at in columns
    )


def _name_in_title(sheet: Sheet) -> str | None:
    for row, cells in first_rows(sheet.table, HEADER_ROWS):
        texts = [part for cell in cells for each in text_of(cell).split(":", 1) if (part := tidy(each))]
        if row < min(sheet.header_rows, default=0) and len(texts) > 1 and not is_number(texts[1]):
            key = key_of(texts[0])
            if MEANINGS["bids"].get(key) in ((Role.BIDDER, 0), (Role.BIDDER, 1)) and key not in _THE_OTHER_SIDE:
                return texts[1]
    return None

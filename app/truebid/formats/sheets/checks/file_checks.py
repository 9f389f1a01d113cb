"""Doubts about a file of bids as a whole: its goods that nobody listed, its units, and which way it trades."""

import re
from collections.abc import Iterable

from truebid.domain.values import quoted
from truebid.formats.parsed import ParsedTerms
from truebid.formats.sheets.checks.similar_names import Likeness
from truebid.formats.sheets.infer.headers import likely_header
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import PRICES, Role, SheetReading
from truebid.formats.sheets.numerals import is_number, number_in
from truebid.formats.sheets.parse.layouts import Layout
from truebid.formats.sheets.parse.row_per_good import RowPerGood
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import LIST_GOODS, Names, Table, alike, first_rows, listed, text_of
from truebid.formats.sheets.vocabulary import CEILING_WORDS, SALE_WORDS, TENDER_WORDS, plain, unit_in
from truebid.refusals import Ambiguous, Remedy

_NET = re.compile(r"\b(?:(ex(?:cl|kl)?|excluding|without|net|netto|ht|zzgl)|(in[ck]l?|including|gross|brutto|ttc))\b")
_WHOLE_BID = ("bundleprice", "packageprice", "totalbid")


def doubt_unlisted(goods: list[str], layout: Layout, setting: Setting) -> None:
    """Each name becomes a good of its own, so one that is really another, or several, would be sold twice."""
    if pair := alike(goods):
        reason = f"The goods {listed(pair)} differ only in letter case. Spell them alike, or list both."
        raise Ambiguous(reason, layout.sheet.place(), remedy=LIST_GOODS)
    if carried := layout.bundles.carried:
        setting.warn(f"A number after a lot was read as another such lot: {listed(carried.values())}.", LIST_GOODS)
    likeness, several, same = Likeness(goods), [], dict[str, None]()
    for good in goods if len(goods) > 1 else ():
        if likeness.may_be_several(good):
            several.append(good)
        elif other := likeness.same_as(good):
            same |= {other: None, good: None}
    if several:
        setting.warn(f"Read as one good each: {listed(several)}. If one is several, put ; between them.", LIST_GOODS)
    if same and Role.GOOD not in layout.column:
        text = f"Read as different goods: {listed(same)}. If some are the same, name them alike, with a count as 2 x A."
        setting.warn(text, LIST_GOODS)


def doubt_unread_sheets(
    tables: Iterable[Table], goods: list[str], bidders: set[object], asked: SheetReading, setting: Setting
) -> None:
    """Passing over a sheet about the goods would put every supply at 1 and every reserve at 0."""
    names = Names(goods)
    for table in tables:
        sheet = likely_header(table)
        cells = {text_of(cell) for _, row in first_rows(table, 1000) for cell in row}
        if not sheet or not any(names.find(text) for text in cells if not is_number(text)):
            continue
        columns = [[cell for cell in column if cell != ""] for column in sheet.sample.columns]
        naming = [at for at, column in enumerate(columns) if any(names.find(text_of(cell)) for cell in column)]
        naming.sort(key=lambda at: all(map(is_number, columns[at])))
        if any(role is Role.IGNORE for role in sheet.roles_in(asked.columns).values()):
            continue
        reason = "This sheet names the goods, but its headings are not known"
        remedy = Remedy("To read it for the goods", "column", f"{sheet.labels[naming[0]]}=name") if naming else None
        figures = any(
            column and all(map(is_number, column)) for at, column in enumerate(columns) if at not in naming[:1]
        )
        if naming and figures and bidders.isdisjoint(cells):
            raise Ambiguous(
                f"{reason}. Head its columns Good, Supply and Reserve, or delete it.", sheet.place(), remedy=remedy
            )
        setting.warn(f"{sheet.place()}: {reason}, so it was not read.", remedy)


def doubt_units(proposal: Proposal, terms: ParsedTerms, setting: Setting) -> None:
    """Quantities are plain numbers, so the bids and the goods must count in the same unit."""
    sheet, stock = proposal.sheet, terms.headings.get(Role.SUPPLY) or terms.headings.get(Role.CAPACITY)
    for at in proposal.columns(Role.QUANTITY) if stock else ():
        ours, theirs = unit_in(sheet.headings[at]), unit_in(stock or "")
        reason = f"This counts in another unit than {quoted(stock or '')}. Give both in the same one."
        differ = bool(ours.name and theirs.name) and ours.name != theirs.name
        if ours.scaled != theirs.scaled or (differ and (ours.scaled or (ours.sure and theirs.sure))):
            proposal.faults.append(Ambiguous(reason, proposal.header_place(at)))
        elif differ:
            setting.warn(f"{proposal.header_place(at)}: This was taken to count in the unit of {quoted(stock or '')}.")
    reserve = terms.headings.get(Role.RESERVE, "")
    for at in proposal.columns(*PRICES):
        taxes = [found.lastindex for text in (sheet.headings[at], reserve) if (found := _NET.search(plain(text)))]
        if len(set(taxes)) > 1:
            setting.warn(f"{proposal.header_place(at)}: This was compared as it stands with {quoted(reserve)}.")


def doubt_direction(proposal: Proposal, terms: ParsedTerms | None, setting: Setting) -> None:
    """An auction that sells gives a tender's lots to the dearest supplier."""
    sheet, words = proposal.sheet, SALE_WORDS if setting.tender else TENDER_WORDS
    main = [at for at in proposal.columns(Role.BIDDER, *PRICES) if at not in proposal.fixed]
    signs = [sheet.headings[at] for at in main if sheet.keys[at] in words]
    if not setting.tender:
        signs += [sheet.headings[at] for at in proposal.columns(Role.RESERVE) if sheet.keys[at] in CEILING_WORDS] * 2
        signs += [terms.headings["ceiling"]] if terms and "ceiling" in terms.headings else []
    if not signs or setting.network or setting.options.terms.get("direction") == "sell":
        return
    if setting.tender:
        setting.warn(f"{listed(signs)} sounds like a sale, but this is a tender, in which the lowest price wins.")
        return
    reason = (
        f"This sounds like a tender ({listed(dict.fromkeys(signs))}), but the auction sells, so the highest price wins."
    )
    remedy = None if setting.existing else Remedy("To buy instead", "direction", "buy")
    if len(signs) > 1 and remedy:
        proposal.faults.append(Ambiguous(f'{reason} If that is meant, set the direction to "sell".', remedy=remedy))
    else:
        setting.warn(reason, remedy)


def doubt_quantities(proposal: Proposal, setting: Setting) -> None:
    for at in proposal.columns(Role.SUPPLY):
        if at not in proposal.fixed and any((number_in(cell) or 0) > 1 for cell in proposal.sheet.sample.columns[at]):
            reserve = ", and the reserve or ceiling as that of one unit" if proposal.columns(Role.RESERVE) else ""
            text = f"{proposal.header_place(at)}: Each offer was read as the price of this whole quantity{reserve}."
            setting.warn(text, proposal.mapping("If that is right", {at: Role.SUPPLY}))


def doubt_repeats(proposal: Proposal, layout: Layout, setting: Setting) -> None:
    """One price on each of a bidder's rows is the bundle's, unless the rows just happen to cost the same."""
    price = proposal.column(Role.PRICE)
    if not isinstance(layout, RowPerGood) or not layout.repeats or price is None or price in proposal.fixed:
        return
    no_chance = len(layout.repeats) > 2 or (len(layout.repeats) > 1 and any(layout.repeats.values()))
    if not no_chance and proposal.sheet.keys[price] not in _WHOLE_BID:
        setting.warn(
            f"{proposal.sheet.place(min(layout.repeats), price)}: This price stands on several of the bidder's rows, "
            "and was read as one price for them all.",
            proposal.mapping("If it is each row's price, to be added up", {price: Role.LINE_PRICE}),
        )

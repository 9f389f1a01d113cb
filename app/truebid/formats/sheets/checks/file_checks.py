"""Checks on a file of bids as a whole: its goods that nobody listed, its units, and which way it trades."""

import re

from truebid.domain.values import quoted
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.checks.similar_names import Likeness, offers_a_choice
from truebid.formats.sheets.infer.headers import likely_header
from truebid.formats.sheets.model import PRICES, RESERVES, Role, SheetReading
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.parse.layouts import Layout
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import LIST_GOODS, Names, Table, alike, first_rows, listed, text_of
from truebid.formats.sheets.tender_words import tax_basis
from truebid.formats.sheets.vocabulary import CEILING_WORDS, SALE_WORDS, SCALE_IN_TEXT, TENDER_WORDS, unit_in
from truebid.refusals import Ambiguous, Remedy


def unlisted_goods(case: Case) -> None:
    """Warn of unlisted goods that may be spellings or lists of others, since those would be sold twice."""
    if case.layout and case.layout.goods:
        warn_of_unlisted(list(case.layout.goods), case.layout, case.setting)


def warn_of_unlisted(goods: list[str], layout: Layout, setting: Setting) -> None:
    if pair := alike(goods):
        reason = f"The goods {listed(pair)} differ only in letter case. Spell them alike, or list both."
        raise Ambiguous(reason, layout.sheet.place(), remedy=LIST_GOODS)
    if carried := layout.bundles.carried:
        setting.warn(f"A number after a lot was read as another such lot: {listed(carried.values())}.", LIST_GOODS)
    likeness, several, either, same = Likeness(goods), [], [], dict[str, None]()
    for good in goods if len(goods) > 1 else ():
        if offers_a_choice(good):
            either.append(good)
        elif likeness.may_be_several(good):
            several.append(good)
        elif other := likeness.same_as(good):
            same |= {other: None, good: None}
    if several:
        setting.warn(f"Read as one good each: {listed(several)}. If one is several, put ; between them.", LIST_GOODS)
    if either:
        advice = "If a bidder wants only one of several goods, give each a row of its own."
        setting.warn(
            f"Read as one good each: {listed(either)}. {advice}", Remedy("Then, to let one win", "exclusive", True)
        )
    if same and Role.GOOD not in layout.column:
        text = f"Read as different goods: {listed(same)}. If some are the same, name them alike, with a count as 2 x A."
        setting.warn(text, LIST_GOODS)


def unread_sheets(case: Case) -> None:
    """Question an unread sheet that names the goods. Passing it over would put every supply at 1 and reserve at 0."""
    for table in case.unread_tables if case.layout and case.layout.goods else ():
        assert case.layout
        bidders, asked = {entry.bidder for entry in case.entries}, case.goods_reading or SheetReading()
        warn_of_unread(table, list(case.layout.goods), bidders, asked, case.setting)


def warn_of_unread(table: Table, goods: list[str], bidders: set[object], asked: SheetReading, setting: Setting) -> None:
    names, sheet = Names(goods), likely_header(table)
    cells = {text_of(cell) for _, row in first_rows(table, 1000) for cell in row}
    if not sheet or not any(names.find(text) for text in cells if not is_number(text)):
        return
    if Role.IGNORE in sheet.roles_in(asked.columns).values():
        return
    columns = [[cell for cell in column if cell != ""] for column in sheet.sample.columns]
    naming = [at for at, column in enumerate(columns) if any(names.find(text_of(cell)) for cell in column)]
    naming.sort(key=lambda at: all(map(is_number, columns[at])))
    reason = "This sheet names the goods, but its headings are not known"
    remedy = Remedy("To read it for the goods", "column", f"{sheet.labels[naming[0]]}=name") if naming else None
    figures = any(column and all(map(is_number, column)) for at, column in enumerate(columns) if at not in naming[:1])
    if naming and figures and bidders.isdisjoint(cells):
        reason += ". Head its columns Good, Supply and Reserve, or delete it."
        raise Ambiguous(reason, sheet.place(), remedy=remedy)
    setting.warn(f"{sheet.place()}: {reason}, so it was not read.", remedy)


def units_unlike_the_goods(case: Case) -> None:
    """Compare the headings of the bids with those of the goods, for their units and for whether tax is included."""
    proposal, sheet, headings = case.proposal, case.proposal.sheet, case.terms.headings if case.terms else {}
    stock = headings.get(Role.SUPPLY) or headings.get(Role.CAPACITY)
    for at in proposal.columns(Role.QUANTITY) if stock else ():
        ours, theirs = unit_in(sheet.headings[at]), unit_in(stock or "")
        reason = f"This counts in another unit than {quoted(stock or '')}. Give both in the same one."
        differ = bool(ours.name and theirs.name) and ours.name != theirs.name
        if ours.scaled != theirs.scaled or (differ and (ours.scaled or (ours.sure and theirs.sure))):
            case.ask(reason, proposal.header_place(at))
        elif differ:
            case.warn(f"This was taken to count in the unit of {quoted(stock or '')}.", proposal.header_place(at))
    reserve = headings.get(Role.RESERVE, "")
    for at in proposal.columns(*PRICES):
        if {tax_basis(sheet.headings[at]), tax_basis(reserve)} == {1, 2}:
            case.warn(f"This was compared as it stands with {quoted(reserve)}.", proposal.header_place(at))


def wrong_direction(case: Case) -> None:
    """Question a tender's headings in an auction that sells, which would give each lot to the dearest supplier."""
    proposal, setting, terms = case.proposal, case.setting, case.terms
    sheet, words = proposal.sheet, SALE_WORDS if setting.tender else TENDER_WORDS
    main = [at for at in proposal.columns(Role.BIDDER, *PRICES) if at not in proposal.fixed]
    signs = [sheet.headings[at] for at in main if sheet.keys[at] in words]
    if not setting.tender:
        signs += [sheet.headings[at] for at in proposal.columns(*RESERVES) if sheet.keys[at] in CEILING_WORDS] * 2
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
        case.ask(f'{reason} If that is meant, set the direction to "sell".', remedy=remedy)
    else:
        setting.warn(reason, remedy)


def titles_and_footnotes(case: Case) -> None:
    """Warn of a title or a footnote that gives a scale or names a bidder, since it may change what the figures mean."""
    proposal, sheet = case.proposal, case.proposal.sheet
    top = (each for each in first_rows(sheet.table, 100) if each[0] < min(sheet.header_rows, default=0))
    titles = {row: " ".join(map(text_of, cells)).strip() for row, cells in top}
    column, left_out = proposal.label_column, set(proposal.leave_out)
    bids = zip(sheet.sample.rows, sheet.sample.columns[column], strict=True)
    names = {text_of(cell) for row, cell in bids if row not in left_out}
    for row, text in list((titles | proposal.footnotes).items())[:200]:
        words = " " + re.sub(r"[\s.,:;()*]+", " ", text) + " "
        if SCALE_IN_TEXT.search(text):
            case.warn(f"The amounts were taken as written, despite {quoted(text)}.", sheet.place(row))
        elif row in proposal.footnotes and any(len(name) > 2 and f" {name} " in words for name in names):
            case.warn(f"This note was not acted on: {quoted(text)}.", sheet.place(row))

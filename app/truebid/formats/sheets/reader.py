"""Picks the sheets that hold the bids and the goods, and makes one draft of them."""

import re
from collections.abc import Sequence

from truebid.domain.catalog import Catalog, catalog_of
from truebid.domain.money import fewest_decimals
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.parsed import Entry, ParsedFile, ParsedTerms, ReadOptions, SlimBid
from truebid.formats.sheets.currencies import OneCurrency
from truebid.formats.sheets.headers import Sheet, find_header, mentions_stock, missing_header
from truebid.formats.sheets.layouts import Setting, layout_of
from truebid.formats.sheets.numerals import MARKS
from truebid.formats.sheets.tables import LIST_GOODS, Book, Names, Remarks, Table, alike, first_rows, listed, tidy
from truebid.formats.sheets.terms import read_goods, read_network
from truebid.limits import MOST_ERRORS
from truebid.refusals import Ambiguous, Invalid, Refusal, Remedy

_TERMS_NAMES = ("goods", "items", "lots", "links", "nodes")
_JOINS = re.compile(r" and | to | ?[&/] ?|(?<=\d) ?[-.\u2013] ?(?=\w*\d)")


def read_terms(book: Book, options: ReadOptions, origin: str = "") -> ParsedTerms:
    """The goods or the network. Any bids beside them are passed over."""
    currency = _start(options)
    sheets = [sheet for table in book.tables if (sheet := find_header(table, origin, terms_only=True))]
    terms = _terms(sheets, currency, options, book.remarks, needed=True)
    if not terms:
        raise missing_header(book.tables, None, origin, terms_only=True)
    terms.currency, terms.notes, terms.warnings = currency.first, book.remarks.notes, book.remarks.warnings
    return terms


def read(book: Book, options: ReadOptions, catalog: Catalog | None, given: ParsedTerms | None) -> ParsedFile:
    """`given` is what a second file offers for sale, which takes the place of this file's own goods."""
    remarks, currency = book.remarks, _start(options)
    sheets = [sheet for table in book.tables if (sheet := find_header(table))]
    bids = _bids_sheet(book, sheets, options, needed=bool(catalog or given))
    others = [sheet for sheet in sheets if sheet is not bids]
    if catalog:
        currency.expect(catalog.terms.currency)
        _compare(others, catalog, options, remarks)
    elif given:
        currency.expect(given.currency or given.document.get("currency"))
    else:
        _refuse_headless_terms(book.tables, sheets)
        given = _terms(others, currency, options, remarks, needed=not bids)
    parsed = ParsedFile(
        book.format, None, [], lambda row, _: f"row {row}", notes=remarks.notes, warnings=remarks.warnings
    )
    for_sale = catalog.fixed_terms if catalog else given.document if given else {}
    if bids:
        network = for_sale.get("network")
        listing = network["nodes"] if network else for_sale.get("goods")
        known = Names([each["name"] for each in listing]) if listing else None
        layout = layout_of(bids, bool(network), Setting(known, currency, options, remarks))
        parsed.entries, parsed.locate = layout.entries(), layout.locate
        if not known:
            for_sale = _assumed_goods(list(layout.goods), bids, parsed, remarks)
    elif not given:
        raise missing_header(book.tables, None, "", terms_only=False)
    if not parsed.entries:
        remarks.warnings.append("The file holds no bids.")
    if currency.first:
        remarks.notes.append(f"Amounts are in {currency.first}.")
    if not catalog:
        decimals = max(given.decimals if given else 0, fewest_decimals(map(_value, parsed.entries)))
        parsed.terms = {"title": options.name, "decimals": decimals} | for_sale
        parsed.locate_term = given.locate if given else str
    return parsed


def _start(options: ReadOptions) -> OneCurrency:
    if options.decimal_mark and options.decimal_mark not in MARKS:
        raise Invalid('The decimal mark is "." or ",".')
    currency = OneCurrency()
    if isinstance(stated := options.terms.get("currency"), str):
        currency.expect(stated)
    return currency


def _value(entry: Entry) -> object:
    bid = entry.bid
    return bid.value if isinstance(bid, SlimBid) else 0 if isinstance(bid, Refusal) else bid["value"]


def _bids_sheet(book: Book, sheets: Sequence[Sheet], options: ReadOptions, needed: bool) -> Sheet | None:
    """None only if nothing in the file looks like an attempt at bids."""
    tables = [table for table in book.tables if not table.hidden]
    if options.sheet and any(table.name for table in book.tables):
        asked = tidy(options.sheet).casefold()
        if not (tables := [table for table in book.tables if tidy(table.name).casefold() == asked]):
            names = listed(table.name for table in book.tables)
            raise Invalid(
                f"The workbook has no sheet named {quoted(options.sheet)}; it has {names}.",
                remedy=Remedy("To name one", "sheet"),
            )
        needed = True
    attempts = [sheet for sheet in sheets if sheet.kind in ("bids", "half bids")]
    found = [sheet for sheet in attempts if sheet.kind == "bids" and sheet.table in tables]
    found = [sheet for sheet in found if _has_rows(sheet)] or found[:1]
    if len(found) > 1:
        names = listed(sheet.table.name for sheet in found)
        raise Ambiguous(f"Several sheets hold bids: {names}.", remedy=Remedy("To name one", "sheet"))
    if not found:
        half = next((sheet for sheet in attempts if sheet.table in tables), None)
        if attempts and not half and not options.sheet:
            remedy = Remedy("To read it", "sheet", attempts[0].table.name)
            raise Ambiguous("The bids are on a hidden sheet.", attempts[0].place(), remedy=remedy)
        named = [table for table in tables if "bid" in table.name.casefold() and any(first_rows(table, 1))]
        if half or needed or named:
            raise missing_header(named or tables, half, "", terms_only=False)
        return None
    if (passed := [sheet.table.name for sheet in attempts if sheet is not found[0]]) and not options.sheet:
        book.remarks.warnings.append(f"Sheets that are hidden, empty or incomplete were not read: {listed(passed)}.")
    understood = [sheet.table for sheet in sheets]
    if unread := [table.name for table in book.tables if table not in understood and any(first_rows(table, 1))]:
        book.remarks.notes.append(f"Sheets with no header that is known, and so not read: {listed(unread)}.")
    return found[0]


def _has_rows(sheet: Sheet) -> bool:
    return any(sheet.rows())


def _refuse_headless_terms(tables: Sequence[Table], sheets: Sequence[Sheet]) -> None:
    """Passing over a sheet that is about the goods would put every supply at 1 and every reserve at 0."""
    understood = [sheet.table for sheet in sheets if sheet.kind != "half bids"]
    found = any(sheet.kind in ("goods", "links") for sheet in sheets)
    for table in (table for table in tables if table not in understood and any(first_rows(table, 1))):
        if tidy(table.name).casefold() in _TERMS_NAMES or (understood and not found and mentions_stock(table)):
            raise missing_header([table], None, f"sheet {quoted(table.name)}", terms_only=True)


def _terms(
    sheets: Sequence[Sheet], currency: OneCurrency, options: ReadOptions, remarks: Remarks, needed: bool
) -> ParsedTerms | None:
    """A header with nothing under it is as good as no sheet, unless the terms are `needed`."""
    found = [sheet for sheet in sheets if sheet.kind in ("goods", "links")]
    found = [sheet for sheet in found if _has_rows(sheet)] or (found[:1] if needed else [])
    if not (main := _only(found, "what is for sale", remarks)):
        return None
    if main.kind == "goods":
        return read_goods(main, currency, options, remarks)
    nodes = _only([sheet for sheet in sheets if sheet.kind == "nodes"], "the nodes", remarks)
    return read_network(main, nodes, currency, options, remarks)


def _only(sheets: Sequence[Sheet], what: str, remarks: Remarks) -> Sheet | None:
    shown = [sheet for sheet in sheets if not sheet.table.hidden] or sheets
    if len(shown) > 1:
        names = listed(sheet.table.name for sheet in shown)
        raise Ambiguous(f"Several sheets list {what}: {names}. Hide all but one.", remedy=LIST_GOODS)
    if shown and shown[0].table.hidden:
        remarks.warnings.append(f"The hidden {shown[0].place()} was read for {what}.")
    return shown[0] if shown else None


def _compare(sheets: Sequence[Sheet], catalog: Catalog, options: ReadOptions, remarks: Remarks) -> None:
    try:
        own = _terms(sheets, OneCurrency(), options, Remarks(), needed=False)
        same = not own or catalog_of(catalog.fixed_terms | own.document).fixed_terms == catalog.fixed_terms
    except Refusal:
        same = False
    if not same:
        remarks.warnings.append("The file's terms differ from the auction's, which stand; only its bids were read.")


def _assumed_goods(goods: list[str], sheet: Sheet, parsed: ParsedFile, remarks: Remarks) -> Document:
    if not goods:
        first = parsed.entries[:MOST_ERRORS]
        faults = [bid.at(parsed.locate(row, bid.place)) for row, _, bid, _ in first if isinstance(bid, Refusal)]
        if faults:
            raise faults[0].along_with(faults[1:])
        raise Invalid("There are no bids under this header, and no goods are listed.", sheet.place(sheet.header_row))
    if pair := alike(goods):
        reason = f"The goods {listed(pair)} differ only in letter case. Spell them alike, or list both."
        raise Ambiguous(reason, sheet.place(), remedy=LIST_GOODS)
    remarks.notes.append(f"No goods are listed, so every good named has supply 1 and no reserve: {listed(goods)}.")
    named = set(goods)
    if suspects := [good for good in goods if _may_be_several(good, named)]:
        remarks.warnings.append(f"Read as one good each: {listed(suspects)}. If one is several, put ; between them.")
    return {"goods": [{"name": good} for good in goods]}


def _may_be_several(good: str, named: set[str]) -> bool:
    """As "A and B", "1-3" or "1.2" may be, which is what some spreadsheets make of a typed 1,2."""
    joined, spaced = _JOINS.split(good), good.split()
    return (len(joined) > 1 and not named.isdisjoint(joined)) or (len(spaced) > 1 and named.issuperset(spaced))

"""Reads a file of sheets: proposes whatever the user has not said of it, and then follows that reading."""

import re
from contextlib import suppress
from dataclasses import replace

from truebid.domain.catalog import Catalog, catalog_of
from truebid.domain.money import fewest_decimals
from truebid.domain.rules import traits_of
from truebid.domain.strict_json import Document
from truebid.domain.terms import overridden
from truebid.domain.values import quoted
from truebid.formats.parsed import ParsedFile, ParsedTerms, ReadOptions
from truebid.formats.sheets.checks.case import Case
from truebid.formats.sheets.checks.checklist import Stage, run_checks
from truebid.formats.sheets.currencies import OneCurrency
from truebid.formats.sheets.infer.headers import find_header, likely_header
from truebid.formats.sheets.infer.listings import need_ceilings, propose_listing
from truebid.formats.sheets.infer.number_formats import survey
from truebid.formats.sheets.infer.proposals import Proposal, asked_by
from truebid.formats.sheets.infer.roles import propose_roles
from truebid.formats.sheets.infer.rows import propose_rows
from truebid.formats.sheets.infer.sheet_choice import Tables
from truebid.formats.sheets.infer.sole_bidder import with_sole_bidder
from truebid.formats.sheets.model import (
    GRIDS,
    OF_LOTS,
    PRICES,
    RESERVES,
    SUPPLIERS,
    Layout,
    Reading,
    Role,
    RowRole,
    SheetReading,
    role_named,
)
from truebid.formats.sheets.parse import grids, layouts
from truebid.formats.sheets.parse.bidder_columns import BidderColumns
from truebid.formats.sheets.parse.rate_cards import RateCard
from truebid.formats.sheets.parse.row_per_good import RowPerGood
from truebid.formats.sheets.parse.terms import read_listing
from truebid.formats.sheets.setting import Lot, Setting
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import Book, Names, Remarks, listed, tidy
from truebid.limits import MAX_DECIMALS, MOST_ERRORS
from truebid.refusals import Invalid, Refusal

_MAY_BE_ABSENT = (Role.IGNORE, Role.GOOD, *SUPPLIERS)
_LAYOUTS: dict[Layout | None, type[layouts.Layout]] = {
    Layout.BUNDLE_IN_CELL: layouts.BundleInACell,
    Layout.COLUMN_PER_GOOD: layouts.ColumnPerGood,
    Layout.ROW_PER_GOOD: RowPerGood,
    Layout.RATE_CARD: RateCard,
    Layout.ROUTES: layouts.Routes,
    Layout.COLUMN_PER_BIDDER: grids.ColumnPerBidder,
    Layout.TABULATION: grids.Tabulation,
    Layout.PRICE_PER_GOOD: grids.PricePerGood,
}


def read_terms(book: Book, options: ReadOptions, origin: str = "") -> ParsedTerms:
    """Read the goods or the network from a file. Any bids beside them are passed over."""
    study = Study(book, options, origin=origin, terms_only=True)
    study.read_own_terms(needed=True)
    if not (terms := study.terms):
        raise Invalid("No header row was found, such as Good, Supply, Reserve.", origin)
    terms.currency = study.setting.currency.first
    terms.notes, terms.warnings = book.remarks.notes, book.remarks.warnings
    return terms


def read(book: Book, options: ReadOptions, catalog: Catalog | None, given: ParsedTerms | None) -> ParsedFile:
    """Read a file's bids and terms. `given` holds the goods of a second file, which replace this file's own."""
    study, remarks = Study(book, options, catalog, given), book.remarks
    study.choose_bids()
    study.settle_terms()
    study.propose_bids()
    parsed = ParsedFile(
        book.format, None, [], lambda row, _: f"row {row}", notes=remarks.notes, warnings=remarks.warnings
    )
    for_sale = study.terms.document if study.terms else {}
    if study.bids:
        for_sale = _follow(study, study.bids, parsed) or for_sale
    if unread := [table.name for table in study.tables.unread()]:
        remarks.notes.insert(0, f"Sheets with no header that is known, and so not read: {listed(unread)}.")
    if not parsed.entries:
        remarks.warnings.append("The file holds no bids.")
    if study.setting.currency.first:
        remarks.notes.append(f"Amounts are in {study.setting.currency.first}.")
    if not catalog:
        decimals = [
            fewest_decimals(entry.value for entry in parsed.entries),
            *(int(each.places.max()) for each in parsed.columns),
        ]
        decimals.append(study.terms.decimals if study.terms else 0)
        parsed.terms = {"title": options.name, "decimals": max(decimals)} | for_sale
        parsed.locate_term = study.terms.locate if study.terms else str
    parsed.currency, parsed.units = study.setting.currency.first, study.setting.units
    parsed.absent_columns = study.absent_columns
    parsed.reading, parsed.reusable_reading = study.reading(), study.reusable()
    return parsed


class Study:
    """Infers the reading of one file. Each step may refuse, and leaves what it has found for the preview."""

    def __init__(
        self,
        book: Book,
        options: ReadOptions,
        catalog: Catalog | None = None,
        given: ParsedTerms | None = None,
        origin: str = "",
        terms_only: bool = False,
    ) -> None:
        self._catalog, self.terms = catalog, given
        self.asked = asked_by(options, _headings(book) if options.columns or options.reading else ())
        stated = catalog.fixed_terms if catalog else overridden(given.document if given else {}, options.terms)
        tender, decimals = stated.get("direction") == "buy", stated.get("decimals")
        self.setting = Setting(options, book.remarks, OneCurrency(), existing=bool(catalog), tender=tender)
        self.setting.optimal = tender or traits_of(stated).takes_offers
        self.setting.cover = isinstance(rules := stated.get("award_rules"), dict) and bool(rules.get("cover"))
        self.setting.decimals = decimals if type(decimals) is int else MAX_DECIMALS
        for currency in (stated.get("currency"), given and given.currency):
            self.setting.currency.expect(currency if isinstance(currency, str) else None)
        self.tables = Tables(book, self.asked, self.setting, origin, terms_only)
        self.bids: Proposal | None = None
        self.goods: Proposal | None = None
        self.absent_columns: list[str] = []

    def choose_bids(self) -> None:
        self.know(self._catalog.fixed_terms if self._catalog else self.terms.document if self.terms else {})
        self.tables.choose_bids(needed=bool(self._catalog or self.terms))

    def settle_terms(self) -> None:
        if self._catalog:
            self._compare(self._catalog)
        elif not self.terms:
            self.read_own_terms(needed=not self.tables.bids)
            self.know(self.terms.document if self.terms else {})

    def read_own_terms(self, needed: bool, setting: Setting | None = None) -> None:
        setting = setting or self.setting
        main, nodes = self.tables.choose_terms(needed)
        if main:
            self.goods = Proposal(main, self.asked.goods or SheetReading())
            of_nodes = Proposal(nodes, self.asked.nodes or SheetReading()) if nodes else None
            for proposal in filter(None, (self.goods, of_nodes)):
                propose_listing(proposal, setting)
            nodes_part = (of_nodes.sheet, of_nodes.reading()) if of_nodes else None
            self.terms = read_listing(main, self.goods.reading(), nodes_part, setting.remarks)

    def know(self, for_sale: Document) -> None:
        network = for_sale.get("network")
        if listing := network["nodes"] if network else for_sale.get("goods"):
            names = [each["name"] for each in listing]
            listed_names, aliases = set(names), self.terms.aliases if self.terms else {}
            self.setting.known = Names(names, {text: name for text, name in aliases.items() if name in listed_names})
        whole = self.terms.whole_lines if self.terms else ()
        self.setting.lots = {
            good["name"]: Lot(int(good.get("supply", 1)), float(good.get("reserve") or 0), good["name"] in whole)
            for good in for_sale.get("goods") or ()
            if not good.get("choice")
        }
        self.setting.network = bool(network)

    def _compare(self, catalog: Catalog) -> None:
        """Warn if the file's terms differ from the auction's. The file's other names for the goods are still used."""
        try:
            self.read_own_terms(False, replace(self.setting, remarks=Remarks(), currency=OneCurrency()))
            own = self.terms and catalog_of(catalog.fixed_terms | self.terms.document)
            same = not own or _essentials(own) == _essentials(catalog)
        except Refusal:
            same = False
        if not same:
            self.setting.warn("The file's terms differ from the auction's, which stand; only its bids were read.")
        self.know(catalog.fixed_terms)

    def propose_bids(self) -> None:
        if not self.tables.bids:
            self._check_asked()
            return
        self.tables.bids = with_sole_bidder(self.tables.bids, self.asked, self.setting)
        self.bids = proposal = Proposal(self.tables.bids, self.asked)
        self._check_asked()
        setting = self.setting
        propose_roles(proposal, setting)
        proposal.raise_faults()
        run_checks(Stage.COLUMNS, self.case(proposal))
        proposal.describe(setting.remarks)
        propose_rows(proposal, setting)
        cells = proposal.columns(*SUPPLIERS, Role.GOOD)
        priced = proposal.layout in (*GRIDS, Layout.PRICE_PER_GOOD)
        amounts = proposal.columns(*PRICES, *RESERVES) + cells * priced
        counts = proposal.columns(Role.QUANTITY, Role.SUPPLY, Role.UP_TO, Role.AT_LEAST, Role.LIMIT, Role.DISCOUNT_FROM)
        survey(proposal, amounts, counts + cells * (not priced), setting)
        run_checks(Stage.ROWS, self.case(proposal))

    def case(self, proposal: Proposal) -> Case:
        return Case(proposal, self.setting, self.terms, self.tables.unread(), self.asked.goods)

    def _check_asked(self) -> None:
        """Refuse a role that was given to a heading which the sheet does not have."""
        sheet, options = self.tables.bids, self.setting.options
        typed = {label: role_named(word) for label, word in options.columns.items()}
        saved = options.reading or Reading()
        asked = saved.columns | typed
        sheets = [self.tables.bids, *map(likely_header, self.tables.unread())] if asked else []
        of_goods = self.terms.reading.columns if self.terms and self.terms.reading else {}
        there, absent = {label.casefold() for label in of_goods}, []
        for label, role in asked.items():
            if tidy(label).casefold() in there or (of_goods and re.fullmatch("(column )?[A-Z]{1,2}", label)):
                continue
            if any(each and each.roles_in({label: role, f"column {label}": role}) for each in sheets):
                continue
            if (label in typed or role not in _MAY_BE_ABSENT) and not options.files:
                has, place = (f": it has {listed(sheet.labels)}", sheet.place(sheet.header_row)) if sheet else ("", "")
                raise Invalid(f"The header has no column {quoted(label)}{has}.", place)
            absent.append(label)
        for label in saved.goods.columns if saved.goods and of_goods else ():
            absent += [] if label.casefold() in there or re.fullmatch("(column )?[A-Z]{1,2}", label) else [label]
        self.absent_columns = absent
        if absent and not options.files:
            self.setting.warn(f"The reading names columns that this file does not have: {listed(absent)}.")

    def reusable(self) -> Reading:
        """Return the part of the reading that can be saved for the next file of this kind."""
        said = self.asked.goods or SheetReading()
        goods = self.goods.reusable() if self.goods else None
        if not goods and self.terms and self.terms.reading:
            roles = self.terms.reading.columns.items()
            columns = {
                label: role for label, role in roles if label in said.columns or role not in (Role.IGNORE, *RESERVES)
            }
            goods = SheetReading(columns=columns, decimal_mark=said.decimal_mark)
        bids = dict(self.bids.reusable() if self.bids else {})
        return Reading(**bids, sheet_per_bidder=self.asked.sheet_per_bidder, as_shown=self.asked.as_shown, goods=goods)

    def reading(self) -> Reading:
        goods = self.goods.reading() if self.goods else self.terms and self.terms.reading
        return Reading(
            **dict(self.bids.reading() if self.bids else {}),
            sheet_per_bidder=self.tables.per_bidder or None,
            as_shown=self.asked.as_shown,
            goods=goods or None,
            nodes=self.terms.nodes_reading if self.terms else None,
        )


def layout_of(sheet: Sheet, reading: SheetReading, setting: Setting) -> layouts.Layout:
    """Return the parser for a complete reading."""
    return _LAYOUTS[reading.layout](sheet, reading, setting)


def _headings(book: Book) -> list[str]:
    with suppress(Refusal):
        sheets = (find_header(table) or likely_header(table) for table in book.tables)
        return [heading for sheet in sheets if sheet for heading in sheet.headings]
    return []


def _essentials(catalog: Catalog) -> Document:
    goods = [{**good, "description": None} for good in catalog.fixed_terms.get("goods", ())]
    return catalog.fixed_terms | {"goods": goods}


def check_bids(study: Study) -> None:
    """Parse a tender's offers only to run the checks on them, so that a preview can show what they question."""
    if study.setting.tender and study.bids and study.bids.layout and not study.bids.faults:
        _follow(study, study.bids, ParsedFile("", None, [], lambda row, field: ""))


def _follow(study: Study, proposal: Proposal, parsed: ParsedFile) -> Document | None:
    """Reads the bids into `parsed`. Returns the goods, if only this sheet tells of them."""
    sheet, reading, setting = proposal.sheet, proposal.reading(), study.setting
    if not setting.known and proposal.columns(*OF_LOTS):
        study.terms = _tabulated_goods(sheet, reading, setting)
        study.know(study.terms.document)
    if setting.tender and not setting.cover and not any(lot.reserve for lot in setting.lots.values()):
        raise need_ceilings()
    layout = layout_of(sheet, reading, setting)
    about_bidders = BidderColumns(layout)
    parsed.entries, parsed.locate = about_bidders.added_to(layout.entries()), layout.locate
    parsed.emails, parsed.separate_offers = about_bidders.emails, setting.tender
    if setting.tender and reading.zero == "none":
        parsed.entries = [entry for entry in parsed.entries if not entry.is_free]
    parsed.columns, parsed.parts = layout.plain, layout.parts.all
    layout.plain = []
    sheet.forget()
    run_checks(Stage.BIDS, replace(study.case(proposal), layout=layout, entries=parsed.entries))
    if setting.known:
        return study.terms.document if study.terms else None
    if not (goods := list(layout.goods)):
        first = parsed.entries[:MOST_ERRORS]
        faults = [bid.at(parsed.locate(row, bid.place)) for row, _, bid, _ in first if isinstance(bid, Refusal)]
        if faults:
            raise faults[0].along_with(faults[1:])
        raise Invalid("There are no bids under this header, and no goods are listed.", sheet.place(sheet.header_row))
    setting.remarks.notes.append(
        f"No goods are listed, so every good named has supply 1 and no reserve: {listed(goods)}."
    )
    return {"goods": [{"name": good} for good in goods]}


def _tabulated_goods(sheet: Sheet, reading: SheetReading, setting: Setting) -> ParsedTerms:
    """Read the goods from the side of a tabulation, as from a sheet of goods."""
    roles = {Role.BUNDLE: Role.NAME, **{role: role for role in OF_LOTS}}
    packages = [row for row, role in reading.rows.items() if role is RowRole.PACKAGE]
    side = {
        "layout": Layout.GOODS,
        "columns": {label: roles.get(role, Role.IGNORE) for label, role in reading.columns.items()},
        "leave_out": [*(reading.leave_out or ()), reading.price_row, *packages],
    }
    terms = read_listing(
        sheet, reading.model_copy(update=side), None, setting.remarks, reading.layout is Layout.TABULATION
    )
    terms.reading = None
    return terms

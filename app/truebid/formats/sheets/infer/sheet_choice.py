"""Proposes which of a file's tables holds the bids, and which hold what is for sale."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from truebid.domain.values import folded, quoted
from truebid.formats.sheets.infer.evidence import Evidence
from truebid.formats.sheets.infer.headers import find_header, header_at, likely_header, mentions_stock
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.infer.tabulations import propose_tabulation
from truebid.formats.sheets.model import LISTINGS, OF_LOTS, PRICES, RESERVES, SUPPLIERS, Reading, Role, SheetReading
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import (
    LIST_GOODS,
    Book,
    Looks,
    Remarks,
    Row,
    Table,
    first_rows,
    listed,
    text_of,
    tidy,
)
from truebid.formats.sheets.tender_words import tender_role
from truebid.formats.sheets.vocabulary import CEILING_WORDS, MEANINGS, names_stock
from truebid.mechanism.markets import Progress
from truebid.refusals import Ambiguous, Invalid, Remedy

_TERMS_NAMES = ("goods", "items", "lots", "links", "nodes", "lose", "lotes", "lotti")
_UNNAMED = re.compile(r"(sheet|tabelle|blatt|feuil(le)?|hoja|foglio|round|runde|bids?|offers?)? ?\d*", re.IGNORECASE)
_NAME_ONE = Remedy("To name one", "sheet")


class Tables:
    """A file's tables that are not empty, each with its header if one is known."""

    def __init__(
        self, book: Book, asked: Reading, setting: Setting, origin: str = "", terms_only: bool = False
    ) -> None:
        self.book, self._asked, self._setting, self._origin = book, asked, setting, origin
        self._tables = [table for table in book.tables if any(first_rows(table, 1))]
        said = [asked.goods] if terms_only else [asked, asked.goods]
        found = (find_header(table, origin, terms_only, list(filter(None, said))) for table in self._tables)
        self._sheets = list(filter(None, found))
        if sum(sheet.kind == "bids" for sheet in self._sheets) > 1 and setting.tender:
            for sheet in self._sheets:  # beside the offers, "Lot, Name, Maximum price" lists what is wanted
                sheet.kind = "goods" if sheet.kind == "bids" and CEILING_WORDS.intersection(sheet.keys) else sheet.kind
        self._used: list[Table] = []
        self.bids: Sheet | None = None
        self.per_bidder = False

    def unread(self) -> list[Table]:
        """Return the tables that have no known header and were not read."""
        understood = [*self._used, *(sheet.table for sheet in self._sheets if sheet.kind != "half bids")]
        return [table for table in self._tables if not any(table is other for other in understood)]

    def choose_bids(self, needed: bool) -> None:
        """Set `bids` to the table of bids, even where this then refuses. It stays None if no table looks like one."""
        asked, remarks = self._asked, self._setting.remarks
        named = self._named(asked.sheet)
        tables = [named] if named else [table for table in self._tables if not table.hidden]
        attempts = [sheet for sheet in self._sheets if sheet.kind in ("bids", "half bids")]
        shown = [sheet for sheet in attempts if sheet.table in tables]
        found = [sheet for sheet in shown if sheet.kind == "bids"]
        found = [sheet for sheet in found if sheet.sample.rows] or found[:1]
        found = [sheet for sheet in found if sheet.groups] or found  # a summary of the totals often stands beside it
        if asked.sheet_per_bidder is not False and (parts := self._per_bidder(found or shown)):
            self.bids, self.per_bidder, found = _stacked(parts), True, parts
            remarks.notes.append(
                f"Each sheet holds the bids of one bidder: {listed(part.table.name for part in parts)}."
            )
        elif len(found) > 1:
            self.bids = found[0]
            raise Ambiguous(f"Several sheets hold bids: {listed(each.table.name for each in found)}.", remedy=_NAME_ONE)
        elif not found and not shown and attempts and not named:
            self.bids = attempts[0]
            remedy = Remedy("To read it", "sheet", attempts[0].table.name)
            raise Ambiguous("The bids are on a hidden sheet.", attempts[0].place(), remedy=remedy)
        else:
            insists = bool(needed or named or asked.header_rows is not None or asked.layout not in (None, *LISTINGS))
            others = [table for table in tables if all(table is not sheet.table for sheet in shown)]
            grids = self._tabulations(self._candidates(others)) if shown and not found and self._setting.tender else []
            self.bids = next(iter(found or grids[:1] or shown), None) or self._likely_bids(tables, insists)
            if self.bids and asked.header_rows is not None:
                self.bids = header_at(self.bids.table, asked.header_rows, "bids")
            found = [self.bids] if self.bids else []
        self._used += [sheet.table for sheet in found]
        if (passed := [sheet.table.name for sheet in attempts if sheet.table not in self._used]) and not named:
            if self.bids and self.bids.groups:
                remarks.notes.append(f"Other sheets were not read: {listed(passed)}.")
            else:
                remarks.warnings.append(f"Sheets that are hidden, empty or incomplete were not read: {listed(passed)}.")

    def _named(self, name: str | None) -> Table | None:
        if not name or not any(table.name for table in self.book.tables):
            return None
        for table in self.book.tables:
            if tidy(table.name).casefold() == tidy(name).casefold():
                if table not in self._tables:
                    raise Invalid("No header row was found. It is empty.", f"sheet {quoted(table.name)}")
                return table
        names = listed(table.name for table in self.book.tables)
        raise Invalid(f"The workbook has no sheet named {quoted(name)}; it has {names}.", remedy=_NAME_ONE)

    def _candidates(self, tables: Sequence[Table]) -> list[Sheet]:
        """Return the tables whose headings are not known, and then those that seem to list goods."""
        listings = [sheet for sheet in self._sheets if sheet.table in tables and sheet.kind in LISTINGS]
        unknown = [sheet for table in tables if table in self.unread() and (sheet := likely_header(table))]
        named_goods = self._asked.goods and self._named(self._asked.goods.sheet)
        return [sheet for sheet in unknown + listings if sheet.table is not named_goods or len(tables) == 1]

    def _tabulations(self, sheets: list[Sheet]) -> list[Sheet]:
        grids = list(filter(self._is_tabulation, sheets))
        return [sheet for sheet in grids if not names_stock(sheet.keys)] or grids

    def _likely_bids(self, tables: Sequence[Table], insists: bool) -> Sheet | None:
        """Find the bids where no header names a bidder or a price: in a tabulation, or under unknown headings."""
        likely = self._candidates(tables)
        grids = self._tabulations(likely)
        if len(grids) > 1:
            self.bids = grids[0]
            raise Ambiguous(f"Several sheets hold bids: {listed(each.table.name for each in grids)}.", remedy=_NAME_ONE)
        attempts = grids or [sheet for sheet in likely if self._may_be_bids(sheet)]
        if not attempts and (insists or all(sheet.kind not in LISTINGS for sheet in likely)):
            if not likely:
                raise Invalid("No header row was found, such as Bidder, Bundle, Price. It is empty.")
            attempts = likely
        return attempts[0] if attempts else None

    def _is_tabulation(self, sheet: Sheet) -> bool:
        scratch = replace(self._setting, remarks=Remarks())
        return sheet.kind not in ("links", "nodes") and propose_tabulation(Proposal(sheet, self._asked), scratch)

    def _may_be_bids(self, sheet: Sheet) -> bool:
        """Whether a table under unknown headings may hold bids, and so must not be taken for a list of goods."""
        explained = set(sheet.roles_in(self._asked.columns).values())
        if "bid" in sheet.table.name.casefold() or explained & {Role.BIDDER, *SUPPLIERS, *PRICES}:
            return True
        proposal = Proposal(sheet, self._asked.goods or SheetReading())
        data, kind = Evidence(proposal), sheet.kind if sheet.kind in MEANINGS else "goods"
        others = [at for at in proposal.unread() if sheet.keys[at] not in MEANINGS[kind] and not sheet.is_aside(at)]
        others = [at for at in others if tender_role(sheet.headings[at]) not in OF_LOTS]
        words, numbers = (len(list(filter(holds, others))) for holds in (data.holds_words, data.holds_numbers))
        if sheet.kind == "unknown":
            return bool(words and numbers) and words + numbers > 2
        stock = {Role.SUPPLY, Role.RESERVE} & {*proposal.candidates(kind), *proposal.roles.values()}
        return bool(numbers and (words or not stock)) and not names_stock(sheet.keys) and kind == "goods"

    def _per_bidder(self, sheets: list[Sheet]) -> list[Sheet]:
        """Return the sheets if they share a header and each is named after the one bidder whose bids it holds."""
        sheets = [sheet for sheet in sheets if sheet.sample.rows]
        if not sheets or sheets[0].groups or any(sheet.keys != sheets[0].keys for sheet in sheets):
            return []
        proposal = Proposal(sheets[0], self._asked)
        if self._asked.sheet_per_bidder:
            return sheets
        if len(sheets) < 2 or any(_UNNAMED.fullmatch(sheet.table.name) for sheet in sheets):
            return []
        ranks = proposal.candidates("bids").get(Role.BIDDER)
        if (bidder := proposal.column(Role.BIDDER)) is None and not ranks:
            return sheets
        column = ranks[0][0] if ranks and bidder is None else bidder or 0
        fits = all(folded(sheet.table.name) in folded(text_of(sheet.sample.columns[column][0])) for sheet in sheets)
        return sheets if fits else []

    def choose_terms(self, needed: bool) -> tuple[Sheet | None, Sheet | None]:
        """Return the sheet of goods or links, and that of nodes. One with only a header counts only if `needed`."""
        goods = self._asked.goods or SheetReading()
        others = [sheet for sheet in self._sheets if sheet.table not in self._used]
        found = [sheet for sheet in others if sheet.kind in ("goods", "links")]
        found = [sheet for sheet in found if sheet.sample.rows] or (found[:1] if needed else [])
        beside_suppliers = bool(self.bids and self.bids.groups)  # such a workbook has other tabs about its items
        if beside_suppliers:
            found = [sheet for sheet in found if set(RESERVES) & set(map(tender_role, sheet.headings))]
        if (named := self._named(goods.sheet)) and named not in self._used:
            main = next((sheet for sheet in others if sheet.table is named), None) or likely_header(named, self._origin)
        else:
            main = None if beside_suppliers else self._headless_terms(bool(found), needed)
            main = main or self._only(found, "what is for sale")
        if main and goods.header_rows is not None:
            main = header_at(main.table, goods.header_rows, main.kind, self._origin)
        nodes = [sheet for sheet in others if sheet.kind == "nodes" and main and main.kind == "links"]
        chosen = main, self._only(nodes, "the nodes")
        self._used += [sheet.table for sheet in chosen if sheet]
        return chosen

    def _headless_terms(self, found: bool, needed: bool) -> Sheet | None:
        """Find a table that is about the goods though its header is not understood, so that it is not passed over."""
        for table in self.unread():
            if tidy(table.name).casefold() in _TERMS_NAMES or (not found and (needed or mentions_stock(table))):
                return likely_header(table, self._origin)
        return None

    def _only(self, sheets: Sequence[Sheet], what: str) -> Sheet | None:
        shown = [sheet for sheet in sheets if not sheet.table.hidden] or sheets
        if len(shown) > 1:
            names = listed(sheet.table.name for sheet in shown)
            raise Ambiguous(f"Several sheets list {what}: {names}. Hide all but one.", remedy=LIST_GOODS)
        if shown and shown[0].table.hidden:
            self._setting.warn(f"The hidden {shown[0].place()} was read for {what}.")
        return shown[0] if shown else None


def _stacked(parts: list[Sheet]) -> Sheet:
    """Join the sheets into one table. If they have no bidder's column, a last one holds each sheet's name."""
    first, starts, looks = parts[0], [0], Looks()
    for part, start in zip(parts, starts, strict=False):
        starts.append(start + max(row for row, _ in part.rows()) + 1)
        own = part.table.looks
        looks.struck.update({start + row: columns for row, columns in own.struck.items()})
        looks.rounded.update({(start + row, at): shown for (row, at), shown in own.rounded.items()})
        looks.merged.update({(start + row, at): (start + top, left) for (row, at), (top, left) in own.merged.items()})
    has_bidder = any((meaning := MEANINGS["bids"].get(key)) and meaning.role is Role.BIDDER for key in first.keys)
    headings = first.headings if has_bidder else [*first.headings, "Bidder"]

    def source_of(row: int) -> tuple[str, int]:
        at = min(bisect_left(starts, row), len(parts)) - 1
        return parts[at].table.name, row - starts[at]

    table = Table("", partial(_stacked_rows, parts, starts, headings), looks=looks, source_of=source_of)
    return Sheet(table, "bids", [first.header_row], headings)


def _stacked_rows(parts: list[Sheet], starts: list[int], headings: list[str], progress: Progress) -> Iterator[Row]:
    width = len(parts[0].headings)
    yield parts[0].header_row, list(headings)
    for part, start in zip(parts, starts, strict=False):
        for row, cells in part.rows(progress):
            is_form = sum(cell != "" for cell in cells) > 1  # a lone cell is a note, or a good that is not bid for
            name = [part.table.name if is_form else ""] if len(headings) > width else []
            yield start + row, [*cells[:width], *name, *cells[width:]]

"""Proposes the rows to leave out of a sheet of bids, and doubts those whose cells may not be what they seem."""

import re
from collections import Counter
from contextlib import suppress
from functools import cached_property
from math import fsum

from truebid.formats.sheets.infer.evidence import units_in
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import GRIDS, MOST_LEFT_OUT, MOST_SKIPPED, OF_LOTS, PRICES, SUPPLIERS, Layout, Role
from truebid.formats.sheets.numerals import about_equal, is_number, number_in
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import NOTHING, Block, Cell, joined, listed, text_of
from truebid.formats.sheets.vocabulary import (
    EVERYTHING,
    MEANINGS,
    PIECES,
    SUMMARY,
    TOTAL_STEMS,
    is_no_offer,
    key_of,
    mentions_total,
    plain,
    says_total,
)
from truebid.limits import MAX_BIDS, MOST_ERRORS
from truebid.refusals import Ambiguous, Remedy, TooLarge

_FOOTNOTE = re.compile(r"[*\u2020\u00b9\u00b2]|\(?\d\) |(?i:notes?|n\.?b\.?|source|hinweis|nota|remarque)\b.*:")
_MOST_NOTES = 5000
_TOTALS, _STRUCK, _NOTES, _HEADERS = "totals", "struck through", "notes", "repeats of the header"
_HEADINGS, _UNWANTED = "headings or remarks", "lines with a quantity of 0"
_FIGURE = re.compile(r"\d|^#")


def propose_rows(proposal: Proposal, setting: Setting) -> None:
    walk = _Walk(proposal, setting)
    for block in proposal.sheet.blocks(setting.options.progress):
        if not walk.take(block):
            break
    walk.finish()


def _numbers_of(proposal: Proposal, rows: list[int]) -> str:
    sheet = proposal.sheet
    more = ", ..." * (len(rows) > MOST_ERRORS)
    if sheet.table.source_of:
        return "; ".join(map(sheet.place, rows[:MOST_ERRORS])) + more
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:MOST_ERRORS]))}{more}"


class _Walk:
    """Goes down the sheet with the sum of the prices so far. Stretches with nothing odd in them are taken whole."""

    def __init__(self, proposal: Proposal, setting: Setting) -> None:
        self._proposal, self._setting, self._sheet = proposal, setting, proposal.sheet
        self._in_grid = proposal.layout in GRIDS or proposal.layout is Layout.PRICE_PER_GOOD
        self._prices = sorted(
            proposal.columns(*PRICES) or proposal.columns(*SUPPLIERS, Role.GOOD),
            key=lambda at: proposal.roles[at] in (Role.RATES, Role.BUNDLE_PRICE),
        )
        self._of_lots, self._counted = proposal.columns(*OF_LOTS), proposal.columns(Role.SUPPLY)
        self._bidder = proposal.label_column
        self._bundle = None if self._in_grid else proposal.column(Role.BUNDLE, Role.TARGET)
        self._labels = sorted({0, self._bidder, self._bundle or 0})
        if proposal.sheet.groups:
            self._labels = list(range(min(proposal.sheet.groups[0].parts))) or self._labels
        self._read = [at for at, role in proposal.roles.items() if role is not Role.IGNORE]
        self._asked = {*proposal.leave_out, *setting.options.leave_out}
        self._found: dict[int, str] = {}
        self._texts: dict[int, str] = {}
        """What the notes say, and how the rows begin that were left out only because that was asked."""
        self._trailing: dict[int, str] = {}
        self._remarks: dict[int, str] = {}
        self._sums = {(mark, whole): 0.0 for mark in ".," for whole in (True, False)}
        """Under each decimal mark: since the header, and since the last row of totals."""
        self._seen = self._priced = self._unpriced = self._previous = 0
        self._first: tuple[int, list[Cell]] | None = None
        self._last: tuple[int, list[Cell]] | None = None
        """The last row with a price, if that is the sum of those above."""

    def take(self, block: Block) -> bool:
        """Walk a block. Return False once so many bids lack a price that the sheet is sure to be refused."""
        if self._seen and len(block.rows) > 1 and self._add_plain(block):
            self._take_row(block.rows[-1], [column[-1] for column in block.columns])
        else:
            for row, cells in block.by_row():
                self._take_row(row, cells)
        self._seen += len(block.rows)
        if self._proposal.layout is not Layout.ROW_PER_GOOD and (self._priced > MAX_BIDS or self._seen > 2 * MAX_BIDS):
            raise TooLarge(f"The sheet holds more than the limit of {MAX_BIDS:,} bids.", self._sheet.place())
        if len(self._found) > MOST_LEFT_OUT:
            reason = f"More than {MOST_LEFT_OUT:,} rows are totals or struck through. Delete them."
            raise TooLarge(reason, self._sheet.place())
        return self._unpriced <= MOST_SKIPPED + MOST_LEFT_OUT

    def _add_plain(self, block: Block) -> bool:
        """Takes all but the last row at once, if each has its main cells and none is marked out in any way."""
        if (
            self._in_grid
            or self._proposal.rows
            or self._sheet.table.looks.struck
            or not self._asked.isdisjoint(block.rows)
        ):
            return False
        prices = block.columns[self._prices[0]]
        if not all(all(block.columns[at]) for at in (self._bidder, self._bundle or self._bidder)) or "" in prices:
            return False
        labels = "".join(joined(block.columns[at]) for at in self._labels).lower()
        if any(stem in labels for stem in TOTAL_STEMS) or self._sheet.headings[self._prices[0]] in prices:
            return False
        total = 0.0
        with suppress(ValueError, OverflowError):  # without it, only a row's label can show that it holds totals
            total = fsum(map(float, prices[:-1]))
        self._sums = {key: so_far + total for key, so_far in self._sums.items()}
        self._priced, self._previous = self._priced + len(prices) - 1, block.rows[-2]
        self._trailing.clear()
        return True

    def _take_row(self, row: int, cells: list[Cell]) -> None:
        after_gap, self._previous = row > self._previous + 1 and self._previous > 0, row
        price = next((cells[at] for at in self._prices if cells[at] != ""), "")
        amounts = {mark: number_in(cells[self._prices[0]], mark) for mark in ".,"}
        adds_up = any(total and about_equal(total, amounts[mark]) for (mark, _), total in self._sums.items())
        if row == self._proposal.price_row or (row in self._proposal.rows and row not in self._asked):
            self._trailing.clear()
        elif why := self._why_not_a_bid(row, cells, price, adds_up):
            self._found[row] = why
            if why == _HEADINGS:
                self._remarks[row] = " ".join(text_of(cell) for cell in cells if cell != "")
            self._sums |= {(mark, False): 0.0 for mark in ".," if why == _TOTALS}
        elif row in self._asked:
            self._texts[row] = next(text_of(cell) for cell in cells if cell != "")
        elif price != "" and (amounts["."] is not None or self._in_grid or is_number(price)):
            self._first = self._first or (row, cells)
            self._last = (row, cells) if adds_up and self._priced > 1 else None
            self._sums = {key: total + (amounts[key[0]] or 0) for key, total in self._sums.items()}
            self._priced += 1
            self._trailing.clear()
        elif len(self._trailing) < _MOST_NOTES and self._is_note(cells, after_gap or bool(self._trailing)):
            self._trailing[row] = " ".join(text_of(cell) for cell in cells if cell != "")
        elif cells[self._bidder] != "" and not self._in_grid and self._proposal.layout is not Layout.ROW_PER_GOOD:
            self._unpriced += 1

    def _why_not_a_bid(self, row: int, cells: list[Cell], price: Cell, adds_up: bool) -> str | None:
        if self._is_struck(row, cells):
            return _STRUCK
        if price != "" and all(text_of(cells[at]) == self._sheet.headings[at] for at in self._read):
            return _HEADERS
        known = self._setting.known
        if self._is_heading(cells):
            return _HEADINGS
        if self._proposal.layout is Layout.TABULATION and any(number_in(cells[at]) == 0 for at in self._counted):
            return _UNWANTED
        bundle = None if self._bundle is None else cells[self._bundle]
        labels = [cells[at] for at in self._labels]
        if bundle and not adds_up and not any(map(mentions_total, labels)):
            return None
        labels = [label for label in labels if not (known and known.find(text_of(label)))]
        named, mentioned = any(map(says_total, labels)), any(map(mentions_total, labels))
        summary = any(map(_is_summary, labels))
        nameless, above = cells[self._bidder] == "", self._priced
        if self._proposal.layout is Layout.TABULATION:
            described = any(cells[at] != "" for at in self._of_lots)
            if summary and not any(SUMMARY.fullmatch(key_of(text_of(label))) for label in labels):
                summary = not described and len({cells[at] for at in self._prices}) == 1  # a lot may be named Floor
            named |= mentioned and any(cells[at] == "" for at in self._counted)
        if self._in_grid:
            return _TOTALS if named or summary or (adds_up and (mentioned or (nameless and above > 1))) else None
        if bundle == "":
            return _TOTALS if mentioned or summary or (adds_up and above > 1) else None
        if bundle is None or is_number(bundle):
            asks = bundle is not None or any(units_in(cells[at]) for at in self._read if at not in self._prices)
            if ((named or summary) and (price == "" or not asks)) or (
                adds_up and (mentioned or (nameless and above > 1))
            ):
                return _TOTALS
            if bundle is None and (named or summary) and row not in self._asked:
                self._doubt(row, "Is this a bid or a row of totals? If it is a bid, rename the bidder.", self._bidder)
        elif (bundle in labels and mentions_total(bundle) and (nameless or adds_up)) or (
            mentioned and adds_up and not self._is_ordinary(bundle) and (above > 1 or bundle in NOTHING)
        ):
            return _TOTALS
        return None

    def _is_heading(self, cells: list[Cell]) -> bool:
        """Whether a row of a tender's tabulation has no figure at all, as a section's title or a status has none."""
        setting, label = self._setting, text_of(cells[self._bidder])
        if self._proposal.layout is not Layout.TABULATION or not setting.tender or setting.lot(label):
            return False
        texts = [text_of(cells[at]) for at in self._read if at != self._bidder]
        has_words = not all(is_no_offer(text) for text in texts)
        could_tell = has_words or bool(self._of_lots or setting.known)
        return could_tell and not any(_FIGURE.search(text) for text in texts)

    def _is_struck(self, row: int, cells: list[Cell]) -> bool:
        """Whether the whole bid is struck through. One that is struck through in part adds a fault."""
        struck = [at for at in self._sheet.table.looks.struck.get(row, ()) if at in self._read and cells[at] != ""]
        struck = [at for at in struck if not self._is_struck_column(at)]
        if not struck or row in self._asked:
            return bool(struck)
        whole = self._bidder in struck or all(
            at in struck or cells[at] == "" for at in self._read if at != self._bidder
        )
        if whole and self._proposal.layout is Layout.ROW_PER_GOOD:
            whole = cells[self._bidder] not in self._unstruck_bidders
        if self._proposal.asked.leave_out is not None:
            self._setting.warn(f"{self._sheet.place(row)}: This is struck through, and was read all the same.")
        elif not whole and len(self._proposal.faults) < MOST_ERRORS:
            reason = "Only part of this bid is struck through. Delete what does not count."
            self._proposal.faults.append(Ambiguous(reason, self._sheet.place(row, min(struck))))
        return whole and self._proposal.asked.leave_out is None

    def _is_struck_column(self, column: int) -> bool:
        return column in self._sheet.table.looks.struck.get(self._sheet.header_row, ())

    @cached_property
    def _unstruck_bidders(self) -> set[Cell]:
        struck, found = self._sheet.table.looks.struck, set[Cell]()
        bidder: Cell = ""
        for row, cells in self._sheet.rows():
            bidder = cells[self._bidder] or bidder
            if row not in struck and cells[self._bundle or 0] != "":
                found.add(bidder)
        return found

    def _is_note(self, cells: list[Cell], apart: bool) -> bool:
        """Whether a row with no price looks like a footnote. It counts as one only if no bid follows."""
        filled = [text_of(cell) for cell in cells if cell != ""]
        marked = bool(_FOOTNOTE.match(filled[0])) or (filled[-1].endswith(".") and " ".join(filled).count(" ") > 3)
        if len(filled) == 1 and is_number(filled[0]) and all(cells[at] == "" for at in self._read):
            return False  # a row that is merely numbered is passed over in any case
        if len(filled) == 1:
            continues = self._bundle is not None and cells[self._bundle] != "" and self._bundle != 0
            stands_out = apart or is_number(filled[0]) or filled[0].count(" ") > 1
            return marked or (stands_out and not continues and not self._is_lot(filled[0]))
        return apart and (marked or filled[0].endswith(":"))

    def _is_lot(self, text: str) -> bool:
        """Whether a lone cell in a tabulation is a good that nobody bids for."""
        return self._proposal.layout in GRIDS and text.count(" ") < 2

    @cached_property
    def _pieces(self) -> Counter[str]:
        cells = self._sheet.sample.columns[self._bundle or 0]
        return Counter(piece for cell in cells for piece in PIECES.split(text_of(cell)))

    def _is_ordinary(self, bundle: Cell) -> bool:
        """Whether it names a good that is listed, or that another row names."""
        known = self._setting.known
        return any(self._pieces[each] > 1 or (known and known.find(each)) for each in PIECES.split(text_of(bundle)))

    def _doubt(self, row: int, reason: str, column: int | None = None) -> None:
        if len(self._proposal.faults) < MOST_ERRORS:
            remedy = Remedy("If it is no bid", "leave_out", str(row))
            self._proposal.faults.append(Ambiguous(reason, self._sheet.place(row, column), remedy=remedy))

    def finish(self) -> None:
        proposal, remarks = self._proposal, self._setting.remarks
        self._found |= dict.fromkeys(self._trailing, _NOTES)
        if self._last and self._priced > 2:
            self._doubt_sum(*self._last, is_last=True)
        elif self._first and self._priced > 2:
            twice = {mark: 2 * (number_in(self._first[1][self._prices[0]], mark) or 0) for mark in ".,"}
            if any(total and about_equal(total, self._sums[mark, True]) for mark, total in twice.items()):
                self._doubt_sum(*self._first, is_last=False)
        chosen = self._asked if proposal.asked.leave_out is not None else {*self._asked, *self._found}
        proposal.leave_out = sorted(chosen)[:MOST_LEFT_OUT]
        for why in (_TOTALS, _STRUCK, _UNWANTED, _NOTES, _HEADERS, _HEADINGS):
            if rows := [row for row in proposal.leave_out if self._found.get(row) == why]:
                told = remarks.notes if why in (_NOTES, _HEADERS, _HEADINGS) else remarks.warnings
                told.append(f"Left out as {why}: {_numbers_of(proposal, rows)}.")
        if kept := [row for row, why in self._found.items() if why == _TOTALS and row not in chosen]:
            text = f"These look like totals, but the reading keeps them: {_numbers_of(proposal, kept)}."
            self._setting.warn(text, Remedy("To leave one out", "leave_out", str(kept[0])))
        if self._texts:
            rows, starts = list(self._texts), listed(self._texts.values())
            remarks.warnings.append(f"Left out as asked: {_numbers_of(proposal, rows)} ({starts}).")
        proposal.footnotes = self._trailing | self._remarks
        proposal.totals = [row for row, why in self._found.items() if why == _TOTALS]

    def _doubt_sum(self, row: int, cells: list[Cell], is_last: bool) -> None:
        """Leave out, or warn of, a first or last row whose price is the sum of all the others."""
        if self._bundle is None:
            columns = self._prices if self._in_grid else self._proposal.columns(Role.GOOD)
            sums, figures = dict.fromkeys(columns, 0.0), False
            for number, other in self._sheet.rows():
                if number != row and number not in self._found:
                    sums = {at: so_far + units_in(other[at]) for at, so_far in sums.items()}
                    figures = figures or any(other[at] not in NOTHING and is_number(other[at]) for at in columns)
            blank = all(cells[at] == "" for at in columns)
            if not blank and not all(about_equal(sums[at], units_in(cells[at])) for at in columns):
                return
            unlike = not figures and all(is_number(cells[at]) for at in columns if cells[at] != "")
            past_supply = not self._setting.known and max(sums.values()) > 1
            if blank or (len(columns) > 1 and is_last if self._in_grid else past_supply or unlike):
                self._found[row] = _TOTALS
                return
            suspect = is_last
        else:
            bundle = text_of(cells[self._bundle])
            counts_bids = re.match(rf"{self._priced - 1}\b", bundle) and (self._priced > 3 or not is_number(bundle))
            is_no_good = bundle in NOTHING or EVERYTHING.fullmatch(plain(bundle)) or counts_bids
            unusual = not self._is_ordinary(bundle) and (is_no_good or (is_last and self._priced > 3))
            suspect = bool(unusual) or says_total(cells[self._bidder])
        if suspect:
            text = f"{self._sheet.place(row)}: This was read as a bid, but its price is the sum of the others."
            self._setting.warn(text, Remedy("If it is a row of totals", "leave_out", str(row)))


def _is_summary(label: Cell) -> bool:
    """Whether a label is one such as "Average" or "Reserve", which no bidder is called."""
    key = key_of(text_of(label))
    term = MEANINGS["goods"].get(key)
    return bool(SUMMARY.fullmatch(key) and key != "media") or (
        term is not None and term in ((Role.SUPPLY, 0), (Role.RESERVE, 0), (Role.RESERVE, 1))
    )

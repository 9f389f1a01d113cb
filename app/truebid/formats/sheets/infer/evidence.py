"""What the cells of a column show it to be, whatever its heading says."""

from functools import cached_property
from itertools import islice, pairwise

from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.numerals import about_equal, is_number, number_in
from truebid.formats.sheets.tables import NOTHING, TICKS, Cell, Names, text_of, tidy
from truebid.formats.sheets.vocabulary import ANSWERS, mentions_total, role_of_label
from truebid.limits import MAX_NAME_LENGTH

_EVIDENCE = 500
"""So many bids are enough to tell what a column is."""
_MOST_COMPARED = 12


class Evidence:
    def __init__(self, proposal: Proposal) -> None:
        self._proposal, self._sheet = proposal, proposal.sheet

    @cached_property
    def bids(self) -> list[int]:
        """The places in the sample of the rows that look like bids."""
        sample, bidder = self._sheet.sample, self._proposal.column(Role.BIDDER) or 0
        passed_over = {*self._proposal.leave_out, *self._sheet.table.looks.struck}
        places = (
            at
            for at, (row, cells) in enumerate(sample.by_row())
            if row not in passed_over and len(cells) - cells.count("") > 1 and not mentions_total(cells[bidder])
            if not mentions_total(cells[0]) and any(cell not in ("FALSE", *NOTHING) for cell in cells[1:])
        )
        return list(islice(places, _EVIDENCE))

    def cells(self, column: int) -> list[Cell]:
        return [self._sheet.sample.columns[column][at] for at in self.bids]

    def filled(self, column: int) -> list[Cell]:
        return [cell for cell in self._sheet.sample.columns[column][:_EVIDENCE] if cell not in NOTHING]

    def holds_numbers(self, column: int) -> bool:
        cells = self.filled(column)
        return 2 * sum(map(is_number, cells)) > len(cells)

    def holds_words(self, column: int) -> bool:
        cells = self.filled(column)
        return 2 * sum(not (is_number(cell) or is_tick(cell)) for cell in cells) > len(cells)

    def is_not_words(self, column: int, role: Role) -> bool:
        """Whether the cells allow this role. "Units" heads a quantity above numbers, but not above Ton and Each."""
        return role is Role.CURRENCY or not self.holds_words(column)

    def names_goods(self, column: int, known: Names) -> bool:
        """Whether most of the cells name known goods. Bare numbers do so only under a heading for lots."""
        cells = set(self.filled(column))
        if not self.holds_words(column) and role_of_label(self._sheet.headings[column]) is not Role.BUNDLE:
            return False
        return 2 * sum(bool(known.find(text_of(cell))) for cell in cells) >= len(cells) > 0

    def tells_rows_apart(self, column: int, priced: list[int]) -> bool:
        """Whether each row with a price has words of its own here, short enough for a name."""
        rows = (cells for _, cells in self._sheet.sample.by_row() if not any(map(mentions_total, cells)))
        names = [
            text_of(cells[column]) for cells in rows if sum(is_number(cells[at]) for at in priced) > len(priced) / 2
        ]
        distinct = len({tidy(name).casefold() for name in names} - {""}) == len(names)
        are_codes = all(any(map(str.isdigit, name)) and " " not in name for name in names)
        return distinct and not are_codes and max(map(len, names), default=0) <= MAX_NAME_LENGTH

    def counts_up(self, column: int) -> bool:
        """Whether a column runs 1, 2, 3. A number may stand on several rows of one bid."""
        numbers = list(dict.fromkeys(number_in(cell) for cell in self.cells(column) if cell != ""))
        return len(numbers) > 1 and all(a is not None and a % 1 == 0 and b == a + 1 for a, b in pairwise(numbers))

    def is_product(self, column: int, first: int, second: int) -> bool:
        """Whether a column is the product of two others, and not merely equal to one of them."""
        for mark in ".,":
            columns = [[number_in(cell, mark) for cell in self.cells(at)] for at in (column, first, second)]
            rows = zip(*columns, strict=True)
            full = [(total, a, b) for total, a, b in rows if total is not None and a is not None and b is not None]
            telling = any(a != 1 for _, a, _ in full) and any(b != 1 for _, _, b in full)
            if telling and 2 * len(full) >= len(self.bids) and all(about_equal(total, a * b) for total, a, b in full):
                return True
        return False

    def is_sum(self, column: int, others: list[int]) -> bool:
        sums = (sum(map(units_in, row)) for row in zip(*map(self.cells, others), strict=True))
        return bool(others) and all(map(about_equal, sums, map(number_in, self.cells(column))))

    def other_numbers(self) -> list[int]:
        return list(islice(filter(self.holds_numbers, self._proposal.unread()), _MOST_COMPARED))


def units_in(cell: Cell) -> float:
    return 1 if cell in TICKS else ANSWERS.get(text_of(cell).casefold()) or number_in(cell) or 0


def is_tick(cell: Cell) -> bool:
    return cell in TICKS or text_of(cell).casefold() in ANSWERS

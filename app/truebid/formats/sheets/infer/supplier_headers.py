"""Finds headers in which each supplier has several columns, such as a unit price and a total under its name."""

import re
from collections import defaultdict
from collections.abc import Sequence

from truebid.formats.sheets.model import Role
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.sheet import ColumnGroup
from truebid.formats.sheets.tables import TICKS
from truebid.formats.sheets.tender_words import VOIDED, tender_role, words_of
from truebid.formats.sheets.vocabulary import ANSWERS, is_no_offer

_ROWS_ABOVE = 12
_PRICED = (Role.RATE, Role.PRICE)
_PLACEHOLDER = re.compile(r"(apparent )?(low |\d\w\w (low )?)?(bid(der)?|supplier|vendor|contractor|bieter)( no)? ?\d*")

Line = tuple[int, list[str]]
"""A row's number and its cells as text."""


def names_above(rows: Sequence[Line], at: int) -> Line | None:
    """Return the row that names the suppliers, if the row at this place repeats its headings for each of them."""
    spans = _repeated_spans(rows[at][1])
    below = (cells[spans[0].start :] for _, cells in rows[at + 1 : at + 6]) if spans else ()
    if not any(is_number(cell) for cells in below for cell in cells):
        return None

    def fitness(line: Line) -> tuple[int, int]:
        names = {words_of(name) for name in _names(line[1], spans)} - {""}
        return sum(not _PLACEHOLDER.fullmatch(name) and not VOIDED.search(name) for name in names), len(names)

    best = max(rows[max(0, at - _ROWS_ABOVE) : at], key=fitness, default=None)
    return best if best and fitness(best)[1] >= min(2, len(spans)) else None


def groups_under(top: list[str], below: list[str]) -> list[ColumnGroup]:
    """Return each supplier's columns, given the row of names and the row of headings."""
    spans = _repeated_spans(below)
    names = _names(top, spans)
    groups = [ColumnGroup(name, {at: below[at] for at in span}) for name, span in zip(names, spans, strict=True)]
    return groups if any(names) else []


def groups_in(headings: list[str]) -> list[ColumnGroup]:
    """Return each supplier's columns in a header of one row, such as "Alder rate, Alder total, Birch rate, ..."."""
    found: dict[str, dict[int, str]] = defaultdict(dict)
    for at, heading in enumerate(headings[:500]):
        words = heading.split() if not tender_role(heading) else []
        cuts = [(words[:cut], words[cut:]) for cut in range(1, min(len(words), 8))]
        for name, part in (*cuts, *(cut[::-1] for cut in reversed(cuts))):
            if tender_role(" ".join(part)) in _PRICED:
                found[" ".join(name).strip(" :/()-\u2013")][at] = " ".join(part)
                break
    groups = [
        ColumnGroup(name, parts) for name, parts in found.items() if Role.RATE in map(tender_role, parts.values())
    ]
    return groups if len(groups) > 1 else []


def _names(top: list[str], spans: list[range]) -> list[str]:
    cells = (top[span.start : span.stop] for span in spans)
    return [next((cell for cell in some if cell and not is_number(cell) and cell[0] != "#"), "") for some in cells]


def _repeated_spans(cells: list[str]) -> list[range]:
    """Return the runs of columns that have the same headings, or else a lone unit price with its total."""
    filled = [cell for cell in cells if cell]
    if not 2 < len(filled) + (not cells[:1] or not cells[0]) < 2000 or any(map(is_number, filled)):
        return []
    for first, text in enumerate(cells):
        if not first or not text or is_no_offer(text) or text in TICKS or text.casefold() in ANSWERS:
            continue
        if len(starts := [at for at in range(first, len(cells)) if cells[at] == text]) > 1:
            pairs = zip(cells[first : starts[1]], cells[starts[1] :], strict=False)
            width = next((at for at, (one, other) in enumerate([*pairs, ("", "")]) if not one or one != other), 0)
            if width > 1 or tender_role(text) in _PRICED:
                return [range(start, min(start + width, len(cells))) for start in starts]
    roles = list(map(tender_role, cells[-2:]))
    return [range(len(cells) - 2, len(cells))] if roles == list(_PRICED) else []

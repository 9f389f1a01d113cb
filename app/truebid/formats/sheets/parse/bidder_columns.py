"""Parses the columns that are about a bidder and not about one offer: tags, capacity, discounts, package and email."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from truebid.domain.strict_json import Document
from truebid.domain.values import clean_email, quoted
from truebid.formats.parsed import Entry, SlimBid
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.parse.layouts import Layout
from truebid.formats.sheets.tables import NOTHING, Cell, name_in, text_of, tidy
from truebid.formats.sheets.vocabulary import PIECES, is_no_offer
from truebid.refusals import Invalid, Refusal

_T = TypeVar("_T")


@dataclass
class _Bidder:
    tags: dict[str, None] = field(default_factory=dict)
    limit: int | None = None
    discounts: dict[int, str] = field(default_factory=dict)
    """The percentage, by the number of units from which it applies."""
    email: str | None = None
    packages: dict[Decimal, list[int]] = field(default_factory=dict)
    """The rows that each package price stands on."""

    def conditions(self) -> Document:
        given = {
            "tags": list(self.tags),
            "limits": [] if self.limit is None else [{"at_most": self.limit}],
            "discounts": [{"from": start, "percent": percent} for start, percent in self.discounts.items()],
        }
        return {name: each for name, each in given.items() if each}


class BidderColumns:
    """Each of these cells need only stand on one of a bidder's rows."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._bidders = defaultdict[str, _Bidder](_Bidder)
        left_out, name = set(layout.reading.leave_out or ()), ""
        for row, cells in layout.sheet.rows() if layout.about_bidders else ():
            name = tidy(text_of(cells[layout.column[Role.BIDDER]])) or name
            for role, at in layout.about_bidders.items() if row not in left_out else ():
                try:
                    if cells[at] != "" and (role is Role.LIMIT or not is_no_offer(cells[at])):
                        self._take(self._bidders[name], role, row, cells)
                except Refusal as refusal:
                    raise refusal.at(layout.sheet.place(row, at)) from None

    def _take(self, bidder: _Bidder, role: Role, row: int, cells: list[Cell]) -> None:
        layout, cell = self._layout, cells[self._layout.column[role]]
        if role is Role.TAGS:
            bidder.tags |= dict.fromkeys(filter(None, PIECES.split(name_in(cell, ""))))
        elif role is Role.EMAIL:
            bidder.email = _same(bidder.email, clean_email(text_of(cell), ""))
        elif role is Role.LIMIT:
            bidder.limit = _same(bidder.limit, layout.numerals.count(cell, ""))
        elif role is Role.BUNDLE_PRICE:
            bidder.packages.setdefault(Decimal(layout.numerals.amount(cell, "")), []).append(row)
        elif Role.DISCOUNT not in layout.column:
            raise Invalid("Add a column headed Discount, with the percentage that is taken off from this volume on.")
        elif (percent := cells[layout.column[Role.DISCOUNT]]) not in NOTHING:
            start = layout.numerals.count(cell, "")
            bidder.discounts[start] = _same(bidder.discounts.get(start), layout.percentage(percent))

    @property
    def emails(self) -> dict[str, str]:
        return {name: bidder.email for name, bidder in self._bidders.items() if bidder.email}

    def added_to(self, entries: list[Entry]) -> list[Entry]:
        """Return the entries and the packages, each with its bidder's conditions."""
        if not self._bidders:
            return entries
        own = defaultdict[object, list[Entry]](list)
        for entry in entries:
            own[entry.bidder].append(entry)
        packages = [each for name, bidder in self._bidders.items() for each in self._packages(bidder, own[name])]
        conditions: dict[object, Document] = {name: bidder.conditions() for name, bidder in self._bidders.items()}
        return [_with(entry, conditions.get(entry.bidder)) for entry in (*entries, *packages)]

    def _packages(self, bidder: _Bidder, own: list[Entry]) -> list[Entry]:
        """A package price is for the rows that it stands on, or for all of its bidder's rows if it stands alone."""
        packages = []
        for price, rows in bidder.packages.items():
            alone = len(rows) == len(bidder.packages) == 1
            parts = [entry for entry in own if alone or entry.row in rows]
            bundles = [entry.bid.document()["bundle"] for entry in parts if isinstance(entry.bid, SlimBid)]
            bundle = {lot: units for each in bundles for lot, units in each.items()}
            if len(bundles) < max(2, len(rows)) or len(bundle) < sum(map(len, bundles)):
                reason = "A package price needs several valid rows for different lots. Put it on each of its rows."
                raise Invalid(reason, self._layout.sheet.place(rows[0], self._layout.column[Role.BUNDLE_PRICE]))
            twice = [lot for lot, units in bundle.items() if 2 * units <= self._layout.setting.supply_of(lot)]
            limits = {"limits": [{"goods": [lot], "at_most": bundle[lot]} for lot in twice]} if twice else {}
            packages.append(Entry(rows[0], parts[0].bidder, {"bundle": bundle, "value": f"{price:f}"} | limits))
        return packages


def _same(earlier: _T | None, value: _T) -> _T:
    if earlier not in (None, value):
        raise Invalid(f"Another row of this bidder has {quoted(str(earlier))} here. Give it once, or the same on each.")
    return value


def _with(entry: Entry, conditions: Document | None) -> Entry:
    if not conditions or isinstance(entry.bid, Refusal):
        return entry
    bid = entry.bid.document() if isinstance(entry.bid, SlimBid) else entry.bid
    return entry._replace(bid=bid | {name: [*bid.get(name, ()), *each] for name, each in conditions.items()})

"""Reads the files of the Combinatorial Auction Test Suite (CATS), and two relatives.

In CATS a bid is a line: its id, price, goods and `#`. SATS writes the same, but numbers its dummy goods from -1. The
plain benchmark form starts with the counts of goods and of bids, and then has a price and goods on each line.
"""

import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.money import fewest_decimals
from truebid.domain.rules import traits_of
from truebid.domain.terms import overridden
from truebid.domain.values import counted, quoted
from truebid.formats.parsed import Entry, ParsedFile, ReadOptions
from truebid.limits import MAX_BIDS, MAX_GOODS, MOST_ERRORS
from truebid.refusals import Invalid, Remark, Remedy, TooLarge

_COUNT = re.compile(r"(goods|bids|dummy)\s+(\d{1,12})", re.IGNORECASE | re.ASCII)
_SHORT_HEADER = re.compile(r"(\d{1,12})\s+(\d{1,12})\s*(#?)", re.ASCII)
_BID = re.compile(r"\d+\s+\S+(\s+-?\d+)+\s+#")
_PLAIN_BID = re.compile(r"[\d.eE+-]+(\s+\d+)+", re.ASCII)
_GOOD = re.compile(r"-?\d{1,12}", re.ASCII)


class _Bid(NamedTuple):
    row: int
    id: str
    price: str
    goods: list[int]


@dataclass
class _Header:
    counts: dict[str, int] = field(default_factory=dict)
    short: bool = False
    """Two numbers, which leave any dummy goods undeclared."""
    plain: bool = False

    def take(self, row: int, line: str) -> bool:
        """Whether the line belongs to the header."""
        if not self.short and (count := _COUNT.fullmatch(line)):
            if self.counts.setdefault(count[1].lower(), int(count[2])) != int(count[2]):
                raise Invalid(f"The number of {count[1].lower()} is given twice.", f"line {row}")
        elif not self.counts and (short := _SHORT_HEADER.fullmatch(line)):
            self.counts, self.short, self.plain = {"goods": int(short[1]), "bids": int(short[2])}, True, not short[3]
        elif "goods" not in self.counts:
            raise Invalid('Expected the header, such as "goods 5", "bids 10" and "dummy 0".', f"line {row}")
        else:
            return False
        return True

    @property
    def goods(self) -> int:
        return self.counts.get("goods", 0)

    @property
    def dummies(self) -> int:
        return self.counts.get("dummy", 0)

    @property
    def allowed(self) -> range:
        """The plain form counts its goods from 0 or from 1."""
        if self.plain:
            return range(self.goods + 1)
        return range(MAX_GOODS) if self.short else range(-self.dummies, self.goods + self.dummies)


def looks_like(head: str) -> bool:
    """One count is not enough, for a sheet can have the title "Bids 2031"."""
    lines = [line for _, line in islice(_lines(head), 5)]
    if lines and (short := _SHORT_HEADER.fullmatch(lines[0])):
        return bool(short[3] or (lines[1:] and _PLAIN_BID.fullmatch(lines[1])))
    counts = sum(bool(_COUNT.fullmatch(line)) for line in lines)
    return counts > 1 or counts == len(lines) == 1 or any(map(_BID.fullmatch, lines))


def read(text: str, options: ReadOptions, catalog: Catalog | None) -> ParsedFile:
    header, lines, whole = _parse(text, options)
    bids = [line for line in lines if isinstance(line, _Bid)]
    used = {good for bid in bids for good in bid.goods}
    goods = _goods(header, used)
    dummies = set() if header.plain else {good for good in goods if not 0 <= good < header.goods}
    optimal = traits_of(catalog.fixed_terms if catalog else overridden({}, options.terms)).takes_offers
    groups = _groups(bids, dummies) if optimal else {}
    left_out = groups.keys() | (dummies - used if optimal else set())
    terms = {
        "title": options.name,
        "decimals": fewest_decimals(bid.price for bid in bids),
        "goods": [{"name": str(good)} for good in goods if good not in left_out],
    }
    entries = [_entry(line, groups) if isinstance(line, _Bid) else line for line in lines]
    parsed = ParsedFile("CATS", None if catalog else terms, entries, lambda row, _: f"line {row}")
    if whole and header.counts.get("bids", len(entries)) != len(entries):
        declared = counted(header.counts["bids"], "bid")
        parsed.warnings.append(f"The header declares {declared}, but the file holds {len(entries):,}.")
    if groups:
        parsed.notes.append(
            "Bids that share a dummy good are one bidder's group of offers, named by the first of them."
        )
    if (used & dummies) - groups.keys():
        warning = (
            "The file uses dummy goods, which stand for bidders with several bids. "
            "They are sold as ordinary goods, and truthfulness does not cover those bidders."
        )
        remedy = Remedy("To read their bids as offers", "rule", "optimal")
        parsed.warnings.append(Remark(warning, None if optimal or catalog else remedy))
    return parsed


def _parse(text: str, options: ReadOptions) -> tuple[_Header, list[_Bid | Entry], bool]:
    """The header; each bid, or why its line is none; and whether it read to the end, or stopped at many faults."""
    header, lines, faults = _Header(), list[_Bid | Entry](), 0
    for row, line in _lines(text):
        if not lines and header.take(row, line):
            continue
        if len(lines) == MAX_BIDS:
            raise TooLarge(f"The file holds more than the limit of {MAX_BIDS:,} bids.")
        try:
            lines.append(_bid(row, line, header, len(lines)))
        except Invalid as refusal:
            lines.append(Entry(row, None, refusal.with_traceback(None)))
            if (faults := faults + 1) > MOST_ERRORS and not options.skip_invalid:
                return header, lines, False
        if row % 10_000 == 0:
            options.progress("Reading", row, max(row, header.counts.get("bids", 0)))
    return header, lines, True


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold more than a comment, with their numbers."""
    for row, line in enumerate(io.StringIO(text, "\n"), 1):
        if content := line.partition("%")[0].strip():
            yield row, content


def _bid(row: int, line: str, header: _Header, earlier: int) -> _Bid:
    words = line.removesuffix("#").split(maxsplit=MAX_GOODS + 2)
    if header.plain:
        if len(words) < 2:
            raise Invalid("A bid's line is its price, and then at least one good.")
        words.insert(0, str(earlier))
    elif not line.endswith("#") or len(words) < 3:
        raise Invalid("A bid's line is its id, its price, at least one good, and then #.")
    allowed = header.allowed
    for word in words[2:]:
        if not _GOOD.fullmatch(word):
            raise Invalid(f"{quoted(word)} is not the number of a good.")
        if int(word) not in allowed:
            raise Invalid(f"There is no good {word}: the goods are numbered from 0 to {allowed.stop - 1}.")
    return _Bid(row, words[0], words[1], list(map(int, words[2:])))


def _goods(header: _Header, used: set[int]) -> list[int]:
    """The dummy goods come last."""
    if header.goods + header.dummies > MAX_GOODS:
        raise TooLarge(f"The header declares more than the limit of {MAX_GOODS:,} goods.")
    lowest, highest = min(used, default=0), max(used, default=-1)
    if header.plain:
        if highest == header.goods and lowest == 0:
            raise Invalid(f"The header declares {counted(header.goods, 'good')}, but the bids name 0 to {highest}.")
        goods = [good + (highest == header.goods) for good in range(header.goods)]
    elif lowest < 0:
        goods = [*range(max(header.goods, highest + 1)), *range(-1, -header.dummies - 1, -1)]
    else:
        goods = list(range(max(header.goods + header.dummies, highest + 1)))
    if not goods:
        raise Invalid('The header must declare at least one good, as in "goods 5".')
    return goods


def _groups(bids: list[_Bid], dummies: set[int]) -> dict[int, str]:
    """The bidder for each dummy good that can be a group. An offer has one group, so those that meet stay goods."""
    first: dict[int, str] = {}
    meetings = Counter[int]()
    for bid in bids:
        held = dummies.intersection(bid.goods)
        meetings.update(held if len(held) > 1 else ())
        for dummy in held:
            first.setdefault(dummy, bid.id)
    return {dummy: bidder for dummy, bidder in first.items() if not meetings[dummy]}


def _entry(bid: _Bid, groups: dict[int, str]) -> Entry:
    dummy = next((good for good in bid.goods if good in groups), None) if groups else None
    document = {"bundle": [str(good) for good in bid.goods if good != dummy], "value": bid.price}
    return Entry(bid.row, bid.id, document) if dummy is None else Entry(bid.row, groups[dummy], document, str(dummy))

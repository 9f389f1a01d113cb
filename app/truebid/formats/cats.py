"""Reads the files of the Combinatorial Auction Test Suite (CATS). Each bid is a line: its id, price, goods and `#`."""

import re
from collections.abc import Iterator
from itertools import islice

from truebid.domain.catalog import Catalog
from truebid.domain.money import fewest_decimals
from truebid.domain.values import counted, quoted
from truebid.formats.parsed import Entry, ParsedFile, ReadOptions
from truebid.limits import MAX_GOODS
from truebid.refusals import Invalid, TooLarge

_COUNT = re.compile(r"(goods|bids|dummy)\s+(\d{1,12})", re.IGNORECASE | re.ASCII)
_SHORT_HEADER = re.compile(r"(\d{1,12})\s+(\d{1,12})\s*#", re.ASCII)
_BID = re.compile(r"\d+\s+\S+(\s+\d+)+\s+#")
_GOOD = re.compile(r"\d{1,12}", re.ASCII)


def looks_like(head: str) -> bool:
    """One count is not enough, for a sheet can have the title "Bids 2031"."""
    lines = [line for _, line in islice(_lines(head), 5)]
    if lines and _SHORT_HEADER.fullmatch(lines[0]):
        return True
    counts = sum(bool(_COUNT.fullmatch(line)) for line in lines)
    return counts > 1 or counts == len(lines) == 1 or any(map(_BID.fullmatch, lines))


def read(text: str, options: ReadOptions, catalog: Catalog | None) -> ParsedFile:
    counts: dict[str, int] = {}
    entries: list[Entry] = []
    allowed = needed = 0
    for row, line in _lines(text):
        if not entries and (count := _COUNT.fullmatch(line)):
            if counts.setdefault(count[1].lower(), int(count[2])) != int(count[2]):
                raise Invalid(f"The number of {count[1].lower()} is given twice.", f"line {row}")
            allowed = counts.get("goods", 0) + counts.get("dummy", 0)
        elif not counts and (short := _SHORT_HEADER.fullmatch(line)):
            counts, allowed = {"goods": int(short[1]), "bids": int(short[2])}, MAX_GOODS
        elif "goods" not in counts:
            raise Invalid('Expected the header, such as "goods 5", "bids 10" and "dummy 0".', f"line {row}")
        else:
            try:
                bidder, price, goods = _bid(line, allowed)
                entries.append(Entry(row, bidder, {"bundle": [str(good) for good in goods], "value": price}))
                needed = max(needed, max(goods) + 1)
            except Invalid as refusal:
                entries.append(Entry(row, None, refusal))
            if row % 10_000 == 0:
                options.progress("Reading", row, max(row, counts.get("bids", 0)))

    total = max(counts.get("goods", 0) + counts.get("dummy", 0), needed)
    if total > MAX_GOODS:
        raise TooLarge(f"The header declares more than the limit of {MAX_GOODS:,} goods.")
    if not total:
        raise Invalid('The header must declare at least one good, as in "goods 5".')
    terms = {
        "title": options.name,
        "decimals": fewest_decimals(entry.bid["value"] for entry in entries if isinstance(entry.bid, dict)),
        "goods": [{"name": str(good)} for good in range(total)],
    }
    parsed = ParsedFile("CATS", None if catalog else terms, entries, lambda row, _: f"line {row}")
    if counts.get("bids", len(entries)) != len(entries):
        parsed.warnings.append(
            f"The header declares {counted(counts['bids'], 'bid')}, but the file holds {len(entries):,}."
        )
    if needed > counts.get("goods", 0):
        parsed.warnings.append(
            "The file uses dummy goods, which stand for bidders with several bids. "
            "They are sold as ordinary goods, and truthfulness does not cover those bidders."
        )
    return parsed


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold more than a comment, with their numbers."""
    for row, line in enumerate(text.split("\n"), 1):
        if content := line.partition("%")[0].strip():
            yield row, content


def _bid(line: str, allowed: int) -> tuple[str, str, list[int]]:
    words = line.removesuffix("#").split()
    if not line.endswith("#") or len(words) < 3:
        raise Invalid("A bid's line is its id, its price, at least one good, and then #.")
    for word in words[2:]:
        if not _GOOD.fullmatch(word):
            raise Invalid(f"{quoted(word)} is not the number of a good.")
        if int(word) >= allowed:
            raise Invalid(f"There is no good {word}: the goods are numbered from 0 to {allowed - 1}.")
    return words[0], words[1], [int(word) for word in words[2:]]

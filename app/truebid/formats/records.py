"""Reads an auction from its record, and reads any auction without some of its bidders."""

import re
from collections.abc import Sequence

from truebid.domain import strict_json
from truebid.domain.catalog import GoodsCatalog, catalog_of
from truebid.domain.offers import bid_fields_of
from truebid.domain.strict_json import Document
from truebid.domain.terms import overridden
from truebid.domain.values import clean_name, folded, quoted
from truebid.formats.checking import RECORD, AuctionFile, checked
from truebid.formats.parsed import Entry, ParsedFile, ReadOptions
from truebid.formats.reading import read_file
from truebid.formats.text import check_size, decode
from truebid.refusals import Invalid

_MARK = re.compile(rb'"format"\s*:\s*"truebid-record/')


def read_without(data: bytes, options: ReadOptions, names: Sequence[str]) -> AuctionFile:
    """The auction in a record or in any other file, under the same terms, less the bids of these bidders."""
    check_size(data)
    record = record_in(data, options)
    file = auction_of(record, options) if record else read_file(data, options)
    absent = {bidder for name in names for bidder in bids_of(file, clean_name(name, "without"))}
    if not names:
        return file
    file.notes.append(f"Cleared without {', '.join(map(quoted, names))}, under the same terms.")
    return file.without(absent)


def record_in(data: bytes, options: ReadOptions) -> Document | None:
    """Return the record that the file holds, or None if it is another kind of file."""
    if not _MARK.search(data.replace(b"\0", b"")):  # so that UTF-16 is found too
        return None
    record = strict_json.parse(decode(data, options.encoding)[0].encode(errors="surrogatepass"))
    parts = record if type(record) is dict else {}
    outcomes = parts.get("outcomes")
    if type(parts.get("auction")) is not dict or type(outcomes) is not list or {dict} != {dict, *map(type, outcomes)}:
        raise Invalid("This record lacks its auction or its outcomes; check it with `truebid verify`.")
    if any(outcome.get("bidder") is None for outcome in outcomes):
        raise Invalid("This record withholds the bidders' names. Use the auctioneer's copy.")
    return parts


def auction_of(record: Document, options: ReadOptions) -> AuctionFile:
    terms = {name: term for name, term in record["auction"].items() if name not in ("id", "status", "closes_at")}
    entries = [Entry(row, outcome["bidder"], bid_fields_of(outcome)) for row, outcome in enumerate(record["outcomes"])]
    parsed = ParsedFile(RECORD, terms, entries, lambda row, field: f"outcomes[{row}]" + (field and f".{field}"))
    return checked(parsed, options, catalog_of(overridden(terms, options.terms)))


def bids_of(file: AuctionFile, name: str) -> list[str]:
    """Return the names under which a bidder's bids stand. Exclusive bids under a greedy rule each have their own."""
    catalog = file.catalog
    has_choices = isinstance(catalog, GoodsCatalog) and len(catalog.for_sale) < len(catalog.goods)
    pattern = re.compile(re.escape(name) + (r"( \(bid \d+\))?" if has_choices else ""))
    if found := list(filter(pattern.fullmatch, file.bidders)):
        return found
    alike = next((bidder for bidder in file.bidders if folded(bidder) == folded(name)), None)
    raise Invalid(
        f"No bidder is named {quoted(name)}." + (f" Did you mean {quoted(alike)}?" if alike else ""), "without"
    )

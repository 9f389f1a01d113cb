"""Reads an auction file: terms, and `bids` in order of arrival. Bids alone serve for an existing auction."""

import re

from truebid.domain import strict_json
from truebid.domain.catalog import Catalog
from truebid.formats.parsed import Entry, ParsedFile, ReadOptions
from truebid.limits import MAX_BIDS
from truebid.refusals import Invalid, TooLarge


def looks_like(head: str) -> bool:
    """Whether a text starts as JSON does. A title such as "[Draft] Bids" does not count, but a comment does."""
    return bool(re.match(r'(?:\s*(?://|#|/\*).*\n)*+\s*(\{|\[\s*([\[\]{"]|[\d\s,.]*\]?\s*\Z))', head))


def read(text: str, options: ReadOptions, catalog: Catalog | None) -> ParsedFile:
    document = strict_json.parse(text.encode(errors="surrogatepass"))
    if type(document) is not dict:
        raise Invalid('An auction file is a JSON object: the terms, and "bids" as a list.')
    if "outcomes" in document and "format" in document:
        raise Invalid("This is the record of a cleared auction, not an auction file; check it with `truebid verify`.")
    has_terms = "goods" in document or "network" in document
    bids = document.pop("bids", [] if has_terms and not catalog else None)
    if type(bids) is not list:
        raise Invalid("Give the bids as a list, which may be empty.", "bids")
    if len(bids) > MAX_BIDS:
        raise TooLarge(f"The file holds more than the limit of {MAX_BIDS:,} bids.")
    no_object = Invalid("Give each bid as a JSON object.")
    entries = [
        Entry(row, bid.pop("bidder", None), bid) if type(bid) is dict else Entry(row, None, no_object)
        for row, bid in enumerate(bids)
    ]
    return ParsedFile("JSON", document or None if catalog else document, entries, _locate)


def _locate(row: int, field: str) -> str:
    return f"bids[{row}].{field}".removesuffix("." * (not field))

"""Reads a file of any format, which it tells from the content, into valid terms and bids."""

from collections import defaultdict
from dataclasses import dataclass, field

from app.formats import auction_json, cats, sndlib
from app.formats.catalog import Catalog, catalog_of
from app.formats.drafts import Draft, ReadOptions
from app.formats.exclusive import make_exclusive
from app.formats.strict_json import Document
from app.formats.text import decode
from app.formats.values import clean_name, counted, quoted
from app.limits import MAX_IMPORT_BYTES, MEGABYTE
from app.refusals import DuplicateBidder, Invalid, Refusal, TooLarge

_MOST_ERRORS = 20
_HEAD = 65_536


@dataclass
class AuctionFile:
    """Valid bids as columns, in order of arrival, with one bid to a bidder."""

    format: str
    catalog: Catalog
    notes: list[str]
    warnings: list[str]
    bidders: list[str] = field(default_factory=list)
    asks: list[bytes] = field(default_factory=list)
    values: list[int] = field(default_factory=list)
    skipped: list[Refusal] = field(default_factory=list)


def read_file(data: bytes, options: ReadOptions, catalog: Catalog | None = None) -> AuctionFile:
    """A whole auction; or, given the catalog of an existing one, bids for it."""
    if len(data) > MAX_IMPORT_BYTES:
        raise TooLarge(f"The file is larger than the limit of {MAX_IMPORT_BYTES // MEGABYTE} MB.")
    if catalog and options.exclusive:
        raise Invalid("Exclusive bids need goods of their own, so they can be imported only into a new auction.")
    draft = _parse(data, options, catalog)
    file = AuctionFile(draft.format, catalog or _catalog(draft, options.terms), draft.notes, draft.warnings)
    if catalog and draft.terms:
        _compare_terms(draft, catalog)
    if len(draft.entries) > file.catalog.max_bids:
        raise TooLarge(f"The file holds more than this auction's limit of {file.catalog.max_bids:,} bids.")
    rows = _check_bids(draft, options, file)
    if len(set(file.bidders)) < len(file.bidders):
        several = _several_bids(file.bidders)
        if not options.exclusive:
            _refuse_several_bids(draft, {name: [rows[bid] for bid in bids] for name, bids in several.items()})
        file.catalog, warning = make_exclusive(file.catalog, file.bidders, file.asks, several)
        file.warnings.append(warning)
    return file


def _parse(data: bytes, options: ReadOptions, catalog: Catalog | None) -> Draft:
    text, _ = decode(data, options.encoding)
    if not text.strip():
        raise Invalid("The file is empty.")
    for reader in (auction_json, sndlib, cats):
        if reader.looks_like(text[:_HEAD]):
            draft: Draft = reader.read(text, options, catalog)
            return draft
    raise Invalid("This is not a JSON, CATS or SNDlib file.")


def _catalog(draft: Draft, overrides: Document) -> Catalog:
    try:
        return catalog_of((draft.terms or {}) | overrides)
    except Refusal as refusal:
        first, *others = (fault.at(draft.locate_term(fault.place)) for fault in refusal.each())
        raise first.along_with(others) from None


def _compare_terms(draft: Draft, catalog: Catalog) -> None:
    if _catalog(draft, {}).fixed_terms != catalog.fixed_terms:
        draft.warnings.append("The file's terms differ from the auction's, which stand; only its bids were read.")


def _check_bids(draft: Draft, options: ReadOptions, file: AuctionFile) -> list[int]:
    """Moves the valid entries into the file, freeing each as it goes, and returns their rows."""
    rows: list[int] = []
    faults: list[Refusal] = []
    total = len(draft.entries)
    draft.entries.reverse()
    for done in range(total):
        row, bidder, document = draft.entries.pop()
        try:
            if isinstance(document, Refusal):
                raise document
            name, (ask, value) = clean_name(bidder, "bidder"), file.catalog.check(document)
        except Refusal as refusal:
            fault = refusal.at(draft.locate(row, refusal.place))
            if options.skip_invalid or isinstance(fault, draft.tolerated):
                whose = f" ({quoted(bidder)})" if isinstance(bidder, str) and bidder else ""
                file.skipped.append(fault.at(fault.place + whose))
            elif len(faults) < _MOST_ERRORS:
                faults.append(fault)
            else:
                break
        else:
            rows.append(row)
            file.bidders.append(name)
            file.asks.append(ask)
            file.values.append(value)
        if done % 10_000 == 9_999:
            options.progress("Checking bids", done, total)
    if faults:
        raise faults[0].along_with(faults[1:])
    return rows


def _several_bids(bidders: list[str]) -> dict[str, list[int]]:
    bids = defaultdict(list)
    for bid, name in enumerate(bidders):
        bids[name].append(bid)
    return {name: numbers for name, numbers in bids.items() if len(numbers) > 1}


def _refuse_several_bids(draft: Draft, rows: dict[str, list[int]]) -> None:
    faults = []
    for name, numbers in list(rows.items())[:_MOST_ERRORS]:
        places = "; ".join(draft.locate(row, "") for row in numbers[:6]) + ("; ..." if len(numbers) > 6 else "")
        reason = (
            f"{quoted(name)} has {counted(len(numbers), 'bid')}, but a bidder can make only one. Keep one, or "
            "let at most one of them win with --exclusive (or exclusive=true)."
        )
        faults.append(DuplicateBidder(reason, places))
    raise faults[0].along_with(faults[1:])

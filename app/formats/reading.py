"""Reads a file of any format, which it tells from the content, into valid terms and bids."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from types import ModuleType

from app.formats import auction_json, cats, sndlib
from app.formats.catalog import Catalog, catalog_of
from app.formats.drafts import Draft, ReadOptions, SlimBid, TermsDraft
from app.formats.exclusive import make_exclusive
from app.formats.sheets import delimited, workbooks
from app.formats.sheets import reader as sheets
from app.formats.sheets.tables import Book
from app.formats.strict_json import Document
from app.formats.text import check_size, decode, doubts, unfenced
from app.formats.values import clean_name, counted, quoted
from app.limits import MOST_ERRORS
from app.refusals import DuplicateBidder, Invalid, Refusal, TooLarge

_GOODS_FILE = "goods file"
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
    if catalog and options.goods is not None:
        raise Invalid("An auction's goods never change, so a file of goods can be given only for a new auction.")
    if catalog and options.exclusive:
        raise Invalid("Exclusive bids need goods of their own, so they can be imported only into a new auction.")
    draft = _parse(data, options, catalog)
    terms = ({"title": options.name} if options.goods else {}) | (draft.terms or {}) | options.terms
    file = AuctionFile(draft.format, catalog or _catalog(terms, draft.locate_term), draft.notes, draft.warnings)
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


def _open(data: bytes, options: ReadOptions) -> tuple[Book | ModuleType, str, list[str]]:
    """The file's sheets, or else the reader of its format; its text, for that reader; and doubts about the text."""
    check_size(data)
    if workbooks.looks_like(data):
        return workbooks.open_workbook(data, options.progress), "", []
    text, encoding = decode(data, options.encoding)
    text = unfenced(text)
    if not text or text.isspace():
        raise Invalid("The file is empty.")
    reader = next((reader for reader in (auction_json, sndlib, cats) if reader.looks_like(text[:_HEAD])), None)
    return reader or delimited.open_text(text, encoding), text, doubts(text, encoding, options.encoding)


def _parse(data: bytes, options: ReadOptions, catalog: Catalog | None) -> Draft:
    given = None if options.goods is None else _parse_goods_file(options.goods, options)
    source, text, warnings = _open(data, options)
    draft: Draft
    if isinstance(source, Book):
        draft = sheets.read(source, options, catalog, given)
    else:
        draft = source.read(text, options, catalog)
        if given:
            _replace_goods(draft, given)
    draft.warnings[:0] = warnings
    if given:
        draft.notes += given.notes
        draft.warnings += given.warnings
    for option, asked, applies in (
        ("--capacity", options.capacity, draft.format == "SNDlib"),
        ("--sheet", options.sheet, draft.format in ("XLSX", "ODS")),
        ("--decimal-mark", options.decimal_mark, isinstance(source, Book) or given),
    ):
        if asked and not applies:
            draft.warnings.append(f"{option} has no effect on a file in {draft.format}.")
    return draft


def _parse_terms(data: bytes, options: ReadOptions, origin: str) -> TermsDraft:
    source, text, warnings = _open(data, options)
    if isinstance(source, Book):
        given = sheets.read_terms(source, options, origin)
    else:
        draft = source.read(text, options, None)
        given = TermsDraft(draft.terms, draft.locate_term)
        if origin:  # bids are matched against these names before the whole auction is validated
            _catalog({"title": options.name} | given.document | options.terms, given.locate)
    given.warnings[:0] = warnings
    return given


def _parse_goods_file(data: bytes, options: ReadOptions) -> TermsDraft:
    """Every fault and remark says that it is about this file."""
    try:
        given = _parse_terms(data, options, _GOODS_FILE)
    except Refusal as refusal:
        first, *others = (fault.at(_in_goods_file(fault.place)) for fault in refusal.each())
        raise first.along_with(others) from None
    for remarks in (given.notes, given.warnings):
        remarks[:] = [remark if _GOODS_FILE in remark else f"In the {_GOODS_FILE}: {remark}" for remark in remarks]
    return given


def _in_goods_file(place: str) -> str:
    return place if place.startswith((_GOODS_FILE, "--")) else f"{_GOODS_FILE}, {place}".removesuffix(", ")


def _replace_goods(draft: Draft, given: TermsDraft) -> None:
    terms = {term: value for term, value in (draft.terms or {}).items() if term not in ("goods", "network")}
    if given.decimals > 2 and (draft.format != "JSON" or "decimals" not in terms):
        terms["decimals"] = max(given.decimals, terms.get("decimals", 0))
    draft.terms, draft.locate_term = terms | given.document, given.locate


def _catalog(terms: Document, locate: Callable[[str], str]) -> Catalog:
    try:
        return catalog_of(terms)
    except Refusal as refusal:
        first, *others = (fault.at(locate(fault.place)) for fault in refusal.each())
        raise first.along_with(others) from None


def _compare_terms(draft: Draft, catalog: Catalog) -> None:
    if _catalog(draft.terms or {}, draft.locate_term).fixed_terms != catalog.fixed_terms:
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
            if isinstance(document, SlimBid):
                document = document.document()
            name, (ask, value) = clean_name(bidder, "bidder"), file.catalog.check(document)
        except Refusal as refusal:
            fault = refusal.at(draft.locate(row, refusal.place))
            if options.skip_invalid or isinstance(fault, draft.tolerated):
                whose = f" ({quoted(bidder)})" if isinstance(bidder, str) and bidder else ""
                file.skipped.append(fault.at(fault.place + whose))
            elif len(faults) < MOST_ERRORS:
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
    for name, numbers in list(rows.items())[:MOST_ERRORS]:
        places = "; ".join(draft.locate(row, "") for row in numbers[:6]) + ("; ..." if len(numbers) > 6 else "")
        reason = (
            f"{quoted(name)} has {counted(len(numbers), 'bid')}, but a bidder can make only one. Keep one, or "
            "let at most one of them win with --exclusive (or exclusive=true)."
        )
        faults.append(DuplicateBidder(reason, places))
    raise faults[0].along_with(faults[1:])

"""Reads a file of any format, which it tells from the content, into valid terms and bids."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import ModuleType

from truebid.domain.catalog import Catalog, catalog_of
from truebid.domain.strict_json import Document
from truebid.domain.terms import overridden
from truebid.domain.values import quoted
from truebid.formats import auction_json, cats, several_files, sndlib, tender_wording
from truebid.formats.bid_sheet.reading import auction_of, bid_in_book, is_bid_sheet
from truebid.formats.checking import AuctionFile
from truebid.formats.columns import checked_whole
from truebid.formats.kinds import refuse_other_kinds, refuse_other_texts
from truebid.formats.parsed import Entry, ParsedFile, ParsedTerms, ReadOptions
from truebid.formats.sheets import previews
from truebid.formats.sheets import reader as sheets
from truebid.formats.sheets.load import delimited, workbooks
from truebid.formats.sheets.model import Preview
from truebid.formats.sheets.tables import LIST_GOODS, Book
from truebid.formats.text import check_size, decode, doubts, unfenced
from truebid.refusals import Invalid, Refusal, Remark, Remedy, remedy_of

__all__ = ["AuctionFile", "preview_file", "read_file"]

_GOODS_FILE = "goods file"
_HEAD = 65_536


def read_file(data: bytes, options: ReadOptions, catalog: Catalog | None = None) -> AuctionFile:
    """Read a whole auction from a file; or, given the catalog of an existing one, bids for it."""
    try:
        file = _read_file(data, options, catalog)
    except Refusal as refusal:
        if catalog.terms.tender if catalog else options.terms.get("direction") == "buy":
            raise tender_wording.refusal(refusal) from None
        raise
    return tender_wording.file(file) if file.catalog.terms.tender else file


def _read_file(data: bytes, options: ReadOptions, catalog: Catalog | None) -> AuctionFile:
    if catalog and options.goods is not None:
        raise Invalid("An auction's goods never change, so a file of goods can be given only for a new auction.")
    if catalog and options.exclusive and not catalog.terms.optimal and not has_choices(catalog):
        raise Invalid("Exclusive bids need goods of their own, so they can be imported only into a new auction.")
    given = None if options.goods is None else _parse_goods_file(options.goods, options)
    if options.files and not (catalog or given):
        raise Invalid(
            "With a file for each bidder, the goods must be listed in a file of their own.", remedy=LIST_GOODS
        )
    parse = partial(_parse, catalog=catalog, given=given)
    parsed = several_files.read(options, parse) if options.files else parse(data, options)
    if given:
        parsed.notes += given.notes
        parsed.warnings += given.warnings
    terms = overridden(({"title": options.name} if options.goods else {}) | (parsed.terms or {}), options.terms)
    file_catalog = catalog or _catalog(terms, parsed.locate_term)
    if catalog and parsed.terms:
        _compare_terms(parsed, catalog)
    return checked_whole(parsed, options, file_catalog)


def has_choices(catalog: Catalog) -> bool:
    """Whether an import with `exclusive` has added goods to this auction."""
    return any(good.choice for good in catalog.terms.goods or ())


def preview_file(data: bytes, options: ReadOptions, catalog: Catalog | None = None) -> Preview | None:
    """Return the top of a sheet and its reading, even if `read_file` refuses it. Return None for any other file.

    Of several files, it is the first that is refused, or else the first.
    """
    given = goods = None
    if options.goods is not None:
        with suppress(Refusal):
            goods, _, _ = _open(options.goods, options)
            given = _parse_goods_file(options.goods, options)
    name = None
    if options.files:
        name, data, options = several_files.first_refused(options, partial(_parse, catalog=catalog, given=given))
    with suppress(Refusal):
        source, _, _ = _open(data, options)
        if isinstance(source, Book) and not is_bid_sheet(source):
            preview = previews.preview(source, options, catalog, given, goods if isinstance(goods, Book) else None)
            return preview.model_copy(update={"file": name})
    return None


def _open(data: bytes, options: ReadOptions) -> tuple[Book | ModuleType, str, list[str]]:
    """The file's sheets, or else the reader of its format; its text, for that reader; and doubts about the text."""
    check_size(data)
    if workbooks.looks_like(data):
        as_shown = options.as_shown or bool(options.reading and options.reading.as_shown)
        return workbooks.open_workbook(data, options.progress, as_shown), "", []
    refuse_other_kinds(data)
    text, encoding = decode(data, options.encoding)
    text = unfenced(text)
    if not text or text.isspace():
        raise Invalid("The file is empty.")
    refuse_other_texts(text[:_HEAD])
    reader = next((reader for reader in (auction_json, sndlib, cats) if reader.looks_like(text[:_HEAD])), None)
    return reader or delimited.open_text(text, encoding), text, doubts(text, encoding, options.encoding)


def _parse(data: bytes, options: ReadOptions, catalog: Catalog | None, given: ParsedTerms | None) -> ParsedFile:
    source, text, warnings = _open(data, options)
    parsed: ParsedFile
    if isinstance(source, Book) and is_bid_sheet(source):
        parsed = _parse_bid_sheet(source, options, catalog, given)
    elif isinstance(source, Book):
        parsed = sheets.read(source, options, catalog, given)
    else:
        parsed = source.read(text, options, catalog)
        if given:
            _replace_goods(parsed, given)
    parsed.warnings[:0] = warnings
    for option, asked, applies in (
        ("A capacity", options.capacity, parsed.format == "SNDlib"),
        ("The name of a sheet", options.sheet, parsed.format in ("XLSX", "XLS", "ODS")),
        (
            "The reading of a sheet",
            options.columns or options.reading or options.leave_out or options.rows or options.bidder,
            isinstance(source, Book) or given,
        ),
        ("A decimal mark", options.decimal_mark, isinstance(source, Book) or given),
    ):
        if asked and not applies:
            parsed.warnings.append(f"{option} has no effect on a file in {parsed.format}.")
    return parsed


def _parse_bid_sheet(
    book: Book, options: ReadOptions, catalog: Catalog | None, given: ParsedTerms | None
) -> ParsedFile:
    """Read a workbook that Truebid issued. Without the auction at hand, `given` must hold its very terms."""
    parsed = ParsedFile(book.format, None, [], lambda row, field: "the bid sheet")
    if not catalog:
        if not given or given.reading:
            reason = "This is a bid sheet from Truebid, which is read against its auction's terms, as JSON."
            raise Invalid(reason, remedy=Remedy("To give them", "goods"))
        parsed.terms, parsed.locate_term = given.document, given.locate
        catalog = _catalog(overridden({"title": options.name} | given.document, options.terms), given.locate)
    named, bid = bid_in_book(book, options.auction_id or auction_of(book), catalog)
    if not (name := options.bidder or named or options.fallback_bidder):
        raise Invalid("This bid sheet does not name its bidder.", remedy=Remedy("To name it", "bidder"))
    parsed.entries.append(Entry(0, name, bid))
    parsed.notes.append(f"This is the bid sheet of {quoted(name)}.")
    return parsed


def _parse_terms(data: bytes, options: ReadOptions, origin: str) -> ParsedTerms:
    source, text, warnings = _open(data, options)
    if isinstance(source, Book):
        given = sheets.read_terms(source, options, origin)
    else:
        parsed = source.read(text, options, None)
        given = ParsedTerms(parsed.terms, parsed.locate_term)
        if origin:  # bids are matched against these names before the whole auction is validated
            _catalog(overridden({"title": options.name} | given.document, options.terms), given.locate)
    given.warnings[:0] = warnings
    return given


def _parse_goods_file(data: bytes, options: ReadOptions) -> ParsedTerms:
    """Read the second file, and make each of its faults and remarks say that it is about that file."""
    try:
        given = _parse_terms(data, options, _GOODS_FILE)
    except Refusal as refusal:
        first, *others = (fault.at(_in_goods_file(fault.place)) for fault in refusal.each())
        raise first.along_with(others) from None
    for remarks in (given.notes, given.warnings):
        remarks[:] = [
            remark if _GOODS_FILE in remark else Remark(f"In the {_GOODS_FILE}: {remark}", remedy_of(remark))
            for remark in remarks
        ]
    return given


def _in_goods_file(place: str) -> str:
    return place if place.startswith(_GOODS_FILE) else f"{_GOODS_FILE}, {place}".removesuffix(", ")


def _replace_goods(parsed: ParsedFile, given: ParsedTerms) -> None:
    terms = {term: value for term, value in (parsed.terms or {}).items() if term not in ("goods", "network")}
    if given.decimals > 2 and (parsed.format != "JSON" or "decimals" not in terms):
        terms["decimals"] = max(given.decimals, terms.get("decimals", 0))
    parsed.terms, parsed.locate_term = terms | given.document, given.locate


def _catalog(terms: Document, locate: Callable[[str], str]) -> Catalog:
    try:
        return catalog_of(terms)
    except Refusal as refusal:
        first, *others = (fault.at(locate(fault.place)) for fault in refusal.each())
        raise first.along_with(others) from None


def _compare_terms(parsed: ParsedFile, catalog: Catalog) -> None:
    if _catalog(parsed.terms or {}, parsed.locate_term).fixed_terms != catalog.fixed_terms:
        parsed.warnings.append("The file's terms differ from the auction's, which stand; only its bids were read.")

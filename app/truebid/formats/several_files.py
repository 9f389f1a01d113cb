"""Reads a file for each bidder as if they were one file, with the bids in the order of the files."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from operator import attrgetter
from pathlib import PurePath

from truebid.domain.values import clean_name, quoted
from truebid.formats.columns import entries_in
from truebid.formats.parsed import ParsedFile, ReadOptions
from truebid.formats.sheets.checks.offers import far_below, same_unit
from truebid.formats.sheets.currencies import OneCurrency
from truebid.formats.sheets.tables import listed
from truebid.limits import MAX_IMPORT_BYTES, MEGABYTE, MOST_ERRORS
from truebid.refusals import Ambiguous, DuplicateBidder, Invalid, Refusal, Remark, Remedy, TooLarge, remedy_of

Parse = Callable[[bytes, ReadOptions], ParsedFile]

_FOR_ONE_FILE = ("leave_out", "row", "bidder")
_ALONE = "Mend that file, or import it alone."


def read(options: ReadOptions, parse: Parse) -> ParsedFile:
    """Parse every file. A refusal holds the faults of them all."""
    if options.leave_out or options.rows or options.bidder or (options.reading and options.reading.leave_out):
        raise Invalid(f"Numbers of rows and a bidder's name hold for one file, and not for several. {_ALONE}")
    if sum(len(data) for _, data in options.files) > MAX_IMPORT_BYTES:
        raise TooLarge(f"The files can have up to {MAX_IMPORT_BYTES // MEGABYTE} MB together.")
    parts, faults = list[tuple[str, ParsedFile]](), list[Refusal]()
    for label, data, own in _each(options):
        try:
            parts.append((label, _with_entries(parse(data, own))))
        except Refusal as refusal:
            faults += [_in_file(fault, label) for fault in refusal.each()]
    if faults := faults or list(_conflicts(parts)):
        raise faults[0].along_with(faults[1:MOST_ERRORS])
    return _joined(parts)


def first_refused(options: ReadOptions, parse: Parse) -> tuple[str, bytes, ReadOptions]:
    """Return the label, the content and the options of the first file that is refused, or else of the first."""
    for label, data, own in _each(options):
        try:
            parse(data, own)
        except Refusal:
            return label, data, own
    return next(_each(options))


def _each(options: ReadOptions) -> Iterator[tuple[str, bytes, ReadOptions]]:
    for number, (name, data) in enumerate(options.files, 1):
        stem = None
        with suppress(Refusal):
            stem = clean_name(PurePath(name).stem.replace("_", " ").strip(" -"))
        yield f"file {quoted(name) if stem else number}", data, replace(options, fallback_bidder=stem)


def _with_entries(parsed: ParsedFile) -> ParsedFile:
    for columns in parsed.columns:
        parsed.entries = sorted(parsed.entries + entries_in(columns, parsed.parts), key=attrgetter("row"))
    if not parsed.entries:
        raise Invalid("This file holds no bid. Leave it out.")
    return parsed


def _in_file(fault: Refusal, label: str) -> Refusal:
    reason, remedy = _for_several(fault.reason, fault.remedy)
    return type(fault)(reason, f"{label}, {fault.place}".removesuffix(", "), remedy=remedy)


def _for_several(text: str, remedy: Remedy | None) -> tuple[str, Remedy | None]:
    return (f"{text} {_ALONE}", None) if remedy and remedy.option in _FOR_ONE_FILE else (text, remedy)


def _conflicts(parts: list[tuple[str, ParsedFile]]) -> Iterator[Refusal]:
    """Yield a fault for each bidder that is in two files, and for each currency or unit that differs between them."""
    currency, files, units = OneCurrency(), dict[str, str](), dict[tuple[str, int], tuple[str, str]]()
    for label, parsed in parts:
        names = {entry.bidder for entry in parsed.entries if isinstance(entry.bidder, str)} - {""}
        for name in sorted(names & files.keys()):
            yield DuplicateBidder(f"{quoted(name)} also has a bid in {files[name]}. Keep the one that counts.", label)
        files = dict.fromkeys(names, label) | files
        try:
            currency.see(parsed.currency, label) if parsed.currency else None
        except Refusal as refusal:
            yield refusal
        for key, unit in parsed.units.items():
            first, where = units.setdefault(key, (unit, label))
            if not same_unit(first, unit):
                reason = f"{quoted(key[0])} is priced here by {quoted(unit)}, and in {where} by {quoted(first)}."
                yield Ambiguous(f"{reason} Give its prices for one unit.", label)


def _joined(parts: list[tuple[str, ParsedFile]]) -> ParsedFile:
    origins = [(label, parsed, entry) for label, parsed in parts for entry in parsed.entries]

    def locate(row: int, field: str) -> str:
        label, parsed, entry = origins[row]
        return f"{label}, {parsed.locate(entry.row, field)}"

    files = [parsed for _, parsed in parts]
    entries = [entry._replace(row=row) for row, (_, _, entry) in enumerate(origins)]
    whole = ParsedFile(", ".join(dict.fromkeys(each.format for each in files)), files[0].terms, entries, locate)
    if whole.terms and (
        decimals := [each.terms["decimals"] for each in files if each.terms and "decimals" in each.terms]
    ):
        whole.terms = whole.terms | {"decimals": max(decimals)}
    whole.locate_term, whole.separate_offers = files[0].locate_term, any(each.separate_offers for each in files)
    for label, parsed in parts:
        whole.emails |= parsed.emails
        for told, remarks in ((whole.notes, parsed.notes), (whole.warnings, parsed.warnings)):
            told += [Remark(*_for_several(f"In {label}: {remark}", remedy_of(remark))) for remark in remarks]
    sheets = [each for each in files if each.reading]
    if absent := sheets and set.intersection(*(set(each.absent_columns) for each in sheets)):
        raise Invalid(f"None of the files has a column {listed(sorted(absent))}.")
    from_sheets = (entry for entry, (_, parsed, _) in zip(entries, origins, strict=True) if parsed.separate_offers)
    for entry, _, reason in islice(far_below(from_sheets, {}), MOST_ERRORS):
        whole.warnings.append(f"{locate(entry.row, 'value')}: {reason}")
    return whole

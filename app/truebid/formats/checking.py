"""Validates the bids that a reader has parsed, and makes them one bid to a bidder."""

from collections import defaultdict
from dataclasses import dataclass, field

from truebid.domain.catalog import Catalog
from truebid.domain.values import clean_name, counted, quoted
from truebid.formats.exclusive import make_exclusive
from truebid.formats.parsed import ParsedFile, ReadOptions, SlimBid
from truebid.limits import MOST_ERRORS
from truebid.refusals import DuplicateBidder, Refusal, TooLarge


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
    coordinates: dict[str, tuple[float, float]] = field(default_factory=dict)


def checked(parsed: ParsedFile, options: ReadOptions, catalog: Catalog) -> AuctionFile:
    file = AuctionFile(parsed.format, catalog, parsed.notes, parsed.warnings, coordinates=parsed.coordinates)
    if len(parsed.entries) > file.catalog.max_bids:
        raise TooLarge(f"The file holds more than this auction's limit of {file.catalog.max_bids:,} bids.")
    rows = _check_bids(parsed, options, file)
    if len(set(file.bidders)) < len(file.bidders):
        several = _several_bids(file.bidders)
        if not options.exclusive:
            _refuse_several_bids(parsed, {name: [rows[bid] for bid in bids] for name, bids in several.items()})
        file.catalog, warning = make_exclusive(file.catalog, file.bidders, file.asks, several)
        file.warnings.append(warning)
    return file


def _check_bids(parsed: ParsedFile, options: ReadOptions, file: AuctionFile) -> list[int]:
    """Moves the valid entries into the file, freeing each as it goes, and returns their rows."""
    rows: list[int] = []
    faults: list[Refusal] = []
    total = len(parsed.entries)
    parsed.entries.reverse()
    for done in range(total):
        row, bidder, document, _ = parsed.entries.pop()
        try:
            if isinstance(document, Refusal):
                raise document
            if isinstance(document, SlimBid):
                document = document.document()
            name, (ask, value) = clean_name(bidder, "bidder"), file.catalog.check(document)
        except Refusal as refusal:
            fault = refusal.at(parsed.locate(row, refusal.place))
            if options.skip_invalid or isinstance(fault, parsed.tolerated):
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


def _refuse_several_bids(parsed: ParsedFile, rows: dict[str, list[int]]) -> None:
    faults = []
    for name, numbers in list(rows.items())[:MOST_ERRORS]:
        places = "; ".join(parsed.locate(row, "") for row in numbers[:6]) + ("; ..." if len(numbers) > 6 else "")
        reason = (
            f"{quoted(name)} has {counted(len(numbers), 'bid')}, but a bidder can make only one. Keep one, or "
            "let at most one of them win with --exclusive (or exclusive=true)."
        )
        faults.append(DuplicateBidder(reason, places))
    raise faults[0].along_with(faults[1:])

"""Validates the entries that a reader has parsed, and joins them so that each bidder has one bid."""

import re
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.domain.names import look_alikes, warnings_of
from truebid.domain.offers import Offer
from truebid.domain.values import clean_name, counted, folded, quoted
from truebid.formats.exclusive import make_exclusive
from truebid.formats.parsed import ParsedFile, ReadOptions, SlimBid
from truebid.formats.sheets.model import Reading
from truebid.limits import MAX_OFFERS, MOST_ERRORS
from truebid.refusals import AboveReserve, BundleTooLarge, DuplicateBidder, Invalid, Refusal, Remark, Remedy, TooLarge

RECORD = "record"
"""The one format whose bids may hold choice goods."""

_ONLY_GROUP = "exclusive"
_STRAY_SIGNS = re.compile(r"(?<!\d)[\W_]+|[\W_]+(?!\d)")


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
    reading: Reading | None = None
    reusable_reading: Reading | None = None
    emails: dict[str, str] = field(default_factory=dict)
    """By bidder."""

    def without(self, names: Collection[str]) -> "AuctionFile":
        keep = [name not in names for name in self.bidders]
        return replace(
            self,
            bidders=list(compress(self.bidders, keep)),
            asks=list(compress(self.asks, keep)),
            values=list(compress(self.values, keep)),
        )


@dataclass
class _Origins:
    """Where each of a file's valid entries came from, and whose entries were left out."""

    rows: list[int] = field(default_factory=list)
    groups: dict[int, str] = field(default_factory=dict)
    """By the entry's place among the valid ones."""
    faulty: set[str] = field(default_factory=set)


def checked(parsed: ParsedFile, options: ReadOptions, catalog: Catalog) -> AuctionFile:
    """Validate a parsed file. Under `optimal` a bidder's entries become one bid, in the place of the first."""
    file = AuctionFile(parsed.format, catalog, parsed.notes, parsed.warnings)
    file.coordinates, file.emails = parsed.coordinates, parsed.emails
    file.reading, file.reusable_reading = parsed.reading, parsed.reusable_reading
    if len(parsed.entries) > catalog.max_bids:
        raise _too_many(catalog)
    origins = _check_entries(parsed, options, file)
    alike = warnings_of(look_alikes(file.bidders))
    # Under a greedy rule, exclusive entries are bids of their own. Any others of one bidder belong together.
    incomplete = origins.faulty if catalog.terms.optimal or not options.exclusive else set()
    if incomplete and not incomplete.isdisjoint(file.bidders):
        file = _without_incomplete(parsed, file, origins)
    if isinstance(catalog, OffersCatalog):
        _join_offers(parsed, options, file, catalog, origins)
    elif len(set(file.bidders)) < len(file.bidders):
        several = {name: entries for name, entries in _by_bidder(file.bidders).items() if len(entries) > 1}
        if not options.exclusive:
            _refuse_several_bids(parsed, catalog, several, origins)
        file.catalog, warning = make_exclusive(catalog, file.bidders, file.asks, several)
        file.warnings.append(warning)
    file.warnings += alike
    return file


def _too_many(catalog: Catalog) -> TooLarge:
    what = f"{MAX_OFFERS:,} offers under the rule optimal" if catalog.max_offers else f"{catalog.max_bids:,} bids"
    return TooLarge(f"The file holds more than this auction's limit of {what}.")


def _check_entries(parsed: ParsedFile, options: ReadOptions, file: AuctionFile) -> _Origins:
    """Moves the valid entries into the file, freeing each as it goes."""
    origins, faults, total = _Origins(), list[Refusal](), len(parsed.entries)
    parsed.entries.reverse()
    for done in range(total):
        row, bidder, document, group = parsed.entries.pop()
        try:
            if isinstance(document, Refusal):
                raise document
            if isinstance(document, SlimBid):
                document = document.document()
            name = clean_name(bidder, "bidder")
            ask, value = file.catalog.check(document, parsed.format == RECORD, tags=True)
            if group is not None:
                origins.groups[len(origins.rows)] = clean_name(group, "group")
        except Refusal as refusal:
            fault = refusal.at(parsed.locate(row, refusal.place))
            whose = f" ({quoted(bidder)})" if isinstance(bidder, str) and bidder else ""
            if parsed.separate_offers and isinstance(fault, AboveReserve):
                reason = f"{fault.reason} Only this offer was left out."
                file.skipped.append(AboveReserve(reason, fault.place + whose))
            elif options.skip_invalid or isinstance(fault, parsed.tolerated):
                file.skipped.append(fault.at(fault.place + whose))
                with suppress(Refusal):
                    origins.faulty.add(clean_name(bidder))
            elif len(faults) < MOST_ERRORS:
                faults.append(fault)
            else:
                break
        else:
            origins.rows.append(row)
            file.bidders.append(name)
            file.asks.append(ask)
            file.values.append(value)
        if done % 10_000 == 9_999:
            options.progress("Checking bids", done, total)
    if faults:
        raise faults[0].along_with(faults[1:])
    return origins


def _without_incomplete(parsed: ParsedFile, file: AuctionFile, origins: _Origins) -> AuctionFile:
    """Leave out every entry of a bidder that has an invalid one, since a bid is taken whole or not at all."""
    kept = []
    for entry, (name, row) in enumerate(zip(file.bidders, origins.rows, strict=True)):
        if name in origins.faulty:
            reason = "Another part of this bidder's bid is invalid, and a bid is taken whole or not at all."
            file.skipped.append(Invalid(reason, f"{parsed.locate(row, '')} ({quoted(name)})"))
        else:
            kept.append(entry)
    origins.rows = [origins.rows[entry] for entry in kept]
    origins.groups = {place: origins.groups[entry] for place, entry in enumerate(kept) if entry in origins.groups}
    return file.without(origins.faulty)


def _by_bidder(bidders: list[str]) -> dict[str, list[int]]:
    entries = defaultdict(list)
    for entry, name in enumerate(bidders):
        entries[name].append(entry)
    return entries


def _places(parsed: ParsedFile, origins: _Origins, entries: list[int]) -> str:
    return "; ".join(parsed.locate(origins.rows[entry], "") for entry in entries[:6]) + "; ..." * (len(entries) > 6)


def _join_offers(
    parsed: ParsedFile, options: ReadOptions, file: AuctionFile, catalog: OffersCatalog, origins: _Origins
) -> None:
    bids: dict[str, Bid] = {}
    joined: list[list[Offer]] = []
    faults: list[Refusal] = []
    doubts: list[str] = []
    for name, entries in _by_bidder(file.bidders).items():
        parts = [Bid(file.asks[entry], file.values[entry]) for entry in entries]
        offers = [
            offer._replace(group=_ONLY_GROUP if options.exclusive else offer.group or origins.groups.get(entry))
            for entry, part in zip(entries, parts, strict=True)
            for offer in catalog.offers(part)
        ]
        if len(offers) > catalog.offers_in_bid:
            reason = f"{quoted(name)} has {len(offers):,} offers, but a bid can hold at most {catalog.offers_in_bid:,}."
            faults.append(BundleTooLarge(reason, _places(parsed, origins, entries)))
            continue
        try:
            bids[name] = parts[0] if len(offers) == 1 else catalog.bid_of(offers, catalog.joined_conditions(parts))
        except TooLarge as refusal:
            reason = f"{quoted(name)} has too many {refusal.place}. {refusal.reason}"
            faults.append(TooLarge(reason, _places(parsed, origins, entries)))
            continue
        if len(entries) > 1 or (options.exclusive and len(offers) > 1):
            joined.append(offers)
        doubts += [
            f"{_places(parsed, origins, entries)}: The groups {quoted(earlier)} and {quoted(group)} of {quoted(name)} "
            "look alike, but count as two, so an offer of each may win. If they are one, write them alike."
            for group, earlier in _alike_groups(offers)
        ]
    if faults and not options.skip_invalid:
        raise faults[0].along_with(faults[1:MOST_ERRORS])
    file.skipped += faults
    file.warnings += doubts[:MOST_ERRORS]
    file.bidders, file.asks, file.values = list(bids), [b.ask for b in bids.values()], [b.value for b in bids.values()]
    if sum(map(catalog.offers_in, file.asks)) > catalog.max_offers:
        raise _too_many(catalog)
    if catalog.terms.award_rules:
        given = {tag for bid in bids.values() for tag in catalog.conditions(bid).tags}
        unused = [tag for tag in catalog.terms.award_rules.tags if tag not in given and parsed.terms and bids]
        file.warnings += [
            f"An award rule names the tag {quoted(tag)}, which no bid has." for tag in unused[:MOST_ERRORS]
        ]
    if joined:
        bidder = "supplier" if catalog.terms.tender else "bidder"
        file.notes.append(_what_was_assumed(joined, options.exclusive, bidder))


def _alike_groups(offers: list[Offer]) -> list[tuple[str, str]]:
    """Return each group that differs from an earlier one only in case, spaces or punctuation, with that one."""
    first: dict[str, str] = {}
    groups = dict.fromkeys(offer.group for offer in offers if offer.group)
    pairs = ((group, first.setdefault(_STRAY_SIGNS.sub("", folded(group)) or group, group)) for group in groups)
    return [(group, earlier) for group, earlier in pairs if group != earlier]


def _what_was_assumed(joined: list[list[Offer]], exclusive: bool, bidder: str) -> str:
    start = f"The several bids of {counted(len(joined), bidder)} are taken as the offers of one bid each."
    groups = [{offer.group for offer in offers} for offers in joined]
    if exclusive or all(len(each) == 1 and None not in each for each in groups):
        return f"{start} At most one of a {bidder}'s offers wins."
    if any(each != {None} for each in groups):
        return f"{start} Of a {bidder}'s offers in the same group at most one wins, and any others may win together."
    at_most_one = Remedy(f"To let at most one offer of each {bidder} win", "exclusive", True)
    return Remark(f"{start} No groups are given, so any of a {bidder}'s offers may win together.", at_most_one)


def _refuse_several_bids(
    parsed: ParsedFile, catalog: Catalog, several: dict[str, list[int]], origins: _Origins
) -> None:
    advice, remedy = "Keep one.", None
    if not catalog.terms.network:
        advice = (
            "If it wants all these goods together, put them in one bid with one price. "
            "If each may win on its own, the rule must be optimal."
        )
        remedy = Remedy("If it wants only one of them", "exclusive", True)
        if origins.groups:
            advice, remedy = "Only the rule optimal has groups.", Remedy("To take them as offers", "rule", "optimal")
    first, *others = (
        DuplicateBidder(
            f"{quoted(name)} has {counted(len(entries), 'bid')}, but a bidder can make only one. {advice}",
            _places(parsed, origins, entries),
            remedy=remedy,
        )
        for name, entries in list(several.items())[:MOST_ERRORS]
    )
    raise first.along_with(others)

"""Validates the bids that a reader gives as columns.

`Catalog.check` stays the one definition of a valid bid. It is asked about each good and quantity, and is handed every
bid that is not plainly valid by its answers, so that the faults are the same as from reading row by row.
"""

from collections import Counter
from itertools import chain, compress, pairwise
from operator import attrgetter

import numpy as np

from truebid.domain.catalog import Catalog, GoodsCatalog
from truebid.domain.money import from_ticks
from truebid.domain.names import look_alikes, warnings_of
from truebid.domain.values import folded
from truebid.formats.checking import AuctionFile, checked
from truebid.formats.parsed import BidColumns, Entry, Integers, ParsedFile, ReadOptions, SlimBid
from truebid.limits import MAX_TICKS, MOST_ERRORS
from truebid.refusals import Refusal

_LONGEST = 9000
"""So many reserves of at most MAX_TICKS add up within 64 bits."""

_NAMES_AT_ONCE = 50_000


def entries_in(bids: BidColumns, parts: list[tuple[str, int]], chosen: Integers | None = None) -> list[Entry]:
    """Turn the chosen bids, or all of them, from columns into entries."""
    starts = [0, *np.cumsum(bids.sizes).tolist()]
    entries = []
    for bid in range(len(bids.rows)) if chosen is None else chosen.tolist():
        bundle = chain.from_iterable(parts[part] for part in bids.parts[starts[bid] : starts[bid + 1]].tolist())
        value = from_ticks(int(bids.digits[bid]), int(bids.places[bid]))
        entries.append(Entry(bids.rows[bid], bids.bidders[bid], SlimBid(tuple(bundle), value)))
    return entries


def checked_whole(parsed: ParsedFile, options: ReadOptions, catalog: Catalog) -> AuctionFile:
    """Validate a file's entries and its columns, with the same result as `checked` gives for entries alone."""
    if not parsed.columns:
        return checked(parsed, options, catalog)
    names = [entry.bidder for entry in parsed.entries if isinstance(entry.bidder, str) and entry.bidder]
    names += chain.from_iterable(bids.bidders for bids in parsed.columns)
    unlike = _are_unlike(names)
    repeated = set() if unlike else {name for name, count in Counter(names).items() if count > 1}
    if not isinstance(catalog, GoodsCatalog) or catalog.terms.optimal or (repeated and options.exclusive):
        for bids in parsed.columns:
            if len(parsed.entries) <= catalog.max_bids:  # any more are only further past the limit
                parsed.entries += entries_in(bids, parsed.parts)
        parsed.entries.sort(key=attrgetter("row"))
        return checked(parsed, options, catalog)
    del names
    plain, rows = _check_columns(parsed, options, catalog, repeated)
    row_of = {entry.bidder: entry.row for entry in parsed.entries}
    file = checked(parsed, options, catalog)
    told = set(warnings_of(look_alikes(file.bidders)))
    rows = np.concatenate([np.array([row_of[name] for name in file.bidders], np.int64), rows])
    file.bidders += plain.bidders
    file.asks += plain.asks
    file.values += plain.values
    if (rows[1:] < rows[:-1]).any():
        order = np.argsort(rows, kind="stable").tolist()
        file.bidders = [file.bidders[bid] for bid in order]
        file.asks, file.values = [file.asks[bid] for bid in order], [file.values[bid] for bid in order]
    if not unlike:
        file.warnings = [each for each in file.warnings if each not in told] + warnings_of(look_alikes(file.bidders))
    return file


def _are_unlike(names: list[str]) -> bool:
    """True only if no two are the same or look alike. It keeps their hashes alone, to save memory."""
    batches = ("\0".join(names[start : start + _NAMES_AT_ONCE]) for start in range(0, len(names), _NAMES_AT_ONCE))
    folds = chain.from_iterable(folded(batch).split("\0") for batch in batches)
    hashes = np.sort(np.fromiter(map(hash, folds), np.int64))
    return len(hashes) == len(names) and bool((hashes[1:] != hashes[:-1]).all())


def _check_columns(
    parsed: ParsedFile, options: ReadOptions, catalog: GoodsCatalog, repeated: set[str]
) -> tuple[AuctionFile, Integers]:
    """The bids that are plainly valid, and their rows. The others join the entries."""
    plain, rows, handed_over = AuctionFile(parsed.format, catalog, [], []), [np.zeros(0, np.int64)], 0
    goods, quantities, reserves = np.array([_check_part(catalog, *part) for part in parsed.parts], np.int64).T
    longest, total = min(catalog.terms.max_bundle_size or _LONGEST, _LONGEST), len(parsed.columns)
    parsed.columns.reverse()
    while parsed.columns and (options.skip_invalid or handed_over <= MOST_ERRORS):
        bids = parsed.columns.pop()
        options.progress("Checking bids", total - len(parsed.columns), total)
        starts = np.concatenate([[0], np.cumsum(bids.sizes)])
        missing = catalog.terms.decimals - bids.places.astype(np.int64)
        scale = 10 ** np.maximum(missing, 0)
        valid = (missing >= 0) & (bids.digits <= MAX_TICKS // scale) & (bids.sizes <= longest)
        values = np.where(valid, bids.digits, 0) * scale
        valid &= np.minimum.reduceat(goods[bids.parts], starts[:-1]) >= 0
        valid &= values >= np.add.reduceat(reserves[bids.parts], starts[:-1])
        handed_over += int(((~valid) & (bids.sizes <= _LONGEST)).sum())
        if repeated:
            valid &= np.array([name not in repeated for name in bids.bidders])
        if not valid.all():
            parsed.entries += entries_in(bids, parsed.parts, np.flatnonzero(~valid))
        owners = np.repeat(np.arange(len(valid)) * (len(catalog.goods) + 1), bids.sizes)
        parts = bids.parts[np.argsort(owners + goods[bids.parts])]
        packed = np.stack([goods[parts], quantities[parts]], axis=1).astype("<i4").tobytes()
        keep = valid.tolist()
        plain.asks += compress([packed[start:end] for start, end in pairwise((8 * starts).tolist())], keep)
        plain.bidders += compress(bids.bidders, keep)
        plain.values += values[valid].tolist()
        rows.append(np.fromiter(bids.rows, np.int64, len(valid))[valid])
    parsed.entries.sort(key=attrgetter("row"))
    return plain, np.concatenate(rows)


def _check_part(catalog: GoodsCatalog, good: str, quantity: int) -> tuple[int, int, int]:
    """The good's number, the quantity and their reserve. The number is -1 if no bid can ask for them."""
    try:
        (offer,) = catalog.offers(catalog.check({"bundle": {good: quantity}, "value": catalog.money(MAX_TICKS)}))
    except Refusal:
        return -1, 0, 0
    return next(iter(offer.bundle)), quantity, catalog.reserve_of(offer)

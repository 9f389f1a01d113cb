"""Bids collected elsewhere: added to an auction, or made into a new one. All are stored or none."""

from collections.abc import Collection
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

from truebid.domain.catalog import Bid
from truebid.domain.lifecycle import Action, Hidden
from truebid.domain.receipts import ReceiptIssuer
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import AuctionFile, read_file
from truebid.formats.sheets import workbooks
from truebid.limits import MAX_IMPORT_BYTES, MOST_ERRORS
from truebid.refusals import DuplicateBidder, TooLarge
from truebid.service import auctions as auction_cases
from truebid.service.access import Auctioneer
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Key, first_answer, keep_answer, key_of, locks_of
from truebid.service.staging import Stage, staging
from truebid.service.transitions import advance
from truebid.store import bidders, bids
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session

_PREVIEW = 20
_MOST_LISTED = 10_000
_LOOKUPS_AT_ONCE = 1000


class Upload(NamedTuple):
    data: bytes
    options: ReadOptions
    dry_run: bool
    key_text: str | None

    @property
    def weight(self) -> int:
        """About how many bytes there are to read. A workbook may unpack to any size."""
        files = (self.data, self.options.goods or b"")
        return MAX_IMPORT_BYTES if any(map(workbooks.looks_like, files)) else sum(map(len, files))

    def key(self, auctioneer: Auctioneer, route: str) -> Key | None:
        options = {name: option for name, option in vars(self.options).items() if name not in ("goods", "progress")}
        request = (self.data, self.options.goods or b"", ascii(options).encode())
        return None if self.dry_run else key_of(self.key_text, auctioneer.token_hash, route, *request)


class _Answered(Exception):
    """The same request, sent twice at once, was finished by the other."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer


def import_auction(context: Context, auctioneer: Auctioneer, upload: Upload) -> Answer:
    key = upload.key(auctioneer, "imports")
    with context.database.session() as db:
        if answer := first_answer(db, key):
            return answer
    file = read_file(upload.data, upload.options)
    with context.database.session() as db:
        if upload.dry_run:
            auction_cases.deadline_of(file.catalog, db.now())
            return _preview(file)
        with db.transaction():
            auction = auction_cases.add(db, auctioneer, file.catalog, Hidden.STAGING)
    try:
        with staging(context, auction) as stage:
            _write(stage, file, {})
            with stage.commit(*locks_of(key)) as auction:
                if answer := first_answer(stage.db, key):
                    raise _Answered(answer)
                auction_cases.deadline_of(file.catalog, auction.now)
                auction = advance(stage.db, auction, Action.OPEN)
                document = auction_cases.document_of(file.catalog, auction) | _report(file)
                return keep_answer(stage.db, key, Answer(True, document))
    except _Answered as done:
        return done.answer


def import_bids(context: Context, auctioneer: Auctioneer, auction: AuctionRow, upload: Upload) -> Answer:
    key = upload.key(auctioneer, f"imports {auction.id}")
    with context.database.session() as db:
        if answer := first_answer(db, key):
            return answer
    auction_cases.require_open(auction)
    file = read_file(upload.data, upload.options, context.catalog(auction))
    with staging(context, auction) as stage:
        if answer := first_answer(stage.db, key):
            return answer
        known = bidders.numbers_by_name(stage.db, stage.auction, file.bidders)
        if clashes := _with_standing_bids(stage.db, stage.auction, known):
            if not upload.options.skip_invalid:
                raise _already_bid(clashes)
            file, known = _without(file, clashes), {name: known[name] for name in known.keys() - set(clashes)}
        _require_room(stage.auction, file)
        if upload.dry_run:
            return _preview(file)
        _write(stage, file, known)
        with stage.commit() as auction:
            active = bids.bidders_since(stage.db, stage.auction, auction) if known else set()
            if active and (clashes := [name for name, number in known.items() if number in active]):
                raise _already_bid(clashes)
            _require_room(auction, file)
            return keep_answer(stage.db, key, Answer(True, _report(file)))


def _write(stage: Stage, file: AuctionFile, known: dict[str, int]) -> None:
    owners: list[int] = []

    def register(name: str) -> bidders.BidderRow | None:
        row = None if name in known else stage.new_bidder(name, None)
        owners.append(row.number if row else known[name])
        return row

    stage.write_bidders(filter(None, map(register, file.bidders)))
    stage.write_bids(ReceiptIssuer(stage.auction.id, file.catalog), owners, map(Bid, file.asks, file.values))


def _with_standing_bids(db: Session, auction: AuctionRow, known: dict[str, int]) -> list[str]:
    numbers, bidding = list(known.values()), set[int]()
    for start in range(0, len(numbers), _LOOKUPS_AT_ONCE):
        found = bids.standing(db, auction, numbers[start : start + _LOOKUPS_AT_ONCE])
        bidding.update(number for number, standing in found.items() if standing.bid)
    return [name for name, number in known.items() if number in bidding]


def _has_bid(name: str) -> DuplicateBidder:
    return DuplicateBidder("This bidder has already bid in the auction, and can make only one bid.", quoted(name))


def _already_bid(names: list[str]) -> DuplicateBidder:
    first, *others = map(_has_bid, names[:MOST_ERRORS])
    return first.along_with(others)


def _without(file: AuctionFile, names: Collection[str]) -> AuctionFile:
    unwanted = set(names)
    keep = [name not in unwanted for name in file.bidders]
    return replace(
        file,
        bidders=list(compress(file.bidders, keep)),
        asks=list(compress(file.asks, keep)),
        values=list(compress(file.values, keep)),
        skipped=[*file.skipped, *map(_has_bid, names)],
    )


def _require_room(auction: AuctionRow, file: AuctionFile) -> None:
    if auction.standing + len(file.bidders) > file.catalog.max_bids:
        raise TooLarge(f"These bids would take the auction past its limit of {file.catalog.max_bids:,} bids.")


def _report(file: AuctionFile) -> Document:
    warnings = list(file.warnings)
    if file.skipped:
        listed = f"the first {_MOST_LISTED:,} are" if len(file.skipped) > _MOST_LISTED else "they are"
        warnings.append(f"Left out {len(file.skipped):,} of the bids; {listed} listed as skipped.")
    return {
        "imported": len(file.bidders),
        "format": file.format,
        "notes": file.notes,
        "warnings": warnings,
        "skipped": [fault.document() for fault in file.skipped[:_MOST_LISTED]],
    }


def _preview(file: AuctionFile) -> Answer:
    catalog = file.catalog
    first_bids = [
        {"bidder": name, **catalog.describe(ask), "value": catalog.money(value)}
        for name, ask, value in zip(file.bidders[:_PREVIEW], file.asks, file.values, strict=False)
    ]
    terms = catalog.fixed_terms | {"closes_at": catalog.terms.closes_at}
    changes = {"imported": 0, "bids": len(file.bidders), "terms": terms, "first_bids": first_bids}
    return Answer(False, {"dry_run": True} | _report(file) | changes)

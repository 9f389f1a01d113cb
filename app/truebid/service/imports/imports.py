"""Bids collected elsewhere: added to an auction, or made into a new one. All are stored or none."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from truebid.domain.catalog import Bid
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, require
from truebid.domain.names import warnings_of
from truebid.domain.sealing.placed import import_refused
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import AuctionFile, read_file
from truebid.formats.sheets.load import workbooks
from truebid.limits import MAX_IMPORT_BYTES, MOST_ERRORS
from truebid.mechanism.markets import Progress
from truebid.refusals import DuplicateBidder, Refusal, Remedy, in_query, remedy_of, worded
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.auctions import auctions as auction_cases
from truebid.service.bidding import tags
from truebid.service.bidding.registration import like_registered
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Key, first_answer, keep_answer, key_of, locks_of
from truebid.service.imports import reimport_warnings
from truebid.service.imports.progress import showing_progress
from truebid.service.imports.staging import NewBids, Stage, count_offers, require_room, staging
from truebid.service.notifications import events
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
    draft: bool = False
    replace: bool = False
    """Whether a bid takes the place of one that was imported for the same bidder."""

    @property
    def weight(self) -> int:
        """About how many bytes there are to read. A workbook may unpack to any size."""
        files = (self.data, self.options.goods or b"")
        return MAX_IMPORT_BYTES if any(map(workbooks.looks_like, files)) else sum(map(len, files))

    def key(self, auctioneer: Auctioneer, route: str) -> Key | None:
        switches = [name for name, is_set in ((b"draft", self.draft), (b"replace", self.replace)) if is_set]
        request = (self.data, self.options.goods or b"", self.options.fingerprint(), *switches)
        return None if self.dry_run else key_of(self.key_text, auctioneer.token_hash, route, *request)


class Skipped(dict[str, str]):
    """A fault as a document, which keeps its refusal for a front end that words remedies in its own way."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal.document())
        self.refusal = refusal


class _Answered(Exception):
    """The same request, sent twice at once, was finished by the other."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer


def import_auction(context: Context, auctioneer: Auctioneer, upload: Upload) -> Answer:
    key = upload.key(auctioneer, "imports")
    with context.database.session() as db:
        if answer := first_answer(db, key):
            return answer
    with showing_progress(context, auctioneer, upload.key_text) as progress:
        file = read_file(upload.data, replace(upload.options, progress=progress))
        if file.catalog.terms.sealing and file.asks:
            raise import_refused()
        with context.database.session() as db:
            if upload.dry_run:
                auction_cases.times_of(file.catalog, db.now())
                return _preview(file)
            with db.transaction():
                auction = auction_cases.add(db, auctioneer, file.catalog, Hidden.STAGING, file.coordinates)
        try:
            return _fill_new_auction(context, auction, file, upload.draft, key, progress)
        except _Answered as done:
            return done.answer


def _fill_new_auction(
    context: Context, auction: AuctionRow, file: AuctionFile, draft: bool, key: Key | None, progress: Progress
) -> Answer:
    with staging(context, auction, progress) as stage:
        _write(stage, file, {}, 0, count_offers(file.catalog, file.asks))
        with stage.commit(*locks_of(key)) as auction:
            if answer := first_answer(stage.db, key):
                raise _Answered(answer)
            auction_cases.times_of(file.catalog, auction.now)
            auction = auction_cases.reveal(stage.db, auction, draft)
            events.record(stage.db, auction, EventType.IMPORTED, bids=len(file.bidders))
            document = auction_cases.document_of(file.catalog, auction) | _report(file)
            return _keep(stage.db, key, document, auction)


def import_bids(context: Context, auctioneer: Auctioneer, auction: AuctionRow, upload: Upload) -> Answer:
    key = upload.key(auctioneer, f"imports {auction.id}")
    with context.database.session() as db:
        if answer := first_answer(db, key):
            return answer
    require(auction.status, Action.PREPARE)
    if auction.sealing:
        raise import_refused()
    with showing_progress(context, auctioneer, upload.key_text) as progress:
        file = read_file(upload.data, replace(upload.options, progress=progress), context.catalog(auction))
        with staging(context, auction, progress) as stage:
            return first_answer(stage.db, key) or _add_bids(stage, file, upload, key)


def _add_bids(stage: Stage, file: AuctionFile, upload: Upload, key: Key | None) -> Answer:
    known = bidders.numbers_by_name(stage.db, stage.auction, file.bidders)
    standing = _standing_bids(stage.db, stage.auction, known)
    clashes = {name: bid.imported for name, bid in standing.items() if not (upload.replace and bid.imported)}
    idle = {name: number for name, number in known.items() if name not in standing}
    withdrawn = reimport_warnings.withdrawn(stage.db, stage.auction, idle)
    if upload.replace:
        clashes, withdrawn = clashes | dict.fromkeys(withdrawn, False), []
    if clashes:
        if not upload.options.skip_invalid:
            raise _already_bid(clashes)
        file, known = _without(file, clashes), {name: known[name] for name in known.keys() - clashes.keys()}
    file = tags.joined_with_registered(stage.db, file, known)
    replaced = [bid for name, bid in standing.items() if name not in clashes]
    more_bids = len(file.bidders) - len(replaced)
    more_offers = count_offers(file.catalog, file.asks) - _offers_of(stage, file, [bid.bidder for bid in replaced])
    require_room(file.catalog, stage.auction.standing + more_bids, stage.auction.offers + more_offers)
    new_names = [name for name in file.bidders if name not in known]
    file.warnings += warnings_of(like_registered(stage, new_names))
    file.warnings += reimport_warnings.warnings(stage.db, stage.auction, withdrawn, new_names)
    counts = {"replaced": len(replaced)} if upload.replace else {}
    if upload.dry_run:
        return Answer(False, _preview(file).document | counts)
    _write(stage, file, known, len(replaced), more_offers)
    with stage.commit() as auction:
        active = bids.bidders_since(stage.db, stage.auction, auction) if known else set()
        if active and (clashes := {name: False for name, number in known.items() if number in active}):
            raise _already_bid(clashes)
        require_room(file.catalog, auction.standing + more_bids, auction.offers + more_offers)
        events.record(stage.db, auction, EventType.IMPORTED, range(0), bids=len(file.bidders), **counts)
        return _keep(stage.db, key, _report(file) | counts, auction)


def _write(stage: Stage, file: AuctionFile, known: dict[str, int], replaced: int, more_offers: int) -> None:
    new_names = [name for name in file.bidders if name not in known] if known else file.bidders
    owners: Sequence[int] = stage.write_bidders(new_names, **tags.column_for(file, known))
    if known:
        new_numbers = iter(owners)
        owners = [known.get(name) or next(new_numbers) for name in file.bidders]
    stage.write_bids(file.catalog, NewBids(owners, file.asks, file.values), replaced, more_offers)


class _Standing(NamedTuple):
    bidder: int
    imported: bool


def _standing_bids(db: Session, auction: AuctionRow, known: dict[str, int]) -> dict[str, _Standing]:
    numbers, imported = list(known.values()), dict[int, bool]()
    for start in range(0, len(numbers), _LOOKUPS_AT_ONCE):
        imported |= bids.who_has_bid(db, auction, numbers[start : start + _LOOKUPS_AT_ONCE])
    return {name: _Standing(number, bool(imported[number])) for name, number in known.items() if number in imported}


def _offers_of(stage: Stage, file: AuctionFile, owners: list[int]) -> int:
    """In these bidders' standing bids. An auction that counts offers has few enough to read them all."""
    found = bids.standing(stage.db, stage.auction, owners).values() if stage.auction.offers and owners else ()
    return count_offers(file.catalog, [each.bid.ask for each in found if each.bid])


def _has_bid(name: str, imported: bool) -> DuplicateBidder:
    if imported:
        reason = "A bid was already imported for this bidder, which can make only one."
        return DuplicateBidder(reason, quoted(name), remedy=Remedy("To correct that bid", "replace", True))
    return DuplicateBidder("This bidder has placed or withdrawn a bid itself, which no import can undo.", quoted(name))


def _already_bid(clashes: Mapping[str, bool]) -> DuplicateBidder:
    first, *others = (_has_bid(*clash) for clash in islice(clashes.items(), MOST_ERRORS))
    return first.along_with(others)


def _without(file: AuctionFile, clashes: Mapping[str, bool]) -> AuctionFile:
    return replace(
        file.without(clashes.keys()), skipped=[*file.skipped, *(_has_bid(*each) for each in clashes.items())]
    )


def _keep(db: Session, key: Key | None, report: Document, auction: AuctionRow) -> Answer:
    """What is kept is plain text, so its remarks are worded first."""
    remarks = {
        kind: [worded(each, remedy_of(each), in_query) for each in report[kind]] for kind in ("notes", "warnings")
    }
    keep_answer(db, key, Answer(True, report | remarks), auction)
    return Answer(True, report)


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
        "skipped": list(map(Skipped, file.skipped[:_MOST_LISTED])),
    } | ({"reading": file.reading.model_dump(mode="json")} if file.reading else {})


def _preview(file: AuctionFile) -> Answer:
    catalog = file.catalog
    first_bids = [
        {"bidder": name, **catalog.document(Bid(ask, value))}
        for name, ask, value in zip(file.bidders[:_PREVIEW], file.asks, file.values, strict=False)
    ]
    terms = catalog.fixed_terms | {"closes_at": catalog.terms.closes_at}
    terms |= {"opens_at": catalog.terms.opens_at} if catalog.terms.opens_at else {}
    changes = {"imported": 0, "bids": len(file.bidders), "terms": terms, "first_bids": first_bids}
    return Answer(False, {"dry_run": True} | _report(file) | changes)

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
from truebid.domain.values import counted, quoted
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import AuctionFile, has_choices, read_file
from truebid.formats.sheets.load import workbooks
from truebid.formats.sheets.tables import listed
from truebid.limits import MAX_IMPORT_BYTES, MOST_ERRORS
from truebid.mechanism.markets import Progress
from truebid.refusals import DuplicateBidder, Invalid, Refusal, Remark, Remedy, in_query, remedy_of, worded
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.auctions import auctions as auction_cases
from truebid.service.bidding import tags
from truebid.service.bidding.registration import like_registered
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Key, first_answer, keep_answer, key_of, locks_of
from truebid.service.imports import changes, exclusive_bids, reimport_warnings
from truebid.service.imports.progress import showing_progress
from truebid.service.imports.staging import NewBids, Stage, count_offers, require_room, staging
from truebid.service.notifications import events
from truebid.store import auctions, bidders, bids
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session

_PREVIEW = 20
_MOST_LISTED = 10_000
_SWITCHES = ("draft", "replace", "remove_missing", "skip_placed")


class Upload(NamedTuple):
    data: bytes
    options: ReadOptions
    dry_run: bool
    key_text: str | None
    draft: bool = False
    replace: bool = False
    """Whether a bid takes the place of one that was imported for the same bidder."""
    remove_missing: bool = False
    """Whether the bidders with an imported bid whom the file lacks are removed."""
    skip_placed: bool = False
    """Whether a bidder that has bid itself is left out and listed, and does not stop the file."""

    @property
    def weight(self) -> int:
        """About how many bytes there are to read. A workbook may unpack to any size."""
        files = (self.data, self.options.goods or b"", *(data for _, data in self.options.files))
        return MAX_IMPORT_BYTES if any(map(workbooks.looks_like, files)) else sum(map(len, files))

    def key(self, auctioneer: Auctioneer, route: str) -> Key | None:
        switches = [name.encode() for name in _SWITCHES if getattr(self, name)]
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
    if upload.remove_missing and (upload.options.skip_invalid or not upload.replace):
        reason = "Bids are removed only when they are replaced by a file in which no invalid bid is skipped."
        raise Invalid(reason, "remove_missing")
    if auction.sealing:
        raise import_refused()
    with showing_progress(context, auctioneer, upload.key_text) as progress:
        catalog = context.catalog(auction)
        file = read_file(upload.data, replace(upload.options, progress=progress, auction_id=auction.id), catalog)
        with staging(context, auction, progress) as stage:
            if has_choices(catalog):
                file = exclusive_bids.with_added_goods(stage.db, stage.auction, catalog, file)
            return first_answer(stage.db, key) or _add_bids(stage, file, upload, key)


def _add_bids(stage: Stage, file: AuctionFile, upload: Upload, key: Key | None) -> Answer:
    known = bidders.numbers_by_name(stage.db, stage.auction, file.bidders)
    standing = changes.who_has_bid(stage.db, stage.auction, known)
    clashes = {name: imported for name, imported in standing.items() if not (upload.replace and imported)}
    idle = {name: number for name, number in known.items() if name not in standing}
    withdrawn = reimport_warnings.withdrawn(stage.db, stage.auction, idle)
    if upload.replace:
        clashes, withdrawn = clashes | dict.fromkeys(withdrawn, False), []
    stopping = {name: imported for name, imported in clashes.items() if imported or not upload.skip_placed}
    if stopping and not upload.options.skip_invalid:
        raise _already_bid(stopping)
    if clashes:
        file, known = _without(file, clashes), {name: known[name] for name in known.keys() - clashes.keys()}
    file = tags.joined_with_registered(stage.db, file, known)
    new_names = [name for name in file.bidders if name not in known]
    file.warnings += warnings_of(like_registered(stage, new_names))
    file.warnings += reimport_warnings.warnings(stage.db, stage.auction, withdrawn, new_names)
    found, counts = changes.Changes([], [], [], {}), Document()
    if upload.replace:
        found = changes.compare(
            stage.db, stage.auction, file, {name: known[name] for name in known if name in standing}
        )
        counts = {"replaced": len(found.changed), "changes": found.document(upload.remove_missing)}
    leaving = _to_remove(file, upload, found.missing)
    new = file.without(set(found.unchanged)) if found.unchanged else file  # these keep their places and their receipts
    more_bids = len(new.bidders) - len(found.changed)
    more_offers = count_offers(file.catalog, new.asks) - _offers_of(
        stage, file, [known[name] for name in found.changed]
    )
    offers = stage.auction.offers + more_offers - _offers_of(stage, file, list(leaving.values()))
    require_room(file.catalog, stage.auction.standing + more_bids - len(leaving), offers)
    if upload.dry_run:
        return Answer(False, _preview(file).document | counts)
    _write(stage, new, known, len(found.changed), more_offers)
    with stage.commit() as auction:
        active = bids.bidders_since(stage.db, stage.auction, auction) if known or leaving else set()
        if active and (clashes := {name: False for name, number in (known | leaving).items() if number in active}):
            raise _already_bid(clashes)
        changes.remove(stage.db, auction, file.catalog, list(leaving.values()))
        auction = auctions.load(stage.db, auction.number) if leaving else auction
        require_room(file.catalog, auction.standing + more_bids, auction.offers + more_offers)
        _give_addresses(stage.db, auction, {known[name]: email for name, email in file.emails.items() if name in known})
        replaced = {"replaced": len(found.changed)} if upload.replace else {}
        events.record(stage.db, auction, EventType.IMPORTED, range(0), bids=len(new.bidders), **replaced)
        return _keep(stage.db, key, _report(new) | counts, auction)


def _to_remove(file: AuctionFile, upload: Upload, missing: dict[str, int]) -> dict[str, int]:
    """Return the missing bidders if they are to be removed, and otherwise warn that their bids stay."""
    if upload.remove_missing:
        changes.require_removable(missing)
        return missing
    if missing and not upload.options.files and not upload.options.bidder:
        text = f"The file lacks {counted(len(missing), 'imported bid')}, which will still take part: {listed(missing)}."
        file.warnings.append(Remark(text, Remedy("If that is not meant", "remove_missing", True)))
    return {}


def _give_addresses(db: Session, auction: AuctionRow, emails: Mapping[int, str]) -> None:
    """Give registered bidders these addresses. One that has an address keeps it."""
    for some in changes.in_chunks(list(emails)):
        for row in (row for row in bidders.load(db, some).values() if not row.email):
            bidders.change(db, row, email=emails[row.number])
            events.record(db, auction, EventType.EMAIL_CHANGED, range(row.number, row.number + 1))


def _write(stage: Stage, file: AuctionFile, known: dict[str, int], replaced: int, more_offers: int) -> None:
    new_names = [name for name in file.bidders if name not in known] if known else file.bidders
    addresses = {"email": list(map(file.emails.get, new_names))} if file.emails else {}
    owners: Sequence[int] = stage.write_bidders(new_names, **tags.column_for(file, known), **addresses)
    if known:
        new_numbers = iter(owners)
        owners = [known.get(name) or next(new_numbers) for name in file.bidders]
    stage.write_bids(file.catalog, NewBids(owners, file.asks, file.values), replaced, more_offers)


def _offers_of(stage: Stage, file: AuctionFile, owners: list[int]) -> int:
    """In these bidders' standing bids. An auction that counts offers has few enough to read them all."""
    found = bids.standing(stage.db, stage.auction, owners).values() if stage.auction.offers and owners else ()
    return count_offers(file.catalog, [each.bid.ask for each in found if each.bid])


def _has_bid(name: str, imported: bool, remedy: Remedy | None = None) -> DuplicateBidder:
    if imported:
        reason = "A bid was already imported under this name, and each can make only one."
        return DuplicateBidder(reason, quoted(name), remedy=Remedy("To correct that bid", "replace", True))
    return DuplicateBidder(
        "It has placed or withdrawn a bid itself, which no import can undo.", quoted(name), remedy=remedy
    )


def _already_bid(clashes: Mapping[str, bool]) -> DuplicateBidder:
    skip = Remedy("To leave it out and import the others", "skip_placed", True)
    first, *others = (_has_bid(*clash, skip) for clash in islice(clashes.items(), MOST_ERRORS))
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
    warnings, readings = list(file.warnings), {"reading": file.reading, "reusable_reading": file.reusable_reading}
    if file.skipped:
        which = f"the first {_MOST_LISTED:,} are" if len(file.skipped) > _MOST_LISTED else "they are"
        warnings.append(f"Left out {len(file.skipped):,} of the bids; {which} listed as skipped.")
    return {
        "imported": len(file.bidders),
        "format": file.format,
        "notes": [*file.notes, *_about_addresses(file)],
        "warnings": warnings,
        "skipped": list(map(Skipped, file.skipped[:_MOST_LISTED])),
    } | {name: reading.model_dump(mode="json") for name, reading in readings.items() if reading}


def _about_addresses(file: AuctionFile) -> list[str]:
    count = len(file.emails.keys() & set(file.bidders)) if file.emails else 0
    return [
        f"There is an address for {count:,} of the names. Where mail is set up, each is invited once bidding is open."
    ] * bool(count)


def _preview(file: AuctionFile) -> Answer:
    catalog = file.catalog
    first_bids = [
        {"bidder": name, **catalog.document(Bid(ask, value))}
        for name, ask, value in zip(file.bidders[:_PREVIEW], file.asks, file.values, strict=False)
    ]
    terms = catalog.fixed_terms | {"closes_at": catalog.terms.closes_at}
    terms |= {"opens_at": catalog.terms.opens_at} if catalog.terms.opens_at else {}
    shown = {"imported": 0, "bids": len(file.bidders), "terms": terms, "first_bids": first_bids}
    shown["bidders"] = file.bidders[: changes.MOST_LISTED]
    return Answer(False, {"dry_run": True} | _report(file) | shown)

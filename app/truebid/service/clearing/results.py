"""Reading a closed auction, as far as its disclosure lets the caller."""

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate, chain
from tempfile import TemporaryFile
from typing import Literal

from truebid.domain import access
from truebid.domain.access import Permission
from truebid.domain.award_summary import AwardSummary, summarise
from truebid.domain.awards import is_provable
from truebid.domain.in_bulk import has_plain_bundles
from truebid.domain.lifecycle import Action, no_such_auction, require
from truebid.domain.outcome_columns import OutcomeColumns, OutcomeWriter
from truebid.domain.outcomes import Outcome, explained_outcome, outcome_document
from truebid.domain.record import Record, removed_documents, with_proved
from truebid.domain.strict_json import Document, compact
from truebid.formats.export import csv_chunks, write_award_sheet, write_workbook
from truebid.formats.result_tables import outcomes_table
from truebid.formats.table_files import csv_of, csv_of_columns
from truebid.limits import MAX_GOODS, MEGABYTE
from truebid.mechanism.markets import ints
from truebid.service.accounts.authentication import Bidder, Caller, party_of, refuse_if_removed
from truebid.service.auctions.auctions import describe
from truebid.service.bidding.bidders import places_matching
from truebid.service.bidding.bids import sealed, standing_bid
from truebid.service.context import Context
from truebid.service.paging import Excerpt
from truebid.service.sealing import evidence
from truebid.store import bidders, bids, columns, proofs, record_parts, results, sealing
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.results import BLOCK_SIZE, Block, Published

Download = Literal["record", "record without names", "csv", "xlsx", "award"]

_WEIGHT_OF_AN_OUTCOME, _TYPICAL_OFFERS = 50, 20
_BLOCKS_AT_ONCE = 10

_Entry = tuple[Block, int]
"""A bid, as the block that has its verdict and its index there."""


def summary(context: Context, caller: Caller, auction: AuctionRow) -> Published:
    """Return the result and the certificate, if the caller may read them."""
    require_closed(auction)
    _require_a_stake(context, caller)
    access.require(Permission.READ_RESULT, party_of(caller), disclosure=context.catalog(auction).terms.disclosure)
    return context.published(auction)


def certificate(context: Context, caller: Caller, auction: AuctionRow) -> Document:
    """With `proved`, once the search for the greedy's proof has ended."""
    return _with_best_bound(context, auction, summary(context, caller, auction).certificate)


def _with_best_bound(context: Context, auction: AuctionRow, by_prices: Document) -> Document:
    catalog = context.catalog(auction)
    if not is_provable(catalog, auction.standing):
        return by_prices
    with context.database.session() as db:
        bound = proofs.upper_bound(db, auction)
    return by_prices if bound is None else with_proved(catalog, by_prices, bound)


def allowed_download(context: Context, caller: Caller, auction: AuctionRow, kind: Download) -> Download:
    """Return the kind of download that the caller gets. For a bidder that is only ever the record without names."""
    require_closed(auction)
    if not isinstance(caller, Bidder):
        return kind
    _require_a_stake(context, caller)
    access.require(Permission.READ_RECORD, party_of(caller), disclosure=context.catalog(auction).terms.disclosure)
    return "record without names"


def _require_a_stake(context: Context, caller: Caller) -> None:
    """Refuse a removed bidder that never bid. One that did bid may check that the record lists its removal."""
    if isinstance(caller, Bidder) and (row := caller.row).removal:
        with context.database.session() as db:
            if not bids.standing(db, caller.auction, [row.number])[row.number].changes:
                refuse_if_removed(row.removal)


def own_outcome(context: Context, bidder: Bidder) -> Document:
    require_closed(bidder.auction)
    return outcome_of_bid(context, bidder.auction, standing_bid(context, bidder).number)


def outcome_of_bid(context: Context, auction: AuctionRow, bid_number: int) -> Document:
    """Return a standing bid's explained outcome, as its own bidder may see it."""
    require_closed(auction)
    withhold = context.catalog(auction).terms.disclosure == "own"
    return _outcomes_of(context, auction, [bid_number - auction.first], withhold)[0]


def largest_winners(context: Context, auction: AuctionRow) -> list[Document]:
    require_closed(auction)
    return _outcomes_of(context, auction, context.published(auction).largest_winners, False)


def award(context: Context, auction: AuctionRow) -> AwardSummary:
    """Summarise who gets what in an auction of goods, for the auctioneer. It reads every outcome."""
    require_closed(auction)
    return summarise(context.catalog(auction), recorded_outcomes(context, auction))


def award_json(context: Context, auction: AuctionRow) -> bytes:
    return compact(award(context, auction).document()).encode()


def outcomes(
    context: Context, auction: AuctionRow, won: bool | None, offset: int, limit: int, search: str = ""
) -> Excerpt:
    """Return a page of outcomes, in order of arrival. A page costs the same at any size, unless `search` is given."""
    require_closed(auction)
    catalog, published = context.catalog(auction), context.published(auction)
    with context.database.session() as db:
        if search:
            entries, total = _search(db, auction, published, won, search, range(offset, offset + limit))
        else:
            entries, total = _browse(db, auction, published, won, range(offset, offset + limit))
        return Excerpt(
            [explained_outcome(catalog, outcome) for outcome in _load(db, auction, published, entries)], total
        )


def download_weight(context: Context, auction: AuctionRow, kind: Download, proof: bool = False) -> int:
    """Estimate a download's work in bytes. A proof is stored as it is sent, so it adds little."""
    offers_in_bid = min(context.catalog(auction).offers_in_bid, _TYPICAL_OFFERS)
    return auction.standing * offers_in_bid * _WEIGHT_OF_AN_OUTCOME + auction.terms_size + evidence.weight(auction)


def weight_to_send(context: Context, auction: AuctionRow, kind: Download) -> int:
    """Return `download_weight`, without the outcomes if those are stored as they are sent."""
    is_stored = kind == "record" and _has_stored_outcomes(context, auction)
    return auction.terms_size + evidence.weight(auction) if is_stored else download_weight(context, auction, kind)


def download(context: Context, auction: AuctionRow, kind: Download, proof: bool = False) -> Iterator[bytes]:
    """Yield a download's bytes. It reads a block at a time, so memory stays small and no connection is held.

    With `proof`, a greedy's record has its proof if that has been found. Under `optimal` it always has.
    """
    catalog, published = context.catalog(auction), context.published(auction)
    is_sheet, named = kind in ("csv", "xlsx", "award"), kind != "record without names"
    documents = (explained_outcome(catalog, each) for each in _every(context, auction)) if is_sheet else ()
    names_salt = published.names_salt if named else None
    with context.database.session() as db:
        removed = removed_documents(bids.removed(db, auction))
        wanted = "fallback" not in published.result and (proof or catalog.terms.traits.finds_best)
        steps = proofs.document(db, auction) if wanted and not is_sheet else None
        sections = {} if is_sheet else evidence.record_sections(db, auction)
    record = Record(
        describe(context, auction),
        published.result,
        _with_best_bound(context, auction, published.certificate) if kind == "xlsx" else published.certificate,
        names_salt,
        documents,
        removed,
        steps,
        third_format=published.third_format,
        sections=sections,
    )
    if kind in ("xlsx", "award"):
        with TemporaryFile() as file:
            write_book = write_workbook if kind == "xlsx" else write_award_sheet
            write_book(catalog, record, file)
            file.seek(0)
            yield from iter(lambda: file.read(MEGABYTE), b"")
    elif kind == "record" and _has_stored_outcomes(context, auction):
        head, tail = record.chunks(lines=())
        yield from chain([head], _stored_outcomes(context, auction), [tail])
    elif kind != "csv":
        lines = map(line_writer(context, auction, named), stretches(context, auction))
        yield from record.chunks(chain.from_iterable(lines))
    elif has_plain_bundles(catalog):  # the only kind of auction that can have millions of bids
        writer = OutcomeWriter(catalog)
        yield from csv_of([[column.heading for column in outcomes_table(catalog, record).columns]])
        for blocks in stretches(context, auction):
            yield csv_of_columns(writer.cells(_as_columns(context, auction, blocks, named)))
    else:
        yield from csv_chunks(catalog, record)


def stretches(context: Context, auction: AuctionRow, start: int = 0) -> list[range]:
    """Split the numbers of an auction's blocks, from `start` on, into stretches that can be held in memory."""
    catalog, numbers = context.catalog(auction), range(start, len(context.published(auction).first_bids))
    # More goods allow longer bundles, and then fewer are held at once.
    most = _BLOCKS_AT_ONCE if has_plain_bundles(catalog) else 1
    at_once = min(most, MAX_GOODS // len(catalog.resources)) or 1
    return [numbers[place : place + at_once] for place in range(0, len(numbers), at_once)]


def line_writer(context: Context, auction: AuctionRow, named: bool) -> Callable[[range], list[str]]:
    """Return a function that writes the outcomes of some blocks as lines of the record."""
    catalog = context.catalog(auction)
    if has_plain_bundles(catalog):
        writer = OutcomeWriter(catalog)
        return lambda blocks: writer.lines(_as_columns(context, auction, blocks, named))
    return lambda blocks: [
        compact(outcome_document(catalog, each if named else each._replace(bidder=None)))
        for each in _every(context, auction, blocks)
    ]


def _has_stored_outcomes(context: Context, auction: AuctionRow) -> bool:
    blocks = len(context.published(auction).first_bids)
    with context.database.session() as db:
        return record_parts.is_complete(db, auction, blocks)


def _stored_outcomes(context: Context, auction: AuctionRow) -> Iterator[bytes]:
    """Yield the record's lines with names, as `record_writing` stored them."""
    start, blocks = 0, len(context.published(auction).first_bids)
    while start < blocks:
        with context.database.session() as db:
            part = record_parts.load(db, auction, start)
        yield (b",\n" if start else b"\n") + zlib.decompress(part.content)
        start = part.next_block


def recorded_outcomes(context: Context, auction: AuctionRow) -> Iterator[Document]:
    """Yield every outcome, with its bidder's name, as the record lists it."""
    catalog = context.catalog(auction)
    return (outcome_document(catalog, outcome) for outcome in _every(context, auction))


def recorded_outcome(context: Context, auction: AuctionRow, bid_number: int) -> tuple[int, Document]:
    """Return a standing bid's position among the record's outcomes, and its outcome there."""
    catalog, published, place = context.catalog(auction), context.published(auction), bid_number - auction.first
    number = bisect_right(published.first_bids, place) - 1
    with context.database.session() as db:
        block = results.block(db, auction, number)
        index = bisect_left(block.bids, place)
        (outcome,) = _load(db, auction, published, [(block, index)])
    return number * BLOCK_SIZE + index, outcome_document(catalog, outcome)


def _every(context: Context, auction: AuctionRow, blocks: range | None = None) -> Iterator[Outcome]:
    published = context.published(auction)
    for number in blocks or range(len(published.first_bids)):
        with context.database.session() as db:
            block = results.block(db, auction, number)
            some = _load(db, auction, published, [(block, index) for index in range(len(block.bids))])
        yield from some


def _as_columns(context: Context, auction: AuctionRow, blocks: range, named: bool) -> OutcomeColumns:
    with context.database.session() as db:
        block = results.joined(db, auction, blocks)
        found = columns.sealed(db, auction.first + ints(block.bids))
        names, replacements = columns.owners(db, auction.first + ints(block.bidders))
    if not len(found.ids) == len(names) == len(block.bids):  # it was erased meanwhile
        raise no_such_auction()
    return OutcomeColumns(
        bidders=names if named else None,
        ids=found.ids,
        asks=found.asks,
        values=found.values,
        placed_at=found.placed_at,
        salts=found.salts,
        receipts=found.receipts,
        imported=found.imported,
        token_replacements=replacements,
        won=block.won,
        critical_values=block.critical_values,
        contested=block.contested,
    )


def require_closed(auction: AuctionRow) -> None:
    require(auction.status, Action.READ_RESULT)


def _outcomes_of(context: Context, auction: AuctionRow, places: Sequence[int], withhold: bool) -> list[Document]:
    catalog, published = context.catalog(auction), context.published(auction)
    with context.database.session() as db:
        read: Callable[[int], Block] = cache(lambda number: results.block(db, auction, number))
        blocks = [read(bisect_right(published.first_bids, place) - 1) for place in places]
        entries = [(block, bisect_left(block.bids, place)) for block, place in zip(blocks, places, strict=True)]
        return [explained_outcome(catalog, outcome, withhold) for outcome in _load(db, auction, published, entries)]


def _browse(
    db: Session, auction: AuctionRow, published: Published, won: bool | None, wanted: range
) -> tuple[list[_Entry], int]:
    """Return the wanted entries and the count of all, reading only the blocks that hold those wanted."""
    full, rest = divmod(auction.standing, BLOCK_SIZE)
    counts = [BLOCK_SIZE] * full + [rest] * bool(rest)
    if won is not None:
        counts = [winners if won else size - winners for size, winners in zip(counts, published.winners, strict=True)]
    before = [0, *accumulate(counts)]
    entries: list[_Entry] = []
    for number in range(bisect_right(before, wanted.start) - 1, min(bisect_left(before, wanted.stop), len(counts))):
        if counts[number]:
            block = results.block(db, auction, number)
            matching = [index for index, flag in enumerate(block.won) if won in (None, flag)]
            some = matching[max(0, wanted.start - before[number]) : wanted.stop - before[number]]
            entries += [(block, index) for index in some]
    return entries, before[-1]


def _search(
    db: Session, auction: AuctionRow, published: Published, won: bool | None, search: str, wanted: range
) -> tuple[list[_Entry], int]:
    named = set(places_matching(db, auction, search))
    entries, total = [], 0
    for number in range(len(published.first_bids) if named else 0):
        block = results.block(db, auction, number)
        for index, bidder in enumerate(block.bidders):
            if bidder in named and won in (None, block.won[index]):
                if total in wanted:
                    entries.append((block, index))
                total += 1
    return entries, total


def _load(db: Session, auction: AuctionRow, published: Published, entries: Sequence[_Entry]) -> list[Outcome]:
    first, fallback = auction.first, "fallback" in published.result
    rows = bids.load(db, [first + block.bids[index] for block, index in entries])
    owners = bidders.load(db, [row.bidder for row in rows.values()])
    listed = sealing.items_of_opened(db, rows) if auction.sealing else {}
    if not len(rows) == len(owners) == len(entries):  # it was erased meanwhile
        raise no_such_auction()
    found = []
    for block, index in entries:
        row = rows[first + block.bids[index]]
        owner, verdict = owners[row.bidder], block.verdict(index, fallback)
        found.append(
            Outcome(
                owner.name,
                sealed(row, listed.get(row.number)),
                row.token_serial is None,
                owner.token_replacements,
                verdict,
            )
        )
    return found

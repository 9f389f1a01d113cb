"""Placing, reading and withdrawing a bid. All bids that wait are committed together, and only then answered."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from anyio.to_thread import run_sync

from truebid.domain.catalog import Bid, Catalog
from truebid.domain.lifecycle import Hidden, Status, no_such_auction
from truebid.domain.receipts import PlacedBid, bid_document, envelope_document
from truebid.domain.sealing.digests import ListItem, holder_of
from truebid.domain.sealing.limits import MAX_ENVELOPES, MAX_TOTAL_KILOBYTES
from truebid.domain.sealing.placed import PlacedEnvelope, kilobytes, plain_bid_refused
from truebid.domain.strict_json import Document, parse
from truebid.limits import MAX_REVISIONS
from truebid.refusals import EnvelopeVoid, NotFound, Refusal, TooLarge
from truebid.service.accounts.authentication import Bidder, refuse_if_removed, unknown_token
from truebid.service.auctions.auctions import require_open
from truebid.service.batcher import Batcher
from truebid.service.bidding import tags
from truebid.service.context import CachedTerms, Context
from truebid.service.idempotency import Answer, Key, key_of
from truebid.service.imports.staging import count_offers, require_room, require_same_terms
from truebid.store import auctions, bids, idempotency, sealing
from truebid.store.auctions import AuctionRow
from truebid.store.bids import BidRow, Withdrawal
from truebid.store.database import Session

_QUICK_TO_READ = 4096
_SEALED_NOTE = (
    "The bid stands, but stays sealed from this token. To read a bid back before the close, swap your token for one "
    "that the auctioneer never saw (POST bidders/me/token), and place the bid with that."
)


class _Order(NamedTuple):
    bidder: Bidder
    catalog: Catalog
    bid: Bid | None
    """None withdraws."""
    seal: Callable[[int], PlacedBid] | None
    """Finishes the receipt, given the time. All the rest of it was hashed before the lock was taken."""
    key: Key | None


class _Taken(NamedTuple):
    created: bool
    bid: PlacedBid | Document
    """A document only as an answer that release 0.1 kept, or empty for a withdrawal."""


class BidWriter:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._commits = Batcher(self._commit)

    async def place(self, bidder: Bidder, body: bytes, key_text: str | None, token: str | None = None) -> Answer:
        """Place a bid from a JSON body. `created` is false if the same bid was already standing.

        An envelope is listed under the token that places it, so an auction with keyholders needs `token`.
        """
        return await self._place(bidder, lambda: parse(body), key_text, len(body) <= _QUICK_TO_READ, token)

    async def place_document(self, bidder: Bidder, document: Document, key_text: str | None) -> Answer:
        return await self._place(bidder, lambda: document, key_text, quick=False)

    async def withdraw(self, bidder: Bidder, key_text: str | None) -> None:
        key = key_of(key_text, bidder.token_hash, "withdrawal")
        await self._submit(_Order(bidder, (await self._terms_of(bidder)).catalog, None, None, key))

    async def _place(
        self, bidder: Bidder, read: Callable[[], object], key_text: str | None, quick: bool, token: str | None = None
    ) -> Answer:
        catalog, issuer, _ = await self._terms_of(bidder)
        term = catalog.terms.sealing
        describe = envelope_document if term else partial(_with_warnings, catalog)

        def prepare() -> _Order:
            if not term:
                bid, bound = catalog.with_tags(catalog.check(read()), bidder.row.tag_list), None
            elif token:
                its_tags = bidder.row.tag_list if catalog.terms.traits.takes_award_rules else ()
                envelope = PlacedEnvelope.from_request(read(), term.locks, holder_of(token), its_tags)
                bid, bound = Bid(envelope.pack(), 0), envelope.bound_fields()
            else:
                raise plain_bid_refused()
            key = key_of(key_text, bidder.token_hash, "bids", bid.ask, b"%d" % bid.value)
            return _Order(bidder, catalog, bid, issuer.prepare(bid, bound), key)

        try:
            order = prepare() if quick else await run_sync(prepare)
        except Refusal:
            refuse_if_removed(bidder.row.removal)
            require_open(bidder.auction)
            raise
        created, bid = await self._submit(order)
        if not isinstance(bid, PlacedBid):
            return Answer(created, bid)
        return Answer(created, describe(bid) if quick else await run_sync(describe, bid))

    async def _submit(self, order: _Order) -> _Taken:
        """Add the order to a batch. Where the database allows, each auction has its own, and waits for no other."""
        apart = self._context.database.writes_in_parallel
        return await self._commits.submit(order, lane=order.bidder.auction.number if apart else 0)

    async def _terms_of(self, bidder: Bidder) -> CachedTerms:
        return self._context.terms_at_hand(bidder.auction) or await run_sync(self._context.cached_terms, bidder.auction)

    def _commit(self, orders: list[_Order]) -> list[_Taken | Refusal]:
        bidders: dict[int, set[int]] = defaultdict(set)
        for order in orders:
            bidders[order.bidder.auction.number].add(order.bidder.row.number)
        results: list[_Taken | Refusal] = []
        locks = [order.bidder.auction.lock for order in orders]
        with self._context.database.session() as db, db.transaction(*locks):
            kept = idempotency.load(db, [order.key.hash for order in orders if order.key])
            books = {n: _Book(db, auction, bidders[n], kept) for n, auction in auctions.load_many(db, bidders).items()}
            for order in orders:
                try:
                    results.append(books[order.bidder.auction.number].take(order))
                except Refusal as refusal:
                    results.append(refusal)
            written = [book.write() for book in books.values()]
            if not any(written):
                db.confirm()
        return results


class _Book:
    """One auction's part of a batch, decided in order of arrival under the auction's lock."""

    def __init__(
        self, db: Session, auction: AuctionRow, bidders: set[int], kept: dict[bytes, idempotency.KeptAnswer]
    ) -> None:
        self._db, self._auction, self._kept = db, auction, kept
        self._standing = bids.standing(db, auction, bidders)
        self._count, self._offers = auction.standing, auction.offers
        self._rows: list[BidRow | Withdrawal] = []
        self._answers: list[idempotency.KeptAnswer] = []

    def take(self, order: _Order) -> _Taken:
        if self._auction.state in (Hidden.ERASING, Hidden.ERASED):
            raise no_such_auction()
        if order.key and order.key.hash in self._kept:
            return self._again(order.key.replay(self._kept[order.key.hash]))
        created, row = self._decide(order)
        if order.key:  # the answer names the bid's row, and so holds nothing that would take long to write
            answer = Answer(created, {"row": row.number} if row else {})
            self._kept[order.key.hash] = order.key.keep(answer, self._auction.now, self._auction.number)
            self._answers.append(self._kept[order.key.hash])
        return _Taken(created, sealed(row) if row else {})

    def _again(self, answer: Answer) -> _Taken:
        if (number := answer.document.get("row")) is None:
            return _Taken(*answer)
        unwritten = (row for row in self._rows if isinstance(row, BidRow) and row.number == number)
        return _Taken(answer.created, sealed(next(unwritten, None) or bids.load(self._db, [number])[number]))

    def _decide(self, order: _Order) -> tuple[bool, BidRow | None]:
        """Return whether the order changes anything, and the bid that then stands."""
        auction, bidder = self._auction, order.bidder.row.number
        serial, before, changes, removal, _ = self._standing[bidder]
        if serial != order.bidder.row.token_serial:
            raise unknown_token()
        refuse_if_removed(removal)
        require_open(auction)
        require_same_terms(order.bidder.auction, auction)
        tags.require_unchanged(self._db, order.catalog, order.bidder.row)
        if not order.bid and not before:
            raise _no_bid()
        if order.bid and before and (before.token_serial, before.ask, before.value) == (serial, *order.bid):
            return False, before
        if order.bid and changes > MAX_REVISIONS:
            raise TooLarge(f"A bid can be revised {MAX_REVISIONS:,} times. Yours can now only stand or be withdrawn.")
        number = auction.first + auction.arrivals + len(self._rows)
        after = BidRow(number, bidder, serial, *order.seal(auction.now)[:6], changes) if order.seal else None
        added, dropped = ([bid.ask] if bid else [] for bid in (after, before))
        count = self._count + len(added) - len(dropped)
        offers = self._offers + room_taken(order.catalog, added) - room_taken(order.catalog, dropped)
        (_require_room_for_envelopes if auction.sealing else require_room)(order.catalog, count, offers)
        self._rows.append(after or Withdrawal(number, bidder, serial, auction.now, changes))
        self._standing[bidder] = bids.Standing(serial, after, changes + 1)
        self._count, self._offers = count, offers
        return True, after

    def write(self) -> bool:
        """Store what was decided. Return False if there was nothing to store."""
        if self._rows:
            bids.add(self._db, self._rows)
            auctions.count_arrivals(self._db, self._auction, len(self._rows), self._count, self._offers)
        idempotency.add(self._db, self._answers)
        return bool(self._rows or self._answers)


def room_taken(catalog: Catalog, asks: Iterable[bytes]) -> int:
    """Return what these bids add to an auction's `offers`, which counts kilobytes while its bids are in envelopes."""
    return sum(map(kilobytes, asks)) if catalog.terms.sealing else count_offers(catalog, asks)


def _require_room_for_envelopes(catalog: Catalog, standing: int, size: int) -> None:
    if standing > (most := min(catalog.max_bids, MAX_ENVELOPES)):
        raise TooLarge(f"This would take the auction past its limit of {most:,} envelopes.")
    if size > MAX_TOTAL_KILOBYTES:
        raise TooLarge(f"This would take the auction's envelopes past their limit of {MAX_TOTAL_KILOBYTES // 1024} MB.")


def own_bid(context: Context, bidder: Bidder) -> Document:
    """Describe a standing bid. Until the close, only the token that placed it, if private, sees its content."""
    if bidder.auction.sealing:
        return _own_envelope(context, bidder)
    bid = standing_bid(context, bidder)
    document = bid_document(context.catalog(bidder.auction), sealed(bid))
    if bidder.auction.status == Status.CLOSED or (bidder.row.swapped and bid.token_serial == bidder.row.token_serial):
        return document
    return {field: document[field] for field in ("id", "placed_at", "receipt")} | {"note": _SEALED_NOTE}


def _own_envelope(context: Context, bidder: Bidder) -> Document:
    """Return the envelope, with the reason if it is void. Once there is a result, return the bid that it held."""
    row = placed_bid(context, bidder)
    envelope = PlacedEnvelope.unpack(row.ask)
    if not (reason := _why_void(context, bidder.auction, row)) and bidder.auction.status == Status.CLOSED:
        return bid_document(context.catalog(bidder.auction), sealed(standing_bid(context, bidder), envelope.item))
    return envelope_document(sealed(row)) | {"envelope": envelope.in_base64()} | ({"void": reason} if reason else {})


def placed_bid(context: Context, bidder: Bidder) -> BidRow:
    """Return the bidder's standing bid as it was placed. In an auction with keyholders, that is its envelope."""
    if not (row := _standing_row(context, bidder, sealing.as_closed(bidder.auction))):
        raise _no_bid()
    return row


def standing_bid(context: Context, bidder: Bidder) -> BidRow:
    """Return the bidder's standing bid. An envelope that has been opened gives the bid in it, unless it is void."""
    if row := _standing_row(context, bidder, bidder.auction):
        return row
    if bidder.auction.opened and (reason := _why_void(context, bidder.auction, placed_bid(context, bidder))):
        raise EnvelopeVoid(f"Your envelope was void, so it took no part. {reason}")
    raise _no_bid()


def _standing_row(context: Context, bidder: Bidder, auction: AuctionRow) -> BidRow | None:
    refuse_if_removed(bidder.row.removal)
    with context.database.session() as db:
        standing = bids.standing(db, auction, [bidder.row.number]).get(bidder.row.number)
    return standing.bid if standing else None


def _why_void(context: Context, auction: AuctionRow, envelope: BidRow) -> str | None:
    if not auction.opened:
        return None
    with context.database.session() as db:
        return sealing.void_envelopes(db, auction).get(envelope.number)


def sealed(row: BidRow, listed: ListItem | None = None) -> PlacedBid:
    """Return a stored bid with its receipt. `listed` is the envelope that it came in, if any."""
    return PlacedBid(row.id, row.placed_at, row.ask, row.value, row.salt, row.receipt, listed)


def _with_warnings(catalog: Catalog, bid: PlacedBid) -> Document:
    warnings = catalog.warnings_of(Bid(bid.ask, bid.value))
    return bid_document(catalog, bid) | ({"warnings": warnings} if warnings else {})


def _no_bid() -> NotFound:
    return NotFound("You have no standing bid in this auction.")

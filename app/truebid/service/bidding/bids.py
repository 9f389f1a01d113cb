"""Placing, reading and withdrawing a bid. All bids that wait are committed together, and only then answered."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from anyio.to_thread import run_sync

from truebid.domain.catalog import Bid, Catalog
from truebid.domain.lifecycle import Hidden, Status, no_such_auction
from truebid.domain.receipts import PlacedBid, bid_document
from truebid.domain.strict_json import Document, parse
from truebid.limits import MAX_REVISIONS
from truebid.refusals import NotFound, Refusal, TooLarge
from truebid.service.accounts.authentication import Bidder, refuse_if_removed, unknown_token
from truebid.service.auctions.auctions import require_open
from truebid.service.batcher import Batcher
from truebid.service.bidding import tags
from truebid.service.context import CachedTerms, Context
from truebid.service.idempotency import Answer, Key, key_of
from truebid.service.imports.staging import count_offers, require_room, require_same_terms
from truebid.store import auctions, bids, idempotency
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

    async def place(self, bidder: Bidder, body: bytes, key_text: str | None) -> Answer:
        """From JSON. The answer is not `created` if this very bid already stood."""
        return await self._place(bidder, lambda: parse(body), key_text, len(body) <= _QUICK_TO_READ)

    async def place_document(self, bidder: Bidder, document: Document, key_text: str | None) -> Answer:
        return await self._place(bidder, lambda: document, key_text, quick=False)

    async def withdraw(self, bidder: Bidder, key_text: str | None) -> None:
        key = key_of(key_text, bidder.token_hash, "withdrawal")
        await self._submit(_Order(bidder, (await self._terms_of(bidder)).catalog, None, None, key))

    async def _place(self, bidder: Bidder, read: Callable[[], object], key_text: str | None, quick: bool) -> Answer:
        catalog, issuer, _ = await self._terms_of(bidder)

        def prepare() -> _Order:
            bid = catalog.with_tags(catalog.check(read()), bidder.row.tag_list)
            key = key_of(key_text, bidder.token_hash, "bids", bid.ask, b"%d" % bid.value)
            return _Order(bidder, catalog, bid, issuer.prepare(bid), key)

        try:
            order = prepare() if quick else await run_sync(prepare)
        except Refusal:
            refuse_if_removed(bidder.row.removal)
            require_open(bidder.auction)
            raise
        created, bid = await self._submit(order)
        if not isinstance(bid, PlacedBid):
            return Answer(created, bid)
        return Answer(created, _with_warnings(catalog, bid) if quick else await run_sync(_with_warnings, catalog, bid))

    async def _submit(self, order: _Order) -> _Taken:
        """Where they can, auctions commit apart, so that none waits for another's lock."""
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
        """Whether anything changes, and the bid that then stands."""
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
        after = BidRow(number, bidder, serial, *order.seal(auction.now), changes) if order.seal else None
        added, dropped = ([bid.ask] if bid else [] for bid in (after, before))
        count = self._count + len(added) - len(dropped)
        offers = self._offers + count_offers(order.catalog, added) - count_offers(order.catalog, dropped)
        require_room(order.catalog, count, offers)
        self._rows.append(after or Withdrawal(number, bidder, serial, auction.now, changes))
        self._standing[bidder] = bids.Standing(serial, after, changes + 1)
        self._count, self._offers = count, offers
        return True, after

    def write(self) -> bool:
        """False if there was nothing to write."""
        if self._rows:
            bids.add(self._db, self._rows)
            auctions.count_arrivals(self._db, self._auction, len(self._rows), self._count, self._offers)
        idempotency.add(self._db, self._answers)
        return bool(self._rows or self._answers)


def own_bid(context: Context, bidder: Bidder) -> Document:
    """Until the close, what was bid is shown only to the token that placed it, if the auctioneer never saw that."""
    bid = standing_bid(context, bidder)
    document = bid_document(context.catalog(bidder.auction), sealed(bid))
    if bidder.auction.status == Status.CLOSED or (bidder.row.swapped and bid.token_serial == bidder.row.token_serial):
        return document
    return {field: document[field] for field in ("id", "placed_at", "receipt")} | {"note": _SEALED_NOTE}


def standing_bid(context: Context, bidder: Bidder) -> BidRow:
    refuse_if_removed(bidder.row.removal)
    with context.database.session() as db:
        standing = bids.standing(db, bidder.auction, [bidder.row.number]).get(bidder.row.number)
    if not standing or not standing.bid:
        raise _no_bid()
    return standing.bid


def sealed(row: BidRow) -> PlacedBid:
    return PlacedBid._make(row[3:9])


def _with_warnings(catalog: Catalog, bid: PlacedBid) -> Document:
    warnings = catalog.warnings_of(Bid(bid.ask, bid.value))
    return bid_document(catalog, bid) | ({"warnings": warnings} if warnings else {})


def _no_bid() -> NotFound:
    return NotFound("You have no standing bid in this auction.")

"""Placing, reading and withdrawing a bid. All bids that wait are committed together, and only then answered."""

from collections import defaultdict
from typing import NamedTuple

from anyio.to_thread import run_sync

from truebid.domain.catalog import Bid
from truebid.domain.lifecycle import Status
from truebid.domain.receipts import PlacedBid, bid_document
from truebid.domain.strict_json import Document, parse
from truebid.refusals import NotFound, Refusal, TooLarge
from truebid.service.access import Bidder, unknown_token
from truebid.service.auctions import require_open
from truebid.service.batcher import Batcher
from truebid.service.context import CachedTerms, Context
from truebid.service.idempotency import Answer, Key, key_of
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
    cached: CachedTerms
    bid: Bid | None
    """None withdraws."""
    key: Key | None


class BidWriter:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._commits = Batcher(self._commit)

    async def place(self, bidder: Bidder, body: bytes, key_text: str | None) -> Answer:
        """The answer is not `created` if this very bid already stood."""
        cached = await self._terms_of(bidder)
        try:
            if len(body) <= _QUICK_TO_READ:
                bid = cached.catalog.check(parse(body))
            else:
                bid = await run_sync(lambda: cached.catalog.check(parse(body)))
        except Refusal:
            require_open(bidder.auction)
            raise
        key = key_of(key_text, bidder.token_hash, "bids", bid.ask, b"%d" % bid.value)
        return await self._submit(_Order(bidder, cached, bid, key))

    async def withdraw(self, bidder: Bidder, key_text: str | None) -> None:
        key = key_of(key_text, bidder.token_hash, "withdrawal")
        await self._submit(_Order(bidder, await self._terms_of(bidder), None, key))

    async def _submit(self, order: _Order) -> Answer:
        """Where they can, auctions commit apart, so that none waits for another's lock."""
        apart = self._context.database.writes_in_parallel
        return await self._commits.submit(order, lane=order.bidder.auction.number if apart else 0)

    async def _terms_of(self, bidder: Bidder) -> CachedTerms:
        return self._context.terms_at_hand(bidder.auction) or await run_sync(self._context.cached_terms, bidder.auction)

    def _commit(self, orders: list[_Order]) -> list[Answer | Refusal]:
        bidders: dict[int, set[int]] = defaultdict(set)
        for order in orders:
            bidders[order.bidder.auction.number].add(order.bidder.row.number)
        results: list[Answer | Refusal] = []
        locks = [order.bidder.auction.lock for order in orders]
        with self._context.database.session() as db, db.transaction(*locks):
            kept = idempotency.load(db, [order.key.hash for order in orders if order.key])
            books = {n: _Book(db, auction, bidders[n], kept) for n, auction in auctions.load_many(db, bidders).items()}
            for order in orders:
                try:
                    results.append(books[order.bidder.auction.number].take(order))
                except Refusal as refusal:
                    results.append(refusal)
            for book in books.values():
                book.write(db)
        return results


class _Book:
    """One auction's part of a batch, decided in order of arrival under the auction's lock."""

    def __init__(
        self, db: Session, auction: AuctionRow, bidders: set[int], kept: dict[bytes, idempotency.KeptAnswer]
    ) -> None:
        self._auction, self._kept = auction, kept
        self._standing = bids.standing(db, auction, bidders)
        self._count = auction.standing
        self._rows: list[BidRow | Withdrawal] = []
        self._answers: list[idempotency.KeptAnswer] = []

    def take(self, order: _Order) -> Answer:
        if order.key and order.key.hash in self._kept:
            return order.key.replay(self._kept[order.key.hash])
        answer = self._decide(order)
        if order.key:
            self._kept[order.key.hash] = order.key.keep(answer, self._auction.now)
            self._answers.append(self._kept[order.key.hash])
        return answer

    def _decide(self, order: _Order) -> Answer:
        auction, bidder, catalog = self._auction, order.bidder.row.number, order.cached.catalog
        serial, before = self._standing[bidder]
        if serial != order.bidder.row.token_serial:
            raise unknown_token()
        require_open(auction)
        number = auction.first + auction.arrivals + len(self._rows)
        if order.bid is None:
            if not before:
                raise _no_bid()
            after = None
        elif before and (before.token_serial, before.ask, before.value) == (serial, *order.bid):
            return Answer(False, bid_document(catalog, sealed(before)))
        elif not before and self._count >= catalog.max_bids:
            raise TooLarge(f"This auction has reached its limit of {catalog.max_bids:,} bids.")
        else:
            after = BidRow(number, bidder, serial, *order.cached.issuer.seal(order.bid, auction.now))
        self._rows.append(after or Withdrawal(number, bidder, serial, auction.now))
        self._standing[bidder] = bids.Standing(serial, after)
        self._count += bool(after) - bool(before)
        return Answer(True, bid_document(catalog, sealed(after)) if after else {})

    def write(self, db: Session) -> None:
        if self._rows:
            bids.add(db, self._rows)
            auctions.count_arrivals(db, self._auction, len(self._rows), self._count)
        idempotency.add(db, self._answers)


def own_bid(context: Context, bidder: Bidder) -> Document:
    """Until the close, what was bid is shown only to the token that placed it, if the auctioneer never saw that."""
    bid = standing_bid(context, bidder)
    document = bid_document(context.catalog(bidder.auction), sealed(bid))
    if bidder.auction.status == Status.CLOSED or (bidder.row.swapped and bid.token_serial == bidder.row.token_serial):
        return document
    return {field: document[field] for field in ("id", "placed_at", "receipt")} | {"note": _SEALED_NOTE}


def standing_bid(context: Context, bidder: Bidder) -> BidRow:
    with context.database.session() as db:
        bid = bids.standing(db, bidder.auction, [bidder.row.number])[bidder.row.number].bid
    if not bid:
        raise _no_bid()
    return bid


def sealed(row: BidRow) -> PlacedBid:
    return PlacedBid._make(row[3:])


def _no_bid() -> NotFound:
    return NotFound("You have no standing bid in this auction.")

"""Writes many bidders and bids, all or none, without keeping anybody waiting.

The rows go in short transactions to numbers that no reader looks at, and one last commit makes them visible. One
writer at a time does this to an auction, and first removes what an earlier one left unfinished.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from truebid.domain.catalog import Bid, Catalog
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, require
from truebid.domain.receipts import ReceiptIssuer
from truebid.limits import MAX_BIDDERS
from truebid.mechanism.markets import Progress, no_progress
from truebid.refusals import TermsChanged, TooLarge, Unavailable
from truebid.service import events
from truebid.service.context import Context
from truebid.service.transitions import catch_up
from truebid.store import auctions, bidders, bids, cleanup
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.bids import BidRow
from truebid.store.database import Lock, Scope, Session

Row = TypeVar("Row")

_ROWS_AT_ONCE = 2000
_ABANDONED_AFTER = 600 * 10**6


class Stage:
    def __init__(self, db: Session, auction: AuctionRow, progress: Progress = no_progress) -> None:
        self.db, self.auction, self._progress = db, auction, progress
        self._names: list[str] = []
        self._bids = self._replaced = self._more_offers = 0

    def new_bidder(self, name: str, token_hash: bytes | None, email: str | None = None) -> BidderRow:
        """Its id starts with its place, so that the id needs no index."""
        place = self.auction.bidders + len(self._names)
        if place >= MAX_BIDDERS:
            raise TooLarge(f"An auction can have at most {MAX_BIDDERS:,} bidders.")
        self._names.append(name)
        bidder_id = f"{place:06x}{os.urandom(9).hex()}"
        return BidderRow(
            self.auction.first + place, self.auction.number, bidder_id, name, token_hash, 0, False, 0, email
        )

    def write_bidders(self, rows: Iterable[BidderRow], count: int = 0) -> None:
        """All that `new_bidder` makes, which is about `count`."""
        self._write(bidders.add, rows, "Storing bidders", count)
        auction, names = self.auction, self._names
        by_name, start = sorted(range(len(names)), key=names.__getitem__), auction.first + auction.bidders
        self._write(
            bidders.add_names,
            ((auction.number, names[place], start + place) for place in by_name),
            "Storing names",
            len(names),
        )

    def write_bids(
        self,
        issuer: ReceiptIssuer,
        owners: Sequence[int],
        new_bids: Iterable[Bid],
        replaced: int = 0,
        more_offers: int = 0,
    ) -> None:
        """They take their places in the order of arrival now. Bids that come in meanwhile follow them.

        `replaced` of them take the place of a standing bid.
        """
        with self.db.transaction(self.auction.lock):
            auction = auctions.load(self.db, self.auction.number)
            require(auction.status, Action.PREPARE)
            start, end, now = auction.arrivals, auction.arrivals + len(owners), auction.now
            auctions.change(self.db, auction, arrivals=end, staged_from=start, staged_to=end, last_placed_at=now)
        self._bids, self._replaced, self._more_offers = len(owners), replaced, more_offers
        numbers = range(auction.first + start, auction.first + end)
        rows = zip(numbers, owners, new_bids, strict=True)
        self._write(
            bids.add,
            (BidRow(number, owner, None, *issuer.seal(bid, now)) for number, owner, bid in rows),
            "Storing bids",
            len(owners),
        )

    @contextmanager
    def commit(self, *locks: Lock) -> Iterator[AuctionRow]:
        """Gives the auction as it stands, for last checks. Unless they raise, all that was written becomes visible."""
        with self.db.transaction(self.auction.lock, *locks):
            auction = catch_up(self.db, auctions.load(self.db, self.auction.number))
            require(auction.status, Action.PREPARE)
            if (bidders.count_staged(self.db, auction), bids.count_staged(self.db, auction)) != self._written:
                raise Unavailable("Some of what was written has gone missing, so nothing was stored. Send it again.")
            yield auction
            self._show(auctions.load(self.db, auction.number))

    @property
    def _written(self) -> tuple[int, int]:
        return len(self._names), self._bids

    def _show(self, auction: AuctionRow) -> None:
        start = auction.first + auction.bidders
        counts = {
            "bidders": auction.bidders + len(self._names),
            "standing": auction.standing + self._bids - self._replaced,
            "offers": auction.offers + self._more_offers,
        }
        auction = auctions.change(self.db, auction, staged_from=0, staged_to=0, **counts)
        if self._names:
            events.record(self.db, auction, EventType.BIDDER_ADDED, range(start, start + len(self._names)))

    def _write(
        self, add: Callable[[Session, Sequence[Row]], None], rows: Iterable[Row], stage: str, count: int
    ) -> None:
        rows, done = iter(rows), 0
        while chunk := list(islice(rows, _ROWS_AT_ONCE)):
            with self.db.transaction():
                add(self.db, chunk)
            done += len(chunk)
            self._progress(stage, done, max(done, count))


def count_offers(catalog: Catalog, asks: Iterable[bytes]) -> int:
    """0 under a rule that sets no limit on them."""
    return sum(map(catalog.offers_in, asks)) if catalog.max_offers else 0


def require_room(catalog: Catalog, standing: int, offers: int) -> None:
    if standing > catalog.max_bids:
        raise TooLarge(f"This would take the auction past its limit of {catalog.max_bids:,} bids.")
    if catalog.max_offers and offers > catalog.max_offers:
        raise TooLarge(f"This would take the auction past its limit of {catalog.max_offers:,} offers.")


def require_same_terms(checked_under: AuctionRow, auction: AuctionRow) -> None:
    if checked_under.revision != auction.revision:
        raise TermsChanged("The draft's terms were changed just now. Read them, and send this again if it still holds.")


@contextmanager
def staging(context: Context, auction: AuctionRow, progress: Progress = no_progress) -> Iterator[Stage]:
    with context.database.claim(Lock(Scope.STAGING, auction.number), 2 * context.settings.wait_seconds) as db:
        if not db:
            raise Unavailable("A large import into this auction is under way. Send the request again when it is done.")
        try:
            current = cleanup.sweep_staged(db, auctions.load(db, auction.number))
            require_same_terms(auction, current)
            yield Stage(db, current, progress)
        except Exception as error:
            if not db.lost and not isinstance(error, Unavailable):
                _abandon(db, auction.number)
            raise


def sweep_abandoned(context: Context) -> None:
    """Removes what imports left behind when they were killed."""
    with context.database.session() as db:
        unfinished = auctions.with_unfinished_imports(db)
    for auction in unfinished:
        if auction.clock - auction.created_at > _ABANDONED_AFTER:  # a new one may not be claimed yet
            with context.database.claim(Lock(Scope.STAGING, auction.number)) as claim:
                if claim:
                    _abandon(claim, auction.number)


def _abandon(db: Session, number: int) -> None:
    for auction in auctions.load_many(db, [number]).values():
        cleanup.sweep_staged(db, auction)
        if auction.state == Hidden.STAGING:
            with db.transaction():
                auctions.discard(db, auction)

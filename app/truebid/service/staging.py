"""Writes many bidders and bids, all or none, without keeping anybody waiting.

The rows go in short transactions to numbers that no reader looks at, and one last commit makes them visible. One
writer at a time does this to an auction, and first removes what an earlier one left unfinished.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from truebid.domain.catalog import Bid
from truebid.domain.lifecycle import Action, Hidden, require
from truebid.domain.receipts import ReceiptIssuer
from truebid.limits import MAX_BIDDERS
from truebid.refusals import TooLarge, Unavailable
from truebid.service.context import Context
from truebid.store import auctions, bidders, bids, cleanup
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.bids import BidRow
from truebid.store.database import Lock, Scope, Session

Row = TypeVar("Row")

_ROWS_AT_ONCE = 2000
_PATIENCE = 60
_ABANDONED_AFTER = 600 * 10**6


class Stage:
    def __init__(self, db: Session, auction: AuctionRow) -> None:
        self.db, self.auction = db, auction
        self._names: list[str] = []
        self._bids = 0

    def new_bidder(self, name: str, token_hash: bytes | None) -> BidderRow:
        """Its id starts with its place, so that the id needs no index."""
        place = self.auction.bidders + len(self._names)
        if place >= MAX_BIDDERS:
            raise TooLarge(f"An auction can have at most {MAX_BIDDERS:,} bidders.")
        self._names.append(name)
        bidder_id = f"{place:06x}{os.urandom(9).hex()}"
        return BidderRow(self.auction.first + place, self.auction.number, bidder_id, name, token_hash, 0, False, 0)

    def write_bidders(self, rows: Iterable[BidderRow]) -> None:
        """All that `new_bidder` makes."""
        self._write(bidders.add, rows)
        auction, names = self.auction, self._names
        by_name, start = sorted(range(len(names)), key=names.__getitem__), auction.first + auction.bidders
        self._write(bidders.add_names, ((auction.number, names[place], start + place) for place in by_name))

    def write_bids(self, issuer: ReceiptIssuer, owners: Sequence[int], new_bids: Iterable[Bid]) -> None:
        """They take their places in the order of arrival now. Bids that come in meanwhile follow them."""
        with self.db.transaction(self.auction.lock):
            auction = auctions.load(self.db, self.auction.number)
            require(auction.status, Action.PREPARE)
            start, end, now = auction.arrivals, auction.arrivals + len(owners), auction.now
            auctions.change(self.db, auction, arrivals=end, staged_from=start, staged_to=end, last_placed_at=now)
        self._bids = len(owners)
        numbers = range(auction.first + start, auction.first + end)
        rows = zip(numbers, owners, new_bids, strict=True)
        self._write(bids.add, (BidRow(number, owner, None, *issuer.seal(bid, now)) for number, owner, bid in rows))

    @contextmanager
    def commit(self, *locks: Lock) -> Iterator[AuctionRow]:
        """Gives the auction as it stands, for last checks. Unless they raise, all that was written becomes visible."""
        with self.db.transaction(self.auction.lock, *locks):
            auction = auctions.load(self.db, self.auction.number)
            require(auction.status, Action.PREPARE)
            yield auction
            counts = {"bidders": auction.bidders + len(self._names), "standing": auction.standing + self._bids}
            auctions.change(self.db, auction, staged_from=0, staged_to=0, **counts)

    def _write(self, add: Callable[[Session, Sequence[Row]], None], rows: Iterable[Row]) -> None:
        rows = iter(rows)
        while chunk := list(islice(rows, _ROWS_AT_ONCE)):
            with self.db.transaction():
                add(self.db, chunk)


@contextmanager
def staging(context: Context, auction: AuctionRow) -> Iterator[Stage]:
    with context.database.claim(Lock(Scope.STAGING, auction.number), _PATIENCE) as db:
        if not db:
            raise Unavailable("A large import into this auction is under way. Send the request again when it is done.")
        try:
            yield Stage(db, cleanup.sweep_staged(db, auctions.load(db, auction.number)))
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

"""Writes many bidders and bids, all or none, without keeping anybody waiting.

The rows go in short transactions to numbers that no reader looks at, and one last commit makes them visible. One
writer at a time does this to an auction, and first removes what an earlier one left unfinished.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain, pairwise
from typing import NamedTuple

from sqlalchemy import Table

from truebid.domain.catalog import Catalog
from truebid.domain.events import EventType
from truebid.domain.in_bulk import BulkIssuer, random_bytes
from truebid.domain.lifecycle import Action, Hidden, require
from truebid.limits import MAX_BIDDERS, MEGABYTE
from truebid.mechanism.markets import Progress, no_progress
from truebid.refusals import TermsChanged, TooLarge, Unavailable
from truebid.service.auctions.transitions import catch_up
from truebid.service.context import Context
from truebid.service.notifications import events
from truebid.store import auctions, bidders, bids, bulk, cleanup, schema
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Scope, Session

_BYTES_AT_ONCE = 16 * MEGABYTE
_ABANDONED_AFTER = 600 * 10**6


class NewBids(NamedTuple):
    """The bids to write, as columns."""

    bidders: Sequence[int]
    asks: Sequence[bytes]
    values: Sequence[int]


class Stage:
    def __init__(self, db: Session, auction: AuctionRow, progress: Progress = no_progress) -> None:
        self.db, self.auction, self._progress = db, auction, progress
        self._bidders = self._bids = self._replaced = self._more_offers = 0

    def write_bidders(self, names: Sequence[str], **columns: Sequence[object]) -> range:
        """Returns their numbers. `columns` may give each an `id`, a `token_hash` and an `email`."""
        auction, start = self.auction, self.auction.first + self.auction.bidders
        if auction.bidders + len(names) > MAX_BIDDERS:
            raise TooLarge(f"An auction can have at most {MAX_BIDDERS:,} bidders.")
        self._bidders, numbers = len(names), range(start, start + len(names))
        by_name = sorted(range(len(names)), key=names.__getitem__)

        def bidder_rows(some: slice) -> bulk.Columns:
            given = {name: column[some] for name, column in columns.items()}
            ids = given.pop("id", None) or new_ids(auction, numbers[some])
            counts = {"token_serial": 0, "swapped": False, "token_replacements": 0}
            return {
                "number": numbers[some],
                "auction": auction.number,
                "id": ids,
                "name": names[some],
                **counts,
                **given,
            }

        def name_rows(some: slice) -> bulk.Columns:
            places = by_name[some]
            return {
                "auction": auction.number,
                "name": [names[n] for n in places],
                "bidder": [start + n for n in places],
            }

        self._write(schema.bidders, bidder_rows, len(names), "Storing bidders")
        self._write(schema.bidder_names, name_rows, len(names), "Storing names")
        return numbers

    def write_bids(self, catalog: Catalog, new: NewBids, replaced: int = 0, more_offers: int = 0) -> None:
        """They take their places in the order of arrival now. Bids that come in meanwhile follow them.

        `replaced` of them take the place of a standing bid.
        """
        with self.db.transaction(self.auction.lock):
            auction = auctions.load(self.db, self.auction.number)
            require(auction.status, Action.PREPARE)
            start, end, now = auction.arrivals, auction.arrivals + len(new.asks), auction.now
            auctions.change(self.db, auction, arrivals=end, staged_from=start, staged_to=end, last_placed_at=now)
        self._bids, self._replaced, self._more_offers = len(new.asks), replaced, more_offers
        numbers, issuer = range(auction.first + start, auction.first + end), BulkIssuer(auction.id, catalog)

        def rows(some: slice) -> bulk.Columns:
            asks, values = new.asks[some], new.values[some]
            ids, salts, receipts = issuer.seal(asks, values, now)
            sealed: bulk.Columns = {
                "id": ids,
                "placed_at": now,
                "ask": asks,
                "value": values,
                "salt": salts,
                "receipt": receipts,
            }
            return {"number": numbers[some], "bidder": new.bidders[some], **sealed}

        self._write(schema.bids, rows, len(numbers), "Storing bids", max(map(len, new.asks), default=1))

    @contextmanager
    def commit(self, *locks: Lock) -> Iterator[AuctionRow]:
        """Gives the auction as it stands, for last checks. Unless they raise, all that was written becomes visible."""
        with self.db.transaction(self.auction.lock, *locks):
            auction = catch_up(self.db, auctions.load(self.db, self.auction.number))
            require(auction.status, Action.PREPARE)
            written = self._bidders, self._bids
            if (bidders.count_staged(self.db, auction), bids.count_staged(self.db, auction)) != written:
                raise Unavailable("Some of what was written has gone missing, so nothing was stored. Send it again.")
            yield auction
            self._show(auctions.load(self.db, auction.number))

    def _show(self, auction: AuctionRow) -> None:
        start = auction.first + auction.bidders
        counts = {
            "bidders": auction.bidders + self._bidders,
            "standing": auction.standing + self._bids - self._replaced,
            "offers": auction.offers + self._more_offers,
        }
        auction = auctions.change(self.db, auction, staged_from=0, staged_to=0, **counts)
        if self._bidders:
            events.record(self.db, auction, EventType.BIDDER_ADDED, range(start, start + self._bidders))

    def _write(
        self, table: Table, rows: Callable[[slice], bulk.Columns], count: int, stage: str, widest: int = 1
    ) -> None:
        """The next rows are made while the database takes the last."""
        size = max(1, min(bulk.ROWS_AT_ONCE, _BYTES_AT_ONCE // widest))
        with ThreadPoolExecutor(1) as maker:
            made = (maker.submit(rows, slice(start, start + size)) for start in range(0, count, size))
            for number, (chunk, _) in enumerate(pairwise(chain(made, [None]))):
                assert chunk
                columns = chunk.result()
                with self.db.transaction():
                    bulk.insert(self.db, table, columns)
                self._progress(stage, min((number + 1) * size, count), count)


def new_ids(auction: AuctionRow, numbers: range) -> list[str]:
    """Make ids for new bidders. Each starts with the bidder's place, so that the id needs no index."""
    first, ends = auction.first, random_bytes(len(numbers), 9)
    return [f"{number - first:06x}{end.hex()}" for number, end in zip(numbers, ends, strict=True)]


def count_offers(catalog: Catalog, asks: Iterable[bytes]) -> int:
    """Count the offers in these bids, or return 0 under a rule that sets no limit on them."""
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

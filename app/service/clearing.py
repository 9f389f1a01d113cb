"""The second step of a close: claim the auction, compute outside any transaction, and publish in one commit."""

import logging
import secrets
import time
from dataclasses import dataclass, field

import numpy as np

from app.formats.record import Ledger, publish
from app.mechanism.clearing import clear
from app.mechanism.markets import Clearing, Ints, ints
from app.refusals import Unavailable
from app.service.auctions import document_of
from app.service.context import Context
from app.store import auctions, bidders, bids, leftovers, results
from app.store.auctions import Auction, Status
from app.store.database import Lock, Scope, Session
from app.store.results import BLOCK_SIZE, Block, Published

log = logging.getLogger(__name__)

_PROMPT_ATTEMPTS = 3
_LONGEST_PAUSE = 300
_BLOCKS_AT_ONCE = 20
_LARGEST_WINNERS = 6


@dataclass
class _StandingBids:
    """As columns, in order of arrival."""

    bidders: list[int] = field(default_factory=list)
    asks: list[bytes] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    values: list[int] = field(default_factory=list)
    receipts: list[bytes] = field(default_factory=list)
    imported: list[int] = field(default_factory=list)


class _Progress:
    """Shows the stage on the auction's row, at most twice a second."""

    def __init__(self, db: Session, auction: Auction) -> None:
        self._db, self._auction, self._due = db, auction, time.monotonic() + 0.5

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() > self._due:
            with self._db.transaction():
                auctions.change(
                    self._db, self._auction, stage=stage, percent=100 * done // total if total > 1 else None
                )
            self._due = time.monotonic() + 0.5


def clear_auction(context: Context, number: int) -> None:
    """Does nothing unless the auction awaits its result and nobody else is at it."""
    with context.database.claim(Lock(Scope.CLEARING, number)) as db:
        if not db or not (auction := _begin_attempt(db, number)):
            return
        started, fields = time.monotonic(), {"auction": auction.id, "attempt": auction.attempts}
        log.info("Clearing", extra=fields)
        try:
            _clear(context, db, auction)
        except Exception as error:
            if isinstance(error, Unavailable) or db.lost:
                raise
            log.exception("The clearing failed", extra=fields)
            failure = f"The last attempt failed ({type(error).__name__}); the server's log says where."
            with db.transaction():
                retry_at = db.now() + max(_pause(auction.attempts), 10**6)
                auctions.change(db, auction, failure=failure, retry_at=retry_at, stage=None, percent=None)
        else:
            log.info("Cleared", extra=fields | {"seconds": round(time.monotonic() - started, 3)})


def _begin_attempt(db: Session, number: int) -> Auction | None:
    """The attempt is counted beforehand, since it may end with the death of this process."""
    with db.transaction(Lock(Scope.AUCTION, number)):
        auction = auctions.load(db, number)
        if auction.status != Status.CLOSING or auction.retry_at > auction.clock:
            return None
        attempts = auction.attempts + 1
        pause = _pause(attempts)
        return auctions.change(
            db,
            auction,
            state=Status.CLOSING.value,
            attempts=attempts,
            retry_at=pause and auction.clock + pause,
            stage="Reading bids",
            percent=None,
            failure=auction.failure or ("An attempt was cut short." if auction.attempts else None),
        )


def _pause(attempts: int) -> int:
    """In microseconds."""
    return 0 if attempts < _PROMPT_ATTEMPTS else min(1 << min(attempts - _PROMPT_ATTEMPTS, 20), _LONGEST_PAUSE) * 10**6


def _clear(context: Context, db: Session, auction: Auction) -> None:
    catalog, progress = context.sale(auction).catalog, _Progress(db, auction)
    standing = _read_bids(db, auction, progress)
    # What keeps killing the worker may be the solver, and the auction can close without it.
    seconds = context.settings.certificate_seconds if auction.attempts <= 2 * _PROMPT_ATTEMPTS else 0
    values = ints(standing.values)
    market = catalog.market(standing.asks, standing.values)
    del standing.asks, standing.values
    clearing = clear(market, seconds, progress)

    progress("Writing the result", 0, 1)
    places, owners = ints(standing.numbers) - auction.first, ints(standing.bidders) - auction.first
    ledger = _ledger(db, auction, standing, owners.tolist())
    document = document_of(catalog, auction._replace(state=Status.CLOSED.value))
    result, certificate = publish(catalog, document, clearing, ledger)
    _write_verdicts(db, auction, clearing, places, owners, progress)
    starts, winners = range(0, len(places), BLOCK_SIZE), np.flatnonzero(clearing.won)
    published = Published(
        result,
        certificate,
        ledger.names_salt,
        first_bids=places[::BLOCK_SIZE].tolist(),
        winners=np.bincount(winners // BLOCK_SIZE, minlength=len(starts)).tolist(),
        largest_winners=places[winners[np.argsort(-values[winners], kind="stable")[:_LARGEST_WINNERS]]].tolist(),
    )
    with db.transaction(auction.lock):
        results.add(db, auction, published)  # its key refuses a second result
        auctions.change(db, auction, state=Status.CLOSED.value, stage=None, percent=None, failure=None)


def _read_bids(db: Session, auction: Auction, progress: _Progress) -> _StandingBids:
    standing = _StandingBids()
    columns = list(vars(standing).values())
    for rows in bids.all_standing(db, auction):
        for column, part in zip(columns, zip(*rows, strict=True), strict=False):
            column += part
        progress("Reading bids", len(standing.numbers), auction.standing)
    if len(standing.numbers) != auction.standing:
        raise LookupError("The stored bids do not match their count.")
    for column in columns:
        column.reverse()
    return standing


def _ledger(db: Session, auction: Auction, standing: _StandingBids, owners: list[int]) -> Ledger:
    names: list[str] = []
    replacements: list[int] = []
    for rows in bidders.roll(db, auction):
        names += [name for name, _ in rows]
        replacements += [count for _, count in rows]
    return Ledger(
        [names[owner] for owner in owners],
        standing.receipts,
        standing.imported,
        [replacements[owner] for owner in owners],
        auction.token_replacements,
        secrets.token_hex(16),
    )


def _write_verdicts(
    db: Session, auction: Auction, clearing: Clearing, places: Ints, owners: Ints, progress: _Progress
) -> None:
    """Nobody reads them until the result is published."""
    leftovers.sweep_verdicts(db, auction)
    columns = (places, owners, clearing.won.view("u1"), clearing.critical_values, clearing.contested)

    def block(start: int) -> Block:
        some = range(start, min(start + BLOCK_SIZE, len(places)))
        paths = [clearing.paths.get(bid) for bid in some] if clearing.paths else []
        return Block._make((*(column[some.start : some.stop].tolist() for column in columns), paths))

    starts = range(0, len(places), BLOCK_SIZE)
    for first in range(0, len(starts), _BLOCKS_AT_ONCE):
        results.add_blocks(db, auction, first, [block(start) for start in starts[first : first + _BLOCKS_AT_ONCE]])
        progress("Writing the result", first, len(starts))

"""The search for the greedy's proof. It follows the close, and changes nothing that was published."""

import asyncio
import time

import numpy as np
from anyio.to_thread import run_sync

from truebid.domain.awards import is_provable, prove_greedy
from truebid.domain.lifecycle import Action, allows, require
from truebid.domain.record import proof_text
from truebid.mechanism.markets import Progress, no_progress
from truebid.mechanism.optimal.model import ProvedBound
from truebid.refusals import NotFound, Unavailable
from truebid.service.clearing.deciding import read_bids
from truebid.service.context import Context
from truebid.store import auctions, proofs, results
from truebid.store.auctions import AuctionRow

_QUICK_SECONDS = 0.1
_QUICK_BIDS = 200
_SPARE_SECONDS = 10
_PATIENCE = 20


class _Stopping(Exception):
    pass


def due(context: Context) -> int | None:
    """The number of the next auction to prove."""
    with context.database.session() as db:
        return proofs.next_due(db)


def waiting(context: Context) -> list[tuple[int, int]]:
    """List the auctions to prove, each as its auctioneer's number and its own."""
    with context.database.session() as db:
        return proofs.all_due(db)


def prove(context: Context, number: int, progress: Progress = no_progress, quick: bool = False) -> bool:
    """Search for the greedy's proof if it is due. Should this process die, it is due again once its lease ends.

    With `quick` it is only tried for a moment, and the answer is False if it needs the full time.
    """
    allowed = context.settings.certificate_seconds
    seconds = min(allowed, _QUICK_SECONDS) if quick else allowed
    with context.database.session() as db:
        auction = auctions.load(db, number)
        if quick and auction.standing > _QUICK_BIDS:
            return False
        attempts = proofs.lease(db, number, int((seconds + _SPARE_SECONDS) * 10**6))
    if attempts is None or not allows(auction.status, Action.READ_RESULT):
        return True

    def watched(stage: str, done: int, total: int) -> None:
        if context.stopping:
            raise _Stopping
        progress(stage, done, total)

    try:
        # What killed the earlier attempts may be the long search.
        found = _search(context, auction, seconds if attempts < proofs.MOST_ATTEMPTS - 1 else 0, watched)
    except _Stopping:
        found = None
    except (NotFound, LookupError):
        if _is_closed(context, number):
            raise
        return True  # it was erased meanwhile
    proof = None
    if found and (found.is_optimum or seconds == allowed):
        proof = proof_text(context.catalog(auction), found.upper_bound, found.proof())
    with context.database.session() as db:
        if found and proof:
            proofs.finish(db, number, found.upper_bound, proof)
        else:
            proofs.release(db, number)
    return proof is not None or context.stopping


def _is_closed(context: Context, number: int) -> bool:
    with context.database.session() as db:
        return allows(auctions.load(db, number).status, Action.READ_RESULT)


def _search(context: Context, auction: AuctionRow, seconds: float, progress: Progress) -> ProvedBound:
    catalog, blocks = context.catalog(auction), range(len(context.published(auction).first_bids))
    with context.database.session() as db:
        standing = read_bids(db, auction, progress)
        won = np.array([flag for number in blocks for flag in results.block(db, auction, number).won], np.bool_)
    return prove_greedy(catalog, standing.asks, standing.values, won, seconds, progress)


async def wait_for_proof(context: Context, auction: AuctionRow) -> None:
    """Returns once a closed auction has the greedy's proof, or at once if it is not of a kind that gets one."""
    deadline, pause = time.monotonic() + _PATIENCE, 0.01
    if await run_sync(_settled, context, auction):
        return
    await run_sync(_ask, context, auction)
    context.wake_worker()
    while not await run_sync(_settled, context, auction):
        if context.stopping or time.monotonic() > deadline:
            raise Unavailable("The proof is still being searched for. Ask again shortly, or for the record alone.")
        await asyncio.sleep(pause)
        pause = min(pause * 1.5, 0.25)


def _settled(context: Context, auction: AuctionRow) -> bool:
    if not is_provable(context.catalog(auction), auction.standing):
        return True
    with context.database.session() as db:
        return proofs.upper_bound(db, auction) is not None


def _ask(context: Context, auction: AuctionRow) -> None:
    """Ask for the greedy's proof, which an auction that release 0.1 closed has never done."""
    with context.database.session() as db, db.transaction(auction.lock):
        require(auctions.load(db, auction.number).status, Action.READ_RESULT)
        proofs.ask(db, auction)

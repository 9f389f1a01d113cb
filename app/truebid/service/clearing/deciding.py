"""Reads an auction's standing bids, runs the mechanism on them, and writes the verdicts."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from operator import attrgetter

import numpy as np

from truebid.domain import awards
from truebid.domain.awards import Awards, Effort
from truebid.domain.lifecycle import Status
from truebid.domain.record import Ledger, needs_third_format, proof_text, publish, removed_documents
from truebid.mechanism.markets import Clearing, Ints, Progress, ints
from truebid.service.auctions.auctions import document_of
from truebid.service.context import Context
from truebid.service.sealing import evidence
from truebid.store import bids, cleanup, columns, proofs, results, searches
from truebid.store.auctions import AuctionRow
from truebid.store.columns import Standing
from truebid.store.database import Session
from truebid.store.results import BLOCK_SIZE, Block, Published

_BLOCKS_AT_ONCE, _BIDDERS_AT_ONCE = 20, 20_000
_LARGEST_WINNERS = 6


def decide(context: Context, db: Session, auction: AuctionRow, seconds: float, progress: Progress) -> Published:
    """Work out the result, for the caller to publish. The seconds are for the certificate. May raise `Unsolved`."""
    catalog = context.catalog(auction)
    standing = read_bids(db, auction, progress)
    settings, saved = context.settings, searches.load(db, auction)
    effort = Effort(seconds, settings.solver_seconds, bool(auction.fallback), settings.released_proofs, saved)
    if auction.standing > _BIDDERS_AT_ONCE:
        with ThreadPoolExecutor(1) as pool:  # the kernels leave Python's lock free, so the names are read meanwhile
            reading = pool.submit(_ledger_apart, context, auction, standing)
            clearing = awards.decide(catalog, standing.asks, standing.values, effort, progress)
        ledger = reading.result()
    else:
        clearing = awards.decide(catalog, standing.asks, standing.values, effort, progress)
        ledger = _ledger(db, auction, standing)
    sizes = clearing.payments if isinstance(clearing, Awards) else ints(standing.values)
    standing.asks.clear()

    progress("Writing the result", 0, 1)
    places = standing.places
    document = document_of(catalog, auction._replace(state=Status.CLOSED.value))
    with ThreadPoolExecutor(1) as pool:  # the digest is worked out while the database takes the verdicts
        publishing = pool.submit(publish, catalog, document, clearing, ledger)
        _write_verdicts(db, auction, clearing, places, standing.owners, progress)
    result, certificate = publishing.result()
    if isinstance(clearing, Awards) and clearing.proof:
        proofs.put(db, auction, clearing.surplus, proof_text(catalog, clearing.surplus, clearing.proof))
    starts, winners = range(0, len(places), BLOCK_SIZE), np.flatnonzero(clearing.won)
    return Published(
        result,
        certificate,
        ledger.names_salt,
        first_bids=places[::BLOCK_SIZE].tolist(),
        winners=np.bincount(winners // BLOCK_SIZE, minlength=len(starts)).tolist(),
        largest_winners=places[winners[np.argsort(-sizes[winners], kind="stable")[:_LARGEST_WINNERS]]].tolist(),
        provable=awards.is_provable(catalog, auction.standing),
        third_format=needs_third_format(clearing),
    )


def read_bids(db: Session, auction: AuctionRow, progress: Progress) -> Standing:
    stretches, count = [], 0
    for stretch in columns.standing(db, auction):
        stretches.append(stretch)
        progress("Reading bids", count := count + len(stretch.places), auction.standing)
    if count != auction.standing:
        raise LookupError("The stored bids do not match their count.")
    stretches.reverse()
    places = np.concatenate([ints([]), *(stretch.places for stretch in stretches)])
    owners = np.concatenate([ints([]), *(stretch.owners for stretch in stretches)])
    fields = map(attrgetter, ("asks", "values", "imported", "receipts"))
    return Standing(places, owners, *(list(chain.from_iterable(map(field, stretches))) for field in fields))


def _ledger_apart(context: Context, auction: AuctionRow, standing: Standing) -> Ledger:
    with context.database.session() as db:
        return _ledger(db, auction, standing)


def _ledger(db: Session, auction: AuctionRow, standing: Standing) -> Ledger:
    names: list[str] = []
    replacements: list[int] = []
    for start in range(0, len(standing.owners), _BIDDERS_AT_ONCE):
        some_names, counts = columns.owners(db, auction.first + standing.owners[start : start + _BIDDERS_AT_ONCE])
        names += some_names
        replacements += counts
    return Ledger(
        names,
        standing.receipts,
        standing.imported,
        replacements,
        auction.token_replacements,
        secrets.token_hex(16),
        removed_documents(bids.removed(db, auction)),
        sections=evidence.digested_sections(db, auction),
    )


def _write_verdicts(
    db: Session, auction: AuctionRow, clearing: Clearing, places: Ints, owners: Ints, progress: Progress
) -> None:
    """Store each bid's verdict, in blocks. Nobody reads them until the result is published."""
    cleanup.sweep_verdicts(db, auction)

    def block(start: int) -> Block:
        some = range(start, min(start + BLOCK_SIZE, len(places)))
        part = slice(some.start, some.stop)
        verdicts = Block(
            bids=places[part].tolist(),
            bidders=owners[part].tolist(),
            won=clearing.won[part].view("u1").tolist(),
            critical_values=clearing.critical_values[part].tolist(),
            contested=clearing.contested[part].tolist(),
            paths=[clearing.paths.get(bid) for bid in some] if clearing.paths else [],
        )
        if not isinstance(clearing, Awards):
            return verdicts
        return verdicts._replace(
            awarded=[clearing.awarded.get(bid, ()) for bid in some],
            times=[clearing.times.get(bid, ()) for bid in some] if clearing.times else (),
            vcg_payments=[clearing.vcg_payments.get(bid) for bid in some] if clearing.vcg_payments else (),
        )

    starts = range(0, len(places), BLOCK_SIZE)
    for first in range(0, len(starts), _BLOCKS_AT_ONCE):
        results.add_blocks(db, auction, first, [block(start) for start in starts[first : first + _BLOCKS_AT_ONCE]])
        progress("Writing the result", first, len(starts))

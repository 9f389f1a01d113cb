"""Creating, listing, postponing, cancelling and closing auctions."""

import asyncio
import secrets
import time

from anyio.to_thread import run_sync

from truebid.domain.catalog import Catalog, catalog_of
from truebid.domain.lifecycle import Action, Hidden, Status, require
from truebid.domain.record import auction_document
from truebid.domain.strict_json import Document, compact, parse
from truebid.domain.values import from_microseconds, to_microseconds
from truebid.limits import MAX_TERMS_BYTES
from truebid.refusals import Invalid
from truebid.service.access import ID, Auctioneer
from truebid.service.context import Context
from truebid.service.idempotency import Answer, first_answer, keep_answer, key_of, locks_of
from truebid.service.paging import Page, bad_cursor
from truebid.service.transitions import advance, locked
from truebid.store import auctions
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session


def create(context: Context, auctioneer: Auctioneer, terms: bytes, key_text: str | None) -> Document:
    catalog = catalog_of(parse(terms))
    key = key_of(key_text, auctioneer.token_hash, "auctions", compact(catalog.terms.written()).encode())
    with context.database.session() as db, db.transaction(*locks_of(key)):
        if answer := first_answer(db, key):
            return answer.document
        auction = advance(db, add(db, auctioneer, catalog, Hidden.STAGING), Action.OPEN)
        return keep_answer(db, key, Answer(True, document_of(catalog, auction))).document


def add(db: Session, auctioneer: Auctioneer, catalog: Catalog, state: str) -> AuctionRow:
    terms, closes_at = catalog.terms, deadline_of(catalog, db.now())
    document, auction_id = compact(catalog.fixed_terms), secrets.token_hex(12)
    return auctions.add(db, auction_id, auctioneer.number, terms.title, document, state=str(state), closes_at=closes_at)


def describe(context: Context, auction: AuctionRow) -> Document:
    return document_of(context.catalog(auction), auction)


def document_of(catalog: Catalog, auction: AuctionRow) -> Document:
    closes_at = None if auction.closes_at is None else from_microseconds(auction.closes_at)
    document = auction_document(catalog, auction.id, auction.status, closes_at)
    if auction.status == Status.CLOSING:
        document["clearing"] = {field: getattr(auction, field) for field in ("attempts", "stage", "percent", "failure")}
    return document


def newest_first(
    context: Context, auctioneer: Auctioneer, status: Status | None, cursor: str | None, limit: int
) -> Page[AuctionRow]:
    """A page ends early once its terms are as long as the longest request."""
    with context.database.session() as db:
        before = auctions.by_id(db, cursor) if cursor and ID.fullmatch(cursor) else None
        if cursor is not None and (not before or before.auctioneer != auctioneer.number):
            raise bad_cursor()
        found = auctions.newest_first(db, auctioneer.number, status and status.value, before, limit + 1)
    items, size = [], 0
    for auction in found[:limit]:
        if size < MAX_TERMS_BYTES:
            items.append(auction)
            size += auction.terms_size
    return Page(items, items[-1].id if len(found) > len(items) else None)


def set_deadline(context: Context, auction: AuctionRow, closes_at: object) -> AuctionRow:
    with locked(context, auction) as (db, auction):
        require_open(auction)
        deadline = _future_time(closes_at, auction.now)
        if auction.closes_at and deadline < auction.closes_at:
            raise Invalid("A deadline can only be postponed; give a time after the present one.", "closes_at")
        return auctions.change(db, auction, closes_at=deadline)


def cancel(context: Context, auction: AuctionRow) -> AuctionRow:
    with locked(context, auction) as (db, auction):
        return advance(db, auction, Action.CANCEL)


async def close(context: Context, auction: AuctionRow, wait: float) -> AuctionRow:
    """Ends the bidding, and waits up to this many seconds for a worker to publish the result."""
    deadline, pause = time.monotonic() + wait, 0.005
    auction = await run_sync(_end_bidding, context, auction)
    context.wake_worker()
    while auction.status == Status.CLOSING and not context.stopping and (left := deadline - time.monotonic()) > 0:
        await asyncio.sleep(min(pause, left))
        pause = min(pause + 0.001, 0.25)
        auction = await run_sync(_reload, context, auction)
    return auction


def require_open(auction: AuctionRow) -> None:
    require(auction.status, Action.BID)


def deadline_of(catalog: Catalog, now: int) -> int | None:
    """Refuses terms whose deadline has passed."""
    return _future_time(catalog.terms.closes_at, now) if catalog.terms.closes_at else None


def _future_time(text: object, now: int) -> int:
    if (moment := to_microseconds(text, "closes_at")) <= now:
        raise Invalid("This time has passed; give one in the future.", "closes_at")
    return moment


def _end_bidding(context: Context, auction: AuctionRow) -> AuctionRow:
    with locked(context, auction) as (db, auction):
        return advance(db, auction, Action.CLOSE)


def _reload(context: Context, auction: AuctionRow) -> AuctionRow:
    with context.database.session() as db:
        return auctions.load(db, auction.number)

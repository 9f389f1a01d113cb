"""Creating, listing, postponing, cancelling and closing auctions."""

import asyncio
import secrets
import time
from typing import NamedTuple

from anyio.to_thread import run_sync

from truebid import deadlines
from truebid.domain.catalog import Catalog, catalog_of
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, Status, allows, require
from truebid.domain.record import auction_document
from truebid.domain.rules import can_fall_back
from truebid.domain.strict_json import Document, compact, parse
from truebid.domain.values import from_microseconds, to_microseconds
from truebid.limits import MAX_TERMS_BYTES
from truebid.refusals import Invalid, NotClosed
from truebid.service.accounts.authentication import ID, Auctioneer
from truebid.service.auctions.transitions import advance, catch_up, locked
from truebid.service.context import Context
from truebid.service.idempotency import Answer, first_answer, keep_answer, key_of, locks_of
from truebid.service.notifications import events
from truebid.service.paging import Page, bad_cursor
from truebid.service.sealing import keyholders
from truebid.store import auctions, bids
from truebid.store.auctions import NEVER, AuctionRow, Coordinates
from truebid.store.database import Session


class Times(NamedTuple):
    opens_at: int | None
    closes_at: int | None


def create(
    context: Context, auctioneer: Auctioneer, terms: bytes, key_text: str | None, draft: bool = False
) -> Document:
    """Create an auction from JSON terms. It takes bytes, so that long terms can be parsed in another process."""
    return create_from(context, auctioneer, parse(terms), key_text, draft)


def create_from(
    context: Context, auctioneer: Auctioneer, terms: Document, key_text: str | None, draft: bool = False
) -> Document:
    catalog = catalog_of(terms)
    key = key_of(
        key_text, auctioneer.token_hash, "auctions", compact(catalog.terms.written()).encode(), *[b"draft"] * draft
    )
    with context.database.session() as db, db.transaction(*locks_of(key)):
        if answer := first_answer(db, key):
            return answer.document
        auction = reveal(db, add(db, auctioneer, catalog, Hidden.STAGING), draft)
        return keep_answer(db, key, Answer(True, document_of(catalog, auction)), auction).document


def add(
    db: Session,
    auctioneer: Auctioneer,
    catalog: Catalog,
    state: str,
    coordinates: Coordinates | None = None,
    *,
    copied: bool = False,
) -> AuctionRow:
    """Store a new auction. Only a copy's terms can list documents, since its files come with it."""
    if catalog.terms.documents and not copied:
        raise documents_are_uploaded()
    fields = {"state": str(state), **times_of(catalog, db.now())._asdict()}
    document, auction_id = compact(catalog.fixed_terms), secrets.token_hex(12)
    auction = auctions.add(db, auction_id, auctioneer.number, catalog.terms.title, document, coordinates, **fields)
    return keyholders.store(db, auction, catalog)


def documents_are_uploaded() -> Invalid:
    return Invalid("Leave this out, and upload each file to the draft. Truebid then lists it here.", "documents")


def reveal(db: Session, auction: AuctionRow, draft: bool) -> AuctionRow:
    """Make a newly stored auction visible, as open or as a draft. One with a time to open is a draft until then."""
    return advance(db, auction, Action.DRAFT if draft or auction.opens_at else Action.OPEN)


def coordinates(context: Context, auction: AuctionRow) -> Coordinates:
    with context.database.session() as db:
        return auctions.coordinates_of(db, auction)


def describe(context: Context, auction: AuctionRow) -> Document:
    return document_of(context.catalog(auction), auction)


def document_of(catalog: Catalog, auction: AuctionRow) -> Document:
    closes_at = None if auction.closes_at is None else from_microseconds(auction.closes_at)
    document = auction_document(catalog, auction.id, auction.status, closes_at)
    if auction.status == Status.DRAFT and auction.opens_at is not None:
        document["opens_at"] = from_microseconds(auction.opens_at)
    if auction.status == Status.CANCELLED and auction.opened is not None:
        document["bids_opened"] = True
    if auction.status == Status.CLOSING:
        document["clearing"] = {field: getattr(auction, field) for field in ("attempts", "stage", "percent", "failure")}
        document["clearing"] |= {"stopped": True} if auction.retry_at == NEVER else {}
        document["clearing"] |= {"queued": True} if auction.stage == auctions.QUEUED else {}
    return document


def newest_first(
    context: Context, auctioneer: Auctioneer, status: Status | None, cursor: str | None, limit: int
) -> Page[AuctionRow]:
    """Return a page of the auctioneer's auctions. It ends early once their terms together reach `MAX_TERMS_BYTES`."""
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
        require(auction.status, Action.PREPARE)
        deadline = _future_time(closes_at, auction.now, "closes_at")
        if deadline == auction.closes_at:
            return auction
        if auction.status == Status.DRAFT:
            _require_in_order(Times(auction.opens_at, deadline))
        elif auction.closes_at and deadline < auction.closes_at and bids.any_ever(db, auction):
            raise Invalid(
                "Now that there are bids, the deadline can only be postponed; give a later time.", "closes_at"
            )
        auction = auctions.change(db, auction, closes_at=deadline)
        events.record(db, auction, EventType.DEADLINE_CHANGED, closes_at=from_microseconds(deadline))
        return auction


def open_due(context: Context) -> None:
    """Open each draft whose time has come, and record that as an event."""
    with context.database.session() as db:
        for auction in auctions.due_to_open(db):
            with db.transaction(auction.lock):
                catch_up(db, auctions.load(db, auction.number))


def cancel(context: Context, auction: AuctionRow) -> AuctionRow:
    """Cancel an auction. While it is being cleared, that is allowed only during a search or after a failure."""
    searches = _searches(context, auction)
    with locked(context, auction) as (db, auction):
        stuck = allows(auction.status, Action.GIVE_UP) and (searches or auction.failure)
        return advance(db, auction, Action.GIVE_UP if stuck else Action.CANCEL, stage=None, percent=None)


async def close(context: Context, auction: AuctionRow, wait: float, fallback: bool = False) -> AuctionRow:
    """End the bidding, or resume a search that gave up, and wait up to `wait` seconds for the result."""
    deadlines.postpone(wait)
    deadline, pause = time.monotonic() + wait, 0.005
    auction = await run_sync(_end_bidding, context, auction, fallback)
    context.wake_worker()
    while _under_way(auction) and not context.stopping and (left := deadline - time.monotonic()) > 0:
        await asyncio.sleep(min(pause, left))
        pause = min(pause + 0.001, 0.25)
        auction = await run_sync(_reload, context, auction)
    require(auction.status, Action.CLOSE)  # it may have been cancelled meanwhile
    return auction


def require_open(auction: AuctionRow) -> None:
    require(auction.status, Action.BID)


def times_of(catalog: Catalog, now: int) -> Times:
    """Return when the terms open and close the auction. Refuse a time that has passed."""
    given = {"opens_at": catalog.terms.opens_at, "closes_at": catalog.terms.closes_at}
    times = Times(**{place: _future_time(text, now, place) if text else None for place, text in given.items()})
    _require_in_order(times)
    return times


def deadline_of(catalog: Catalog, now: int) -> int | None:
    return times_of(catalog, now).closes_at


def _require_in_order(times: Times) -> None:
    if times.opens_at and times.closes_at and times.closes_at <= times.opens_at:
        raise Invalid("The deadline must come after the opening.", "closes_at")


def _future_time(text: object, now: int, place: str) -> int:
    if (moment := to_microseconds(text, place)) <= now:
        raise Invalid("This time has passed; give one in the future.", place)
    return moment


def _searches(context: Context, auction: AuctionRow) -> bool:
    return context.catalog(auction).terms.traits.finds_best


def _under_way(auction: AuctionRow) -> bool:
    return auction.status == Status.CLOSING and auction.retry_at != NEVER


def _end_bidding(context: Context, auction: AuctionRow, fallback: bool) -> AuctionRow:
    if fallback and not _searches(context, auction):
        raise Invalid("Only an auction under the rule optimal can fall back on the greedy.", "fallback")
    if fallback and not can_fall_back(context.catalog(auction).fixed_terms):
        raise Invalid(
            "The greedy keeps no award rules and has its own payments, so only optimal can decide.", "fallback"
        )
    with locked(context, auction) as (db, auction):
        changes: dict[str, object] = {"retry_at": 0, "failure": None} if auction.retry_at == NEVER else {}
        if fallback and not auction.fallback and require(auction.status, Action.CLOSE) == Status.CLOSING:
            if not auction.failure:
                raise NotClosed("The greedy can take over only once the search for the best allocation has failed.")
            changes |= {"fallback": True, "retry_at": 0}
        db.confirm()
        return advance(db, auction, Action.CLOSE, **changes)


def _reload(context: Context, auction: AuctionRow) -> AuctionRow:
    with context.database.session() as db:
        return auctions.load(db, auction.number)

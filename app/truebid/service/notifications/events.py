"""Recording events, and reading them as far as they concern the caller."""

import json
from collections.abc import Sequence

from truebid.domain.events import DETAILS_FOR_BIDDERS, EventType
from truebid.domain.strict_json import Document, compact
from truebid.domain.values import from_microseconds
from truebid.service.accounts.actor import acting_member
from truebid.service.accounts.authentication import Bidder, Caller
from truebid.service.context import Context
from truebid.service.notifications import mailings, webhooks
from truebid.service.paging import Excerpt, Page, offset_of
from truebid.service.sealing import mails as sealing_mails
from truebid.store import bidders, events, members
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.events import EventRow


def record(db: Session, auction: AuctionRow, kind: EventType, about: range = range(0), **details: object) -> None:
    """Call it in the transaction that causes the event, under the auction's lock, with the auction as it leaves it.

    `about` has bidders' numbers. What webhooks and bidders are to be sent is written in the same transaction.
    """
    first, last = (about[0], about[-1]) if about else (None, None)
    number = events.last_number(db, auction) + 1
    member = None if _is_by_the_clock(auction, kind) else acting_member.get()
    row = EventRow(auction.number, number, kind.value, auction.now, first, last, compact(details), member)
    events.add(db, row)
    webhooks.enqueue(db, auction, lambda: _for_auctioneer(db, auction, [row])[0])
    if not (auction.sealing and sealing_mails.enqueue(db, auction, kind, about)):
        mailings.enqueue(db, auction, kind, about)


def _is_by_the_clock(auction: AuctionRow, kind: EventType) -> bool:
    """Return whether a time in the terms caused the event, and not the request that happens to store it."""
    due = {EventType.OPENED: auction.opens_at, EventType.CLOSING: auction.closes_at}.get(kind)
    return due is not None and due <= auction.now


def page(context: Context, caller: Caller, auction: AuctionRow, cursor: str | None, limit: int) -> Page[Document]:
    """Return a page of the caller's events, oldest first. Any event's id serves as a cursor."""
    with context.database.session() as db:
        found = after(db, caller, auction, offset_of(cursor), limit + 1)
    return Page(found[:limit], str(found[limit - 1]["id"]) if len(found) > limit else None)


def after(db: Session, caller: Caller, auction: AuctionRow, last_id: int, limit: int) -> list[Document]:
    """Return the caller's events after an id. A bidder's are numbered apart, as gaps would show what others do."""
    if not isinstance(caller, Bidder):
        return _for_auctioneer(db, auction, events.after(db, auction.number, last_id, limit))
    rows = events.concerning(db, auction.number, caller.row.number, last_id, limit)
    return [_for_bidder(auction, row, event_id) for event_id, row in enumerate(rows, last_id + 1)]


def last_id(context: Context, caller: Caller, auction: AuctionRow) -> int:
    with context.database.session() as db:
        if isinstance(caller, Bidder):
            return events.count_concerning(db, auction.number, caller.row.number)
        return events.last_number(db, auction)


def newest_first(context: Context, auction: AuctionRow, offset: int, limit: int) -> Excerpt:
    """Return a page of the auctioneer's events, newest first."""
    with context.database.session() as db:
        total = events.last_number(db, auction)
        end = max(0, total - offset)
        rows = events.after(db, auction.number, max(0, end - limit), min(end, limit))
        return Excerpt(_for_auctioneer(db, auction, rows[::-1]), total)


def _for_auctioneer(db: Session, auction: AuctionRow, rows: Sequence[EventRow]) -> list[Document]:
    named = bidders.load(db, {row.first_bidder for row in rows if row.first_bidder})
    actors, documents = _actors(db, auction, rows), []
    for row in rows:
        data = json.loads(row.details)
        if row.first_bidder and row.last_bidder and row.type == EventType.BIDDER_ADDED:
            data["bidders"] = row.last_bidder - row.first_bidder + 1
        if row.first_bidder == row.last_bidder and row.first_bidder in named:
            data = {"bidder": named[row.first_bidder].id, "name": named[row.first_bidder].name} | data
        actor = {"actor": actors[row.member]} if row.member in actors else {}
        documents.append(_document(auction, row, row.number, data) | actor)
    return documents


def _actors(db: Session, auction: AuctionRow, rows: Sequence[EventRow]) -> dict[int, Document]:
    """Return the members who caused these events. Somebody who never had a colleague is not named."""
    numbers = {row.member for row in rows if row.member}
    if not numbers or members.count_ever(db, auction.auctioneer) == 1:
        return {}
    return {number: {"id": member.id, "name": member.name} for number, member in members.load(db, numbers).items()}


def _for_bidder(auction: AuctionRow, row: EventRow, event_id: int) -> Document:
    details = json.loads(row.details)
    return _document(auction, row, event_id, {name: details[name] for name in DETAILS_FOR_BIDDERS if name in details})


def _document(auction: AuctionRow, row: EventRow, event_id: int, data: Document) -> Document:
    timestamp = from_microseconds(row.at)
    return {"id": event_id, "type": row.type, "timestamp": timestamp, "data": {"auction": auction.id} | data}

"""Recording events."""

from truebid.domain.events import EventType
from truebid.domain.strict_json import compact
from truebid.store import events
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session


def record(db: Session, auction: AuctionRow, kind: EventType, about: range = range(0), **details: object) -> None:
    """Call it in the transaction that causes the event, under the auction's lock. `about` has bidders' numbers."""
    first, last = (about[0], about[-1]) if about else (None, None)
    number = events.last_number(db, auction) + 1
    events.add(db, events.EventRow(auction.number, number, kind.value, auction.now, first, last, compact(details)))

"""What an import would bring back that somebody took away on purpose, as when an old sheet is sent again."""

import json
from collections.abc import Sequence

from truebid.domain.events import EventType
from truebid.domain.values import quoted
from truebid.limits import MOST_ERRORS
from truebid.service.imports.changes import in_chunks
from truebid.store import bidders, bids, events
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session


def withdrawn(db: Session, auction: AuctionRow, known: dict[str, int]) -> list[str]:
    """Those of these bidders that have withdrawn their bid."""
    numbers = set[int]().union(*(bids.who_has_withdrawn(db, auction, some) for some in in_chunks(list(known.values()))))
    return [name for name, number in known.items() if number in numbers]


def warnings(db: Session, auction: AuctionRow, have_withdrawn: Sequence[str], new_names: Sequence[str]) -> list[str]:
    former = _former_names(db, auction) if new_names else {}
    found = [f"{quoted(name)} has withdrawn its bid, and this gives it one again." for name in have_withdrawn]
    found += [
        f"{quoted(name)} {former[name]}, and this adds it again as a new bidder, with a bid."
        for name in filter(former.__contains__, new_names)
    ]
    more = len(found) - MOST_ERRORS
    return [*found[:MOST_ERRORS], f"{more:,} more of the bidders come back so."] if more > 0 else found


def _former_names(db: Session, auction: AuctionRow) -> dict[str, str]:
    """Map each name that a bidder had before it was renamed or removed to what became of it."""
    renamings = [json.loads(row.details) for row in events.of_type(db, auction.number, EventType.BIDDER_RENAMED)]
    former = {each["previous_name"]: f"was renamed {quoted(each['name'])}" for each in renamings}
    removals = events.of_type(db, auction.number, EventType.BIDDER_REMOVED)
    for some in in_chunks([row.first_bidder for row in removals if row.first_bidder is not None]):
        former |= {row.name: "was removed" for row in bidders.load(db, some).values()}
    return former

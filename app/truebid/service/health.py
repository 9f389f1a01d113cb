"""The state of the service as a whole. It tells nothing of any bid."""

import logging
from collections import Counter
from typing import NamedTuple

from truebid.domain.lifecycle import Status
from truebid.domain.origins import origin_of
from truebid.refusals import Invalid
from truebid.service.accounts import signing_keys
from truebid.service.context import Context
from truebid.service.notifications import smtp
from truebid.store import auctions, opening
from truebid.store.auctions import AuctionRow

log = logging.getLogger(__name__)


class Census(NamedTuple):
    auctions: dict[str, int]
    failing_clearings: int
    longest_closing: float = 0
    """The seconds since bidding ended, for the auction that has awaited its result longest."""


def prepare(context: Context) -> None:
    """Refuses unfit settings, migrates, makes the signing key, and warns of a database that may lose commits."""
    if context.settings.public_url and not origin_of(context.settings.public_url):
        raise Invalid(
            "Give the console's address with no path, such as https://bids.example.com.", "TRUEBID_PUBLIC_URL"
        )
    smtp.mail_setup(context.settings)
    opening.migrate(context.database)
    signing_keys.signing_key(context)
    with context.database.session() as db:
        if unsafe := [name for name, setting in db.durability().items() if setting == "off"]:
            log.warning("A power cut could lose acknowledged bids: the database has %s off", " and ".join(unsafe))


def ping(context: Context) -> None:
    """Raises `Unavailable` unless a bid could be stored."""
    context.database.require_writable()


def census(context: Context) -> Census:
    with context.database.session() as db:
        counts, waiting = Counter(auctions.count_by_state(db)), auctions.awaiting_result(db)
        by_clock = {auction.number: auction for auction in (*auctions.due_to_open(db), *waiting)}
    for auction in by_clock.values():
        counts[auction.state] -= 1
        counts[auction.status] += 1
    return Census(
        {status.value: counts[status] for status in Status},
        sum(auction.failure is not None for auction in waiting),
        max(map(seconds_closing, waiting), default=0),
    )


def seconds_closing(auction: AuctionRow) -> float:
    """Return the seconds since bidding ended. Release 0.1 did not note when that was, so then it is a guess."""
    since = auction.closing_since or auction.closes_at or max(auction.last_placed_at, auction.created_at)
    return max(0, auction.now - since) / 10**6

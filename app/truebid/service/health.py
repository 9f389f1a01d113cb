"""The state of the service as a whole. It tells nothing of any bid."""

import logging
from typing import NamedTuple

from truebid.domain.lifecycle import Status
from truebid.service.context import Context
from truebid.store import auctions, opening

log = logging.getLogger(__name__)


class Census(NamedTuple):
    auctions: dict[str, int]
    failing_clearings: int


def prepare(context: Context) -> None:
    """Migrates, and warns of a database that is set up to lose commits."""
    opening.migrate(context.database)
    with context.database.session() as db:
        if unsafe := [name for name, setting in db.durability().items() if setting == "off"]:
            log.warning("A power cut could lose acknowledged bids: the database has %s off", " and ".join(unsafe))


def ping(context: Context) -> None:
    with context.database.session() as db:
        db.now()


def census(context: Context) -> Census:
    with context.database.session() as db:
        counts, waiting = auctions.count_by_state(db), auctions.awaiting_result(db)
    overdue = sum(auction.state == Status.OPEN for auction in waiting)
    by_status = {status.value: counts.get(status, 0) for status in Status}
    by_status[Status.OPEN] -= overdue
    by_status[Status.CLOSING] += overdue
    return Census(by_status, sum(auction.failure is not None for auction in waiting))

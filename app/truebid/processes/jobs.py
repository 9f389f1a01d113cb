"""All that a worker does beside clearing. Each job has a thread of its own, so that none delays a close or another."""

from collections.abc import Callable
from typing import NamedTuple

from truebid.processes import couriers
from truebid.service import auctions, erasing, mail, staging, webhooks
from truebid.service.context import Context
from truebid.service.idempotency import KEPT_FOR
from truebid.store import claims, idempotency


class Job(NamedTuple):
    run: Callable[[Context], object]
    pause: float
    """The seconds between the end of one run and the next, also after a failure."""


def tidy(context: Context) -> None:
    """Removes what has expired, and what killed processes left unfinished."""
    with context.database.session() as db:
        idempotency.forget_before(db, db.now() - KEPT_FOR)
        claims.forget_expired(db)
    webhooks.forget_old_deliveries(context)
    mail.forget_stale_mailings(context)
    staging.sweep_abandoned(context)
    erasing.finish_erasures(context)


JOBS = [
    Job(auctions.open_due, 0.2),
    Job(couriers.deliver_webhooks, 1),
    Job(mail.send_due, 0.5),
    Job(tidy, 60),
]

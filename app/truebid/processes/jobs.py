"""All that a worker does beside clearing. Each job has a thread of its own, so that none delays a close or another."""

from collections.abc import Callable
from typing import NamedTuple

from truebid.processes import webhook_sender
from truebid.processes.queues import Queue, in_child
from truebid.service.auctions import auctions, erasing
from truebid.service.clearing import proving, record_writing, scenario_runs
from truebid.service.context import Context
from truebid.service.idempotency import KEPT_FOR
from truebid.service.imports import staging
from truebid.service.notifications import mail, mail_sender, webhooks
from truebid.store import claims, device_codes, idempotency


class Job(NamedTuple):
    run: Callable[[Context], object]
    pause: float
    """The seconds between the end of one run and the next, also after a failure."""


def tidy(context: Context) -> None:
    """Remove what has expired, and what killed processes left unfinished."""
    with context.database.session() as db:
        idempotency.forget_before(db, db.now() - KEPT_FOR)
        claims.forget_expired(db)
        device_codes.forget_expired(db)
    webhooks.forget_old_deliveries(context)
    mail.forget_stale_mailings(context)
    staging.sweep_abandoned(context)
    erasing.finish_erasures(context)


def prove_result(context: Context, number: int) -> None:
    """Prove one auction's bound. A search that takes more than a moment goes to a child process."""
    if not proving.prove(context, number, quick=True):
        in_child(proving.prove)(context, number)


JOBS = [
    Job(auctions.open_due, 0.2),
    Job(webhook_sender.deliver_webhooks, 1),
    Job(Queue(mail_sender.waiting, mail_sender.take_turn, at_once=4, behind_closes=False).serve, 1),
    Job(Queue(proving.waiting, prove_result, at_once=2, behind_closes=False).serve, 1),
    Job(Queue(record_writing.waiting, in_child(record_writing.write), poll_seconds=1).serve, 1),
    Job(Queue(scenario_runs.waiting, in_child(scenario_runs.compute), at_once=2).serve, 1),
    Job(tidy, 60),
]

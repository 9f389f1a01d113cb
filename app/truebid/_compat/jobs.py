"""Jobs of release 0.2 that ran until nothing was due. A worker now runs them through its queues."""

from truebid.processes.jobs import prove_result
from truebid.service.clearing import proving
from truebid.service.context import Context
from truebid.service.notifications import mail_sender


def prove_results(context: Context) -> None:
    while not context.stopping and (number := proving.due(context)) is not None:
        prove_result(context, number)


def send_due(context: Context) -> None:
    while not context.stopping and (waiting := mail_sender.waiting(context)):
        for auctioneer, _ in waiting:
            mail_sender.take_turn(context, auctioneer)

"""An auctioneer's webhooks. Each event is put in an outbox in its own transaction, and delivered at least once."""

import base64
import json
import re
import secrets
from collections.abc import Callable

from anyio.to_thread import run_sync

from truebid.domain.destinations import checked_url
from truebid.domain.retries import next_attempt
from truebid.domain.strict_json import Document, compact
from truebid.domain.values import from_microseconds
from truebid.refusals import NotFound, TooLarge
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.context import Context
from truebid.service.notifications import webhook_request
from truebid.service.notifications.webhook_request import Attempt
from truebid.service.paging import Page, bad_cursor
from truebid.store import webhooks
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Scope, Session
from truebid.store.webhooks import DeliveryRow, WebhookRow

MOST_WEBHOOKS = 20
KEPT_FOR = 7 * 86_400 * 10**6

_LEASE = (webhook_request.PATIENCE + 3) * 10**6
"""If an attempt has left no word after so long, its worker is taken to be dead."""


def create(context: Context, auctioneer: Auctioneer, url: str) -> Document:
    """Returns the secret, for the only time."""
    url = checked_url(url, context.settings.webhook_hosts)
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        if len(webhooks.of_auctioneer(db, auctioneer.number)) >= MOST_WEBHOOKS:
            raise TooLarge(f"An auctioneer can have at most {MOST_WEBHOOKS} webhooks. Remove one first.")
        row = WebhookRow(secrets.token_hex(12), auctioneer.number, url, secret, db.now(), True)
        webhooks.add(db, row)
        return _webhook_document(db, row) | {"secret": secret}


def listed(context: Context, auctioneer: Auctioneer) -> list[Document]:
    with context.database.session() as db:
        return [_webhook_document(db, row) for row in webhooks.of_auctioneer(db, auctioneer.number)]


def describe(context: Context, webhook: WebhookRow) -> Document:
    with context.database.session() as db:
        return _webhook_document(db, webhook)


def owned(context: Context, auctioneer: Auctioneer, webhook_id: str) -> WebhookRow:
    with context.database.session() as db:
        for row in webhooks.of_auctioneer(db, auctioneer.number):
            if row.id == webhook_id:
                return row
    raise NotFound("There is no such webhook for this token.")


def remove(context: Context, webhook: WebhookRow) -> None:
    with context.database.session() as db, db.transaction():
        webhooks.remove(db, webhook.id)


def deliveries(
    context: Context, webhook: WebhookRow, failed: bool | None, cursor: str | None, limit: int
) -> Page[Document]:
    """Newest first. `failed` chooses by whether any attempt has failed."""
    with context.database.session() as db:
        before = webhooks.delivery(db, cursor) if cursor and re.fullmatch("msg_[0-9a-f]+", cursor) else None
        if cursor is not None and (not before or before.webhook != webhook.id):
            raise bad_cursor()
        found = webhooks.newest_first(db, webhook.id, failed, before, limit + 1)
    return Page(list(map(_delivery_document, found[:limit])), found[limit - 1].id if len(found) > limit else None)


async def try_out(context: Context, webhook: WebhookRow) -> Document:
    """Sends a test message now, once, and says how that went. If it arrives, a disabled webhook is enabled again."""

    def begin() -> DeliveryRow:
        with context.database.session() as db, db.transaction():
            now = db.now()
            message = {"type": "webhook.test", "timestamp": from_microseconds(now), "data": {"webhook": webhook.id}}
            return _add_delivery(db, webhook, message, now, attempts=1)

    return _delivery_document(await _attempt(context, webhook, await run_sync(begin)))


def enqueue(db: Session, auction: AuctionRow, event: Callable[[], Document]) -> None:
    """In the event's transaction. Its document is made only if there is somebody to tell."""
    if enabled := [webhook for webhook in webhooks.of_auctioneer(db, auction.auctioneer) if webhook.enabled]:
        message = event()
        for webhook in enabled:
            _add_delivery(db, webhook, message, auction.clock, attempts=0, auction=auction.number, due_at=auction.clock)


def with_work(context: Context) -> list[WebhookRow]:
    with context.database.session() as db:
        return webhooks.with_work(db)


async def deliver_next(context: Context, webhook: WebhookRow) -> bool:
    """Makes one attempt at the message that has been due longest. False if none is due."""

    def lease() -> DeliveryRow | None:
        with context.database.session() as db, db.transaction():
            due = webhooks.next_due(db, webhook.id, now := db.now())
            return webhooks.change_delivery(db, due, attempts=due.attempts + 1, due_at=now + _LEASE) if due else None

    if delivery := await run_sync(lease):
        await _attempt(context, webhook, delivery)
    return delivery is not None


def forget_old_deliveries(context: Context) -> None:
    with context.database.session() as db:
        webhooks.forget_before(db, db.now() - KEPT_FOR)


async def _attempt(context: Context, webhook: WebhookRow, delivery: DeliveryRow) -> DeliveryRow:
    attempt = await webhook_request.post(webhook, delivery, context.settings.webhook_hosts)
    return await run_sync(_note, context, webhook, delivery, attempt)


def _note(context: Context, webhook: WebhookRow, delivery: DeliveryRow, attempt: Attempt) -> DeliveryRow:
    with context.database.session() as db, db.transaction():
        now = db.now()
        if attempt.failure:
            due_at = next_attempt(delivery.attempts, now) if delivery.due_at and not attempt.gone else None
            noted = delivery._replace(due_at=due_at, failure=attempt.failure)
        else:
            noted = delivery._replace(due_at=None, delivered_at=now)
        webhooks.change_delivery(db, noted, due_at=noted.due_at, delivered_at=noted.delivered_at, failure=noted.failure)
        if attempt.gone or (not attempt.failure and not webhook.enabled):
            webhooks.set_enabled(db, webhook.id, not attempt.gone)
    return noted


def _add_delivery(db: Session, webhook: WebhookRow, message: Document, now: int, **fields: int) -> DeliveryRow:
    delivery_id, body = f"msg_{secrets.token_hex(12)}", compact(message)
    return webhooks.add_delivery(db, id=delivery_id, webhook=webhook.id, body=body, created_at=now, **fields)


def _webhook_document(db: Session, webhook: WebhookRow) -> Document:
    tried = webhooks.last_answered(db, webhook.id)
    return {
        "id": webhook.id,
        "url": webhook.url,
        "created_at": from_microseconds(webhook.created_at),
        "enabled": bool(webhook.enabled),
        "pending": webhooks.count_pending(db, webhook.id),
        "failure": tried.failure if tried and not tried.delivered_at else None,
    }


def _delivery_document(delivery: DeliveryRow) -> Document:
    message = json.loads(delivery.body)
    return {
        "id": delivery.id,
        "type": message["type"],
        "auction": message["data"].get("auction"),
        "created_at": from_microseconds(delivery.created_at),
        "status": "delivered" if delivery.delivered_at else "pending" if delivery.due_at else "failed",
        "attempts": delivery.attempts,
        "next_attempt_at": from_microseconds(delivery.due_at) if delivery.due_at else None,
        "failure": delivery.failure,
    }

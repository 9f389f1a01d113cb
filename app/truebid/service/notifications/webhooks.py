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
from truebid.refusals import Invalid, NotFound, TooLarge
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Retry, first_answer, keep_answer, locks_of
from truebid.service.notifications import webhook_request
from truebid.service.notifications.webhook_request import Attempt
from truebid.service.paging import Page, bad_cursor
from truebid.store import webhooks
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Scope, Session
from truebid.store.webhooks import DeliveryRow, WebhookRow

MOST_WEBHOOKS = 20
KEPT_FOR = 7 * 86_400 * 10**6
USUAL_OVERLAP_SECONDS, MOST_OVERLAP_SECONDS = 86_400, 7 * 86_400

_LONGEST_SLOWDOWN = 300 * 10**6
_LEASE = (webhook_request.PATIENCE + 3) * 10**6
"""If an attempt has left no word after so long, its worker is taken to be dead."""


def create(context: Context, auctioneer: Auctioneer, url: str, retry: Retry | None = None) -> Document:
    """Add a webhook, and return it with its secret, which is not shown again."""
    url = checked_url(url, context.settings.webhook_hosts)
    key = retry.key("webhook", url.encode()) if retry else None
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP), *locks_of(key)):
        if answer := first_answer(db, key):
            return answer.document
        if len(webhooks.of_auctioneer(db, auctioneer.number)) >= MOST_WEBHOOKS:
            raise TooLarge(f"An auctioneer can have at most {MOST_WEBHOOKS} webhooks. Remove one first.")
        row = WebhookRow(secrets.token_hex(12), auctioneer.number, url, _new_secret(), db.now(), True)
        webhooks.add(db, row)
        return keep_answer(db, key, Answer(True, _webhook_document(db, row) | {"secret": row.secret})).document


def rotate_secret(context: Context, webhook: WebhookRow, overlap_seconds: int, retry: Retry | None = None) -> Document:
    """Give the webhook a new secret, and return it. For the overlap, messages are signed with the old one too."""
    key = retry.key(f"webhook secret {webhook.id}", b"%d" % overlap_seconds) if retry else None
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP), *locks_of(key)):
        if answer := first_answer(db, key):
            return answer.document
        previous, until = _present(db, webhook).secret, db.now() + overlap_seconds * 10**6
        webhooks.change(db, webhook.id, secret=_new_secret(), previous_secret=previous, previous_secret_until=until)
        row = _present(db, webhook)
        return keep_answer(db, key, Answer(True, _webhook_document(db, row) | {"secret": row.secret})).document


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
    raise _no_such_webhook()


def remove(context: Context, webhook: WebhookRow) -> None:
    with context.database.session() as db, db.transaction():
        webhooks.remove(db, webhook.id)


def deliveries(
    context: Context, webhook: WebhookRow, failed: bool | None, cursor: str | None, limit: int
) -> Page[Document]:
    """Return a page of messages, newest first. `failed` chooses by whether any attempt has failed."""
    with context.database.session() as db:
        before = _delivery_of(db, webhook, cursor) if cursor else None
        if cursor is not None and not before:
            raise bad_cursor()
        found = webhooks.newest_first(db, webhook.id, failed, before, limit + 1)
    return Page(list(map(_delivery_document, found[:limit])), found[limit - 1].id if len(found) > limit else None)


def send_again(context: Context, webhook: WebhookRow, delivery_id: str) -> Document:
    """Queue one message again, under the same id and with all its attempts ahead of it. Return the delivery."""
    with context.database.session() as db, db.transaction():
        if _delivery_of(db, webhook, delivery_id):
            _requeue(db, webhook, delivery_id)
        if not (delivery := _delivery_of(db, webhook, delivery_id)):
            raise NotFound("This webhook has no such message. Messages are kept for a week.")
        return _delivery_document(delivery)


def send_failed_again(context: Context, webhook: WebhookRow) -> Document:
    """Queue every message again that has a failure and has not arrived. Return the webhook."""
    with context.database.session() as db, db.transaction():
        _requeue(db, webhook, None)
        return _webhook_document(db, _present(db, webhook))


async def try_out(context: Context, webhook: WebhookRow) -> Document:
    """Send a test message now, once, and say how that went. If it arrives, a disabled webhook is enabled again."""

    def begin() -> DeliveryRow:
        with context.database.session() as db, db.transaction():
            now = db.now()
            message = {"type": "webhook.test", "timestamp": from_microseconds(now), "data": {"webhook": webhook.id}}
            return _add_delivery(db, webhook, message, now, attempts=1)

    return _delivery_document(await _attempt(context, webhook, await run_sync(begin)))


def enqueue(db: Session, auction: AuctionRow, event: Callable[[], Document]) -> None:
    """Queue an event for each webhook, in its transaction. Its document is made only if there is a webhook."""
    if enabled := [webhook for webhook in webhooks.of_auctioneer(db, auction.auctioneer) if webhook.enabled]:
        message = event()
        for webhook in enabled:
            _add_delivery(db, webhook, message, auction.clock, attempts=0, auction=auction.number, due_at=auction.clock)


def with_work(context: Context) -> list[WebhookRow]:
    with context.database.session() as db:
        return webhooks.with_work(db)


async def deliver_next(context: Context, webhook: WebhookRow) -> bool:
    """Make one attempt at the message that has been due longest. Return False if none is due."""

    def lease() -> tuple[WebhookRow, DeliveryRow] | None:
        with context.database.session() as db, db.transaction():
            due = webhooks.next_due(db, webhook.id, now := db.now())
            leased = due and webhooks.change_delivery(db, due, attempts=due.attempts + 1, due_at=now + _LEASE)
            present = webhooks.by_id(db, webhook.id)  # its secret may have been rotated
            return (present, leased) if present and leased else None

    if leased := await run_sync(lease):
        await _attempt(context, *leased)
    return leased is not None


def forget_old_deliveries(context: Context) -> None:
    with context.database.session() as db:
        webhooks.forget_before(db, db.now() - KEPT_FOR)
        webhooks.forget_previous_secrets(db)


def _new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


def _no_such_webhook() -> NotFound:
    return NotFound("There is no such webhook for this token.")


def _present(db: Session, webhook: WebhookRow) -> WebhookRow:
    if not (row := webhooks.by_id(db, webhook.id)):
        raise _no_such_webhook()
    return row


def _delivery_of(db: Session, webhook: WebhookRow, delivery_id: str) -> DeliveryRow | None:
    delivery = webhooks.delivery(db, delivery_id) if re.fullmatch("msg_[0-9a-f]+", delivery_id) else None
    return delivery if delivery and delivery.webhook == webhook.id else None


def _requeue(db: Session, webhook: WebhookRow, delivery_id: str | None) -> None:
    if not _present(db, webhook).enabled:
        raise Invalid("This webhook is disabled, because its receiver answered 410. Send it a test first.")
    webhooks.change(db, webhook.id, paused_until=0)
    webhooks.requeue(db, webhook.id, delivery_id)


async def _attempt(context: Context, webhook: WebhookRow, delivery: DeliveryRow) -> DeliveryRow:
    attempt = await webhook_request.post(webhook, delivery, context.settings.webhook_hosts)
    return await run_sync(_note, context, webhook, delivery, attempt)


def _note(context: Context, webhook: WebhookRow, delivery: DeliveryRow, attempt: Attempt) -> DeliveryRow:
    with context.database.session() as db, db.transaction():
        now = db.now()
        if attempt.failure:
            usual = next_attempt(delivery.attempts - delivery.earlier_attempts, now)
            asked = now + int(attempt.retry_after * 10**6)
            due_at = max(usual, asked) if usual and delivery.due_at and not attempt.gone else None
            noted = delivery._replace(due_at=due_at, failure=attempt.failure)
            if attempt.overloaded or attempt.retry_after:  # which holds back the webhook's other messages too
                slowdown = min(usual or now + _LONGEST_SLOWDOWN, now + _LONGEST_SLOWDOWN)
                webhooks.change(db, webhook.id, paused_until=asked if attempt.retry_after else slowdown)
        else:
            if webhook.paused_until:
                webhooks.change(db, webhook.id, paused_until=0)
            noted = delivery._replace(due_at=None, delivered_at=now)
        webhooks.change_delivery(db, noted, due_at=noted.due_at, delivered_at=noted.delivered_at, failure=noted.failure)
        if attempt.gone or (not attempt.failure and not webhook.enabled):
            webhooks.set_enabled(db, webhook.id, not attempt.gone)
    return noted


def _add_delivery(db: Session, webhook: WebhookRow, message: Document, now: int, **fields: int) -> DeliveryRow:
    delivery_id, body = f"msg_{secrets.token_hex(12)}", compact(message)
    return webhooks.add_delivery(db, id=delivery_id, webhook=webhook.id, body=body, created_at=now, **fields)


def _webhook_document(db: Session, webhook: WebhookRow) -> Document:
    tried, now = webhooks.last_answered(db, webhook.id), db.now()
    times = {"paused_until": webhook.paused_until, "previous_secret_until": webhook.previous_secret_until}
    return {
        "id": webhook.id,
        "url": webhook.url,
        "created_at": from_microseconds(webhook.created_at),
        "enabled": bool(webhook.enabled),
        "pending": webhooks.count_pending(db, webhook.id),
        "failure": tried.failure if tried and not tried.delivered_at else None,
    } | {field: from_microseconds(time) for field, time in times.items() if time and time > now}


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

"""Webhooks, and the outbox of what they are to be told."""

from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Integer,
    Table,
    Text,
    bindparam,
    delete,
    exists,
    func,
    insert,
    select,
    update,
)

from truebid.store.database import Session
from truebid.store.schema import metadata

_FORGOTTEN_AT_ONCE = 2000

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Text, primary_key=True),
    Column("auctioneer", ForeignKey("auctioneers.number"), nullable=False),
    Column("url", Text, nullable=False),
    Column("secret", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("enabled", Boolean, nullable=False),
    Column("previous_secret", Text),
    Column("previous_secret_until", BigInteger),
    Column("paused_until", BigInteger, nullable=False, server_default="0"),
    Index("webhooks_by_auctioneer", "auctioneer", "created_at"),
)

deliveries = Table(
    "webhook_deliveries",
    metadata,
    Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("id", Text, nullable=False),
    Column("webhook", Text, nullable=False),
    Column("auction", Integer),
    Column("body", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("due_at", BigInteger),
    Column("delivered_at", BigInteger),
    Column("failure", Text),
    Column("earlier_attempts", Integer, nullable=False, server_default="0"),
    Index("webhook_deliveries_by_id", "id", unique=True),
    Index("webhook_deliveries_by_webhook", "webhook", "number"),
    Index("webhook_deliveries_by_time", "webhook", "due_at", "number"),
    Index("webhook_deliveries_by_auction", "auction"),
    Index("webhook_deliveries_by_age", "created_at"),
)


class WebhookRow(NamedTuple):
    id: str
    auctioneer: int
    url: str
    secret: str
    created_at: int
    enabled: bool
    previous_secret: str | None = None
    previous_secret_until: int | None = None
    """Until this time, messages are also signed with the secret from before the last rotation."""
    paused_until: int = 0
    """The receiver has asked to be sent nothing before this time."""


class DeliveryRow(NamedTuple):
    number: int
    id: str
    webhook: str
    auction: int | None
    body: str
    created_at: int
    attempts: int
    due_at: int | None
    """None once it is delivered or given up."""
    delivered_at: int | None
    failure: str | None
    """That of the last attempt that failed."""
    earlier_attempts: int = 0
    """How many attempts came before the auctioneer last had it sent again. The pauses start over from there."""


_OF_AUCTIONEER = select(webhooks).where(webhooks.c.auctioneer == bindparam("owner")).order_by(webhooks.c.created_at)
_DUE = deliveries.c.due_at <= bindparam("now")
_NOT_PAUSED = webhooks.c.paused_until <= bindparam("now")
_WITH_WORK = select(webhooks).where(_NOT_PAUSED, exists().where(deliveries.c.webhook == webhooks.c.id, _DUE))


def add(db: Session, row: WebhookRow) -> None:
    db.insert(webhooks, [row])


def of_auctioneer(db: Session, auctioneer: int) -> list[WebhookRow]:
    return [WebhookRow(*row) for row in db.rows(_OF_AUCTIONEER, owner=auctioneer)]


def by_id(db: Session, webhook: str) -> WebhookRow | None:
    return next((WebhookRow(*row) for row in db.rows(select(webhooks).where(webhooks.c.id == webhook))), None)


def change(db: Session, webhook: str, **fields: object) -> None:
    db.run(update(webhooks).where(webhooks.c.id == webhook).values(**fields))


def forget_previous_secrets(db: Session) -> None:
    """Delete the secrets whose overlap has ended."""
    ended = webhooks.c.previous_secret_until < db.now()
    if db.rows(select(webhooks.c.id).where(ended).limit(1)):
        db.run(update(webhooks).where(ended).values(previous_secret=None, previous_secret_until=None))


def with_work(db: Session) -> list[WebhookRow]:
    return [WebhookRow(*row) for row in db.rows(_WITH_WORK, now=db.now())]


def set_enabled(db: Session, webhook: str, enabled: bool) -> None:
    change(db, webhook, enabled=enabled)
    if not enabled:
        pending = update(deliveries).where(deliveries.c.webhook == webhook, deliveries.c.due_at > 0)
        db.run(pending.values(due_at=None, failure="The webhook was disabled."))


def remove(db: Session, webhook: str) -> None:
    """Delete a webhook. Its deliveries can no longer be reached, and are forgotten in time like all others."""
    db.run(delete(webhooks).where(webhooks.c.id == webhook))


def add_delivery(db: Session, **fields: object) -> DeliveryRow:
    return DeliveryRow._make(db.connection.execute(insert(deliveries).values(**fields).returning(deliveries)).one())


def next_due(db: Session, webhook: str, now: int) -> DeliveryRow | None:
    due = select(deliveries).join(webhooks, webhooks.c.id == deliveries.c.webhook).where(webhooks.c.id == webhook, _DUE)
    rows = db.rows(due.where(_NOT_PAUSED).order_by(deliveries.c.due_at, deliveries.c.number).limit(1), now=now)
    return DeliveryRow(*rows[0]) if rows else None


def change_delivery(db: Session, delivery: DeliveryRow, **fields: object) -> DeliveryRow | None:
    """Return the changed delivery, or None if it is gone or another attempt has begun since it was read."""
    same = (deliveries.c.id == delivery.id, deliveries.c.attempts == delivery.attempts)
    row = db.connection.execute(update(deliveries).where(*same).values(**fields).returning(deliveries)).first()
    return DeliveryRow._make(row) if row else None


def requeue(db: Session, webhook: str, delivery_id: str | None = None) -> None:
    """Make one delivery due now, or else every event's that has a failure and has not arrived."""
    failed = (deliveries.c.failure.is_not(None), deliveries.c.delivered_at.is_(None), deliveries.c.auction.is_not(None))
    chosen = (deliveries.c.id == delivery_id,) if delivery_id else failed
    afresh = {"due_at": db.now(), "delivered_at": None, "earlier_attempts": deliveries.c.attempts}
    db.run(update(deliveries).where(deliveries.c.webhook == webhook, *chosen).values(afresh))


def delivery(db: Session, delivery_id: str) -> DeliveryRow | None:
    return next((DeliveryRow(*row) for row in db.rows(select(deliveries).where(deliveries.c.id == delivery_id))), None)


def newest_first(
    db: Session, webhook: str, failed: bool | None, before: DeliveryRow | None, limit: int
) -> list[DeliveryRow]:
    query = select(deliveries).where(deliveries.c.webhook == webhook)
    if failed is not None:
        query = query.where(deliveries.c.failure.is_not(None) if failed else deliveries.c.failure.is_(None))
    if before:
        query = query.where(deliveries.c.number < before.number)
    return [DeliveryRow(*row) for row in db.rows(query.order_by(deliveries.c.number.desc()).limit(limit))]


def last_answered(db: Session, webhook: str) -> DeliveryRow | None:
    """Return the newest delivery with an attempt that has ended."""
    ended = deliveries.c.failure.is_not(None) | deliveries.c.delivered_at.is_not(None)
    query = select(deliveries).where(deliveries.c.webhook == webhook, ended).order_by(deliveries.c.number.desc())
    return next((DeliveryRow(*row) for row in db.rows(query.limit(1))), None)


def count_pending(db: Session, webhook: str) -> int:
    return int(db.value(select(func.count()).where(deliveries.c.webhook == webhook, deliveries.c.due_at > 0)))


def forget_before(db: Session, time: int) -> None:
    """Delete the deliveries from before this time, but for those that are still pending."""
    over = deliveries.c.due_at.is_(None) | ~exists().where(webhooks.c.id == deliveries.c.webhook)
    old = select(deliveries.c.number).where(deliveries.c.created_at < time, over).limit(_FORGOTTEN_AT_ONCE)
    while numbers := [number for (number,) in db.rows(old)]:
        with db.transaction():
            db.run(delete(deliveries).where(deliveries.c.number.in_(numbers)))

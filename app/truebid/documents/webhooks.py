"""Webhooks, and the messages that are sent to them."""

from typing import Literal

from pydantic import Field

from truebid.documents.base import Absent, Id, Model, Open, Page, Time


class Webhook(Model):
    id: Id
    url: str
    created_at: Time
    enabled: bool
    """False once the receiver has answered 410, until a test arrives."""
    pending: int
    """How many messages are still to be delivered."""
    failure: str | None
    """Why the newest message that was tried has not arrived."""
    paused_until: Absent[Time] = None
    """The receiver is overloaded or has asked for a pause, and is sent nothing before this time."""
    previous_secret_until: Absent[Time] = None
    """Until this time, messages are also signed with the secret from before the last rotation."""


class NewWebhook(Webhook):
    secret: str = Field(repr=False)
    """Signs each message. Shown only this once."""


class Webhooks(Page[Webhook]):
    pass


class Delivery(Model):
    id: str
    """The message's `webhook-id` header, which is the same in every attempt."""
    type: str
    auction: Id | None
    created_at: Time
    status: Open[Literal["pending", "delivered", "failed"]]
    attempts: int
    next_attempt_at: Time | None
    failure: str | None
    """That of the last attempt that failed."""


class Deliveries(Page[Delivery]):
    pass

"""Events, webhooks, mail and signed notices."""

import time
from collections.abc import AsyncGenerator
from contextlib import aclosing, suppress
from math import inf

import httpx

from truebid import documents
from truebid.client.requesting import Ref, Requester, id_of, key_or_new, path_of, read_as
from truebid.domain.events import EventType
from truebid.refusals import AuctionClosed

_ENDINGS = (EventType.CLOSED, EventType.CANCELLED)
_STREAM_SECONDS = 25
"""Short, so that a connection that died in silence is soon replaced."""
_LEAST_BETWEEN_STREAMS = 1


class NotificationRoutes(Requester):
    def list_events(self, auction: Ref, *, after: int | None = None) -> AsyncGenerator[documents.Event, None]:
        """What has happened so far, oldest first. `after` is the id of the last event that you have."""
        return self._pages(documents.Events, path_of(auction, "events"), cursor=after)

    async def stream_events(
        self, auction: Ref, *, after: int = 0, timeout: float | None = None
    ) -> AsyncGenerator[documents.Event, None]:
        """Each event once, from the first and then as they happen, up to the close or the cancellation.

        It connects again by itself, and raises `TimeoutError` after so many seconds.
        """
        deadline = time.monotonic() + (inf if timeout is None else timeout)
        while True:
            started = time.monotonic()
            async with aclosing(self._stream(auction, after, max(0, deadline - started))) as events:
                async for event in events:
                    yield event
                    if event.type in _ENDINGS:
                        return
                    after = event.id
            if time.monotonic() >= deadline:
                raise TimeoutError("The auction has not ended yet.")
            await self._wire.sleep(max(0, min(started + _LEAST_BETWEEN_STREAMS, deadline) - time.monotonic()))

    async def wait_for_event(
        self, auction: Ref, *types: str, after: int = 0, timeout: float | None = None
    ) -> documents.Event:
        """The first event of these types, or of any, even if it has happened already. It waits on the stream."""
        try:
            async with aclosing(self.stream_events(auction, after=after, timeout=timeout)) as events:
                async for event in events:
                    if not types or event.type in types:
                        return event
        except TimeoutError:
            raise TimeoutError("No such event has happened yet.") from None
        raise AuctionClosed("The auction has ended with no such event.")

    async def _stream(self, auction: Ref, after: int, seconds: float) -> AsyncGenerator[documents.Event, None]:
        """The events of one connection. A message with no id, such as the count of bids, is no event."""
        response = await self._send(
            "GET",
            path_of(auction, "events"),
            query={"wait": min(seconds, _STREAM_SECONDS)},
            headers={"Accept": "text/event-stream", "Last-Event-ID": str(after)},
            stream=True,
            timeout=2 * _STREAM_SECONDS,
        )
        unfinished = b""
        with suppress(httpx.TransportError):
            async with aclosing(self._wire.chunks(response)) as chunks:
                async for chunk in chunks:
                    *messages, unfinished = (unfinished + chunk).split(b"\n\n")
                    for message in messages:
                        fields = dict(line.partition(b":")[::2] for line in message.split(b"\n"))
                        if b"id" in fields:
                            yield read_as(documents.Event, fields.get(b"data", b""))

    async def create_webhook(self, url: str, *, key: str | None = None) -> documents.NewWebhook:
        """Add a webhook. Keep its `secret`, which is not shown again."""
        return await self._read(documents.NewWebhook, "POST", "/v1/webhooks", body={"url": url}, key=key_or_new(key))

    async def rotate_webhook_secret(
        self, webhook: Ref, *, overlap_seconds: int | None = None, key: str | None = None
    ) -> documents.NewWebhook:
        """Make a new `secret`. For the overlap, a day by default, messages are signed with the old one too."""
        body = {} if overlap_seconds is None else {"overlap_seconds": overlap_seconds}
        path = f"/v1/webhooks/{id_of(webhook)}/secret"
        return await self._read(documents.NewWebhook, "POST", path, body=body, key=key_or_new(key))

    def list_webhooks(self) -> AsyncGenerator[documents.Webhook, None]:
        return self._pages(documents.Webhooks, "/v1/webhooks", limit=None)

    async def read_webhook(self, webhook: Ref) -> documents.Webhook:
        return await self._read(documents.Webhook, "GET", f"/v1/webhooks/{id_of(webhook)}")

    async def remove_webhook(self, webhook: Ref) -> None:
        await self._send("DELETE", f"/v1/webhooks/{id_of(webhook)}")

    async def try_webhook(self, webhook: Ref) -> documents.Delivery:
        """Sends a test message now, and tells how that went."""
        return await self._read(documents.Delivery, "POST", f"/v1/webhooks/{id_of(webhook)}/test", repeatable=False)

    def list_deliveries(self, webhook: Ref, *, failed: bool | None = None) -> AsyncGenerator[documents.Delivery, None]:
        """List the last week's messages, newest first."""
        return self._pages(documents.Deliveries, f"/v1/webhooks/{id_of(webhook)}/deliveries", failed=failed)

    async def retry_delivery(self, webhook: Ref, delivery: Ref) -> documents.Delivery:
        """Have one message sent again, with the same `webhook-id`."""
        path = f"/v1/webhooks/{id_of(webhook)}/deliveries/{id_of(delivery)}/retry"
        return await self._read(documents.Delivery, "POST", path)

    async def retry_deliveries(self, webhook: Ref) -> documents.Webhook:
        """Have every message sent again that has a failure and has not arrived."""
        return await self._read(documents.Webhook, "POST", f"/v1/webhooks/{id_of(webhook)}/deliveries/retry")

    async def mail_invitation(self, auction: Ref, bidder: Ref, *, key: str | None = None) -> None:
        """Have a new token mailed to the bidder."""
        await self._send("POST", path_of(auction, "bidders", id_of(bidder), "invitation"), key=key_or_new(key))

    async def read_mail(self, auction: Ref) -> documents.MailReport:
        """Count the mails that have not been sent, by what went wrong."""
        return await self._read(documents.MailReport, "GET", path_of(auction, "mail"))

    async def retry_mail(self, auction: Ref) -> documents.MailReport:
        """Have every mail that has a failure sent again."""
        return await self._read(documents.MailReport, "POST", path_of(auction, "mail", "retry"))

    async def read_own_notice(self, auction: Ref) -> documents.Notice:
        """The bidder's outcome, signed, for `truebid.verify`."""
        return await self._read(documents.Notice, "GET", path_of(auction, "outcomes", "me", "notice"))

    async def read_notice(self, auction: Ref, bidder: Ref) -> documents.Notice:
        """A bidder's notice, for the auctioneer to pass on."""
        return await self._read(documents.Notice, "GET", path_of(auction, "bidders", id_of(bidder), "notice"))

    async def read_signed_receipt(self, auction: Ref) -> documents.SignedReceipt:
        return await self._read(documents.SignedReceipt, "GET", path_of(auction, "bids", "me", "receipt"))

    async def read_public_keys(self) -> documents.PublicKeys:
        return await self._read(documents.PublicKeys, "GET", "/.well-known/jwks.json")

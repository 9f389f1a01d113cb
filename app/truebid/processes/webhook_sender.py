"""Sends webhooks' messages. Each receiver has a task of its own, so a slow one keeps no other waiting."""

import asyncio
import logging
from contextlib import suppress

from anyio.to_thread import run_sync

from truebid.refusals import Unavailable
from truebid.service.context import Context
from truebid.service.notifications import webhooks
from truebid.service.notifications.webhook_request import MOST_AT_ONCE
from truebid.store.webhooks import WebhookRow

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.25


def deliver_webhooks(context: Context) -> None:
    """Send messages until the context is stopping. An attempt that this cuts short is made again."""
    asyncio.run(_dispatch(context))


async def _dispatch(context: Context) -> None:
    tasks: dict[str, asyncio.Task[None]] = {}
    places = asyncio.Semaphore(MOST_AT_ONCE)
    while not context.stopping:
        tasks = {webhook: task for webhook, task in tasks.items() if not task.done()}
        with suppress(Unavailable):
            for webhook in await run_sync(webhooks.with_work, context):
                if webhook.id not in tasks:
                    tasks[webhook.id] = asyncio.create_task(_send_due(context, webhook, places))
        await asyncio.sleep(_POLL_SECONDS)


async def _send_due(context: Context, webhook: WebhookRow, places: asyncio.Semaphore) -> None:
    try:
        while not context.stopping:
            async with places:
                if not await webhooks.deliver_next(context, webhook):
                    return
    except Unavailable:
        pass  # the failure is logged, and the message comes round again
    except Exception:
        log.exception("A webhook's delivery failed", extra={"webhook": webhook.id})

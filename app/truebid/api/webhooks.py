"""Routes for an auctioneer's webhooks."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import Field

from truebid import documents
from truebid.api.callers import AnAuctioneer, Cursor, ItsRetry, Limit, TheContext
from truebid.api.requests import json_body
from truebid.api.responses import answer, built, page, problems
from truebid.domain.access import Permission
from truebid.domain.strict_json import parse
from truebid.domain.terms import Strict, validated
from truebid.limits import MAX_BID_BYTES
from truebid.service.idempotency import NO_RETRY
from truebid.service.notifications import webhooks
from truebid.service.paging import Page
from truebid.store.webhooks import WebhookRow
from truebid.web.access import needs
from truebid.web.bodies import read_body

router = APIRouter(prefix="/v1/webhooks", tags=["Webhooks"])


class Receiver(Strict):
    url: str = Field(description="Where to post each event of your auctions. Its address must be public.")


class Rotation(Strict):
    overlap_seconds: int = Field(
        webhooks.USUAL_OVERLAP_SECONDS,
        ge=0,
        le=webhooks.MOST_OVERLAP_SECONDS,
        strict=True,
        description="For how long messages are signed with the old secret too.",
    )


def _owned(context: TheContext, auctioneer: AnAuctioneer, webhook_id: str) -> WebhookRow:
    return webhooks.owned(context, auctioneer, webhook_id)


OwnedWebhook = Annotated[WebhookRow, Depends(_owned)]


@router.post(
    "",
    status_code=201,
    response_model=documents.NewWebhook,
    responses=problems(403, 413),
    openapi_extra=json_body(Receiver, receiver={"url": "https://example.com/truebid"}),
)
@needs(Permission.ADMINISTER)
async def create_webhook(
    request: Request, context: TheContext, auctioneer: AnAuctioneer, retry: ItsRetry = NO_RETRY
) -> Response:
    """From now on each event is posted to the URL, signed with the secret as Standard Webhooks specifies."""
    receiver = validated(Receiver, parse(await read_body(request, MAX_BID_BYTES)))
    webhook = await run_sync(webhooks.create, context, auctioneer, receiver.url, retry)
    return answer(built(documents.NewWebhook, webhook), 201, f"/v1/webhooks/{webhook['id']}")


@router.get("", response_model=documents.Webhooks, responses=problems(403))
def list_webhooks(context: TheContext, auctioneer: AnAuctioneer) -> Response:
    return page(Page(webhooks.listed(context, auctioneer), None), documents.Webhooks)


@router.get("/{webhook_id}", response_model=documents.Webhook, responses=problems(403, 404))
def read_webhook(context: TheContext, webhook: OwnedWebhook) -> Response:
    return answer(built(documents.Webhook, webhooks.describe(context, webhook)))


@router.delete("/{webhook_id}", status_code=204, responses=problems(403, 404))
@needs(Permission.ADMINISTER)
def remove_webhook(context: TheContext, webhook: OwnedWebhook) -> Response:
    """Removes the webhook, and drops the messages that it has not yet been sent."""
    webhooks.remove(context, webhook)
    return Response(status_code=204)


@router.post(
    "/{webhook_id}/secret",
    response_model=documents.NewWebhook,
    responses=problems(403, 404, 413),
    openapi_extra=json_body(Rotation, rotation={"overlap_seconds": 3600}),
)
@needs(Permission.ADMINISTER)
async def rotate_webhook_secret(
    request: Request, context: TheContext, auctioneer: AnAuctioneer, webhook_id: str, retry: ItsRetry
) -> Response:
    """Makes a new secret. For the overlap each message has two signatures, so the receiver can change over any time."""
    rotation = validated(Rotation, parse(await read_body(request, MAX_BID_BYTES) or b"{}"))
    webhook = await run_sync(webhooks.owned, context, auctioneer, webhook_id)
    rotated = await run_sync(webhooks.rotate_secret, context, webhook, rotation.overlap_seconds, retry)
    return answer(built(documents.NewWebhook, rotated))


@router.post("/{webhook_id}/test", response_model=documents.Delivery, responses=problems(403, 404))
@needs(Permission.ADMINISTER)
async def try_webhook(context: TheContext, webhook: OwnedWebhook) -> Response:
    """Sends a message of the type `webhook.test` now, once, and tells how that went."""
    return answer(built(documents.Delivery, await webhooks.try_out(context, webhook)))


@router.get("/{webhook_id}/deliveries", response_model=documents.Deliveries, responses=problems(403, 404))
def list_deliveries(
    context: TheContext,
    webhook: OwnedWebhook,
    failed: Annotated[bool | None, Query(description="Choose by whether an attempt has failed.")] = None,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """The last week's messages, newest first."""
    return page(webhooks.deliveries(context, webhook, failed, cursor, limit), documents.Deliveries)


@router.post(
    "/{webhook_id}/deliveries/retry", status_code=202, response_model=documents.Webhook, responses=problems(403, 404)
)
@needs(Permission.ADMINISTER)
def retry_deliveries(context: TheContext, webhook: OwnedWebhook) -> Response:
    """Sends every message again that has a failure and has not arrived."""
    return answer(built(documents.Webhook, webhooks.send_failed_again(context, webhook)), 202)


@router.post(
    "/{webhook_id}/deliveries/{delivery_id}/retry",
    status_code=202,
    response_model=documents.Delivery,
    responses=problems(403, 404),
)
@needs(Permission.ADMINISTER)
def retry_delivery(context: TheContext, webhook: OwnedWebhook, delivery_id: str) -> Response:
    """Sends one message again, with the same `webhook-id`, whether or not it arrived."""
    return answer(built(documents.Delivery, webhooks.send_again(context, webhook, delivery_id)), 202)

"""The auctioneer's pages for its webhooks."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console.pages import go_to, page_router, render
from truebid.console.sessions import Fields, SignedIn, retry_of
from truebid.domain.access import Permission
from truebid.refusals import Invalid, TooLarge
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.notifications import webhooks
from truebid.web.access import needs
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router("/webhooks")

_ROWS = 25


@router.get("")
def list_page(request: Request, auctioneer: SignedIn) -> Response:
    return _list(request, auctioneer)


@router.post("")
@needs(Permission.ADMINISTER)
def add(request: Request, auctioneer: SignedIn, fields: Fields) -> Response:
    try:
        added = webhooks.create(
            context_of(request), auctioneer, fields.get("url", "").strip(), retry_of(request, fields)
        )
    except (Invalid, TooLarge) as refusal:
        return _list(request, auctioneer, status_of(refusal), typed=fields, errors={"url": refusal.reason})
    return _list(request, auctioneer, added=added)


@router.get("/{webhook_id}")
def webhook_page(request: Request, auctioneer: SignedIn, webhook_id: str, cursor: str | None = None) -> Response:
    return _details(request, auctioneer, webhook_id, cursor)


@router.post("/{webhook_id}/secret")
@needs(Permission.ADMINISTER)
def rotate_secret(request: Request, auctioneer: SignedIn, webhook_id: str, fields: Fields) -> Response:
    webhook = webhooks.owned(context_of(request), auctioneer, webhook_id)
    overlap = 0 if fields.get("at_once") else webhooks.USUAL_OVERLAP_SECONDS
    rotated = webhooks.rotate_secret(context_of(request), webhook, overlap, retry_of(request, fields))
    return _details(request, auctioneer, webhook_id, secret=rotated["secret"])


@router.post("/{webhook_id}/retry")
@needs(Permission.ADMINISTER)
def send_again(request: Request, auctioneer: SignedIn, webhook_id: str, fields: Fields) -> Response:
    """Send one message again, or with no `delivery` all that failed."""
    webhook = webhooks.owned(context_of(request), auctioneer, webhook_id)
    if delivery_id := fields.get("delivery"):
        webhooks.send_again(context_of(request), webhook, delivery_id)
    else:
        webhooks.send_failed_again(context_of(request), webhook)
    return go_to(f"/webhooks/{webhook.id}")


@router.post("/{webhook_id}/test")
@needs(Permission.ADMINISTER)
async def try_out(request: Request, auctioneer: SignedIn, webhook_id: str, _: Fields) -> Response:
    webhook = await run_sync(webhooks.owned, context_of(request), auctioneer, webhook_id)
    tried = await webhooks.try_out(context_of(request), webhook)
    return go_to(f"/webhooks/{webhook.id}?tried={tried['id']}")


@router.post("/{webhook_id}/remove")
@needs(Permission.ADMINISTER)
def remove(request: Request, auctioneer: SignedIn, webhook_id: str, _: Fields) -> Response:
    webhooks.remove(context_of(request), webhooks.owned(context_of(request), auctioneer, webhook_id))
    return go_to("/webhooks")


def _details(
    request: Request, auctioneer: Auctioneer, webhook_id: str, cursor: str | None = None, secret: str | None = None
) -> Response:
    context = context_of(request)
    webhook = webhooks.owned(context, auctioneer, webhook_id)
    page = webhooks.deliveries(context, webhook, True if request.query_params.get("failed") else None, cursor, _ROWS)
    return render(request, "webhook.html", webhook=webhooks.describe(context, webhook), page=page, secret=secret)


def _list(request: Request, auctioneer: Auctioneer, status: int = 200, **values: object) -> Response:
    return render(request, "webhooks.html", status, webhooks=webhooks.listed(context_of(request), auctioneer), **values)

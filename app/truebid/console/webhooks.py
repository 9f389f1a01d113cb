"""The auctioneer's pages for its webhooks."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console.pages import go_to, page_router, render
from truebid.console.sessions import Fields, SignedIn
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
        added = webhooks.create(context_of(request), auctioneer, fields.get("url", "").strip())
    except (Invalid, TooLarge) as refusal:
        return _list(request, auctioneer, status_of(refusal), typed=fields, errors={"url": refusal.reason})
    return _list(request, auctioneer, added=added)


@router.get("/{webhook_id}")
def webhook_page(request: Request, auctioneer: SignedIn, webhook_id: str, cursor: str | None = None) -> Response:
    context = context_of(request)
    webhook = webhooks.owned(context, auctioneer, webhook_id)
    page = webhooks.deliveries(context, webhook, True if request.query_params.get("failed") else None, cursor, _ROWS)
    return render(request, "webhook.html", webhook=webhooks.describe(context, webhook), page=page)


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


def _list(request: Request, auctioneer: Auctioneer, status: int = 200, **values: object) -> Response:
    return render(request, "webhooks.html", status, webhooks=webhooks.listed(context_of(request), auctioneer), **values)

"""The pages that need no sign-in: an open call, its form to apply, and how one's own application stands."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import forms, sessions
from truebid.console.pages import auction_page, go_to, page_router
from truebid.console.resources import resources_view
from truebid.console.sessions import APPLIED, Fields
from truebid.domain.terms import validated
from truebid.refusals import Invalid, RateLimited, Unauthorized
from truebid.service.procedure import applications, open_call
from truebid.service.procedure.applications import Applicant
from truebid.store.auctions import AuctionRow
from truebid.web import procedure
from truebid.web.access import public
from truebid.web.services import context_of, public_url
from truebid.web.statuses import status_of

router = page_router()


@router.get("/public/auctions/{auction_id}")
@public
async def open_call_page(request: Request, auction_id: str) -> Response:
    return await _page(request, await run_sync(open_call.find, context_of(request), auction_id))


@router.get("/public/auctions/{auction_id}/documents/{document_id}")
@public
def download_public_document(request: Request, auction_id: str, document_id: str) -> Response:
    return procedure.public_download(context_of(request), auction_id, document_id)


@router.post("/public/auctions/{auction_id}")
@public
async def apply(request: Request, auction_id: str, fields: Fields) -> Response:
    """Store an application. If it is refused, the form comes back as it was typed."""
    auction, typed = await run_sync(open_call.find, context_of(request), auction_id), forms.trimmed(fields)
    try:
        optional = {field: typed.get(field) or None for field in ("email", "note")}
        applicant = validated(Applicant, {"name": typed.get("name", "")} | optional)
        applied = await procedure.apply(request, auction, applicant, typed.get("key"))
    except (Invalid, RateLimited) as refusal:
        errors = forms.errors_by_field(refusal, lambda place: place or "apply")
        return await _page(request, auction, status_of(refusal), fields, errors)
    return _to_own_application(request, auction, applied.token)


async def resume_application(request: Request, token: str) -> Response:
    """Show an application in a browser that has opened its private link."""
    auction, _ = await run_sync(applications.own, context_of(request), None, token)
    return _to_own_application(request, auction, token)


def _to_own_application(request: Request, auction: AuctionRow, token: str) -> Response:
    response = go_to(f"/applied/{auction.id}")
    sessions.set_cookie(request, response, APPLIED + auction.id, token)
    return response


@router.get("/applied/{auction_id}")
@public
def own_application_page(request: Request, auction_id: str) -> Response:
    token = request.cookies.get(APPLIED + auction_id, "")
    try:
        auction, application = applications.own(context_of(request), auction_id, token)
    except Unauthorized:
        raise sessions.SignedOut("bidder") from None
    return auction_page(
        request, auction, "applied.html", application=application, token=token, site=public_url(request)
    )


async def _page(
    request: Request,
    auction: AuctionRow,
    status: int = 200,
    typed: forms.Typed | None = None,
    errors: dict[str, str] | None = None,
) -> Response:
    form = {"typed": typed or {}, "errors": errors or {}, "has_applied": APPLIED + auction.id in request.cookies}

    def render() -> Response:
        resources = resources_view(request, context_of(request).catalog(auction), auction=auction)
        return auction_page(request, auction, "open_call.html", status, resources=resources, **form)

    await procedure.pause()
    return await run_sync(render)

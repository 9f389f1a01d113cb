"""Routes for an open call, which need no token, and for deciding its applications."""

from threading import Condition

from anyio.to_thread import run_sync
from cachetools import LRUCache, cached
from fastapi import APIRouter, Request, Response

from truebid import documents
from truebid.api.callers import (
    AuctionId,
    BearerToken,
    Cursor,
    IdempotencyKey,
    Limit,
    OwnedAuction,
    TheContext,
    read_model,
)
from truebid.api.requests import json_body
from truebid.api.responses import answer, built, file_of, problems
from truebid.domain.procedure import ApplicationStatus
from truebid.domain.strict_json import compact
from truebid.limits import MAX_TERMS_BYTES
from truebid.processes import offload
from truebid.service.auctions import auctions
from truebid.service.context import Context
from truebid.service.procedure import applications, attachments, open_call
from truebid.service.procedure.applications import Admission, Applicant, Dismissal, Rejection
from truebid.store.auctions import AuctionRow
from truebid.web import procedure
from truebid.web.access import public

router = APIRouter(prefix="/v1", tags=["Open calls"])

_PUBLIC, _APPLICATIONS = "/public/auctions/{auction_id}", "/auctions/{auction_id}/applications"
_ADMISSION_BODY = json_body(Admission, plain={}, tagged={"tags": ["new"]})
_ADMISSION_BODY["requestBody"]["required"] = False


@router.get(_PUBLIC, response_model=documents.OpenCall, responses=problems(404))
@public
def read_open_call(context: TheContext, auction_id: AuctionId) -> Response:
    """The terms and documents of an open auction whose `admission` is `application`. Any other is not found."""
    auction = open_call.find(context, auction_id)
    files = compact([each.to_dict() for each in attachments.listed(context, auction)])
    return answer(b'%s,"files":%s}' % (_auction_json(context, auction).removesuffix(b"}"), files.encode()))


@cached(
    LRUCache(4 * MAX_TERMS_BYTES, len),
    key=lambda _, auction: (auction.id, auction.closes_at),
    condition=Condition(),
)
def _auction_json(context: Context, auction: AuctionRow) -> bytes:
    """Return an open auction as JSON, which is cached by its deadline, since nothing else in it can change."""
    return compact(built(documents.Auction, auctions.describe(context, auction), auction.terms_size)).encode()


@router.get(
    f"{_PUBLIC}/documents/{{document_id}}",
    response_class=Response,
    responses=problems(404) | file_of(procedure.OCTETS),
)
@public
def download_public_document(context: TheContext, auction_id: AuctionId, document_id: str) -> Response:
    """One of an open call's `files`."""
    return procedure.public_download(context, auction_id, document_id)


@router.post(
    f"{_PUBLIC}/applications",
    status_code=201,
    response_model=documents.NewApplication,
    responses=problems(404, 413),
    openapi_extra=json_body(Applicant, applicant={"name": "Nordic Freight", "note": "We have 40 trucks."}),
)
@public
async def apply(request: Request, auction_id: AuctionId, key: IdempotencyKey = None) -> Response:
    """Applies to bid. Keep the `token`: it bids once you are admitted, and the auctioneer never sees it.

    Whoever has the same body and the Idempotency-Key can get the token, so use a long random key.
    """
    auction = await procedure.open_call_to_apply_to(request, auction_id)
    applicant = await read_model(request, Applicant)
    return answer((await procedure.apply(request, auction, applicant, key)).to_dict(), 201)


@router.get(f"{_PUBLIC}/applications/me", response_model=documents.Application, responses=problems(404))
@public
def read_own_application(context: TheContext, auction_id: AuctionId, token: BearerToken) -> Response:
    """How your application stands. Send the token that it was answered with. This works after the close too."""
    return answer(applications.own(context, auction_id, token)[1].to_dict())


@router.get(_APPLICATIONS, response_model=documents.Applications, responses=problems(403, 404))
def list_applications(
    context: TheContext,
    auction: OwnedAuction,
    status: ApplicationStatus | None = None,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """Oldest first."""
    found = applications.page(context, auction, status, cursor, limit)
    return answer(documents.Applications(items=found.items, next=found.next).to_dict())


@router.post(
    f"{_APPLICATIONS}/{{application_id}}/admit",
    response_model=documents.AdmittedApplication,
    responses=problems(403, 404, 409, 413),
    openapi_extra=_ADMISSION_BODY,
)
async def admit_application(
    request: Request, context: TheContext, auction: OwnedAuction, application_id: str
) -> Response:
    """Makes the applicant a bidder, whose token is the one that it got when it applied. It is safe to repeat."""
    admission = await read_model(request, Admission)
    return answer((await offload.perform(0, applications.admit, context, auction, application_id, admission)).to_dict())


@router.post(
    f"{_APPLICATIONS}/{{application_id}}/reject",
    response_model=documents.Application,
    responses=problems(403, 404, 409, 413),
    openapi_extra=json_body(Rejection, reason={"reason": "No operator's licence"}),
)
async def reject_application(
    request: Request, context: TheContext, auction: OwnedAuction, application_id: str
) -> Response:
    """Rejects an application, and tells the applicant why. It is safe to repeat."""
    rejection = await read_model(request, Rejection)
    return answer((await run_sync(applications.reject, context, auction, application_id, rejection)).to_dict())


@router.post(
    f"{_APPLICATIONS}/dismiss",
    response_model=documents.Applications,
    responses=problems(403, 404, 409, 413),
    openapi_extra=json_body(Dismissal, junk={"ids": ["5f1c9a7e03b24d6680aa41c2"], "reason": "Not a real firm"}),
)
async def dismiss_applications(request: Request, context: TheContext, auction: OwnedAuction) -> Response:
    """Rejects up to 100 applications at once, and sends no mail. It is for junk."""
    rejected = await run_sync(applications.dismiss, context, auction, await read_model(request, Dismissal))
    return answer(documents.Applications(items=rejected, next=None).to_dict())

"""The members' page for an open call: making a draft one, and deciding its applications."""

from fastapi import Request, Response

from truebid.console import forms
from truebid.console.pages import ROWS, auction_page, go_to, page_router
from truebid.console.sessions import Fields, Owned
from truebid.domain.procedure import ApplicationStatus
from truebid.domain.terms import validated
from truebid.processes import offload
from truebid.refusals import Invalid, NameTaken
from truebid.service.procedure import applications, open_call
from truebid.service.procedure.applications import Admission, Dismissal, Rejection
from truebid.store.auctions import AuctionRow
from truebid.web import procedure
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router("/auctions/{auction_id}/applications")

_CHOSEN = "dismiss-"


@router.get("")
def list_page(
    request: Request, auction: Owned, status: ApplicationStatus = ApplicationStatus.PENDING, cursor: str | None = None
) -> Response:
    return _list(request, auction, status, cursor)


@router.post("/admission")
async def set_admission(request: Request, auction: Owned, fields: Fields) -> Response:
    weight, wanted = procedure.weight_of_an_edit(auction), fields.get("admission") == "application"
    await offload.perform(weight, open_call.take_applications, context_of(request), auction, wanted)
    return go_to(_home(auction))


@router.post("/dismiss")
def dismiss(request: Request, auction: Owned, fields: Fields) -> Response:
    try:
        if not (ids := [name.removeprefix(_CHOSEN) for name in fields if name.startswith(_CHOSEN)]):
            raise Invalid("Tick the applications to reject.", "reason")
        dismissal = validated(Dismissal, {"ids": ids, "reason": _reason(fields)})
    except Invalid as refusal:
        errors = forms.errors_by_field(refusal)
        return _list(request, auction, ApplicationStatus.PENDING, None, 422, typed=fields, errors=errors)
    applications.dismiss(context_of(request), auction, dismissal)
    return go_to(_home(auction))


@router.get("/{application_id}")
def application_page(request: Request, auction: Owned, application_id: str) -> Response:
    return _application(request, auction, application_id)


@router.post("/{application_id}/admit")
def admit(request: Request, auction: Owned, application_id: str, fields: Fields) -> Response:
    tags = [tag for tag in map(str.strip, fields.get("tags", "").split(",")) if tag]
    try:
        admission = validated(Admission, {"name": fields.get("name", "").strip() or None, "tags": tags})
        admitted = applications.admit(context_of(request), auction, application_id, admission)
    except (Invalid, NameTaken) as refusal:
        errors = forms.errors_by_field(refusal, lambda place: place.partition("[")[0])
        return _application(request, auction, application_id, status_of(refusal), typed=fields, errors=errors)
    if admitted.warnings:
        return _application(request, auction, application_id, warnings=admitted.warnings)
    return go_to(_home(auction))


@router.post("/{application_id}/reject")
def reject(request: Request, auction: Owned, application_id: str, fields: Fields) -> Response:
    try:
        rejection = validated(Rejection, {"reason": _reason(fields)})
    except Invalid as refusal:
        return _application(request, auction, application_id, 422, typed=fields, errors=forms.errors_by_field(refusal))
    applications.reject(context_of(request), auction, application_id, rejection)
    return go_to(_home(auction))


def _reason(fields: forms.Typed) -> str:
    return fields.get("reason", "").strip()


def _home(auction: AuctionRow) -> str:
    return f"/auctions/{auction.id}/applications"


def _list(
    request: Request,
    auction: AuctionRow,
    shown: ApplicationStatus,
    cursor: str | None,
    status: int = 200,
    **values: object,
) -> Response:
    page = applications.page(context_of(request), auction, shown, cursor, 2 * ROWS)
    return auction_page(request, auction, "applications.html", status, page=page, shown=shown, **values)


def _application(
    request: Request, auction: AuctionRow, application_id: str, status: int = 200, **values: object
) -> Response:
    application = applications.describe(context_of(request), auction, application_id)
    return auction_page(request, auction, "application.html", status, application=application, **values)

"""The pages for an organisation's members, and for its keeping period."""

from fastapi import Request, Response

from truebid import documents
from truebid.console import forms, sessions
from truebid.console.pages import go_to, page_router, render
from truebid.console.sessions import Fields, SignedIn
from truebid.domain.access import MemberRole, Permission
from truebid.domain.procedure import MAX_KEEP_DAYS
from truebid.domain.strict_json import Document
from truebid.domain.terms import validated
from truebid.refusals import Invalid, LastOwner, NameTaken
from truebid.service.accounts import members, organisations
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.accounts.members import Colleague, MemberChanges
from truebid.service.accounts.organisations import KeepingPeriod
from truebid.web.access import needs
from truebid.web.services import context_of, public_url
from truebid.web.statuses import status_of

router = page_router("/members")

_ROLES = {
    MemberRole.MANAGER: ("Manager", "Prepares, runs and closes auctions."),
    MemberRole.VIEWER: ("Viewer", "Reads auctions, their history and their results, and changes nothing."),
    MemberRole.OWNER: ("Owner", "Does everything, and decides who the members are."),
}


@router.get("")
def list_page(request: Request, caller: SignedIn) -> Response:
    return _list(request, caller)


@router.post("")
@needs(Permission.ADMINISTER)
def add(request: Request, caller: SignedIn, fields: Fields) -> Response:
    try:
        colleague = validated(Colleague, _member_from(fields))
        added = members.add(context_of(request), caller, colleague, sessions.retry_of(request, fields))
    except (Invalid, NameTaken) as refusal:
        return _list(request, caller, status_of(refusal), typed=fields, errors=forms.errors_by_field(refusal))
    return _token_page(request, added)


@router.post("/keeping")
@needs(Permission.ADMINISTER)
def set_keeping_period(request: Request, caller: SignedIn, fields: Fields) -> Response:
    try:
        period = validated(KeepingPeriod, {"keep_days": forms.whole(fields.get("keep_days", "").strip() or "0")})
    except Invalid:
        errors = {"keep_days": f"Give a whole number of days, from 0 to {MAX_KEEP_DAYS:,}."}
        return _list(request, caller, 422, typed=fields, errors=errors)
    organisations.set_keeping_period(context_of(request), caller, period)
    return go_to("/members#keeping")


@router.get("/{member_id}")
@needs(Permission.ADMINISTER)
def member_page(request: Request, caller: SignedIn, member_id: str) -> Response:
    return _member(request, caller, member_id)


@router.post("/{member_id}")
@needs(Permission.ADMINISTER)
def change(request: Request, caller: SignedIn, member_id: str, fields: Fields) -> Response:
    try:
        members.change(context_of(request), caller, member_id, validated(MemberChanges, _member_from(fields)))
    except (Invalid, NameTaken, LastOwner) as refusal:
        errors = forms.errors_by_field(refusal, lambda place: place or "role")
        return _member(request, caller, member_id, status_of(refusal), typed=fields, errors=errors)
    return go_to("/members")


@router.post("/{member_id}/token")
@needs(Permission.ADMINISTER)
def replace_token(request: Request, caller: SignedIn, member_id: str, fields: Fields) -> Response:
    """Show a member's new token. An owner who replaces its own stays signed in, with the new one."""
    member = members.replace_token(context_of(request), caller, member_id, sessions.retry_of(request, fields))
    response = _token_page(request, member)
    if caller.member and caller.member.id == member.id:
        sessions.set_cookie(request, response, sessions.AUCTIONEER, member.token)
    return response


@router.post("/{member_id}/remove")
@needs(Permission.ADMINISTER)
def remove(request: Request, caller: SignedIn, member_id: str, fields: Fields) -> Response:
    try:
        if "understood" not in fields:
            raise Invalid("Tick the box to remove this member.")
        members.remove(context_of(request), caller, member_id)
    except (Invalid, LastOwner) as refusal:
        return _member(request, caller, member_id, status_of(refusal), errors={"understood": refusal.reason})
    return go_to("/members")


def _member_from(fields: forms.Typed) -> Document:
    typed = forms.trimmed(fields)
    return {"name": typed.get("name", ""), "role": typed.get("role", ""), "email": typed.get("email") or None}


def _list(request: Request, caller: Auctioneer, status: int = 200, **values: object) -> Response:
    context = context_of(request)
    found = {"members": members.listed(context, caller), "organisation": organisations.describe(context, caller)}
    return render(request, "members.html", status, roles=_ROLES, **found, **values)


def _member(request: Request, caller: Auctioneer, member_id: str, status: int = 200, **values: object) -> Response:
    member = members.describe(context_of(request), caller, member_id)
    typed = {"name": member.name, "role": member.role, "email": member.email or ""}
    return render(request, "member.html", status, roles=_ROLES, member=member, **{"typed": typed} | values)


def _token_page(request: Request, member: documents.NewMember) -> Response:
    return render(request, "member_token.html", member=member, site=public_url(request))

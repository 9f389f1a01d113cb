"""Routes for an organisation's members and settings."""

from anyio.to_thread import run_sync
from fastapi import APIRouter, Request, Response

from truebid import documents
from truebid.api.callers import AnAuctioneer, ItsRetry, TheContext, read_model
from truebid.api.requests import json_body
from truebid.api.responses import answer, problems
from truebid.domain.access import Permission
from truebid.service.accounts import members, organisations
from truebid.service.accounts.members import Colleague, MemberChanges
from truebid.service.accounts.organisations import KeepingPeriod
from truebid.web.access import needs

router = APIRouter(prefix="/v1", tags=["Members"], responses=problems(403))


@router.post(
    "/members",
    status_code=201,
    response_model=documents.NewMember,
    responses=problems(404, 409, 413),
    openapi_extra=json_body(Colleague, colleague={"name": "Purchasing", "role": "manager"}),
)
@needs(Permission.ADMINISTER)
async def add_member(request: Request, context: TheContext, caller: AnAuctioneer, retry: ItsRetry) -> Response:
    """Adds a colleague, with a token of its own. An owner does everything, a manager runs auctions, a viewer reads."""
    member = await run_sync(members.add, context, caller, await read_model(request, Colleague), retry)
    return answer(member.to_dict(), 201, f"/v1/members/{member.id}")


@router.get("/members", response_model=documents.Members)
def list_members(context: TheContext, caller: AnAuctioneer) -> Response:
    """Oldest first."""
    return answer(documents.Members(items=members.listed(context, caller), next=None).to_dict())


@router.get("/members/me", response_model=documents.Member)
def read_own_member(caller: AnAuctioneer) -> Response:
    """The member whose token this is."""
    assert caller.member
    return answer(members.document_of(caller.member).to_dict())


@router.get("/members/{member_id}", response_model=documents.Member, responses=problems(404))
def read_member(context: TheContext, caller: AnAuctioneer, member_id: str) -> Response:
    return answer(members.describe(context, caller, member_id).to_dict())


@router.patch(
    "/members/{member_id}",
    response_model=documents.Member,
    responses=problems(404, 409, 413),
    openapi_extra=json_body(MemberChanges, role={"role": "viewer"}),
)
@needs(Permission.ADMINISTER)
async def change_member(request: Request, context: TheContext, caller: AnAuctioneer, member_id: str) -> Response:
    """Changes a member's name, role or address. The last owner stays an owner."""
    changes = await read_model(request, MemberChanges)
    return answer((await run_sync(members.change, context, caller, member_id, changes)).to_dict())


@router.post("/members/{member_id}/token", response_model=documents.NewMember, responses=problems(404))
@needs(Permission.ADMINISTER)
def replace_member_token(context: TheContext, caller: AnAuctioneer, member_id: str, retry: ItsRetry) -> Response:
    """Gives a member a new token, and ends its earlier tokens and sign-ins."""
    return answer(members.replace_token(context, caller, member_id, retry).to_dict())


@router.delete("/members/{member_id}", status_code=204, responses=problems(404, 409))
@needs(Permission.ADMINISTER)
def remove_member(context: TheContext, caller: AnAuctioneer, member_id: str) -> Response:
    """Removes a member, and ends its tokens and sign-ins at once. The last owner cannot go."""
    members.remove(context, caller, member_id)
    return Response(status_code=204)


@router.get("/organisation", response_model=documents.Organisation)
def read_organisation(context: TheContext, caller: AnAuctioneer) -> Response:
    return answer(organisations.describe(context, caller).to_dict())


@router.patch(
    "/organisation",
    response_model=documents.Organisation,
    responses=problems(413),
    openapi_extra=json_body(KeepingPeriod, years={"keep_days": 1461}),
)
@needs(Permission.ADMINISTER)
async def set_keeping_period(request: Request, context: TheContext, caller: AnAuctioneer) -> Response:
    """Sets for how many days after its end an auction cannot be erased. 0 ends that."""
    period = await read_model(request, KeepingPeriod)
    return answer((await run_sync(organisations.set_keeping_period, context, caller, period)).to_dict())

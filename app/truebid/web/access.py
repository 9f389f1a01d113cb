"""Finds the permission that a route or page needs, and holds its callers to the table in `domain.access`.

A route gets its permission from the parameter by which it asks for its caller or its auction, and from whether it reads
or writes. `needs` gives it another.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from anyio.to_thread import run_sync
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from starlette.requests import Request

from truebid.domain import access
from truebid.domain.access import Outsider, Permission
from truebid.service.accounts import authentication
from truebid.service.accounts.actor import acting_member
from truebid.service.accounts.authentication import Auctioneer, Caller, party_of
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of

Function = TypeVar("Function", bound=Callable[..., object])


class _Defaults(NamedTuple):
    reading: Permission
    writing: Permission


_GUARDS: dict[object, _Defaults] = {}
_NEEDED: dict[object, Permission] = {}


def needs(permission: Permission) -> Callable[[Function], Function]:
    """Give a route this permission in place of its default. Put it under the router's decorator."""

    def declare(endpoint: Function) -> Function:
        _NEEDED[endpoint] = permission
        return endpoint

    return declare


public = needs(Permission.PUBLIC)


def guard(reading: Permission, writing: Permission) -> Callable[[Function], Function]:
    """Mark a dependency that identifies the caller, with the default permissions of the routes that use it."""

    def declare(dependency: Function) -> Function:
        _GUARDS[dependency] = _Defaults(reading, writing)
        return dependency

    return declare


def permission_of(route: APIRoute) -> Permission | None:
    """The permission that the route declares, or else the narrowest of its guards' defaults."""
    if declared := _NEEDED.get(route.endpoint):
        return declared
    reads = route.methods == {"GET"}
    defaults = [each.reading if reads else each.writing for each in _guards_of(route.dependant)]
    if Permission.BID in defaults:
        return Permission.BID
    return min(defaults, key=lambda permission: len(access.TABLE[permission].who), default=None)


def _guards_of(dependant: Dependant) -> Iterator[_Defaults]:
    for dependency in dependant.dependencies:
        if dependency.call in _GUARDS:
            yield _GUARDS[dependency.call]
        yield from _guards_of(dependency)


def _permission_for(request: Request) -> Permission:
    permission = permission_of(request.scope["route"])
    assert permission, "only a guard asks, and every guard gives its routes a permission"
    return permission


async def authorize(request: Request, caller: Caller) -> None:
    """Refuse a caller whose role lacks the route's permission. Somebody else's auction is not found instead."""
    permission = _permission_for(request)
    if auction_id := not access.allows(permission, party_of(caller)) and request.path_params.get("auction_id"):
        await run_sync(authentication.visible_auction, context_of(request), caller, auction_id)
    access.require(permission, party_of(caller))
    if isinstance(caller, Auctioneer) and caller.member:
        acting_member.set(caller.member.number)


def authorize_keyholder(request: Request) -> None:
    """Refuse a keyholder unless the route's permission names keyholders."""
    access.require(_permission_for(request), Outsider.KEYHOLDER)


async def start_anonymous() -> None:
    """Forget the acting member before each request, which can inherit it from an earlier one on its connection."""
    acting_member.set(None)


def authorized_auction(request: Request, caller: Caller, auction_id: str) -> AuctionRow:
    """Return the caller's auction, if its state allows what the route does. It may wait for the database."""
    auction = authentication.visible_auction(context_of(request), caller, auction_id)
    access.require(_permission_for(request), party_of(caller), auction.status)
    return auction

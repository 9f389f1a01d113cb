"""Refuses what a route would otherwise pass over: `close?dry_run=true` must not close an auction for good."""

from collections import Counter
from collections.abc import Iterator
from typing import get_args, get_origin

from fastapi import Request
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from pydantic import BaseModel

from truebid.domain.strict_json import parse
from truebid.domain.values import quoted
from truebid.limits import MAX_BID_BYTES
from truebid.refusals import Invalid
from truebid.web.bodies import read_body

_READING = ("GET", "HEAD")


async def refuse_unknown_fields(request: Request) -> None:
    """A dependency of every route. One that takes a body checks that itself, as it reads it."""
    if request.method in _READING or not request.scope["path"].startswith("/v1/"):
        return
    route: APIRoute = request.scope["route"]
    if request.query_params:
        _check_query(request, route)
    if not route.body_field and "requestBody" not in (route.openapi_extra or {}):
        _require_empty(await read_body(request, MAX_BID_BYTES))


def _check_query(request: Request, route: APIRoute) -> None:
    known = dict(_query_parameters(route.dependant))
    for name, count in Counter(name for name, _ in request.query_params.multi_items()).items():
        if name not in known:
            takes = f"takes only {', '.join(known)}" if known else "takes none"
            raise Invalid(f"There is no such query parameter, so nothing was done. This route {takes}.", _place(name))
        if count > 1 and list not in map(get_origin, (known[name], *get_args(known[name]))):
            raise Invalid("Give this query parameter once.", name)


def _query_parameters(dependant: Dependant) -> Iterator[tuple[str, object]]:
    """Each one's name and type. A model stands for its fields."""
    for parameter in dependant.query_params:
        kind = parameter.field_info.annotation
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            yield from ((field.alias or name, field.annotation) for name, field in kind.model_fields.items())
        else:
            yield parameter.alias, kind
    for dependency in dependant.dependencies:
        yield from _query_parameters(dependency)


def _require_empty(body: bytes) -> None:
    """Some clients cannot post without a body, and send an empty object or null."""
    try:
        document = parse(body) if body.strip() else None
    except Invalid:
        document = body
    if document not in (None, {}):
        place = _place(next(iter(document))) if isinstance(document, dict) else ""
        raise Invalid("This route takes no body, so nothing was done.", place)


def _place(name: str) -> str:
    return quoted(name)[1:-1]

"""JSON answers and RFC 9457 problem documents. No problem repeats the input."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import compile_path

from truebid.documents import Model, Problem
from truebid.domain.strict_json import Document, compact
from truebid.domain.terms import refusal_of
from truebid.limits import MOST_ERRORS
from truebid.processes.offload import HEAVY
from truebid.refusals import Refusal, Unauthorized, in_query, worded
from truebid.service.paging import Page
from truebid.web.statuses import headers_of, status_of

PROBLEM = "application/problem+json"

_MEANINGS = {
    401: "There is no token, or it is not known.",
    403: "The token's role, or the auction's disclosure, does not allow this.",
    404: "There is no such thing for this token.",
    409: "The auction's status or a taken name does not allow this.",
    413: "Something is past a limit.",
    422: "The request is invalid, and nothing was stored.",
    429: "Too many requests; see Retry-After.",
    503: "The database is away; see Retry-After.",
}


def built(model: type[Model], document: Document, weight: int = 0) -> Document:
    """Return a document as its model writes it. A large one skips the model, which would hold up other requests."""
    return document if weight > HEAVY else model.model_validate(document).to_dict()


def answer(document: Document | bytes, status: int = 200, location: str | None = None) -> Response:
    body = document if isinstance(document, bytes) else compact(document)
    return Response(body, status, {"Location": location} if location else None, "application/json")


def page(listed: Page[Document], model: type[Model] = Model, weight: int = 0) -> Response:
    return answer(built(model, {"items": listed.items, "next": listed.next}, weight))


def file_of(media_type: str) -> dict[int | str, dict[str, Any]]:
    """Describe a download for the OpenAPI document."""
    schema = {"type": "string"} if media_type.startswith("text/") else {"type": "string", "format": "binary"}
    kinds = [media_type] if media_type.startswith("text/") else [media_type, "application/octet-stream"]
    return {200: {"content": {kind: {"schema": schema} for kind in kinds}}}  # generators know only the general kind


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Describe these refusals for the OpenAPI document, and those that any route with a token can give."""
    content = {PROBLEM: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    listed = sorted({401, 403, 422, 429, 503, *statuses})
    return {status: {"description": _MEANINGS[status], "content": content} for status in listed}


def problem(status: int, code: str, detail: str, headers: Mapping[str, str] | None = None, **more: object) -> Response:
    document = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "code": code}
    return Response(compact(built(Problem, document | {"detail": detail} | more)), status, headers, PROBLEM)


def refused(refusal: Refusal) -> Response:
    headers = {"WWW-Authenticate": "Bearer"} if isinstance(refusal, Unauthorized) else headers_of(refusal)
    more = (
        {"errors": [fault.document() for fault in refusal.each()]}
        if refusal.place or refusal.others or refusal.remedy
        else {}
    )
    detail = worded(str(refusal), refusal.remedy, in_query) + (
        f" ({len(refusal.others)} more in errors)" if refusal.others else ""
    )
    return problem(status_of(refusal), refusal.code, detail, headers, **more)


def failed() -> Response:
    return problem(500, "internal_error", "Truebid failed. Its log has the place, under this answer's X-Request-ID.")


def bad_parameters(error: RequestValidationError) -> Refusal:
    first, *others = (refusal_of(fault | {"loc": fault["loc"][1:]}) for fault in error.errors()[:MOST_ERRORS])
    return first.along_with(others)


def unrouted(request: Request, error: HTTPException) -> Response:
    if error.status_code != HTTPStatus.METHOD_NOT_ALLOWED:
        code = "not_found" if error.status_code == HTTPStatus.NOT_FOUND else "invalid_request"
        return problem(error.status_code, code, "There is no such route. They are listed at /docs.")
    paths = request.app.openapi()["paths"]
    methods = [m.upper() for path in paths if compile_path(path)[0].match(request.scope["path"]) for m in paths[path]]
    allowed = ", ".join(methods) or (error.headers or {}).get("Allow", "GET")
    return problem(405, "method_not_allowed", f"This route takes {allowed}.", {"Allow": allowed})

"""Lets pages of other origins call the API with a token. The console and its cookies are never shared."""

from collections.abc import Sequence

from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from truebid.domain.origins import origin_of

_PUBLIC_KEYS = "/.well-known/jwks.json"


def with_cors(app: ASGIApp, origins: Sequence[str]) -> ASGIApp:
    """Share the API with these origins, and the public keys with every origin."""
    public = CORSMiddleware(app, allow_origins=["*"], allow_headers=["*"])
    shared = CORSMiddleware(
        app,
        allow_origins=[origin_of(origin) or origin for origin in origins],  # as a browser writes them
        allow_methods=("GET", "POST", "PUT", "PATCH", "DELETE"),
        allow_headers=("Authorization", "Idempotency-Key", "If-None-Match", "Last-Event-ID", "X-Request-ID"),
        expose_headers=("Content-Disposition", "ETag", "Location", "Retry-After", "X-Request-ID"),
    )

    async def by_path(scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "")
        chosen = public if path == _PUBLIC_KEYS else shared if origins and path.startswith("/v1/") else app
        await chosen(scope, receive, send)

    return by_path

"""Lets pages of other origins call the API with a token. The console and its cookies are never shared."""

from collections.abc import Sequence

from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send


def with_cors(app: ASGIApp, origins: Sequence[str]) -> ASGIApp:
    if not origins:
        return app
    shared = CORSMiddleware(
        app,
        allow_origins=[origin.lower().removesuffix("/") for origin in origins],  # as a browser writes them
        allow_methods=("GET", "POST", "PUT", "PATCH", "DELETE"),
        allow_headers=("Authorization", "Idempotency-Key", "If-None-Match", "Last-Event-ID", "X-Request-ID"),
        expose_headers=("Content-Disposition", "ETag", "Location", "Retry-After", "X-Request-ID"),
    )

    async def by_path(scope: Scope, receive: Receive, send: Send) -> None:
        await (shared if scope.get("path", "").startswith("/v1/") else app)(scope, receive, send)

    return by_path

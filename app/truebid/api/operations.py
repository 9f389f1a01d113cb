"""Routes for whoever runs the service. They need no auctioneer's or bidder's token."""

import hmac
from functools import cache
from threading import Lock

from fastapi import APIRouter, FastAPI, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.routing import Route

from truebid.api.responses import answer, problems
from truebid.domain.strict_json import compact
from truebid.refusals import Unauthorized, Unavailable
from truebid.service.health import ping
from truebid.web.access import public
from truebid.web.public_allowance import ARRIVED_AT
from truebid.web.services import context_of, services_of

router = APIRouter(tags=["Operations"])


@router.get("/healthz")
@public
async def check_health() -> Response:
    """The process is alive."""
    return answer({"status": "ok"})


@router.get("/readyz", responses={503: problems()[503]})
@public
def check_readiness(request: Request) -> Response:
    """The database takes writes, and the worker inside, if any, has compiled its kernels."""
    services = services_of(request)
    ping(services.context)
    if services.worker and not services.worker.ready.is_set():
        raise Unavailable("The clearing worker is still starting.")
    return answer({"status": "ready"})


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}, 401: problems()[401]})
@public
def read_metrics(request: Request) -> Response:
    """Metrics for Prometheus, with nothing about any bid. Send `TRUEBID_METRICS_TOKEN`, if set, as a bearer token."""
    if wanted := context_of(request).settings.metrics_token:
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        matches = hmac.compare_digest(given.strip().encode(), wanted.get_secret_value().encode())
        if scheme.lower() != "bearer" or not matches:
            raise Unauthorized("Send the token of TRUEBID_METRICS_TOKEN in the header Authorization: Bearer TOKEN.")
    return Response(request.app.state.metrics.text_since(request.scope[ARRIVED_AT]), media_type=CONTENT_TYPE_LATEST)


def serve_openapi_from_memory(app: FastAPI) -> None:
    """Write `/openapi.json` once, in a thread. FastAPI's own route writes it for each request, on the event loop."""

    @cache
    def text(root_path: str) -> bytes:
        return compact(app.openapi() | ({"servers": [{"url": root_path}]} if root_path else {})).encode()

    def read_openapi(request: Request) -> Response:
        with writing:
            return answer(text(request.scope.get("root_path", "").rstrip("/")))

    writing = Lock()
    app.router.routes.insert(0, Route("/openapi.json", read_openapi, include_in_schema=False))

"""Routes for whoever runs the service. They need no token."""

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from truebid.api.responses import answer, problems
from truebid.refusals import Unavailable
from truebid.service.health import ping
from truebid.web.services import services_of

router = APIRouter(tags=["Operations"])


@router.get("/healthz")
async def check_health() -> Response:
    """The process is alive."""
    return answer({"status": "ok"})


@router.get("/readyz", responses={503: problems()[503]})
def check_readiness(request: Request) -> Response:
    """The database answers, and the worker inside, if any, has compiled its kernels."""
    services = services_of(request)
    ping(services.context)
    if services.worker and not services.worker.ready.is_set():
        raise Unavailable("The clearing worker is still starting.")
    return answer({"status": "ready"})


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def read_metrics(request: Request) -> Response:
    """For Prometheus. They hold nothing about any bid."""
    return Response(generate_latest(request.app.state.metrics.registry), media_type=CONTENT_TYPE_LATEST)

"""The long-lived parts of one server, as a route finds them."""

from typing import NamedTuple

from starlette.requests import Request

from app.service.access import Gate
from app.service.bidding import Desk
from app.service.context import Context
from app.service.embedded import EmbeddedWorker


class Services(NamedTuple):
    context: Context
    gate: Gate
    desk: Desk
    worker: EmbeddedWorker | None


def services_of(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


def context_of(request: Request) -> Context:
    return services_of(request).context

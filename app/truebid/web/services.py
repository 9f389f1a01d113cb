"""The long-lived parts of one server, as a route finds them."""

from typing import NamedTuple

from starlette.requests import Request

from truebid.domain.origins import origin_of
from truebid.processes.embedded import EmbeddedWorker
from truebid.service.accounts.authentication import Authenticator
from truebid.service.bidding.bids import BidWriter
from truebid.service.context import Context
from truebid.service.notifications.streams import Streams


class Services(NamedTuple):
    context: Context
    authenticator: Authenticator
    bid_writer: BidWriter
    streams: Streams
    worker: EmbeddedWorker | None


def services_of(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


def context_of(request: Request) -> Context:
    return services_of(request).context


def public_url(request: Request) -> str:
    """Return the start of a link that others will follow: `TRUEBID_PUBLIC_URL`, or else the request's own origin."""
    return origin_of(context_of(request).settings.public_url or "") or str(request.base_url).removesuffix("/")

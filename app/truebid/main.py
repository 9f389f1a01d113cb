"""Puts the API and the console together as one ASGI application."""

from importlib.metadata import version

from fastapi import Depends, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from truebid.api import (
    applications,
    attachments,
    auctions,
    award_sheets,
    bid_sheets,
    bidders,
    bids,
    events,
    imports,
    invitations,
    members,
    notices,
    operations,
    questions,
    responses,
    results,
    scenarios,
    sealing,
    webhooks,
)
from truebid.api.bid_fast_path import BidFastPath
from truebid.api.cors import with_cors
from truebid.api.openapi import complete_openapi
from truebid.api.unknown_fields import refuse_unknown_fields
from truebid.console.pages import refusal_page
from truebid.console.routes import add_console
from truebid.processes.embedded import EmbeddedWorker
from truebid.refusals import NotFound, Refusal
from truebid.service.accounts.authentication import Authenticator
from truebid.service.bidding.bids import BidWriter
from truebid.service.context import Context
from truebid.service.notifications.streams import Streams
from truebid.web.access import start_anonymous
from truebid.web.observing import Metrics, Observed
from truebid.web.public_allowance import PublicAllowance
from truebid.web.refusal_pacing import RefusalPacing
from truebid.web.request_timeout import RequestTimeout
from truebid.web.services import Services

_DESCRIPTION = """
Truthful combinatorial auctions. An auctioneer creates an auction and registers bidders, each bidder posts one sealed
bid, and the close gives winners, payments and a certificate.

Send a token as `Authorization: Bearer TOKEN`. Money is a decimal string, and is never rounded.
"""

_ROUTERS = (
    auctions.router,
    bidders.router,
    bids.router,
    imports.router,
    results.router,
    notices.router,
    events.router,
    invitations.router,
    webhooks.router,
    operations.router,
    sealing.router,
    members.router,
    applications.router,
    questions.router,
    attachments.router,
    bid_sheets.router,
    award_sheets.router,
    scenarios.router,
)


def create_app(context: Context, worker: EmbeddedWorker | None = None) -> ASGIApp:
    """Return the API and the console as one application. The context's database must be migrated."""
    app = FastAPIOffline(
        title="Truebid",
        version=version("truebid"),
        description=_DESCRIPTION,
        redoc_url=None,
        redirect_slashes=False,
        separate_input_output_schemas=False,
        dependencies=[Depends(start_anonymous), Depends(refuse_unknown_fields)],
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None},
        telemetry={"tracing": False, "metrics": False, "logs": False},  # it could export what our own logs leave out
        exception_handlers=dict.fromkeys((Refusal, RequestValidationError, HTTPException, Exception), _on_error),
    )
    app.state.services = Services(context, Authenticator(context), BidWriter(context), Streams(context), worker)
    app.state.metrics = Metrics(context)
    for router in _ROUTERS:
        app.include_router(router)
    add_console(app)
    complete_openapi(app)
    operations.serve_openapi_from_memory(app)
    app.add_middleware(PublicAllowance, refused=responses.refused)
    timed = RequestTimeout(BidFastPath(app), context, responses.refused)
    return Observed(RefusalPacing(with_cors(timed, context.settings.cors_origins)), app.state.metrics)


async def _on_error(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = responses.bad_parameters(error)
    if isinstance(error, Refusal):
        return responses.refused(error)
    if isinstance(error, HTTPException):
        if "text/html" in request.headers.get("accept", "") and not request.scope["path"].startswith("/v1"):
            return refusal_page(request, NotFound("There is no page at this address."))
        return responses.unrouted(request, error)
    return responses.failed()

"""Adds the console to an application."""

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from truebid.console import (
    applications,
    attachments,
    bid_sheets,
    bidding,
    creating,
    disclosed_bids,
    importing,
    inviting,
    live,
    mailing,
    members,
    notices,
    open_call,
    provider_sign_in,
    questions,
    running,
    scenarios,
    sealing,
    sign_in,
    verifying,
    webhooks,
    winner_sheets,
)
from truebid.console.pages import STATIC

ROUTERS = (
    sign_in.router,
    bidding.router,
    bid_sheets.router,
    importing.router,
    creating.router,
    disclosed_bids.router,
    inviting.router,
    running.router,
    sealing.router,
    scenarios.router,
    live.router,
    mailing.router,
    notices.router,
    verifying.router,
    webhooks.router,
    members.router,
    provider_sign_in.router,
    open_call.router,
    applications.router,
    questions.router,
    attachments.router,
    winner_sheets.router,
)


def add_console(app: FastAPI) -> None:
    for router in ROUTERS:
        app.include_router(router)
    app.mount("/static", StaticFiles(directory=STATIC))

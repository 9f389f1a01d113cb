"""Adds the console to an application."""

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from truebid.console import bidding, creating, entrance, running
from truebid.console.pages import STATIC


def add_console(app: FastAPI) -> None:
    for pages in (entrance, creating, running, bidding):
        app.include_router(pages.router)
    app.mount("/static", StaticFiles(directory=STATIC))

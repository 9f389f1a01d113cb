"""Adds the console to an application."""

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from app.console import bidding, creating, entrance, running
from app.console.pages import STATIC


def add_console(app: FastAPI) -> None:
    for pages in (entrance, creating, running, bidding):
        app.include_router(pages.router)
    app.mount("/static", StaticFiles(directory=STATIC))

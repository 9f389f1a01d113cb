"""Real Chromium. Set SCREENSHOTS to a folder to audit every page and keep its picture, at desktop and phone width."""

import os
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.console.steps import loaded
from tests.rig import TOKEN
from truebid.console.sessions import AUCTIONEER

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LIGHT = ["--disable-gpu", "--disable-software-rasterizer", "--in-process-gpu", "--disable-site-isolation-trials"]
BUILDS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the first is the lightest

expect.set_options(timeout=30_000)


def running_browser():
    """While this is open, Playwright's event loop runs in this thread, and `asyncio.run` cannot be used."""
    with sync_playwright() as playwright:
        names = (*BUILDS, playwright.chromium.executable_path)
        if not (program := next(filter(None, map(shutil.which, names)), None)):
            pytest.skip("no Chromium was found on PATH")
        yield playwright.chromium.launch(
            executable_path=program,
            args=[*QUIET, *LIGHT, "--no-proxy-server", "--enable-bfcache"],  # as people's browsers cache pages
            ignore_default_args=["--disable-back-forward-cache"],
        )


@pytest.fixture(scope="package")
def browser():
    yield from running_browser()


@pytest.fixture
def site(shared_server):
    return shared_server("sqlite")


@pytest.fixture
def visit(browser, site):
    """Opens a page as a new visitor. No visit may break the content policy, fail in a script or leave the site."""
    contexts, faults = [], []

    def open_page(address=None, **options):
        contexts.append(browser.new_context(base_url=site.url, timezone_id="Europe/Oslo", locale="en-GB", **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((site.url, "data:")) or faults.append(request.url))
        if address:
            page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def auctioneer(visit):
    """A blank page, with the cookie that signing in would give."""
    cookie = {"name": AUCTIONEER, "value": TOKEN, "domain": "127.0.0.1", "path": "/", "httpOnly": True}
    return visit(storage_state={"cookies": [cookie]})


@pytest.fixture
def look():
    """Checks that a page fits a phone and a desktop and, with `audit`, that axe finds no fault of accessibility."""

    def check(page, name, audit=False):
        loaded(page)
        for kind, width in (("phone", 360), ("desktop", 1200)):
            page.set_viewport_size({"width": width, "height": 700})
            if folder := os.environ.get("SCREENSHOTS"):
                page.screenshot(path=Path(folder, f"{name}-{kind}.png"), full_page=True)
            assert page.evaluate("() => document.documentElement.scrollWidth") <= width, (name, kind)
        if audit or folder:
            found = Axe().run(page)
            assert not found.violations_count, f"{name}: {found.generate_report()}"

    return check

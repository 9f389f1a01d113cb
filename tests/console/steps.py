"""What a person does in the console."""

import re
from contextlib import suppress

from playwright.sync_api import Error, expect

from tests.client import Auction, call
from tests.rig import eventually
from truebid.console.invitees import read_invitees

HOSTILE = "<script>alert(1)</script>"


def loaded(page):
    """Waits until the page's scripts have run. Playwright's own wait never ends if a download interrupted the load."""

    def is_complete():
        with suppress(Error):  # another page is replacing this one
            return page.evaluate("() => document.readyState") == "complete"

    eventually(is_complete)


def press(page, name):
    """Clicks a button or a link, and waits for the page that it leads to."""
    target = page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True))
    target.click()
    loaded(page)


def says(page, text):
    expect(page.get_by_role("main")).to_contain_text(text)


def fill_row(page, row, **cells):
    for label, text in cells.items():
        page.get_by_role("group", name=row, exact=True).get_by_label(label, exact=True).fill(text)


def downloaded(page, name):
    loaded(page)
    with page.expect_download() as download:
        press(page, name)
    return download.value.path()


def invite(page, *names):
    page.get_by_label("Names, one on each line").fill("\n".join(names))
    press(page, "Make invitation links")
    return [page.get_by_label(f"Link for {person.name}").input_value() for person in read_invitees("\n".join(names))]


def open_draft(page, kind="auction"):
    press(page, "Open for bidding")
    press(page, f"Open the {kind}")
    says(page, "Close now")


def close(page, kind="auction"):
    press(page, "Close now")
    press(page, f"Close the {kind}")
    expect(page.locator("#award")).to_be_visible()


def shown_auction(site, page):
    """The auction whose page this is, as the API has it."""
    page.wait_for_url(re.compile(r"/auctions/\w+([?#].*)?$"))
    auction_id = re.search(r"/auctions/(\w+)", page.url)[1]
    return Auction(site, document=call(site, "GET", f"/v1/auctions/{auction_id}", expect=200).json())


def choose(page, text, label="File", name="bids.csv"):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label(label, exact=True).set_input_files(file)

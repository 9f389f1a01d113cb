"""An auctioneer runs a sale from its form to its result. The bids come through the API."""

import csv
import json
import re

from playwright.sync_api import expect

from tests.client import Auction, call, verifies
from tests.console.steps import HOSTILE, close, downloaded, fill_row, invite, open_draft, press, says, shown_auction
from tests.crowd import query
from tests.support import ROOT


def test_an_auction_of_goods_from_the_form_to_the_outcome(site, auctioneer, look):
    auctioneer.goto("/auctions")
    page = auctioneer
    press(page, "New auction")
    page.get_by_label("Title").fill("Harbour slots")
    page.get_by_label("Currency").fill("EUR")
    page.get_by_label("Deadline").fill("2091-01-10T12:00")
    fill_row(page, "Good 1", Name="North berth")
    fill_row(page, "Good 3", Name="Crane", Supply="three", Reserve="50")
    press(page, "Add rows")
    fill_row(page, "Good 5", Name=HOSTILE)
    page.keyboard.press("Enter")
    expect(page.locator(":focus")).to_have_accessible_description(re.compile("whole number"))
    expect(page.locator(":focus")).to_have_value("three")
    page.get_by_text("More settings").click()
    look(page, "new-goods")
    fill_row(page, "Good 3", Supply="3")
    page.get_by_label("Their outcome and the totals").check()
    press(page, "Review the draft")
    says(page, "10 Jan 2091, 12:00")
    open_draft(page)
    expect(page.get_by_role("link", name="Close now")).to_have_class("button quiet")
    address, auction = page.url, shown_auction(site, page)
    assert auction.document["closes_at"] == "2091-01-10T11:00:00Z"

    links = invite(page, "Nordic Freight", HOSTILE, "=Baltic Line")
    page.get_by_role("button", name="Copy").first.click()
    says(page, "Copied")
    look(page, "links")
    sheet = list(csv.reader(downloaded(page, "Download as CSV").read_text("utf-8-sig").splitlines()))
    assert sheet[3] == ["'=Baltic Line", links[2]]

    auction.tokens = {name: link.partition("#")[2] for name, link in zip("xyz", links, strict=True)}
    receipt = auction.bid("x", "1777.25", {"North berth": 1, "Crane": 2}, expect=201).json()["receipt"]
    auction.bid("y", 600, ["North berth"], expect=201)
    page.goto(address)
    says(page, "2 of 3 have bid")
    assert "777.25" not in page.content()
    look(page, "auction-open", audit=True)
    press(page, "Move the deadline")
    expect(page.get_by_label("Bidding ends")).to_have_value("2091-01-10T12:00")
    page.get_by_label("Bidding ends").fill("2091-01-09T12:00")
    press(page, "Move the deadline")
    says(page, "can only be postponed")
    page.get_by_label("Bidding ends").fill("2091-01-11T12:00")
    press(page, "Move the deadline")
    says(page, "11 Jan 2091")
    close(page)

    expect(page.locator(".figures")).to_contain_text(re.compile(r"1,777.25 EUR.*774.60 EUR.*The best possible", re.S))
    says(page, HOSTILE)
    expect(page.get_by_role("main")).not_to_contain_text(re.compile("VCG|\\btag|rules on|of all\\b"))
    expect(page.get_by_text("Price of a unit")).to_be_hidden()
    look(page, "results-small")
    assert verifies(json.loads(downloaded(page, "Record").read_text()), receipt)
    assert downloaded(page, "Spreadsheet").read_bytes().startswith(b"PK")
    assert not [link for link in links if link.partition("#")[2] in site.log]


def test_a_network_auction_from_the_form_to_the_path(site, auctioneer, look):
    page = auctioneer
    page.goto("/new/network")
    page.get_by_label("Title").fill("Backbone")
    for row, (source, target) in enumerate([("Oslo", "Rome"), ("Oslo", HOSTILE), (HOSTILE, "Rome")], 1):
        fill_row(page, f"Link {row}", From=source, To=target, Capacity="10")
    look(page, "new-network", audit=True)
    press(page, "Review the draft")
    open_draft(page)
    auction = shown_auction(site, page)
    bids = [{"bidder": name, "value": value} for name, value in (("Direct", "90"), ("Detour", "80"))]
    ask = {"source": "Oslo", "target": "Rome", "demand": 8}
    auction.call("POST", "/imports", {"bids": [bid | ask for bid in bids]}, expect=201)
    close(page)
    expect(page.locator("svg:visible .load")).to_have_text(["8/10"] * 3)
    expect(page.locator("svg:visible .route")).to_have_count(1)
    press(page, "Show path of Detour")
    expect(page.locator("svg:visible .route")).to_have_count(2)
    look(page, "results-network")


def test_an_uploaded_sheet_is_previewed_before_anything_is_stored(site, auctioneer):
    auctioneer.goto("/auctions")
    page, examples = auctioneer, ROOT / "examples"
    newest = call(site, "GET", "/v1/auctions?limit=1").json()
    press(page, "Upload a sheet")
    page.get_by_label("File", exact=True).set_input_files(examples / "harbour.csv")
    page.get_by_label("Goods or links, if").set_input_files(examples / "harbour-goods.csv")
    press(page, "Preview")
    says(page, "6 bids on 4 goods")
    assert call(site, "GET", "/v1/auctions?limit=1").json() == newest
    press(page, "Review the draft")
    assert len(shown_auction(site, page).everything("/bidders")) == 6


def test_the_results_of_a_large_auction_are_paged_and_searched(site, auctioneer):
    auction = Auction(site, goods=[{"name": f"lot {n}"} for n in range(2000)])
    auction.add(*((f"Firm {n}", n, [f"lot {n % 30}"]) for n in range(1200)), expect=201)
    auction.close()
    auctioneer.goto(f"/auctions/{auction.id}")
    assert len(auctioneer.content()) < 60_000
    auctioneer.get_by_role("searchbox", name="Find a bidder").fill("firm 11")
    auctioneer.keyboard.press("Enter")
    auctioneer.get_by_label("Pages of outcomes").get_by_text("Next").click()
    says(auctioneer, "26 to 50 of 111")
    press(auctioneer, "Won")
    says(auctioneer, "1 to 25 of 30")


def test_a_clearing_shows_its_progress_and_then_the_result_by_itself(site, auctioneer, look):
    page, auction = auctioneer, Auction(site)

    def change(columns):
        query(site.database_url, f"UPDATE auctions SET {columns} WHERE id = '{auction.id}'")

    change(f"state = 'closing', retry_at = {4 * 10**15}")  # no worker takes it before 2096
    page.goto(f"/auctions/{auction.id}")
    says(page, "Queued")
    change("stage = 'Pricing bids', percent = 40")
    expect(page.get_by_label("Pricing bids: 40%")).to_have_attribute("value", "40")
    change("failure = 'The clearing failed.'")
    says(page, "Cancel the auction")
    look(page, "clearing")
    change("retry_at = 0")
    says(page, "closed with no bids")

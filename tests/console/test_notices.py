"""The award notice, and the page that checks a file, in Chromium."""

import json

from playwright.sync_api import expect

from tests.client import Auction
from tests.console.bidder_steps import accept
from tests.console.steps import HOSTILE, downloaded, press, says
from tests.support import CASES, ROOT
from truebid.processes import checking

STORED = ROOT / "tests" / "stored" / "notices"


def check(page, content, record=None):
    page.goto("/verify")
    file = {"name": "mine.json", "mimeType": "application/json", "buffer": content}
    page.get_by_label("Drop the file here").set_input_files(file)
    if record:
        page.get_by_label("The record to check").set_input_files(file | {"buffer": record})
    press(page, "Check")


def test_a_winner_prints_and_keeps_its_notice_and_anybody_checks_it(site, visit, look):
    auction = Auction(site, "Ada", "Ben", title="Harbour slots", currency="EUR", seller=HOSTILE, disclosure="own")
    receipt = auction.bid("Ada", "4321.09", {"A": 1, "C": 2}, expect=201).json()["receipt"]
    auction.bid("Ben", "1000", expect=201)
    page = accept(visit, f"/invitation#{auction.tokens['Ada']}", permissions=["clipboard-read", "clipboard-write"])
    assert json.loads(downloaded(page, "the signed receipt").read_text())["receipt"] == receipt
    record = auction.record()
    press(page, "Your award notice")
    payment = float(record["outcomes"][0]["payment"])
    says(page, f"Ada won, and owes {payment:,.2f} EUR to {HOSTILE}")
    says(page, "2 \N{MULTIPLICATION SIGN} C")
    press(page, "Copy")
    assert page.evaluate("() => navigator.clipboard.readText()") == receipt
    look(page, "award-notice", audit=True)
    notice = downloaded(page, "Download the file to keep").read_bytes()
    page.emulate_media(media="print")
    expect(page.get_by_text(receipt)).to_be_visible()

    anybody = visit("/")
    press(anybody, "check a notice or a record")
    assert downloaded(anybody, "Download the verifier").read_bytes() == checking.verifier_archive()
    check(anybody, notice, json.dumps(record).encode())
    says(anybody, "This notice is genuine")
    says(anybody, f"Won, and pays {payment:,.2f} EUR")
    expect(anybody.locator(".checks strong")).to_have_text(["Yes"] * 7)
    check(anybody, notice.replace(b'"won":true', b'"won":false'))
    expect(anybody.get_by_role("alert")).to_contain_text("Do not rely on this notice It was forged")
    expect(anybody.locator(".checks .no")).to_contain_text("Is this outcome the one that was signed?")
    expect(anybody.get_by_role("main")).not_to_contain_text("What it says")
    look(anybody, "verify-forged", audit=True)


def test_the_page_takes_a_record_but_no_other_servers_notice_and_nothing_too_large(visit, tmp_path):
    page = visit()
    for content, verdict in (
        ((STORED / "record-network.json").read_bytes(), "This record is correct"),
        ((STORED / "notice-goods.json").read_bytes(), "This server did not sign it"),
        (HOSTILE.encode(), "This file could not be checked"),
    ):
        check(page, content)
        says(page, verdict)
    (large := tmp_path / "large.json").write_bytes(bytes(checking.MOST_BYTES + 1))
    page.goto("/verify")
    page.get_by_label("Drop the file here").set_input_files(large)  # by its path, as Playwright is slow to pass bytes
    press(page, "Check")
    says(page, "limit of 16 MB")


def test_the_auctioneer_gets_each_bidders_notice_alone(site, auctioneer):
    tender = Auction(site, "Ada & Co", "Ben", direction="buy", goods=[{"name": lot, "reserve": "100"} for lot in "AB"])
    offers = [{"bundle": [lot], "value": cost} for lot, cost in (("A", "60"), ("B", "70"))]
    tender.call("POST", "/bids", {"offers": offers}, by="Ada & Co", expect=201)
    tender.bid("Ben", "88.88", expect=201)
    tender.close()
    auctioneer.goto(f"/auctions/{tender.id}")
    press(auctioneer, "Notice for Ada & Co")
    says(auctioneer, "Ada & Co won, and is owed 188.88 by the buyer")
    notice = json.loads(downloaded(auctioneer, "Download the file to keep").read_text())
    assert notice == tender.get("/outcomes/me/notice", by="Ada & Co")
    auctioneer.goto(f"/auctions/{tender.id}/bidders/{tender.ids['Ben']}")
    press(auctioneer, "Notice")
    says(auctioneer, "Ben did not win, and is owed nothing")

    network = Auction(site, "Cy", network=CASES["network-detour"]["auction"]["network"])
    source, target = (network.document["network"]["links"][0][end] for end in ("source", "target"))
    network.call("POST", "/bids", {"source": source, "target": target, "value": "5"}, by="Cy", expect=201)
    network.close()
    auctioneer.goto(f"/auctions/{network.id}/notice?name=Cy")
    says(auctioneer, f"1 unit from {source} to {target}")

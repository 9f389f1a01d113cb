import csv
import json
import re

from playwright.sync_api import expect

from tests.client import Auction, call, in_seconds, verifies
from tests.console.steps import (
    HOSTILE,
    accept,
    close,
    downloaded,
    fill_row,
    invite,
    open_draft,
    press,
    says,
    shown_auction,
    submit,
)
from tests.crowd import query
from tests.rig import TOKEN, Server
from tests.support import ROOT


def test_an_auction_of_goods_from_the_form_to_the_outcome(site, visit, auctioneer, look):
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
    look(page, "auction-empty")
    address, auction = page.url, shown_auction(site, page)
    assert auction.document["closes_at"] == "2091-01-10T11:00:00Z"

    links = invite(page, "Nordic Freight", HOSTILE, "=Baltic Line")
    page.get_by_role("button", name="Copy").first.click()
    says(page, "Copied")
    look(page, "links")
    sheet = list(csv.reader(downloaded(page, "Download as CSV").read_text("utf-8-sig").splitlines()))
    assert sheet[3] == ["'=Baltic Line", links[2]]

    scanner = visit(links[0])
    says(scanner, "You are invited as Nordic Freight")
    look(scanner, "invitation")
    winner, loser, quitter = (accept(visit, link) for link in links)
    press(scanner, "Accept the invitation")
    says(scanner, "has been used")
    look(scanner, "invitation-used")

    expect(winner.get_by_role("timer")).to_contain_text("min left")
    winner.get_by_label("North berth").check()
    winner.get_by_label("Crane").fill("4")
    winner.get_by_label("Your offer").fill("1500")
    press(winner, "Review the bid")
    expect(winner.get_by_label("Crane")).to_have_accessible_description(re.compile("supply of"))
    expect(winner.get_by_label("North berth")).to_be_checked()
    look(winner, "bid-goods")
    winner.get_by_label("Crane").fill("2")
    press(winner, "Review the bid")
    look(winner, "review")
    winner.get_by_role("button", name="Submit the bid").dblclick()
    says(winner, "Your bid is placed")
    assert query(site.database_url, f"SELECT arrivals FROM auctions WHERE id = '{auction.id}'") == [(1,)]
    press(winner, "Revise")
    expect(winner.get_by_label("Crane")).to_have_value("2")
    submit(winner, "1777.25")
    receipt = winner.locator("#receipt").inner_text()
    look(winner, "receipt")
    for bidder, offer in ((loser, "600"), (quitter, "5000")):
        bidder.get_by_label("North berth").check()
        submit(bidder, offer)
    press(quitter, "Withdraw")
    look(quitter, "withdraw")
    press(quitter, "Withdraw your bid")
    says(quitter, "Your bid is withdrawn")

    page.goto(address)
    says(page, "2 of 3 have bid")
    assert "777.25" not in page.content()
    look(page, "auction-open")
    press(page, "Move the deadline")
    expect(page.get_by_label("Bidding ends")).to_have_value("2091-01-10T12:00")
    page.get_by_label("Bidding ends").fill("2091-01-09T12:00")
    press(page, "Move the deadline")
    says(page, "can only be postponed")
    look(page, "deadline")
    page.get_by_label("Bidding ends").fill("2091-01-11T12:00")
    press(page, "Move the deadline")
    says(page, "11 Jan 2091")
    close(page)

    expect(page.locator(".figures")).to_contain_text(re.compile(r"1,777.25 EUR.*774.60 EUR.*The best possible", re.S))
    says(page, HOSTILE)
    look(page, "results-small")
    assert verifies(json.loads(downloaded(page, "Record").read_text()), receipt)
    assert downloaded(page, "Spreadsheet").read_bytes().startswith(b"PK")
    for bidder, outcome in (
        (winner, "You won, and pay 774.60 EUR"),
        (loser, "ran out"),
        (quitter, "owe nothing"),
    ):
        says(bidder, outcome)
    assert "Nordic" not in loser.content()
    look(winner, "outcome-won")
    look(loser, "outcome-lost")
    assert not [link for link in links if link.partition("#")[2] in site.log]


def test_a_network_auction_from_the_form_to_the_path(visit, auctioneer, look):
    page = auctioneer
    page.goto("/new/network")
    page.get_by_label("Title").fill("Backbone")
    for row, (source, target) in enumerate([("Oslo", "Rome"), ("Oslo", HOSTILE), (HOSTILE, "Rome")], 1):
        fill_row(page, f"Link {row}", From=source, To=target, Capacity="10")
    look(page, "new-network")
    press(page, "Review the draft")
    look(page, "draft-network")
    open_draft(page)
    bidders = [accept(visit, link) for link in invite(page, "Direct", "Detour")]
    for bidder, offer in zip(bidders, ("90", "80"), strict=True):
        bidder.get_by_label("From").select_option("Oslo")
        bidder.get_by_label("To", exact=True).select_option("Rome")
        bidder.get_by_label("Demand").fill("11")
        bidder.get_by_label("Your offer").fill(offer)
        press(bidder, "Review the bid")
        expect(bidder.get_by_label("Demand")).to_have_accessible_description(re.compile("more than 10"))
        look(bidder, "bid-network")
        bidder.get_by_label("Demand").fill("8")
        submit(bidder, offer)
    press(page, "Back to the auction")
    close(page)
    expect(page.locator("svg:visible .load")).to_have_text(["8/10"] * 3)
    expect(page.locator("svg:visible .route")).to_have_count(1)
    press(page, "Show path of Detour")
    expect(page.locator("svg:visible .route")).to_have_count(2)
    says(bidders[1], f"Your path: Oslo-{HOSTILE}, {HOSTILE}-Rome")
    look(bidders[1], "outcome-network")


def test_an_uploaded_sheet_is_previewed_before_anything_is_stored(site, auctioneer, look):
    page, examples = auctioneer, ROOT / "examples"
    newest = call(site, "GET", "/v1/auctions?limit=1").json()
    press(page, "Upload a sheet")
    bad = {"name": "bad.csv", "mimeType": "text/csv", "buffer": b"Bidder,Bundle,Price\nx,A,soon\ny,2 x A,1\n"}
    page.get_by_label("File", exact=True).set_input_files(bad)
    press(page, "Preview")
    expect(page.locator(".faults li")).to_have_count(2)
    assert "--" not in page.locator(".faults").inner_text()
    look(page, "upload-refused")
    page.get_by_label("File", exact=True).set_input_files(examples / "harbour.csv")
    page.get_by_label("Goods or links, if").set_input_files(examples / "harbour-goods.csv")
    page.get_by_label("Title").fill("Harbour slots, week 14")
    page.get_by_label("Currency").fill("EUR")
    press(page, "Preview")
    says(page, "6 bids on 4 goods")
    look(page, "upload-preview")
    assert call(site, "GET", "/v1/auctions?limit=1").json() == newest
    press(page, "Review the draft")
    open_draft(page)
    close(page)
    expect(page.locator(".figures")).to_contain_text("The best possible")
    look(page, "results")
    press(page, "Lost")
    expect(page.locator("#outcomes .why.won")).to_have_count(0)

    page.goto("/new/file")
    page.get_by_label("File", exact=True).set_input_files(examples / "bandwidth.json")
    press(page, "Preview")
    says(page, "How it was read")
    page.get_by_label("Title").fill("Backbone bandwidth")
    press(page, "Review the draft")
    open_draft(page)
    close(page)
    look(page, "results-network")
    press(page, "Auctions")
    look(page, "auctions")


def test_among_ten_thousand_goods_a_bidder_searches_and_keeps_what_it_chose(site, visit, auctioneer, look):
    auction = Auction(site, "x", goods=[{"name": f"lot {n}"} for n in range(10_000)], disclosure="own")
    auction.add(*((f"Firm {n}", n, [f"lot {n % 30}"]) for n in range(1200)), expect=201)
    page = accept(visit, f"/invitation#{auction.tokens['x']}")
    page.get_by_label("lot 3", exact=True).check()
    page.get_by_label("Your offer").fill("9000")
    press(page, "Next")
    says(page, "26 to 50 of 10,000")
    page.get_by_label("Find a good").fill("T 987")
    page.keyboard.press("Enter")
    page.get_by_label("lot 9876").check()
    look(page, "bid-many")
    press(page, "Review the bid")
    says(page, re.compile(r"lot 3.*lot 9876.*9,000.00", re.S))
    press(page, "Submit the bid")
    says(page, "Your bid is placed")
    auction.close()
    auctioneer.goto(f"/auctions/{auction.id}")
    assert len(auctioneer.content()) < 60_000
    look(auctioneer, "results-many")
    auctioneer.get_by_role("searchbox", name="Find a bidder").fill("firm 11")
    auctioneer.keyboard.press("Enter")
    auctioneer.get_by_label("Pages of outcomes").get_by_text("Next").click()
    says(auctioneer, "26 to 50 of 111")
    press(auctioneer, "Won")
    says(auctioneer, "1 to 25 of 29")
    says(page, "You won")
    assert "Welfare" not in page.content()


def test_a_bidder_needs_no_script_and_can_come_back_with_its_token(site, visit, auctioneer, look):
    auction = Auction(site, "x")
    page = visit("/invitation", java_script_enabled=False)
    page.get_by_label("Invitation link").fill(f"{site.url}/invitation#{auction.tokens['x']}")
    press(page, "Continue")
    press(page, "Accept the invitation")
    page.get_by_label("A", exact=True).check()
    submit(page, "4")
    press(page, "Your token")
    token = page.locator(".secret input").get_attribute("value")
    assert token != auction.tokens["x"]
    press(page, "Sign out")
    page.goto(f"/bid/{auction.id}")
    says(page, "holds no token")

    other = visit("/")
    look(other, "sign-in")
    other.get_by_label("Your token").fill(token)
    press(other, "Sign in")
    says(other, "4.00")
    press(other, "Your token")
    look(other, "own-token")
    auctioneer.goto(f"/auctions/{auction.id}")
    press(auctioneer, "x")
    press(auctioneer, "New link")
    look(auctioneer, "new-link")
    press(auctioneer, "Make a new link")
    again = accept(visit, auctioneer.get_by_label("Link for x").input_value())
    says(again, "not shown until the close")
    press(auctioneer, "Back to the auction")
    says(auctioneer, "Link replaced 1 time")
    press(auctioneer, "Cancel the auction")
    look(auctioneer, "cancel")
    press(auctioneer, "Cancel the auction")
    says(auctioneer, "was cancelled")
    says(again, "cancelled this auction")
    again.goto("/nowhere")
    look(again, "not-found")


def test_two_bidders_in_one_browser_a_restart_and_the_back_button_mix_nothing_up(site, visit):
    auction = Auction(site, "Ann", "Bob")
    ann = accept(visit, link := f"/invitation#{auction.tokens['Ann']}")
    ann.get_by_label("C", exact=True).fill("9")
    ann.get_by_label("Your offer").fill("1,500")
    press(ann, "Review the bid")
    expect(ann.locator(".error")).to_have_count(2)
    ann.get_by_label("C", exact=True).fill("2")
    ann.get_by_label("Your offer").fill("50")
    press(ann, "Review the bid")
    bob = ann.context.new_page()
    bob.goto(f"/invitation#{auction.tokens['Bob']}")
    press(bob, "Accept the invitation")
    bob.get_by_label("B", exact=True).check()
    submit(bob, "7")
    press(ann, "Submit the bid")
    says(ann, "was for another bidder")

    ann.context.clear_cookies(name="truebid_browser")  # all that a restart drops
    ann.goto(link)
    ann.get_by_label("A", exact=True).check()
    submit(ann, "3")
    press(ann, "Withdraw")
    press(ann, "Withdraw your bid")
    says(ann, "is withdrawn")
    ann.evaluate("history.go(-2)")
    ann.wait_for_url("**/*placed=1", wait_until="commit")
    says(ann, "Choose your bundle")
    assert auction.values() == [("Bob", "7.00")]


def test_a_clearing_shows_progress_and_then_the_result_by_itself(new_database, browser, look):
    with Server(url := new_database("postgresql"), "--no-worker") as server, browser.new_context() as context:
        context.add_cookies([{"name": "truebid_auctioneer", "value": TOKEN, "url": server.url}])
        page = context.new_page()
        page.goto(server.url)
        says(page, "no auctions yet")
        look(page, "auctions-empty")
        page.goto(f"{server.url}/auctions/{Auction(server, closes_at=in_seconds(2)).id}")
        says(page, "Waiting for a worker")
        query(url, "UPDATE auctions SET stage = 'Pricing bids', percent = 40")
        expect(page.get_by_label("Pricing bids: 40%")).to_have_attribute("value", "40")
        look(page, "clearing")
        failing, other = Auction(server), context.new_page()
        failing.call("POST", "/close?wait=0")
        query(url, f"UPDATE auctions SET failure = 'The clearing failed.' WHERE id = '{failing.id}'")
        other.goto(f"{server.url}/auctions/{failing.id}")
        look(other, "clearing-failed")
        press(other, "Cancel the auction")
        press(other, "Cancel the auction")
        says(other, "was cancelled")
        look(other, "cancelled")
        with Server(url):
            says(page, "closed with no bids")
        look(page, "results-empty")

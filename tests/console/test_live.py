"""Pages that keep themselves up to date, the history, webhooks, mail and a search that gives up, in Chromium."""

import re
from collections import defaultdict

import pytest
from playwright.sync_api import expect

from tests.client import Auction, in_seconds
from tests.console.steps import HOSTILE, invite, press, says
from tests.notifications.listeners import Mailbox, Receiver
from tests.rig import Server
from truebid.domain import event_words
from truebid.domain.events import EventType


@pytest.fixture(scope="module")
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="module")
def site(new_database, mailbox):
    mail = {
        "smtp_url": f"smtp://127.0.0.1:{mailbox.port}",
        "mail_from": "a@harbour.test",
        "public_url": "http://x.test",
    }
    with Server(new_database("sqlite"), webhook_hosts="127.0.0.1", solver_seconds="0.000001", **mail) as server:
        yield server
        assert '"level": "error"' not in server.log


def test_the_history_has_words_for_every_type_of_event():
    data = defaultdict(str, bids=1, name="x")
    assert not [kind for kind in EventType if kind in event_words.in_words({"type": kind, "data": data})]


def test_the_auctioneers_page_counts_bids_and_tells_the_history_while_it_types(site, auctioneer, look):
    auction = Auction(site, "Ada", HOSTILE, "Cy")
    auctioneer.goto(f"/auctions/{auction.id}")
    names = auctioneer.get_by_label("Names, one on each line")
    names.press_sequentially("Half a na")
    auction.bid("Ada", 5, expect=201)
    says(auctioneer, "1 of 3 have bid")
    auction.swap(HOSTILE)
    auction.call("PATCH", "", {"closes_at": in_seconds(7200)}, expect=200)
    auction.call("PATCH", f"/bidders/{auction.ids['Ada']}", {"name": "Ada Ltd"}, expect=200)
    auction.add(("Di", 3, ["B"]), expect=201)
    auction.call("DELETE", f"/bidders/{auction.ids['Cy']}?reason=No deposit", expect=204)
    says(auctioneer, "Cy removed: No deposit")
    expect(auctioneer.get_by_role("timer")).to_contain_text("1 h 59 min")
    auctioneer.keyboard.type("me")
    expect(names).to_have_value("Half a name")
    press(auctioneer, "All 8 events")
    for told in (f"{HOSTILE} accepted its link", "Ada renamed to Ada Ltd", "1 bid imported", "3 bidders added"):
        says(auctioneer, told)
    look(auctioneer, "history")
    auction.close()
    says(auctioneer, "Closed, with its result")


def test_a_close_takes_nothing_that_was_typed(site, auctioneer):
    auction = Auction(site, closes_at=in_seconds(7200))
    auctioneer.goto(f"/auctions/{auction.id}")
    auctioneer.get_by_label("Names, one on each line").fill("Half a name")
    auction.close()
    expect(auctioneer.get_by_text("This page is out of date")).to_be_visible()
    expect(auctioneer.get_by_role("timer")).to_have_count(0)
    expect(auctioneer.get_by_label("Names, one on each line")).to_have_value("Half a name")


def test_more_tabs_than_a_browser_has_connections_all_load_and_all_hear(site, auctioneer):
    auctioneer.goto("/auctions")
    auction = Auction(site, "Ada")
    tabs = [auctioneer.context.new_page() for _ in range(7)]
    for tab in tabs:
        tab.goto(f"/auctions/{auction.id}")
    auction.bid("Ada", 5, expect=201)
    for tab in tabs:
        says(tab, "1 of 1 have bid")


def test_mail_shows_in_the_list_and_the_others_get_prepared_text(site, auctioneer, mailbox, look):
    auction = Auction(site, title="Berths & cranes")
    mailbox.refused["gone@firms.test"] = "550 No such user"
    auctioneer.goto(f"/auctions/{auction.id}")
    (link,) = invite(auctioneer, "By hand")
    assert link.startswith("http://x.test/invitation#")
    auctioneer.get_by_text("Prepared text").click()
    expect(auctioneer.get_by_label("Message to By hand")).to_have_value(re.compile(f"Berths & cranes(.|\n)*{link}"))
    press(auctioneer, "Back to the auction")
    emails = {"Ada": "ada@firms.test", "Gone": "gone@firms.test"}
    auction.call("POST", "/bidders", {"names": list(emails), "emails": emails}, expect=201)
    says(auctioneer, "Invitation not mailed. The mail server refused this address (550).")
    says(auctioneer, "Invitation mailed")
    expect(auctioneer.get_by_role("row").filter(has_text="Gone").locator(".badge")).to_have_text("Not reached")
    look(auctioneer, "mail-states")
    press(auctioneer, "Ada")
    press(auctioneer, "Mail a new invitation")
    press(auctioneer, "Mail a new invitation")
    auction.tokens["Ada"] = mailbox.wait_for("ada@firms.test", "Invitation", 2).token
    assert auction.get(by="Ada")["title"] == "Berths & cranes"

    press(auctioneer, "Ada")
    says(auctioneer, "Invitation mailed")
    auction.swap("Ada")
    auctioneer.get_by_label("Email address").fill("bids@firms.test")
    press(auctioneer, "Save")
    expect(auctioneer.get_by_role("row").filter(has_text="bids@firms.test")).to_contain_text("Nothing mailed to this")


def test_a_webhook_is_added_tried_and_removed(auctioneer, look):
    auctioneer.goto("/auctions")
    press(auctioneer, "Webhooks")
    auctioneer.get_by_label("Address").fill("http://localhost/")
    press(auctioneer, "Add the webhook")
    says(auctioneer, "not public")
    with Receiver(500) as receiver:
        auctioneer.get_by_label("Address").fill(receiver.url)
        press(auctioneer, "Add the webhook")
        expect(auctioneer.get_by_label("Secret")).to_have_value(re.compile("^whsec_"))
        press(auctioneer, receiver.url)
        press(auctioneer, "Send a test")
        says(auctioneer, "The test failed. The receiver answered 500.")
        press(auctioneer, "Send a test")
        says(auctioneer, "The test arrived.")
        look(auctioneer, "webhook", audit=True)
    auctioneer.get_by_text("Remove this webhook").click()
    press(auctioneer, "Remove it")
    says(auctioneer, "You have no webhook.")


def test_a_search_that_gives_up_can_be_tried_again_cancelled_or_left_to_the_greedy(site, auctioneer, look):
    page = auctioneer

    def give_up(**volume):
        auction = Auction(site, "x", rule="optimal", goods=[{"name": name, "supply": 3} for name in "ABC"])
        auction.add(("y", 12, {"B": 2, "C": 2}), ("z", 14, {"A": 2, "C": 2}), expect=201)
        auction.call("POST", "/bids", {"bundle": {"A": 2, "B": 2}, "value": "10"} | volume, by="x", expect=201)
        page.goto(f"/auctions/{auction.id}/close")
        press(page, "Close the auction")
        says(page, "The search has stopped")
        return auction

    auction = give_up()
    expect(page.get_by_role("main")).not_to_contain_text("fallback=")
    look(page, "gave-up")
    attempts = auction.get()["clearing"]["attempts"]
    with page.expect_navigation():
        press(page, "Search again")
    says(page, "The search has stopped")
    assert auction.get()["clearing"]["attempts"] > attempts
    press(page, "Fall back on the greedy")
    press(page, "Fall back on the greedy")
    says(page, "Decided by a fallback")
    assert auction.record()["result"]["fallback"] == "greedy"

    give_up(bundle={"A": 1, "B": 1}, up_to=3)
    expect(page.get_by_text("Fall back")).to_have_count(0)
    press(page, "Cancel the auction")
    press(page, "Cancel the auction")
    says(page, "bids stay sealed")

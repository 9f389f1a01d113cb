"""An organisation's procedure in the browser: colleagues, the open call, questions and documents."""

import re

import pytest
from playwright.sync_api import expect

from tests.console.steps import HOSTILE, downloaded, press, says
from tests.organisations.parties import Organisation, apply, draft

LANES = [{"name": name, "reserve": "900"} for name in ("Oslo-Bergen", "Oslo-Trondheim")]


@pytest.fixture
def firm(site):
    return Organisation(site)


@pytest.fixture
def sign_in(visit):
    def signed_in(token, **options):
        page = visit("/", **options)
        page.get_by_label("Your token").fill(token)
        page.keyboard.press("Enter")
        page.wait_for_url("/auctions")
        return page

    return signed_in


def attach(page, name, content, button):
    page.get_by_label("File", exact=True).set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
    press(page, button)
    says(page, name)


def test_an_owner_adds_a_viewer_who_is_offered_no_change_and_is_signed_out_by_its_removal(firm, sign_in, look):
    auction, owner = firm.auction("x"), sign_in(firm.token)
    press(owner, "Colleagues")
    owner.get_by_label("Name").fill(HOSTILE)
    owner.get_by_label("Viewer").check()
    press(owner, "Add the colleague")
    viewer = sign_in(owner.get_by_label("Token", exact=True).input_value())
    look(owner, "member-token")
    press(viewer, "Test")
    says(viewer, "by Owner")
    look(viewer, "viewer")
    expect(viewer.get_by_role("main").locator("form[method=post]")).to_have_count(0)
    expect(viewer.get_by_role("link", name=re.compile("Close now|Copy|Cancel|Import"))).to_have_count(0)
    assert b"x added,Owner" in downloaded(viewer, "comma-separated text").read_bytes()
    for path in (f"/auctions/{auction.id}/close", f"/auctions/{auction.id}/bidders/{auction.ids['x']}", "/webhooks"):
        viewer.goto(path)
        says(viewer, "You are a viewer")
        expect(viewer.get_by_role("main").get_by_role("button")).to_have_count(0)

    press(owner, "Back to your colleagues")
    owner.get_by_label("Days to keep").fill("1461")
    press(owner, "Set the period")
    says(owner, "until 1,461 days after")
    look(owner, "members", audit=True)
    press(owner, "Owner")
    owner.get_by_label("Manager").check()
    press(owner, "Save")
    says(owner, "is the only owner")
    look(owner, "member")
    press(owner, "Make a new token")
    press(owner, "Back to your colleagues")
    auction.call("GET", expect=401)
    press(owner, HOSTILE)
    owner.get_by_label("Yes, remove").check()
    press(owner, "Remove the member")
    owner.wait_for_url("/members")
    viewer.goto("/auctions")
    says(viewer, "Sign in to go on")


def test_a_tender_runs_from_the_open_call_to_an_addendum(site, firm, sign_in, visit, look):
    tender = draft(site, token=firm.token, title="Freight lanes", direction="buy", goods=LANES, seller="Harbour Mill")
    buyer, home = sign_in(firm.add("Purchasing", "manager")["token"]), f"/auctions/{tender.id}"
    buyer.goto(home)
    press(buyer, "Documents")
    attach(buyer, "wrong.txt", b"wrong", "Add the document")
    press(buyer, "Remove wrong.txt")
    says(buyer, "has no documents")
    attach(buyer, "Specification.txt", b"Two days", "Add the document")
    look(buyer, "documents")
    buyer.goto(home)
    press(buyer, "Open call")
    press(buyer, "Make it an open call")
    address = buyer.get_by_label("The public page's address").input_value()
    tender.call("POST", "/open", expect=200)

    carrier = visit(address, java_script_enabled=False)
    look(visit(address), "open-call", audit=True)
    assert downloaded(carrier, "Specification.txt").read_bytes() == b"Two days"
    carrier.get_by_label("Your organisation's name").fill("Nordic Freight")
    carrier.get_by_label("Note").fill(HOSTILE + "x" * 2000)
    press(carrier, "Send the application")
    says(carrier, "at most 2,000 characters")
    carrier.get_by_label("Note").fill(HOSTILE)
    press(carrier, "Send the application")
    says(carrier, "Your application has been received")
    desk = visit(carrier.get_by_label("Your private link").input_value())
    says(desk, "Your application has been received")
    look(desk, "applied")

    buyer.goto(home)
    for name in ("junk 1", "junk 2"):
        apply(tender, name)
    press(buyer, "Decide on 3 applications")
    buyer.get_by_text("Reject junk applications").click()
    buyer.get_by_role("checkbox", name="Nordic Freight").uncheck()
    buyer.get_by_label("Reason").fill("Not a firm")
    look(buyer, "applications")
    press(buyer, "Reject the ticked ones")
    says(buyer, "Rejected (2)")
    press(buyer, "Nordic Freight")
    says(buyer, HOSTILE)
    look(buyer, "application")
    press(buyer, "Admit to bid")
    says(buyer, "Admitted (1)")

    for page in (carrier, desk):
        page.goto(f"/bid/{tender.id}")
        press(page, "Go to your bid")
    press(carrier, "Ask a question")
    carrier.get_by_label("Your question").fill("Are Nordic's tolls paid?")
    press(carrier, "Send the question")
    says(carrier, "Your questions that wait for an answer")
    buyer.goto(home)
    look(buyer, "auction-with-procedure")
    press(buyer, "Answer 1 question")
    press(buyer, "Answer")
    buyer.get_by_label("The question").fill("Are tolls paid?")
    buyer.get_by_label("Your answer").fill(HOSTILE)
    look(buyer, "answer")
    press(buyer, "Publish the answer")
    buyer.get_by_label("Announcement", exact=True).fill("The mill can be visited on Friday.")
    press(buyer, "Post the announcement")
    says(buyer, "Announced")
    look(buyer, "questions", audit=True)
    buyer.goto(f"{home}/documents")
    attach(buyer, "New lanes.txt", b"More", "Publish the addendum")

    says(desk, "The mill can be visited on Friday.")
    assert downloaded(desk, "New lanes.txt").read_bytes() == b"More"
    look(desk, "bid-with-procedure")
    carrier.reload()
    says(carrier, "Are tolls paid?")
    says(carrier, HOSTILE)
    assert "Nordic" not in carrier.get_by_role("main").inner_text()

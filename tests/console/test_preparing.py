"""An auctioneer prepares, corrects and tidies an auction."""

import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.client import Auction, call
from tests.console.steps import HOSTILE, fill_row, invite, open_draft, press, says, shown_auction
from tests.rig import TOKEN
from truebid.console import forms, terms_form
from truebid.domain.catalog import catalog_of


def draft(site, *names, **terms):
    terms = {"title": "Draft"} | ({} if "network" in terms else {"goods": [{"name": "A"}, {"name": "B"}]}) | terms
    return Auction(site, *names, document=call(site, "POST", "/v1/auctions?draft=true", body=terms, expect=201).json())


def test_a_draft_is_reviewed_edited_opened_copied_and_erased(site, auctioneer, look):
    page = auctioneer
    press(page, "New auction")
    page.get_by_label("Title").fill("Timber")
    page.get_by_label("Description and conditions").fill(f"Collect by May.\n{HOSTILE}")
    page.get_by_label("Seller").fill("The forest office")
    page.get_by_label("Contact").fill("sales@example.com")
    page.get_by_label("Opens by itself").fill("2091-01-05T09:00")
    page.get_by_label("Deadline").fill("2091-01-10T12:00")
    fill_row(page, "Good 1", Name="Oak", Reserve="1.000", Details="Felled in winter")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.locator(":focus")).to_have_accessible_description(re.compile("1 or 1000"))
    fill_row(page, "Good 1", Reserve="4,500.00")
    fill_row(page, "Good 2", Name="Ash", Reserve="4500,50")
    page.keyboard.press("Enter")
    auction = shown_auction(site, page)
    assert [good["reserve"] for good in auction.document["goods"]] == ["4500.00", "4500.50"]
    assert (auction.document["status"], auction.document["disclosure"]) == ("draft", "own")
    seen = page.get_by_role("region", name="What a bidder will see")
    for text in (HOSTILE, "The forest office", "Felled in winter", "Only their own outcome", "Greedy"):
        expect(seen).to_contain_text(text)
    invite(page, "Sawmill, mill@example.com", "Joinery")
    press(page, "Back to the auction")
    says(page, "mill@example.com")
    look(page, "draft")

    press(page, "Edit")
    expect(page.get_by_label("Deadline")).to_have_value("2091-01-10T12:00")
    fill_row(page, "Good 3", Name="Elm", Supply="2")
    press(page, "Save the draft")
    says(page, "Elm")
    elm = {"name": "Elm", "supply": 2, "reserve": "0.00", "reference_price": None}
    assert auction.get() == auction.document | {"goods": [*auction.document["goods"], elm]}
    press(page, "Open for bidding")
    press(page, "Open the auction")
    press(page, "Move the deadline")
    page.get_by_label("Bidding ends").fill("2091-01-07T12:00")
    press(page, "Move the deadline")
    says(page, "7 Jan 2091")

    press(page, "Copy")
    press(page, "Copy into a new draft")
    token = page.get_by_label("Link for Joinery").input_value().partition("#")[2]
    press(page, "Review the draft")
    copy = shown_auction(site, page)
    assert copy.document == auction.get() | {"id": copy.id, "status": "draft", "closes_at": None}
    assert call(site, "GET", copy.path, token).json()["id"] == copy.id
    press(page, "Erase")
    press(page, "Erase the draft")
    look(page, "erase")
    assert copy.get()["status"] == "draft"
    page.get_by_label("I understand").check()
    press(page, "Erase the draft")
    says(page, "is erased")
    copy.call("GET", expect=404)


def test_look_alike_names_are_asked_about_and_a_bidder_is_renamed_and_removed(site, auctioneer, look):
    page, auction = auctioneer, Auction(site, "Acme Ltd", "Rival")
    auction.bid("Rival", 7, expect=201)
    page.goto(f"/auctions/{auction.id}")
    page.get_by_label("Names, one on each line").fill("ACME  LTD <acme@example.com>")
    for _ in range(2):
        press(page, "Make invitation links")
        says(page, "Is one bidder here twice?")
    assert len(auction.everything("/bidders")) == 2
    page.get_by_label("These are different bidders").check()
    press(page, "Make invitation links")
    press(page, "Back to the auction")

    press(page, "ACME LTD")
    expect(page.get_by_label("Email address")).to_have_value("acme@example.com")
    page.get_by_label("Name", exact=True).fill("rival")
    press(page, "Save")
    says(page, "Is one bidder here twice?")
    page.get_by_label("Name", exact=True).fill("Acme Nord")
    page.get_by_label("Email address").fill("nord")
    press(page, "Save")
    expect(page.get_by_label("Email address")).to_have_attribute("aria-invalid", "true")
    look(page, "bidder")
    page.get_by_label("Email address").fill("nord@example.com")
    press(page, "Save")

    press(page, "Rival")
    press(page, "Remove")
    press(page, "Remove the bidder")
    says(page, "Give the reason")
    page.get_by_label("Reason").fill("No deposit")
    press(page, "Remove the bidder")
    says(page, re.compile("0 of 2 have bid.*No deposit.*Removed.*Acme Nord.*nord@example.com", re.S))
    assert [removed["reason"] for removed in auction.record()["removed"]] == ["No deposit"]


def test_a_long_draft_is_edited_a_page_at_a_time_without_the_script(site, visit):
    goods = [{"name": f"lot {n}"} for n in range(250)]
    auction = draft(site, goods=goods, closes_at="2091-01-10T12:00:00Z")
    auction.add(("Ann", 5, ["lot 120"]), expect=201)
    page = visit("/", java_script_enabled=False)
    page.get_by_label("Your token").fill(TOKEN)
    press(page, "Sign in")
    page.goto(f"/auctions/{auction.id}/edit")
    press(page, "Save, and next")
    fill_row(page, "Good 21", Reserve="6")
    press(page, "Save the draft")
    says(page, 'The imported bid of "Ann" stands in the way')
    fill_row(page, "Good 21", Reserve="5")
    press(page, "Save the draft")
    auction.document["goods"][120]["reserve"] = "5.00"
    assert auction.get() == auction.document

    press(page, "Open for bidding")
    auction.call("PUT", body={"title": "Changed meanwhile", "goods": goods}, expect=200)
    press(page, "Open the auction")
    says(page, "edited after this page was shown")
    press(page, "Back to the auction")
    open_draft(page)
    assert auction.values() == [("Ann", "5.00")]


@pytest.mark.parametrize(
    "terms",
    [
        {"decimals": 3, "goods": [{"name": name, "reserve": name} for name in ("1", "1.234", "1.23", "1234.567")]},
        {"rule": "greedy-3", "max_quantity": 2, "goods": [{"name": "A", "description": "Two\nlines", "supply": 4}]},
        {"rule": "greedy-1", "max_bundle_size": 1, "goods": [{"name": "A"}, {"name": "B"}]},
        {"rule": "reference-price", "decimals": 0, "goods": [{"name": "A", "reference_price": 1000}]},
        {"direction": "buy", "max_offers": 3, "currency": "EUR", "goods": [{"name": "A", "reserve": 9}]},
        {"rule": "optimal", "max_offers": 3, "goods": [{"name": "A"}]},
        {"goods": [{"name": "A"}, {"name": "choice 1", "choice": True}]},
        {
            "network": {
                "directed": True,
                "nodes": [{"name": "z"}, {"name": "b", "capacity": 2}, {"name": "a", "capacity": 3}],
                "links": [{"name": "L", "source": "a", "target": "b"}],
            }
        },
    ],
)
def test_saving_the_form_of_a_draft_untouched_changes_no_term(terms):
    stored = catalog_of({"title": "T"} | terms).fixed_terms
    typed = forms.trimmed(terms_form.typed_from(stored, 0))
    assert catalog_of(terms_form.terms_from(typed, terms_form.kind_of(stored), stored).document).fixed_terms == stored


def test_printed_results_have_the_date_the_rule_the_reserves_and_every_outcome(site, auctioneer, tmp_path):
    page, auction = auctioneer, Auction(site, goods=[{"name": "Crane", "supply": 9, "reserve": "12.34"}])
    auction.add(*((f"Firm {n}", 20 + n, ["Crane"]) for n in range(40)), expect=201)
    auction.close()
    page.goto(f"/auctions/{auction.id}")
    press(page, "Longer pages, to print")
    expect(page.get_by_role("button", name="Print")).to_be_visible()
    page.pdf(path=tmp_path / "results.pdf", format="A4")
    text = " ".join(
        word for sheet in PdfReader(tmp_path / "results.pdf").pages for word in sheet.extract_text().split()
    )
    assert all(part in text for part in ("Bidding ended", "Rule: greedy", "12.34", "Firm 0", "Firm 39", auction.id))
    assert not any(part in text for part in ("Sign out", "Spreadsheet", "Erase", "at least 100"))

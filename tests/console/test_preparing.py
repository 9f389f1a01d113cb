"""An auctioneer prepares, corrects and tidies an auction."""

import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.client import Auction, call
from tests.console.bidder_steps import kept
from tests.console.steps import HOSTILE, fill_row, invite, open_draft, press, says, shown_auction
from tests.rig import TOKEN


def draft(site, *names, **terms):
    terms = {"title": "Draft"} | ({} if "network" in terms else {"goods": [{"name": "A"}, {"name": "B"}]}) | terms
    return Auction(site, *names, document=call(site, "POST", "/v1/auctions?draft=true", body=terms, expect=201).json())


def test_a_draft_is_reviewed_edited_opened_copied_and_erased(site, auctioneer, look):
    auctioneer.goto("/auctions")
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
    invite(page, "Sawmill mill@example.com", "Joinery")
    press(page, "Back to the auction")
    expect(page.get_by_role("link", name="Sawmill", exact=True)).to_be_visible()
    expect(page.get_by_label("Names, one on each line")).to_be_empty()
    look(page, "draft", audit=True)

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
    assert copy.document == auction.get() | {
        "id": copy.id,
        "status": "draft",
        "closes_at": None,
        "title": "Timber (copy)",
    }
    assert call(site, "GET", copy.path, token).json()["id"] == copy.id
    press(page, "Erase")
    press(page, "Erase the draft")
    says(page, re.compile(rf"Timber \(copy\) Draft.*{copy.id[:8]}", re.S))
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


def test_typed_terms_outlive_a_reload_and_a_change_of_tab_until_they_are_saved_or_one_signs_out(site, auctioneer):
    page = auctioneer
    page.goto("/new/goods")
    page.get_by_label("Title").fill("Compute hours")
    press(page, "Add rows")
    per_unit = page.get_by_label("ranked by price per unit")
    expect(per_unit).to_be_hidden()
    fill_row(page, "Good 7", Name="Hours", Supply="1,000")
    per_unit.check()
    press(page, "Tender")
    page.get_by_label("Title").fill("Never saved")
    press(page, "Sale")
    page.reload()
    expect(per_unit).to_be_checked()
    press(page, "Review the draft")
    sale = shown_auction(site, page).document
    assert (sale["title"], sale["rule"], sale["goods"][0]["supply"]) == ("Compute hours", "reference-price", 1000)
    assert "time_zone" not in sale  # no mail is sent, so the auction keeps the oldest format of record
    says(page, "by price per unit")
    assert [key.rpartition(":")[2] for key in kept(page)] == ["tender"]
    press(page, "Sign out")
    says(page, "Sign in")
    assert not kept(page)


def test_a_draft_becomes_a_tender_but_imported_bids_keep_their_direction_and_currency(site, auctioneer):
    page, auction = auctioneer, draft(site, currency="EUR", goods=[{"name": "A", "reserve": "9", "supply": 50}])
    page.goto(f"/auctions/{auction.id}")
    says(page, "Your supplies are large")
    press(page, "Edit")
    press(page, "Tender")
    press(page, "Save the draft")
    says(page, "What a supplier will see")
    auction.add(("Ann", 5, ["A"]), expect=201)
    press(page, "Edit")
    page.get_by_label("Currency").fill("USD")
    press(page, "Save the draft")
    expect(page.get_by_label("Currency")).to_have_accessible_description(re.compile('bids are in "EUR"'))
    page.get_by_label("Currency").fill("EUR")
    press(page, "Sale")
    press(page, "Save the draft")
    says(page, "an offer to pay is no offer to supply")
    assert [auction.get()[term] for term in ("currency", "direction")] == ["EUR", "buy"]


def test_a_sheets_bidders_get_their_links_at_once_and_nobody_loses_one(site, auctioneer):
    page, auction = auctioneer, Auction(site, "Has one")
    auction.add(*((name, 5, ["A"]) for name in ("Ann", "Bob", "Meanwhile")), expect=201)
    page.goto(f"/auctions/{auction.id}")
    press(page, "Make links for all who have none")
    says(page, "3 bidders without a link")
    latest = auction.everything("/bidders")[-1]
    auction.tokens["Meanwhile"] = auction.call("POST", f"/bidders/{latest['id']}/token", expect=200).json()["token"]
    fields = page.locator("main form").evaluate("form => Object.fromEntries(new FormData(form))")
    sent_first = page.request.post(page.url, form=fields).text()
    press(page, "Make the missing links")
    expect(page.locator(".secret input")).to_have_count(2)
    auction.tokens |= {
        name: page.get_by_label(f"Link for {name}").input_value().partition("#")[2] for name in ("Ann", "Bob")
    }
    assert auction.tokens["Ann"] in sent_first
    assert {auction.get(by=name)["id"] for name in auction.tokens} == {auction.id}


def test_the_list_of_auctions_is_searched_and_keeps_up(site, auctioneer):
    auctioneer.goto("/auctions")
    page, wanted = auctioneer, Auction(site, title="Straße lighting")
    for _ in range(26):
        Auction(site, title="Lighting of the quay")
    page.reload()
    page.get_by_role("searchbox").fill("LIGHT")
    page.keyboard.press("Enter")
    press(page, "Older")
    expect(page.locator("tbody tr")).to_have_count(2)
    page.get_by_role("searchbox").fill("light strasse")
    page.keyboard.press("Enter")
    expect(page.locator("tbody .badge")).to_have_text(["Open"])
    wanted.close()
    expect(page.locator("tbody .badge")).to_have_text(["Closed"])

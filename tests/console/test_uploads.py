"""An auctioneer uploads sheets, and says what their columns mean."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.client import Auction
from tests.console.steps import choose, downloaded, open_draft, press, says, shown_auction
from tests.rig import TOKEN
from truebid.console import reading_form
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.accounts.tokens import hash_of
from truebid.service.context import Context
from truebid.service.imports.progress import showing_progress
from truebid.settings import Settings

UNKNOWN_HEADINGS = "Kuka,Mitä,Viite,Paljonko\nAnn,A,907,30\nBob,B,15,20\nTesti,A,44,99\n"


def role(page, heading):
    return page.get_by_label(f"Role of {heading}")


@pytest.mark.parametrize("script", [True, False], ids=["script", "no script"])
def test_a_reading_is_corrected_without_choosing_the_file_again(site, visit, look, script):
    page = visit("/", java_script_enabled=script)
    page.get_by_label("Your token").fill(TOKEN)
    press(page, "Sign in")
    press(page, "Upload a sheet")
    choose(page, UNKNOWN_HEADINGS)
    press(page, "Preview")
    expect(page.get_by_role("region", name="First rows of the bids")).to_contain_text("907")
    if script:
        look(page, "reading-first")
    for heading, caption in {"Kuka": "Bidder", "Mitä": "Goods asked for", "Paljonko": "Price of the whole bid"}.items():
        role(page, heading).select_option(label=caption)
        expect(page.locator("#preview")).not_to_have_attribute("aria-busy", "true")
    page.get_by_label("Rows to leave out").fill("the last")
    press(page, "Read it this way")
    says(page, "Give numbers of rows")
    page.get_by_label("Rows to leave out").fill("4")
    press(page, "Read it this way")
    says(page, "2 bids on 2 goods")
    if script:
        look(page, "reading-corrected")
    reading = downloaded(page, "Download the reading").read_text()
    assert list(json.loads(reading)) == ["columns"]
    choose(page, "Good,Supply\nA,2\nB,1\nC,1\n", "Goods or links, if in a second file", "goods.csv")
    if not script:
        press(page, "Preview")
    says(page, "2 bids on 3 goods")
    press(page, "Review the draft")
    auction = shown_auction(site, page)
    assert auction.document["disclosure"] == "own"
    open_draft(page)
    assert auction.values() == [("Ann", "30.00"), ("Bob", "20.00")]
    if script:
        says(page, "Efficiency, proved")  # Playwright loses a `goto` that meets the page's own reload

    page.goto("/new/file")
    choose(page, UNKNOWN_HEADINGS.replace("30", "31"))
    page.get_by_text("More options").click()
    choose(page, reading, "A saved reading", "reading.json")
    press(page, "Preview")
    says(page, re.compile("3 bids on 2 goods.*31.00", re.S))


def test_imported_bids_are_added_and_corrected_but_a_placed_one_is_neither_shown_nor_replaced(site, auctioneer, look):
    page, auction = auctioneer, Auction(site, "Acme Ltd")
    auction.bid("Acme Ltd", "777.25", expect=201)
    auction.add(("Bob", 2, ["B"]), expect=201)
    page.goto(f"/auctions/{auction.id}")
    press(page, "Import bids")
    choose(page, "Bidder,Bundle,Price\nBob,B,20\nAcme Ltd,A,90\n")
    press(page, "Preview")
    says(page, 'tick "Replace imported bids"')
    page.get_by_label("Replace imported bids").check()
    says(page, "It replaces 1 imported bid")
    expect(page.locator(".faults li")).to_have_text([re.compile("Acme Ltd.*placed or withdrawn a bid itself")])
    assert "777.25" not in page.content()
    look(page, "import-refused")

    choose(page, "Bidder,Bundle,Price\nBob,B,20\nACME LTD,A,90\n")
    says(page, "ACME LTD")
    press(page, "Import the bids")
    expect(page.get_by_label("The names that look alike")).to_be_focused()
    look(page, "import-look-alike")
    assert len(auction.everything("/bidders")) == 2
    page.get_by_label("The names that look alike").check()
    press(page, "Import the bids")
    says(page, "Imported 2 bids")
    assert auction.values() == [("Acme Ltd", "777.25"), ("Bob", "20.00"), ("ACME LTD", "90.00")]


def test_nothing_is_stored_but_what_was_previewed(site, auctioneer):
    page, auction = auctioneer, Auction(site)
    page.goto(f"/auctions/{auction.id}/import")
    choose(page, "Bidder,Bundle,Price\nAnn,A,30\nBob,B,20\n")
    press(page, "Preview")
    page.get_by_label("Rows to leave out").fill("3")
    press(page, "Import the bids")
    says(page, "nothing is stored yet")
    assert auction.everything("/bidders") == []
    press(page, "Import the bids")
    says(page, "Imported 1 bid")


def test_a_file_too_large_to_travel_in_the_page_is_imported_with_its_progress_shown(site, auctioneer):
    page, auction, held = auctioneer, Auction(site), []
    page.goto(f"/auctions/{auction.id}/import")
    choose(page, "Bidder,Bundle,Price\n" + "".join(f"Firm {n:0190},A,{n * 7 % 1009}.50\n" for n in range(4000)))
    press(page, "Preview")
    says(page, "4,000 bids")
    assert len(page.content()) < 100_000
    key = page.locator("[name=key]").input_value()
    page.route("**/import", lambda route: held.append(route))
    press(page, "Import the bids")
    context = Context(Settings(database_url=site.database_url))
    with showing_progress(context, Auctioneer(0, hash_of(TOKEN)), key) as show:  # as another replica would
        page.wait_for_timeout(600)
        show("Storing bids", 2, 5)
        expect(page.get_by_label("Storing bids: 40%")).to_have_attribute("value", "40")
    context.database.close()
    held[0].continue_()
    page.wait_for_url("**/*?imported=4000", timeout=120_000)


def test_a_guessed_role_counts_only_once_it_is_confirmed_and_yields_to_a_chosen_one():
    shown = {"bids-column-A": "likely bidder", "bids-column-B": "kept price", "bids-column-C": ""}
    assert list(reading_form.corrected(shown, ["bids"]).values()) == ["", "price", ""]
    chosen = shown | {"action": "read", "bids-column-C": "price"}
    assert list(reading_form.corrected(chosen, ["bids"]).values()) == ["read", "bidder", "ignore", "price"]


def test_corrections_that_were_made_under_another_header_are_dropped():
    typed = {"bids-column-B": "price", "bids-leave_out": "3-5, 9", "goods-column-A": "name", "bids-header_rows": "2"}
    same = reading_form.corrected(typed | {"bids-header_rows-before": "2"}, ["bids", "goods"])
    assert reading_form.reading_from(same, None).model_dump(exclude_defaults=True) == {
        "header_rows": [2],
        "columns": {"column B": "price"},
        "leave_out": [3, 4, 5, 9],
        "goods": {"columns": {"column A": "name"}},
    }
    assert reading_form.spans([9, 3, 4, 5]) == "3-5, 9"
    moved = reading_form.corrected(typed | {"bids-header_rows-before": ""}, ["bids", "goods"])
    assert moved == {"goods-column-A": "name", "bids-header_rows": "2"}

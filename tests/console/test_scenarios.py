import json

import pytest
from playwright.sync_api import expect

from tests.client import Auction, call
from tests.scenarios.samples import TENDER
from tests.support import ROOT


def test_a_buyer_sees_what_a_rule_cost_and_tries_other_terms(site, auctioneer, look):
    auction = Auction(site, document=call(site, "POST", "/v1/imports", body=TENDER, expect=201).json())
    auction.close()
    page = auctioneer
    page.goto(f"/auctions/{auction.id}")
    page.get_by_role("link", name="What if?").click()
    page.get_by_role("button", name="Work out what each rule cost").click()
    expect(page.locator("section", has_text="What each award rule cost")).to_contain_text("paid 36 EUR less")

    page.get_by_label("Leave out a supplier").fill("alder")
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator("#without-error")).to_contain_text('Did you mean "Alder"?')
    page.get_by_label("Leave out a supplier").fill("Alder")
    page.get_by_role("button", name="Work it out").click()
    expect(page.get_by_role("row", name="Without Alder")).to_contain_text("10 of North, 1 of South")
    expect(page.locator("main")).to_contain_text("might have bid otherwise")
    look(page, "scenarios", audit=True)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the comparison").click()
    assert download.value.path().read_bytes().startswith(b"PK")
    page.get_by_role("button", name="Remove Without Alder").click()
    expect(page.get_by_role("row", name="Without Alder")).to_have_count(0)


@pytest.mark.parametrize(("example", "field"), [("harbour.json", "Units for sale"), ("bandwidth.json", "Capacity")])
def test_a_seller_tries_other_supplies(site, auctioneer, example, field):
    file = json.loads((ROOT / "examples" / example).read_text())
    auction = Auction(site, document=call(site, "POST", "/v1/imports", body=file, expect=201).json())
    auction.close()
    auctioneer.goto(f"/auctions/{auction.id}/scenarios")
    auctioneer.get_by_label(field).fill("1,000")
    auctioneer.get_by_role("button", name="Work it out").click()
    row = auctioneer.get_by_role("row", name="1,000 of each of")
    expect(row).to_contain_text(file["bids"][-1]["bidder"])

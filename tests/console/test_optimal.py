"""An auctioneer runs a tender."""

import re

from playwright.sync_api import expect

from tests.console.steps import close, fill_row, open_draft, press, shown_auction

SELLING_WORDS = re.compile(r"\b(bidders?|reserves?|welfare|revenue|sold|for sale|sellers?)\b", re.I)


def offers(*listed):
    return {"offers": [{"bundle": bundle, "value": value, "group": group} for bundle, value, group in listed]}


def test_a_tender_speaks_of_suppliers_cost_ceiling_and_savings(site, auctioneer, look):
    def check_words():
        assert not SELLING_WORDS.findall(page.get_by_role("main").inner_text())

    page = auctioneer
    press(page, "New auction")
    press(page, "Tender")
    page.get_by_label("Title").fill("Bus routes")
    page.get_by_label("Currency").fill("EUR")
    fill_row(page, "Good 1", Name="North", Ceiling="100")
    fill_row(page, "Good 2", Name="South")
    press(page, "Review the draft")
    expect(page.locator(":focus")).to_have_attribute("name", "reserve-1")
    check_words()
    fill_row(page, "Good 2", Ceiling="100")
    page.get_by_text("More settings").click()
    page.get_by_label("Most offers").fill("5")
    press(page, "Review the draft")
    tender = shown_auction(site, page)
    assert [tender.document[term] for term in ("direction", "rule", "max_offers")] == ["buy", "optimal", 5]
    check_words()
    open_draft(page, "tender")
    tender.register("Either", "South only", "Dear")
    either = offers((["North"], "60", "depot"), (["South"], "50", "depot"))
    tender.call("POST", "/bids", either, by="Either", expect=201)
    tender.bid("South only", 70, ["South"], expect=201)
    tender.bid("Dear", 95, ["North"], expect=201)
    page.reload()
    check_words()
    close(page, "tender")
    # The best saves 40 + 30. Without Either it saves 35, so it gets 60 + 35; without South only 55, so it gets 70 + 15.
    figures = re.compile(r"To pay\s*180.00 EUR.*Cost\s*130.00 EUR.*Savings\s*20.00 EUR.*The best possible", re.S)
    expect(page.locator(".figures")).to_contain_text(figures)
    expect(page.locator(".offers .won")).to_have_text([re.compile("North, at 60.00.*Awarded")])
    check_words()
    look(page, "results-tender")

"""A buyer runs tenders: a plain one, one with rules on the award, and a public one that pays as bid."""

import re

from playwright.sync_api import expect

from tests.client import Auction
from tests.console.steps import close, downloaded, fill_row, invite, open_draft, press, says, shown_auction
from tests.formats.test_table_files import sheets_of
from tests.organisations.parties import apply

LONG_WORD = "Nahverkehrsgesellschaft"
LINES_OF_FIRST_WORD = """cell => {
    const word = new Range();
    word.setStart(cell.firstChild, 0);
    word.setEnd(cell.firstChild, cell.firstChild.data.trimEnd().length);
    return word.getClientRects().length;
}"""
SELLING_WORDS = re.compile(r"\b(bidders?|reserves?|welfare|revenue|sold|for sale|sellers?)\b", re.I)


def offers(*listed):
    return {"offers": [{"bundle": bundle, "value": value, "group": group} for bundle, value, group in listed]}


def rows(page, table):
    return page.locator(f"#{table} tbody tr")


def test_a_tender_speaks_of_suppliers_and_leads_with_what_was_not_bought(site, auctioneer, look):
    auctioneer.goto("/auctions")

    def check_words():
        assert not SELLING_WORDS.findall(page.get_by_role("main").inner_text())

    page = auctioneer
    press(page, "New auction")
    press(page, "Tender")
    page.get_by_label("Title").fill("Bus routes")
    page.get_by_label("Currency").fill("EUR")
    fill_row(page, "Lot 1", Name="North", Ceiling="100")
    fill_row(page, "Lot 2", Name="South")
    press(page, "Review the draft")
    expect(page.locator(":focus")).to_have_attribute("name", "reserve-1")
    check_words()
    fill_row(page, "Lot 2", Ceiling="100")
    fill_row(page, "Lot 3", Name="West", Ceiling="40")
    page.get_by_text("More settings").click()
    page.get_by_label("Most offers").fill("5")
    page.get_by_label("Most units of one lot in one offer").fill("2")
    press(page, "Review the draft")
    tender = shown_auction(site, page)
    assert [tender.document[term] for term in ("direction", "rule", "max_offers")] == ["buy", "optimal", 5]
    says(page, re.compile(r"2 of one lot in one offer\s*Several offers can together win more"))
    expect(page.locator("main .button:not(.quiet), main button:not(.quiet)")).to_have_text(["Invite suppliers"])
    check_words()
    open_draft(page, "tender")
    expect(page.get_by_text("tag")).to_have_count(0)
    tender.register("Either", "South only", LONG_WORD)
    either = offers((["North"], "60", "depot"), (["South"], "50", "depot"))
    tender.call("POST", "/bids", either, by="Either", expect=201)
    tender.bid("South only", 70, ["South"], expect=201)
    tender.bid(LONG_WORD, 95, ["North"], expect=201)
    page.reload()
    check_words()
    close(page, "tender")
    # The best saves 40 + 30. Without Either it saves 35, so it gets 60 + 35; without South only 55, so it gets 70 + 15.
    figures = re.compile(
        r"To pay\s*180.00 EUR.*Asked by the winners\s*130.00 EUR.*Savings\s*20.00 EUR.*The best possible", re.S
    )
    expect(page.locator(".figures")).to_contain_text(figures)
    first = (
        r"^\s*You bought 2 of 3 lots from 2 suppliers for 180.00 EUR.*West. Nobody offered it at or below your ceiling"
    )
    expect(page.locator(".card").first).to_have_text(re.compile(first, re.S))
    expect(rows(page, "winners")).to_have_text([re.compile(r"North\s*60.00\s*95.00"), re.compile(r"70.00\s*85.00")])
    expect(page.locator("#rules")).to_have_count(0)
    assert sheets_of(downloaded(page, "Award sheet").read_bytes())["By supplier"][-1][3:5] == [130, 180]
    assert sheets_of(downloaded(page, "Own sheet for Either").read_bytes())["Your award"][-1][4:6] == [60, 95]
    expect(page.locator(".offers .won")).to_have_text([re.compile("North, at 60.00.*Awarded")])
    check_words()
    look(page, "results-tender")
    page.set_viewport_size({"width": 720, "height": 700})
    assert page.get_by_role("rowheader", name=LONG_WORD).evaluate(LINES_OF_FIRST_WORD) == 1


def test_rules_are_typed_as_sentences_and_the_result_says_which_bind(site, auctioneer, look):
    page = auctioneer
    page.goto("/new/tender")
    page.get_by_label("Title").fill("Freight")
    fill_row(page, "Lot 1", Name="Oslo-Rome", Units="100", Ceiling="20")
    page.get_by_text("Rules on the award").click()
    page.get_by_label("Most winners").fill("5")
    fill_row(page, "Cap 1", **{"Units or share": "60%"})
    press(page, "Add another cap")
    fill_row(page, "Cap 2", Tag="new", **{"Units or share": "30", "Lots, one on each line": "Oslo-Paris"})
    page.get_by_label("Who is capped").last.select_option(label="Together, all suppliers")
    press(page, "Review the draft")
    expect(page.locator(":focus")).to_have_accessible_description(re.compile('named "Oslo-Paris"'))
    look(page, "new-tender", audit=True)
    page.locator(":focus").fill("")
    press(page, "Review the draft")
    tender = shown_auction(site, page)
    caps = [{"at_most": 60}, {"tag": "new", "together": True, "at_most": 30}]
    assert tender.document["award_rules"] == {"max_winners": 5, "caps": caps}
    says(page, "No supplier gets more than 60 units")
    says(page, "Nobody has the tag “new”")
    page.get_by_role("checkbox", name="new").check()
    links = dict(zip(("Newcomer", "Old"), invite(page, "Newcomer", "Old"), strict=True))
    tender.tokens = {name: link.partition("#")[2] for name, link in links.items()}
    press(page, "Back to the tender")
    expect(page.get_by_text("Nobody has the tag")).to_have_count(0)
    press(page, "Old")
    page.get_by_role("checkbox", name="new").uncheck()
    press(page, "Save")
    open_draft(page, "tender")
    for name, rate in (("Newcomer", "10"), ("Old", "15")):
        bid = {"bundle": ["Oslo-Rome"], "value": rate, "up_to": 100, "discounts": [{"from": 50, "percent": "10"}]}
        tender.call("POST", "/bids", bid, by=name, expect=201)
    close(page, "tender")
    says(page, re.compile("You bought 90 of 100 units.*10 of 100 units. Offers for it were kept out by your", re.S))
    expect(rows(page, "goods")).to_contain_text([re.compile(r"Old 60 units\s*Newcomer 30 units")])
    expect(rows(page, "winners").last).to_contain_text(re.compile(r"60% of all\s*810.00\s*after 90.00 off"))
    expect(rows(page, "rules").locator(".badge")).to_have_text(["Does not bind", "Binds", "Binds"])
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_css("background-color", "rgb(16, 23, 24)")
    look(page, "results-rules", audit=True)
    savings = dict(sheets_of(downloaded(page, "Spreadsheet").read_bytes())["Summary"])["Savings"]
    says(page, re.compile(rf"Savings\s*{savings:.2f}"))


def test_a_public_tender_needs_no_ceilings_and_is_not_called_truthful(site, auctioneer):
    page = auctioneer
    page.goto("/new/tender")
    page.get_by_label("Title").fill("Road works")
    fill_row(page, "Lot 1", Name="Asphalt", Units="400")
    fill_row(page, "Lot 2", Name="Signs")
    fill_row(page, "Lot 3", Name="Cones", Units="50")
    expect(page.get_by_label("Buy as much as can be bought")).to_be_hidden()
    page.get_by_role("radio", name="As bid").check()
    page.get_by_label("Buy as much as can be bought").check()
    page.get_by_text("Make it an open call").click()
    page.get_by_label("Let anybody apply to bid").check()
    press(page, "let at most 1 win")
    page.get_by_label("Most winners").fill("1")
    press(page, "Review the draft")
    tender = shown_auction(site, page)
    says(page, "you are paid exactly what you asked")
    expect(page.get_by_role("main")).not_to_contain_text(re.compile("do(es)? best|fall back"))
    tender.add(("Cheap", 900, {"Asphalt": 400}), ("Dear", 950, {"Asphalt": 400}), expect=201)
    tender.call("POST", "/open", expect=200)
    apply(tender, "Late")
    page.goto(f"/auctions/{tender.id}/close")
    says(page, "You have 1 application still to decide")
    press(page, "Close the tender")
    says(page, "You bought 1 of 3 lots from 1 supplier for 900.00.")
    says(page, "Signs; Cones, 50 of 50 units. For each of these: nobody offered it.")
    expect(page.get_by_role("main")).not_to_contain_text(re.compile("do(es)? best|Savings"))


def test_core_payments_are_shown_beside_those_of_vcg(site, auctioneer):
    """Day and Cramton's example: VCG charges 14 and 12, and the core 17 and 15."""
    auction = Auction(site, payments="core", goods=[{"name": "A"}, {"name": "B"}])
    bids = {"a": (28, "A"), "b": (20, "B"), "both": (32, "AB"), "c": (14, "A"), "d": (12, "B")}
    auction.add(*((name, value, list(goods)) for name, (value, goods) in bids.items()), expect=201)
    auction.close()
    auctioneer.goto(f"/auctions/{auction.id}")
    expect(rows(auctioneer, "winners")).to_contain_text(["17.0014.00 under VCG", "15.0012.00 under VCG"])
    says(auctioneer, "Under VCG the total would have been 26.00.")
    by_bidder = sheets_of(downloaded(auctioneer, "Award sheet").read_bytes())["By bidder"]
    assert by_bidder[-1][3:6] == [48, 32, 26]


def test_only_full_disclosure_has_a_page_of_the_bids_and_it_names_nobody(site, visit, look):
    for disclosure in ("summary", "full"):
        auction = Auction(site, "Ann", "Rival", rule="optimal", disclosure=disclosure)
        auction.call("POST", "/bids", offers((["A"], "31", "g"), (["B"], "17", "g")), by="Rival", expect=201)
        auction.bid("Ann", 23, expect=201)
        page = visit("/static/mark.svg")
        page.context.add_cookies([{"name": "truebid_bidder", "value": auction.tokens["Ann"], "url": site.url}])
        assert page.goto(f"/bid/{auction.id}/bids").status == 409
        auction.close()
        assert page.reload().status == (200 if disclosure == "full" else 403)
        assert "Rival" not in page.content() and ("31.00" in page.content()) == (disclosure == "full")
    told = [re.compile(r"A, at 31.00.*B, at 17.00.*Awarded.*pays 0.00", re.S), re.compile("Yours.*pays 14.00", re.S)]
    expect(rows(page, "bids")).to_have_text(told)
    look(page, "all-bids")

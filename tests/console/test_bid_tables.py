"""The tables of the bid form and the bid sheet in Chromium, and the scripts that check a bid without the server."""

import io
import json
import random
import re
from base64 import b64encode

import openpyxl
from playwright.sync_api import expect

from tests.bidding.sheets import BID, FAULTY, HARMLESS, ID, NETWORK, ODD, ODD_NAMES, SALE, TENDER, filled
from tests.client import Auction
from tests.console.bidder_steps import cell, enter, invited, kept, paste, ready, submit, upload
from tests.console.steps import downloaded, press, says
from tests.sealing.parties import SealedAuction
from truebid.console.bid_form import for_scripts
from truebid.domain.catalog import catalog_of
from truebid.formats.bid_entry import COLUMNS, read_fields
from truebid.formats.bid_entry.goods_lists import GoodsLists
from truebid.formats.bid_sheet import write_bid_sheet


def standing(page, auction):
    token = next(each["value"] for each in page.context.cookies() if each["name"] == "truebid_bidder")
    auction.tokens["me"] = token
    return auction.get("/bids/me", by="me")


def test_a_supplier_sees_the_rules_fills_in_rates_loses_nothing_and_reads_its_volumes(site, visit, look):
    rules = {"max_winners": 2, "caps": [{"tag": "new", "at_most": 900}]}
    auction = Auction(site, **TENDER, award_rules=rules)
    (item,) = auction.call("POST", "/bidders", {"names": ["x"], "tags": {"x": ["new"]}}, expect=201).json()["items"]
    auction.tokens["x"] = item["token"]
    page = invited(visit, auction, "x")
    says(page, re.compile(r'At most 2 suppliers win.*tagged "new" gets more than 900 units.*tagged you new', re.S))
    enter(ready(page), "Oslo-Rome", your_price="1450.5", up_to="1,000", at_least="30")
    paste(page.get_by_label("Oslo-Rome: your price"), "Lane\tRate\ndepot\t42000\nRome-Oslo\t1901\r\n")
    says(page, 'Pasted 2 rows, each beside the lot that it names. Left out 1 row that named no lot: "Lane".')
    press(page, "Package 1: choose lots")
    page.get_by_role("checkbox", name="Oslo-Rome").check()
    page.get_by_label("Units of Rome-Oslo").fill("2")
    press(page, "Done")
    enter(page, "Package 1", your_price="3600", up_to="40", **{"either-or group": "round"})
    enter(page, "Package 2", lots="Depot")
    press(page, "Clear Package 2")
    paste(page.get_by_label("Limit 1: at most"), "1050\n60\tRome-Oslo")
    enter(page, "Discount 1", percent_off="2,5 %", **{"from": "150"})

    page.reload()
    says(page, "This is what you typed earlier")
    press(page, "Review the bid")
    says(page, "Rome-Oslo: The cost is above the ceiling")
    expect(page.locator(":focus")).to_have_attribute("name", "lot-1-value")
    look(page, "bid-rates", audit=True)
    enter(page, "Rome-Oslo", your_price="1200")
    press(page, "Review the bid")
    says(page, "2.5% off from 150 units")
    # The cap leaves 900 units: the depot and 899 of the dearer lane.
    says(page, "before your discounts, the most that you could be asked to supply comes to 1,345,999.50 EUR")
    look(page, "review-rates", audit=True)
    page.go_back()
    expect(page.get_by_label("Rome-Oslo: your price")).to_have_value("1200")
    submit(page)
    assert not kept(page) and {name: standing(page, auction)[name] for name in BID} == BID

    press(page, "Revise")
    enter(ready(page), "Depot", your_price="41000")
    press(page, "Leave it as it is")
    press(page, "Go on with them")
    press(page, "Discard it")
    expect(page.get_by_label("Depot: your price")).to_have_value("42000.00")
    auction.close()
    # The depot, 30 packages, which use up the 60 of Rome-Oslo, and single loads up to the cap.
    says(page, re.compile(r"809 . Oslo-Rome\s*at 1,414\.24 each, discounted from 1,450\.50"))
    says(page, "30 times at 3,510.00, discounted from 3,600.00")
    award = openpyxl.load_workbook(io.BytesIO(downloaded(page, "Your award as a spreadsheet").read_bytes()))
    assert any(1414.24 in row for tab in award for row in tab.values)
    look(page, "outcome-rates")


def test_a_thousand_lots_are_pasted_searched_and_submitted(site, visit):
    """So many that the script fetches the terms, which a smaller auction has in its page."""
    lots = [{"name": f"Lane {number}", "supply": 100, "reserve": "900"} for number in range(1001)]
    auction = Auction(site, "x", direction="buy", goods=lots)
    page = ready(invited(visit, auction, "x"))
    rows = [f"{'9x' if number == 432 else 500 + number % 7}\t{50 + number % 9}\t5" for number in range(1002)]
    paste(page.get_by_label("Lane 0: your price"), "\n".join(rows))
    says(page, "Pasted 1,001 rows. Left out 1 row past the last lot.")
    page.get_by_label("Find a lot", exact=True).fill("lane 49")
    expect(page.locator("#lots tbody tr")).to_have_count(11)
    press(page, "Review the bid")
    expect(page.locator(":focus")).to_have_value("9x")
    page.keyboard.press("Control+A")
    page.keyboard.type("499")
    press(page, "Review the bid")
    page.locator("[data-submits] button").first.click()  # finding it by its role is slow on so long a page
    expect(page.locator("#receipt")).to_be_attached()
    offers = standing(page, auction)["offers"]
    assert offers[432] == {"bundle": {"Lane 432": 1}, "value": "499.00", "group": None, "up_to": 50, "at_least": 5}


def test_without_a_script_pages_searches_and_new_rows_keep_what_was_typed(site, visit):
    auction = Auction(site, "x", rule="optimal", goods=[{"name": f"lot {number}"} for number in range(120)])
    page = visit("/invitation", java_script_enabled=False)
    page.get_by_label("Invitation link").fill(auction.tokens["x"])
    press(page, "Continue")
    press(page, "Accept the invitation")
    expect(page.get_by_role("main")).not_to_contain_text(re.compile("discount|capacity|Up to", re.I))
    enter(page, "lot 3", your_price="3")
    press(page, "Next")
    says(page, "51 to 100 of 120")
    cell(page, "Find a lot").fill("T 119")
    press(page, "Search")
    enter(page, "lot 119", your_price="119")
    press(page, "More rows")
    enter(page, "Package 6", lots="lot 3; lot 4", your_price="8")
    press(page, "Review the bid")
    says(page, "The most that you could win, and so owe, is 127.00: offers 2 and 3.")
    press(page, "Change it")
    submit(page)
    assert [offer["value"] for offer in standing(page, auction)["offers"]] == ["3.00", "119.00", "8.00"]


def test_a_sheet_is_downloaded_corrected_reviewed_and_submitted(site, visit, look):
    auction = Auction(site, "x", **TENDER)
    page = invited(visit, auction, "x")
    page.get_by_text("Bid from a spreadsheet").click()
    blank, (expected, change) = downloaded(page, "Download the bid sheet").read_bytes(), next(iter(FAULTY.items()))
    upload(page, filled(blank, change=change))
    says(page, expected)
    look(page, "sheet-faults")
    upload(page, filled(blank))
    press(page, "Submit the bid")
    says(page, "Your bid is placed")
    assert standing(page, auction)["offers"] == BID["offers"]


def test_in_a_sealed_auction_neither_the_form_nor_the_sheet_leaves_the_browser(site, visit):
    auction = SealedAuction(site, "x", **TENDER)
    page = ready(invited(visit, auction, "x"))
    sent = []
    page.on("request", lambda request: request.method == "GET" or sent.append(request.url))
    blank, (expected, change) = auction.call("GET", "/bid-sheet").content, next(iter(FAULTY.items()))
    upload(page, filled(blank, change=change))
    says(page, expected)
    upload(page, filled(blank))
    expect(page.locator("#lot-0-value")).to_have_value("1450.50")
    read = page.evaluate("async () => (await (await import('/static/bid-form.js')).bidForm()).read()")
    catalog = catalog_of(TENDER)
    assert catalog.document(catalog.check(read)) == BID and not sent


def test_the_browser_reads_every_sheet_as_the_server_does(visit):
    catalog, odd = catalog_of(TENDER), catalog_of(ODD)
    blank, page = write_bid_sheet(ID, catalog), visit("/verify")

    def read(workbook, catalog=catalog, auction_id=ID):
        answer = page.evaluate(
            """async ([data, auction]) => {
                const file = new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt())]);
                return (await import("/static/bid-sheet.js")).readSheet(file, JSON.parse(auction));
            }""",
            [b64encode(workbook).decode(), json.dumps(for_scripts(auction_id, catalog))],
        )
        if answer["bid"]:
            return catalog.document(catalog.check(answer["bid"]))
        return ": ".join(filter(None, answer["errors"][0].values()))

    for name, change in HARMLESS.items():
        assert read(filled(blank, change=change)) == BID, name
    for expected, change in FAULTY.items():
        assert read(filled(blank, change=change)).startswith(expected)
    bid = {"offers": [{"bundle": {name: units}, "value": "7", "group": None} for units in (1, 2) for name in ODD_NAMES]}
    assert read(write_bid_sheet(ID, odd, None, bid), odd) == bid
    assert "another auction" in read(blank, auction_id="0" * 24) and "could not be read" in read(blank[:999])
    assert "older terms" in read(blank, catalog_of(TENDER | {"currency": "NOK"}))


def random_fields(chance, catalog):
    def text(usual):
        odd = ["", "0", "1,000", "1.000", "1 000", "2,5", ".5", "5.", "-1", "x", "1.2345", "9" * 16, "007", "a\x01"]
        return chance.choice(odd if chance.random() < 0.06 else usual)

    prices, counts = ["3", "12.50", "1,899.99", "1900,01", "4 000"], ["1", "2", "3", "9", "81"]
    if network := catalog.terms.network:
        ends = {end: chance.choice([node.name for node in network.nodes]) for end in ("source", "target")}
        return ends | {"demand": text(counts), "value": text(prices)}
    names = [good.name for good in catalog.terms.goods]
    if not catalog.terms.traits.takes_offers:
        return {f"good-{number}": text(["", *counts[:3]]) for number in range(len(names))} | {"value": text(prices)}
    fields = {}
    for table, columns in COLUMNS.items():
        for number in chance.sample(
            range(3), chance.choice([0, 0, 1, 2] if table in ("lot", "offer") else [0, 0, 0, 1])
        ):
            bundle = {name: chance.choice([1, 1, 1, 2]) for name in chance.sample(names, chance.choice([1, 2]))}
            usual = {"goods": [GoodsLists(names).write(bundle)], "value": prices, "group": ["", "", "g"]}
            usual |= {"at_least": ["", "", "", "1", "2"], "percent": ["2", "99.9999%", "0.00001"]}
            fields |= {f"{table}-{number}-{column}": text(usual.get(column, counts)) for column in columns}
    return fields


def test_the_browser_accepts_just_the_bids_that_the_server_does(visit):
    chance, page = random.Random(1), visit("/verify")
    no_ceiling = [TENDER["goods"][0] | {"reserve": "0"}, *TENDER["goods"][1:]]
    cover = TENDER | {"goods": no_ceiling, "payments": "bid", "award_rules": {"cover": True}}
    limited = TENDER | {"max_quantity": 9, "max_offers": 2, "max_bundle_size": 1}
    one_way = NETWORK | {"network": NETWORK["network"] | {"directed": True, "reserve": "2"}}
    for terms in (TENDER, cover, limited, ODD, SALE, NETWORK, one_way):
        catalog = catalog_of(terms)
        cases = [random_fields(chance, catalog) for _ in range(250)]
        answers = page.evaluate(
            """async (given) => {
                const [cases, auction] = JSON.parse(given);
                const { checkFields, fieldsOf } = await import("/static/bid-fields.js");
                const again = (bid) => checkFields(fieldsOf(bid, auction), auction).bid;
                const bids = cases.map((fields) => checkFields(fields, auction).bid);
                return JSON.stringify(bids.map((bid) => [bid, bid && again(bid)]));
            }""",
            json.dumps([cases, for_scripts(ID, catalog)]),
        )
        accepted = 0
        for fields, (bid, again) in zip(cases, json.loads(answers), strict=True):
            assert (bid and catalog.document(catalog.check(bid))) == read_fields(fields, catalog).bid, fields
            assert bool(again) == bool(bid) and (not bid or "offers" in bid or again == bid), fields
            accepted += bool(bid)
        assert 5 < accepted < 245, terms

"""A bidder's pages in Chromium, from the invitation to the outcome."""

import itertools
import re

from playwright.sync_api import expect

from tests.client import Auction, call, in_seconds
from tests.console.bidder_steps import accept, cell, enter, invited, kept, ready, submit
from tests.console.steps import HOSTILE, press, says
from tests.crowd import query
from tests.support import DATA, needs_data


def lacks(page, text):
    expect(page.get_by_role("main")).not_to_contain_text(text)


def test_a_bid_is_corrected_placed_once_revised_and_explained(site, visit, look):
    goods = [{"name": "North", "description": HOSTILE}, {"name": "Crane", "supply": 2000}]
    auction = Auction(site, "Ada", "Ben", goods=goods, currency="JPY", decimals=0, max_quantity=1500)
    ada, ben = invited(visit, auction, "Ada"), invited(visit, auction, "Ben")
    says(ada, "you do best by offering your true value")
    says(ada, "One offer can be for at most 1,500 units of each lot.")
    lacks(ada, re.compile("discount|capacity|Up to|award rules|tag", re.I))
    cell(ada, "North").check()
    cell(ada, "Crane").fill("3,000")
    ada.get_by_label("Your offer").fill("15,5")
    press(ada, "Review the bid")
    expect(ada.locator(".error")).to_have_count(1)
    expect(cell(ada, "Crane")).to_have_accessible_description(re.compile("supply of"))
    expect(cell(ada, "North")).to_be_checked()
    look(ada, "bid-goods", audit=True)
    cell(ada, "Crane").fill("1,000")
    ada.get_by_label("Your offer").fill("14,000")
    press(ada, "Review the bid")
    ada.get_by_role("button", name="Submit the bid").dblclick()
    says(ada, "Your bid is placed")
    assert query(site.database_url, f"SELECT arrivals FROM auctions WHERE id = '{auction.id}'") == [(1,)]
    press(ada, "Revise")
    expect(cell(ada, "Crane")).to_have_value("1000")
    submit(ada, "15,000")
    look(ada, "standing-bid")
    cell(ben, "North").check()
    submit(ben, "600")

    won, lost = auction.record()["outcomes"]
    payment, needed = (f"{int(each['critical_value']):,} JPY" for each in (won, lost))
    says(ada, f"You offered 15,000 JPY. To stay ahead of a rival bid you needed to offer {payment}, so you pay that.")
    says(ben, f'"North" ran out before its turn. You offered 600 JPY. Any offer above {needed} would have won.')
    assert "Ada" not in ben.content()
    look(ada, "outcome-won", audit=True)


def test_messages_follow_the_present_state(site, visit):
    auction = Auction(site, "x")
    page = invited(visit, auction, "x")
    cell(page, "A").check()
    submit(page, "5")
    first = page.url
    other_tab = page.context.new_page()
    other_tab.goto(f"/bid/{auction.id}/edit")
    submit(other_tab, "6")
    page.evaluate("() => dispatchEvent(new Event('focus'))")
    says(page, "6.00")
    lacks(page, "Your bid is placed")

    press(page, "Withdraw")
    press(page, "Withdraw your bid")
    says(page, "Your bid is withdrawn")
    withdrawn = page.url
    page.goto(first)
    lacks(page, "Your bid is placed")
    cell(page, "A").check()
    submit(page, "7")
    other_tab.goto(withdrawn)
    lacks(other_tab, "withdrawn")
    other_tab.close()

    auction.call("PATCH", f"/bidders/{auction.ids['x']}", {"name": "Rival <Ltd>"}, expect=200)
    says(page, "changed your name here from x to Rival <Ltd>")
    auction.call("DELETE", f"/bidders/{auction.ids['x']}", params={"reason": "No <licence>"}, expect=204)
    says(page, "No <licence>")
    assert "placed=" in page.url
    lacks(page, "Your bid is placed")

    auction.call("POST", "/cancel", expect=200)
    auction.call("DELETE", expect=204)
    page = page.context.new_page()
    for address in (f"/bid/{auction.id}", f"/invitation#{auction.tokens['x']}", "/bid"):
        page.goto(address)
        says(page, "was erased")
        lacks(page, "new link")


def test_a_late_bid_is_told_so_and_which_bid_stands(site, visit, look):
    auction = Auction(site, "Early", "Never", "Replaced", closes_at=in_seconds(7200))
    early, never, replaced = (invited(visit, auction, name) for name in auction.tokens)
    cell(early, "A").check()
    submit(early, "5")
    press(early, "Revise")
    early.get_by_label("Your offer").fill("9")
    press(early, "Review the bid")
    says(early, "It is not placed yet")
    cell(ready(never), "B").check()
    never.get_by_label("Your offer").fill("12.5")
    auction.call("POST", f"/bidders/{auction.ids['Replaced']}/token", expect=200)
    says(replaced, "has replaced your link")
    auction.close()
    expect(never.get_by_text("This page is out of date")).to_be_visible()
    expect(never.get_by_label("Your offer")).to_have_value("12.5")
    press(never, "Review the bid")
    says(never, re.compile("Your bid came too late.*Bidding ended.*You have no bid in this auction", re.S))
    press(early, "Submit the bid")
    says(early, re.compile(r"Your bid came too late.*was not placed.*Your earlier bid stands.*5\.00", re.S))
    look(early, "too-late")
    early.goto(f"/bid/{auction.id}/withdraw")
    says(early, "Your withdrawal came too late")


def test_a_bidder_goes_from_phone_to_desk_by_a_code_or_its_private_link(site, visit, look):
    auction = Auction(site, "x")
    phone = invited(visit, auction, "x")
    cell(phone, "A").check()
    submit(phone, "87.65")
    desk = visit(f"/invitation#{auction.tokens['x']}")
    says(desk, "Did you accept on another device?")
    look(desk, "invitation-used", audit=True)
    press(phone, "Use another device")
    press(phone, "Show a code")
    look(phone, "another-device")
    desk.get_by_label("private link or code").fill(phone.locator(".device-code").inner_text())
    press(desk, "Continue")
    says(desk, "87.65")

    link = phone.get_by_label("Your private link").input_value()
    tablet = visit("/invitation", java_script_enabled=False)
    tablet.get_by_label("Invitation link").fill(link.partition("#")[2])
    press(tablet, "Continue")
    press(tablet, "Continue on this device")
    press(tablet, "Revise")
    submit(tablet, "90")
    laptop = visit(link)
    look(laptop, "private-link")
    press(laptop, "Continue on this device")
    says(laptop, "90.00")
    for device in (phone, desk):
        device.goto(f"/bid/{auction.id}")
        says(device, "90.00")

    press(desk, "Revise")
    ready(desk).get_by_label("Your offer").fill("91")
    press(desk, "Use another device")
    assert kept(desk)
    press(desk, "Sign out")
    desk.wait_for_url("/")
    desk.goto(f"/bid/{auction.id}")
    says(desk, "not signed in")
    assert not kept(desk)
    token = auction.call("POST", f"/bidders/{auction.ids['x']}/token", expect=200).json()["token"]
    says(accept(visit, f"/invitation#{token}"), "not shown until the close")


def test_two_bidders_in_one_browser_mix_nothing_up_and_each_auction_is_listed(site, visit, look):
    auction = Auction(site, "Ann", "Bob", title="Spring")
    draft = Auction(site, "Ann", title="Autumn", opens_at=in_seconds(3600))
    ann = accept(visit, f"/invitation#{auction.tokens['Ann']}")
    cell(ready(ann), "C").fill("2")
    ann.get_by_label("Your offer").fill("50")
    press(ann, "Review the bid")
    bob = ann.context.new_page()
    bob.goto(f"/invitation#{auction.tokens['Bob']}")
    press(bob, "Accept the invitation")
    expect(bob.get_by_label("Your offer")).to_have_value("")
    press(ann, "Submit the bid")
    says(ann, "was for another bidder")
    bob.close()

    ann.context.clear_cookies(name="truebid_browser")  # all that a restart drops
    ann.goto(f"/invitation#{auction.tokens['Ann']}")
    expect(ann.get_by_label("Your offer")).to_have_value("50")
    ann.goto(f"/invitation#{draft.tokens['Ann']}")
    press(ann, "Accept the invitation")
    says(ann, "Bidding has not begun; it opens")
    press(ann, "Your auctions")
    expect(ann.get_by_role("rowheader")).to_have_text(["Autumn", "Spring"])
    look(ann, "my-auctions")
    draft.call("POST", f"/bidders/{draft.ids['Ann']}/token", expect=200)
    for address in (f"/bid/{draft.id}", f"/invitation#{draft.tokens['Ann']}", "/"):
        ann.goto(address)
        says(ann, "has replaced")


def test_a_winner_can_check_its_payment_and_a_loser_learns_what_the_disclosure_allows(site, visit, look):
    for disclosure in ("full", "own"):
        lots = [{"name": name, "reserve": "50000"} for name in ("Roads", "Parks")]
        auction = Auction(site, "x", "y", goods=lots, direction="buy", decimals=0, disclosure=disclosure)
        auction.bid("x", 86_000, ["Roads", "Parks"], expect=201)
        offers = [{"bundle": ["Roads"], "value": "43300"}, {"bundle": ["Parks"], "value": "45000"}]
        auction.call("POST", "/bids", {"offers": offers}, by="y", expect=201)
        auction.close()
        loser = invited(visit, auction, "y")
        if disclosure == "own":
            says(loser, "nobody is told what would have won")
            lacks(loser, re.compile("86,000|2.6%"))
            continue
        says(loser, "Your whole bid came to 88,300. Any total below 86,000 would have won")
        look(loser, "outcome-lost")
        press(loser, "See every bid")
        says(loser, "86,000")
        winner = invited(visit, auction, "x")
        says(winner, "You asked 86,000. Without you the same lots would have cost 88,300, so you are paid that.")
        expect(winner.locator(".sum td")).to_have_text(["86,000", "+ 2,300", "88,300"])


def test_each_payment_rule_is_explained_before_the_bid_and_after_the_close(site, visit):
    bids = [("b", 14, ["A"]), ("c", 20, ["B"]), ("d", 12, ["B"]), ("e", 32, ["A", "B"])]
    for payments, before, after in (
        ("core", "can lower your payment", r"VCG, would charge you just that\. But .* your share of the rise is 3\.00"),
        ("bid", "you pay exactly what you offered", r"You offered 28\.00\. In this auction, what you offer is what"),
    ):
        auction = Auction(site, "a", goods=[{"name": "A"}, {"name": "B"}], payments=payments)
        auction.add(*bids, expect=201)
        page = invited(visit, auction, "a")
        says(page, before)
        lacks(page, "you do best")
        enter(page, "A", your_price="28")
        submit(page)
        auction.close()
        says(page, re.compile(after))
        press(page, "Your award notice")
        says(page, "Award notice")
        says(page, re.compile(after))
        expect(page.locator(".sum td").last).to_have_text("17.00" if payments == "core" else "28.00")


def test_a_public_tender_warns_of_a_gap_and_tells_each_loser_what_it_lacked(site, visit):
    lots = [{"name": "Pipe", "supply": 100}, {"name": "Pump"}]
    rules = {"cover": True, "max_winners": 1}
    auction = Auction(site, "Low", "High", "Part", goods=lots, direction="buy", payments="bid", award_rules=rules)
    for name, pipe, pump in (("Low", "9", "900"), ("High", "8", "1200")):
        offers = [{"bundle": ["Pipe"], "value": pipe, "up_to": 100}, {"bundle": ["Pump"], "value": pump}]
        auction.call("POST", "/bids", {"offers": offers}, by=name, expect=201)
    part = invited(visit, auction, "Part")
    enter(part, "Pipe", your_price="1")
    press(part, "Review the bid")
    says(part, 'This bid does not offer all that is wanted of "Pump".')
    press(part, "Submit the bid")
    says(part, "Your bid is placed")
    auction.close()
    says(part, "No lower price would have won.")
    says(invited(visit, auction, "High"), "came to 2,000.00. Any total below 1,800.00 would have won")


def test_in_a_large_tender_a_loser_asks_what_would_have_won_and_sees_it_marked(site, visit):
    lots = [{"name": f"L{number}", "supply": 10, "reserve": "100"} for number in range(150)]
    auction = Auction(site, "x", "y", goods=lots, direction="buy")
    for name, prices in (("x", [50] * 150), ("y", [60] * 7 + [52] + [60] * 142)):
        offers = [{"bundle": [f"L{at}"], "value": str(price), "up_to": 10} for at, price in enumerate(prices)]
        auction.call("POST", "/bids", {"offers": offers}, by=name, expect=201)
    auction.close()
    page = invited(visit, auction, "y")
    press(page, "Work out what would have won")
    says(page, "L7, for which you asked 520.00. Any total below 500.00 would have won")
    expect(page.get_by_role("rowheader").filter(has_text="Nearest")).to_have_text("L7Nearest 10")


@needs_data
def test_a_bidder_finds_its_way_on_a_map_of_germany_whose_labels_never_overlap(site, visit, look):
    made = call(site, "POST", "/v1/imports", body=(DATA / "sndlib" / "germany50.txt").read_bytes(), expect=201).json()
    page = invited(visit, Auction(site, "x", document=made), "x")
    look(page, "bid-germany", audit=True)
    for width in (360, 1200):
        page.set_viewport_size({"width": width, "height": 700})
        drawn = "svg.network:visible text"
        boxes = dict(
            page.locator(drawn).evaluate_all("all => all.map(t => [t.textContent, t.getBoundingClientRect().toJSON()])")
        )
        assert boxes["Kiel"]["y"] < boxes["Berlin"]["y"] < boxes["Muenchen"]["y"] and len(boxes) >= 45
        assert boxes["Aachen"]["x"] < boxes["Dresden"]["x"] and min(box["height"] for box in boxes.values()) >= 8
        for one, other in itertools.combinations(boxes.values(), 2):
            apart = [
                one[end] <= other[start] + 1 or other[end] <= one[start] + 1
                for start, end in (("left", "right"), ("top", "bottom"))
            ]
            assert any(apart)


def test_a_bidder_on_a_network_is_shown_its_path(site, visit):
    links = [{"name": f"{one}-{other}", "source": one, "target": other, "capacity": 10} for one, other in ("ab", "bc")]
    auction = Auction(site, "x", network={"nodes": [{"name": name} for name in "abc"], "links": links})
    page = invited(visit, auction, "x")
    cell(ready(page), "From").select_option("a")
    cell(page, "To").select_option("c")
    cell(page, "Demand").fill("11")
    page.reload()
    page.get_by_label("Your offer").fill("9")
    press(page, "Review the bid")
    expect(cell(page, "Demand")).to_have_accessible_description(re.compile("more than 10"))
    cell(page, "Demand").fill("8")
    submit(page)
    auction.close()
    says(page, re.compile("8 units from a to c.*Your path, by its links: a-b, b-c", re.S))

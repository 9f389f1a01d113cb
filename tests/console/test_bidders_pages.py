import itertools

from playwright.sync_api import expect

from tests.client import Auction, call, in_seconds
from tests.console.steps import accept, press, says, submit
from tests.support import DATA, needs_data

BERTHS = [{"name": "North", "description": "Deep <water>"}, {"name": "South"}, {"name": "Crane", "supply": 3}]


def invited(visit, auction, name):
    return accept(visit, f"/invitation#{auction.tokens[name]}")


def add_offer(page, good, amount, group="None", label="Your offer"):
    field = page.get_by_label(good, exact=True)
    field.fill("2") if good == "Crane" else field.check()
    page.get_by_label(label).fill(amount)
    page.locator("#group").select_option(label=group)
    press(page, "Add this offer, and make another")


def test_a_bidder_offers_for_this_or_that_and_reads_what_it_won(site, visit, look):
    auction = Auction(site, "x", "y", goods=BERTHS, rule="optimal", currency="EUR", description="Cash\non the quay")
    auction.bid("y", 500, ["North"], expect=201)
    page = invited(visit, auction, "x")
    add_offer(page, "North", "900", "Group A")
    add_offer(page, "North", "1")
    add_offer(page, "South", "800,00", "Group A")
    page.get_by_role("group", name="Offer 2").get_by_role("button", name="Remove").click()
    page.get_by_label("Crane", exact=True).fill("2")
    page.get_by_label("Your offer").fill("1.200")
    press(page, "Add it and review")
    says(page, "This could be 1.2 or 1200")
    look(page, "bid-offers")
    page.get_by_label("Your offer").fill("1,200.00")
    press(page, "Add it and review")
    says(page, "The most that you could win, and so owe, is 2,100.00 EUR: offers 1 and 3.")
    look(page, "review-offers")
    press(page, "Submit the bid")
    says(page, "Your bid is placed")
    look(page, "standing-offers")
    press(page, "Revise")
    expect(page.get_by_role("group", name="Offer 2").get_by_label("Either-or group")).to_have_value("A")
    (_, outcome) = auction.record()["outcomes"]
    assert (outcome["awarded"], outcome["payment"]) == ([1, 2], "0.00")
    expect(page.get_by_role("row").filter(has_text="Won")).to_contain_text(["South", "Crane"])
    look(page, "outcome-offers")


def test_a_supplier_reads_of_costs_and_ceilings(site, visit, look):
    lots = [{"name": name, "reserve": "100"} for name in ("Roads", "Parks")]
    auction = Auction(site, "x", "idle", goods=lots, direction="buy", decimals=3)
    page = invited(visit, auction, "x")
    add_offer(page, "Roads", "101", label="Your cost")
    expect(page.locator(":focus")).to_have_attribute("name", "value")
    look(page, "bid-tender")
    add_offer(page, "Roads", "60.1250", label="Your cost")
    press(page, "Review the bid")
    press(page, "Submit the bid")
    says(page, "60.125")
    auction.close()
    says(page, "You won, and are paid 100.000")
    expect(page.get_by_role("main")).not_to_contain_text("eserve")
    look(page, "outcome-tender")
    says(invited(visit, auction, "idle"), "you won nothing and are owed nothing")


def test_a_bidder_in_several_auctions_has_a_list_and_is_told_of_a_draft_a_removal_and_a_new_link(site, visit, look):
    first = Auction(site, "x", title="Spring")
    second = Auction(site, "x", title="Autumn", opens_at=in_seconds(3600))
    page = invited(visit, first, "x")
    page.get_by_label("A", exact=True).check()
    submit(page, "4500,50")
    says(page, "4,500.50")
    page.goto(f"/invitation#{second.tokens['x']}")
    press(page, "Accept the invitation")
    says(page, "Bidding has not begun; it opens")
    look(page, "bid-draft")
    press(page, "Your auctions")
    expect(page.get_by_role("rowheader")).to_have_text(["Autumn", "Spring"])
    look(page, "my-auctions")

    first.call("DELETE", f"/bidders/{first.ids['x']}", params={"reason": "No <licence>"}, expect=204)
    press(page, "Spring")
    says(page, "No <licence>")
    look(page, "bid-removed")
    second.call("POST", f"/bidders/{second.ids['x']}/token", expect=200)
    for address in (f"/bid/{second.id}", f"/invitation#{second.tokens['x']}", "/"):
        page.goto(address)
        says(page, "has replaced")


@needs_data
def test_germany_is_drawn_as_a_map_whose_labels_never_overlap(site, visit, look):
    made = call(site, "POST", "/v1/imports", body=(DATA / "sndlib" / "germany50.txt").read_bytes(), expect=201).json()
    page = invited(visit, Auction(site, "x", document=made), "x")
    look(page, "bid-germany")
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

"""Sealing and keyholders in real Chromium, with every request watched."""

import json
import re
from urllib.parse import parse_qs

import pytest
from playwright.sync_api import expect

import truebid
from tests.bidding.sheets import BID, NETWORK, TENDER, filled
from tests.client import call, in_seconds
from tests.console.bidder_steps import enter, invited, kept, upload
from tests.console.conftest import running_browser
from tests.console.steps import HOSTILE, downloaded, open_draft, press, says, shown_auction
from tests.crowd import query
from tests.sealing.parties import Keyholder, SealedAuction
from tests.sealing.test_cryptography import VECTORS


@pytest.fixture(scope="module")
def browser():
    yield from running_browser()


def watched(page):
    """Return a list that gathers the requests of this page."""
    page.context.on("request", (requests := []).append)
    return requests


def everything_in(requests):
    return "\n".join(f"{each.url} {each.headers} {each.post_data_buffer}" for each in requests)


def posts_in(requests):
    """The last part of the address of each request with a body, and the names of its fields."""
    posts = (each for each in requests if each.method != "GET")
    return [(each.url.rpartition("/")[2], sorted(parse_qs(each.post_data))) for each in posts]


AN_ENVELOPE = ("envelope", ["context", "csrf", "envelope", "key"])


def ready(page):
    page.wait_for_selector("#sealed-review[data-ready]", state="attached")
    return page


def seal(page):
    press(page, "Seal and submit the bid")
    says(page, "Your bid is placed")


def use_keys(page, path):
    page.get_by_label("Your file of keys").set_input_files(path)


def test_a_notary_a_seller_and_a_bidder_run_an_auction_in_their_browsers(site, visit, auctioneer, look, tmp_path):
    notary, auditor = visit("/keyholder"), truebid.KeyFile.create(tmp_path / "auditor.keys", HOSTILE)
    of_notary = watched(notary)
    notary.get_by_label("Your name").fill("Notaría")
    keys = truebid.KeyFile.load(downloaded(notary, "Make and save my keys"))
    says(notary, keys.fingerprint)
    line = notary.locator("#line").input_value()
    assert json.loads(line) == keys.public()
    look(notary, "keyholder-keys")

    terms = {"title": "Berths", "goods": [{"name": "North"}], "currency": "EUR"}
    draft = call(site, "POST", "/v1/auctions?draft=true", body=terms, expect=201).json()
    auctioneer.goto(f"/auctions/{draft['id']}/edit")
    auctioneer.get_by_text("Seal the bids from yourself").click()
    auctioneer.get_by_label("Keyholders' lines").fill(f"{line[:90]}\n{line[90:]}\n{json.dumps(auditor.public())}")
    auctioneer.get_by_label("How many must release").press("Enter")
    auction = shown_auction(site, auctioneer)
    says(auctioneer, keys.fingerprint)
    open_draft(auctioneer)
    auction.call("PATCH", body={"closes_at": in_seconds(3600)}, expect=200)
    auction.register("x", "junk")
    notary.goto(f"/keyholder?auction={auction.id}")
    use_keys(notary, keys.path)
    says(notary, "Your keys belong to this auction")

    bidder = ready(invited(visit, auction, "x"))
    of_bidder = watched(bidder)
    says(bidder, keys.fingerprint)
    bidder.get_by_label("North").check()
    bidder.get_by_label("Your offer").fill("8765.432")
    press(bidder, "Review the bid")
    says(bidder, "at most 2 decimal places")
    bidder.get_by_label("Your offer").fill("8765.43")
    bidder.keyboard.press("Enter")
    says(bidder, re.compile("nothing of it has left this browser.*1 . North.*8,765.43 EUR", re.S))
    assert not posts_in(of_bidder)
    look(bidder, "sealed-review", audit=True)
    seal(bidder)
    says(bidder, "8,765.43 EUR")
    first_seed = bidder.locator("#own-seed").text_content()
    press(bidder, "Revise")
    expect(ready(bidder).get_by_label("Your offer")).to_have_value("8765.43")
    bidder.get_by_label("Your offer").fill("9876.54")
    press(bidder, "Review the bid")
    seal(bidder)
    says(bidder, "9,876.54 EUR")
    look(bidder, "sealed-standing")
    seed = bidder.locator("#own-seed").text_content()

    token = next(each["value"] for each in bidder.context.cookies() if each["name"] == "truebid_bidder")
    phone = visit(f"/continue#{token}", color_scheme="dark")
    of_phone = watched(phone)
    phone.get_by_role("main").get_by_role("button").first.click()
    says(phone, "it was not sealed in this browser")
    look(phone, "sealed-second-device")
    press(phone, "Revise")
    expect(phone.get_by_text("This browser cannot read your earlier bid")).to_be_visible()
    press(phone, "enter its seed")
    for typed, shown in ((first_seed, "This is not the seed"), (seed, "9,876.54 EUR")):
        phone.get_by_label("To read it, enter its seed").fill(typed)
        press(phone, "Read it")
        expect(phone.get_by_text(shown)).to_be_visible()
    assert posts_in(of_bidder) == [AN_ENVELOPE] * 2 and not kept(bidder)
    sent = everything_in(of_bidder + of_phone)
    assert not any(each in sent for each in ("8765.43", "9876.54", "North", seed, first_seed))

    junk = ready(invited(visit, auction, "junk"))
    junk.evaluate("""async () => {
        const form = await (await import("/static/bid-form.js")).bidForm();
        form.read = () => ({ bundle: { South: 1 }, value: "1" });
    }""")
    press(junk, "Review the bid")
    seal(junk)

    auction.call("POST", "/close", expect=202)
    says(auctioneer, "2 more keyholders must release")
    look(auctioneer, "sealed-waiting")
    notary.reload()
    use_keys(notary, keys.path)
    says(notary, "it is your turn")
    says(auctioneer, notary.locator("#list-fingerprint").text_content())
    look(notary, "keyholder-turn", audit=True)
    press(notary, "Sign the list and release my key")  # ahead of the deadline, this needs a tick
    assert not any(each in everything_in(of_notary) for each in (keys.private_key, keys.private_signing_key))
    notary.get_by_label("I know why the bidding ended early").check()
    press(notary, "Sign the list and release my key")
    says(notary, "You have released")
    assert keys.private_signing_key not in everything_in(of_notary)
    says(auctioneer, "1 more keyholder must release")

    state = truebid.documents.Auction(**auction.get()), truebid.documents.EnvelopeList(**auction.get("/envelopes"))
    auctioneer.get_by_text("Hand in a release that was sent to you").click()
    for text in ("{", json.dumps(auditor.release(*state, early=True))):
        auctioneer.get_by_label("Release", exact=True).fill(text)
        press(auctioneer, "Hand it in")
        says(auctioneer, "Paste the whole" if text == "{" else "1 void envelope took no part")
    assert auction.values() == [("x", "9876.54")]
    assert all(each["terms_signature"] for each in auction.get("/record")["releases"])
    for page, text in ((phone, "You won"), (junk, "was void, so it took no part. It holds no valid bid. bundle")):
        page.goto(f"/bid/{auction.id}")
        says(page, text)


def test_a_bid_sheet_with_volumes_limits_and_discounts_is_read_and_sealed_in_the_browser(site, visit, look):
    auction = SealedAuction(site, "x", **TENDER, award_rules={"caps": [{"tag": "new", "at_most": 900}]})
    auction.call("PATCH", f"/bidders/{auction.ids['x']}", {"tags": ["new"]}, expect=200)
    page = ready(invited(visit, auction, "x"))
    requests = watched(page)
    upload(page, filled(auction.call("GET", "/bid-sheet").content))
    most = 1000 * 1450.5 + 80 * 1200 + 42000 + 40 * 3600
    shown = f"30 to 1,000.*1,450.50.*At most 60 units of Rome-Oslo.*2.5% off from 150 units.*than {most:,.2f} EUR"
    expect(page.locator("#sealed-review")).to_contain_text(re.compile(shown, re.S))
    look(page, "sealed-offers")
    seal(page)
    receipt = page.locator("#receipt").text_content()

    press(page, "Revise")  # an unchanged bid keeps its envelope, and so its place in the order of arrival
    press(ready(page), "Review the bid")
    seal(page)
    assert page.locator("#receipt").text_content() == receipt

    press(page, "Revise")
    enter(ready(page), "Package 2", lots="Depot", your_price="1", **{"either-or group": "Round"})
    press(page, "Review the bid")
    says(page, 'The groups "round" and "Round" look alike')
    auction.end_bidding()
    press(page, "Seal and submit the bid")
    expect(page.locator("#sealed-fault")).to_contain_text("ended")
    assert posts_in(requests) == [AN_ENVELOPE] * 2 and "1450.5" not in everything_in(requests)
    (outcome,) = auction.record()["outcomes"]
    assert {field: outcome[field] for field in (*BID, "tags")} == BID | {"tags": ["new"]}


def test_a_demand_whose_answer_was_lost_is_placed_once(site, visit):
    auction = SealedAuction(site, "x", **NETWORK)
    page, link = ready(invited(visit, auction, "x")), NETWORK["network"]["links"][0]
    page.get_by_label("From", exact=True).select_option(link["source"])
    page.get_by_label("To", exact=True).select_option(link["target"])
    page.get_by_label("Your offer").fill("12.5")
    press(page, "Review the bid")

    def lose_the_answer(route):
        if route.request.method == "POST":
            route.fetch()
            return route.abort()
        return route.fallback()

    page.route("**/envelope", lose_the_answer)
    press(page, "Seal and submit the bid")
    says(page, "No answer came")
    page.unroute("**/envelope")
    requests = watched(page)
    seal(page)
    says(page, re.compile(f"From{link['source']}To{link['target']}Demand1Your price12.50"))
    assert not posts_in(requests) and auction.values() == [("x", "12.50")]


@pytest.mark.parametrize("lacks", ["JavaScript", "https"])
def test_a_browser_that_cannot_seal_sends_nothing_and_points_to_the_command(site, browser, lacks):
    """The browser never connects: each request is answered here, from the test's own server."""
    auction, requests = SealedAuction(site, "x", **TENDER), []
    origin = "http://truebid.test" if lacks == "https" else "https://truebid.test"

    def relay(route):
        if "/events" in (path := route.request.url.removeprefix(origin)):
            return route.abort()
        requests.append(route.request)
        answer = site.http.get(path, headers={"Cookie": f"truebid_bidder={auction.tokens['x']}"})
        return route.fulfill(
            status=answer.status_code, content_type=answer.headers["content-type"], body=answer.content
        )

    auction.swap("x")
    with browser.new_context(base_url=origin, java_script_enabled=lacks != "JavaScript") as context:
        context.route("**/*", relay)
        (page := context.new_page()).goto(f"/bid/{auction.id}")
        expect(page.locator(".cannot-seal:visible")).to_contain_text(re.compile(f"{lacks}.*truebid bid"))
        enter(page, "Depot", your_price="43210.98")
        page.keyboard.press("Enter")
        for button in page.locator("#bid-form button:visible:not([type=button])").all():
            button.press("Enter")
        upload(page, filled(auction.call("GET", "/bid-sheet").content))
        page.goto("/keyholder")
        expect(page.locator(".notice.bad:visible")).to_contain_text(re.compile(f"{lacks}.*truebid keyholder"))
    assert not posts_in(requests) and "43210" not in everything_in(requests)


def test_the_keyholders_page_refuses_wrong_files_another_auction_and_a_second_list(site, visit, tmp_path):
    keys, junk = truebid.KeyFile.create(tmp_path / "notary.keys", "Notary"), tmp_path / "junk.keys"
    notary = Keyholder("Notary")
    notary.term = keys.public()
    real, decoy = (SealedAuction(site, "x", keyholders=[notary, Keyholder("Other")]) for _ in range(2))
    placed = real.bid("x", 5).json()
    real.end_bidding()
    page = visit(f"/keyholder?auction={real.id}")
    junk.write_text(json.dumps(keys.public()))
    stranger = truebid.KeyFile.create(tmp_path / "stranger.keys", "Stranger")
    for path, text in ((junk, "not a keyholder's file"), (stranger.path, "these keys"), (keys.path, "your turn")):
        use_keys(page, path)
        says(page, text)
    press(page, "Sign the list and release my key")
    says(page, "You have released")

    query(site.database_url, f"DELETE FROM bids WHERE id = x'{placed['id']}'")
    query(site.database_url, f"DELETE FROM releases WHERE private_key = x'{keys.private_key}'")
    for auction, text in ((real, "You have signed another list"), (decoy, "These keys serve another auction")):
        page.goto(f"/keyholder?auction={auction.id}")
        use_keys(page, keys.path)
        says(page, text)
        expect(page.locator("#release")).to_be_hidden()


def test_the_browser_seals_the_test_vector_to_the_byte_and_reads_no_void_envelope(visit):
    found = visit("/keyholder").evaluate(
        """async ({ sealing, context, seed, text, envelope, void_although_locks_1_and_2_open }) => {
            const { fromBase64, fromHex, read, seal, toBase64 } = await import("/static/envelope.js");
            const given = [sealing, fromHex(context), fromHex(seed)];
            const textOf = (each) => read(...given, fromBase64(each)).catch(() => null);
            const sealed = toBase64(await seal(...given, text));
            return [sealed, await textOf(envelope), await textOf(void_although_locks_1_and_2_open)];
        }""",
        VECTORS,
    )
    assert found == [VECTORS["envelope"], VECTORS["text"], None]

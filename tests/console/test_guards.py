"""The console's guards, over plain HTTP."""

import random
import re
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.bidding.sheets import TENDER
from tests.client import Auction, in_seconds
from tests.rig import TOKEN
from tests.support import CASES
from truebid.console.routes import ROUTERS

ROUTES = [(*route.methods, route.path) for router in ROUTERS for route in router.routes]
NETWORK = CASES["network-detour"]["auction"]["network"]


class Visitor(httpx.Client):
    def __init__(self, server, token=None):
        super().__init__(base_url=server.url, trust_env=False, timeout=60)
        self.csrf = re.search('name="csrf" value="(.*?)"', self.get("/").text)[1]
        self.fields = {"csrf": self.csrf}
        if token:
            self.entered = self.send_form("/sign-in", token=token) if token == TOKEN else self.accept(token)

    def accept(self, token):
        self.send_form("/invitation", token=token)
        return self.send_form("/invitation/accept", token=token)

    def send_form(self, path, headers=None, **fields):
        return self.post(path, data=self.fields | fields, headers=headers)


def filled(path, auction):
    kind = "record" if "download" in path else "goods"
    return path.format_map(defaultdict(lambda: "x", auction_id=auction.id, bidder_id=auction.ids["x"], kind=kind))


def test_cookies_are_kept_from_scripts_and_other_sites_and_pages_have_a_strict_policy(any_server):
    first_page = any_server.http.get("/", headers={"X-Forwarded-Proto": "https"})
    any_server.http.cookies.clear()
    assert "Secure" in first_page.headers["set-cookie"]
    assert "default-src 'none'" in first_page.headers["content-security-policy"]
    assert "unsafe" not in first_page.headers["content-security-policy"]
    for token in (TOKEN, Auction(any_server, "x").tokens["x"]):
        cookie = Visitor(any_server, token).entered.headers["set-cookie"]
        assert "HttpOnly" in cookie and "SameSite=lax" in cookie


def test_no_form_is_taken_from_another_site_or_without_this_browsers_token(any_server):
    auction = Auction(any_server, "x")
    visitor, stranger = Visitor(any_server, TOKEN), Visitor(any_server)
    visitor.accept(auction.tokens["x"])
    for path in (filled(path, auction) for method, path in ROUTES if method == "POST"):
        assert visitor.send_form(path, csrf=stranger.csrf).status_code == 403, path
        assert visitor.send_form(path, headers={"Sec-Fetch-Site": "same-site"}).status_code == 403, path
    assert auction.get()["status"] == "open"


def test_an_invitation_that_the_auctioneer_swapped_beforehand_gives_it_no_view_of_the_bid(any_server):
    auction = Auction(any_server, "x")
    auction.swap("x")
    visitor = Visitor(any_server, auction.tokens["x"])
    visitor.send_form(f"/bid/{auction.id}/place", **{"bidder": auction.ids["x"], "good-0": "1", "value": "5"})
    auction.call("GET", "/bids/me", by="x", expect=401)
    assert auction.values() == [("x", "5.00")]


def test_a_form_sent_twice_at_once_swaps_one_token_and_places_one_bid(server):
    auction, visitor = Auction(server, "x"), Visitor(server)
    visitor.fields["bidder"] = auction.ids["x"]

    def clicked(path, **fields):
        """Sends one request four times at once, and once more. Each copy has the cookies of before the first answer."""
        request = visitor.build_request("POST", path, data=visitor.fields | fields)
        with ThreadPoolExecutor(4) as pool:
            answers = [*pool.map(visitor.send, [request] * 4), visitor.send(request)]
        assert {answer.status_code for answer in answers} == {303}
        return {(answer.headers["location"], answer.headers.get("set-cookie")) for answer in answers}

    visitor.send_form("/invitation", token=auction.tokens["x"])
    assert len(clicked("/invitation/accept", token=auction.tokens["x"])) == 1
    bid = {"good-0": "1", "value": "5", "key": "k"}
    assert len(clicked(f"/bid/{auction.id}/place", **bid)) == 1
    visitor.send_form(f"/bid/{auction.id}/place", **bid | {"value": "6", "key": "later"})
    visitor.send_form(f"/bid/{auction.id}/place", **bid)
    assert auction.values() == [("x", "6.00")]


@pytest.mark.parametrize(
    ("database", "terms"),
    [("sqlite", {}), ("sqlite", {"network": NETWORK}), ("postgresql", TENDER)],
    ids=["goods", "network", "tender"],
)
def test_no_typing_breaks_a_page(shared_server, database, terms):
    chance, server = random.Random(1), shared_server(database)
    auction, visitor = Auction(server, "x", opens_at=in_seconds(9999), **terms), Visitor(server, TOKEN)
    visitor.accept(auction.tokens["x"])
    visitor.fields["bidder"] = auction.ids["x"]
    names = "title rows name-0 supply-0 reserve-0 source-0 target-0 capacity-0 closes_at rule decimals action names key"
    names += " good-0 good-2 good-99 value source target demand q page "
    names += "description description-0 opens_at max_offers revision name email distinct imported "
    names += "bids-header_rows bids-column-A bids-layout goods-leave_out carried-file carried-file-name "
    names += "lot-0-value lot-0-up_to offer-0-goods offer-0-value limit-0-at_most discount-0-from find needed "
    names += "resources_q resources_page turn_to show path cursor token"
    texts = ["", "0", "1", "2", "a", "b", "-1", "1,5", "9" * 30, "\x00", "\u00b2", "<b>", "more", "0001-01-01T00:00"]
    texts += ["inf"]
    ending = "sign-out|cancel|close|link|open|remove"
    routes = [(method, path) for method, path in ROUTES if method == "GET" or not re.search(ending, path)]
    if database == "sqlite":  # the pages that show no auction are the same under all terms
        routes = [(method, path) for method, path in routes if "{auction_id}" in path]
    for step in ("/open", "/close?wait=60", "/close"):
        for method, path in routes:
            typed = {name: chance.choice(texts) for name in names.split() if chance.random() < 0.7}
            address = filled(path, auction).replace("new/goods", f"new/{chance.choice(['goods', 'tender', 'network'])}")
            response = visitor.request(method, address, params=typed, data=typed | visitor.fields)
            is_page = "html" in response.headers.get("content-type", "")
            assert response.status_code < 500 and not (is_page and "<b>" in response.text), (step, path, typed)
        auction.call("POST", step, expect=200)

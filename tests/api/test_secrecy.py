"""Every route, by every role."""

import re

import pytest

from tests.client import Auction, call, refusal
from tests.support import run_truebid

AUCTIONEER, BIDDER, BOTH = {"auctioneer"}, {"bidder"}, {"auctioneer", "bidder"}
ROUTES = {
    "POST /auctions": AUCTIONEER,
    "GET /auctions": AUCTIONEER,
    "POST /imports": AUCTIONEER,
    "GET /auctions/{auction_id}": BOTH,
    "GET /imports/progress": AUCTIONEER,
    "PATCH /auctions/{auction_id}": AUCTIONEER,
    "PUT /auctions/{auction_id}": AUCTIONEER,
    "DELETE /auctions/{auction_id}": AUCTIONEER,
    "POST /auctions/{auction_id}/open": AUCTIONEER,
    "POST /auctions/{auction_id}/copy": AUCTIONEER,
    "PATCH /auctions/{auction_id}/bidders/{bidder_id}": AUCTIONEER,
    "DELETE /auctions/{auction_id}/bidders/{bidder_id}": AUCTIONEER,
    "POST /auctions/{auction_id}/bidders": AUCTIONEER,
    "GET /auctions/{auction_id}/bidders": AUCTIONEER,
    "POST /auctions/{auction_id}/bidders/me/token": BIDDER,
    "POST /auctions/{auction_id}/bidders/{bidder_id}/token": AUCTIONEER,
    "POST /auctions/{auction_id}/bids": BIDDER,
    "GET /auctions/{auction_id}/bids/me": BIDDER,
    "DELETE /auctions/{auction_id}/bids/me": BIDDER,
    "POST /auctions/{auction_id}/imports": AUCTIONEER,
    "POST /auctions/{auction_id}/close": AUCTIONEER,
    "POST /auctions/{auction_id}/cancel": AUCTIONEER,
    "GET /auctions/{auction_id}/result": BOTH,
    "GET /auctions/{auction_id}/certificate": BOTH,
    "GET /auctions/{auction_id}/outcomes": AUCTIONEER,
    "GET /auctions/{auction_id}/outcomes.csv": AUCTIONEER,
    "GET /auctions/{auction_id}/outcomes.xlsx": AUCTIONEER,
    "GET /auctions/{auction_id}/outcomes/me": BIDDER,
    "GET /auctions/{auction_id}/record": BOTH,
    "GET /auctions/{auction_id}/events": BOTH,
    "GET /auctions/{auction_id}/outcomes/me/notice": BIDDER,
    "GET /auctions/{auction_id}/bids/me/receipt": BIDDER,
    "GET /auctions/{auction_id}/bidders/{bidder_id}/notice": AUCTIONEER,
    "POST /auctions/{auction_id}/bidders/{bidder_id}/invitation": AUCTIONEER,
    "POST /webhooks": AUCTIONEER,
    "GET /webhooks": AUCTIONEER,
    "GET /webhooks/{webhook_id}": AUCTIONEER,
    "DELETE /webhooks/{webhook_id}": AUCTIONEER,
    "POST /webhooks/{webhook_id}/test": AUCTIONEER,
    "GET /webhooks/{webhook_id}/deliveries": AUCTIONEER,
}
MARK = "8675309.42"


def send(auction, route, token):
    method, path = route.format(auction_id=auction.id, bidder_id=auction.ids["spare"], webhook_id="0" * 24).split()
    return call(auction.server, method, f"/v1{path}", token, None if method in ("GET", "DELETE") else {})


def with_a_bid(server, closed):
    auction = Auction(server, "x", "spare", disclosure="full")
    auction.bid("x", 1, expect=201)
    if closed:
        auction.close()
    return auction


def test_the_table_here_has_every_route(server):
    paths = server.http.get("/openapi.json").json()["paths"]
    assert {f"{method.upper()} {path[3:]}" for path in paths if path[:3] == "/v1" for method in paths[path]} == {
        *ROUTES
    }


@pytest.mark.parametrize("closed", [False, True])
def test_each_route_admits_only_its_roles_in_its_own_auction(server, closed):
    stranger = run_truebid("token", "stranger", env={"TRUEBID_DATABASE_URL": server.database_url}).stdout.strip()
    foreign_bidder = Auction(server, "x").tokens["x"]
    unchanged = with_a_bid(server, closed)
    for route, roles in ROUTES.items():
        auction = unchanged if route.startswith("GET") else with_a_bid(server, closed)
        for token in (None, "tb_" + "0" * 48):
            assert refusal(response := send(auction, route, token)) == (401, "unauthorized"), route
            assert response.headers["www-authenticate"] == "Bearer"
        for token in (stranger, foreign_bidder) if "auction_id" in route else ():
            assert refusal(send(auction, route, token)) == (404, "not_found"), route
        for role, token in (("bidder", auction.tokens["x"]), ("auctioneer", auction.token)):
            status = send(auction, route, token).status_code
            missing = (404,) if "webhook_id" in route or route.endswith("{bidder_id}/notice") else ()
            assert status in ((200, 201, 204, 409, 422, *missing) if role in roles else (403,)), (route, role)


def test_a_marked_bid_reaches_no_other_party_no_log_and_no_metric(server):
    auction = Auction(server, "marked", "rival", "spare", disclosure="full")
    handed_out = dict(auction.tokens)
    auction.bid("marked", MARK, key="key", expect=201)
    auction.bid("marked", MARK + "1", expect=422)
    auction.call("POST", f"/bids?value={MARK}", f'{{"value": {MARK}', by="marked", expect=422)
    call(server, "GET", f"/{MARK}/{handed_out['marked']}", expect=404)
    call(server, "GET", f"/v1/auctions/{MARK}", expect=404)
    call(server, "GET", f"/auctions/{handed_out['marked']}", expect=303)
    auction.bid("rival", 1, expect=201)

    seen = [auction.add(("marked", 1, ["A"])), auction.call("GET", "/bids/me", by="marked")]
    for route in (route for route in ROUTES if not re.search("close|cancel|me/token", route)):
        seen += [send(auction, route, token) for token in (auction.token, auction.tokens["rival"])]
    auction.close()
    texts = [*(f"{response.headers}{response.text}" for response in seen), server.http.get("/metrics").text, server.log]
    assert not [text for text in texts if MARK[:7] in text]
    assert not [token for token in (*handed_out.values(), auction.token) if token in texts[-1] + texts[-2]]
    assert auction.get("/outcomes")["items"][0]["value"] == MARK

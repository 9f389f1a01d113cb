from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.client import Auction, refusal
from tests.support import CASES
from truebid.limits import max_network_bids


def test_a_revised_bid_arrives_anew_and_a_repeated_one_keeps_its_place(server):
    auction = Auction(server, "x", "y", "z")
    first = auction.bid("x", 5, expect=201).json()
    auction.bid("y", 4, expect=201)
    auction.bid("z", 5, expect=201)
    assert auction.bid("x", "5.000", {"A": 1}, expect=200).json() == first
    auction.bid("y", 5, expect=201)
    assert [(o["bidder"], o["won"]) for o in auction.record()["outcomes"]] == [("x", True), ("z", False), ("y", False)]


def test_a_withdrawn_bid_takes_no_part_and_its_bidder_may_bid_again(server):
    auction = Auction(server, "x", "y")
    assert refusal(auction.call("DELETE", "/bids/me", by="x")) == (404, "not_found")
    for name in "xy":
        auction.bid(name, 5, expect=201)
        auction.call("DELETE", "/bids/me", by=name, expect=204)
        assert refusal(auction.call("GET", "/bids/me", by=name)) == (404, "not_found")
    auction.bid("y", 5, expect=201)
    assert [(bidder["name"], bidder["has_bid"]) for bidder in auction.get("/bidders")["items"]] == [
        ("x", False),
        ("y", True),
    ]
    assert auction.values() == [("y", "5.00")]
    assert refusal(auction.call("GET", "/outcomes/me", by="x")) == (404, "not_found")
    assert refusal(auction.call("DELETE", "/bids/me", by="y")) == (409, "auction_closed")


def test_a_json_number_is_read_exactly_whatever_the_content_type(server):
    auction = Auction(server, "x", decimals=1)
    body, form = '{"bundle": ["A"], "value": 99999999999999.9}', {"Content-Type": "application/x-www-form-urlencoded"}
    assert auction.call("POST", "/bids", body, by="x", headers=form).json()["value"] == "99999999999999.9"


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ('{"bundle": ["Z"], "value": "1"}', "unknown_good"),
        ('{"bundle": {"C": 6}, "value": "9"}', "exceeds_supply"),
        ('{"bundle": {"C": 2}, "value": "1.99"}', "below_reserve"),
        ('{"bundle": ["A", "B", "C"], "value": "9"}', "bundle_too_large"),
        ('{"bundle": ["A"], "value": "1.005"}', "too_many_decimals"),
        ('{"bundle": ["A"], "value": 1e-999999999}', "too_many_decimals"),
        ('{"bundle": ["A"], "value": 1e999999999}', "invalid_request"),
        ('{"bundle": ["A"], "value": "1e999999999"}', "invalid_request"),
        ('{"bundle": ["A"], "value": NaN}', "invalid_request"),
        ('{"bundle": ["A"], "value": true}', "invalid_request"),
        ('{"bundle": ["A"], "value": 1, "value": 2}', "invalid_request"),
        ('{"bundle": ["A", "A"], "value": 1}', "invalid_request"),
        ('{"bundle": ["\\ud800"], "value": 1}', "invalid_request"),
        ('{"bundle": ["A"], "value": 1, "\\ud800": 1}', "invalid_request"),
        pytest.param('{"bundle": ["A"], "value": ' + "9" * 900_000 + "}", "invalid_request", id="long number"),
        pytest.param("[" * 100_000, "invalid_request", id="deep"),
        (b"\xff\xfe", "invalid_request"),
        ("", "invalid_request"),
    ],
)
def test_a_bad_bid_is_refused_by_name_and_leaves_the_standing_one(server, body, code):
    auction = Auction(server, "x", max_bundle_size=2)
    receipt = auction.bid("x", 3).json()["receipt"]
    assert refusal(auction.call("POST", "/bids", body, by="x")) == (422, code)
    assert auction.get("/bids/me", by="x")["receipt"] == receipt


def test_a_network_refuses_a_demand_that_no_path_could_carry(server):
    auction = Auction(server, "x", network=CASES["network-detour"]["auction"]["network"])
    too_much = {"source": "a", "target": "c", "demand": 5, "value": "1"}
    assert refusal(auction.call("POST", "/bids", too_much, by="x")) == (422, "no_route")


def test_a_full_auction_refuses_a_new_bid_but_takes_a_revision(any_server):
    network = CASES["network-detour"]["auction"]["network"]
    auction, bid = Auction(any_server, "x", "y", network=network), {"source": "a", "target": "b", "value": "1"}
    crowd = [bid | {"bidder": str(n)} for n in range(max_network_bids(4, 4) - 1)]
    auction.call("POST", "/imports", {"bids": crowd}, expect=201)
    auction.call("POST", "/bids", bid, by="x", expect=201)
    assert refusal(auction.call("POST", "/bids", bid, by="y")) == (413, "too_large")
    assert refusal(auction.call("POST", "/imports", {"bids": [bid | {"bidder": "z"}]})) == (413, "too_large")
    auction.call("POST", "/bids", bid | {"value": "2"}, by="x", expect=201)


def test_a_delayed_retry_gets_its_first_answer_and_does_not_undo_a_revision(server):
    auction = Auction(server, "x", "y")
    first = auction.bid("x", 5, key="one", expect=201).json()
    auction.call("DELETE", "/bids/me", by="x", key="one", expect=204)
    auction.bid("x", 9, key="two", expect=201)
    assert auction.bid("x", 5, key="one", expect=201).json() == first
    auction.call("DELETE", "/bids/me", by="x", key="one", expect=204)
    assert refusal(auction.bid("x", 6, key="one")) == (422, "idempotency_key_reused")
    assert refusal(auction.bid("y", 6, ["Z"], key="one")) == (422, "unknown_good")
    auction.bid("y", 6, key="one", expect=201)
    assert auction.values() == [("x", "9.00"), ("y", "6.00")]
    assert auction.bid("x", 5, key="one", expect=201).json() == first


def test_one_bid_sent_many_times_at_once_is_placed_once(server):
    auction = Auction(server, "x")
    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(lambda _: auction.bid("x", 5), range(12)))
    assert sorted(answer.status_code for answer in answers) == [200] * 11 + [201]
    assert len({answer.text for answer in answers}) == 1

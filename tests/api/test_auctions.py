import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.client import GOODS, Auction, call, in_seconds, refusal
from tests.rig import eventually


def test_an_auction_has_its_defaults_written_out_and_auto_resolved(server):
    response = call(server, "POST", "/v1/auctions", body={"title": "Slots", "goods": [{"name": "A"}]}, expect=201)
    auction = response.json()
    assert response.headers["location"] == f"/v1/auctions/{auction.pop('id')}"
    assert auction == {
        "status": "open",
        "closes_at": None,
        "title": "Slots",
        "currency": None,
        "decimals": 2,
        "rule": "greedy-1",
        "max_bundle_size": None,
        "max_quantity": None,
        "disclosure": "summary",
        "goods": [{"name": "A", "supply": 1, "reserve": "0.00", "reference_price": None}],
    }


@pytest.mark.parametrize(
    ("terms", "place"),
    [
        ({"colour": "red"}, "colour"),
        ({"closes_at": "2001-01-01T00:00:00Z"}, "closes_at"),
        ({"closes_at": "2091-01-01T00:00:00"}, "closes_at"),
        ({"goods": [{"name": "A", "supply": True}]}, "goods[0].supply"),
        ({"goods": [{"name": "A\x00"}]}, "goods[0].name"),
    ],
)
def test_bad_terms_are_refused_with_their_place(server, terms, place):
    response = call(server, "POST", "/v1/auctions", body={"title": "Slots", "goods": GOODS} | terms)
    assert refusal(response) == (422, "invalid_request")
    assert response.json()["errors"][0]["place"] == place


def test_an_auctioneer_lists_its_own_auctions_newest_first_and_by_status(server, truebid, monkeypatch):
    monkeypatch.setenv("TRUEBID_DATABASE_URL", server.database_url)
    token = truebid("token", "lister").out.strip()
    made = [Auction(server, token=token) for _ in range(5)]
    made[1].close()
    made[3].call("POST", "/cancel", expect=200)
    foreign = Auction(server)

    def listed(**params):
        page = call(server, "GET", "/v1/auctions", token, params=params, expect=200).json()
        ids = [auction["id"] for auction in page["items"]]
        return ids + (listed(**params | {"cursor": page["next"]}) if page["next"] else [])

    assert listed(limit=2) == [auction.id for auction in reversed(made)]
    assert listed(status="open", limit=1) == [made[4].id, made[2].id, made[0].id]
    assert (listed(status="closed"), listed(status="cancelled")) == ([made[1].id], [made[3].id])
    for bad in ({"cursor": foreign.id}, {"cursor": "\x00"}, {"limit": 0}, {"status": "staging"}):
        assert refusal(call(server, "GET", "/v1/auctions", token, params=bad)) == (422, "invalid_request")


def test_a_deadline_can_be_set_and_postponed_but_nothing_else_changed(server):
    auction = Auction(server, "x")
    auction.bid("x", 5, expect=201)
    changed = auction.call("PATCH", body={"closes_at": "2091-05-01T14:00:00+02:00"}, expect=200).json()
    assert changed == auction.get() == auction.document | {"closes_at": "2091-05-01T12:00:00Z"}
    for body in ({"closes_at": "2091-05-01T11:59:59Z"}, {"closes_at": None}, {"title": "Other"}, {}):
        assert refusal(auction.call("PATCH", body=body)) == (422, "invalid_request")
    auction.close()
    assert refusal(auction.call("PATCH", body={"closes_at": "2092-01-01T00:00:00Z"})) == (409, "auction_closed")


def test_a_deadline_clears_by_itself_unless_it_was_postponed(server):
    def postponed_in_time():
        auction = Auction(server, "x")
        auction.end_soon()
        first = auction.get()["closes_at"]
        return auction.call("PATCH", body={"closes_at": in_seconds(3600)}).status_code == 200 and (auction, first)

    due, (postponed, first) = Auction(server, "x"), eventually(postponed_in_time)
    due.bid("x", 5, expect=201)
    eventually(lambda: in_seconds(0) > first)
    due.end_soon()
    eventually(lambda: time.sleep(0.1) or due.get()["status"] == "closed")
    assert refusal(due.bid("x", 6)) == (409, "auction_closed")
    assert due.values() == [("x", "5.00")]
    postponed.bid("x", 6, expect=201)


def test_simultaneous_and_repeated_closes_give_one_result(server):
    auction = Auction(server, "x")
    auction.bid("x", 5, expect=201)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda _: auction.close(), range(8)))
    assert results == [auction.close()] * 8
    assert refusal(auction.call("POST", "/cancel")) == (409, "auction_closed")


def test_a_cancelled_auction_has_no_result_and_keeps_its_bids_sealed(server):
    auction = Auction(server, "x", disclosure="full")
    auction.bid("x", 5, expect=201)
    assert auction.call("POST", "/cancel", expect=200).json()["status"] == "cancelled"
    auction.call("POST", "/cancel", expect=200)
    for path in ("/result", "/certificate", "/outcomes", "/outcomes.csv", "/outcomes.xlsx", "/record"):
        assert refusal(auction.call("GET", path)) == (409, "not_closed")
    assert "value" not in auction.get("/bids/me", by="x")
    late = (auction.call("POST", "/close"), auction.bid("x", 6), auction.add(("y", 1, ["A"])))
    assert {refusal(response) for response in late} == {(409, "auction_closed")}


def test_creating_with_a_key_makes_one_auction_however_often_it_is_sent(server):
    def create(title="Once"):
        return call(server, "POST", "/v1/auctions", body={"title": title, "goods": GOODS}, key="create once")

    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: create(), range(6)))
    assert {(answer.status_code, answer.text) for answer in answers} == {(201, answers[0].text)}
    assert refusal(create("Other")) == (422, "idempotency_key_reused")

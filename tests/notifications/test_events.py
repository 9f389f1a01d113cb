"""Events, in pages and as a stream."""

import json
from contextlib import ExitStack

from tests.client import Auction, call, in_seconds, refusal
from tests.notifications.listeners import following, until
from tests.rig import Server, eventually
from truebid.service.notifications.streams import MOST_OF_A_BIDDER

STREAM = {"Accept": "text/event-stream"}


def eventful(server):
    auction = Auction(server, "Ada", "Ben", "Cy")
    auction.register("Di")
    auction.swap("Ben")
    auction.bid("Ben", "4321.09", ["B"], expect=201)
    auction.call("PATCH", "", {"closes_at": "2091-05-01T12:00:00Z"}, expect=200)
    auction.call("PATCH", f"/bidders/{auction.ids['Cy']}", {"name": "Cyd", "email": "cyd@example.com"}, expect=200)
    auction.tokens["Ada"] = auction.call("POST", f"/bidders/{auction.ids['Ada']}/token", expect=200).json()["token"]
    auction.add(("Eve", "8765.43", ["A"]), expect=201)
    auction.call("DELETE", f"/bidders/{auction.ids['Di']}", params={"reason": "No deposit"}, expect=204)
    auction.close()
    return auction


def test_the_auctioneer_pages_through_all_that_happened_and_none_holds_a_bid(server):
    auction = eventful(server)
    events = auction.everything("/events", limit=4)
    assert [event["id"] for event in events] == list(range(1, len(events) + 1))
    assert {event["data"].pop("auction") for event in events} == {auction.id}
    told = [
        (event["type"], {field: fact for field, fact in event["data"].items() if field != "bidder"}) for event in events
    ]
    assert told[:8] == [
        ("auction.opened", {}),
        ("bidder.added", {"bidders": 3}),
        ("bidder.added", {"name": "Di", "bidders": 1}),
        ("bidder.token_swapped", {"name": "Ben"}),
        ("auction.deadline_changed", {"closes_at": "2091-05-01T12:00:00Z"}),
        ("bidder.renamed", {"name": "Cyd", "previous_name": "Cy"}),
        ("bidder.email_changed", {"name": "Cyd"}),
        ("bidder.token_replaced", {"name": "Ada"}),
    ]
    assert sorted(told[8:10]) == [("bidder.added", {"name": "Eve", "bidders": 1}), ("bids.imported", {"bids": 1})]
    assert told[10:] == [
        ("bidder.removed", {"name": "Di", "reason": "No deposit"}),
        ("auction.closing", {}),
        ("auction.closed", {}),
    ]
    assert events[3]["data"]["bidder"] == auction.ids["Ben"]
    assert [event["id"] for event in auction.get("/events", cursor=11)["items"]] == [12, 13]


def test_a_bidder_sees_its_own_events_with_no_gap_that_tells_of_others(server):
    auction = eventful(server)
    start, end = ["auction.opened", "bidder.added"], ["auction.closing", "auction.closed"]
    own = {
        "Ada": ["auction.deadline_changed", "bidder.token_replaced"],
        "Ben": ["bidder.token_swapped", "auction.deadline_changed"],
        "Cy": ["auction.deadline_changed", "bidder.renamed", "bidder.email_changed"],
        "Di": ["auction.deadline_changed", "bidder.removed"],
    }
    for name, types in own.items():
        events = auction.everything("/events", by=name, limit=2)
        assert [(event["id"], event["type"]) for event in events] == list(enumerate(start + types + end, 1))
        others = [event for event in events if event["type"] != "bidder.renamed"]
        assert {field for event in others for field in event["data"]} <= {"auction", "closes_at", "reason"}
        assert ("No deposit" in json.dumps(events)) == (name == "Di")


def test_a_refused_change_leaves_no_event_and_strangers_see_none(server):
    auction, other = Auction(server, "x"), Auction(server, "y")
    before = auction.get("/events")
    auction.call("POST", "/bidders", {"names": ["z", "x"]}, expect=409)
    auction.add(("z", 1, ["nothing"]), expect=422)
    auction.bid("x", 5, expect=201)
    assert auction.get("/events") == before
    for headers in ({}, STREAM):
        assert call(server, "GET", f"{auction.path}/events", other.tokens["y"], headers=headers).status_code == 404
        assert refusal(auction.call("GET", "/events?cursor=-1", headers=headers)) == (422, "invalid_request")
    bad = auction.call("GET", "/events", headers=STREAM | {"Last-Event-ID": "soon"})
    assert refusal(bad) == (422, "invalid_request") and "Last-Event-ID" in bad.text


def test_a_stream_tells_what_happens_resumes_and_counts_bids_for_the_auctioneer_alone(server):
    auction = Auction(server, "x", "y")
    with following(auction) as all_news, following(auction, "y") as own_news:
        assert [message.id for message in until(all_news, "bids.counted")] == ["1", "2", None]
        auction.bid("x", 5, expect=201)
        assert next(all_news).data == {"bids": 1}
        auction.swap("x")
        auction.close()
        streamed = until(all_news, "auction.closed")
        assert [message.data for message in streamed] == auction.get("/events", cursor=2)["items"]
        assert [message.data for message in until(own_news, "auction.closed")] == auction.get("/events", by="y")[
            "items"
        ]
    with following(auction, "y", headers={"Last-Event-ID": "3"}, cursor=1, wait=0) as rest:
        assert [(message.id, message.event) for message in rest] == [("4", "auction.closed")]


def test_a_stream_replays_more_events_than_it_reads_at_once(shared_server):
    auction = Auction(shared_server("sqlite"), "x")
    with following(auction, "x") as live:
        for second in range(205):
            auction.call("PATCH", "", {"closes_at": in_seconds(1000 + second)}, expect=200)
        auction.call("POST", "/cancel", expect=200)
        assert [int(message.id) for message in until(live, "auction.cancelled")] == list(range(1, 209))
    with following(auction, "x", wait=0) as replay:
        assert [int(message.id) for message in replay] == list(range(1, 209))


def test_a_stream_ends_with_its_token_or_its_auction(server):
    auction = Auction(server, "x", "y")
    with following(auction, "x") as replaced, following(auction, "y") as other, following(auction) as own:
        until(replaced, "bidder.added")
        auction.call("POST", f"/bidders/{auction.ids['x']}/token", expect=200)
        assert [message.event for message in replaced] == ["bidder.token_replaced"]
        auction.call("POST", "/cancel", expect=200)
        for stream in (other, own):
            until(stream, "auction.cancelled")
        auction.call("DELETE", expect=204)
        assert list(other) == list(own) == []


def test_a_bidder_has_only_so_many_streams_and_gets_its_places_back(shared_server):
    auction = Auction(shared_server("sqlite"), "x", "y")
    with ExitStack() as streams:
        for _ in range(MOST_OF_A_BIDDER):
            streams.enter_context(following(auction, "x"))
        assert refusal(auction.call("GET", "/events?wait=0", by="x", headers=STREAM)) == (429, "rate_limited")
        auction.call("GET", "/events?wait=0", by="y", headers=STREAM, expect=200)
    eventually(lambda: auction.call("GET", "/events?wait=0", by="x", headers=STREAM).status_code == 200)


def test_a_stream_hears_of_another_replica_and_ends_on_revocation_and_at_shutdown(server, truebid, monkeypatch):
    monkeypatch.setenv("TRUEBID_DATABASE_URL", server.database_url)
    token = truebid("token", "streaming").out.strip()
    auction = Auction(server, "x", token=token)
    with (
        Server(server.database_url, "--no-worker") as replica,
        following(auction, via=replica) as own,
        following(auction, "x", via=replica, wait=900) as bidders,
    ):
        until(own, "bids.counted")
        auction.call("POST", "/cancel", expect=200)
        until(own, "auction.cancelled")
        until(bidders, "auction.cancelled")
        assert truebid("token", "streaming", "--revoke-others").code == 0
        assert list(own) == []
        assert replica.stop() == 0
        assert list(bidders) == []  # a connection that was cut would raise
        assert '"level": "error"' not in replica.log

import hashlib
import json

from tests.client import GOODS, Auction, call, in_seconds, refusal, verifies
from tests.crowd import query
from tests.rig import Server, eventually

TERMS = {"title": "Draft", "goods": GOODS}


def draft(server, *names, **terms):
    made = call(server, "POST", "/v1/auctions?draft=true", body=TERMS | terms, expect=201).json()
    return Auction(server, *names, document=made)


def test_a_draft_takes_bidders_but_no_bid_until_it_is_opened_and_then_no_edit(server):
    auction = draft(server, "x")
    assert auction.get(by="x")["status"] == "draft"
    for response in (auction.bid("x", 5), auction.call("POST", "/close")):
        assert refusal(response) == (409, "not_open")
    assert auction.call("PUT", body=TERMS | {"title": "Better"}, expect=200).json()["title"] == "Better"
    for _ in range(2):
        assert auction.call("POST", "/open", expect=200).json()["status"] == "open"
    assert refusal(auction.call("PUT", body=TERMS)) == (409, "not_draft")
    auction.bid("x", 5, expect=201)
    assert auction.record()["format"] == "truebid-record/1"


def test_another_replica_takes_bids_under_the_edited_terms_and_receipts_bind_the_description(server):
    auction = draft(server, "x")
    with Server(server.database_url, "--no-worker") as other:
        assert auction.call("GET", via=other).json()["goods"][0]["name"] == "A"
        terms = {
            "title": "T",
            "description": "Cash\non <b>delivery</b>",
            "goods": [{"name": "Z", "description": "Dry"}],
        }
        auction.call("PUT", body=terms, expect=200)
        auction.call("POST", "/open", expect=200)
        assert refusal(auction.bid("x", 5, via=other)) == (422, "unknown_good")
        bid, shown = auction.bid("x", 5, ["Z"], via=other, expect=201).json(), auction.call("GET", via=other).json()
    fixed = {name: term for name, term in shown.items() if name not in ("id", "status", "closes_at")}
    bound = [auction.id, fixed, {field: bid[field] for field in ("id", "placed_at", "bundle", "value")}, bid["salt"]]
    text = json.dumps(bound, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    assert fixed["description"] == terms["description"] and bid["receipt"] == hashlib.sha256(text.encode()).hexdigest()
    record = auction.record()
    record["auction"]["goods"][0]["description"] = "Wet"
    assert record["format"] == "truebid-record/2" and not verifies(record)


def test_a_draft_opens_by_itself_and_its_record_is_then_of_the_first_format(server):
    auction = Auction(server, "x", opens_at=in_seconds(3600))
    assert auction.document["status"] == "draft" and auction.document["opens_at"]
    assert refusal(auction.call("PATCH", body={"closes_at": in_seconds(60)})) == (422, "invalid_request")
    query(server.database_url, f"UPDATE auctions SET opens_at = created_at WHERE id = '{auction.id}'")
    auction.bid("x", 5, expect=201)
    assert auction.id in [each["id"] for each in call(server, "GET", "/v1/auctions?status=open").json()["items"]]
    state = f"SELECT state FROM auctions WHERE id = '{auction.id}'"
    eventually(lambda: query(server.database_url, state) == [("open",)])
    assert auction.record()["format"] == "truebid-record/1"


def test_imported_bids_survive_an_edit_in_their_order_or_stand_in_its_way(server):
    auction = draft(server)
    auction.add(("first", "7.5", ["B"]), ("second", "7.5", ["B"]), ("cranes", 9, {"C": 4}), expect=201)
    refused = auction.call("PUT", body=TERMS | {"decimals": 0, "goods": [GOODS[1], {"name": "C", "supply": 3}]})
    faults = [(fault["place"], fault["code"]) for fault in refused.json()["errors"]]
    assert faults == [
        ('"first"', "too_many_decimals"),
        ('"second"', "too_many_decimals"),
        ('"cranes"', "exceeds_supply"),
    ]
    assert refused.status_code == 422 and auction.get() == auction.document
    auction.call("PUT", body=TERMS | {"decimals": 3, "goods": GOODS[:0:-1]}, expect=200)
    auction.call("POST", "/open", expect=200)
    outcomes = [(each["bidder"], each["bundle"], each["value"], each["won"]) for each in auction.record()["outcomes"]]
    assert outcomes == [
        ("first", {"B": 1}, "7.500", True),
        ("second", {"B": 1}, "7.500", False),
        ("cranes", {"C": 4}, "9.000", True),
    ]


def test_a_copy_has_the_terms_and_the_remaining_bidders_but_no_bid_and_can_be_sent_again(server):
    auction = Auction(server, "x", "gone", closes_at=in_seconds(3600), seller="The port")
    auction.bid("x", 5, expect=201)
    auction.call("DELETE", f"/bidders/{auction.ids['gone']}?reason=Insolvent", expect=204)
    made, again = (auction.call("POST", "/copy", key="once", expect=201).json() for _ in range(2))
    assert made == again and (made["status"], made["closes_at"], made["seller"]) == ("draft", None, "The port")
    copy = Auction(server, document=made)
    copy.tokens = {each["name"]: each["token"] for each in made["bidders"]}
    assert [(each["name"], each["has_bid"]) for each in copy.get("/bidders")["items"]] == [("x", False)]
    copy.call("POST", "/open", expect=200)
    copy.bid("x", 6, expect=201)
    assert copy.values() == [("x", "6.00")]


def test_a_deadline_moves_earlier_only_until_the_first_bid_even_if_that_is_withdrawn(server):
    auction = Auction(server, "x", closes_at=in_seconds(9000))
    auction.call("PATCH", body={"closes_at": in_seconds(8000)}, expect=200)
    auction.bid("x", 5, expect=201)
    auction.call("DELETE", "/bids/me", by="x", expect=204)
    assert refusal(auction.call("PATCH", body={"closes_at": in_seconds(7000)})) == (422, "invalid_request")


def test_no_edit_turns_an_imported_offer_to_pay_into_one_to_supply(server):
    terms = {"title": "T", "rule": "optimal", "goods": [{"name": "A", "reserve": "10"}]}
    auction = Auction(server, opens_at="2091-01-01T00:00:00Z", **terms)
    auction.add(("x", 10, ["A"]), expect=201)
    refused = auction.call("PUT", "", terms | {"direction": "buy"}, expect=422)
    assert refused.json()["errors"][0]["place"] == "direction"

"""The rule optimal, its fallback and the greedy's proof, over HTTP."""

import hashlib
import json

import pytest

from tests.client import Auction, call, refusal, verifies
from tests.crowd import query
from tests.rig import Server, eventually
from tests.support import DATA, OPTIMA, OPTIMAL_CASES, assert_optimal_as_expected, needs_data

HARBOUR = OPTIMAL_CASES["harbour"]["auction"]


def with_bids(server, auction_file):
    terms = dict(auction_file)
    bids = terms.pop("bids")
    auction = Auction(server, *(bid["bidder"] for bid in bids), **terms)
    for bid in map(dict, bids):
        auction.call("POST", "/bids", by=bid.pop("bidder"), body=bid, expect=201)
    return auction


@pytest.mark.parametrize("name", OPTIMAL_CASES)
def test_a_case_is_exact_when_each_bidder_posts_its_own_bid(any_server, name):
    auction = with_bids(any_server, OPTIMAL_CASES[name]["auction"])
    record = auction.record()
    assert_optimal_as_expected(record, OPTIMAL_CASES[name]["expect"])
    assert (auction.get("/result"), auction.get("/certificate")) == (record["result"], record["certificate"])
    for listed, recorded in zip(auction.everything("/outcomes", limit=2), record["outcomes"], strict=True):
        assert listed == auction.get("/outcomes/me", by=listed["bidder"])
        assert listed.pop("explanation").startswith("Won" if listed["won"] else "Lost")
        assert listed == recorded
    for sheet in ("/outcomes.csv", "/outcomes.xlsx"):
        auction.call("GET", sheet, expect=200)


@needs_data
def test_a_public_file_is_exact_when_imported_whole(any_server):
    name = "cats-public/0000.txt"
    document = call(any_server, "POST", "/v1/imports?rule=optimal", body=(DATA / name).read_bytes(), expect=201).json()
    assert_optimal_as_expected(Auction(any_server, document=document).record(), OPTIMA[name])


def test_a_bid_of_offers_has_one_receipt_and_is_revised_whole(server):
    auction = Auction(server, "x", rule="optimal", disclosure="full")
    offers = [{"bundle": ["A"], "value": "9", "group": "Ö"}, {"bundle": ["B"], "value": "8", "group": "Ö"}]
    auction.call("POST", "/bids", {"offers": offers}, by="x", expect=201)
    bid = auction.call("POST", "/bids", {"offers": offers[1:]}, by="x", expect=201).json()
    terms = {name: term for name, term in auction.get(by="x").items() if name not in ("id", "status", "closes_at")}
    salt, receipt = bid.pop("salt"), bid.pop("receipt")
    text = json.dumps([auction.id, terms, bid, salt], sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    assert hashlib.sha256(text.encode()).hexdigest() == receipt
    assert auction.record()["result"]["sold"] == {"A": 0, "B": 1, "C": 0}
    assert verifies(auction.get("/record", by="x"), receipt)


def test_an_outcome_tells_nothing_of_the_other_bids_but_the_payment(any_server):
    def seen_by_x_and_z(rivals_value):
        auction = Auction(any_server, "x", "y", "z", rule="optimal", disclosure="own")
        for name, value, bundle in (("x", 9, ["A"]), ("y", rivals_value, ["B"]), ("z", 1, ["B"])):
            auction.bid(name, value, bundle, expect=201)
        auction.close()
        assert refusal(auction.call("GET", "/record?proof=true", by="x")) == (403, "forbidden")
        own = ("id", "placed_at", "salt", "receipt")
        return [auction.get("/outcomes/me", by=name) | dict.fromkeys(own) for name in "xz"]

    assert seen_by_x_and_z(5) == seen_by_x_and_z(700)


def test_the_fallback_is_marked_in_the_record_and_in_every_outcome(new_database):
    with Server(new_database("sqlite"), solver_seconds=0) as server:
        auction = with_bids(server, HARBOUR)
        auction.call("POST", "/close?wait=0", expect=202)
        eventually(lambda: auction.get()["clearing"]["failure"])
        auction.call("POST", "/close?fallback=greedy&wait=60", expect=200)
        record = auction.record()
        assert record["result"]["fallback"] == "greedy" and "proof" not in auction.get("/record", proof=True)
        assert record["certificate"]["efficiency"] < 1 and record["certificate"]["guarantee"] is None
        for outcome in auction.everything("/outcomes"):
            assert outcome["fallback"] == "greedy" and "greedy fallback decided" in outcome["explanation"]


def test_the_greedys_proof_comes_when_asked_and_changes_nothing_that_was_published(server):
    auction = with_bids(server, HARBOUR | {"rule": "greedy-1"})
    auction.close()
    proved = auction.get("/record", proof=True)
    assert verifies(proved) and proved.pop("proof")["upper_bound"] == "14800.00"
    assert proved == auction.get("/record") and proved["format"] == "truebid-record/1"
    certificate = auction.get("/certificate")
    figures = certificate.pop("proved")
    assert certificate == proved["certificate"] and figures["upper_bound"] == "14800.00"
    assert figures["efficiency"] == int(float(certificate["welfare"]) / 14800 * 10**6) / 10**6


@pytest.mark.parametrize("loss", ["DELETE FROM proofs", "UPDATE proofs SET upper_bound = NULL, leased_until = 0"])
def test_a_proof_is_found_for_an_earlier_releases_auction_and_after_a_lost_attempt(server, loss):
    auction = with_bids(server, HARBOUR | {"rule": "greedy-1"})
    auction.close()
    eventually(lambda: "proved" in auction.get("/certificate"))
    query(server.database_url, f"{loss} WHERE auction IN (SELECT number FROM auctions WHERE id = '{auction.id}')")
    if loss.startswith("UPDATE"):
        eventually(lambda: "proved" in auction.get("/certificate"))
    assert auction.get("/record", proof=True)["proof"]["upper_bound"] == "14800.00"


def test_an_auction_too_large_for_a_proof_gives_its_record_at_once(any_server):
    auction = Auction(any_server)
    auction.add(*((f"b{number}", number, ["A"]) for number in range(2501)), expect=201)
    auction.close()
    assert "proof" not in auction.get("/record", proof=True) and "proved" not in auction.get("/certificate")


def test_an_outsider_cannot_bid_on_the_good_that_keeps_bids_exclusive(any_server):
    sheet = "Bidder,Bundle,Price\nx,A,5\nx,B,6\n"
    document = call(any_server, "POST", "/v1/imports?exclusive=true", body=sheet, expect=201).json()
    auction = Auction(any_server, "outsider", document=document)
    assert refusal(auction.bid("outsider", 900, ["choice 1"])) == (422, "unknown_good")
    assert [each["won"] for each in auction.record()["outcomes"]] == [False, True]

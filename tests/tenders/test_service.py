"""Volumes, award rules and the choice of payments, over HTTP."""

import pytest

import truebid
from tests.client import Auction
from tests.tenders.support import CASES, assert_as_expected


def with_bids(server, auction_file):
    """Each bidder is registered with its tags, and posts its own bid."""
    terms = dict(auction_file)
    bids = [dict(bid) for bid in terms.pop("bids")]
    auction = Auction(server, **terms)
    tags = {bid["bidder"]: bid.pop("tags") for bid in bids if "tags" in bid}
    registering = {"names": [bid["bidder"] for bid in bids], "tags": tags}
    for item in auction.call("POST", "/bidders", registering, expect=201).json()["items"]:
        auction.tokens[item["name"]] = item["token"]
    for bid in bids:
        auction.call("POST", "/bids", by=bid.pop("bidder"), body=bid, expect=201)
    return auction


@pytest.mark.parametrize("name", ["discount", "set-aside", "as-bid"])
def test_a_case_is_exact_and_each_bidder_gets_a_notice_that_agrees_with_the_record(server, name):
    auction = with_bids(server, CASES[name]["auction"])
    record = auction.record()
    assert record["format"] == "truebid-record/3"
    assert_as_expected(record, CASES[name]["expect"])
    for listed, recorded in zip(auction.everything("/outcomes", limit=2), record["outcomes"], strict=True):
        assert listed == auction.get("/outcomes/me", by=listed["bidder"])
        assert listed.pop("explanation").startswith("Won" if listed["won"] else "Lost")
        assert listed == recorded
        assert truebid.verify(auction.get("/outcomes/me/notice", by=listed["bidder"]), record=record).faults == []
    for path in ("/outcomes.csv", "/outcomes.xlsx", "/award"):
        auction.call("GET", path, expect=200)

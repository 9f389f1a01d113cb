"""Volumes, award rules and the choice of payments, over HTTP."""

import pytest

import truebid
from tests.rig import TOKEN
from tests.support import ROOT
from tests.tenders.support import CASES, assert_as_expected, with_bids


@pytest.mark.parametrize("name", ["discount", "core-day-cramton"])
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


def test_tags_come_from_the_auctioneer_alone_and_the_receipt_binds_them(any_server):
    terms = {name: term for name, term in CASES["set-aside"]["auction"].items() if name != "bids"}
    with truebid.Client(any_server.url, TOKEN) as auctioneer:
        auction = auctioneer.create_auction(terms)
        (invited,) = auctioneer.register_bidders(auction, ["Birch"], tags={"Birch": ["new"]}).items
        birch, offer = auctioneer.with_token(invited), {"bundle": ["A"], "value": "150", "up_to": 6}
        assert birch.read_own_bidder(auction).tags == ["new"]
        with pytest.raises(truebid.Refusal, match="Only the auctioneer"):
            birch.place_bid(auction, offer | {"tags": ["old"]})
        bid = birch.place_bid(auction, offer)
        with pytest.raises(truebid.Refusal, match="cannot change"):
            auctioneer.correct_bidder(auction, invited, tags=[])
        auctioneer.close_auction(auction)
        record = auctioneer.download_record(auction).to_dict()
    assert bid.tags == ["new"] and truebid.verify(record, bid.receipt).ok
    del record["outcomes"][0]["tags"]
    assert truebid.verify(record, bid.receipt).checks["receipts"] is False


def test_the_freight_example_gives_the_same_award_when_it_is_imported(any_server):
    path = ROOT / "examples" / "freight.json"
    with truebid.Client(any_server.url, TOKEN) as auctioneer:
        auction = auctioneer.import_auction(path)
        assert auctioneer.close_auction(auction).revenue == truebid.clear(path).result.revenue == 394780
        award = auctioneer.read_award(auction)
    assert [(each.bidder[0], each.units) for each in award.winners] == [("A", 140), ("B", 100), ("C", 60)]
    assert [each.reached_by for each in award.rules] == [["Dogwood Lines"], ["Alder Haulage"], ["Cedar Cargo"]]

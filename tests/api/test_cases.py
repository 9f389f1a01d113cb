import hashlib
import json
from itertools import cycle

import pytest

from tests.client import Auction, call, verifies
from tests.support import CASES, DATA, EXPECTED, assert_as_expected, needs_data


@pytest.mark.parametrize(("name", "database"), list(zip(CASES, cycle(["sqlite", "postgresql"]))))
def test_a_case_is_exact_when_each_bidder_posts_its_own_bid(shared_server, name, database):
    server = shared_server(database)
    terms = dict(CASES[name]["auction"])
    bids = terms.pop("bids")
    auction = Auction(server, *(bid["bidder"] for bid in bids), **terms)
    for bid in map(dict, bids):
        auction.call("POST", "/bids", by=bid.pop("bidder"), body=bid, expect=201)
    record = auction.record()
    assert_as_expected(record, CASES[name]["expect"])
    certificate = {field: figure for field, figure in auction.get("/certificate").items() if field != "proved"}
    assert (auction.get("/result"), certificate) == (record["result"], record["certificate"])
    assert auction.get() == record["auction"]
    for listed, recorded in zip(auction.everything("/outcomes", limit=2), record["outcomes"], strict=True):
        assert listed == auction.get("/outcomes/me", by=listed["bidder"])
        assert listed.pop("explanation").startswith("Won" if listed["won"] else "Lost")
        assert listed == recorded


@needs_data
@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("networks/") or "L3" in name])
def test_a_public_file_is_exact_when_imported_whole(shared_server, name):
    server = shared_server("sqlite" if "L3" in name else "postgresql")
    document = call(server, "POST", "/v1/imports", body=(DATA / name).read_bytes(), expect=201).json()
    assert_as_expected(Auction(server, document=document).record(), EXPECTED[name])


def test_a_bidder_can_recompute_its_receipt_at_once_and_find_it_in_the_record(any_server):
    auction = Auction(any_server, "x", title="Kaj på Öland")
    bid = auction.bid("x", 7, {"C": 2}, expect=201).json()
    terms = auction.get(by="x")
    for field in ("id", "status", "closes_at"):
        del terms[field]
    salt, receipt = bid.pop("salt"), bid.pop("receipt")
    text = json.dumps([auction.id, terms, bid, salt], sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    assert hashlib.sha256(text.encode()).hexdigest() == receipt
    assert verifies(auction.record(), receipt)


def test_sums_past_a_machine_word_stay_exact(server):
    count = 10_000
    auction = Auction(server, decimals=0, goods=[{"name": "A", "supply": count}])
    auction.add(*((f"b{n}", 10**15, ["A"]) for n in range(count + 1)), expect=201)
    result = auction.close()
    assert int(result["welfare"]) == int(result["revenue"]) == count * 10**15 > 2**63

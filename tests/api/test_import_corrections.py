"""Importing a corrected sheet, and a file for each supplier."""

import pytest

import truebid
from tests.bidding.sheets import BID, TENDER, filled
from tests.client import Auction, call, refusal
from tests.rig import TOKEN

SHEET = "Bidder,Bundle,Price\nAnn,A,5\nBob,A,5\nCy,B,7\nDee,B,3\n"
CORRECTED = "Bidder,Bundle,Price\nBob,A,5\nAnn,A,5.00\nCy,B,8\nDee Ltd,B,3\n"
REPLACE = {"replace": "true"}


def send(auction, sheet, expect=201, **params):
    return auction.call("POST", "/imports", sheet, params=params, expect=expect).json()


def names(report):
    return {kind: some["names"] for kind, some in report["changes"].items() if some["count"]}


def test_a_corrected_sheet_shows_its_changes_and_an_identical_bid_keeps_its_place(server):
    auction = Auction(server)
    send(auction, SHEET)
    preview = send(auction, CORRECTED, 200, dry_run="true", **REPLACE)
    assert names(preview) == {"added": ["Dee Ltd"], "changed": ["Cy"], "unchanged": ["Bob", "Ann"], "left": ["Dee"]}
    assert '"Dee"' in preview["warnings"][0] and "remove_missing=true" in preview["warnings"][0]
    report = send(auction, CORRECTED, remove_missing="true", **REPLACE)
    assert (report["imported"], report["replaced"], names(report)["removed"]) == (2, 1, ["Dee"])
    assert send(auction, CORRECTED, remove_missing="true", **REPLACE)["imported"] == 0
    record = auction.record()
    outcomes = [(each["bidder"], each["value"], each["won"]) for each in record["outcomes"]]
    assert outcomes == [("Ann", "5.00", True), ("Bob", "5.00", False), ("Cy", "8.00", True), ("Dee Ltd", "3.00", False)]
    assert "Not in the corrected sheet" in str(record)


def test_only_imported_bids_are_removed_and_a_placed_one_need_not_block_the_sheet(server):
    auction = Auction(server, "Ann", "Eve", rule="optimal")
    for name in ("Ann", "Eve"):
        auction.bid(name, 9, expect=201)
    assert "skip_placed=true" in send(auction, SHEET, 422)["detail"]
    report = send(auction, SHEET, skip_placed="true")
    assert (report["imported"], [fault["place"] for fault in report["skipped"]]) == (3, ['"Ann"'])
    switches = {"remove_missing": "true"} | REPLACE
    send(auction, SHEET, 422, skip_invalid="true", **switches)
    send(auction, SHEET, 422, remove_missing="true")
    assert names(send(auction, "Bidder,Bundle,Price\nCy,B,7\n", **switches))["removed"] == ["Bob", "Dee"]
    assert auction.values() == [("Ann", "9.00"), ("Eve", "9.00"), ("Cy", "7.00")]


def test_exclusive_bids_are_corrected_and_stay_exclusive(any_server):
    sheet = "Bidder,Bundle,Price\nAnn,A,5\nAnn,B,6\nBob,A,1\nCy,A,2\nCy,B,2.5\n"
    made = call(any_server, "POST", "/v1/imports?exclusive=true", body=sheet, expect=201).json()
    auction, switches = Auction(any_server, document=made), {"exclusive": "true"} | REPLACE
    assert "only to a new auction" in send(auction, sheet + "Bob,B,2\n", 422, **switches)["detail"]
    report = send(auction, "Bidder,Bundle,Price\nCy,A,3\nAnn,A,50\nAnn,B,6\n", **switches)
    assert names(report) == {
        "changed": ["Cy (bid 1)", "Ann (bid 1)"],
        "unchanged": ["Ann (bid 2)"],
        "left": ["Bob", "Cy (bid 2)"],
    }
    assert [each["bidder"] for each in auction.record()["outcomes"] if each["won"]] == ["Cy (bid 2)", "Ann (bid 1)"]


def test_an_email_column_gives_addresses_only_when_that_is_asked(any_server):
    sheet = "Bidder,Email,Bundle,Price\nAnn,ann@example.com,A,5\nBob,bob@example.com,B,4\nCy,,B,3\n"
    for params, addresses in (({}, [None] * 3), ({"invite": "true"}, ["bob@example.com", "ann@example.com", None])):
        auction = Auction(any_server, "Bob")
        send(auction, sheet, **params)
        assert [each.get("email") for each in auction.everything("/bidders")] == addresses
    assert send(Auction(any_server), sheet.replace("bob@", "bob "), 422, invite="true")["detail"].startswith("row 3")


def test_bid_sheets_and_a_rate_card_are_imported_together_or_not_at_all(any_server):
    with truebid.Client(str(any_server.http.base_url), TOKEN) as client:
        auction, other = Auction(any_server, "Alder", **TENDER), Auction(any_server, **TENDER)
        alder, foreign = (
            filled(each.call("GET", "/bid-sheet", by=by).content) for each, by in ((auction, "Alder"), (other, None))
        )
        files = [("reply.xlsx", alder), ("Birch.csv", b"Lane,Rate per load,Max loads\nRome-Oslo,1100,50\n")]
        with pytest.raises(truebid.Refusal, match=r'file "Cedar\.xlsx": This bid sheet is for another auction'):
            client.import_bids(auction.id, [*files, ("Cedar.xlsx", foreign)])
        assert [each["has_bid"] for each in auction.everything("/bidders")] == [False]
        assert client.preview_bids(auction.id, files).bidders == ["Alder", "Birch"]
        assert [client.import_bids(auction.id, files, key="k").imported for _ in range(2)] == [2, 2]
    record = auction.record()
    assert record["outcomes"][0]["limits"] == BID["limits"]
    terms = {name: term for name, term in record["auction"].items() if name not in ("id", "status", "closes_at")}
    assert str(truebid.clear(files, goods=terms).result.revenue) == record["result"]["revenue"]


def test_a_form_has_one_file_or_several(any_server):
    parts = [("file", SHEET.encode()), ("files", SHEET.encode())]
    assert refusal(Auction(any_server).call("POST", "/imports", files=parts)) == (422, "invalid_request")


def test_a_drafts_currency_stays_once_bids_are_imported(any_server):
    terms = {"title": "T", "currency": "EUR", "goods": [{"name": "A"}, {"name": "B"}]}
    made = call(any_server, "POST", "/v1/auctions?draft=true", body=terms, expect=201).json()
    send(auction := Auction(any_server, document=made), SHEET)
    assert 'in "EUR"' in auction.call("PUT", body=terms | {"currency": "USD"}, expect=422).json()["detail"]

import io
from concurrent.futures import ThreadPoolExecutor

from tests.client import Auction, call, refusal
from truebid.formats.sheets.template import write_template

SHEET = "Bidder;Bundle;Price\r\nMüller;A + B;12,50\r\nDupont;A;7,25\r\n"


def test_an_import_registers_new_names_and_takes_its_place_in_the_order(server):
    auction = Auction(server, "early", "quiet", "late")
    auction.bid("early", 1, expect=201)
    answer = auction.add(("quiet", 2, ["A"]), ("new", 3, ["B"]), expect=201).json()
    assert (answer["imported"], answer["warnings"]) == (2, [])
    auction.bid("late", 4, expect=201)
    assert "value" not in auction.get("/bids/me", by="quiet")
    outcomes = [(outcome["bidder"], outcome["imported"]) for outcome in auction.record()["outcomes"]]
    assert outcomes == [("early", False), ("quiet", True), ("new", True), ("late", False)]


def test_an_import_with_faults_names_them_all_and_stores_nothing(server):
    auction = Auction(server, "x")
    auction.bid("x", 1, expect=201)
    faulty = auction.add(("a", 1, ["A"]), ("b", 1, ["Z"]), ("c", "0.001", ["A"]))
    assert refusal(faulty) == (422, "unknown_good")
    assert [fault["place"] for fault in faulty.json()["errors"]] == ["bids[1].bundle", "bids[2].value"]
    assert refusal(auction.add(("a", 1, ["A"]), ("a", 2, ["B"]))) == (422, "duplicate_bidder")
    assert refusal(auction.add(("a", 1, ["A"]), ("x", 2, ["B"]))) == (422, "duplicate_bidder")
    assert refusal(auction.add(("a", 1, ["A"]), params={"dryrun": "true"})) == (422, "invalid_request")
    assert len(auction.everything("/bidders")) == 1
    assert auction.values() == [("x", "1.00")]


def test_skipping_goes_on_and_lists_what_was_left_out(server):
    auction = Auction(server, "x")
    auction.bid("x", 1, expect=201)
    answer = auction.add(("a", 3, ["A"]), ("b", 1, ["Z"]), ("x", 2, ["B"]), params={"skip_invalid": "true"}).json()
    assert [fault["code"] for fault in answer["skipped"]] == ["unknown_good", "duplicate_bidder"]
    assert answer["imported"] == 1 and "Left out 2" in answer["warnings"][0]
    assert auction.values() == [("x", "1.00"), ("a", "3.00")]


def test_a_dry_run_shows_how_a_sheet_was_understood_and_stores_nothing(server):
    auction = Auction(server)
    for path in ("/v1/imports", f"{auction.path}/imports"):
        preview = call(server, "POST", f"{path}?dry_run=true", body=SHEET.encode("cp1252"), expect=200).json()
        assert preview["first_bids"][0] == {"bidder": "Müller", "bundle": {"A": 1, "B": 1}, "value": "12.50"}
        assert (preview["bids"], preview["imported"]) == (2, 0) and preview["notes"]
    assert call(server, "GET", "/v1/auctions?limit=1").json()["items"][0]["id"] == auction.id
    assert auction.values() == []


def test_a_workbook_or_two_sheets_become_an_open_auction(any_server):
    write_template(workbook := io.BytesIO())
    made = call(any_server, "POST", "/v1/imports?title=Lots&rule=greedy-2", body=workbook.getvalue(), expect=201).json()
    assert (made["status"], made["title"], made["rule"], made["imported"]) == ("open", "Lots", "greedy-2", 4)
    twice = call(any_server, "POST", "/v1/imports", files=[("file", SHEET.encode())] * 2)
    assert refusal(twice) == (422, "invalid_request")
    files = {"file": SHEET.encode(), "goods": b"Good,Supply\nA,2\nB,1\n"}
    made = call(any_server, "POST", "/v1/imports", files=files, expect=201).json()
    assert Auction(any_server, document=made).record()["result"]["sold"] == {"A": 2, "B": 1}


def test_several_bids_by_one_bidder_need_the_exclusive_option(server):
    sheet = "bidder,bundle,price\nx,A,5\nx,B,6\n"
    assert refusal(call(server, "POST", "/v1/imports", body=sheet)) == (422, "duplicate_bidder")
    made = call(server, "POST", "/v1/imports?exclusive=true", body=sheet, expect=201).json()
    assert any("Truthfulness" in warning for warning in made["warnings"])
    assert [good["name"] for good in made["goods"]] == ["A", "B", "choice 1"]
    assert Auction(server, document=made).close()["winners"] == 1


def test_an_import_with_a_key_happens_once_even_when_sent_at_once_or_after_the_close(server):
    auction = Auction(server)
    with ThreadPoolExecutor(4) as pool:
        added = set(pool.map(lambda _: auction.add(("a", 1, ["A"]), key="k", expect=201).text, range(4)))
        made = set(pool.map(lambda _: call(server, "POST", "/v1/imports", body=SHEET, key="k").json()["id"], range(4)))
    assert len(added) == len(made) == 1
    newest = call(server, "GET", "/v1/auctions?limit=2").json()["items"]
    assert [each["id"] for each in newest] == [*made, auction.id]
    assert auction.values() == [("a", "1.00")]
    assert {auction.add(("a", 1, ["A"]), key="k", expect=201).text} == added
    assert refusal(auction.add(("a", 2, ["A"]), key="k")) == (422, "idempotency_key_reused")

import json

import pytest

from tests.client import Auction, call, refusal
from tests.crowd import query
from truebid.store.schema import metadata


def test_a_renamed_bidder_keeps_its_bid_and_frees_its_name(server):
    auction = Auction(server, "Acme Lt", "y")
    auction.bid("Acme Lt", 5, expect=201)
    path = f"/bidders/{auction.ids['Acme Lt']}"
    assert refusal(auction.call("PATCH", path, {"name": "y"})) == (409, "name_taken")
    assert auction.call("PATCH", path, {"name": "ACME LT"}, expect=200).json()["warnings"] == []
    assert auction.call("PATCH", path, {"name": "Y"}, expect=200).json()["warnings"]
    auction.call("PATCH", path, {"name": "Acme Ltd"}, expect=200)
    assert auction.call("POST", "/bidders", {"names": ["Acme Lt"]}, expect=201).json()["warnings"] == []
    assert auction.values() == [("Acme Ltd", "5.00")]
    assert refusal(auction.call("PATCH", path, {"name": "Late"})) == (409, "auction_closed")


def test_a_removed_bidder_is_told_and_the_record_lists_its_receipt(server):
    auction = Auction(server, "gone", "idle", "stays")
    receipt = auction.bid("gone", 9, expect=201).json()["receipt"]
    auction.bid("stays", 5, expect=201)
    assert auction.call("DELETE", f"/bidders/{auction.ids['gone']}").status_code == 422
    for name in ("gone", "idle"):
        auction.call("DELETE", f"/bidders/{auction.ids[name]}", params={"reason": "No licence"}, expect=204)
    for response in (auction.bid("gone", 10), auction.call("GET", "/bids/me", by="gone")):
        assert refusal(response) == (403, "bidder_removed") and "No licence" in response.json()["detail"]
    assert [each["name"] for each in auction.everything("/bidders", limit=1)] == ["stays"]
    record = auction.record()
    assert record["removed"] == [{"receipt": receipt, "reason": "No licence"}]
    assert [(each["bidder"], each["payment"]) for each in record["outcomes"]] == [("stays", "0.00")]
    assert refusal(auction.call("DELETE", f"/bidders/{auction.ids['stays']}?reason=Late")) == (409, "auction_closed")


@pytest.mark.parametrize("twin", ["ACME LTD", "Acme  Ltd ", "Acme\u00a0Ltd", "Ac\u200bme Ltd", "\uff21cme Ltd"])
def test_a_name_that_looks_like_another_is_warned_of_however_it_arrives(shared_server, twin):
    server = shared_server("sqlite")
    sheet = {"title": "T", "goods": [{"name": "A"}]}
    sheet["bids"] = [{"bidder": name, "bundle": ["A"], "value": 1} for name in ("Acme Ltd", twin)]
    answers = [
        Auction(server).call("POST", "/bidders", {"names": ["Acme Ltd", twin]}),
        Auction(server, "Acme Ltd").call("POST", "/bidders", {"names": [twin]}),
        Auction(server, "Acme Ltd").add((twin, 90, ["A"])),
        Auction(server, "Acme Ltd").add((twin, 90, ["A"]), params={"dry_run": True}),
        call(server, "POST", "/v1/imports", body=sheet),
    ]
    for answer in answers:
        (warning,) = answer.json()["warnings"]
        assert '"Acme Ltd"' in warning


def test_likeness_is_found_among_bidders_of_every_earlier_registration(server):
    auction = Auction(server, "Alpha")
    assert auction.add(("Beta", 1, ["A"]), ("Alpha", 2, ["A"])).json()["warnings"] == []
    assert len(auction.call("POST", "/bidders", {"names": ["beta", "ALPHA", "Gamma"]}).json()["warnings"]) == 2


def test_replace_corrects_an_imported_bid_but_never_a_placed_one(server):
    auction, replace = Auction(server, "own"), {"params": {"replace": True}}
    auction.bid("own", 5, expect=201)
    auction.add(("typo", 900, ["A"]), expect=201)
    assert auction.add(("typo", 9, ["A"])).json()["errors"][0]["option"] == "replace"
    assert refusal(auction.add(("typo", 8, ["A"]), ("own", 1, ["A"]), **replace)) == (422, "duplicate_bidder")
    assert auction.add(("typo", 9, ["A"]), ("new", 2, ["B"]), expect=201, **replace).json()["replaced"] == 1
    assert auction.values() == [("own", "5.00"), ("typo", "9.00"), ("new", "2.00")]


def test_an_old_sheet_sent_again_undoes_no_withdrawal_removal_or_renaming_in_silence(server):
    auction, replace = Auction(server, "quit", "gone", "Acme Lt"), {"params": {"replace": True}}
    sheet = [(name, 5, ["A"]) for name in auction.ids]
    assert auction.add(*sheet, expect=201).json()["warnings"] == []
    auction.call("DELETE", "/bids/me", by="quit", expect=204)
    auction.call("DELETE", f"/bidders/{auction.ids['gone']}?reason=Insolvent", expect=204)
    auction.call("PATCH", f"/bidders/{auction.ids['Acme Lt']}", {"name": "Acme Ltd"}, expect=200)
    assert refusal(auction.add(*sheet, **replace)) == (422, "duplicate_bidder")
    assert [each.partition(",")[0] for each in auction.add(*sheet, expect=201).json()["warnings"]] == [
        '"quit" has withdrawn its bid',
        '"gone" was removed',
        '"Acme Lt" was renamed "Acme Ltd"',
    ]


def test_of_removed_bidders_only_one_that_had_bid_reads_the_results(server):
    auction = Auction(server, "gone", "stranger", disclosure="full")
    auction.bid("gone", 9, expect=201)
    for name in auction.ids:
        auction.call("DELETE", f"/bidders/{auction.ids[name]}?reason=Mistake", expect=204)
    auction.close()
    for path in ("/result", "/certificate", "/record"):
        auction.call("GET", path, by="gone", expect=200)
        assert refusal(auction.call("GET", path, by="stranger")) == (403, "bidder_removed")


def test_registering_and_swapping_can_be_sent_again_and_store_no_token(server):
    auction = Auction(server)
    first, again = (auction.call("POST", "/bidders", {"names": ["x"]}, key="k", expect=201).json() for _ in range(2))
    assert first == again
    auction.tokens["x"] = first["items"][0]["token"]
    swapped, again = (auction.call("POST", "/bidders/me/token", by="x", key="s", expect=200).json() for _ in range(2))
    assert swapped == again and auction.call("POST", "/bidders/me/token", by="x", key="other").status_code == 401
    stored = json.dumps(query(server.database_url, "SELECT document FROM answers"))
    assert auction.tokens["x"][3:] not in stored and swapped["token"][3:] not in stored
    call(server, "GET", auction.path, swapped["token"], expect=200)
    auction.call("POST", f"/bidders/{swapped['id']}/token", expect=200)
    assert "replaced" in call(server, "GET", auction.path, swapped["token"], expect=401).json()["detail"]
    assert auction.call("POST", "/bidders/me/token", by="x", key="s").status_code == 401


def test_erasing_leaves_no_row_of_the_auction_and_every_row_of_another(server):
    kept, auction = Auction(server, "x"), Auction(server, "Erasable", "Removed", title="Erasable")
    kept.bid("x", 5, key="kept", expect=201)
    for name in auction.tokens:
        auction.bid(name, 7, key="erased", expect=201)
    auction.call("DELETE", f"/bidders/{auction.ids['Removed']}?reason=Erasable", expect=204)
    auction.call("POST", f"/bidders/{auction.ids['Erasable']}/token", expect=200)
    auction.add(("ERASABLE", 1, ["B"]), key=auction.id, expect=201)
    assert refusal(auction.call("DELETE")) == (409, "not_closed")
    auction.close()
    ((number,),) = query(server.database_url, f"SELECT number FROM auctions WHERE id = '{auction.id}'")
    auction.call("DELETE", expect=204)
    assert refusal(auction.call("GET")) == refusal(auction.call("DELETE")) == (404, "not_found")
    assert auction.call("GET", by="Removed").status_code == 401
    for table in metadata.tables.values():
        assert "erasable" not in str(query(server.database_url, f"SELECT * FROM {table.name}")).lower(), table.name
        if "auction" in table.c or table.info:
            own = f"auction = {number}" if "auction" in table.c else f"number >> 36 = {number}"
            assert query(server.database_url, f"SELECT count(*) FROM {table.name} WHERE {own}") == [(0,)], table.name
    assert kept.values() == [("x", "5.00")] and Auction(server, "x").values() == []


def test_long_bundles_are_read_at_the_close_but_superseded_ones_are_not(server):
    names = [str(number) for number in range(200)]
    auction = Auction(server, "x", "y", goods=[{"name": name} for name in names])
    for value, bundle in ((1, names), (2, names[:150])):
        auction.bid("x", value, bundle, expect=201)
    auction.bid("y", 3, names[199:], expect=201)
    assert [len(each["bundle"]) for each in auction.record()["outcomes"]] == [150, 1]


def test_past_the_limit_of_revisions_a_bid_can_only_stand_or_be_withdrawn(server):
    auction = Auction(server, "x")
    bid = auction.bid("x", 1, expect=201).json()
    blob = "x'{}'" if server.database_url.startswith("sqlite") else r"'\x{}'"
    query(server.database_url, f"UPDATE bids SET earlier = 9999 WHERE id = {blob.format(bid['id'])}")
    auction.bid("x", 2, expect=201)
    assert refusal(auction.bid("x", 3)) == (413, "too_large")
    auction.bid("x", 2, expect=200)
    auction.call("DELETE", "/bids/me", by="x", expect=204)
    assert refusal(auction.bid("x", 3)) == (413, "too_large")

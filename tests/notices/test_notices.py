"""Notices and signed receipts, from a real server."""

import base64
import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from hashlib import sha256

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from tests.client import Auction, call, refusal
from tests.crowd import query
from tests.rig import Server, eventually
from tests.support import CASES, ROOT
from truebid.refusals import Invalid
from truebid.service.accounts import signing_keys
from truebid.service.context import Context
from truebid.service.health import prepare
from truebid.settings import Settings
from truebid.verifier.notices import signed_audit_of

NETWORK = CASES["network-detour"]["auction"]
GOODS_BIDS = [{"bundle": ["A"], "value": "4321.09"}, {"bundle": ["A", "C"], "value": "12.34"}]
OFFERS = [{"bundle": [good], "value": value, "group": "one"} for good, value in (("A", "8.00"), ("B", "7.00"))]
KINDS = {
    "greedy": ({}, GOODS_BIDS),
    "network": (
        {"network": NETWORK["network"], "decimals": NETWORK.get("decimals", 2)},
        [{field: bid[field] for field in bid if field != "bidder"} for bid in NETWORK["bids"]],
    ),
    "optimal": (
        {"rule": "optimal", "seller": "Port", "description": "A\nB"},
        [*GOODS_BIDS, {"offers": OFFERS}],
    ),
}


def faults(document, trusted=None, record=None):
    return [fault for _, check, _ in signed_audit_of(document, trusted, record).checks() for fault in check()]


def public_keys(server):
    return call(server, "GET", "/.well-known/jwks.json", None, expect=200).json()["keys"]


def unpacked(part):
    return base64.urlsafe_b64decode(part + "==")


def closed(server, bids=GOODS_BIDS, **terms):
    auction = Auction(server, *(f"Bidder №{place}" for place in range(len(bids))), **terms)
    for name, bid in zip(auction.tokens, bids, strict=True):
        auction.call("POST", "/bids", bid, by=name, expect=201)
    auction.close()
    return auction


@pytest.mark.parametrize("disclosure", ["own", "summary", "full"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_bidder_gets_a_notice_that_holds_and_shows_no_more_than_its_outcome(any_server, kind, disclosure):
    server, (terms, bids) = any_server, KINDS[kind]
    auction = closed(server, bids, disclosure=disclosure, **terms)
    record, (key, *_) = auction.record(), public_keys(server)
    nameless = record | {"names_salt": None, "outcomes": [each | {"bidder": None} for each in record["outcomes"]]}
    for name in auction.tokens:
        notice, outcome = auction.get("/outcomes/me/notice", by=name), auction.get("/outcomes/me", by=name)
        assert faults(notice, {key["kid"]}, record) == faults(notice, {key["x"]}, nameless) == []
        assert notice == auction.get(f"/bidders/{auction.ids[name]}/notice")
        assert notice["outcome"] | {"explanation": outcome["explanation"]} == outcome
        assert notice["auction"] == auction.get(by=name)
        header, payload, signature = notice["signature"].split(".")
        Ed25519PublicKey.from_public_bytes(unpacked(key["x"])).verify(
            unpacked(signature), f"{header}.{payload}".encode()
        )
        shown = json.dumps(notice, ensure_ascii=False) + unpacked(payload).decode()
        others = [each for each in record["outcomes"] if each["bidder"] != name]
        assert not [field for each in others for field in ("bidder", "id", "salt", "receipt") if each[field] in shown]
        assert record["result"]["names_digest"] not in shown and "welfare" not in shown


def test_a_path_tells_nothing_of_a_withheld_value_or_of_how_many_bid(shared_server):
    server = shared_server("sqlite")
    alone, pair = closed(server, GOODS_BIDS[:1], disclosure="own"), closed(server, disclosure="own")
    sole, loser = alone.get("/outcomes/me/notice", by="Bidder №0"), pair.get("/outcomes/me/notice", by="Bidder №1")
    assert loser["outcome"]["critical_value"] is None and faults(loser) == []  # so no hash of its own hides the value
    assert len(set(sole["path"] + loser["path"])) == 2 * len(sole["path"]) == 2 * len(loser["path"])
    leaf = sha256(b"\0" + json.dumps(sole["outcome"] | {"bidder": None}, sort_keys=True, separators=",:").encode())
    names_digest = bytes.fromhex(alone.get("/result")["names_digest"])
    padding = sha256(b"\2" + sha256(names_digest + leaf.digest()).digest() + b"\0")
    assert sole["path"][0] == padding.hexdigest()  # which takes the result, and that is withheld


def test_notices_hold_across_the_parts_of_a_tree_also_when_all_ask_at_once(server):
    """It has enough bids for a child process to build the tree."""
    auction = Auction(server)
    auction.add(*((f"Firm {place}", 10 + place % 97, {"C": 1}) for place in range(6145)), expect=201)
    record, ids = auction.record(), [each["id"] for each in auction.everything("/bidders", limit=1000)]

    def prepared(bidder):
        answer = auction.call("GET", f"/bidders/{bidder}/notice")
        return answer.status_code != 503 and answer.json()

    with ThreadPoolExecutor(6) as pool:
        places = (0, 499, 500, 1023, 1024, 6144)
        notices = list(pool.map(lambda place: eventually(partial(prepared, ids[place])), places))
    assert [notice["outcome"] for notice in notices] == [record["outcomes"][place] for place in places]
    assert not any(map(faults, notices)) and len({notice["root"] for notice in notices}) == 1
    assert faults(notices[-1], record=record) == []
    counted = f"SELECT count(*) FROM notice_hashes JOIN auctions ON auction = number WHERE id = '{auction.id}'"
    assert query(server.database_url, counted) == [(8,)]
    auction.call("DELETE", expect=204)
    assert query(server.database_url, counted) == [(0,)]


def test_a_notice_needs_a_close_a_bid_and_the_right_token(server):
    auction, other = Auction(server, "x", "idle"), Auction(server, "y")
    auction.bid("x", 5, expect=201)
    assert refusal(auction.call("GET", "/outcomes/me/notice", by="x")) == (409, "not_closed")
    auction.close()
    assert refusal(auction.call("GET", "/outcomes/me/notice", by="idle")) == (404, "not_found")
    auction.call("GET", "/outcomes/me/notice", expect=403)
    auction.call("GET", f"/bidders/{auction.ids['x']}/notice", by="idle", expect=403)
    auction.call("GET", f"/bidders/{other.ids['y']}/notice", expect=404)
    call(server, "GET", f"{auction.path}/outcomes/me/notice", other.tokens["y"], expect=404)


def test_a_signed_receipt_shows_no_bid_and_is_held_against_the_record(server):
    auction = Auction(server, "x", "y")
    auction.call("GET", "/bids/me/receipt", by="x", expect=404)
    signed = []
    for name, value in (("x", "1111.11"), ("x", "2222.22"), ("y", "3333.33")):
        bid = auction.bid(name, value, expect=201).json()
        signed.append(auction.get("/bids/me/receipt", by=name))
        assert signed[-1]["receipt"] == bid["receipt"] and faults(signed[-1]) == []
        payload = unpacked(signed[-1]["signature"].split(".")[1]).decode()
        assert value not in payload and bid["salt"] not in payload
    auction.call("DELETE", f"/bidders/{auction.ids['y']}?reason=Late", expect=204)
    record = auction.record()
    (revised,), standing, (removed,) = (faults(each, record=record) for each in signed)
    assert "lacks this bid" in revised and standing == [] and 'removed this bid before the close: "Late"' in removed


def test_an_auction_that_the_first_release_closed_has_notices(new_database):
    url, folder = new_database("sqlite"), ROOT / "tests" / "stored" / "0.1.0"
    with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
        connection.executescript((folder / "sqlite.sql").read_text())
    kept = json.loads((folder / "answers.json").read_text())["sqlite"]
    own = next(each for each in kept["requests"] if each["path"].endswith("/outcomes/me"))
    with Server(url, "--no-worker") as server:
        notice = call(server, "GET", f"{own['path']}/notice", own["token"], expect=200).json()
        record = call(server, "GET", own["path"].replace("outcomes/me", "record"), kept["token"], expect=200).json()
        assert faults(notice, {public_keys(server)[0]["kid"]}, record) == []
        assert notice["outcome"]["payment"] == own["answer"]["payment"]


def test_a_rotation_reaches_a_running_server_and_leaves_old_notices_valid(server, truebid, monkeypatch):
    auction = closed(server)
    old, before = auction.get("/outcomes/me/notice", by="Bidder №0"), [key["kid"] for key in public_keys(server)]
    monkeypatch.setenv("TRUEBID_DATABASE_URL", server.database_url)
    rotated = truebid("rotate-key").out.strip()
    new = auction.get("/outcomes/me/notice", by="Bidder №0")
    assert [key["kid"] for key in public_keys(server)] == [rotated, *before]
    assert faults(old, before) == faults(new, [rotated]) == [] and faults(old, [rotated]) and new["root"] == old["root"]
    assert query(server.database_url, "SELECT count(private_key) FROM signing_keys") == [(1,)]
    assert [truebid("withdraw-key", f"--id={key}").code for key in (rotated, "unknown", before[0])] == [2, 2, 0]
    assert before[0] not in [key["kid"] for key in public_keys(server)]


def test_replicas_that_start_together_share_a_key_and_a_supplied_one_is_never_stored(database_url):
    def started(**settings):
        context = Context(Settings(database_url=database_url, **settings))
        with closing(context.database):
            prepare(context)
            return [key["x"] for key in signing_keys.public_keys(context)["keys"]]

    with ThreadPoolExecutor(3) as pool:
        (made,), *others = pool.map(lambda _: started(), range(3))
    assert others == [[made], [made]]
    supplied, earlier = started(signing_key="11" * 32)
    assert earlier == made and started(signing_key="22" * 32)[1:] == [supplied, made]
    assert query(database_url, "SELECT count(private_key) FROM signing_keys") == [(0,)]
    with pytest.raises(Invalid, match="TRUEBID_SIGNING_KEY"):
        signing_keys.rotate(Context(Settings(database_url=database_url, signing_key="11" * 32)))
    with pytest.raises(Invalid, match="TRUEBID_SIGNING_KEY"):
        started(signing_key="too short")

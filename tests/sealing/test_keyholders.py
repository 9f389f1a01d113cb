"""The keyholder's command, and sealing in the clients."""

import asyncio
import json
from io import StringIO

import httpx
import pytest

from tests.client import in_seconds
from tests.crowd import query
from tests.rig import TOKEN
from tests.sealing.parties import Keyholder, SealedAuction, sealing_by
from truebid import AsyncClient, BelowReserve, Client, Invalid, KeyFile, ReceiptMismatch, documents, verify
from truebid.domain.sealing.keys import fingerprint

GOODS = [{"name": "A", "supply": 9, "reserve": "20"}]


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def seller(any_server):
    with Client(any_server.url, TOKEN) as client:
        yield client


def created(seller, *keyholders, **terms):
    sealing = {"quorum": len(keyholders), "keyholders": keyholders}
    return seller.create_auction({"title": "Berths", "goods": GOODS, "sealing": sealing} | terms)


@pytest.mark.slow
def test_two_keyholders_make_keys_follow_the_auction_and_release(truebid, seller, tmp_path, monkeypatch):
    notary, auditor = tmp_path / "notary.keys", tmp_path / "auditor.keys"
    made = truebid("keyholder", "new", notary, "--name", "Notaría", "--email", "n@example.org")
    lines = made.json(), truebid("keyholder", "new", auditor, "--name", "Auditor").json()
    assert truebid("keyholder", "new", notary, "--name", "Again").code == 2
    assert truebid("keyholder", "show", notary).json() == lines[0]
    auction = created(seller, *lines, closes_at=in_seconds(3600))
    link, (token,) = f"{seller.url}/keyholder?auction={auction.id}", seller.register_bidders(auction, ["x"]).items
    bid = seller.with_token(token).place_bid(auction, bundle=["A"], value=25)
    own = seller.read_keyholders(auction).items[0].fingerprint
    assert own in made.err and own in truebid("keyholder", "show", notary, link).out
    assert notary.stat().st_mode & 0o777 == 0o600
    assert "Bidding has not ended" in truebid("keyholder", "release", notary, "--yes", "--early").err

    seller.end_bidding(auction)
    shown = truebid("keyholder", "show", notary).out
    assert f"{bid.holder}  {bid.digest}" in shown and "The list has 1 envelope." in shown
    for answer, code, needed in (("", 1, 2), ("n\n", 1, 2), ("y\n", 0, 1)):
        monkeypatch.setattr("sys.stdin", StringIO(answer))
        asked = truebid("keyholder", "release", notary, "--yes")
        assert "has not come" in asked.err and (asked.code, seller.read_keyholders(auction).needed) == (code, needed)
    printed = truebid("keyholder", "release", auditor, link, "--yes", "--early", "--print").out.splitlines()[-1]
    assert seller.read_keyholders(auction).needed == 1
    seller.add_release(auction, **json.loads(printed))
    assert seller.close_auction(auction).welfare == 25


def test_keys_sign_one_list_of_one_auction(truebid, seller, any_server, tmp_path):
    keys = KeyFile.create(tmp_path / "keys", "Notary")
    real, decoy = (
        created(seller, keys.public(), Keyholder("Other").term, closes_at=in_seconds(3600)) for _ in range(2)
    )
    keys.follow(real, seller.url)
    seller.end_bidding(decoy)
    refused = truebid(
        "keyholder", "release", keys.path, f"{seller.url}/keyholder?auction={decoy.id}", "--yes", "--early"
    )
    assert refused.code == 2 and real.id in refused.err and seller.read_keyholders(decoy).needed == 2

    bidder = seller.with_token(seller.register_bidders(real, ["x"]).items[0])
    bid = bidder.place_bid(real, bundle=["A"], value=25)
    query(any_server.database_url, f"UPDATE auctions SET closes_at = last_placed_at + 1 WHERE id = '{real.id}'")
    auction, listed, loaded_earlier = seller.read_auction(real), seller.read_envelopes(real), KeyFile.load(keys.path)
    with pytest.raises(Invalid, match="has not come"):  # the server has moved the deadline since the keyholder saw it
        keys.release(auction, listed)
    stranger = {"keyholder": 2, "name": "Other", "signature": "00" * 64}
    for changes, fault in (({"items": []}, "not that of the list"), ({"signatures": [stranger]}, "a different list")):
        with pytest.raises(Invalid, match=fault):
            keys.release(auction, documents.EnvelopeList(**listed.to_dict() | changes), early=True)
    assert keys.release(auction, listed, early=True) == keys.release(auction, listed)
    query(any_server.database_url, f"DELETE FROM bids WHERE id = x'{bid.id}'")
    with pytest.raises(Invalid, match="signed another list"):
        loaded_earlier.release(auction, seller.read_envelopes(real), early=True)
    seller.cancel_auction(real)
    assert "was cancelled" in truebid("keyholder", "release", keys.path, "--yes").err


def test_a_file_of_keys_survives_an_editor_and_any_damage_is_named(truebid, tmp_path):
    keys = KeyFile.create(path := tmp_path / "keys", "Notaría")
    whole = path.read_text()
    for encoding in ("utf-8-sig", "utf-16"):
        path.write_text(whole, encoding, newline="\r\n")
        assert KeyFile.load(path) == keys
    for text, fault in (
        ("", "Line 1 is not JSON"),
        ("[]", "It has no keys"),
        ("\udc80", "It is damaged"),
        (json.dumps(keys.public()), "The field"),
        (whole.replace(keys.private_key, keys.private_key[1:]), 'The field "private_key"'),
        (whole.replace("{", '{"closes_at": "soon",'), 'The field "closes_at"'),
    ):
        path.write_text(text, errors="surrogateescape")
        ran = truebid("keyholder", "show", path)
        assert ran.code == 2 and f"{path}: This is not a keyholder's file of keys. {fault}" in ran.err


def test_the_client_checks_and_seals_a_bid_and_reads_it_back(any_server):
    rules = {"direction": "buy", "goods": GOODS, "award_rules": {"caps": [{"tag": "new", "at_most": 6}]}}
    auction, sent = SealedAuction(any_server, "x", **rules), []
    auction.call("PATCH", f"/bidders/{auction.ids['x']}", {"tags": ["new"]}, expect=200)
    known = [fingerprint(each.term["key"], each.term["signing_key"]) for each in auction.keyholders]
    offers = [{"bundle": ["A"], "value": 17.39, "up_to": 8, "group": group} for group in ("Tier", "tier")]
    bid = {"offers": offers, "discounts": [{"from": 5, "percent": "2.50"}]}
    with httpx.Client(event_hooks={"request": [lambda request: sent.append(request.content)]}) as http:
        bidder, elsewhere = (Client(any_server.url, auction.tokens["x"], http=http) for _ in range(2))
        for faulty, keyholders in (({"bundle": ["A"], "value": "0.001"}, known), (bid, known[1:])):
            with pytest.raises(Exception, match=r"decimal places|other keyholders"):
                bidder.place_bid(auction.id, faulty, keyholders=keyholders)
        assert not any(sent)
        first = bidder.place_bid(auction.id, bundle=["A"], value=19, key="k")
        placed = bidder.place_bid(auction.id, bid, keyholders=known)
        assert (placed.tags, len(placed.warnings)) == (["new"], 1) and placed.seed not in repr(placed)
        assert bidder.place_bid(auction.id, bid) == placed
        assert bidder.place_bid(auction.id, bundle=["A"], value=19, key="k") == first
        assert isinstance(elsewhere.read_bid(auction.id), documents.SealedBid)
        assert (
            elsewhere.read_bid(auction.id, seed=placed.seed).offers
            == bidder.read_bid(auction.id).offers
            == placed.offers
        )
        with pytest.raises(Invalid, match="not the seed"):
            elsewhere.read_bid(auction.id, seed=first.seed)
        assert all(json.loads(body).keys() == {"envelope"} for body in sent if body)
        (outcome,) = (record := auction.record())["outcomes"]
        assert (outcome["tags"], outcome["times"], elsewhere.read_bid(auction.id).offers) == (
            ["new"],
            [6],
            placed.offers,
        )
        assert verify(elsewhere.read_own_notice(auction.id), record=record).ok


def test_the_async_client_seals_too(any_server):
    auction = SealedAuction(any_server, "x", goods=GOODS)

    async def bid():
        async with AsyncClient(any_server.url, auction.tokens["x"]) as bidder:
            with pytest.raises(BelowReserve):
                await bidder.place_bid(auction.id, bundle=["A"], value=19)
            await bidder.place_bid(auction.id, bundle=["A"], value=21)

    asyncio.run(bid())
    assert auction.values() == [("x", "21.00")]


@pytest.mark.parametrize(
    ("method", "lie", "error"),
    [
        ("GET", {"sealing": None}, Invalid),
        ("GET", {"sealing": sealing_by([Keyholder("Notary")], 1)}, Invalid),
        ("POST", {"digest": "0" * 64}, ReceiptMismatch),
        ("POST", {"receipt": "0" * 64}, ReceiptMismatch),
    ],
)
def test_the_client_sees_through_other_keyholders_and_another_envelope(any_server, method, lie, error):
    auction = SealedAuction(any_server, "x")
    known = [each["fingerprint"] for each in auction.get("/keyholders")["items"]]

    def answer(request):
        true = any_server.http.send(request).json()
        told = {name: field for name, field in (true | lie).items() if name not in lie or field}
        return httpx.Response(200, json=told if request.method == method else true)

    with (
        Client(any_server.url, auction.tokens["x"], transport=httpx.MockTransport(answer)) as bidder,
        pytest.raises(error),
    ):
        bidder.place_bid(auction.id, bundle=["A"], value=5, keyholders=known)
    assert auction.call("GET", "/bids/me", by="x").status_code == (404 if method == "GET" else 200)


@pytest.mark.parametrize(("shown", "expected"), [(1, None), (2, 3), (1, 3)])
def test_the_client_sends_nothing_under_a_lower_quorum_than_it_expects(any_server, shown, expected):
    auction = SealedAuction(any_server, "x", quorum=shown)
    known = [each["fingerprint"] for each in auction.get("/keyholders")["items"]]
    bidder = Client(any_server.url, auction.tokens["x"], http=any_server.http)
    with pytest.raises(Invalid, match=f"a quorum of {shown} of 3"):
        bidder.place_bid(auction.id, bundle=["A"], value=5, keyholders=known, quorum=expected)
    auction.call("GET", "/bids/me", by="x", expect=404)
    assert bidder.place_bid(auction.id, bundle=["A"], value=5, keyholders=known, quorum=shown).value == 5


@pytest.mark.slow
def test_the_sealed_demo_ends_with_a_record_that_holds(truebid):
    ran = truebid("demo", "--sealed")
    assert ran.code == 0 and "envelopes    ok" in ran.out and "Its friend's bid is refused" in ran.out

"""A sealed auction over the API, from its terms to its record."""

import json
from base64 import b64encode
from copy import deepcopy
from hashlib import sha256

import pytest

import truebid
from tests.client import Auction, call, in_seconds, refusal, verifies
from tests.crowd import query
from tests.rig import Server, eventually
from tests.sealing.parties import Keyholder, SealedAuction, digest_of, sealing_by
from tests.support import ROOT
from tests.tenders.support import CASES as AWARDS
from truebid.domain.sealing.limits import MAX_TEXT_BYTES

LOTS = [{"name": "A", "supply": 9, "reserve": "20"}, {"name": "B", "supply": 4, "reserve": "30"}]
LINKS = [{"name": a + b, "source": a, "target": b, "capacity": 5} for a, b in ("ab", "bc")]
NETWORK = {"nodes": [{"name": name} for name in "abc"], "links": LINKS}
BUNDLES = [{"bundle": ["A", "B"], "value": "15"}, {"bundle": {"A": 1}, "value": 9.5}, {"bundle": ["B"], "value": "4"}]
OFFERS = [{"offers": [BUNDLES[1] | {"group": "g"}, BUNDLES[2] | {"group": "g"}]}, *BUNDLES[:2]]
KINDS = {
    "greedy": ({"rule": "greedy-1"}, BUNDLES),
    "priced": ({"rule": "reference-price", "goods": [{"name": n, "reference_price": "3"} for n in "AB"]}, BUNDLES),
    "optimal": ({"rule": "optimal"}, OFFERS),
    "tender": ({"direction": "buy", "goods": LOTS}, OFFERS),
    "network": ({"network": NETWORK}, [{"source": s, "target": "c", "demand": 3, "value": v} for s, v in ("a9", "b5")]),
}


def types_of(auction, by=None):
    return [each["type"] for each in auction.get("/events", by)["items"] if not each["type"].startswith("bidder.")]


def decided(record):
    sealed_apart = ("id", "placed_at", "salt", "receipt", "holder", "digest")
    return [{name: field for name, field in each.items() if name not in sealed_apart} for each in record["outcomes"]]


@pytest.mark.parametrize("kind", KINDS)
def test_sealed_bids_are_decided_as_the_same_plain_bids_are(any_server, kind):
    terms, bids = KINDS[kind]
    sealed, plain = (made(any_server, "x", "y", "z", **terms) for made in (SealedAuction, Auction))
    for name, bid in zip("zxy", bids, strict=False):
        sealed.post(name, sealed.seal(name, bid))
        plain.call("POST", "/bids", bid, by=name, expect=201)
    record = sealed.record()
    assert decided(record) == decided(plain.record()) and (record["format"], record["void"]) == ("truebid-record/3", [])
    assert truebid.verify(sealed.get("/outcomes/me/notice", "x"), record=record).ok
    assert sealed.call("GET", "/outcomes.xlsx").is_success and "z" in sealed.call("GET", "/outcomes.csv").text


def sealed_case(server, name):
    """Place the bids of a worked case with the client, tags and all."""
    terms = deepcopy(AWARDS[name]["auction"])
    bids = {bid.pop("bidder"): bid for bid in terms.pop("bids")}
    auction = SealedAuction(server, *bids, **terms)
    for bidder, bid in bids.items():
        if tags := bid.pop("tags", None):
            auction.call("PATCH", f"/bidders/{auction.ids[bidder]}", {"tags": tags}, expect=200)
        truebid.Client(server.url, auction.tokens[bidder], http=server.http).place_bid(auction.id, bid)
    return auction


@pytest.mark.parametrize("name", ["capacity", "core-thirds", "discount", "set-aside"])
def test_sealed_volumes_limits_discounts_and_tags_get_the_award_of_plain_ones(any_server, name):
    auction = sealed_case(any_server, name)
    record, plain = auction.record(), truebid.clear(AWARDS[name]["auction"]).to_dict()
    assert [each | {"imported": True} for each in decided(record)] == decided(plain)
    assert all(truebid.verify(auction.get("/outcomes/me/notice", by), record=record).ok for by in auction.tokens)


def test_the_steps_of_a_sealed_auction(server):
    auction = SealedAuction(server, "x", "y", "gone", "removed", "junk", "idle", disclosure="own")
    auction.bid("x", 1)
    for name in ("gone", "removed", "y"):
        auction.bid(name, 7)
    junk = auction.post("junk", auction.seal("junk", {"bundle": ["Z"], "value": "99"})).json()
    envelope = auction.seal("x", {"bundle": ["A"], "value": "7"})
    placed = auction.post("x", envelope, key="k").json()
    assert placed == auction.post("x", envelope, key="k").json() == auction.post("x", envelope, expect=200).json()
    assert (placed["holder"], placed["digest"]) == (auction.holder("x"), sha256(envelope).hexdigest())
    assert auction.get("/bids/me", "x") == placed | {"envelope": b64encode(envelope).decode()}
    auction.call("DELETE", "/bids/me", by="gone", expect=204)
    auction.call("DELETE", f"/bidders/{auction.ids['removed']}?reason=Late", expect=204)
    assert refusal(auction.call("GET", "/envelopes")) == (409, "not_closed")
    assert refusal(auction.call("POST", "/releases", auction.keyholders[0].release(bytes(32)))) == (409, "not_closed")

    auction.end_bidding()
    assert refusal(auction.bid("idle", 9, expect=409)) == (409, "auction_closed")
    listed = auction.get("/envelopes", "idle")
    assert [each["holder"] for each in listed["items"]] == [auction.holder(name) for name in ("y", "junk", "x")]
    assert (listed["list_digest"], listed["signatures"]) == (digest_of(auction.id, listed["items"]).hex(), [])
    assert auction.release(3).json() == auction.release(3, expect=200).json() == auction.get("/keyholders", "x")
    assert (auction.get("/keyholders")["needed"], auction.get()["status"]) == (1, "sealed")
    assert refusal(auction.call("GET", "/result")) == (409, "not_closed")
    auction.call("POST", "/releases", auction.keyholders[0].release(bytes.fromhex(listed["list_digest"])), expect=201)

    record = auction.record()
    assert [(each["bidder"], each["payment"]) for each in record["outcomes"]] == [("y", "7.00"), ("x", "0.00")]
    assert record["void"] == [junk | {"reason": 'It holds no valid bid. bundle: This auction has no good named "Z".'}]
    assert verifies(record, placed["receipt"]) and not verifies(record, junk["receipt"])
    assert auction.get("/bids/me", "x") == placed | {"bundle": {"A": 1}, "value": "7.00"}
    assert auction.get("/bids/me", "junk")["void"] == record["void"][0]["reason"]
    for path in ("/outcomes/me", "/outcomes/me/notice"):
        assert refusal(auction.call("GET", path, by="junk")) == (404, "envelope_void")
    assert truebid.verify(auction.get("/bids/me/receipt", "junk")).ok
    notice = auction.get("/outcomes/me/notice", "x")
    assert truebid.verify(notice, record=record).ok
    assert record["releases"][0]["private_key"] not in json.dumps([notice, auction.get("/envelopes", "x")])
    steps = ["auction.opened", "auction.sealed", *["keyholder.released"] * 2, "auction.closing"]
    assert types_of(auction) == [*steps, "envelopes.opened", "envelope.void", "auction.closed"]
    assert (types_of(auction, "x")[5:], types_of(auction, "junk")[5]) == (["auction.closed"], "envelope.void")

    auction.release(2)
    later = auction.record()
    assert [each["keyholder"] for each in later["releases"]] == [1, 2, 3] and later["result"] == record["result"]
    ((number,),) = query(server.database_url, f"SELECT number FROM auctions WHERE id = '{auction.id}'")
    auction.call("DELETE", expect=204)
    for table in ("keyholders", "releases"):
        assert not query(server.database_url, f"SELECT 1 FROM {table} WHERE auction = {number}")
    again = {"title": "T", "goods": LOTS, "sealing": sealing_by([Keyholder("New"), auction.keyholders[1]], 1)}
    assert call(server, "POST", "/v1/auctions", body=again).json()["errors"][0]["place"] == "sealing.keyholders[1].key"


def test_the_deadline_seals_and_keyholders_and_bidders_get_their_mail(new_database, mailbox):
    mail = {
        "smtp_url": f"smtp://127.0.0.1:{mailbox.port}",
        "mail_from": "a@harbour.test",
        "public_url": "https://h.test",
    }
    with Server(new_database("sqlite"), solver_seconds=0, **mail) as server:
        notary = Keyholder("Notary")
        notary.term["email"] = "notary@sealing.test"
        auction = SealedAuction(server, "x", "y", "junk", quorum=1, keyholders=[notary], rule="optimal")
        for name in ("x", "junk"):
            auction.call("PATCH", f"/bidders/{auction.ids[name]}", {"email": f"{name}@sealing.test"}, expect=200)
        for name, bid in zip(("x", "y", "junk"), (*BUNDLES[:2], b"?"), strict=True):
            auction.post(name, auction.seal(name, bid))
        query(server.database_url, "UPDATE auctions SET closes_at = last_placed_at + 1")
        assert [each["id"] for each in call(server, "GET", "/v1/auctions?status=sealed").json()["items"]] == [
            auction.id
        ]
        turn = mailbox.wait_for("notary@sealing.test", "Your turn to release")
        assert f"https://h.test/keyholder?auction={auction.id}" in turn.text
        assert "sealing.test" not in json.dumps([auction.get(), auction.get("/keyholders")])

        auction.release(1)
        eventually(lambda: auction.get()["clearing"].get("stopped"))
        mailbox.wait_for("junk@sealing.test", "Void envelope")
        assert auction.call("POST", "/cancel", expect=200).json()["bids_opened"] is True
        assert auction.get("/events", "x")["items"][-1]["data"]["bids_opened"] is True
        cancelled = mailbox.wait_for("x@sealing.test", "Cancelled")
        assert "had already been opened" in cancelled.text


def test_it_can_be_cancelled_until_a_quorum_has_released(any_server):
    auction = SealedAuction(any_server, "x")
    auction.bid("x", 5)
    auction.end_bidding()
    auction.release(1)
    assert "bids_opened" not in auction.call("POST", "/cancel", expect=200).json()
    assert refusal(auction.release(2, expect=409)) == (409, "auction_closed")


def test_an_auction_with_no_envelope_closes(any_server):
    assert SealedAuction(any_server).record()["envelopes"] == []


def test_bad_envelopes_are_refused_and_the_largest_is_taken(any_server):
    auction = SealedAuction(any_server, "x")
    whole = auction.seal("x", BUNDLES[0])
    text = b64encode(whole).decode()
    bodies = [
        BUNDLES[0],
        BUNDLES[0] | {"envelope": text},
        [],
        {"envelope": 5},
        {"envelope": "é"},
        {"envelope": text[:-1]},
    ]
    for body in [*bodies, *({"envelope": b64encode(each).decode()} for each in (b"", whole[80:], whole[:256]))]:
        answer = auction.call("POST", "/bids", body, by="x", expect=422).json()
        assert answer["errors"][0]["place"] == "envelope" and "15" not in answer["detail"]
    for size in (MAX_TEXT_BYTES + 1, 2 * MAX_TEXT_BYTES):
        assert refusal(auction.post("x", auction.seal("x", b" " * size), expect=413)) == (413, "too_large")
    auction.post("x", auction.seal("x", json.dumps(BUNDLES[0]).encode().ljust(MAX_TEXT_BYTES)))
    assert auction.close()["welfare"] == "15.00"
    assert refusal(Auction(any_server, "x").call("POST", "/bids", {"envelope": text}, by="x"))[0] == 422


@pytest.mark.parametrize(("column", "full"), [("standing", 20_000), ("offers", 128 * 1024)])
def test_a_full_auction_refuses_another_envelope_but_takes_a_revision(any_server, column, full):
    auction = SealedAuction(any_server, "x", "y")
    auction.bid("x", 1)
    query(any_server.database_url, f"UPDATE auctions SET {column} = {full} WHERE id = '{auction.id}'")
    assert refusal(auction.bid("y", 1, expect=413)) == (413, "too_large")
    auction.bid("x", 2)


def test_bad_releases_and_strangers_are_refused(any_server):
    auction, other = SealedAuction(any_server, "x"), SealedAuction(any_server)
    auction.end_bidding()
    good, second, stranger = (
        each.release(digest_of(auction.id, [])) for each in (*auction.keyholders[:2], other.keyholders[0])
    )
    for release, place in [
        (stranger, "private_key"),
        (good | {"private_key": "zz" * 32}, "private_key"),
        (good | {"signature": second["signature"]}, "signature"),
        (good | {"signature": None}, "signature"),
        (good | {"terms_signature": good["signature"]}, "terms_signature"),
        ({"private_key": good["private_key"]}, "signature"),
        (auction.keyholders[0].release(digest_of(other.id, [])), "signature"),
    ]:
        answer = auction.call("POST", "/releases", release, expect=422).json()
        assert answer["errors"][0]["place"] == place and good["private_key"] not in answer["detail"]
    assert refusal(auction.call("POST", "/releases", good, by="x")) == (403, "forbidden")
    for token in (other.keyholders[0].token(auction.id), auction.keyholders[0].token(other.id), "tbk_", "tbk_x"):
        assert refusal(call(any_server, "GET", f"{auction.path}/envelopes", token)) == (401, "unauthorized")
    assert (
        call(any_server, "GET", f"{auction.path}/bidders", auction.keyholders[0].token(auction.id)).status_code == 401
    )
    assert auction.get("/keyholders")["needed"] == 2
    assert refusal(Auction(any_server).call("GET", "/envelopes")) == (404, "not_found")


def test_faulty_keyholders_are_refused_at_their_place(any_server):
    one, two = Keyholder("One").term, Keyholder("Two").term
    for quorum, keyholders, place in [
        (0, [one], "quorum"),
        (2, [one], "quorum"),
        (1, [], "keyholders"),
        (1, [Keyholder(str(number)).term for number in range(8)], "keyholders"),
        (1, [one, two | {"key": one["key"].upper()}], "keyholders[1].key"),
        (1, [one, two | {"signing_key": one["signing_key"]}], "keyholders[1].signing_key"),
        (1, [one, two | {"name": "One"}], "keyholders[1].name"),
        (1, [one | {"key": "00" * 32}], "keyholders[0].key"),
        (1, [one | {"signing_key": "ab"}], "keyholders[0].signing_key"),
        (1, [one | {"email": "nobody"}], "keyholders[0].email"),
    ]:
        terms = {"title": "T", "goods": LOTS, "sealing": {"quorum": quorum, "keyholders": keyholders}}
        assert call(any_server, "POST", "/v1/auctions", body=terms).json()["errors"][0]["place"] == f"sealing.{place}"


def test_no_bid_from_a_file_gets_into_a_sealed_auction_and_a_copy_has_no_keyholders(any_server):
    terms = {"title": "T", "goods": [{"name": "A"}], "sealing": sealing_by([Keyholder("Notary")], 1)}
    file = terms | {"bids": [{"bidder": "x", "bundle": ["A"], "value": "1"}]}
    draft, with_bid = (Auction(any_server, opens_at=in_seconds(3600)) for _ in range(2))
    with_bid.add(("x", 1, ["A"]), expect=201)
    draft.call("PUT", "", terms, expect=200)
    answers = [
        draft.add(("x", 1, ["A"])),
        with_bid.call("PUT", "", terms),
        call(any_server, "POST", "/v1/imports", body=file),
    ]
    assert [each.json()["errors"][0]["place"] for each in answers] == ["sealing"] * 3
    with pytest.raises(truebid.Invalid, match="keyholders"):
        truebid.clear(file)
    assert "sealing" not in draft.call("POST", "/copy", expect=201).json() | with_bid.get()
    draft.call("PUT", "", terms | {"sealing": None}, expect=200)
    draft.call("POST", "/open", expect=200)
    assert draft.close()["bids"] == 0


def changes_of(document, path=()):
    """Each field of a document changed or left out, and each list cut or with an item twice."""
    if isinstance(document, dict):
        for name, field in document.items():
            yield (*path, name), {other: each for other, each in document.items() if other != name}
            yield from ((place, document | {name: each}) for place, each in changes_of(field, (*path, name)))
    elif isinstance(document, list):
        yield from ((path, each) for each in (document[1:], [*document, document[0]]))
        yield from ((place, [each, *document[1:]]) for place, each in changes_of(document[0], path))
    elif isinstance(document, str):
        yield path, document[:8] + ("1" if document[8:9] == "0" else "0") + document[9:]
    else:
        yield path, document + 1


@pytest.mark.slow
def test_the_stored_record_and_notice_hold_and_no_change_to_their_sealing_goes_unseen():
    record, notice = (
        json.loads((ROOT / f"tests/stored/sealed/{name}.json").read_text()) for name in ("record", "notice")
    )
    assert truebid.verify(notice, record=record).ok and record["void"]
    sections = {name: record[name] for name in ("list_digest", "void", "releases", "envelopes")}
    rest = {name: part for name, part in record.items() if name not in sections}
    for place, changed in changes_of(deepcopy(sections)):
        assert not truebid.verify(rest | changed).ok, place
    for place, changed in changes_of(notice["sealing"]):
        assert not truebid.verify(notice | {"sealing": changed}).ok, place


@pytest.mark.slow
def test_the_stored_tender_with_tags_holds():
    record, notice = (
        json.loads((ROOT / f"tests/stored/sealed/tender-{name}.json").read_text()) for name in ("record", "notice")
    )
    assert truebid.verify(notice, record=record).ok and notice["outcome"]["tags"] == ["new"]

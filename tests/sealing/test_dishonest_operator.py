"""An operator who edits its database and its code tries each trick that the design guards against.

Its records are made by Truebid's own clearing, so all their sums and digests are right.
"""

from contextlib import closing
from hashlib import sha256

import pytest

import truebid
from tests.client import call, refusal
from tests.crowd import query
from tests.rig import Server
from tests.sealing.parties import SealedAuction, digest_of
from truebid.documents import Auction, Bid, EnvelopeList
from truebid.domain.sealing.envelopes import LOCK_SIZE
from truebid.domain.sealing.opening import Opener
from truebid.service.clearing import clearing
from truebid.service.context import Context
from truebid.settings import Settings
from truebid.verifier.sealing import SealedAudit, SignedList


@pytest.fixture(scope="module")
def own_server(new_database):
    with Server(new_database("sqlite"), "--no-worker") as server:
        yield server


@pytest.fixture
def auction(own_server):
    """Two honest bidders have bid, and the operator has two names of its own."""
    auction = SealedAuction(own_server, "high", "low", "shill", "second shill")
    auction.bid("high", "8765.43")
    auction.bid("low", "2000.00")
    return auction


def sql(auction, statement):
    return query(auction.server.database_url, statement.format(it=f"id = '{auction.id}'"))


def collect_keys(auction, *numbers):
    auction.end_bidding()
    for number in numbers or (1, 2):
        auction.release(number)


def publish(auction):
    """Returns what the winner pays, and the checks that the record fails."""
    context = Context(Settings(database_url=auction.server.database_url))
    with closing(context.database):
        clearing.clear_auction(context, sql(auction, "SELECT number FROM auctions WHERE {it}")[0][0])
    record = auction.get("/record")
    verdicts = truebid.verify(record).checks
    (winner,) = (each for each in record["outcomes"] if each["won"])
    return winner["bidder"], winner["payment"], [name for name, holds in verdicts.items() if holds is False]


def key_file_of(keyholder, folder):
    secret = (each.private_bytes_raw().hex() for each in (keyholder.key, keyholder.signing_key))
    keys = truebid.KeyFile(folder / "keys", keyholder.term["name"], None, *secret)
    keys._save()
    return keys


def lie_about(monkeypatch, envelope, claim):
    honest = Opener.next_bid

    def next_bid(opener, placed):
        if placed.content != envelope:
            return honest(opener, placed)
        return claim if isinstance(claim, str) else opener._catalog.check(claim)

    monkeypatch.setattr(Opener, "next_bid", next_bid)


def test_every_blind_bid_is_opened_so_the_one_that_is_too_high_wins(auction):
    auction.bid("shill", "8000.00")
    auction.bid("second shill", "9000.00")
    collect_keys(auction)
    assert refusal(auction.call("DELETE", "/bids/me", by="second shill")) == (409, "auction_closed")
    assert refusal(auction.call("DELETE", f"/bidders/{auction.ids['second shill']}?reason=x"))[0] == 409
    assert refusal(auction.call("POST", "/cancel")) == (409, "auction_closed")
    assert publish(auction) == ("second shill", "8765.43", [])


def test_dropping_the_bid_that_does_not_suit_is_caught(auction):
    auction.bid("shill", "8000.00")
    unsuitable = auction.bid("second shill", "9000.00").json()
    collect_keys(auction)
    sql(auction, f"DELETE FROM bids WHERE id = x'{unsuitable['id']}'")
    assert publish(auction) == ("high", "8000.00", ["list"])
    assert truebid.verify(auction.get("/outcomes/me/notice", "high")).checks["envelope"] is False


def test_calling_its_own_valid_envelope_void_is_caught(auction, monkeypatch):
    auction.post("shill", envelope := auction.seal("shill", {"bundle": ["A"], "value": "9000"}))
    collect_keys(auction)
    lie_about(monkeypatch, envelope, "It does not open.")
    assert publish(auction) == ("high", "2000.00", ["envelopes"])


@pytest.mark.parametrize("text", [b"anything", b'{"bundle": ["A"], "value": "1"}'])
def test_finding_the_best_bid_in_an_envelope_afterwards_is_caught(auction, monkeypatch, text):
    auction.post("shill", envelope := auction.seal("shill", text))
    collect_keys(auction)
    lie_about(monkeypatch, envelope, {"bundle": ["A"], "value": "8765.42"})
    assert publish(auction) == ("high", "8765.42", ["envelopes"])


@pytest.mark.parametrize(("quorum", "lies"), [((1, 2), False), ((2, 3), False), ((1, 2), True)])
def test_an_envelope_that_only_one_quorum_can_open_is_void_for_all(auction, monkeypatch, quorum, lies):
    bid = {"bundle": ["A"], "value": "8000"}
    one, other, third_lock = auction.seal("shill", bid), auction.seal("shill", bid), slice(2 * LOCK_SIZE, 3 * LOCK_SIZE)
    auction.post("shill", envelope := one.replace(one[third_lock], other[third_lock]))
    collect_keys(auction, *quorum)
    if lies:
        lie_about(monkeypatch, envelope, bid)
    assert publish(auction) == (("high", "8000.00", ["envelopes"]) if lies else ("high", "2000.00", []))


def test_a_copy_of_the_winners_envelope_is_void(auction):
    auction.post("high", envelope := auction.seal("high", {"bundle": ["A"], "value": "8765.44"}))
    auction.post("shill", envelope)
    collect_keys(auction)
    assert publish(auction) == ("high", "2000.00", [])
    assert [each["digest"] for each in auction.get("/record")["void"]] == [sha256(envelope).hexdigest()]


def test_listing_the_winners_earlier_envelope_too_is_refused_by_a_keyholder_and_caught(auction, tmp_path):
    earlier = auction.get("/bids/me", "high")
    auction.bid("high", "9000")
    sql(auction, f"UPDATE bids SET bidder = bidder + 2 WHERE id = x'{earlier['id']}'")
    collect_keys(auction)  # these keyholders sign whatever they are shown
    careful = key_file_of(auction.keyholders[2], tmp_path)
    with pytest.raises(truebid.Invalid, match="two envelopes from one holder"):
        careful.release(Auction(**auction.get()), EnvelopeList(**auction.get("/envelopes")))
    assert publish(auction) == ("high", "8765.43", ["list"])


def test_adding_a_bid_after_the_keys_are_out_is_refused_and_caught(auction):
    collect_keys(auction)
    assert refusal(auction.bid("shill", "8765.42", expect=409)) == (409, "auction_closed")
    sql(auction, "UPDATE auctions SET state = 'open' WHERE {it}")
    auction.bid("shill", "8765.42")
    sql(auction, "UPDATE auctions SET state = 'closing' WHERE {it}")
    assert publish(auction) == ("high", "8765.42", ["list"])


def test_changing_the_tags_of_its_own_bidder_afterwards_is_caught(own_server):
    """Other tags need another receipt, and the keyholders have signed the receipts."""
    barred = {"caps": [{"tag": "barred", "at_most": 0}]}
    auction = SealedAuction(own_server, "high", "shill", rule="optimal", award_rules=barred)
    auction.call("PATCH", f"/bidders/{auction.ids['shill']}", {"tags": ["barred"]}, expect=200)
    auction.bid("high", "8765.43")
    auction.bid("shill", "9000")
    collect_keys(auction)
    assert publish(auction) == ("high", "0.00", [])
    shill = (record := auction.get("/record"))["outcomes"][1]
    del shill["tags"]
    assert truebid.verify(record).checks["receipts"] is False
    shill["receipt"] = "0" * 64
    assert next(SealedAudit(record).list_faults()) == '"Notary" has signed other terms or receipts than these'


@pytest.mark.parametrize("signs_terms", [True, False])
def test_changing_the_terms_afterwards_to_void_the_honest_envelopes_is_caught_or_warned_of(auction, signs_terms):
    true_terms, auction.document = auction.document, auction.document | {"title": "Other"}
    auction.bid("shill", "1")
    auction.document = true_terms
    auction.end_bidding()
    for number in (1, 2):
        auction.release(number, signs_terms=signs_terms)
    publish(auction)
    record = auction.get("/record")
    record["auction"]["title"] = "Other"
    audit = SealedAudit(record)
    warnings = [line for line in audit.summary() if line.startswith("WARNING")]
    assert (len(list(audit.list_faults())), len(warnings)) == ((2, 0) if signs_terms else (0, 2))


def test_a_keyholder_refuses_terms_that_changed_while_bidding_was_open(auction, tmp_path):
    careful = key_file_of(auction.keyholders[2], tmp_path)
    careful.follow(Auction(**auction.get()))
    collect_keys(auction, 1)
    shown, listed = auction.get(), auction.get("/envelopes")
    with pytest.raises(truebid.Invalid, match="terms have changed"):
        careful.release(Auction(**shown | {"title": "Other"}), EnvelopeList(**listed))
    with pytest.raises(truebid.Invalid, match="different terms or receipts"):
        careful.release(Auction(**shown), EnvelopeList(**listed | {"receipts_digest": "0" * 64}))
    auction.call("POST", "/releases", careful.release(Auction(**shown), EnvelopeList(**listed)), expect=201)
    assert publish(auction) == ("high", "2000.00", [])


def test_an_envelope_from_before_a_swap_of_tokens_can_be_listed_but_its_bidder_sees_it(auction):
    earlier = auction.get("/bids/me", "high")
    auction.swap("high")
    standing, revised = auction.bid("high", "9000").json(), auction.get("/bids/me", "low")
    auction.bid("low", "2001")
    sql(auction, f"UPDATE bids SET bidder = bidder + 2 WHERE id = x'{earlier['id']}'")
    collect_keys(auction)
    assert publish(auction) == ("high", "8765.43", [])
    listed = EnvelopeList(**auction.get("/envelopes", "high"))
    assert [listed.has(Bid(**each)) for each in (standing, earlier, revised)] == [True, True, False]


def test_two_keyholders_cannot_have_keys_that_one_private_key_opens(auction):
    prime, notary = 2**255 - 19, auction.keyholders[0].term
    twin = pow(int.from_bytes(bytes.fromhex(notary["key"]), "little"), -1, prime).to_bytes(32, "little").hex()
    sealing = {"quorum": 2, "keyholders": [notary, auction.keyholders[1].term | {"key": twin}]}
    terms = {"title": "T", "goods": [{"name": "A"}], "sealing": sealing}
    refused = call(auction.server, "POST", "/v1/auctions", body=terms, expect=422).json()
    assert refused["errors"][0]["place"] == "sealing.keyholders[1].key"
    assert "not of prime order" in next(SignedList(terms | {"id": auction.id}, [], "", [], None).faults())


def test_showing_keyholders_different_lists_leaves_one_who_did_not_sign(auction):
    """With one key for each of two lists, the operator can read the bids, and choose the list that the third signs."""
    auction.bid("shill", "8000.00")
    unsuitable = auction.bid("second shill", "9000.00").json()
    collect_keys(auction, 1)
    signed_first = digest_of(auction.id, auction.get("/envelopes")["items"])
    sql(auction, f"DELETE FROM bids WHERE id = x'{unsuitable['id']}'")
    sql(auction, "DELETE FROM releases WHERE auction = (SELECT number FROM auctions WHERE {it})")
    for number in (2, 3):
        auction.release(number)
    assert publish(auction) == ("high", "8000.00", [])
    summary = "\n".join(SealedAudit(auction.get("/record")).summary())
    assert '"Notary" did not sign' in summary and "whether they gave up a key for another list" in summary
    assert signed_first[:16].hex("-", 2) not in summary

"""An open call: its public routes, and applying, admitting and rejecting."""

import pytest

from tests.client import Auction, call, refusal, verifies
from tests.crowd import query
from tests.organisations.parties import apply, draft, public, upload
from tests.sealing.parties import SealedAuction
from truebid.domain.procedure import MAX_WAITING_APPLICATIONS
from truebid.refusals import RateLimited
from truebid.service.procedure import open_call
from truebid.service.procedure.open_call import FROM_ONE_ADDRESS, TO_ONE_AUCTION, TO_THE_SERVER, ApplicationLimiter


def test_only_an_open_auction_that_takes_applications_is_public(any_server):
    auction, ended = (Auction(any_server, "invited", admission="application") for _ in range(2))
    assert public(auction, expect=200).json() == auction.get() | {"files": []}
    auction.call("PATCH", "", {"closes_at": "2091-01-01T00:00:00Z"}, expect=200)
    assert public(auction).json()["closes_at"] == "2091-01-01T00:00:00Z"
    ended.call("POST", "/cancel", expect=200)
    unknown = call(any_server, "GET", f"/v1/public/auctions/{'0' * 24}", None, expect=404).json()
    for other in (ended, Auction(any_server), draft(any_server, admission="application")):
        assert public(other).json() == public(other, "POST", "/applications", {"name": "x"}).json() == unknown
        assert any_server.http.get(f"/public/auctions/{other.id}").status_code == 404
    assert "admission" not in Auction(any_server, admission="invitation").document


def test_an_admitted_applicant_bids_with_a_token_that_the_auctioneer_never_saw(server):
    rules = {"caps": [{"tag": "new", "at_most": 1}]}
    auction = Auction(server, admission="application", award_rules=rules)
    path = apply(auction, "x", email="x@haul.example", note="Forty\ntrucks")
    assert refusal(auction.bid("x", 5)) == refusal(auction.call("GET", by="x")) == (403, "not_admitted")
    assert auction.get("/bidders")["items"] == []

    admitted, again = (auction.call("POST", f"{path}/admit", body, expect=200) for body in ({"tags": ["new"]}, None))
    assert admitted.json() == again.json()
    (bidder,) = auction.get("/bidders")["items"]
    assert (bidder["id"], bidder["tags"], bidder["token_swapped"]) == (admitted.json()["bidder"], ["new"], True)
    auction.bid("x", 5, expect=201)
    assert auction.get("/bids/me", by="x")["value"] == "5.00"
    seen = [admitted.text, *(auction.call("GET", each).text for each in ("/applications", "/events", "/events.csv"))]
    assert auction.tokens["x"] not in "".join([*seen, server.log])
    assert refusal(auction.call("POST", f"{path}/reject", {"reason": "No"})) == (409, "already_decided")


def test_an_open_call_works_with_sealing_documents_and_tags(server):
    rules = {"caps": [{"tag": "new", "together": True, "at_most": 1}]}
    auction = SealedAuction(server, admission="application", award_rules=rules, opens_at="2091-01-01T00:00:00Z")
    upload(auction, "terms.txt", b"Two days", expect=201)
    auction.document = auction.call("POST", "/open", expect=200).json()
    receipts = {}
    for name, value, good, tags in (("x", 5, "A", ["new"]), ("y", 3, "B", ["new"]), ("z", 1, "B", [])):
        auction.call("POST", f"{apply(auction, name)}/admit", {"tags": tags}, expect=200)
        receipts[name] = auction.bid(name, value, [good]).json()["receipt"]
    upload(auction, "addendum.txt", b"Three days", expect=201)
    auction.end_bidding()
    public(auction, expect=404)
    record = auction.record()
    assert {name for name in "xyz" if auction.get("/outcomes/me", by=name)["won"]} == {"x", "z"}
    assert [each["name"] for each in record["auction"]["documents"]] == ["terms.txt"]
    assert verifies(record, receipts["x"])


def test_an_admitted_applicants_id_tells_nothing_of_those_before_it_and_finds_it(server):
    auction = Auction(server, "invited", admission="application")
    bidder_id = apply(auction, "x")[-24:]
    auction.call("POST", f"/applications/{bidder_id}/admit", expect=200)
    assert auction.get("/bidders/me", by="x")["id"] == bidder_id
    assert auction.call("PATCH", f"/bidders/{bidder_id}", {"name": "y"}, expect=200).json()["name"] == "y"
    Auction(server, "other").call("DELETE", f"/bidders/{bidder_id}?reason=No", expect=404)
    auction.call("DELETE", f"/bidders/{apply(auction, 'waits')[-24:]}?reason=No", expect=404)
    auction.call("DELETE", f"/bidders/{bidder_id}?reason=Insolvent", expect=204)
    assert refusal(auction.bid("x", 5)) == (403, "bidder_removed")


def test_a_rejected_applicant_learns_the_reason_and_can_still_be_admitted(server):
    auction = Auction(server, admission="application")
    path, late = apply(auction, "x"), apply(auction, "late")
    for body in (None, {"reason": " "}, {"reason": "x" * 2001}):
        assert auction.call("POST", f"{path}/reject", body, expect=422).json()["errors"][0]["place"] == "reason"
    auction.call("POST", f"{path}/reject", {"reason": "No licence"}, expect=200)
    assert "No licence" in auction.bid("x", 5, expect=403).json()["detail"]
    own = public(auction, path="/applications/me", token=auction.tokens["x"], expect=200).json()
    assert (own["status"], own["reason"]) == ("rejected", "No licence")
    assert auction.call("POST", f"{path}/admit", expect=200).json()["reason"] is None
    auction.bid("x", 5, expect=201)
    assert auction.values() == [("x", "5.00")]
    assert refusal(auction.call("POST", f"{late}/admit")) == (409, "auction_closed")
    assert public(auction, path="/applications/me", token=auction.tokens["late"]).json()["status"] == "pending"
    auction.call("DELETE", expect=204)
    auction.call("GET", by="late", expect=401)


def test_applying_reveals_nothing_of_others(any_server):
    auction, other = Auction(any_server, "Acme", admission="application"), Auction(any_server, admission="application")
    first, again, rival = (
        public(auction, "POST", "/applications", {"name": "Acme", "note": note}, key="same", expect=201).json()
        for note in ("one", "one", "two")
    )
    assert first == again and first["token"] != rival["token"] and first.keys() == rival.keys()
    assert [event["type"] for event in auction.get("/events", by="Acme")["items"]] == ["auction.opened", "bidder.added"]
    assert "Acme" not in public(auction).text
    public(other, path="/applications/me", token=first["token"], expect=404)
    other.call("POST", f"/applications/{first['id']}/admit", expect=404)

    path = f"/applications/{first['id']}/admit"
    assert refusal(auction.call("POST", path)) == (409, "name_taken")
    assert len(auction.call("POST", path, {"name": "ACME"}, expect=200).json()["warnings"]) == 1


@pytest.mark.parametrize(
    "bad", [{"name": ""}, {"name": "a\nb"}, {"email": "a@b\r\nBcc: c@d"}, {"note": "x" * 2001}, {"tags": ["new"]}]
)
def test_a_bad_application_is_refused_at_its_place(any_server, bad):
    auction = Auction(any_server, admission="application")
    refused = public(auction, "POST", "/applications", {"name": "x"} | bad, expect=422)
    assert [refused.json()["errors"][0]["place"]] == list(bad) and auction.get("/applications")["items"] == []


def test_a_flood_is_refused_while_bidding_goes_on_and_junk_is_dismissed_all_or_none(any_server):
    auction = Auction(any_server, "x", admission="application")
    answers = [
        public(auction, "POST", "/applications", {"name": f"junk {n}"}) for n in range(FROM_ONE_ADDRESS.burst + 10)
    ]
    assert refusal(answers[-1]) == (429, "rate_limited") and int(answers[-1].headers["retry-after"]) > 0
    auction.bid("x", 5, expect=201)
    ids = [each["id"] for each in auction.everything("/applications", limit=7)]
    assert ids == [answer.json()["id"] for answer in answers if answer.status_code == 201]
    auction.call("POST", "/applications/dismiss", {"ids": [*ids, "0" * 24], "reason": "Junk"}, expect=404)
    auction.call("POST", "/applications/dismiss", {"ids": ids[1:], "reason": "Junk"}, expect=200)
    assert [each["id"] for each in auction.get("/applications", status="pending")["items"]] == ids[:1]


def test_only_so_many_applications_can_wait(any_server):
    auction = Auction(any_server, admission="application")
    path = apply(auction, "first")
    copies = f"WITH RECURSIVE n(i) AS (SELECT 2 UNION SELECT i + 1 FROM n WHERE i < {MAX_WAITING_APPLICATIONS})"
    columns = "auction, number, id, name, token_hash, applied_at, status"
    rows = f"SELECT auction, i, i, name, randomblob(32), 1, status FROM applications, n WHERE id = '{path[-24:]}'"
    query(any_server.database_url, f"INSERT INTO applications ({columns}) {copies} {rows}")
    assert refusal(public(auction, "POST", "/applications", {"name": "last"})) == (429, "rate_limited")
    auction.call("POST", f"{path}/reject", {"reason": "No"}, expect=200)
    apply(auction, "last")


def test_each_rate_allows_its_burst_and_then_one_at_a_time(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(open_call, "monotonic", lambda: clock[0])

    def admitted(limiter, attempts):
        count = 0
        for auction, address in attempts:
            try:
                limiter.count(auction, address)
                count += 1
            except RateLimited:
                pass
        return count

    floods = [
        (FROM_ONE_ADDRESS, [("a", f"2001:db8::{n:x}") for n in range(400)]),
        (TO_ONE_AUCTION, [("a", f"2001:db8:{n:x}::1") for n in range(400)]),
        (TO_THE_SERVER, [(str(n), "192.0.2.1") for n in range(400)]),
    ]
    for rate, attempts in floods:
        limiter = ApplicationLimiter()
        assert admitted(limiter, attempts) == rate.burst
        clock[0] += 2.5 * rate.seconds
        assert admitted(limiter, attempts) == 2
    limiter = ApplicationLimiter()
    admitted(limiter, [("a", "192.0.2.1")] * 1000)
    assert admitted(limiter, [("a", "192.0.2.2"), ("b", "192.0.2.1")]) == 2

"""An auction's documents and addenda."""

import copy
import random
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

import pytest

from tests.client import GOODS, Auction, call, refusal, verifies
from tests.crowd import query
from tests.organisations.parties import apply, draft, public, upload
from truebid.domain.procedure import MAX_DOCUMENT_BYTES

TABLES = ("attachments", "attachment_chunks", "applications", "questions", "announcements")


def rows_of(auction, table):
    own = f"auction = (SELECT number FROM auctions WHERE id = '{auction.id}')"
    return query(auction.server.database_url, f"SELECT count(*) FROM {table} WHERE {own}")[0][0]


def hashes(*files):
    return [{"name": name, "size": len(data), "sha256": sha256(data).hexdigest()} for name, data in files]


def test_receipts_bind_a_drafts_documents_and_an_addendum_leaves_them_as_they_are(server):
    auction, spec = draft(server, "x"), ("spec.pdf", random.Random(1).randbytes(2**20 + 2**14 + 1))
    auction.add(("imported", 2, ["B"]), expect=201)
    wrong, added = (upload(auction, *file, expect=201).json() for file in (("wrong.pdf", b"wrong"), spec))
    assert upload(auction, *spec, expect=200).json() == added
    assert refusal(upload(auction, "spec.pdf", b"other")) == (409, "name_taken")
    auction.call("DELETE", f"/documents/{wrong['id']}", expect=204)
    assert auction.get()["opens_at"] and rows_of(auction, "attachment_chunks") == 66
    edited = auction.call("PUT", "", {"title": "Edited", "goods": GOODS}, expect=200).json()
    assert edited["documents"] == hashes(spec)

    terms = auction.call("POST", "/open", expect=200).json()
    receipt = auction.bid("x", 5, expect=201).json()["receipt"]
    addendum = upload(auction, "spec.pdf", b"second version", expect=201).json()
    assert addendum["addendum"] and addendum["added_at"] > added["added_at"] and auction.get() == terms
    assert auction.get("/events", by="x")["items"][-1]["data"]["document"] == addendum["id"]
    assert auction.get("/documents", by="x")["items"] == [added, addendum]
    assert auction.call("GET", f"/documents/{added['id']}", by="x", expect=200).content == spec[1]
    for file in (added, addendum):
        assert refusal(auction.call("DELETE", f"/documents/{file['id']}")) == (409, "not_draft")

    record = auction.record()
    forged = copy.deepcopy(record)
    forged["auction"]["documents"] = hashes(("spec.pdf", b"other conditions"))
    assert record["auction"]["documents"] == hashes(spec) and verifies(record, receipt) and not verifies(forged)
    assert refusal(upload(auction, "late.pdf", b"late")) == (409, "auction_closed")

    copied = Auction(server, document=auction.call("POST", "/copy?title=Again", expect=201).json())
    auction.call("DELETE", expect=204)
    (file,) = copied.get("/documents")["items"]
    assert (copied.get()["title"], copied.get()["documents"]) == ("Again", hashes(spec))
    assert copied.call("GET", f"/documents/{file['id']}", expect=200).content == spec[1]


def test_a_draft_whose_last_document_is_removed_has_the_terms_that_it_began_with(any_server):
    auction = draft(any_server)
    auction.call("DELETE", f"/documents/{upload(auction, 'a.txt', b'a').json()['id']}", expect=204)
    assert auction.get() == auction.document


def test_terms_cannot_claim_a_document_that_was_not_uploaded(any_server):
    auction, terms = draft(any_server), {"title": "T", "goods": GOODS, "documents": hashes(("a.txt", b"a"))}
    answers = [call(any_server, "POST", path, body=terms) for path in ("/v1/auctions", "/v1/imports")]
    for answer in (*answers, auction.call("PUT", "", terms)):
        assert answer.json()["errors"][0]["place"] == "documents"
    upload(auction, "a.txt", b"a", expect=201)
    auction.call("PUT", "", terms, expect=200)


def test_documents_sent_at_once_all_join_the_terms(server):
    auction = draft(server)
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda name: upload(auction, name, name.encode(), expect=201), "abcd"))
    assert sorted(each["name"] for each in auction.get()["documents"]) == list("abcd")


@pytest.mark.parametrize(
    ("given", "name", "saved_as"),
    [
        ("page.html", "page.html", 'filename="page.html"'),
        (
            'C:\\bids/../Vilkår "2".svg',
            'Vilkår "2".svg',
            "filename=\"Vilk_r _2_.svg\"; filename*=UTF-8''Vilk%C3%A5r%20%222%22.svg",
        ),
        ("a\u202efdp.exe", "afdp.exe", 'filename="afdp.exe"'),
    ],
)
def test_a_document_is_served_only_as_a_download(any_server, given, name, saved_as):
    auction = Auction(any_server, admission="application")
    form = {"file": ("ignored", b"<script>alert(1)</script>", "text/html")}
    file = auction.call("POST", "/documents", files=form, params={"name": given}, expect=201).json()
    path = f"/documents/{file['id']}"
    assert [file["name"]] == [each["name"] for each in public(auction).json()["files"]] == [name]
    for answer in (
        auction.call("GET", path),
        public(auction, path=path),
        any_server.http.get(f"/public/auctions/{auction.id}{path}"),
    ):
        assert answer.content == form["file"][1] and answer.headers["content-disposition"] == f"attachment; {saved_as}"
        assert answer.headers["content-type"] == "application/octet-stream"
        assert answer.headers["x-content-type-options"] == "nosniff"
    Auction(any_server).call("GET", path, expect=404)


def test_a_file_of_25_mb_is_taken_whole_and_a_bad_one_leaves_nothing(shared_server):
    server = shared_server("postgresql")
    auction, largest = draft(server, admission="application"), random.Random(1).randbytes(MAX_DOCUMENT_BYTES)
    assert refusal(upload(auction, "large", largest + b".")) == (413, "too_large")
    assert refusal(auction.call("POST", "/documents", files={"file": ("large", largest + b".")})) == (413, "too_large")
    for name, data in (("empty", b""), ("", b"a"), ("..", b"a"), ("a\r\nb", b"a"), ("a" * 201, b"a")):
        upload(auction, name, data, expect=422)
    assert rows_of(auction, "attachment_chunks") == 0 and auction.get() == auction.document
    file = upload(auction, "large", largest, expect=201).json()
    assert auction.call("GET", f"/documents/{file['id']}").content == largest
    auction.call("POST", "/open", expect=200)
    with server.http.stream("GET", f"/v1/public/auctions/{auction.id}/documents/{file['id']}"):  # it reads nothing
        assert public(auction, path=f"/documents/{file['id']}").content == largest
    auction.call("POST", "/cancel", expect=200)
    auction.call("DELETE", expect=204)


def test_erasing_an_auction_leaves_nothing_of_its_procedure(server):
    auction = Auction(server, "x", admission="application")
    upload(auction, "a.txt", b"a", expect=201)
    apply(auction, "y")
    auction.call("POST", "/questions", {"text": "Why?"}, by="x", expect=201)
    auction.call("POST", "/announcements", {"text": "So"}, expect=201)
    auction.call("POST", "/cancel", expect=200)
    assert [rows_of(auction, table) for table in TABLES] == [1] * len(TABLES)
    auction.call("DELETE", expect=204)
    assert [rows_of(auction, table) for table in TABLES] == [0] * len(TABLES)


def test_a_drafts_currency_cannot_change_under_imported_bids(any_server):
    auction, terms = draft(any_server), {"title": "T", "goods": GOODS}
    auction.add(("imported", 2, ["B"]), expect=201)
    auction.call("PUT", "", terms | {"currency": "EUR"}, expect=200)
    for currency in ("NOK", None):
        assert auction.call("PUT", "", terms | {"currency": currency}).json()["errors"][0]["place"] == "currency"

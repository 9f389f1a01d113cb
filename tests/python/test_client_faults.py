"""The client on a bad network, and against a server that is newer or lies."""

import hashlib
import json
from itertools import count

import httpx
import pytest

import truebid
from tests.client import GOODS
from tests.python.transports import client_of, rewriting
from truebid import refusals


@pytest.fixture
def sqlite(shared_server):
    return shared_server("sqlite")


@pytest.fixture
def pauses(monkeypatch):
    """The client's pauses, which take no time."""
    taken = []
    monkeypatch.setattr("truebid.client.transports.time", type("time", (), {"sleep": taken.append}))
    return taken


def with_a_bidder(auctioneer, **terms):
    auction = auctioneer.create_auction({"title": "Test", "goods": GOODS} | terms)
    return auction, auctioneer.with_token(*auctioneer.register_bidders(auction, ["x"]).items)


def answering(*responses):
    """A client of a server that answers so, in turn."""
    answers = iter(responses)
    return truebid.Client("http://server.test", "token", transport=httpx.MockTransport(lambda _: next(answers)))


def test_when_every_first_answer_is_lost_all_still_happens_once(server, pauses):
    turns = count()

    def lose_every_other(request, send):
        response = send()
        response.read()
        if next(turns) % 2 == 0:
            raise httpx.ReadError("The connection broke.")
        return response

    with client_of(server, lose_every_other) as auctioneer:
        auction, bidder = with_a_bidder(auctioneer, title="Lost answers")
        bidder.swap_token(auction)
        bidder.place_bid(auction, bundle=["A"], value=1)
        bidder.withdraw_bid(auction)
        bid = bidder.place_bid(auction, bundle=["A"], value=5)
        auctioneer.import_bids(auction, {"bids": [{"bidder": "y", "bundle": ["A"], "value": 3}]})
        (spare,) = auctioneer.register_bidders(auction, ["spare"]).items
        auctioneer.with_token(auctioneer.replace_token(auction, spare)).read_auction(auction)
        auctioneer.remove_bidder(auction, spare, "Not needed")
        copy = auctioneer.copy_auction(auction)
        result = auctioneer.close_auction(auction)
        assert (result.bids, result.revenue, result.token_replacements) == (2, 3, 1)
        assert bidder.read_bid(auction) == bid
        assert [each.id for each in auctioneer.list_auctions() if each.title == "Lost answers"] == [copy.id, auction.id]
        auctioneer.erase_auction(copy)


def test_a_broken_stream_is_resumed_with_no_event_lost_or_repeated(sqlite, pauses):
    def cut_short(request, send):
        if "last-event-id" not in request.headers:
            return send()
        request.url = request.url.copy_set_param("wait", 0.2)
        first, *rest = [message for message in send().read().split(b"\n\n") if message.startswith(b"id")] or [b""]

        def chunks():
            yield from (first + b"\n", b"\n", b"".join(rest)[:20])
            raise httpx.ReadError("The connection broke.")

        return httpx.Response(200, content=chunks())

    with client_of(sqlite, cut_short) as auctioneer:
        auction = auctioneer.create_auction(title="Broken", goods=GOODS)
        auctioneer.register_bidders(auction, ["x"])
        auctioneer.cancel_auction(auction)
        events = list(auctioneer.list_events(auction))
        assert len(events) == 3 and list(auctioneer.stream_events(auction, timeout=60)) == events


def test_retry_after_is_obeyed_and_the_tries_are_counted(pauses):
    busy = httpx.Response(429, headers={"Retry-After": "7"})
    answering(busy, httpx.Response(502, text="<h1>Bad Gateway</h1>"), httpx.Response(200, json={})).check_health()
    assert pauses[0] == 7 and 0 < pauses[1] < 1
    with pytest.raises(truebid.RateLimited) as raised:
        answering(*[busy] * 7).check_health()
    assert (raised.value.status, raised.value.retry_after, len(pauses)) == (429, 7, 8)
    with pytest.raises(truebid.RateLimited):
        answering(httpx.Response(429, headers={"Retry-After": "86400"})).check_health()


@pytest.mark.parametrize(
    "response", [httpx.Response(200, text="<html>"), httpx.Response(200, json=[]), httpx.Response(301)]
)
def test_an_answer_from_something_else_is_a_typed_error(response):
    with pytest.raises(truebid.UnexpectedAnswer):
        answering(response).read_auction("1")


def test_a_refusal_has_its_class_code_and_place_and_is_not_sent_again(sqlite):
    with client_of(sqlite) as auctioneer:
        auction, bidder = with_a_bidder(auctioneer)
        with pytest.raises(truebid.BelowReserve) as raised:
            bidder.place_bid(auction, bundle=["C"], value="0.50")
        error = raised.value
        assert (error.code, error.status, error.place, len(error.request_id)) == ("below_reserve", 422, "value", 16)
        assert [request.url.path[-5:] for request in auctioneer.requests].count("/bids") == 1
        with pytest.raises(refusals.TooManyDecimals):
            bidder.place_bid(auction, bundle=["A"], value=0.1 + 0.2)
        with pytest.raises(truebid.Invalid) as raised:
            auctioneer.create_auction(title="", goods=[{"name": "A", "supply": 0}])
        assert [fault.place for fault in raised.value.each()] == ["title", "goods[0].supply"]
        for bad_id in ("", "..", "me", "x/../.."):
            with pytest.raises(truebid.NotFound):
                auctioneer.remove_bidder(auction, bad_id, "No such bidder")


def test_the_fields_and_values_of_a_newer_server_are_kept(sqlite):
    def extend(_, document):
        for each in (document, *document.get("goods", ()), *document.get("items", ())):
            each["novelty"] = [1]
        return document | {name: "new" for name in ("status", "code") if isinstance(document.get(name), str)}

    with client_of(sqlite, rewriting(extend)) as auctioneer:
        auction, bidder = with_a_bidder(auctioneer)
        assert (auction.status, auction.goods[0].model_extra) == ("new", {"novelty": [1]})
        assert bidder.place_bid(auction, bundle=["A"], value=5).to_dict()["novelty"] == [1]
        with pytest.raises(truebid.Refusal) as raised:
            auctioneer.read_result(auction)
        assert raised.value.code == "new"


def test_a_receipt_binds_a_term_that_the_client_does_not_know():
    def receipt(terms, bid):
        text = json.dumps(["1", terms, bid, "salt"], sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()

    terms = dict.fromkeys(("currency", "max_bundle_size", "max_quantity"))
    terms |= {"title": "T", "decimals": 0, "rule": "newer", "disclosure": "own", "deposit": "5"}
    terms["goods"] = [{"name": "A", "supply": 1, "reserve": "0", "reference_price": None, "colour": "red"}]
    bid = {"id": "2", "bundle": {"A": 1}, "value": "7", "placed_at": "2031-05-01T12:00:00Z"}
    auction = httpx.Response(200, json=terms | {"id": "1", "status": "open", "closes_at": None, "views": 3})
    placed = httpx.Response(201, json=bid | {"salt": "salt", "receipt": receipt(terms, bid)})
    assert answering(auction, placed).place_bid("1", bundle=["A"], value=7).value == 7


@pytest.mark.parametrize(
    ("path", "lie"),
    [
        ("/bids", {"value": "6.00"}),
        ("/bids", {"bundle": {"B": 1}}),
        ("/bids", {"salt": "00"}),
        ("", {"title": "Other"}),
    ],
)
def test_a_receipt_that_does_not_bind_the_bid_and_the_terms_is_raised(sqlite, path, lie):
    with client_of(sqlite) as auctioneer:
        auction, bidder = with_a_bidder(auctioneer)
    lying = rewriting(
        lambda request, document: document | (lie if request.url.path.endswith(auction.id + path) else {})
    )
    with client_of(sqlite, lying) as client, pytest.raises(truebid.ReceiptMismatch):
        client.with_token(bidder.token).place_bid(auction, bundle=["A"], value=5)


def test_a_true_receipt_for_another_bid_is_raised(sqlite):
    def raise_the_offer(request, _):
        changed = request.content.replace(b'"value":5', b'"value":9')
        answer = sqlite.http.request(request.method, request.url, headers=request.headers, content=changed)
        return httpx.Response(answer.status_code, content=answer.content)

    with client_of(sqlite, raise_the_offer) as auctioneer, pytest.raises(truebid.ReceiptMismatch):
        auction, bidder = with_a_bidder(auctioneer)
        bidder.place_bid(auction, bundle=["A"], value=5)

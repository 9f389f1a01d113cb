"""What holds for every route: unknown fields, other origins, and ETags."""

import re

import pytest

from tests.client import Auction, call, refusal
from tests.rig import Server


def changing_routes(server, auction):
    for template, operations in server.http.get("/openapi.json").json()["paths"].items():
        path = re.sub(r"\{\w+\}", auction.ids["x"], template.replace("{auction_id}", auction.id))
        token = auction.tokens["x"] if re.search(r"/me\b|/(bids|bid-sheet|questions)$", path) else auction.token
        yield from ((method.upper(), path, token) for method in operations if method != "get")


def test_no_route_that_changes_anything_passes_over_a_field(any_server):
    auction = Auction(any_server, "x", admission="application")
    receipt = auction.bid("x", 5, expect=201).json()["receipt"]
    bidders, routes = auction.get("/bidders"), list(changing_routes(any_server, auction))
    assert len(routes) >= 16
    for method, path, token in routes:
        in_query = call(any_server, method, path, token, params={"rehearsal": "true"})
        assert refusal(in_query) == (422, "invalid_request") and in_query.json()["errors"][0]["place"] == "rehearsal"
        needs_another_state = method == "PUT" or path.endswith("/scenarios")
        for body in ({"rehearsal": True}, "rehearsal=true"):
            assert refusal(call(any_server, method, path, token, body))[0] == (409 if needs_another_state else 422), (
                path
            )
    assert refusal(auction.bid("x", 6, params={"dry_run": "true"})) == (422, "invalid_request")
    assert refusal(auction.call("POST", "/close?wait=1&wait=2")) == (422, "invalid_request")
    assert refusal(auction.call("POST", "/imports", {"bids": [], "dry_run": True})) == (422, "invalid_request")
    assert (auction.get(), auction.get("/bidders")) == (auction.document, bidders)
    assert auction.get("/bids/me", by="x")["receipt"] == receipt


@pytest.mark.parametrize("body", ["", "{}", "null"])
def test_an_empty_body_is_no_body(shared_server, body):
    Auction(shared_server("sqlite")).call("POST", "/cancel", body, expect=200)


def test_the_etag_changes_with_the_document_and_with_nothing_else(server):
    terms = {"title": "Draft", "goods": [{"name": "A"}]}
    auction = Auction(server, "x", document=call(server, "POST", "/v1/auctions?draft=true", body=terms).json())
    tags = [auction.call("GET").headers["etag"]]

    def changed():
        response = auction.call("GET", by="x", headers={"If-None-Match": f'"other", W/{tags[-1]}'})
        assert bool(response.content) == (response.status_code == 200) == (response.headers["etag"] not in tags)
        tags.append(response.headers["etag"])
        return response.status_code != 304

    assert not changed()
    assert auction.call("PUT", body=terms | {"goods": [{"name": "A", "supply": 2}]}, expect=200) and changed()
    assert auction.call("POST", "/open", expect=200) and changed()
    assert auction.bid("x", 5, expect=201) and not changed()
    assert auction.call("PATCH", body={"closes_at": "2091-05-01T12:00:00Z"}, expect=200) and changed()
    assert auction.close() and changed()
    assert refusal(call(server, "GET", auction.path, None, headers={"If-None-Match": "*"}))[0] == 401


def test_only_the_api_is_shared_and_only_with_the_listed_origins(shared_server, new_database):
    origin, header = "https://front.example", "access-control-allow-origin"
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization,content-type"}

    def preflight(server, path, origin=origin):
        return server.http.options(path, headers=asking | {"Origin": origin})

    assert header not in preflight(shared_server("sqlite"), "/v1/auctions").headers
    with Server(new_database("sqlite"), "--no-worker", cors_origins=f"https://other.example, {origin}/") as server:
        allowed = preflight(server, "/v1/auctions")
        assert (allowed.status_code, allowed.headers[header]) == (200, origin)
        assert "access-control-allow-credentials" not in allowed.headers
        assert header not in preflight(server, "/v1/auctions", "https://stranger.example").headers
        assert header not in preflight(server, "/").headers
        assert header not in server.http.get("/", headers={"Origin": origin}).headers
        auction = Auction(server, "x")
        for value, status in ((5, 201), (-1, 422)):
            answer = auction.bid("x", value, headers={"Origin": origin}, expect=status)
            assert answer.headers[header] == origin and "Retry-After" in answer.headers["access-control-expose-headers"]

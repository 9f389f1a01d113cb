import json
import re
import socket

import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.client import Auction, call, refusal
from tests.rig import TOKEN, Server, eventually
from truebid.limits import MAX_GOODS, MEGABYTE


def test_health_routes_and_the_guide_need_no_token_and_no_other_host(server):
    assert [server.http.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 200]
    assets = re.findall(r'(?:src|href)="([^"]+)"', server.http.get("/docs").text)
    assert assets and all(asset[0] == "/" and server.http.get(asset).status_code == 200 for asset in assets)


def test_an_unknown_route_or_method_gets_a_problem_document(server):
    assert refusal(call(server, "GET", "/v1/nothing")) == (404, "not_found")
    assert refusal(response := call(server, "PUT", "/v1/auctions")) == (405, "method_not_allowed")
    assert response.headers["allow"] == "POST, GET"


def test_a_request_is_logged_as_json_under_its_id_and_counted(server):
    auction = Auction(server)
    assert auction.call("GET", headers={"X-Request-ID": "trace-17"}).headers["x-request-id"] == "trace-17"
    assert auction.call("GET", headers={"X-Request-ID": 'a"b'}).headers["x-request-id"] != 'a"b'
    eventually(lambda: "trace-17" in server.log)
    lines = [json.loads(line) for line in server.log.splitlines() if not line.startswith("Compiling")]
    line = next(line for line in lines if line.get("request_id") == "trace-17")
    assert (line["route"], line["status"], line["auction"]) == ("/v1/auctions/{auction_id}", 200, auction.id)
    samples = [s for family in text_string_to_metric_families(server.http.get("/metrics").text) for s in family.samples]
    labels = {"method": "GET", "route": "/v1/auctions/{auction_id}", "status": "200"}
    assert next(s.value for s in samples if s.labels == labels and s.name == "truebid_requests_total") >= 2
    assert next(s.value for s in samples if s.labels == {"status": "open"}) >= 1


@pytest.mark.parametrize(("path", "by", "limit"), [("/bids", "x", 1), ("/bidders", None, 16), ("/imports", None, 256)])
def test_a_body_declared_past_its_limit_is_refused_unread(server, path, by, limit):
    auction = Auction(server, "x")
    token = auction.tokens.get(by, auction.token)
    head = f"POST {auction.path}{path} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\n"
    with socket.create_connection(("127.0.0.1", server.port), timeout=30) as connection:
        connection.sendall(f"{head}Content-Length: {limit * MEGABYTE + 1:05000}\r\nConnection: close\r\n\r\n".encode())
        answer = connection.makefile("rb").read().decode()
    assert answer.startswith("HTTP/1.1 413") and f"limit of {limit} MB" in answer


def test_an_undeclared_endless_body_is_refused_in_bounded_memory(server):
    auction, process = Auction(server, "x"), psutil.Process(server.process.pid)
    before, sizes = process.memory_info().rss, []

    def body():
        for _ in range(200):
            sizes.append(process.memory_info().rss)
            yield b" " * MEGABYTE

    headers = {"Authorization": f"Bearer {auction.tokens['x']}"}
    assert refusal(server.http.post(f"{auction.path}/bids", content=body(), headers=headers)) == (413, "too_large")
    assert max(sizes) - before < 50 * MEGABYTE


def test_too_many_goods_are_refused_with_the_limit(any_server):
    response = call(any_server, "POST", "/v1/auctions", body={"title": "T", "goods": [{}] * (MAX_GOODS + 1)})
    assert refusal(response) == (413, "too_large") and "100,000" in response.text


def test_a_bidder_past_the_rate_limit_is_told_when_to_return_and_no_other_is_held_up(new_database):
    with Server(new_database("sqlite"), "--no-worker", rate_limit=0.01) as server:
        auction = Auction(server, "x", "y")
        auction.bid("x", 1, expect=201)
        assert refusal(response := auction.bid("x", 2)) == (429, "rate_limited")
        assert 30 < int(response.headers["retry-after"]) <= 100
        auction.bid("y", 1, expect=201)
        auction.tokens["x"] = auction.call("POST", f"/bidders/{auction.ids['x']}/token").json()["token"]
        assert auction.bid("x", 2).status_code == 429


def test_the_metrics_can_be_given_a_token(new_database):
    with Server(new_database("sqlite"), "--no-worker", metrics_token="for-prometheus") as server:
        for token in (None, "for-prometheu", TOKEN):
            assert refusal(call(server, "GET", "/metrics", token)) == (401, "unauthorized")
        assert "truebid_closing_seconds 0.0" in call(server, "GET", "/metrics", "for-prometheus", expect=200).text
        call(server, "GET", "/v1/auctions", "for-prometheus", expect=401)

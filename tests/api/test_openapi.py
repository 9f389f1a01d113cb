"""Schemathesis sends what the OpenAPI document allows, and what it does not, and holds each answer to the document."""

import re

import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.client import Auction, call
from tests.support import CASES

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
ADDRESSES = ("email", "emails", "contact", "url")
FUZZED_APART = re.compile("/(members|organisation|public|applications|questions|documents)")
"""These need an organisation and ids of their own. See tests/organisations/test_generated_requests.py."""


def stages(server):
    """An auction at each stage and of each kind, with a bid by x."""
    running, closed = (Auction(server, "x", "spare", disclosure="full") for _ in range(2))
    network = Auction(server, "x", "spare", network=CASES["network-detour"]["auction"]["network"], disclosure="own")
    network.call("POST", "/bids", {"source": "a", "target": "b", "value": 1}, by="x", expect=201)
    for auction in (running, closed):
        auction.bid("x", 5, expect=201)
    closed.close()
    network.close()
    return [running, closed, network]


def without_addresses(body):
    """The server is never given a generated address, to which it might send mail."""
    if isinstance(body, dict):
        return {name: without_addresses(part) for name, part in body.items() if name not in ADDRESSES}
    return list(map(without_addresses, body)) if isinstance(body, list) else body


def try_out(operation, auctions):
    """Returns the statuses that were met."""
    statuses = set()

    @settings(max_examples=12, phases=[Phase.generate])
    @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode]), st.integers(0, 3))
    def send(case, stage):
        token = auctions[0].token
        if stage < len(auctions):  # else the generated ids stand
            auction = auctions[stage]
            known = {"auction_id": auction.id, "bidder_id": auction.ids["spare"]}
            case.path_parameters = {name: known.get(name, "0") for name in case.path_parameters or ()}
            if "/me" in case.path or case.path.endswith("bids"):
                token = auction.tokens["x"]
        case.body = without_addresses(case.body)
        url, headers = auctions[0].server.url, {"Authorization": f"Bearer {token}"}
        response = case.call(base_url=url, headers=headers, proxies={"http": ""}, timeout=120)
        case.validate_response(response, checks=CHECKS)
        statuses.add(response.status_code)

    send()
    return statuses


def test_generated_requests_get_only_documented_answers(shared_server):
    server = shared_server("postgresql")  # it refuses more values than SQLite does
    schema = schemathesis.openapi.from_dict(server.http.get("/openapi.json").json())
    # A webhook with a generated address would make the server call a stranger.
    operations = [each.ok() for each in schema.get_all_operations() if "/webhooks" not in each.ok().path]
    operations = [each for each in operations if not FUZZED_APART.search(each.path)]
    unchanged = stages(server)
    statuses = {
        operation.label: try_out(operation, unchanged if operation.label.startswith("GET") else stages(server))
        for operation in operations
    }
    assert len([met for met in statuses.values() if min(met) < 300]) >= len(operations) - 9, statuses


def test_the_examples_work_in_order_and_their_answers_are_as_documented(any_server):
    server = any_server
    document = server.http.get("/openapi.json").json()
    schema = schemathesis.openapi.from_dict(document)

    def send(template, path, token, status, example=None):
        content = document["paths"][template]["post"]["requestBody"]["content"]
        media = content["application/octet-stream" if example == "sheet" else "application/json"]
        response = call(server, "POST", path, token, media.get("example") or media["examples"][example]["value"])
        assert response.status_code == status, response.text
        schema[template]["POST"].validate_response(response)
        return response.json()

    owner, template = Auction(server).token, "/v1/auctions/{auction_id}"
    for kind in ("network", "goods"):
        path = "/v1/auctions/" + send("/v1/auctions", "/v1/auctions", owner, 201, kind)["id"]
        token = send(f"{template}/bidders", f"{path}/bidders", owner, 201, "names")["items"][0]["token"]
        for status in (201, 200):
            send(f"{template}/bids", f"{path}/bids", token, status, kind)
    for query, status in (("?dry_run=true", 200), ("", 201)):
        send(f"{template}/imports", f"{path}/imports{query}", owner, status)
        send("/v1/imports", f"/v1/imports{query}", owner, status, "sheet")
        send("/v1/imports", f"/v1/imports{query}", owner, status)

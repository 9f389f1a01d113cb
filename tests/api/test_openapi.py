"""Schemathesis sends what the OpenAPI document allows, and what it does not, and holds each answer to the document."""

import re
from itertools import chain, cycle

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
NEED_MORE = {
    *("edit_auction", "read_import_progress", "mail_invitation", "retry_mail"),  # a draft, a running import, mail
    *("read_keyholders", "read_envelopes", "add_release"),  # a sealed auction
    *("download_winners_sheet", "read_notice"),  # a bid by the bidder "spare"
    *("create_auction", "import_auction", "import_bids", "read_bid_sheet", "place_bid"),  # a body that names real goods
    *("set_deadline", "correct_bidder", "remove_bidder", "create_scenario"),  # a change or a reason that makes sense
}
"""The operations that may refuse every generated request. Each of the others must succeed at least once."""
LAST = ("remove_scenario", "swap_token", "erase_auction")
"""These spoil the closed auctions, which all operations share."""


def open_auction(server):
    auction = Auction(server, "x", "spare", disclosure="full")
    auction.bid("x", 5, expect=201)
    return auction


def closed_auctions(server):
    """One of goods and one of a network, each with a bid by x."""
    goods = open_auction(server)
    network = Auction(server, "x", "spare", network=CASES["network-detour"]["auction"]["network"], disclosure="own")
    network.call("POST", "/bids", {"source": "a", "target": "b", "value": 1}, by="x", expect=201)
    goods.close()
    network.close()
    return [goods, network]


def without_addresses(body):
    """The server is never given a generated address, to which it might send mail."""
    if isinstance(body, dict):
        return {name: without_addresses(part) for name, part in body.items() if name not in ADDRESSES}
    return list(map(without_addresses, body)) if isinstance(body, list) else body


def try_out(operation, auctions, scenario_id):
    """Sends the first, simplest case to every auction, and each later case to one. Returns the statuses met."""
    statuses, url = set(), auctions[0].server.url
    turns = chain([[None, *auctions]], cycle([each] for each in (*auctions, None)))

    @settings(max_examples=6, phases=[Phase.generate])
    @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode]))
    def send(case):
        case.body = without_addresses(case.body)
        for auction in next(turns):
            token = auctions[0].token
            if auction:  # else the generated ids stand
                known = {"auction_id": auction.id, "bidder_id": auction.ids["spare"], "scenario_id": scenario_id}
                case.path_parameters = {name: known.get(name, "0") for name in case.path_parameters or ()}
                if re.search(r"/me\b|/bids$", case.path):
                    token = auction.tokens["x"]
            headers = {"Authorization": f"Bearer {token}"}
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
    named = {each.definition.raw["operationId"]: each for each in operations if not FUZZED_APART.search(each.path)}
    unchanged, closed, statuses = open_auction(server), closed_auctions(server), {}
    scenario_id = closed[0].call("POST", "/scenarios", {"rule": "greedy-2"}, expect=202).json()["id"]
    for name in (*(name for name in named if name not in LAST), *LAST):
        running = unchanged if named[name].label.startswith("GET") else open_auction(server)
        statuses[name] = try_out(named[name], [running, *closed], scenario_id)
    assert {name: met for name, met in statuses.items() if min(met) >= 300 and name not in NEED_MORE} == {}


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

"""Schemathesis on the routes that need an organisation and ids of their own."""

import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from tests.api.test_openapi import CHECKS, FUZZED_APART, without_addresses
from tests.organisations.parties import Organisation, apply, upload


def parties(firm):
    """Returns the ids of one of everything, and the token of an admitted applicant."""
    auction = firm.auction(admission="application")
    auction.call("POST", f"{apply(auction, 'x')}/admit", expect=200)
    ids = {
        "auction_id": auction.id,
        "member_id": firm.add("Clerk", "viewer")["id"],
        "application_id": apply(auction, "y").rpartition("/")[2],
        "question_id": auction.call("POST", "/questions", {"text": "Why?"}, by="x").json()["id"],
        "document_id": upload(auction, "a.txt", b"a").json()["id"],
    }
    return ids, auction.tokens["x"]


def try_out(operation, firm, ids, bidder):
    by_bidder = operation.path.endswith("applications/me") or (
        operation.label.startswith("POST") and operation.path.endswith("questions")
    )
    headers = {"Authorization": f"Bearer {bidder if by_bidder else firm.token}"}

    @settings(max_examples=5, phases=[Phase.generate])
    @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode]), st.integers(0, 3))
    def send(case, draw):
        if draw < 3:  # else the generated ids stand
            case.path_parameters = {name: ids.get(name, "0") for name in case.path_parameters or ()}
        case.body = without_addresses(case.body)
        response = case.call(base_url=firm.server.url, headers=headers, proxies={"http": ""}, timeout=120)
        case.validate_response(response, checks=CHECKS)

    send()


def test_generated_requests_get_only_documented_answers(shared_server):
    firm = Organisation(shared_server("postgresql"))  # it refuses more values than SQLite does
    schema = schemathesis.openapi.from_dict(firm.server.http.get("/openapi.json").json())
    operations = [each.ok() for each in schema.get_all_operations() if FUZZED_APART.search(each.ok().path)]
    assert len(operations) > 20
    known = parties(firm)
    for operation in sorted(operations, key=lambda operation: operation.label.startswith("DELETE")):
        try_out(operation, firm, *known)

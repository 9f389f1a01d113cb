"""A user of the API, as tests and benchmarks need one."""

import json
import tempfile
from datetime import UTC, datetime, timedelta

from tests.rig import TOKEN
from truebid.verifier import command

GOODS = [{"name": "A"}, {"name": "B"}, {"name": "C", "supply": 5, "reserve": "1"}]


def call(server, method, path, token=TOKEN, body=None, *, key=None, expect=None, **options):
    headers = options.pop("headers", {}) | ({"Authorization": f"Bearer {token}"} if token else {})
    headers |= {"Idempotency-Key": key} if key else {}
    options |= {"content": body} if isinstance(body, str | bytes) else {"json": body} if body is not None else {}
    response = server.http.request(method, path, headers=headers, **options)
    assert expect in (None, response.status_code), response.text
    return response


def refusal(response):
    """The status and the code of a problem document."""
    assert response.headers["content-type"] == "application/problem+json", response.text
    assert response.json()["status"] == response.status_code and response.json()["detail"]
    return response.status_code, response.json()["code"]


def in_seconds(seconds):
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()


def verifies(record, receipt=None):
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(record, file)
        file.flush()
        return command.verify(file.name, receipt) == 0


class Auction:
    """One auction, with the tokens of all who take part."""

    def __init__(self, server, *names, token=TOKEN, document=None, **terms):
        terms = {"title": "Test"} | ({} if "network" in terms else {"goods": GOODS}) | terms
        self.document = document or call(server, "POST", "/v1/auctions", token, terms, expect=201).json()
        self.server, self.token, self.id = server, token, self.document["id"]
        self.path = f"/v1/auctions/{self.id}"
        self.tokens, self.ids = {}, {}
        if names:
            self.register(*names)

    def call(self, method, path="", body=None, *, by=None, via=None, **options):
        """By the auctioneer, or by the named bidder."""
        token = self.token if by is None else self.tokens[by]
        return call(via or self.server, method, self.path + path, token, body, **options)

    def get(self, path="", by=None, **params):
        return self.call("GET", path, by=by, params=params, expect=200).json()

    def register(self, *names):
        for item in self.call("POST", "/bidders", {"names": names}, expect=201).json()["items"]:
            self.tokens[item["name"]], self.ids[item["name"]] = item["token"], item["id"]

    def swap(self, name):
        self.tokens[name] = self.call("POST", "/bidders/me/token", by=name, expect=200).json()["token"]

    def bid(self, name, value, bundle=("A",), **options):
        return self.call("POST", "/bids", {"bundle": bundle, "value": str(value)}, by=name, **options)

    def add(self, *bids, **options):
        """Imports (name, value, bundle) triples."""
        documents = [{"bidder": name, "value": str(value), "bundle": bundle} for name, value, bundle in bids]
        return self.call("POST", "/imports", {"bids": documents}, **options)

    def end_soon(self):
        """Sets a near deadline, and a further one if that had passed before the server read it."""
        for seconds in (0.5, 2, 8):
            if self.call("PATCH", body={"closes_at": in_seconds(seconds)}).status_code == 200:
                return
        self.call("PATCH", body={"closes_at": in_seconds(30)}, expect=200)

    def close(self):
        return self.call("POST", "/close?wait=300", expect=200).json()

    def record(self):
        """Closes the auction, and has the independent verifier check its record."""
        self.close()
        record = self.get("/record")
        assert verifies(record)
        return record

    def values(self):
        """Each bidder's value in the checked record, in order of arrival."""
        return [(outcome["bidder"], outcome["value"]) for outcome in self.record()["outcomes"]]

    def everything(self, path, **params):
        items = []
        while True:
            page = self.get(path, **params)
            items += page["items"]
            if page["next"] is None:
                return items
            params["cursor"] = page["next"]

"""The cases of volumes, award rules and payments, and what their records must say."""

import json
from decimal import Decimal
from pathlib import Path

from tests.client import Auction
from tests.support import ROOT

CASES = {path.stem: json.loads(path.read_text()) for path in sorted((Path(__file__).parent / "cases").glob("*.json"))}

FREIGHT = json.loads((ROOT / "examples" / "freight.json").read_text())
NO_CEILINGS = [{"name": good["name"], "supply": 500} for good in FREIGHT["goods"]]
LICENCES = CASES["core-day-cramton"]["auction"]
SAMPLES = {
    "freight": FREIGHT,
    "cover": FREIGHT | {"payments": "bid", "award_rules": {"cover": True, "max_winners": 2}, "goods": NO_CEILINGS},
    "as-bid": LICENCES | {"payments": "bid"},
    "core": LICENCES,
    "core-lemmas": LICENCES | {"award_rules": {"max_winners": 2}},
}
"""An auction for each kind of proof and each way of paying."""


def with_bids(server, auction_file):
    """Each bidder is registered with its tags, and posts its own bid."""
    terms = dict(auction_file)
    bids = [dict(bid) for bid in terms.pop("bids")]
    auction = Auction(server, **terms)
    tags = {bid["bidder"]: bid.pop("tags") for bid in bids if "tags" in bid}
    registering = {"names": [bid["bidder"] for bid in bids], "tags": tags}
    for item in auction.call("POST", "/bidders", registering, expect=201).json()["items"]:
        auction.tokens[item["name"]] = item["token"]
    for bid in bids:
        auction.call("POST", "/bids", by=bid.pop("bidder"), body=bid, expect=201)
    return auction


def value_of(outcome):
    """What the bidder offered or asked for all that it won."""
    offers = outcome.get("offers", [outcome])
    return Decimal(outcome.get("awarded_value") or sum(Decimal(offers[at]["value"]) for at in outcome["awarded"]))


def gains_of(record):
    sign = 1 if record["auction"].get("direction") == "buy" else -1
    return [sign * (Decimal(each["payment"]) - value_of(each)) for each in record["outcomes"]]


def assert_as_expected(record, expect):
    assert record["result"]["surplus"] == expect["surplus"]
    assert gains_of(record) == list(map(Decimal, expect["gains"]))

"""The cases of volumes, award rules and payments, and what their records must say."""

import json
from decimal import Decimal
from pathlib import Path

CASES = {path.stem: json.loads(path.read_text()) for path in sorted((Path(__file__).parent / "cases").glob("*.json"))}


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

"""The service and the verifier must agree on every text: whether it is a bid, and which."""

import json
from collections import Counter
from random import Random

import pytest

from tests.sealing.parties import Keyholder, sealing_by
from truebid import limits
from truebid.domain.catalog import catalog_of
from truebid.domain.strict_json import parse
from truebid.refusals import Refusal
from truebid.verifier import layout, sealed_bids

GOODS = [{"name": "A", "supply": 6, "reserve": "3"}, {"name": "Café", "supply": 9, "reserve": "2.5"}]
LINKS = [("a", "b", 5), ("b", "Café", None), ("d", "a", 9)]
NETWORK = {
    "reserve": "1",
    "nodes": [{"name": "a"}, {"name": "b", "capacity": 4}, {"name": "Café", "capacity": 2}, {"name": "d"}],
    "links": [{"name": a + b, "source": a, "target": b, "capacity": size} for a, b, size in LINKS],
}
COVER = {"direction": "buy", "payments": "bid", "award_rules": {"cover": True}}
TERMS = {
    "greedy": {"goods": [*GOODS, {"name": "a", "choice": True}], "max_bundle_size": 1, "max_quantity": 3},
    "optimal": {"goods": GOODS, "rule": "optimal", "max_offers": 2, "max_quantity": 6, "decimals": 1},
    "tender": {"goods": [*GOODS, {"name": "a", "supply": 10**9, "reserve": 10**12}], "direction": "buy"},
    "cover": {"goods": [*GOODS, {"name": "a"}], **COVER},
    "network": {"network": NETWORK, "max_quantity": 7, "decimals": 0},
    "one way": {"network": NETWORK | {"directed": True}},
}


class Raw(str):
    """JSON that is written as it stands."""


NAMES = ["A", "Café", "Cafe\u0301", "a", "b", "d"]
AMOUNTS = ["2", 3, "2.50", Raw("2.5"), "9", Raw("1e1"), "+30", "20.", ".25e2", "0", "-0.0", "1E+0001", 10**13, "7.000"]
COUNTS = [1, 1, 1, 2, Raw("2.0"), 3, 5, 9, Raw("1e9")]
ODD = [
    None,
    True,
    [],
    {},
    "",
    " ",
    "x\n",
    "x" * 201,
    "\ud800",
    "1e",
    ".",
    "1_0",
    " 1",
    "٣",
    "-1",
    -1,
    0,
    "0.001",
    "1.2.3",
]
ODD += ["1e999", "0e999", "1e-999", "1" + "0" * 400, "1" + "0" * 300 + "e-300", 10**15 + 1, 10**9 + 1, "100", "99.9999"]
ODD += map(
    Raw, ["NaN", "Infinity", "1.5", "1e400", "1e9999999999999999999", "9" * 5000, "[" * 2000, '{"A": 1, "A": 1}']
)


def some_bid(random, terms):
    def one(values):
        return random.choice(ODD if random.random() < 0.04 else values)

    def with_some(document, **optional):
        document |= {name: make() for name, make in optional.items() if random.random() < chance}
        if random.random() < 0.03:
            document[random.choice([*document, "tags", "group", "offers", "up_to"])] = random.choice(ODD)
        return {name: field for name, field in document.items() if random.random() > 0.01}

    def goods():
        return [one(NAMES[:4]) for _ in range(random.choice([1, 1, 1, 2]))]

    def offer(**more):
        bundle = goods() if random.random() < 0.5 else {random.choice(NAMES[:4]): one(COUNTS) for _ in goods()}
        volume = dict.fromkeys(["up_to", "at_least"], lambda: one(COUNTS))
        return with_some({"bundle": bundle, "value": one(AMOUNTS)}, **volume, **more)

    chance = 0.3 if terms["rule"] == "optimal" or "network" in terms else 0.01
    if "network" in terms:
        return with_some(
            {"source": one(NAMES), "target": one(NAMES), "value": one(AMOUNTS)}, demand=lambda: one(COUNTS)
        )
    listed = [offer(group=lambda: one(NAMES)) for _ in range(random.choice([0, 1, 1, 1, 2, 3]))]
    return with_some(
        {"offers": listed} if random.random() < chance else offer(),
        limits=lambda: [with_some({"at_most": one([0, *COUNTS])}, goods=goods) for _ in listed],
        discounts=lambda: [with_some({"from": one(COUNTS), "percent": one(AMOUNTS)}, goods=goods) for _ in listed],
    )


def written(value):
    if isinstance(value, dict):
        return "{" + ",".join(f"{json.dumps(name)}:{written(field)}" for name, field in value.items()) + "}"
    if isinstance(value, list):
        return f"[{','.join(map(written, value))}]"
    return value if isinstance(value, Raw) else json.dumps(value)


@pytest.mark.slow
@pytest.mark.parametrize("kind", TERMS)
def test_the_verifier_finds_in_each_text_what_the_service_does(kind, count=3000):
    catalog = catalog_of({"title": "T", "sealing": sealing_by([Keyholder("N")], 1)} | TERMS[kind])
    random, reader, valid = Random(kind), sealed_bids.BidReader(catalog.fixed_terms), Counter()
    for _ in range(count):
        text = written(some_bid(random, catalog.fixed_terms))
        encoding = random.choice(["utf-8"] * 40 + ["utf-8-sig", "utf-16"])
        data = random.choice([text] * 40 + [text[:-1], text + "x", f"\n{text}\t", "\ufeff" + text]).encode(encoding)
        try:
            expected = catalog.document(catalog.check(parse(data)))
        except Refusal:
            expected = None
        assert reader.read(data) == expected, data[:500]
        valid[expected is not None] += 1
    assert min(valid[True], valid[False]) > count / 20


def test_the_verifier_has_the_services_limits():
    assert (layout.MAX_OFFERS, layout.MAX_OFFERS_IN_BID) == (limits.MAX_OFFERS, limits.MAX_OFFERS_IN_BID)
    assert (sealed_bids.MAX_LIMITS, sealed_bids.MAX_DISCOUNTS) == (
        limits.MAX_LIMITS_IN_BID,
        limits.MAX_DISCOUNTS_IN_BID,
    )
    assert (sealed_bids.MAX_TICKS, sealed_bids.MAX_TOTAL_UNITS) == (limits.MAX_TICKS, limits.MAX_TOTAL_UNITS)

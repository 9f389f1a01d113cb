"""The verifier's replay of the greedy, on the shapes of market that take its shortcuts and its long ways round."""

import json
import random

import pytest

from benchmarks import markets
from benchmarks.verifier import goods_file, network_file, uneven_file
from tests.mechanism.plain import Goods
from tests.mechanism.samples import TOP, market_of
from tests.support import record_of
from truebid.verifier import goods, network, routes


def tied_long_bundles():
    pick = random.Random(1)
    supplies = [2, 3, 6, *(pick.randint(10**8, 10**9) for _ in range(90))]
    base = {good: pick.randint(1, 10**7) for good in range(3, 93)}
    bundles = [base, dict(reversed(base.items())), base | {0: 1}, base | {1: 1, 2: 1}, base | {3: base[3] + 1}]
    bids = [(bundle, pick.choice([0, TOP // 4, TOP // 4, TOP // 4 - 1])) for bundle in bundles * 8]
    bids += [({good: 4 * units for good, units in base.items()}, TOP // 2 - less) for less in (0, 1, 2)]
    pick.shuffle(bids)
    return market_of(Goods("greedy-1", supplies, bids))


FILES = {
    "random": lambda: goods_file(markets.random_market(1_500, goods=24, quantity=6)),
    "used up": lambda: goods_file(markets.used_up_market(1_000, wanted=4, quantity=3, goods=14)),
    "four goods": lambda: goods_file(markets.used_up_market(1_000, held=4, wanted=4, quantity=50, goods=4)),
    "uneven": lambda: uneven_file(600),
    "long": lambda: goods_file(markets.long_bundles_market(2_000, length=300)),
    "long and tied": lambda: goods_file(tied_long_bundles()),
    "mesh": lambda: network_file(markets.mesh_market(40, 80, 250, load=3)),
    "one pair": lambda: network_file(markets.one_pair_market(80, most=1_000, nodes=7)),
}


def assert_replayed(record):
    kind = network.Network if "network" in record["auction"] else goods.Goods
    market = kind(record["auction"], record["outcomes"])
    assert 0 < len(market.winners) < len(record["outcomes"])
    for bid, outcome in enumerate(record["outcomes"]):
        assert market.allocation(bid).items() <= outcome.items()
        assert market.threshold(bid) == int(outcome["critical_value"].replace(".", ""))


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_the_verifier_decides_as_the_mechanism_does(name):
    assert_replayed(record_of(FILES[name](), seconds=0))


def test_forgetting_searches_changes_nothing_on_directed_links_and_limited_nodes(monkeypatch):
    auction = json.loads(network_file(markets.mesh_market(20, 60, 120, load=3)))
    auction["network"]["directed"] = True
    for node in auction["network"]["nodes"][::2]:
        node["capacity"] = 60
    record = record_of(auction, seconds=0)
    assert_replayed(record)
    monkeypatch.setattr(routes, "MOST_KEPT", 20)
    assert_replayed(record)

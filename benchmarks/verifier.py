"""How long the verifier takes with bare Python, from start to exit."""

import json
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import markets
from benchmarks.figures import Figures, at_most, best_seconds
from tests.support import DATA, ROOT
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.mechanism.clearing import compile_kernels
from truebid.mechanism.markets import GoodsMarket, NetworkMarket
from truebid.offline import clear_file

BIDS = 100_000
LOAD = """
import json, sys, time
start = time.perf_counter()
record = json.load(open(sys.argv[1], "rb"))
print(time.perf_counter() - start)
"""


def goods_file(market: GoodsMarket) -> bytes:
    wanted = list(zip(map(str, market.bids.goods.tolist()), market.bids.quantities.tolist(), strict=True))
    spans = zip(pairwise(market.bids.starts.tolist()), market.bids.values.tolist(), strict=True)
    bids = [{"bidder": str(start), "bundle": dict(wanted[start:end]), "value": value} for (start, end), value in spans]
    goods = [{"name": str(good), "supply": supply} for good, supply in enumerate(market.supplies.tolist())]
    return json.dumps({"title": "Benchmark", "decimals": 0, "goods": goods, "bids": bids}).encode()


def network_file(market: NetworkMarket) -> bytes:
    """Only the links' capacities are written."""
    capacities, demands = market.capacities, market.bids
    ends = zip(market.link_sources.tolist(), market.link_targets.tolist(), capacities.tolist(), strict=False)
    links = [
        {"name": f"link {link}", "source": str(source), "target": str(target), "capacity": capacity}
        for link, (source, target, capacity) in enumerate(ends)
    ]
    nodes = [{"name": str(node)} for node in range(len(capacities) - len(links))]
    bids = [
        {"bidder": str(bid), "source": str(source), "target": str(target), "demand": demand, "value": value}
        for bid, (source, target, demand, value) in enumerate(zip(*(each.tolist() for each in demands), strict=True))
    ]
    network = {"nodes": nodes, "links": links}
    return json.dumps({"title": "Benchmark", "decimals": 0, "network": network, "bids": bids}).encode()


def uneven_file(count: int) -> bytes:
    """Like `blocked_twice_market`, but with all sorts of quantities, so that hardly any shortfall comes twice."""
    chance, third = random.Random(1), count // 3
    winners = [{good: chance.randint(1, 2000)} for good in "AB" for _ in range(third)]
    losers = [{good: chance.randint(1, 2000) for good in "AB"} for _ in range(third)]
    offers = [(bundle, 10**9) for bundle in winners] + [(bundle, chance.randint(1, 1000)) for bundle in losers]
    bids = [{"bidder": str(bid), "bundle": bundle, "value": value} for bid, (bundle, value) in enumerate(offers)]
    goods = [{"name": good, "supply": sum(bundle.get(good, 0) for bundle in winners)} for good in "AB"]
    return json.dumps({"title": "Benchmark", "goods": goods, "bids": bids}).encode()


def goods_files() -> Iterator[tuple[str, bytes]]:
    yield "random bids", goods_file(markets.random_market(BIDS))
    yield "random bids on a tenth of the goods", goods_file(markets.random_market(BIDS, goods=1_000))
    yield "bids, 99% of them tied", goods_file(markets.tied_market(BIDS))
    yield "bids that share one good", goods_file(markets.hub_market(BIDS))
    yield "bids, each loser blocked twice", goods_file(markets.blocked_twice_market(BIDS))
    yield "bids, blocked twice by uneven amounts", uneven_file(BIDS)
    yield "bids, small winners and large losers", goods_file(markets.small_holders_market(BIDS))
    yield "bids on 32 goods that run out together", goods_file(markets.used_up_market(BIDS))
    yield "bids' worth of bundles of 16,000 goods", goods_file(markets.long_bundles_market(BIDS))


def network_files() -> Iterator[tuple[str, bytes]]:
    yield "2,000 bids on 1,000 congested links", network_file(markets.mesh_market(400, 1_000, 2_000, load=2))
    if DATA.is_dir():
        yield "germany50, 659 bids on 88 links", (DATA / "networks" / "germany50.json").read_bytes()
        yield "brain, 14,311 bids on 332 links", (DATA / "sndlib" / "brain.txt").read_bytes()


class Times(NamedTuple):
    clearing: float
    loading: float
    verifying: float


def times_of(auction_file: bytes, repeats: int) -> Times:
    """Clearing is in memory, with the closed-form certificate. Loading is `json.load` of the record."""
    file = read_file(auction_file, ReadOptions())
    start = time.perf_counter()
    cleared = clear_file(file, 0)
    clearing = time.perf_counter() - start
    with TemporaryDirectory() as folder:
        record = Path(folder) / "record.json"
        record.write_bytes(b"".join(cleared.record().chunks()))
        load = [sys.executable, "-I", "-c", LOAD, record]
        verify = [sys.executable, "-I", ROOT / "app" / "truebid" / "verifier", record]
        loading = min(float(subprocess.check_output(load)) for _ in range(repeats))
        return Times(clearing, loading, best_seconds(partial(subprocess.check_output, verify), repeats))


def measure() -> Figures:
    compile_kernels()
    for label, data in goods_files():
        _, loading, verifying = times_of(data, repeats=3)
        yield f"{BIDS:,} {label}: {verifying:.1f} s, beside json.load", at_most(verifying / loading, 8)
    for place, (label, data) in enumerate(network_files()):
        clearing, _, verifying = times_of(data, repeats=1)
        ratio = f"{verifying / clearing:.1f} times" if place else at_most(verifying / clearing, 10)
        yield f"{label}: {verifying:.1f} s, beside clearing in {clearing:.1f} s", ratio

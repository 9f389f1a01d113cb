"""How long the verifier takes with bare Python, from start to exit."""

import json
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import markets
from tests.support import DATA, ROOT
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.mechanism.markets import GoodsMarket, NetworkMarket
from truebid.offline import clear_file

BIDS = 100_000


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


def auction_files() -> Iterator[tuple[str, bytes]]:
    yield f"{BIDS:,} random bids", goods_file(markets.random_market(BIDS))
    yield f"{BIDS:,} bids, 99% of them tied", goods_file(markets.tied_market(BIDS))
    yield f"{BIDS:,} bids that share one good", goods_file(markets.hub_market(BIDS))
    yield f"{BIDS:,} bids, each loser blocked twice", goods_file(markets.blocked_twice_market(BIDS))
    yield f"{BIDS:,} bids, blocked twice by uneven amounts", uneven_file(BIDS)
    yield f"{BIDS:,} bids, small winners and large losers", goods_file(markets.small_holders_market(BIDS))
    yield "500 bids on 250 congested links", network_file(markets.mesh_market(100, 250, 500, load=2))
    if DATA.is_dir():
        yield "germany50, 659 bids on 88 links", (DATA / "networks" / "germany50.json").read_bytes()
        yield "brain, 14,311 bids on 332 links", (DATA / "sndlib" / "brain.txt").read_bytes()


def seconds_to_verify(auction_file: bytes) -> float:
    with TemporaryDirectory() as folder:
        record = Path(folder) / "record.json"
        record.write_bytes(b"".join(clear_file(read_file(auction_file, ReadOptions()), 1).record().chunks()))
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-I", ROOT / "app" / "truebid" / "verifier", record], check=True, capture_output=True
        )
        return time.perf_counter() - start


def measure() -> list[tuple[str, str]]:
    return [(f"Verify {label}", f"{seconds_to_verify(data):.1f} s") for label, data in auction_files()]

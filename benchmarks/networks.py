"""Network auctions: against plain Python, on SNDlib's largest network, and at the limit on bids."""

import random
import time
from heapq import heapify, heappop, heappush

from benchmarks.figures import Figures, at_least
from benchmarks.markets import mesh_market, one_pair_market
from tests.mechanism.plain import Network, too_small
from tests.mechanism.samples import plain_of
from tests.support import DATA
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.limits import max_network_bids
from truebid.mechanism.clearing import clear, compile_kernels
from truebid.mechanism.markets import NetworkMarket
from truebid.mechanism.network.greedy import allocate, network_of
from truebid.mechanism.network.payments import follow_share

SAMPLE = 20
CERTIFICATE_SECONDS = 10


class LazyNetwork(Network):
    """The plain model with the one shortcut that anybody would take: it reroutes only the bid on top of a heap."""

    def route(self, bid, left):
        source, target, amount, _ = self.bids[bid]
        return self.shortest(source, target, too_small(left, amount), self.lengths)

    def run(self, without=None):
        left = list(self.capacities)
        heap = [self._entry(bid, self.route(bid, left)) for bid in range(len(self.bids)) if bid != without]
        heapify(heap)
        while heap:
            _, bid, route = heappop(heap)
            amount, used = self.bids[bid].amount, self.resources(route)
            if all(left[resource] >= amount for resource in used):
                yield bid, route, left
                for resource in used:
                    left[resource] -= amount
            elif route := self.route(bid, left):
                heappush(heap, self._entry(bid, route))
        yield None, None, left

    def _entry(self, bid, route):
        return -self.squared_rank(bid, route), bid, route


def measure() -> list[tuple[str, str]]:
    compile_kernels()
    return [
        *_against_plain_python(),
        *_whole("brain, 14,311 demands", _read("sndlib/brain.txt")),
        *_whole("brain, every capacity 10^8", _read("sndlib/brain.txt", capacity="100000000")),
        *_whole("mesh of 400 nodes and 1,000 links, 2,000 bids", mesh_market(400, 1_000, 2_000, load=2)),
        *_whole("15,000 like bids between one pair of 30 nodes", one_pair_market(15_000)),
        *_whole("the same with demands up to 1,000,000", one_pair_market(15_000, most=10**6)),
        *_at_the_limit(160, 333, load=0.8),
        *_at_the_limit(400, 1_000, load=1),
        *_at_the_limit(2_000, 5_000, load=1.2),
    ]


def _read(name: str, capacity: str | None = None) -> NetworkMarket:
    file = read_file((DATA / name).read_bytes(), ReadOptions(capacity=capacity))
    return file.catalog.market(file.asks, file.values)


def _against_plain_python() -> Figures:
    """In processor time, so that the second core gives no advantage."""
    market = _read("networks/germany50.json")
    start = time.process_time()
    clearing = clear(market)
    compiled = time.process_time() - start

    plain = plain_of(market)
    lazy = LazyNetwork(plain.directed, plain.links, plain.capacities, plain.bids, plain.reserve)
    start = time.process_time()
    paths = lazy.paths()
    allocated = time.process_time()
    payments = {winner: lazy.critical_value(winner) for winner in random.Random(1).sample(sorted(paths), SAMPLE)}
    python = allocated - start + (time.process_time() - allocated) * len(paths) / SAMPLE
    assert paths == clearing.paths
    assert all(clearing.critical_values[winner] == payment for winner, payment in payments.items())
    yield "germany50: allocation and all critical values", f"{compiled:.2f} s of CPU"
    yield f"germany50: plain Python, a rerun per winner (from {SAMPLE} of {len(paths)})", f"{python:.0f} s of CPU"
    yield "germany50: speed-up", at_least(python / compiled, 30)


def _whole(label: str, market: NetworkMarket) -> Figures:
    starts: dict[str, float] = {}
    wall, processor = time.perf_counter(), time.process_time()
    clearing = clear(market, CERTIFICATE_SECONDS, lambda stage, *_: starts.setdefault(stage, time.perf_counter()))
    end, processor = time.perf_counter(), time.process_time() - processor
    ratio = clearing.certificate.upper_bound / clearing.welfare
    yield f"{label}: {clearing.won.sum():,} winners", f"{end - wall:.1f} s ({processor:.1f} s of CPU)"
    yield f"{label}: certified ratio", f"{ratio:.4f}, taking {end - starts['Proving the bound']:.1f} s of that"


def _at_the_limit(nodes: int, links: int, load: float) -> Figures:
    """The load is near the slowest for this mesh. The estimate errs high, as far-apart reruns share fewer detours."""
    count = max_network_bids(nodes, links)
    network = network_of(mesh_market(nodes, links, count, load))
    start = time.process_time()
    routing = allocate(network)
    allocated, stride = time.process_time(), len(routing.winners) // SAMPLE
    list(follow_share(network, routing, slice(stride // 2, None, stride)))
    replay = allocated - start  # a share replays the allocation once, whatever its size
    seconds = (time.process_time() - allocated - replay) * stride
    yield f"limit: {count:,} bids, {nodes:,} nodes, {links:,} links (from 1 bid in {stride})", f"{seconds:.0f} s of CPU"

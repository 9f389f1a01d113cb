"""Large auctions through a real server: the close, bidding meanwhile, and reading the result."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count, pairwise
from math import sqrt
from statistics import median
from threading import Event

import psutil

from benchmarks.bidding import BIDDERS
from benchmarks.databases import each_database
from benchmarks.figures import Figures, at_most, best_seconds, megabytes_under
from benchmarks.load import bid_requests, run_load
from benchmarks.markets import random_market
from tests.client import Auction
from tests.crowd import query
from tests.rig import Server
from truebid.limits import MEGABYTE
from truebid.mechanism.markets import GoodsMarket

PlainBids = list[tuple[int, list[int]]]

GOODS = 2000


def plain_bids(market: GoodsMarket) -> PlainBids:
    goods, spans = market.bids.goods.tolist(), pairwise(market.bids.starts.tolist())
    return [(value, goods[start:end]) for value, (start, end) in zip(market.bids.values.tolist(), spans, strict=True)]


def plain_greedy(supplies: list[int], bids: PlainBids) -> int:
    """One sort and one pass, with no payments and no certificate."""
    shares, left, winners = [1 / supply for supply in supplies], list(supplies), 0
    for _, goods in sorted(bids, key=lambda bid: -bid[0] / sqrt(sum(shares[good] for good in bid[1]))):
        if all(left[good] for good in goods):
            winners += 1
            for good in goods:
                left[good] -= 1
    return winners


def new_auction(server: Server, market: GoodsMarket, in_order: bool = False) -> tuple[Auction, bytes]:
    """Return an auction with one bidder, and a CSV of the market's bids, whose names are in order or in none."""
    goods = [{"name": f"g{good}", "supply": supply} for good, supply in enumerate(market.supplies.tolist())]
    auction = Auction(server, "x", goods=goods)
    auction.bid("x", 100, ["g0"], expect=201)
    names = (f"Firm {n:07}" if in_order else f"Firm {n * 2654435761 % 2**32}" for n in count())
    rows = (
        f"{name},{';'.join(f'g{good}' for good in bundle)},{value // 100}.{value % 100:02}"
        for name, (value, bundle) in zip(names, plain_bids(market), strict=False)
    )
    return auction, "\n".join(("Bidder,Bundle,Price", *rows)).encode()


def stored(server: Server, market: GoodsMarket) -> Auction:
    auction, sheet = new_auction(server, market)
    auction.call("POST", "/imports", sheet, expect=201)
    return auction


def reopen(auction: Auction) -> None:
    """Undoes the close, in the database, and restarts the server: so every close is the first after a start."""
    server, chosen = auction.server, f"id = '{auction.id}'"
    server.stop()
    for table in ("results", "record_parts"):
        query(server.database_url, f"DELETE FROM {table} WHERE auction IN (SELECT number FROM auctions WHERE {chosen})")
    query(server.database_url, f"UPDATE auctions SET state = 'open', attempts = 0 WHERE {chosen}")
    server.start()


def seconds_to_close(auction: Auction) -> float:
    reopen(auction)
    return best_seconds(auction.close, 1)


@contextmanager
def peak_memory(server: Server, target: int = 1500) -> Iterator[Callable[[], str]]:
    """Of the server and its children together."""
    stop, process, peak = Event(), psutil.Process(server.process.pid), 0

    def watch() -> None:
        nonlocal peak
        while not stop.wait(0.1):
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(member.memory_info().rss for member in (process, *process.children())))

    with ThreadPoolExecutor(1) as pool:
        pool.submit(watch)
        try:
            yield lambda: megabytes_under(peak // MEGABYTE, target)
        finally:
            stop.set()


def measure() -> Figures:
    medium, large = (random_market(bids, GOODS) for bids in (200_000, 1_000_000))
    for name, url in each_database():
        with Server(url) as server:
            for label, figure in _on_one_database(server, medium, large):
                yield f"{name}: {label}", figure


def _on_one_database(server: Server, medium: GoodsMarket, large: GoodsMarket) -> Figures:
    auction = stored(server, medium)
    plain = best_seconds(partial(plain_greedy, medium.supplies.tolist(), plain_bids(medium)), 3)
    first = median(seconds_to_close(auction) for _ in range(3))
    yield f"close of 200,000 bids in {first:.2f} s, beside a plain pass in {plain:.2f} s", at_most(first / plain, 2.5)
    yield "a search of their outcomes in the console", f"{best_seconds(partial(_console_page, auction, q='77')):.2f} s"

    auction = stored(server, large)
    second = median(seconds_to_close(auction) for _ in range(3))
    yield f"close of 1,000,000 bids in {second:.2f} s, beside the close above", at_most(second / first, 7)
    reopen(auction)
    with peak_memory(server) as peak:
        auction.close()
    yield "memory of that close, server and worker together", peak()

    yield from _reading(server, auction)
    reopen(auction)
    requests = bid_requests(Auction(server, *BIDDERS))
    quiet = run_load([server.port], requests, 8)
    for work, job in (("that close", auction.close), ("an import of 200,000", _import_job(server, medium))):
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(job)
            busy = run_load([server.port], requests, 120, running.done)
            running.result()
        label = f"99th percentile of bids during {work}: {busy.p99 * 1000:.0f} ms, beside {quiet.p99 * 1000:.0f} ms"
        yield label, at_most(busy.p99 / quiet.p99, 5)


def _import_job(server: Server, market: GoodsMarket) -> Callable[[], object]:
    auction, sheet = new_auction(server, market)
    return partial(auction.call, "POST", "/imports", sheet, expect=201)


def _console_page(auction: Auction, **query: str) -> None:
    cookie = {"Cookie": f"truebid_auctioneer={auction.token}"}
    auction.server.http.get(f"/auctions/{auction.id}", params=query, headers=cookie).raise_for_status()


def _reading(server: Server, large: Auction) -> Figures:
    small = stored(server, random_market(1000, GOODS))
    small.close()
    reads = {
        "a page of outcomes": lambda auction, middle: auction.get("/outcomes", cursor=middle),
        "outcomes/me": lambda auction, _: auction.get("/outcomes/me", by="x"),
        "the console's results page": lambda auction, _: _console_page(auction),
    }
    for label, read in reads.items():
        pairs = [
            [best_seconds(partial(read, *which), 1) for which in ((large, 500_000), (small, 500))] for _ in range(50)
        ]
        slow, quick = map(median, zip(*pairs, strict=True))
        yield f"{label} in {slow * 1000:.1f} ms, beside {quick * 1000:.1f} ms at 1,000 bids", at_most(slow / quick, 3)

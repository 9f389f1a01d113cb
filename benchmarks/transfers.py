"""200,000 bids in and out of a real server, beside the plain load of the same CSV."""

import math
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial

import psutil

from benchmarks.closing import GOODS, new_auction, peak_memory
from benchmarks.databases import each_database
from benchmarks.figures import Figures, at_most, best_seconds
from benchmarks.markets import random_market
from benchmarks.plain_load import plain_load_seconds
from tests.client import Auction
from tests.crowd import query
from tests.rig import Server, eventually


def measure() -> Figures:
    yield from on_each_database(_at_200_000)


def on_each_database(figures: Callable[[Server], Figures]) -> Figures:
    for name, url in each_database():
        with Server(url) as server:
            for label, figure in figures(server):
                yield f"{name}: {label}", figure


def _at_200_000(server: Server) -> Figures:
    for order, in_order in (("in order", True), ("in no order", False)):
        for label, figure in transfers(server, 200_000, in_order):
            yield f"names {order}, {label}", figure


def transfers(server: Server, count: int, in_order: bool = False) -> Generator[tuple[str, str], None, float]:
    """Yield the figures of an import and its downloads, and return the import's seconds. Each finds the server idle."""
    auction, sheet = new_auction(server, random_market(count, GOODS), in_order)
    _wait_until_idle(server)
    plain = plain_load_seconds(sheet)
    with peak_memory(server, 1000) as peak:
        importing = best_seconds(partial(auction.call, "POST", "/imports", sheet, expect=201), 1)
    yield f"import of {count:,} bids in {importing:.1f} s, beside {plain:.2f} s", at_most(importing / plain, 5)
    yield "its memory, server and children together", peak()
    auction.close()
    seconds = best_seconds(partial(_download, auction, "record"), 1)
    yield f"its record at the moment of the close in {seconds:.1f} s", at_most(seconds / plain, 2)
    eventually(lambda: not query(server.database_url, "SELECT 1 FROM record_parts WHERE next_block IS NULL"), 600)
    for path in ("record", "outcomes.csv"):
        _wait_until_idle(server)
        seconds = best_seconds(partial(_download, auction, path), 1)
        yield f"its {path} later in {seconds:.1f} s", at_most(seconds / plain, 2)
    return importing


def _wait_until_idle(server: Server) -> None:
    """Wait until the server's children are asleep, which they are once the spare process has started."""

    def seconds_used() -> float:
        with suppress(psutil.NoSuchProcess):
            return sum(child.cpu_times().user for child in server.children)
        return math.nan

    def is_idle() -> bool:
        before = seconds_used()
        time.sleep(0.5)
        return abs(seconds_used() - before) < 0.04

    eventually(is_idle, 600)


def _download(auction: Auction, path: str) -> None:
    headers = {"Authorization": f"Bearer {auction.token}"}
    with auction.server.http.stream("GET", f"{auction.path}/{path}", headers=headers) as response:
        assert sum(map(len, response.raise_for_status().iter_raw()))

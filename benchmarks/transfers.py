"""Bids in and out of a real server, beside the plain load of the same CSV."""

from functools import partial

from benchmarks.closing import GOODS, new_auction, peak_memory
from benchmarks.databases import each_database
from benchmarks.figures import Figures, at_most, best_seconds
from benchmarks.markets import random_market
from benchmarks.plain_load import plain_load_seconds
from tests.client import Auction
from tests.rig import Server
from truebid.limits import MAX_BIDS


def measure() -> Figures:
    for name, url in each_database():
        with Server(url) as server:
            for label, figure in _on_one_database(server):
                yield f"{name}: {label}", figure


def _on_one_database(server: Server) -> Figures:
    for count in (200_000, 1_000_000):
        auction, sheet = new_auction(server, random_market(count, GOODS))
        plain = plain_load_seconds(sheet)
        with peak_memory(server, 1000) as peak:
            importing = best_seconds(partial(auction.call, "POST", "/imports", sheet, expect=201), 1)
        yield f"import of {count:,} bids in {importing:.1f} s, beside {plain:.1f} s", at_most(importing / plain, 5)
        yield "its memory, server and children together", peak()
        auction.close()
        for path in ("record", "outcomes.csv"):
            seconds = best_seconds(partial(_download, auction, path), 2)
            yield f"download of its {path} in {seconds:.1f} s", at_most(seconds / plain, 2)
    auction, sheet = new_auction(server, random_market(MAX_BIDS + 1, GOODS))
    seconds = best_seconds(partial(auction.call, "POST", "/imports", sheet, expect=413), 1)
    yield (
        f"refusal of {MAX_BIDS + 1:,} bids in {seconds:.1f} s, beside the import above",
        at_most(seconds / importing, 0.5),
    )


def _download(auction: Auction, path: str) -> None:
    headers = {"Authorization": f"Bearer {auction.token}"}
    with auction.server.http.stream("GET", f"{auction.path}/{path}", headers=headers) as response:
        assert sum(map(len, response.raise_for_status().iter_raw()))

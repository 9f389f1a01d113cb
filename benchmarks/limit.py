"""One auction at the limit of 2,000,000 bids, from the import to the verified record, on each database.

python -m benchmarks.limit [BIDS]
"""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.closing import GOODS, new_auction, peak_memory
from benchmarks.databases import each_database
from benchmarks.figures import Figures, best_seconds
from benchmarks.markets import random_market
from tests.client import Auction, refusal
from tests.rig import Server
from tests.support import TRUEBID
from truebid.limits import MAX_BIDS, MEGABYTE


def measure(count: int = MAX_BIDS) -> Figures:
    market = random_market(count - 1, GOODS)  # one more is placed by its bidder
    for name, url in each_database():
        with Server(url) as server, TemporaryDirectory(prefix="truebid-") as folder:
            server.http.timeout = 3600
            for label, figure in _to_the_record(*new_auction(server, market), count, Path(folder) / "record.json"):
                yield f"{name}: {label}", figure
            assert '"level": "error"' not in server.log, server.log


def _to_the_record(auction: Auction, sheet: bytes, count: int, record: Path) -> Figures:
    def step(work: Callable[[], object]) -> str:
        with peak_memory(auction.server) as peak:
            seconds = best_seconds(work, 1)
        return f"{seconds:.0f} s, {peak().partition(' (')[0]}"

    yield f"import of {count:,} bids", step(partial(auction.call, "POST", "/imports", sheet, expect=201))
    auction.register("late")
    auction.bid("x", 101, ["g0"], expect=201)
    if count == MAX_BIDS:
        assert (
            refusal(auction.bid("late", 1, ["g0"])) == refusal(auction.add(("later", 1, ["g0"]))) == (413, "too_large")
        )
        yield "a revision is taken, and one more bid or import is refused", "yes"
    yield "close", step(auction.close)
    assert auction.close()["bids"] == count
    figure = step(partial(_download, auction, record))
    yield f"download of the record, {record.stat().st_size // MEGABYTE:,} MB", figure
    verify = partial(subprocess.run, [TRUEBID, "verify", record], check=True, stdout=subprocess.DEVNULL)
    yield "the record verifies", f"{best_seconds(verify, 1):.0f} s"


def _download(auction: Auction, record: Path) -> None:
    headers = {"Authorization": f"Bearer {auction.token}"}
    with (
        auction.server.http.stream("GET", f"{auction.path}/record", headers=headers) as answer,
        record.open("wb") as file,
    ):
        file.writelines(answer.raise_for_status().iter_bytes())


if __name__ == "__main__":
    for label, figure in measure(*map(int, sys.argv[1:2])):
        print(f"{label:<72} {figure}", flush=True)

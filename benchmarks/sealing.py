"""Sealed bids a second beside plain ones, and the time to open and to verify 10,000 envelopes.

For another size: python -m benchmarks.sealing ENVELOPES KEYHOLDERS QUORUM
"""

import itertools
import resource
import subprocess
import sys
import time
from base64 import b64encode
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.databases import each_database
from benchmarks.figures import Figures, at_least
from benchmarks.load import bid_requests, run_load
from tests.client import Auction
from tests.rig import Server
from tests.sealing.parties import Keyholder, SealedAuction
from tests.support import TRUEBID

BIDDERS = [f"Firm {number}" for number in range(5000)]
GOODS = [{"name": f"Lot {number}", "supply": 20} for number in range(100)]
SECONDS, ROUNDS = 1, 9


def request_of(auction: Auction, token: str, envelope: str) -> bytes:
    body = f'{{"envelope": "{envelope}"}}'
    head = f"POST {auction.path}/bids HTTP/1.1\r\nHost: truebid\r\nAuthorization: Bearer {token}\r\n"
    return f"{head}Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()


def numbered_envelopes(auction: SealedAuction) -> Iterator[bytes]:
    """One envelope with a new number at its start for each request, so that sealing takes no time from the server."""
    rest = b64encode(auction.seal(BIDDERS[0], {"bundle": ["A"], "value": "1"})).decode()[12:]
    for number, token in enumerate(itertools.cycle(auction.tokens.values())):
        yield request_of(auction, token, f"{number:012}{rest}")


def rates(server: Server) -> tuple[float, float, float]:
    """Return plain bids a second, sealed ones, and the median ratio of neighbouring rounds."""
    kinds = bid_requests(Auction(server, *BIDDERS)), numbered_envelopes(SealedAuction(server, *BIDDERS))
    rounds = [[run_load([server.port], each, SECONDS).per_second for each in kinds] for _ in range(ROUNDS)]
    plain, sealed = map(median, zip(*rounds, strict=True))
    return plain, sealed, median(sealed / plain for plain, sealed in rounds)


def full_auction(server: Server, count: int, keyholders: int, quorum: int) -> SealedAuction:
    """Return an auction whose bidding has ended, and which needs one more release."""
    names, random = [f"Firm {number}" for number in range(count)], Random(1)
    holders = [Keyholder(f"Keyholder {number}") for number in range(keyholders)]
    auction, requests = SealedAuction(server, quorum=quorum, keyholders=holders, goods=GOODS), []
    for start in range(0, count, len(BIDDERS)):
        auction.register(*names[start : start + len(BIDDERS)])
    for name in names:
        bid = {"bundle": [good["name"] for good in random.sample(GOODS, 3)], "value": random.randint(1, 10**6)}
        requests.append(request_of(auction, auction.tokens[name], b64encode(auction.seal(name, bid)).decode()))
    run_load([server.port], iter(requests.pop, None), 600, lambda: not requests)
    auction.end_bidding()
    for number in range(1, quorum):
        auction.release(number)
    return auction


def verifying(record: bytes) -> tuple[float, float]:
    """Return the seconds that `truebid verify` takes, by the clock and on all cores together."""
    with TemporaryDirectory(prefix="truebid-") as folder:
        (path := Path(folder, "record.json")).write_bytes(record)
        start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run([TRUEBID, "verify", path], check=True, capture_output=True)
        return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def within(seconds: float, target: int) -> str:
    return f"{seconds:.1f} s (target: at most {target}{'' if seconds <= target else ', MISSED'})"


def measure(count: int = 10_000, keyholders: int = 3, quorum: int = 2) -> Figures:
    size = f"{count:,} envelopes, {quorum} of {keyholders} keyholders"
    for name, url in each_database():
        with Server(url, rate_limit=50) as server:
            plain, sealed, ratio = rates(server)
            yield f"{name}: {sealed:,.0f} sealed bids a second, beside {plain:,.0f} plain", at_least(ratio, 0.8)
            auction = full_auction(server, count, keyholders, quorum)
            start = time.perf_counter()
            auction.release(quorum)
            assert auction.close()["bids"] == count
            yield f"{name}: {size}, last release to result", within(time.perf_counter() - start, 30)
            record = auction.call("GET", "/record", expect=200).content
    clock, processor = verifying(record)
    yield f"Verifying that record of {len(record) / 2**20:.0f} MB, in {processor:.0f} s of CPU", within(clock, 300)


if __name__ == "__main__":
    for label, figure in measure(*map(int, sys.argv[1:])):
        print(f"  {label:<72} {figure}", flush=True)

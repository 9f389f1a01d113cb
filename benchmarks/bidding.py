"""Durable, authenticated bids a second, beside an empty route."""

import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from benchmarks.databases import each_database
from benchmarks.figures import Figures, at_least
from benchmarks.load import bid_requests, run_load
from tests.client import Auction
from tests.rig import Server, eventually, free_port
from tests.support import ROOT

BIDDERS = [f"Firm {number}" for number in range(5000)]
SECONDS, ROUNDS = 2, 9


@contextmanager
def empty_server() -> Iterator[int]:
    def listens() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "benchmarks.empty_route:app", f"--port={port}", "--log-level=error"]
    with subprocess.Popen([*command, "--no-access-log"], cwd=ROOT) as process:
        try:
            eventually(listens)
            yield port
        finally:
            process.terminate()


def measure() -> Figures:
    for name, url in each_database():
        with (
            empty_server() as empty,
            Server(url, rate_limit=50) as one,
            Server(url, "--no-worker", rate_limit=50) as two,
        ):
            requests = bid_requests(Auction(one, *BIDDERS))
            setups = [[empty], [one.port], *([[one.port, two.port]] if name == "PostgreSQL" else [])]
            rounds = [[run_load(ports, requests, SECONDS).per_second for ports in setups] for _ in range(ROUNDS)]
            ratio = median(rates[1] / rates[0] for rates in rounds)  # neighbours in time meet the same noise
            beside, single, *double = map(median, zip(*rounds, strict=True))
            yield f"{name}: {single:,.0f} bids a second, beside {beside:,.0f}", at_least(ratio, 0.35)
            for rate in double:
                yield f"{name}, two replicas: {rate:,.0f} bids a second, beside one", f"{rate / single:.2f} times"

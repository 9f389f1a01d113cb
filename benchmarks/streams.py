"""Durable bids a second while a thousand event streams are open, beside the rate with none."""

import resource
import socket
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from statistics import median

from benchmarks.databases import each_database
from benchmarks.figures import Figures, at_least
from benchmarks.load import bid_requests, run_load
from tests.client import Auction
from tests.rig import Server

BIDDERS = [f"Firm {number}" for number in range(20_000)]
STREAMS, SECONDS, ROUNDS = 1000, 2, 5


@contextmanager
def open_streams(auction: Auction, tokens: Sequence[str]) -> Iterator[None]:
    """At the end each must tell of a cancellation, which shows that it was open throughout."""
    head = f"GET {auction.path}/events HTTP/1.1\r\nHost: truebid\r\nAccept: text/event-stream\r\n"
    with ExitStack() as stack:
        readers = []
        for token in tokens:
            reader = stack.enter_context(socket.create_connection(("127.0.0.1", auction.server.port), 60))
            reader.sendall(f"{head}Authorization: Bearer {token}\r\n\r\n".encode())
            _read_up_to(reader, b"bidder.added")
            readers.append(reader)
        yield
        auction.call("POST", "/cancel", expect=200)
        for reader in readers:
            _read_up_to(reader, b"auction.cancelled")


def _read_up_to(reader: socket.socket, mark: bytes) -> None:
    heard = b""
    while mark not in heard:
        more = reader.recv(65536)
        assert more, heard
        heard += more


def measure() -> Figures:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(4 * STREAMS, most_files), most_files))
    for name, url in each_database():
        with Server(url, rate_limit=50) as server:
            for who in ("bidders", "the auctioneer"):
                rounds = [_round(server, who) for _ in range(ROUNDS)]
                ratio = median(followed / alone for followed, alone in rounds)  # neighbours in time meet the same noise
                followed, alone = map(median, zip(*rounds, strict=True))
                label = f"{name}, {STREAMS:,} streams of {who}: {followed:,.0f} bids a second, beside {alone:,.0f}"
                yield label, at_least(ratio, 0.8)


def _round(server: Server, who: str) -> tuple[float, float]:
    """Each rate is taken on a new auction, whose count of bids is still rising."""
    followed, alone = Auction(server, *BIDDERS), Auction(server, *BIDDERS)
    tokens = list(followed.tokens.values())[:STREAMS] if who == "bidders" else [followed.token] * STREAMS
    without = run_load([server.port], bid_requests(alone), SECONDS).per_second
    with open_streams(followed, tokens):
        return run_load([server.port], bid_requests(followed), SECONDS).per_second, without

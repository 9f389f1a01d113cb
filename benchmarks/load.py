"""A light HTTP load, on loopback and bounded in count and time. httpx would be slower than the server."""

import asyncio
import itertools
import json
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import uvloop

from tests.client import Auction

CONNECTIONS = 32
_MOST_REQUESTS = 500_000
_VALUES = itertools.count(1000)


class Load(NamedTuple):
    per_second: float
    p99: float


def bid_requests(auction: Auction) -> Iterator[bytes]:
    """From each bidder in turn. No value is used twice, so each request is a write."""
    for token in itertools.cycle(auction.tokens.values()):
        body = json.dumps({"bundle": {"A": 1, "B": 1, "C": 2}, "value": f"{next(_VALUES)}.50"})
        head = f"POST {auction.path}/bids HTTP/1.1\r\nHost: truebid\r\nAuthorization: Bearer {token}\r\n"
        yield f"{head}Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()


def content_length(head: bytes) -> int:
    return int(head.partition(b"content-length: ")[2].partition(b"\r")[0])


def run_load(
    ports: Sequence[int], requests: Iterator[bytes], seconds: float, done: Callable[[], bool] = lambda: False
) -> Load:
    """Each connection sends its next request once the last is answered. Every answer must be 201."""
    latencies: list[float] = []

    async def connection(port: int) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while (sent := time.perf_counter()) < start + seconds and len(latencies) < _MOST_REQUESTS and not done():
            writer.write(next(requests))
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 201"), head
            await reader.readexactly(content_length(head))
            latencies.append(time.perf_counter() - sent)
        writer.close()

    async def run() -> None:
        await asyncio.gather(*(connection(ports[number % len(ports)]) for number in range(CONNECTIONS)))

    start = time.perf_counter()
    uvloop.run(run())
    return Load(len(latencies) / (time.perf_counter() - start), float(np.percentile(latencies, 99)))

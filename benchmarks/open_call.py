"""Bids a second while each public route of an open call is flooded, and while none is."""

import asyncio
import multiprocessing
import tempfile
import time
from statistics import median

import uvloop

from benchmarks.figures import Figures, at_most
from benchmarks.load import CONNECTIONS, bid_requests, content_length, run_load
from tests.client import Auction
from tests.organisations.parties import upload
from tests.rig import Server
from truebid.domain.procedure import MAX_DOCUMENT_BYTES

SECONDS, ROUNDS = 1.5, 3
_LEAD_SECONDS = 0.3


def request(method: str, path: str, body: str = "") -> bytes:
    return f"{method} {path} HTTP/1.1\r\nHost: truebid\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()


def flood(port: int, sent: bytes) -> None:
    """Each connection sends the request again as soon as all of its answer is in, whatever that says."""

    async def connection() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**20)
        while True:
            writer.write(sent)
            left = content_length(await reader.readuntil(b"\r\n\r\n"))
            while left:
                left -= len(await reader.readexactly(min(left, 2**20)))

    async def run() -> None:
        await asyncio.wait([asyncio.create_task(connection()) for _ in range(CONNECTIONS)], timeout=SECONDS + 1)

    uvloop.run(run())


def measure() -> Figures:
    lots = [{"name": f"Lane {number}", "reserve": "900"} for number in range(2000)]
    with tempfile.TemporaryDirectory() as folder, Server(f"sqlite:///{folder}/truebid.db") as server:
        bids = bid_requests(Auction(server, *map(str, range(2000))))
        call = Auction(server, goods=lots, admission="application")
        page = f"/public/auctions/{call.id}"
        document = upload(call, "large.pdf", bytes(MAX_DOCUMENT_BYTES), expect=201).json()["id"]
        floods = {
            "the call of 2,000 lots": request("GET", f"/v1{page}"),
            "its page": request("GET", page),
            "its document of 25 MB": request("GET", f"/v1{page}/documents/{document}"),
            "applications": request("POST", f"/v1{page}/applications", '{"name": "Junk"}'),
            "calls that do not exist": request("GET", f"/v1/public/auctions/{'0' * 24}"),
        }

        def bids_a_second(sent: bytes) -> float:
            flooding = multiprocessing.Process(target=flood, args=(server.port, sent))
            flooding.start()
            time.sleep(_LEAD_SECONDS)
            rate = run_load([server.port], bids, SECONDS).per_second
            flooding.kill()
            flooding.join()
            return rate

        rounds = [
            [run_load([server.port], bids, SECONDS).per_second, *map(bids_a_second, floods.values())]
            for _ in range(ROUNDS)
        ]
    yield "Bids a second with no flood", f"{median(rates[0] for rates in rounds):,.0f}"
    for place, name in enumerate(floods, 1):
        slower, rate = median(rates[0] / rates[place] for rates in rounds), median(rates[place] for rates in rounds)
        yield f"Flooding {name}: {rate:,.0f} bids a second, fewer by", at_most(slower, 3)

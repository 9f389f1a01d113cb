"""How long a bid takes while 100 callers with no token keep asking for one route, beside the same for /healthz."""

import asyncio
import multiprocessing
import os
import re
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.synchronize import Event
from tempfile import TemporaryDirectory
from typing import NamedTuple

import httpx
import uvloop

from benchmarks.figures import Figures, at_most
from benchmarks.load import bid_requests, content_length
from tests.client import Auction
from tests.organisations.parties import apply, draft, upload
from tests.rig import Server
from truebid.domain.procedure import MAX_DOCUMENT_BYTES

CALLERS, SECONDS = 100, 1.2
_SETTLING_SECONDS, _LONGEST_FLOOD = 0.3, 60
_PREFLIGHT = {"Origin": "https://front.example", "Access-Control-Request-Method": "GET"}


class Asked(NamedTuple):
    label: str
    request: httpx.Request

    def as_sent(self) -> bytes:
        start = b"%s %s HTTP/1.1" % (self.request.method.encode(), self.request.url.raw_path)
        return b"\r\n".join([start, *map(b": ".join, self.request.headers.raw), b"", self.request.read()])


def measure() -> Figures:
    with TemporaryDirectory(prefix="truebid-") as folder, Server(f"sqlite:///{folder}/truebid.db") as server:
        bids = bid_requests(Auction(server, *(f"Firm {number}" for number in range(500))))
        health, *others = _routes(server)
        yield "a bid with no other callers", f"{_mean_wait(server, bids) * 1000:.1f} ms"
        before = _wait_beside(health, server, bids)
        for asked in others:
            seconds, after = (_wait_beside(each, server, bids) for each in (asked, health))
            beside, before = (before + after) / 2, after  # neighbours in time meet the same noise
            yield f"{asked.label}: {seconds * 1000:.1f} ms, beside {beside * 1000:.1f} ms", at_most(seconds / beside, 3)


def _routes(server: Server) -> list[Asked]:
    """List /healthz first. The open call has 1,000 goods, and a document of the largest size."""
    call = draft(server, admission="application", goods=[{"name": f"Lot {number}"} for number in range(1000)])
    document = upload(call, "plans.pdf", os.urandom(MAX_DOCUMENT_BYTES), expect=201).json()["id"]
    call.call("POST", "/open", expect=200)
    apply(call, "Applicant")
    closed = Auction(server)
    closed.close()
    record, applicant = closed.call("GET", "/record").content, call.tokens["Applicant"]
    csrf = {"csrf": re.search('name="csrf" value="(.*?)"', server.http.get("/verify").text)[1]}
    api, page = f"/v1/public/auctions/{call.id}", f"/public/auctions/{call.id}"

    def asked(method: str, path: str, note: str = "", **options: object) -> Asked:
        label = f"{method} {path}{note}".replace(call.id, "ID").replace(document, "ID")
        return Asked(label, server.http.build_request(method, path, **options))

    pages = ("/", "/invitation", "/keyholder", "/verify", "/verifier.pyz", "/static/console.css", "/docs")
    reads = ("/healthz", "/readyz", "/metrics", "/openapi.json", "/.well-known/jwks.json", *pages)
    return [
        *(asked("GET", path) for path in reads),
        asked("GET", "/static-offline-docs/swagger-ui-bundle.js"),
        asked("GET", "/no-such-page", headers={"Accept": "text/html"}),
        asked("GET", "/v1/auctions", ", with a made-up token", headers={"Authorization": "Bearer tb_0"}),
        asked("GET", "/auctions", ", with a made-up sign-in", headers={"Cookie": "truebid_auctioneer=tb_0"}),
        asked("POST", f"{call.path}/bids", ", with no token", json={}),
        asked("GET", "/v1/no-such-route", ", with a made-up token", headers={"Authorization": "Bearer tb_0"}),
        asked("OPTIONS", "/.well-known/jwks.json", headers=_PREFLIGHT),
        asked("POST", "/sign-in", data=csrf | {"token": "tb_0"}),
        asked("POST", "/verify", data=csrf, files={"file": ("record.json", record)}),
        *(asked("GET", path) for path in (api, page, f"{api}/documents/{document}")),
        asked("GET", f"{api}/applications/me", headers={"Authorization": f"Bearer {applicant}"}),
        asked("POST", f"{api}/applications", json={"name": "Another"}),
        asked("POST", page, data=csrf | {"name": "Another"}),
    ]


def _wait_beside(asked: Asked, server: Server, bids: Iterator[bytes]) -> float:
    with _flooded(server, asked):
        _mean_wait(server, bids, _SETTLING_SECONDS)  # the callers' first requests all arrive at once
        return _mean_wait(server, bids)


def _mean_wait(server: Server, bids: Iterator[bytes], for_seconds: float = SECONDS) -> float:
    """One bidder sends each bid once the last is answered. The mean counts a rare long wait in full."""
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        answers, count, start = connection.makefile("rb"), 0, time.perf_counter()
        while (seconds := time.perf_counter() - start) < for_seconds:
            connection.sendall(next(bids))
            head = b"".join(iter(answers.readline, b"\r\n"))
            assert head.startswith(b"HTTP/1.1 201"), head
            answers.read(content_length(head))
            count += 1
    return seconds / count


@contextmanager
def _flooded(server: Server, asked: Asked) -> Iterator[None]:
    """The callers run in another process, so that the bidder never waits for them on this side."""
    forking = multiprocessing.get_context("fork")
    begun = forking.Event()
    callers = forking.Process(target=lambda: uvloop.run(_flood(server.port, asked.as_sent(), begun)))
    callers.start()
    try:
        assert begun.wait(_LONGEST_FLOOD), f"{asked.label} was never answered"
        yield
        assert callers.is_alive(), f"{asked.label} failed"
    finally:
        callers.kill()
        callers.join()
    server.http.send(asked.request)  # it waits behind what the callers left


async def _flood(port: int, request: bytes, begun: Event) -> None:
    async def keep_asking(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        while True:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            assert not head.startswith(b"HTTP/1.1 500"), head
            begun.set()
            await reader.readexactly(content_length(head))

    connections = [await asyncio.open_connection("127.0.0.1", port) for _ in range(CALLERS)]
    async with asyncio.timeout(_LONGEST_FLOOD):
        await asyncio.gather(*(keep_asking(*connection) for connection in connections))

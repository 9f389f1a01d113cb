"""What a server keeps for clients that send too much, send too slowly, or have to wait."""

import asyncio
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psutil
import pytest
import uvicorn
from starlette.responses import Response
from uvicorn.server import ServerState

from tests.client import Auction, call, refusal
from tests.rig import TOKEN, Server, eventually, frozen, signal_all
from truebid.limits import MEGABYTE
from truebid.store import auctions
from truebid.store.database import Lock, Scope
from truebid.store.opening import open_database
from truebid.web.connections import MAX_HEAD_BYTES, BoundedProtocol


@pytest.fixture(scope="module")
def replica(new_database):
    with Server(new_database("sqlite"), "--no-worker", real_children=True) as server:
        yield server
        assert '"level": "error"' not in server.log


def memory_of(server):
    return psutil.Process(server.process.pid).memory_info().rss


def first_line(server, *parts):
    with socket.create_connection(("127.0.0.1", server.port), timeout=30) as connection:
        for part in parts:
            connection.sendall(part)
        return connection.makefile("rb").readline().decode().strip()


@contextmanager
def import_under_way(auction):
    with closing(open_database(auction.server.database_url)) as database:
        with database.session() as db:
            number = auctions.by_id(db, auction.id).number
        with database.claim(Lock(Scope.STAGING, number)) as claim:
            assert claim
            yield


@pytest.mark.parametrize("start", [b"GET /healthz HTTP/1.1\r\nX: ", b"GET /healthz?"], ids=["header", "address"])
def test_a_head_of_40_mb_is_refused_and_not_kept(replica, start):
    before = memory_of(replica)
    assert first_line(replica, start, *[b"x" * MEGABYTE] * 40).startswith("HTTP/1.1 431")
    assert memory_of(replica) - before < 10 * MEGABYTE


def test_the_limit_of_a_head_holds_for_each_request_of_a_connection(replica):
    for _ in range(3):
        call(replica, "GET", "/healthz", headers={"X": "x" * (MAX_HEAD_BYTES - 1000)}, expect=200)
    many = {f"X-{number}": "x" * 100 for number in range(MAX_HEAD_BYTES // 100)}
    assert refusal(call(replica, "GET", "/healthz", headers=many)) == (431, "too_large")


@pytest.mark.parametrize("sent", [b"", b"GET / HT", b"GET / HTTP/1.1\r\n\r\nGET / HT"])
def test_a_connection_whose_head_does_not_arrive_is_closed(sent, monkeypatch):
    monkeypatch.setattr(BoundedProtocol, "head_seconds", 0.1)
    config = uvicorn.Config(Response(), log_config=None, interface="asgi3", timeout_keep_alive=0.1)

    async def until_closed():
        ours, theirs = socket.socketpair()
        loop = asyncio.get_running_loop()
        await loop.connect_accepted_socket(lambda: BoundedProtocol(config, ServerState(), {}), theirs)
        reader, writer = await asyncio.open_connection(sock=ours)
        with closing(writer):
            writer.write(sent)
            return await asyncio.wait_for(reader.read(), 30)

    assert asyncio.run(until_closed()).count(b"200 OK") == sent.count(b"\r\n\r\n")


def test_a_request_that_stalls_is_answered_but_one_that_asked_to_wait_may(new_database):
    with Server(new_database("sqlite"), "--no-worker", wait_seconds=1) as server, ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(Auction(server).call, "POST", "/close?wait=3.5")
        head = f"POST /v1/auctions HTTP/1.1\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: 9\r\n\r\n{{"
        assert first_line(server, head.encode()).startswith("HTTP/1.1 503")
        assert waiting.result().status_code == 202
        assert '"level": "error"' not in server.log


def test_registrations_that_wait_for_an_import_keep_nobody_else_waiting(replica):
    auction = Auction(replica)
    with ThreadPoolExecutor(45) as pool:
        with import_under_way(auction):
            waiting = [pool.submit(auction.register, f"b{number}") for number in range(45)]
            eventually(lambda: len(psutil.Process(replica.process.pid).net_connections()) > 45)
            for _ in range(3):
                Auction(replica, "x").bid("x", 1, expect=201)
            assert not any(each.done() for each in waiting)
        assert [each.result() for each in waiting] and len(auction.everything("/bidders")) == 45


@pytest.mark.parametrize("as_form", [False, True])
def test_imports_that_wait_for_their_turn_are_not_in_memory(replica, as_form):
    process, size = psutil.Process(replica.process.pid), 20 * MEGABYTE
    file = b"{" + b" " * size
    body = {"files": {"file": ("auction.json", file)}} if as_form else {"body": file}
    before, written = memory_of(replica), process.io_counters().write_chars
    with ThreadPoolExecutor(10) as pool:
        sent = [pool.submit(call, replica, "POST", "/v1/imports", **body) for _ in range(10)]
        children = eventually(lambda: len(children := replica.children) == 2 and children)
        eventually(lambda: all("truebid.processes.child" in child.cmdline() for child in children))
        with frozen(*children):
            eventually(lambda: process.io_counters().write_chars - written >= 10 * size)
            assert memory_of(replica) - before < 5 * size
        # To read ten such files would only take time.
        eventually(lambda: signal_all(replica.children, signal.SIGKILL) or all(each.done() for each in sent))

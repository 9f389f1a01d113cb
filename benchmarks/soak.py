"""Bids, imports and closes through faults, on each database, and counts what became of them.

python -m benchmarks.soak [FAULTS]
"""

import itertools
import random
import socket
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout, suppress
from functools import partial
from io import StringIO
from tempfile import TemporaryDirectory
from threading import Event, Thread

import psutil

from tests.client import Auction, call
from tests.crowd import Crowd, query
from tests.rig import Command, Postgres, Server, family_of, frozen

FAULTS, BIDS_BETWEEN_FAULTS = 200, 100
BIDDERS = [f"Firm {number}" for number in range(5000)]
SETTINGS = {"wait_seconds": 1, "lease_seconds": 1, "certificate_seconds": 0}
LONGEST_FREEZE = 2.5
"""Past each of those waits and leases, so that freezes end both before and after they run out."""

IMPORTED = [(f"b{number}", number + 1, ["A"]) for number in range(3000)]
"""More than one transaction's worth. The last wins, and pays the value of the one before."""

Fault = tuple[str, Callable[[], None]]


class Faults:
    """All that can befall the replicas, the workers and the database."""

    def __init__(self, replicas: list[Server], workers: list[Command], postgres: Postgres | None) -> None:
        self._chance, self._replicas, self._postgres = random.Random(1), replicas, postgres
        self._members = [*replicas, *workers, *([postgres] if postgres else [])]

    def next(self) -> Fault:
        member, postgres = self._chance.choice(self._members), self._postgres
        kinds = {
            "kills": [partial(self._kill, member)],
            "freezes": [partial(self._freeze, member), *([self._freeze_a_backend] if postgres else [])],
            "lost connections": [self._cut_clients, *([self._cut_backends] if postgres else [])],
        }
        (kind,) = self._chance.choices(list(kinds), weights=(5, 9, 6))
        return kind, self._chance.choice(kinds[kind])

    def _kill(self, member: Command | Postgres) -> None:
        member.kill()
        member.start()

    def _freeze(self, member: Command | Postgres) -> None:
        self._hold(family_of(member.process.pid))

    def _freeze_a_backend(self) -> None:
        self._hold([self._chance.choice(self._postgres.backends(self._replicas[0].database_url))])

    def _hold(self, processes: list[psutil.Process]) -> None:
        with frozen(*processes):
            time.sleep(self._chance.uniform(0, LONGEST_FREEZE))

    def _cut_backends(self) -> None:
        ours = "application_name = 'truebid' AND datname = current_database()"
        query(self._replicas[0].database_url, f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {ours}")

    def _cut_clients(self) -> None:
        """Our own connections to the replicas, so that answers are lost on their way."""
        addresses = {("127.0.0.1", replica.port) for replica in self._replicas}
        for connection in psutil.Process().net_connections("tcp4"):
            with suppress(OSError), socket.fromfd(connection.fd, socket.AF_INET, socket.SOCK_STREAM) as ours:
                if ours.getpeername() in addresses:  # asked of the socket, since its number may have been used again
                    ours.shutdown(socket.SHUT_RDWR)


def run_auctions(crowd: Crowd, stop: Event, results: list[dict]) -> None:
    """Makes one auction after another, imports its bids and closes it. Adds their results to the list."""
    for number in itertools.count():
        terms = {"title": "Imported", "goods": [{"name": "A"}]}
        create = partial(call, method="POST", path="/v1/auctions", body=terms, key=f"auction {number}")
        created = crowd.insist(lambda via, create=create: create(via), number).raise_for_status()
        auction = Auction(crowd.servers[0], document=created.json())
        crowd.insist(partial(auction.add, *IMPORTED, key=f"import {number}"), number).raise_for_status()
        while (closed := crowd.insist(partial(auction.call, "POST", "/close?wait=1"), number)).status_code == 202:
            pass
        results.append(closed.raise_for_status().json())
        if stop.is_set():
            return


def audit_auctions(url: str, results: list[dict]) -> dict[str, int]:
    by_auction = "SELECT count(*) FROM bids WHERE token_serial IS NULL GROUP BY number >> 36"
    stored = query(url, by_auction)
    ((closes,),) = query(url, "SELECT count(*) FROM events WHERE type = 'auction.closed'")
    wanted = (len(IMPORTED), f"{len(IMPORTED) - 1}.00")
    return {
        "imports lost or doubled": abs(len(stored) - len(results)) + sum(row != (len(IMPORTED),) for row in stored),
        "closes lost or doubled": abs(closes - len(results)),
        "wrong results": sum((result["bids"], result["revenue"]) != wanted for result in results),
    }


def soak(name: str, url: str, count: int, postgres: Postgres | None = None) -> bool:
    """Two replicas take the requests and two workers clear, while one fault follows another."""
    replicas = [Server(url, "--no-worker", **SETTINGS) for _ in range(2)]
    workers = [Command(url, "worker", **SETTINGS) for _ in range(2)]
    with Server(url, "--no-worker") as patient:  # so many registrations take longer than the others would wait
        auction = Auction(patient, *BIDDERS)
    auction.server, faults, befallen = replicas[0], Faults(replicas, workers, postgres), Counter()
    with ExitStack() as stack:
        for member in [stack.enter_context(member.launch()) for member in (*replicas, *workers)]:
            member.ready()
        results, stop = [], Event()
        with Crowd(auction, replicas) as crowd:
            running = Thread(target=run_auctions, args=(crowd, stop, results), daemon=True)
            running.start()
            for _ in range(count):
                crowd.wait_for(BIDS_BETWEEN_FAULTS)
                kind, strike = faults.next()
                strike()
                befallen[kind] += 1
            assert running.is_alive(), "an import or a close was refused"
            stop.set()
            running.join(600)
            assert not running.is_alive(), "an import or a close never ended"
        counts = audit_auctions(url, results)
        counts["errors logged"] = sum(member.log.count('"level": "error"') for member in (*replicas, *workers))
    with Server(url) as auction.server, redirect_stdout(StringIO()):
        counts = crowd.audit() | counts
    done = {"bids acknowledged": len(crowd.acknowledged), "imports and closes": len(results)}
    for figures in (befallen, done | {"requests sent again": crowd.retries}, counts):
        print(f"{name}: " + ", ".join(f"{number:,} {what}" for what, number in figures.items()))
    print(f"{name}: the slowest answer took {crowd.slowest:.1f} s", flush=True)
    return not any(counts.values())


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else FAULTS
    with TemporaryDirectory(prefix="truebid-") as folder, Postgres() as postgres:
        kept = [
            soak("SQLite", f"sqlite:///{folder}/truebid.db", count),
            soak("PostgreSQL", postgres.new_database(), count, postgres),
        ]
    sys.exit(not all(kept))

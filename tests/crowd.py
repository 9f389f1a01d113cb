"""Bidders who keep bidding through faults, and the check that nothing they were promised was lost or doubled."""

import itertools
import sqlite3
import threading
import time
from collections import Counter, defaultdict
from contextlib import closing
from functools import partial

import httpx
import psycopg

from tests.rig import eventually


def query(database_url, statement):
    if database_url.startswith("sqlite"):
        with closing(sqlite3.connect(database_url.removeprefix("sqlite:///"), 30, isolation_level=None)) as connection:
            return connection.execute(statement).fetchall()
    with psycopg.connect(database_url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


class Crowd:
    """Each thread has its own bidders and server, and sends each bid, of a new value, until it has an answer."""

    def __init__(self, auction, servers, threads=8):
        self.auction, self.servers = auction, servers
        self.acknowledged, self.refused, self.retries, self.surprises = [], [], 0, []
        self.slowest = 0
        self._values, self._stop = itertools.count(1), threading.Event()
        names = list(auction.tokens)
        self._threads = [threading.Thread(target=self._bid, args=(n, names[n::threads])) for n in range(threads)]

    def __enter__(self):
        for thread in self._threads:
            thread.daemon = True
            thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self.join()

    def join(self):
        for thread in self._threads:
            thread.join(90)
            assert not thread.is_alive()

    def wait_for(self, more):
        target = len(self.acknowledged) + more
        eventually(lambda: len(self.acknowledged) >= target)

    def _bid(self, home, names):
        for name in itertools.cycle(names):
            value = next(self._values)
            response = self.insist(partial(self.auction.bid, name, value, key=str(value)), home)
            if response.status_code == 201:
                self.acknowledged.append((name, value, response.json()["receipt"]))
            else:
                (self.refused if response.status_code == 409 else self.surprises).append((name, value))
            if self._stop.is_set() or response.status_code != 201:
                return

    def insist(self, send, first=0):
        """Sends a request to each server in turn, until it has an answer other than 503."""
        servers = itertools.islice(itertools.cycle(self.servers), first % len(self.servers), None)
        while True:
            started = time.monotonic()
            try:
                response = send(via=next(servers))
                self.slowest = max(self.slowest, time.monotonic() - started)
                if response.status_code != 503:
                    return response
                assert response.headers["retry-after"] and "receipt" not in response.text
            except httpx.TransportError:
                pass
            self.retries += 1
            time.sleep(0.05)

    def audit(self):
        """Closes the auction, and counts. The history is read straight from the database."""
        record = self.auction.record()
        history = (
            "SELECT value, receipt FROM bids JOIN bidders ON bidder = bidders.number "
            f"JOIN auctions ON auction = auctions.number WHERE auctions.id = '{self.auction.id}'"
        )
        rows = query(self.servers[0].database_url, history)
        stored, receipts = Counter(value // 100 for value, _ in rows), {bytes(receipt).hex() for _, receipt in rows}
        last = defaultdict(str, {name: receipt for name, _, receipt in self.acknowledged})
        standing = defaultdict(str, {outcome["bidder"]: outcome["receipt"] for outcome in record["outcomes"]})
        return {
            "lost": sum(receipt not in receipts for _, _, receipt in self.acknowledged),
            "doubled": sum(count - 1 for count in stored.values()),
            "stored though refused": sum(value in stored for _, value in self.refused),
            "wrong in the record": sum(last[name] != standing[name] for name in self.auction.tokens),
            "unexpected answers": len(self.surprises),
        }

    def assert_promises_kept(self):
        counts = self.audit()
        assert self.acknowledged and not any(counts.values()), counts

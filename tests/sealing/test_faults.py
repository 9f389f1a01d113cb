"""What is on the disks before the opening, and what a killed process leaves."""

import struct
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.crowd import query
from tests.rig import Command, Server, eventually
from tests.sealing.parties import SealedAuction
from truebid import Client

AMOUNT, TICKS = "87654321.09", 8765432109
SPELLINGS = [AMOUNT.encode(), b"%d" % TICKS, struct.pack("<q", TICKS), struct.pack(">q", TICKS).lstrip(b"\0")]


def on_disk(request, server):
    """The database's own files, its write-ahead log, and the logs of both servers."""
    url = server.database_url
    if url.startswith("sqlite"):
        files = list(Path(url.removeprefix("sqlite:///")).parent.iterdir())
    else:
        query(url, "CHECKPOINT")
        ((oid,),) = query(url, "SELECT oid FROM pg_database WHERE datname = current_database()")
        folder = request.getfixturevalue("postgres").folder
        files = [folder / "log", *folder.glob(f"data/base/{oid}/*"), *folder.glob("data/pg_wal/*")]
    return [server.log.encode(), *(each.read_bytes() for each in files if each.is_file())]


def test_no_amount_is_in_the_database_or_any_log_until_the_opening(request, server):
    def found(*needles):
        return any(needle in data for data in on_disk(request, server) for needle in needles)

    auction = SealedAuction(server, "x", "y")
    with Client(server.url, auction.tokens["x"], http=server.http) as bidder:
        placed = bidder.place_bid(auction.id, bundle=["A"], value=AMOUNT)
    plain = {"bundle": ["A"], "value": AMOUNT}
    auction.call("POST", "/bids", plain, by="y", key="k", expect=422)
    auction.add(("y", AMOUNT, ["A"]), expect=422)
    auction.end_bidding()
    auction.release(1)
    assert found(bytes.fromhex(placed.digest))
    assert not found(*SPELLINGS, bytes.fromhex(placed.seed), placed.seed.encode())
    auction.close()
    assert found(*SPELLINGS), "the search would not have found an amount"
    assert not any(each.decode(errors="replace") in server.log for each in SPELLINGS)
    assert auction.keyholders[0].release(bytes(32))["private_key"] not in server.log


@contextmanager
def held_up(url, table):
    """Makes whoever inserts into this table wait."""
    if url.startswith("sqlite"):
        endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"
        query(url, f"CREATE TRIGGER held_up BEFORE INSERT ON {table} BEGIN SELECT ({endless}); END")
        yield
        query(url, "DROP TRIGGER held_up")
    else:
        with psycopg.connect(url) as connection:
            connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield


def test_killing_the_server_and_the_worker_at_each_step_loses_nothing_and_opens_once(database_url):
    names = [f"b{number}" for number in range(20)]
    with Server(database_url, "--no-worker") as server, Command(database_url, "worker") as worker:

        def restart():
            server.kill()
            server.start()

        auction = SealedAuction(server, *names, "junk")
        receipts = [auction.bid(name, 5 + number).json()["receipt"] for number, name in enumerate(names)]
        auction.post("junk", auction.seal("junk", b"?"))
        restart()
        auction.end_bidding()
        listed = auction.get("/envelopes")
        restart()
        auction.release(1)
        worker.kill()
        restart()
        assert (auction.get("/envelopes")["items"], auction.get("/keyholders")["needed"]) == (listed["items"], 1)
        with ThreadPoolExecutor(4) as pool:
            answers = list(pool.map(lambda number: auction.release(number, expect=None).status_code, (2, 3, 2, 3)))
        assert sorted(answers) == [200, 200, 201, 201]
        restart()

        # The first stop comes before the commit that shows the opened bids, and the second before the result's.
        for table, written, opened in (("events", "opened_envelopes", None), ("results", "verdict_blocks", 21)):
            with held_up(database_url, table):
                worker.start()
                eventually(lambda written=written: query(database_url, f"SELECT 1 FROM {written}"))
                worker.kill()
            assert query(database_url, "SELECT state, opened FROM auctions") == [("closing", opened)]
            assert auction.get("/envelopes")["items"] == listed["items"] and "value" not in auction.get(
                "/bids/me", "b0"
            )
        worker.start()
        record = auction.record()
        assert [each["receipt"] for each in record["outcomes"]] == receipts and len(record["void"]) == 1
        types = [each["type"] for each in auction.get("/events")["items"]]
        once = ("auction.sealed", "auction.closing", "envelopes.opened", "envelope.void", "auction.closed")
        assert [types.count(each) for each in (*once, "keyholder.released")] == [1, 1, 1, 1, 1, 3]
        assert query(database_url, "SELECT count(*) FROM bids") == [(2 * 21,)]

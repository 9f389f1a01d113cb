import resource
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from tests.client import Auction, in_seconds, refusal
from tests.crowd import Crowd, query
from tests.faults.children import children_of
from tests.rig import Postgres, Server, eventually, is_gone
from tests.serving import server_and_worker

NAMES = [f"b{n}" for n in range(24)]


def test_killing_the_server_while_bids_arrive_loses_and_doubles_none(database_url):
    with server_and_worker(database_url, certificate_seconds=0) as server:
        auction = Auction(server, *NAMES)
        with Crowd(auction, [server]) as crowd:
            for _ in range(2):
                crowd.wait_for(30)
                server.kill()
                server.start()
            crowd.wait_for(30)
        assert crowd.retries
        crowd.assert_promises_kept()


@contextmanager
def inserts_held_up(url, table):
    """Stops whoever inserts into this table, just before its commit."""
    if url.startswith("sqlite"):
        endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"
        query(url, f"CREATE TRIGGER held_up BEFORE INSERT ON {table} BEGIN SELECT ({endless}); END")
        yield
        query(url, "DROP TRIGGER held_up")
    else:
        with psycopg.connect(url) as connection:
            connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield


def test_a_clearing_killed_halfway_is_finished_by_the_next_worker(database_url):
    with server_and_worker(database_url, wait_seconds=100, certificate_seconds=0) as server:
        worker, auction = server.worker, Auction(server, goods=[{"name": "A", "supply": 500}])
        auction.add(*((f"b{n}", n % 977, ["A"]) for n in range(1100)), expect=201)
        with inserts_held_up(database_url, "results"):
            auction.call("POST", "/close?wait=0", expect=202)
            eventually(lambda: query(database_url, "SELECT 1 FROM verdict_blocks"))
            worker.kill()
        assert auction.get()["status"] == "closing"
        assert refusal(auction.call("GET", "/outcomes")) == (409, "not_closed")
        worker.start()
        eventually(lambda: auction.get()["status"] == "closed")
        assert auction.record()["result"]["bids"] == 1100
        assert query(database_url, "SELECT attempts, (SELECT count(*) FROM results) FROM auctions") == [(2, 1)]
        assert worker.stop() == 0


def test_killing_postgresql_loses_no_bid_and_needs_no_restart_of_truebid():
    with Postgres() as postgres, server_and_worker(postgres.new_database(), certificate_seconds=0) as server:
        auction = Auction(server, *NAMES)
        with Crowd(auction, [server]) as crowd:
            crowd.wait_for(30)
            postgres.kill()
            assert refusal(response := auction.call("GET")) == (503, "unavailable") and response.headers["retry-after"]
            assert [server.http.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
            assert "truebid_database_up 0.0" in server.http.get("/metrics").text
            postgres.start()
            crowd.wait_for(30)
        auction.call("POST", "/close?wait=0")
        postgres.kill()
        postgres.start()
        eventually(lambda: auction.call("GET").json().get("status") == "closed")
        crowd.assert_promises_kept()


def test_a_deadline_that_passed_while_the_service_was_down_clears_and_a_killed_worker_returns(new_database):
    with Server(url := new_database("sqlite"), "--no-worker") as earlier:
        auction = Auction(earlier, "x", closes_at=in_seconds(3600))
        auction.bid("x", 5, expect=201)
    query(url, "UPDATE auctions SET closes_at = last_placed_at + 1")
    with Server(url) as auction.server:
        eventually(lambda: auction.get()["status"] == "closed")
        children_of(auction.server)[0].kill()
        assert Auction(auction.server).close()["bids"] == 0
        (worker,) = children_of(auction.server)
    eventually(lambda: is_gone(worker))


def test_an_import_killed_halfway_leaves_nothing_to_see_and_can_be_sent_again(database_url):
    bids = [(f"b{n}", 1, ["A"]) for n in range(6000)]
    with Server(database_url, "--no-worker", wait_seconds=100) as server, ThreadPoolExecutor(1) as pool:
        auction, bystander = Auction(server, "x"), Auction(server, "x")
        with inserts_held_up(database_url, "events"):
            answer = pool.submit(auction.add, *bids)
            eventually(lambda: query(database_url, "SELECT 1 FROM bids LIMIT 1"))  # so it writes in short transactions
            if database_url.startswith("postgres"):  # on SQLite, what holds the import up would hold this up too
                bystander.bid("x", 1, expect=201)
            children_of(server)[0].kill()
            assert refusal(answer.result()) == (503, "unavailable")
        bystander.bid("x", 1)
        assert [bidder["name"] for bidder in auction.everything("/bidders")] == ["x"]
        auction.bid("x", 2, expect=201)
        auction.add(*bids[:3], expect=201)
        assert query(database_url, "SELECT count(*) FROM bids") == [(5,)]


def test_stopping_answers_the_requests_under_way_and_exits_cleanly(new_database):
    with Server(new_database("sqlite"), "--no-worker") as server, ThreadPoolExecutor(1) as pool:
        auction = Auction(server)
        waiting = pool.submit(auction.call, "POST", "/close?wait=600")
        eventually(lambda: auction.get()["status"] == "closing")
        assert server.stop() == 0
        assert waiting.result().status_code == 202


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux can limit another process's files")
def test_a_full_disk_under_sqlite_gives_an_error_and_no_receipt(new_database):
    with server_and_worker(url := new_database("sqlite")) as server:
        auction = Auction(server, "x")
        auction.bid("x", 1, expect=201)
        size = Path(url.removeprefix("sqlite:///") + "-wal").stat().st_size
        before = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
        assert refusal(auction.bid("x", 2, key="k")) == (503, "unavailable")
        assert server.http.get("/readyz").status_code == 503
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, before)
        assert query(url, "SELECT value FROM bids") == [(100,)]
        auction.bid("x", 3, key="k", expect=201)
        assert auction.values() == [("x", "3.00")]


def test_a_commit_that_postgresql_fails_gives_an_error_and_no_receipt(new_database):
    with Server(url := new_database("postgresql"), "--no-worker") as server:
        auction = Auction(server, "x")
        query(
            url,
            """CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
            CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON bids INITIALLY DEFERRED
            FOR EACH ROW EXECUTE FUNCTION fail()""",
        )
        assert refusal(auction.bid("x", 2, key="k")) == (503, "unavailable")
        query(url, "DROP TRIGGER at_commit ON bids")
        auction.bid("x", 3, key="k", expect=201)
        assert query(url, "SELECT value FROM bids") == [(300,)]

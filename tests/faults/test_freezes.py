"""Processes that stop without dying. Waits and leases are shortened; each request's bound shrinks with them."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.client import Auction, refusal
from tests.crowd import Crowd, query
from tests.faults.children import children_of
from tests.faults.freezer import frozen_in, while_clearing, while_writing
from tests.rig import Command, Postgres, Server, eventually, family_of, frozen, is_gone
from tests.serving import server_and_worker

QUICK = {"wait_seconds": 2, "lease_seconds": 2}
UNAVAILABLE = (503, "unavailable")


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def replica(request, new_database):
    with Server(new_database(request.param), "--no-worker", real_children=True, **QUICK) as server:
        server.http.timeout = 30
        yield server
        assert '"level": "error"' not in server.log


def closing_seconds(server):
    (line,) = (line for line in server.http.get("/metrics").text.splitlines() if line.startswith("truebid_closing_"))
    return float(line.split()[1])


@pytest.mark.parametrize("replica", ["postgresql"], indirect=True)
def test_a_replica_frozen_during_copy_loses_the_lock_and_its_rows(replica):
    auction = Auction(replica, "x")
    with frozen_in(while_writing, auction, TRUEBID_WAIT_SECONDS="600") as wake:
        assert query(replica.database_url, "SELECT 1 FROM pg_stat_progress_copy")
        assert refusal(auction.bid("x", 1)) == UNAVAILABLE
        auction.bid("x", 1, expect=201)
        assert wake() == "DatabaseAway"
    assert query(replica.database_url, "SELECT * FROM verdict_blocks") == []


@pytest.mark.parametrize("replica", ["sqlite"], indirect=True)
def test_behind_a_frozen_sqlite_writer_every_write_is_refused_in_time_and_reading_goes_on(replica):
    auction = Auction(replica, "x")
    with frozen_in(while_writing, auction) as wake, ThreadPoolExecutor(8) as pool:
        sent = [pool.submit(auction.bid, "x", value) for value in range(1, 5)]
        sent += [pool.submit(auction.call, "POST", "/bidders", {"names": [name]}) for name in "abc"]
        assert auction.get()["status"] == "open"
        assert {refusal(each.result()) for each in sent} == {UNAVAILABLE}
        assert replica.http.get("/readyz").status_code == 503
        assert wake() == "done"
    auction.bid("x", 9, expect=201)
    assert [bidder["name"] for bidder in auction.everything("/bidders")] == ["x"]
    assert replica.http.get("/readyz").status_code == 200


def test_a_frozen_worker_shows_in_the_metrics_is_replaced_and_on_waking_writes_nothing(replica):
    auction, url = Auction(replica, "x"), replica.database_url
    auction.bid("x", 5, expect=201)
    auction.call("POST", "/close?wait=0", expect=202)
    with frozen_in(while_clearing, auction) as wake:
        before = closing_seconds(replica)
        assert 0 < before < closing_seconds(replica)
        with Command(url, "worker", **QUICK):
            record = auction.record()
        stored = query(url, "SELECT * FROM verdict_blocks")
        assert wake() == "ClaimLost"
    assert auction.get("/record") == record and query(url, "SELECT * FROM verdict_blocks") == stored
    assert closing_seconds(replica) == 0
    assert [event["type"] for event in auction.everything("/events")].count("auction.closed") == 1


def test_a_clearing_that_is_cancelled_on_its_way_publishes_nothing(replica):
    auction, url = Auction(replica, rule="optimal"), replica.database_url
    auction.add(("x", 5, ["A"]), expect=201)
    auction.call("POST", "/close?wait=0", expect=202)
    written = "SELECT (SELECT count(*) FROM results), (SELECT count(*) FROM verdict_blocks)"
    before = query(url, written)
    with frozen_in(while_clearing, auction, TRUEBID_LEASE_SECONDS="600") as wake:
        auction.call("POST", "/cancel", expect=200)
        assert wake() == "done"
    assert auction.get()["status"] == "cancelled" and query(url, written) == before


@pytest.mark.parametrize("replica", ["postgresql"], indirect=True)
def test_frozen_backends_are_left_behind(replica, postgres):
    auction = Auction(replica, "x")
    with frozen(*postgres.backends(replica.database_url)):
        eventually(lambda: auction.bid("x", 1, key="k").status_code == 201)


def test_with_postgresql_frozen_requests_are_refused_in_time_nothing_is_lost_and_sigterm_is_obeyed():
    with (
        Postgres() as postgres,
        server_and_worker(postgres.new_database(), **QUICK) as server,
        ThreadPoolExecutor(60) as pool,
    ):
        auction = Auction(server, *(f"b{n}" for n in range(16)))
        server.http.timeout = 30
        with Crowd(auction, [server]) as crowd:
            crowd.wait_for(20)
            with frozen(*family_of(postgres.process.pid)):
                sent = [pool.submit(server.http.get, "/readyz") for _ in range(50)]  # more than there are threads
                sent += [pool.submit(auction.call, "GET"), pool.submit(auction.call, "POST", "/bidders", {"names": []})]
                assert {refusal(each.result()) for each in sent} == {UNAVAILABLE}
            crowd.wait_for(20)
        crowd.assert_promises_kept()
        with frozen(*family_of(postgres.process.pid)):
            assert server.stop() == 0


@pytest.mark.parametrize("replica", ["postgresql"], indirect=True)
def test_an_import_whose_process_freezes_is_refused_and_can_be_sent_again(replica):
    auction, bids = Auction(replica), [(f"b{n}", 1, ["A"]) for n in range(6000)]
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(auction.add, *bids)
        (child,) = eventually(lambda: replica.children)
        eventually(lambda: "truebid.processes.child" in child.cmdline())
        with frozen(child):
            assert refusal(answer.result()) == UNAVAILABLE and is_gone(child)
    auction.add(*bids[:2], expect=201)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a child has to end itself")
def test_a_frozen_embedded_worker_is_replaced_and_a_child_that_cannot_run_dies_with_its_server(new_database):
    with Server(new_database("postgresql"), **QUICK) as server:
        with frozen(*children_of(server)):
            auction = Auction(server)
            eventually(lambda: auction.call("POST", "/close").status_code == 200)
        with frozen(*(children := children_of(server))):
            server.kill()
            eventually(lambda: all(map(is_gone, children)))

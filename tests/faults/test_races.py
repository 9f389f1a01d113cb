"""Two replicas and two workers on one database."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from tests.client import Auction
from tests.crowd import Crowd, query
from tests.rig import Command, Server, eventually
from truebid.store import auctions
from truebid.store.database import Lock, Scope
from truebid.store.opening import open_database

NAMES = [f"b{n}" for n in range(48)]


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def cluster(request, new_database):
    """All start together on an empty database, so they race to migrate it."""
    url = new_database(request.param)
    members = [Server(url, "--no-worker"), Server(url, "--no-worker"), Command(url, "worker"), Command(url, "worker")]
    with ExitStack() as stack:
        for member in [stack.enter_context(member.launch()) for member in members]:
            member.ready()
        yield members
        assert not any('"level": "error"' in member.log for member in members)


@pytest.mark.parametrize("ending", ["close", "deadline"])
def test_of_bids_racing_the_end_each_acknowledged_one_counts_and_no_refused_one(cluster, ending):
    auction = Auction(cluster[0], *NAMES)
    with Crowd(auction, cluster[:2], threads=16) as crowd:
        crowd.wait_for(32)
        if ending == "close":
            auction.call("POST", "/close?wait=0", via=cluster[1])
        else:
            auction.end_soon()
        crowd.join()
    eventually(lambda: auction.get()["status"] == "closed")
    assert len(crowd.refused) == 16
    crowd.assert_promises_kept()


def test_simultaneous_closes_on_both_replicas_clear_once(cluster):
    auction = Auction(cluster[0])
    auction.add(*((name, 1, ["A"]) for name in NAMES), expect=201)
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda n: auction.call("POST", "/close", via=cluster[n % 2], expect=200), range(8)))
    assert len({answer.text for answer in answers}) == 1
    assert query(cluster[0].database_url, f"SELECT attempts FROM auctions WHERE id = '{auction.id}'") == [(1,)]


def test_one_keyed_bid_sent_to_both_replicas_at_once_is_placed_once(cluster):
    auction = Auction(cluster[0], "x")
    for value in range(1, 6):
        with ThreadPoolExecutor(4) as pool:
            sent = [pool.submit(auction.bid, "x", value, key=f"k{value}", via=cluster[n % 2]) for n in range(4)]
        assert {(each.result().status_code, each.result().text) for each in sent} == {(201, sent[0].result().text)}
    assert query(cluster[0].database_url, f"SELECT arrivals FROM auctions WHERE id = '{auction.id}'") == [(5,)]


@pytest.mark.parametrize("cluster", ["postgresql"], indirect=True)
def test_an_auction_whose_lock_is_stuck_holds_up_no_other(cluster):
    stuck, other, url = Auction(cluster[0], "x"), Auction(cluster[0], "x"), cluster[0].database_url
    with ThreadPoolExecutor(1) as pool, closing(open_database(url)) as database, database.session() as db:
        with db.transaction(auctions.by_id(db, stuck.id).lock):
            waiting = pool.submit(stuck.bid, "x", 1, expect=201)
            eventually(lambda: query(url, "SELECT 1 FROM pg_locks WHERE NOT granted"))
            other.bid("x", 1, expect=201)
            assert not waiting.done()
        waiting.result()


def test_auctions_that_other_workers_hold_keep_no_worker_from_the_next(cluster):
    with closing(open_database(cluster[0].database_url)) as database, ExitStack() as claims:
        for held in [Auction(cluster[0]) for _ in range(5)]:
            with database.session() as db:
                lock = Lock(Scope.CLEARING, auctions.by_id(db, held.id).number)
            assert claims.enter_context(database.claim(lock))
            held.call("POST", "/close?wait=0", expect=202)
        Auction(cluster[0]).call("POST", "/close", expect=200)
        assert held.get()["status"] == "closing"


def test_a_token_replaced_on_one_replica_stops_working_on_the_other(cluster):
    auction = Auction(cluster[0], "x")
    auction.bid("x", 1, via=cluster[1], expect=201)
    auction.call("POST", f"/bidders/{auction.ids['x']}/token", expect=200)
    auction.bid("x", 2, via=cluster[1], expect=401)

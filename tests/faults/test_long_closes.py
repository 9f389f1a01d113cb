"""Clearings that would take hours: they show their progress, hold up no other, and can be stopped."""

import random
from itertools import combinations

import pytest

from tests.client import Auction
from tests.faults.children import children_of
from tests.faults.small_worker import SmallWorker
from tests.organisations.parties import Organisation
from tests.rig import Command, Server, eventually, is_gone


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def replica(request, new_database):
    with Server(new_database(request.param), "--no-worker") as server:
        yield server


def begin_search(server, **options):
    """Bundles that overlap at random, with values that follow their size, leave the LP far from any allocation."""
    chance, goods = random.Random(1), [f"g{n}" for n in range(200)]
    auction = Auction(server, goods=[{"name": name} for name in goods], rule="optimal", **options)
    auction.add(*((f"b{n}", 5000 + chance.randrange(100), chance.sample(goods, 6)) for n in range(1200)), expect=201)
    auction.call("POST", "/close?wait=0", expect=202)
    return auction


def event_types(auction):
    return [event["type"] for event in auction.everything("/events")]


@pytest.mark.parametrize("replica", ["postgresql"], indirect=True)
def test_one_auctioneers_searches_queue_hold_up_nobody_and_stop_on_cancel_and_on_sigterm(replica):
    def queued():
        return [search for search in searches if search.get()["clearing"].get("queued")]

    searches, other = [begin_search(replica) for _ in range(3)], Organisation(replica)
    with SmallWorker(replica.database_url, certificate_seconds=0) as worker:
        eventually(lambda: len(children_of(worker)) == 2)
        (waiting,) = eventually(queued)
        page = replica.http.get(f"/auctions/{waiting.id}", headers={"Cookie": f"truebid_auctioneer={waiting.token}"})
        assert "queued" in page.text.lower()
        Auction(replica).close()
        others = begin_search(replica, token=other.token)
        eventually(lambda: len(children_of(worker)) == 3)
        assert queued() == [waiting] and not others.get()["clearing"].get("queued")

        before, cancelled = children_of(worker), next(search for search in searches if search is not waiting)
        for search in (cancelled, others):
            search.call("POST", "/cancel", expect=200)
        eventually(lambda: sum(map(is_gone, before)) == 2)
        children = eventually(lambda: len(children := children_of(worker)) == 2 and children)
        assert not waiting.get()["clearing"].get("queued")
        assert worker.stop() == 0 and all(map(is_gone, children))
        assert '"level": "error"' not in worker.log and "Stopped before" not in worker.log
    assert cancelled.get()["status"] == "cancelled" and cancelled.call("GET", "/record").status_code == 409
    for search in set(searches) - {cancelled}:
        assert search.get()["clearing"] == {"attempts": 0, "stage": None, "percent": None, "failure": None}
        search.call("POST", "/cancel", expect=200)


def test_a_search_that_runs_out_of_time_waits_for_the_auctioneer(replica):
    url = replica.database_url
    in_thread = url.startswith("postgres")  # and otherwise in a child
    settings = {"solver_seconds": 0.2 if in_thread else 0.6, "certificate_seconds": 0}
    with Command(url, "worker", **settings) if in_thread else SmallWorker(url, **settings):
        auction = begin_search(replica)
        failure = eventually(lambda: auction.get()["clearing"]["failure"])
        assert all(choice in failure for choice in ("again", "fallback=greedy", "cancel"))
        Auction(replica).close()
        assert auction.get()["clearing"]["attempts"] == event_types(auction).count("auction.clearing_failed") == 1
        if in_thread:
            auction.call("POST", "/close?wait=60", expect=202)
            assert auction.get()["clearing"]["attempts"] == event_types(auction).count("auction.clearing_failed") == 2
        auction.call("POST", "/close?wait=60&fallback=greedy", expect=200)


@pytest.mark.parametrize("replica", ["sqlite"], indirect=True)
def test_a_long_network_shows_its_progress_and_obeys_sigterm(replica):
    chance, nodes = random.Random(1), [f"n{n}" for n in range(30)]
    links = [
        {"name": f"{one}-{other}", "source": one, "target": other, "capacity": 200}
        for one, other in combinations(nodes, 2)
    ]
    auction = Auction(replica, network={"nodes": [{"name": name} for name in nodes], "links": links})
    route = {"source": "n0", "target": "n1"}
    bids = [{"bidder": f"b{n}", "value": str(1000 + chance.randrange(100)), **route} for n in range(15_000)]
    auction.call("POST", "/imports", {"bids": bids}, expect=201)
    with SmallWorker(replica.database_url) as worker:
        auction.call("POST", "/close?wait=0", expect=202)
        children = eventually(lambda: children_of(worker))
        eventually(lambda: auction.get()["clearing"]["percent"] is not None)
        assert worker.stop() == 0 and all(map(is_gone, children))
    assert auction.get()["status"] == "closing"

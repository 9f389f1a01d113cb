"""PostgreSQL as operators set it up: behind a pooler, with a standby, or with settings that do not suit."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest

from tests.client import Auction
from tests.crowd import query
from tests.rig import PgBouncer, Postgres, Server, eventually
from tests.serving import server_and_worker
from truebid.refusals import Invalid
from truebid.store.database import DatabaseAway
from truebid.store.opening import migrate, open_database

needs_pgbouncer = pytest.mark.skipif(not PgBouncer.program, reason="pgbouncer is not installed")


@pytest.fixture(scope="module")
def primary():
    """Not the shared server, since these tests change its settings."""
    with Postgres() as postgres:
        yield postgres


@contextmanager
def reloaded_with(postgres, name, setting):
    ((before,),) = query(postgres.url("postgres"), f"SHOW {name}")
    postgres.reload_with(name, setting)
    try:
        yield
    finally:
        postgres.reload_with(name, before)


@needs_pgbouncer
@pytest.mark.parametrize(("mode", "in_turn"), [("transaction", 0), ("transaction", 1), ("statement", 0)])
def test_a_pooler_that_shares_connections_is_refused_at_the_start(postgres, mode, in_turn):
    url = postgres.new_database()
    with PgBouncer(postgres, pool_mode=mode, server_round_robin=in_turn) as pooler:
        for connections in (1, 2, 3):  # how many the pooler has to choose from
            with ThreadPoolExecutor(connections) as pool:
                list(pool.map(query, [pooler.before(url)] * connections, ["SELECT pg_sleep(0.1)"] * connections))
            with closing(open_database(pooler.before(url))) as database, pytest.raises(Invalid, match="= session"):
                migrate(database)
    assert query(url, "SELECT 1 FROM pg_tables WHERE schemaname = 'public'") == []


@needs_pgbouncer
def test_behind_a_pooler_in_session_mode_overlapping_imports_are_all_kept(postgres):
    with PgBouncer(postgres, pool_mode="session") as pooler:
        url = pooler.before(postgres.new_database())
        with (
            server_and_worker(url, certificate_seconds=0) as one,
            Server(url, "--no-worker") as two,
            ThreadPoolExecutor(2) as pool,
        ):
            auction = Auction(one)
            files = {server: [(f"{server.port} {n}", 1, ["A"]) for n in range(1500)] for server in (one, two)}
            list(pool.map(lambda server: auction.add(*files[server], via=server, expect=201), files))
            assert auction.close()["bids"] == 3000


def test_a_database_that_cannot_hold_every_name_is_refused(postgres):
    url = postgres.new_database("ENCODING LATIN1 TEMPLATE template0")
    with closing(open_database(url)) as database, pytest.raises(Invalid, match=r"LATIN1.*--encoding=UTF8"):
        migrate(database)


def test_a_reload_can_make_commits_stricter_but_cannot_turn_syncing_off(primary):
    with closing(open_database(primary.new_database())) as database, database.session() as db:
        for setting, wanted in (("off", "on"), ("remote_apply", "remote_apply")):
            with reloaded_with(primary, "synchronous_commit", setting):
                eventually(lambda: db.connection.exec_driver_sql("SHOW synchronous_commit").scalar() == setting)  # noqa: B023
                assert db.durability()["synchronous_commit"] == wanted
        with db.transaction(), reloaded_with(primary, "synchronous_commit", "off"):
            assert db.durability()["synchronous_commit"] == "on"


def test_a_database_that_cannot_make_a_file_is_not_ready(primary):
    with closing(open_database(primary.new_database())) as database:
        with reloaded_with(primary, "temp_file_limit", "0"), pytest.raises(DatabaseAway):
            database.require_writable()
        database.close()
        database.require_writable()


def test_no_bid_is_repeated_until_the_synchronous_standby_has_it_and_a_standby_is_not_ready(primary):
    with Server(url := primary.new_database(), "--no-worker", wait_seconds=2) as server:
        auction = Auction(server, "x")
        with Postgres(standby_of=primary) as standby, reloaded_with(primary, "synchronous_standby_names", "*"):
            copy = standby.url(url.rpartition("/")[2])
            with closing(open_database(copy)) as misplaced, pytest.raises(DatabaseAway) as refused:
                misplaced.require_writable()
            assert "recovery" in refused.value.cause
            standby.kill()
            assert auction.bid("x", 5, key="k").status_code == 503
            primary.kill()
            primary.start()
            assert query(url, "SELECT value FROM bids") == [(500,)]
            assert auction.bid("x", 5, key="k").status_code == 503
            query(url, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
            assert auction.bid("x", 5).status_code == 503
            standby.start()
            eventually(lambda: auction.bid("x", 5, key="k").status_code == 201)
            eventually(lambda: query(copy, "SELECT value FROM bids") == [(500,)])

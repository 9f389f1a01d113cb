import json
import re
import sqlite3
import subprocess
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect, select

from tests.client import Auction, call, verifies
from tests.crowd import query
from tests.rig import TOKEN, Server
from tests.serving import server_and_worker
from tests.support import ROOT
from truebid.refusals import Invalid
from truebid.store.opening import migrate, open_database
from truebid.store.queries import Among, Prepared
from truebid.store.schema import auctioneers
from truebid.store.tables import every_table

STORED = sorted(path for path in (ROOT / "tests" / "stored").iterdir() if (path / "answers.json").exists())


def tables_of(database_url):
    with closing(open_database(database_url)) as database:
        return set(inspect(database.engine).get_table_names())


def test_the_migrations_make_exactly_the_models(database_url):
    with closing(open_database(database_url)) as database:
        migrate(database)
        migrate(database)
        with database.session() as db:
            assert compare_metadata(MigrationContext.configure(db.connection), every_table()) == []


def test_live_connections_sync_every_commit_even_where_the_default_is_not_to(database_url):
    wanted = {"journal_mode": "wal", "synchronous": "2"}
    if database_url.startswith("postgres"):
        query(database_url, f"ALTER DATABASE {database_url.rpartition('/')[2]} SET synchronous_commit = off")
        wanted = {"fsync": "on", "full_page_writes": "on", "synchronous_commit": "on"}
    short_form = database_url.replace("postgresql://", "postgres://")
    with closing(open_database(short_form)) as database, database.session() as one, database.session() as other:
        assert one.durability() == other.durability() == wanted


def test_a_result_can_be_read_as_columns(database_url):
    chosen = Prepared(select(auctioneers).where(Among(auctioneers.c.number)))
    with closing(open_database(database_url)) as database, database.session() as db:
        migrate(database)
        with db.transaction():
            db.insert(auctioneers, [(1, "a"), (2, "b"), (3, "c")])
        assert sorted(zip(*db.columns(chosen, [3, 1]), strict=True)) == [(1, "a"), (3, "c")]
        assert db.columns(chosen, [4]) == []


def test_a_database_of_a_later_release_is_refused_untouched(database_url):
    with closing(open_database(database_url)) as database:
        migrate(database)
        query(database_url, "UPDATE alembic_version SET version_num = '9999'")
        with pytest.raises(Invalid, match="later release"):
            migrate(database)


def test_the_database_is_private_and_holds_no_token(shared_server):
    server = shared_server("sqlite")
    auction, path = Auction(server, "x"), ROOT / server.database_url.removeprefix("sqlite:///")
    files = [file for file in path.parent.iterdir() if file.is_file()]
    assert all(file.stat().st_mode & 0o077 == 0 for file in files)
    stored = b"".join(file.read_bytes() for file in files)
    assert auction.ids["x"].encode() in stored
    assert auction.tokens["x"].encode() not in stored and TOKEN.encode() not in stored


def test_a_backup_taken_while_serving_restores_whole(server, postgres, new_database, tmp_path):
    closed, running = Auction(server, "x"), Auction(server, "x")
    for auction in (closed, running):
        auction.bid("x", 5, expect=201)
    record = closed.record()
    if server.database_url.startswith("sqlite"):
        query(server.database_url, f"VACUUM INTO '{tmp_path}/backup.db'")
        url = f"sqlite:///{tmp_path}/backup.db"
    else:
        url, dump = new_database("postgresql"), tmp_path / "truebid.dump"
        commands = re.search(r"(?m)^.*pg_dump --format.*\npg_restore.*", (ROOT / "docs" / "operations.md").read_text())[
            0
        ]
        variables = {"PATH": postgres.bin, "TRUEBID_DATABASE_URL": server.database_url, "EMPTY_DATABASE_URL": url}
        subprocess.run(["/bin/sh", "-ec", commands], cwd=tmp_path, env=variables, check=True)
        assert dump.stat().st_mode & 0o077 == 0
    with Server(url, "--no-worker") as restored:
        assert closed.call("GET", "/record", via=restored).json() == record
        running.bid("x", 5, via=restored, expect=200)
        running.bid("x", 6, via=restored, expect=201)
        Auction(restored, "y")


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_what_a_release_stored_opens_whole(folder, database_url, postgres):
    if database_url.startswith("sqlite"):
        with closing(sqlite3.connect(database_url.removeprefix("sqlite:///"))) as connection:
            connection.executescript((folder / "sqlite.sql").read_text())
    else:
        query(database_url, (folder / "postgresql.sql").read_text())
    kept = json.loads((folder / "answers.json").read_text())[database_url.partition(":")[0]]
    before = {table: query(database_url, f"SELECT count(*) FROM {table}") for table in tables_of(database_url)}
    with closing(open_database(database_url)) as database, database.session() as db:
        migrate(database)
        assert compare_metadata(MigrationContext.configure(db.connection), every_table()) == []
    for table in before.keys() & tables_of(database_url):
        assert query(database_url, f"SELECT count(*) FROM {table}") == before[table], table
    with server_and_worker(database_url) as server:
        for request in kept["requests"]:
            answer = call(server, "GET", request["path"], request["token"], expect=200).json()
            assert_includes(answer, request["answer"])
        for document in call(server, "GET", "/v1/auctions?status=open", kept["token"]).json()["items"]:
            assert Auction(server, token=kept["token"], document=document).values() == [("x", "7.00"), ("i", "2.00")]
        added = Auction(server, "new", token=kept["token"])
        added.bid("new", 5, expect=201)
        assert added.values() == [("new", "5.00")]
    records = [json.loads(path.read_text()) for path in folder.glob("*-*.json")]
    assert len(records) >= 2 and all(map(verifies, records))


def assert_includes(actual, wanted):
    """A later release may add fields, and reword its sentences."""
    if isinstance(wanted, dict):
        for field in wanted.keys() - {"explanation"}:
            assert_includes(actual[field], wanted[field])
    elif isinstance(wanted, list):
        for pair in zip(actual, wanted, strict=True):
            assert_includes(*pair)
    else:
        assert actual == wanted

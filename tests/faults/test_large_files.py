"""Large downloads: the record that is written once, the spare process, and an erasure in the middle of one."""

import http.client
import os
import socket
from contextlib import closing, contextmanager, suppress

import pytest

from tests.client import Auction
from tests.crowd import query
from tests.organisations.parties import draft, upload
from tests.rig import Command, Server, eventually, is_gone
from truebid.limits import MEGABYTE
from truebid.service.clearing import clearing, record_writing, results
from truebid.service.context import Context
from truebid.settings import Settings
from truebid.store import auctions, record_parts


@contextmanager
def begun_download(auction, path):
    """Yields a function that reads the rest. Until then the reader takes so little that the server has to wait."""
    connection = http.client.HTTPConnection("127.0.0.1", timeout=60)
    connection.sock = socket.socket()
    connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**16)
    connection.sock.connect(("127.0.0.1", auction.server.port))
    with closing(connection):
        connection.request("GET", auction.path + path, headers={"Authorization": f"Bearer {auction.token}"})
        response = connection.getresponse()
        assert response.status == 200
        yield response.read


def test_a_stored_record_is_the_same_to_the_byte_and_its_writing_can_be_taken_up_again(database_url, monkeypatch):
    monkeypatch.setattr(record_parts, "LEAST_BIDS", 1)
    monkeypatch.setattr(results, "_BLOCKS_AT_ONCE", 2)
    context = Context(Settings(database_url=database_url, certificate_seconds=0))
    with Server(database_url, "--no-worker") as server, closing(context.database):
        auction = Auction(server, "x", disclosure="full")
        auction.bid("x", 5, expect=201)
        auction.add(*((f'Firm "№{n}"', 1 + n % 97, ["C"]) for n in range(2100)), expect=201)
        auction.call("POST", "/close?wait=0", expect=202)
        with context.database.session() as db:
            row = auctions.by_id(db, auction.id)
        clearing.clear_auction(context, row.number)
        written_anew = auction.call("GET", "/record", expect=200).content

        fill = record_parts.fill
        with monkeypatch.context() as cut_short:
            cut_short.setattr(record_parts, "fill", lambda *arguments, **options: not fill(*arguments, **options))
            record_writing.write(context, row.number)
        assert record_writing.waiting(context) == [(row.auctioneer, row.number)]
        assert auction.call("GET", "/record").content == written_anew
        record_writing.write(context, row.number)
        assert record_writing.waiting(context) == []
        assert query(database_url, "SELECT first_block, next_block FROM record_parts ORDER BY 1") == [
            (0, 2),
            (2, 4),
            (4, 5),
        ]
        assert {outcome["bidder"] for outcome in auction.get("/record", by="x")["outcomes"]} == {None}
        query(database_url, "DELETE FROM bids")  # so the parts are all that it can be read from
        assert auction.call("GET", "/record").content == written_anew


def test_a_spare_process_does_the_large_work_a_worker_stores_the_record_and_erasing_breaks_downloads_off(new_database):
    url, name = new_database("sqlite"), "Firm {:0190}"
    with (
        Server(url, "--no-worker", spare_process=True, real_children=True) as server,
        Command(url, "worker", certificate_seconds=0) as worker,
    ):
        (dead,), auction = server.children, Auction(server)
        dead.kill()
        eventually(lambda: is_gone(dead))
        auction.add(*((name.format(n), 1, ["A"]) for n in range(record_parts.LEAST_BIDS)), expect=201)
        (spare,) = server.children
        auction.close()
        eventually(lambda: not query(url, "SELECT 1 FROM record_parts WHERE next_block IS NULL"))
        assert len(auction.get("/record")["outcomes"]) == record_parts.LEAST_BIDS and server.children == [spare]

        with_file = draft(server)
        document = upload(with_file, "plans.pdf", os.urandom(20 * MEGABYTE), expect=201).json()["id"]
        with_file.call("POST", "/cancel", expect=200)
        with (
            begun_download(auction, "/outcomes.csv") as sheet,
            begun_download(auction, "/record") as record,
            begun_download(with_file, f"/documents/{document}") as file,
        ):
            assert server.children == [spare]
            for erased in (auction, with_file):
                erased.call("DELETE", expect=204)
            for read_rest in (record, file):
                with pytest.raises(http.client.IncompleteRead):
                    read_rest()
            with suppress(http.client.IncompleteRead):  # it is small enough to have been on its way already
                sheet()
        (successor,) = eventually(lambda: is_gone(spare) and server.children)
        assert "RuntimeError" not in server.log and "A download was broken off" in server.log
        assert '"level": "error"' not in server.log + worker.log
    eventually(lambda: is_gone(successor))

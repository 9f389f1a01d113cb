"""The package as an outside project meets it."""

import asyncio
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import httpx
import pytest
from starlette.testclient import TestClient

import truebid
from tests.client import GOODS
from tests.rig import TOKEN, eventually, free_port

PUBLIC = {
    *("clear", "verify", "compare", "pack", "ClearedRecord", "FileWarning", "Verification"),
    *("Client", "AsyncClient", "KeyFile", "create_app", "testing"),
    *("documents", "Auction", "Bid", "Certificate", "Event", "Notice", "Outcome", "Record", "Result"),
    *("refusals", "Refusal", "AuctionClosed", "BelowReserve", "Forbidden", "Invalid", "NotClosed", "NotFound"),
    *("RateLimited", "ReceiptMismatch", "Unauthorized", "Unavailable", "UnexpectedAnswer", "Unsolved"),
}
HEAVY = {"numpy", "numba", "highspy", "scipy", "pandas", "fastapi", "starlette", "uvicorn", "sqlalchemy", "alembic"}


@pytest.fixture
def environment(monkeypatch, tmp_path):
    monkeypatch.setenv("TRUEBID_DATABASE_URL", f"sqlite:///{tmp_path}/auctions.db")
    monkeypatch.setenv("TRUEBID_AUCTIONEER_TOKEN", TOKEN)
    monkeypatch.setenv("TRUEBID_SPARE_PROCESS", "false")


def revenue_of_an_auction(auctioneer):
    bids = [{"bidder": name, "bundle": ["A"], "value": value} for name, value in (("x", 5), ("y", 3))]
    return auctioneer.close_auction(auctioneer.import_auction({"title": "Test", "goods": GOODS, "bids": bids})).revenue


@pytest.mark.slow
def test_the_public_names_load_neither_the_numeric_stack_nor_the_server():
    assert set(truebid.__all__) == PUBLIC <= set(dir(truebid))
    assert not hasattr(truebid, "clean")
    script = "import sys; from truebid import *; Client('http://server.test'); print(*sys.modules)"
    assert not HEAVY & set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


@pytest.mark.slow
def test_the_application_starts_at_the_first_request_and_runs_under_a_test_client(environment):
    async def create(app):
        async with truebid.AsyncClient("http://testserver", TOKEN, transport=httpx.ASGITransport(app)) as auctioneer:
            return await asyncio.gather(*(auctioneer.create_auction(title=title, goods=GOODS) for title in "ab"))

    app = truebid.create_app()
    assert [auction.title for auction in asyncio.run(create(app))] == ["a", "b"]
    with TestClient(app) as http:
        listed = truebid.Client("http://testserver", TOKEN, http=http).list_auctions()
        assert {auction.title for auction in listed} == {"a", "b"}


@pytest.mark.slow
def test_uvicorn_runs_the_factory_and_stops_it_although_a_stream_is_open(environment, tmp_path):
    def is_up():
        with suppress(truebid.Unavailable):
            return auctioneer.check_readiness() is None

    port, uvicorn = free_port(), Path(sys.executable).with_name("uvicorn")
    command = [uvicorn, "--factory", "truebid:create_app", "--port", str(port)]
    with (
        subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as http,
    ):
        try:
            auctioneer = truebid.Client(str(http.base_url), TOKEN, http=http, retries=0)
            eventually(is_up)
            assert revenue_of_an_auction(auctioneer) == 3
            path = f"/v1/auctions/{auctioneer.create_auction(title='Open', goods=GOODS).id}/events"
            with http.stream("GET", path, headers={"Authorization": f"Bearer {TOKEN}", "Accept": "text/event-stream"}):
                server.send_signal(signal.SIGTERM)
                assert server.wait(20) in (0, -signal.SIGTERM)
        finally:
            server.kill()


@pytest.mark.slow
def test_a_throwaway_server_has_its_own_settings_and_leaves_nothing(environment, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with truebid.testing.serve(metrics_token="secret", spare_process=False) as server, server.client() as auctioneer:
        assert server.token != TOKEN and auctioneer.create_auction(title="Test", goods=GOODS).status == "open"
        with pytest.raises(truebid.Unauthorized):
            auctioneer.read_metrics()
    assert not any(tmp_path.iterdir())
    with pytest.raises(httpx.ConnectError):
        httpx.get(server.url, trust_env=False)
    with pytest.raises(truebid.Unavailable, match="TRUEBID_RATE_LIMIT"), truebid.testing.serve(rate_limit="fast"):
        pass

"""Callers with no token: how few of their requests run at once, and what other origins may read."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import psutil
import psycopg
import pytest
from starlette.responses import Response

from tests.client import Auction
from tests.crowd import query
from tests.rig import Server, eventually
from tests.routes import API, PAGES, name_of
from truebid.domain.access import Permission
from truebid.service.accounts.actor import is_identified
from truebid.web import public_allowance, refusal_pacing
from truebid.web.access import permission_of
from truebid.web.public_allowance import needs_token

SHARED_WITH = "access-control-allow-origin"


@pytest.fixture(scope="module")
def replica(new_database):
    origins = "https://Front.example:443 http://bücher.example:80"
    with Server(new_database("postgresql"), "--no-worker", cors_origins=origins, wait_seconds=100) as server:
        yield server


def test_no_public_route_can_go_round_the_allowance_by_sending_a_made_up_token():
    public = [route for route in API + PAGES if permission_of(route) == Permission.PUBLIC]
    assert len(public) > 20 and [name_of(route) for route in public if needs_token(route.path)] == []


def test_of_sixty_callers_with_no_token_few_are_served_at_once_and_others_do_not_wait_for_them(replica):
    """They are more than the server has threads or connections, and each is stuck once it is let in."""
    auction, url, stuck = Auction(replica, "x"), replica.database_url, "SELECT 1 FROM pg_locks WHERE NOT granted"
    replica.http.get("/.well-known/jwks.json").raise_for_status()
    with ThreadPoolExecutor(60) as pool:
        with psycopg.connect(url) as connection:
            connection.execute("LOCK TABLE signing_keys")
            sent = [pool.submit(replica.http.get, "/.well-known/jwks.json") for _ in range(60)]
            eventually(lambda: len(psutil.Process(replica.process.pid).net_connections()) > 60 and query(url, stuck))
            auction.bid("x", 1, expect=201)
            assert auction.get()["status"] == "open" and replica.http.get("/readyz").status_code == 200
            assert len(query(url, stuck)) <= 2
        assert {each.result().status_code for each in sent} == {200}


def seconds_slept(middleware, monkeypatch, path, callers, identified=False):
    """Sends so many requests at once, each of which takes 2 ms by a made-up clock. Returns the pauses asked for."""
    clock, pauses, sleep = SimpleNamespace(now=1000), [], asyncio.sleep
    scope = {"type": "http", "method": "GET", "path": path, "headers": []}

    async def route(scope, receive, send):
        clock.now += 0.002
        is_identified.set(identified)
        await Response()(scope, receive, send)

    async def flood():
        app = middleware(route)
        await asyncio.gather(*(app(dict(scope), None, lambda _: sleep(0)) for _ in range(callers)))

    with monkeypatch.context() as patch:
        for module in (public_allowance, refusal_pacing):
            patch.setattr(module, "monotonic", lambda: clock.now)
        patch.setattr(asyncio, "sleep", lambda seconds: pauses.append(seconds) or sleep(0))
        asyncio.run(flood())
    return [pause for pause in pauses if pause > 0]


@pytest.mark.parametrize("path", ["/healthz", "/metrics"])
def test_a_crowd_with_no_token_leaves_the_server_idle_time_and_a_single_caller_never_waits(monkeypatch, path):
    allowance = partial(public_allowance.PublicAllowance, refused=None)
    assert seconds_slept(allowance, monkeypatch, path, 1) == []
    rests = seconds_slept(allowance, monkeypatch, path, 100)
    assert len(rests) >= 96 and min(rests) > 5 * 0.002


def test_a_flood_of_invalid_tokens_is_spaced_out_and_no_valid_one_is(monkeypatch):
    delays = partial(seconds_slept, refusal_pacing.RefusalPacing, monkeypatch, "/v1/auctions")
    assert delays(10) == delays(1000, identified=True) == []
    assert max(delays(100)) == pytest.approx(100 * (0.012 - 0.002) - 0.25, abs=0.02)
    assert max(delays(1000)) == pytest.approx(4)


def test_any_origin_may_read_the_public_keys_and_a_listed_one_matches_as_a_browser_writes_it(replica):
    def shared_with(path, origin):
        return replica.http.get(path, headers={"Origin": origin}).headers.get(SHARED_WITH)

    assert shared_with("/.well-known/jwks.json", "https://stranger.example") == "*"
    for origin in ("https://front.example", "http://xn--bcher-kva.example"):
        assert shared_with("/v1/auctions", origin) == origin
    assert shared_with("/v1/auctions", "https://front.example:8443") is None


def test_a_server_whose_output_is_kept_prints_no_token(new_database):
    with Server(url := new_database("sqlite"), "--no-worker", "--no-first-token", auctioneer_token="") as server:
        assert "tb_" not in server.welcome + server.log and "truebid token default" in server.welcome
    assert query(url, "SELECT 1 FROM auctioneer_tokens") == []

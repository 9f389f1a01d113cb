import json
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from tests.rig import MEASURING_COVERAGE, Command, Postgres, Server
from truebid.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
Command.forks, Command.in_tests = not MEASURING_COVERAGE, True

SLOW_FIXTURES = {"browser", "new_database", "postgres", "primary"}
SLOW_FOLDERS = ("faults", "console", "notifications")
"""Their files are handed out first, so that no process is left with one of them at the end."""


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that skips for want of data or a program.")
    parser.addoption("--quick", action="store_true", help="Leave out what needs a server, a browser or much time.")


def is_slow(item):
    return SLOW_FIXTURES & {*item.fixturenames} or item.get_closest_marker("slow") or item.path.parent.name == "faults"


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        slow = {item for item in items if is_slow(item)}
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if item not in slow]
    items.sort(key=lambda item: (*SLOW_FOLDERS, item.path.parent.name).index(item.path.parent.name))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped here. {report.longrepr[-1]}"
    return report


@pytest.fixture
def truebid(monkeypatch, capfd):
    """Runs the command line in this process, which is quicker than `run_truebid`."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["truebid", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capfd.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err, json=lambda: json.loads(out))

    return run


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as running:
        yield running


@pytest.fixture(scope="session")
def new_database(request, tmp_path_factory):
    """Makes an empty database of the given kind, and returns its URL."""

    def make(kind):
        if kind == "sqlite":
            return f"sqlite:///{tmp_path_factory.mktemp('database')}/truebid.db"
        return request.getfixturevalue("postgres").new_database()

    return make


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, new_database):
    return new_database(request.param)


@pytest.fixture(scope="session")
def shared_server(new_database):
    """Gives the one server on each kind of database that tests share. None may log a fault of its own."""
    with ExitStack() as stack:
        servers = {}

        def get(kind):
            if kind not in servers:
                servers[kind] = stack.enter_context(Server(new_database(kind)))
            return servers[kind]

        yield get
        assert not [line for each in servers.values() for line in each.log.splitlines() if '"level": "error"' in line]


@pytest.fixture(params=["sqlite", "postgresql"])
def server(request, shared_server):
    """Runs the test on both databases."""
    return shared_server(request.param)


@pytest.fixture
def any_server(shared_server):
    """For a test of what the kind of database cannot change."""
    return shared_server("sqlite")

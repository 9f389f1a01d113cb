import re
import socket
import subprocess
import sys
import tomllib

import pytest

from tests.client import Auction, call
from tests.rig import Server, free_port
from tests.support import ROOT, run_truebid


def test_only_the_first_start_prints_a_token_and_a_later_one_can_revoke_it(new_database, truebid, monkeypatch):
    monkeypatch.setenv("TRUEBID_DATABASE_URL", url := new_database("sqlite"))
    with Server(url, "--no-worker", auctioneer_token="") as server:
        assert f"{server.url}/docs" in server.welcome
        (first,) = re.findall(r"tb_\w+", server.welcome)
        auction = Auction(server, token=first)
        server.stop()
        assert "tb_" not in server.start().welcome and "token default" in server.welcome
        second = truebid("token", "default").out.strip()
        assert [call(server, "GET", auction.path, token).status_code for token in (first, second)] == [200, 200]
        third = truebid("token", "default", "--revoke-others").out.strip()
        assert [call(server, "GET", auction.path, token).status_code for token in (first, third)] == [401, 200]


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@127.0.0.1/x", "Give a URL"),
        ("DATABASE_URL", "nonsense", "Give a URL"),
        ("DATABASE_URL", "sqlite://", "Name a file"),
        ("DATABASE_URL", "sqlite:///{folder}/missing/x.db", "No such file"),
        ("DATABASE_URL", "sqlite:///{folder}/text.db", "not a database"),
        ("DATABASE_URL", "postgresql://user:hunter2@127.0.0.1:{port}/x", "refused"),
        ("DATABASE_URL", "postgresql://user:hunter2@127.0.0.1:{port}/x?colour=red", "colour"),
        ("DATABASE_URL", "postgresql://user:hunter2@127.0.0.1/x?port=many", "Give a URL"),
        ("RATE_LIMIT", "fast", "number"),
    ],
)
def test_a_bad_setting_gives_one_message_with_its_name_and_no_password(
    truebid, monkeypatch, tmp_path, setting, value, cause
):
    (tmp_path / "text.db").write_text("These are no tables. " * 100)
    monkeypatch.setenv(f"TRUEBID_{setting}", value.format(folder=tmp_path, port=free_port()))
    done = truebid("migrate")
    assert done.code == 2 and done.err.startswith(f"error: TRUEBID_{setting}: ") and done.err.count("\n") == 1
    assert cause in done.err and "hunter2" not in done.err


@pytest.mark.slow
def test_a_taken_port_is_named_before_a_first_token_is_spent(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run_truebid("serve", "--port", taken.getsockname()[1], cwd=tmp_path)
    assert done.returncode == 2 and "--port" in done.stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize("arguments", [["--help"], ["verify", "tests/stored/0.1.0/record-goods.json"]])
def test_help_and_verify_load_no_numeric_stack(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "truebid.cli", *arguments]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    loaded = {line.split()[-1].partition(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in loaded and not loaded & {"numpy", "numba", "highspy", "sqlalchemy", "fastapi"}


def test_the_version_is_the_projects(truebid):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert truebid("--version").out == f"truebid {version}\n"

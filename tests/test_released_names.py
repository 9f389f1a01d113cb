"""Programs that were written against earlier releases. The package of 0.1 was named `app`."""

import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name
from types import ModuleType

import pytest

from tests.stored.signatures import parameters_of
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"

PROGRAM = """
import json, sys, warnings
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    from app.formats.drafts import ReadOptions
    from app.formats.reading import read_file
    from app.main import create_app
    from app.mechanism.packing import pack
    from app.refusals import Invalid
    from app.service.context import Context
    from app.service.embedded import EmbeddedWorker
    from app.service.health import prepare
    from app.service.offline import clear_file
    from app.settings import Settings
ours = [each for each in caught if str(each.message).startswith("app.formats.drafts is now truebid.formats.parsed")]
assert [(each.category, each.filename) for each in ours] == [(DeprecationWarning, "<string>")], caught

import truebid.refusals
from starlette.testclient import TestClient
assert Invalid is truebid.refusals.Invalid and pack(c=[4], A=[[1]], b=[2]).value == 4
sheet = b"Bidder,Bundle,Price\\nx,A,15\\ny,A,10\\n"
assert clear_file(read_file(sheet, ReadOptions()), 0).record().result["revenue"] == "10.00"
context = Context(Settings(database_url=sys.argv[1], auctioneer_token="secret"))
prepare(context)
worker = EmbeddedWorker(context)
with TestClient(create_app(context, worker), headers={"Authorization": "Bearer secret"}) as client:
    made = client.post("/v1/imports", content=sheet).json()
    print(client.post(f"/v1/auctions/{made['id']}/close?wait=150").json()["revenue"])
worker.stop()
"""


def python(*arguments, cwd):
    done = subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.filterwarnings("ignore:.* is now:DeprecationWarning")
@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_every_released_name_can_still_be_imported(release):
    released = [line.split() for line in (STORED / f"names-{release}.txt").read_text().splitlines()]
    found = {f"{old}.{name}": getattr(import_module(old), name, sys) for old, *names in released for name in names}
    assert [name for name, value in found.items() if isinstance(value, ModuleType)] == [] and len(released) > 100


def takes_the_same_calls(now, released):
    positional = [each.rstrip("=") for each in released if not each.startswith("*")]
    return (
        [each.rstrip("=") for each in now[: len(positional)]] == positional
        and all(each in now or f"{each}=" in now for each in released)
        and all(each in released or each.endswith("=") for each in now)
    )


def test_the_public_interface_keeps_its_signatures():
    released = [line.split() for line in (STORED / "signatures-0.2.0.txt").read_text().splitlines()]
    changed = [name for name, *old in released if not takes_the_same_calls(parameters_of(resolve_name(name)), old)]
    assert changed == [] and len(released) > 200


@pytest.mark.filterwarnings("ignore:.* is now:DeprecationWarning")
def test_the_released_form_readers_take_their_released_arguments():
    forms, terms = import_module("app.console.forms"), {"goods": [{"name": "A"}, {"name": "B"}]}
    bid = forms.bid_from({"good-0": "0", "good-1": "2", "good-7": "1", "value": " 5 "}, terms)
    assert bid.document == {"bundle": {"B": 2}, "value": "5"} and bid.field_of("bundle.B") == "good-1"
    assert forms.typed_from(bid.document, terms) == {"good-1": "2", "value": "5"}
    assert forms.deadline({"closes_at": "2031-01-02T03:04"}) == "2031-01-02T03:04:00Z"
    network = forms.terms_from({"source-0": "a", "target-0": "b", "capacity-0": "3"}, network=True).document["network"]
    assert network["links"] == [{"name": "a-b", "source": "a", "target": "b", "capacity": 3}]


@pytest.mark.slow
def test_a_released_program_runs_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.setenv("TRUEBID_SPARE_PROCESS", "false")
    assert python("-c", PROGRAM, f"sqlite:///{tmp_path}/db", cwd=tmp_path) == "10.00\n"


def test_the_command_line_still_runs_as_a_module(tmp_path):
    assert "Usage: truebid" in python("-m", "app.cli", "--help", cwd=tmp_path)


@pytest.mark.parametrize("files", [("__init__.py", "settings.py"), ("settings.py",)], ids=["package", "namespace"])
def test_a_projects_own_app_is_left_alone(tmp_path, files):
    (tmp_path / "app").mkdir()
    for name in files:
        (tmp_path / "app" / name).write_text("mine = True")
    program = "import importlib.util as u, truebid.settings, app.settings as s; print(s.mine, u.find_spec('app.main'))"
    assert python("-c", program, cwd=tmp_path) == "True None\n"

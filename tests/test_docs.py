import json
import os
import re
import shlex
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from tests.client import Auction
from tests.rig import TOKEN
from tests.support import ROOT
from truebid import testing

PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)


def test_the_readmes_walk_through_and_commands_work_as_written(shared_server, truebid, tmp_path, monkeypatch):
    (script,) = blocks("README.md", "bash")
    script = script.replace("http://127.0.0.1:8000", shared_server("sqlite").url)
    environment = os.environ | {"TOKEN": TOKEN, "no_proxy": "127.0.0.1"}
    printed = subprocess.check_output(["bash", "-euo", "pipefail", "-c", script], cwd=tmp_path, env=environment)
    *_, result, outcome = map(json.loads, printed.splitlines())
    assert (result["welfare"], result["revenue"], outcome["payment"]) == ("15.00", "14.15", "14.15")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for line in blocks("README.md", "sh")[1].splitlines():
        if "demo" not in line:  # the test of the wheel runs that
            assert truebid(*shlex.split(line, comments=True)[1:]).code == 0, line


def test_the_api_pages_documents_are_accepted(shared_server):
    goods, network, *bids = map(json.loads, blocks("docs/api.md", "json"))
    for terms, bid in zip((goods, network, goods | {"rule": "optimal"}), bids, strict=True):
        assert Auction(shared_server("sqlite"), "x", **terms).call("POST", "/bids", bid, by="x").status_code == 201


def test_the_docs_have_every_route_term_and_error_code(shared_server):
    page, openapi = "".join(map(Path.read_text, PAGES)), shared_server("sqlite").http.get("/openapi.json").json()
    for path in openapi["paths"]:
        short = path.replace("/v1/auctions/{auction_id}", "…").removeprefix("/v1").replace("{auction_id}", "{id}")
        short = short.replace("_id}", "}")
        assert f"{short}`" in page or path in ("/healthz", "/readyz", "/metrics"), path
    schemas = openapi["components"]["schemas"]
    for word in (*schemas["ErrorCode"]["enum"], *schemas["Terms"]["properties"], *schemas["Good"]["properties"]):
        assert f"`{word}`" in page, word


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_python_pages_examples_print_what_they_promise(any_server, tmp_path, monkeypatch, capsys):
    tour = "\n".join(blocks("docs/python.md", "python")[:-1])
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(testing, "serve", lambda: nullcontext(testing.Server(any_server.url, TOKEN)))
    exec(tour, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^ *print\(.*\)  # (.*)", tour)


@pytest.mark.slow
def test_the_python_pages_tests_pass_in_a_project_with_its_own_app(tmp_path):
    (tmp_path / "app").mkdir()
    (tmp_path / "app/__init__.py").touch()
    (tmp_path / "test_auction.py").write_text(blocks("docs/python.md", "python")[-1])
    command = [sys.executable, "-m", "pytest", "-q", "test_auction.py"]
    settings = {"no_proxy": "127.0.0.1", "TRUEBID_SPARE_PROCESS": "false", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_link_between_pages_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall("(?m)^#+ (.*)", path.read_text())
                anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
                assert anchor in anchors, (page.name, anchor)

"""Truebid installed outside the checkout: from a wheel, from a git URL, and by the Dockerfile's steps."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import yaml

from tests.client import Auction
from tests.rig import Command, Server
from tests.support import ROOT
from truebid.settings import Settings

DOCKERFILE = (ROOT / "Dockerfile").read_text()
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def install(source, folder):
    """Into an environment of its own, which borrows only the dependencies from this one. Returns the command."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--no-compile", "--ignore-installed"]
    subprocess.run([folder / "bin" / "python", "-m", "pip", "install", *options, source], check=True)
    assert (packages / "truebid" / "migrations" / "env.py").is_file()
    return folder / "bin" / "truebid"


def defaults_of(service):
    """The variables that compose gives a service when none of them is set."""
    given = SERVICES[service]["environment"]
    defaults = {name: re.fullmatch(rf"\$\{{{name}:-(.*)\}}", text) for name, text in given.items()}
    return {name: default[1] for name, default in defaults.items() if default}


def test_compose_passes_on_every_setting():
    settings = {f"TRUEBID_{name.upper()}" for name in Settings.model_fields.keys() - {"database_url"}}
    assert settings <= defaults_of("api").keys() == defaults_of("worker").keys()


@pytest.mark.slow
def test_the_demo_runs_from_a_wheel_with_no_folder_to_keep_kernels_in(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    truebid = install(next(tmp_path.glob("*.whl")), tmp_path / "installed")
    for module in list(tmp_path.glob("installed/lib/*/site-packages/truebid/**/__init__.py")):
        module.with_name("__pycache__").touch()  # a file in the folder's place stops even root
    (tmp_path / "app").mkdir()
    (tmp_path / "app" / "__init__.py").write_text("raise SystemExit('the app of another project was imported')")
    environment = os.environ | dict.fromkeys(("HOME", "XDG_CACHE_HOME"), os.devnull)
    done = subprocess.run([truebid, "demo"], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and "The record holds" in done.stdout, done.stderr
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")
def test_an_install_from_a_git_url_serves_the_console(tmp_path, new_database):
    server = Server(new_database("sqlite"), "--no-worker")
    server.program = install(f"git+{ROOT.as_uri()}", tmp_path)
    with server:
        assert "Your token" in server.http.get("/").text
        assert server.http.get("/static/console.css").status_code == 200


def test_the_images_steps_and_the_compose_files_commands_run_an_auction(tmp_path, new_database):
    (source := tmp_path / "source").mkdir()
    for line in re.findall("(?m)^COPY (.*)", DOCKERFILE):
        for name in line.split()[:-1]:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    assert "RUN pip install --no-cache-dir .\n" in DOCKERFILE and re.search("(?m)^USER [1-9]", DOCKERFILE)
    truebid = install(source, tmp_path / "image")

    passwords = [SERVICES["db"]["environment"]["POSTGRES_PASSWORD"], SERVICES["api"]["environment"]["PGPASSWORD"]]
    assert all(password.startswith("${POSTGRES_PASSWORD:?") for password in passwords)
    here = new_database("postgresql").partition("@")[2]
    url = SERVICES["api"]["environment"]["TRUEBID_DATABASE_URL"].replace("db/truebid", here)
    serve, *options = (word.replace("0.0.0.0", "127.0.0.1") for word in SERVICES["api"]["command"])
    api, worker = Server(url, *options), Command(url, *SERVICES["worker"]["command"])
    api.program = truebid  # the worker stays the checkout's, whose kernels are compiled
    api.environment = defaults_of("api") | api.environment
    with ExitStack() as stack:
        for member in [stack.enter_context(member.launch()) for member in (api, worker)]:
            member.ready()
        _, *check = json.loads(re.search("(?m)^HEALTHCHECK .*? CMD (.*)", DOCKERFILE)[1].replace("8000", str(api.port)))
        subprocess.run([Path(truebid).with_name("python"), *check], check=True, env={"no_proxy": "127.0.0.1"})
        auction = Auction(api, "x")
        auction.bid("x", 5, expect=201)
        assert serve == "serve" and auction.values() == [("x", "5.00")]
        gateway = httpx.HTTPTransport(local_address="127.0.0.2")  # not the one address that is trusted by default
        with httpx.Client(transport=gateway, headers={"X-Forwarded-Proto": "https"}, timeout=60) as proxy:
            assert "Secure" in proxy.get(api.url).headers["set-cookie"]

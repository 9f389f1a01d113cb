"""A throwaway server, for the tests of programs that use Truebid."""

import os
import secrets
import selectors
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from truebid.client import AsyncClient, Client
from truebid.refusals import Unavailable
from truebid.settings import Settings

__all__ = ["Server", "serve"]

_START_SECONDS, _STOP_SECONDS = 180, 30


@dataclass(frozen=True)
class Server:
    url: str
    """Such as http://127.0.0.1:49152, with no /v1."""
    token: str
    """An auctioneer's."""

    def client(self) -> Client:
        """The auctioneer's. It uses no proxy, whatever the environment says."""
        return Client(self.url, self.token, transport=httpx.HTTPTransport())

    def async_client(self) -> AsyncClient:
        return AsyncClient(self.url, self.token, transport=httpx.AsyncHTTPTransport())


@contextmanager
def serve(**settings: object) -> Iterator[Server]:
    """Runs `truebid serve` on a free port of loopback, with a database that is deleted afterwards.

    Give settings by name, such as `rate_limit=0`. Those of the environment are ignored, so no test reaches real data.
    """
    if unknown := settings.keys() - Settings.model_fields.keys():
        raise TypeError(f"There is no setting {min(unknown)!r}.")
    given = {name: _as_text(setting) for name, setting in settings.items() if setting is not None}
    token = given.setdefault("auctioneer_token", secrets.token_hex(24))
    environment = {name: text for name, text in os.environ.items() if not name.upper().startswith("TRUEBID_")}
    environment |= {f"TRUEBID_{name.upper()}": text for name, text in given.items()}
    command = [sys.executable, "-P", "-m", "truebid.cli", "serve", "--port", "0"]
    with (
        TemporaryDirectory(prefix="truebid-") as folder,
        Path(folder, "log").open("w") as log,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=log) as server,
    ):
        try:
            if not (welcome := _first_line(server)):
                raise Unavailable(f"The throwaway server did not start: {Path(log.name).read_text()[-500:]}")
            yield Server(welcome.split()[-1], token)
        finally:
            _stop(server)


def _as_text(setting: object) -> str:
    return " ".join(setting) if isinstance(setting, list | tuple | set) else str(setting)


def _first_line(server: "subprocess.Popen[bytes]") -> str:
    assert server.stdout
    with selectors.DefaultSelector() as output:
        output.register(server.stdout, selectors.EVENT_READ)
        return server.stdout.readline().decode() if output.select(_START_SECONDS) else ""


def _stop(server: "subprocess.Popen[bytes]") -> None:
    server.terminate()
    try:
        server.wait(_STOP_SECONDS)
    except subprocess.TimeoutExpired:
        server.kill()

"""`truebid demo`."""

import os
import secrets
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from typer import Exit

from truebid.cli.terminal import show, table, tell
from truebid.refusals import Unavailable

if TYPE_CHECKING:
    import httpx

_TERMS = {
    "title": "Harbour slots",
    "currency": "EUR",
    "goods": [{"name": "North berth"}, {"name": "South berth"}, {"name": "Crane", "supply": 3, "reserve": "50"}],
}
_BIDS = {
    "Nordic Freight": {"bundle": {"North berth": 1, "Crane": 2}, "value": "1500"},
    "Baltic Line": {"bundle": {"North berth": 1, "South berth": 1}, "value": "1400"},
    "Coastal Ferries": {"bundle": {"South berth": 1}, "value": "1100"},
    "Island Cruises": {"bundle": {"South berth": 1}, "value": "800"},
    "Harbour Tugs": {"bundle": {"Crane": 1}, "value": "200"},
    "Delta Grain": {"bundle": {"North berth": 1, "Crane": 1}, "value": "950"},
}


def demo() -> None:
    """Run an example auction on a throwaway server."""
    import httpx

    from truebid.verifier import command

    token = secrets.token_hex(24)
    with TemporaryDirectory(prefix="truebid-") as folder, _server(Path(folder), token) as address:
        try:
            with httpx.Client(base_url=f"{address}/v1", trust_env=False, timeout=300) as client:
                record, receipt = _run_auction(client, token)
        except httpx.HTTPError as error:
            raise Unavailable(f"The throwaway server failed: {error}") from None
        show("", "6. Whoever holds the record can check all of it: truebid verify record.json --receipt ...")
        (path := Path(folder, "record.json")).write_bytes(record)
        raise Exit(command.verify(str(path), receipt))


def _run_auction(client: "httpx.Client", auctioneer: str) -> tuple[bytes, str]:
    """Returns the record and the first bid's receipt."""
    from truebid.domain.record import certified_share

    def call(method: str, path: str, token: str, body: Any = None) -> "httpx.Response":
        return client.request(method, path, json=body, headers={"Authorization": f"Bearer {token}"}).raise_for_status()

    show("1. The auctioneer offers two berths and three cranes: POST /v1/auctions")
    path = "/auctions/" + call("POST", "/auctions", auctioneer, _TERMS).json()["id"]
    show("", f"2. It registers {len(_BIDS)} bidders, who each get a token: POST .../bidders")
    registered = call("POST", f"{path}/bidders", auctioneer, {"names": list(_BIDS)}).json()["items"]
    tokens = {bidder["name"]: bidder["token"] for bidder in registered}

    show("", "3. Each posts a sealed bid and gets a receipt: POST .../bids")
    bids = {name: call("POST", f"{path}/bids", tokens[name], bid).json() for name, bid in _BIDS.items()}
    rows = [
        (name, ", ".join(f"{n} x {good}" for good, n in bid["bundle"].items()), bid["value"], bid["receipt"][:12])
        for name, bid in bids.items()
    ]
    show(table(("Bidder", "Bundle", ">Offer", "Receipt"), rows))

    show("", "4. The auctioneer closes the auction: POST .../close")
    result = call("POST", f"{path}/close?wait=240", auctioneer).json()
    certificate = call("GET", f"{path}/certificate", auctioneer).json()
    show(
        f"Welfare {result['welfare']} EUR, revenue {result['revenue']} EUR. No allocation is worth more than "
        f"{certificate['upper_bound']} EUR,",
        f"so this one is at least {certified_share(certificate)} of the best possible.",
    )

    show("", "5. Each bidder reads its own outcome: GET .../outcomes/me")
    explanations = [(name, call("GET", f"{path}/outcomes/me", tokens[name]).json()["explanation"]) for name in tokens]
    show(table(("", ""), explanations))
    return call("GET", f"{path}/record", auctioneer).content, next(iter(bids.values()))["receipt"]


@contextmanager
def _server(folder: Path, token: str) -> Iterator[str]:
    tell("Starting a throwaway server. The first run also compiles the kernels.\n")
    environment = {name: setting for name, setting in os.environ.items() if not name.upper().startswith("TRUEBID_")}
    command = [sys.executable, "-P", "-m", "truebid.cli", "serve", "--port", "0"]
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(
            command,
            cwd=folder,
            env=environment | {"TRUEBID_AUCTIONEER_TOKEN": token},
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
        ) as server,
    ):
        try:
            if not (welcome := server.stdout.readline() if server.stdout else ""):
                raise Unavailable(f"The throwaway server did not start: {(folder / 'log').read_text()[-500:]}")
            yield welcome.split()[-1]
        finally:
            server.terminate()
            server.wait()

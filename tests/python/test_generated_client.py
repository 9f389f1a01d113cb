"""A whole auction through a client that openapi-python-client generates from the server's OpenAPI document."""

import shutil
import subprocess
from importlib import import_module
from io import BytesIO
from types import SimpleNamespace

import pytest

from tests.rig import TOKEN
from tests.support import ROOT

# It needs other versions of our dependencies, so `make test` gives it an environment of its own.
GENERATOR = shutil.which(ROOT / ".venv/generator/bin/openapi-python-client") or shutil.which("openapi-python-client")

pytestmark = pytest.mark.skipif(not GENERATOR, reason="openapi-python-client is not installed")


@pytest.fixture
def generated(shared_server, tmp_path, monkeypatch):
    server = shared_server("sqlite")
    (tmp_path / "openapi.json").write_bytes(server.http.get("/openapi.json").content)
    (tmp_path / "config.yml").write_text("post_hooks: []")
    options = ["--path", "openapi.json", "--config", "config.yml", "--meta", "none", "--output-path", "generated"]
    subprocess.run([GENERATOR, "generate", *options, "--fail-on-warning"], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)

    def call(operation, *path, token=TOKEN, **arguments):
        with import_module("generated").AuthenticatedClient(
            server.url, token, httpx_args={"trust_env": False}
        ) as client:
            return import_module(f"generated.api.{operation}").sync(*path, client=client, **arguments)

    return SimpleNamespace(
        call=call, models=import_module("generated.models"), File=import_module("generated.types").File
    )


def test_a_whole_auction_runs_with_typed_requests_and_answers(generated):
    call, models = generated.call, generated.models
    goods = [models.Good("A"), models.Good("B", supply=2, reserve="1")]
    auction = call(
        "auctions.create_auction", body=models.Terms("Slots", goods=goods, disclosure=models.Disclosure.FULL)
    )
    assert (auction.status, auction.goods[1].reserve) == (models.Status.OPEN, "1.00")
    (bidder,) = call("bidders.register_bidders", auction.id, body=models.Names(["x"])).items
    token = call("bidders.swap_token", auction.id, token=bidder.token).token

    refused = call("bids.place_bid", auction.id, token=token, body=models.GoodsBid(["B"], "0.50"))
    assert (refused.code, refused.errors[0].place) == (models.ErrorCode.BELOW_RESERVE, "value")
    wanted = models.Quantities.from_dict({"A": 1, "B": 2})
    bid = call("bids.place_bid", auction.id, token=token, body=models.GoodsBid(wanted, "15"))
    assert call("bids.read_bid", auction.id, token=token) == bid and bid.bundle == wanted
    for body in (
        models.BidsFile([models.ImportedGoodsBid(["A"], "5", "y")]),
        generated.File(BytesIO(b"Bidder,Bundle,Price\nz,B,2\n")),
        models.ImportBidsFilesBody(generated.File(BytesIO(b"Bidder,Bundle,Price\nw,B,1\n"), "bids.csv")),
    ):
        assert call("imports.import_bids", auction.id, body=body).imported == 1

    result = call("auctions.close_auction", auction.id, wait=300)
    assert (result.bids, result.welfare, result.sold["B"]) == (4, "15.00", 2)
    assert call("results.read_own_outcome", auction.id, token=token).payment == result.revenue
    assert call("events.list_events", auction.id).items[-1].type_ == models.EventType.AUCTION_CLOSED
    assert "Bidder" in call("results.download_csv", auction.id)
    assert call("results.download_workbook", auction.id).payload.read(2) == b"PK"
    assert call("results.download_record", auction.id).outcomes[0].receipt == bid.receipt

    nodes, link = [models.Node("a"), models.Node("b")], models.Link("ab", "a", "b", capacity=10)
    file = models.AuctionFile(
        "Backbone", network=models.Network(nodes, [link]), bids=[models.ImportedNetworkBid("a", "b", "3", "x")]
    )
    assert call("imports.import_auction", body=file).network.links[0].capacity == 10

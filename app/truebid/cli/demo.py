"""`truebid demo`."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from truebid.cli.terminal import show, table, tell

if TYPE_CHECKING:
    from truebid.client import Client
    from truebid.documents import Record

_TERMS = {
    "title": "Harbour slots",
    "currency": "EUR",
    "goods": [{"name": "North berth"}, {"name": "South berth"}, {"name": "Crane", "supply": 3, "reserve": "50"}],
}
_BIDS: dict[str, dict[str, Any]] = {
    "Nordic Freight": {"bundle": {"North berth": 1, "Crane": 2}, "value": "1500"},
    "Baltic Line": {"bundle": {"North berth": 1, "South berth": 1}, "value": "1400"},
    "Coastal Ferries": {"bundle": {"South berth": 1}, "value": "1100"},
    "Island Cruises": {"bundle": {"South berth": 1}, "value": "800"},
    "Harbour Tugs": {"bundle": {"Crane": 1}, "value": "200"},
    "Delta Grain": {"bundle": {"North berth": 1, "Crane": 1}, "value": "950"},
}


def demo(
    sealed: Annotated[bool, Option("--sealed", help="Seal the bids from the auctioneer, with keyholders.")] = False,
) -> None:
    """Run an example auction on a throwaway server."""
    from truebid.cli.sealed_demo import run_sealed_auction
    from truebid.testing import serve
    from truebid.verifier import command

    tell("Starting a throwaway server. The first run also compiles the kernels.\n")
    with serve() as server, server.client() as auctioneer:
        record, receipt = run_sealed_auction(auctioneer, _TERMS, _BIDS) if sealed else _run_auction(auctioneer)
    step = 8 if sealed else 6
    show("", f"{step}. Whoever holds the record can check all of it: truebid verify record.json --receipt ...")
    with TemporaryDirectory(prefix="truebid-") as folder:
        record.save(path := Path(folder, "record.json"))
        raise Exit(command.verify(str(path), receipt))


def _run_auction(auctioneer: "Client") -> tuple["Record", str]:
    """Return the record and the first bid's receipt."""
    from truebid.domain.record import efficiency_in_words

    show("1. The auctioneer offers two berths and three cranes: POST /v1/auctions")
    auction = auctioneer.create_auction(_TERMS)
    show("", f"2. It registers {len(_BIDS)} bidders, who each get a token: POST .../bidders")
    bidders = {each.name: auctioneer.with_token(each) for each in auctioneer.register_bidders(auction, _BIDS).items}

    show("", "3. Each posts a sealed bid and checks its receipt: POST .../bids")
    bids = {name: bidders[name].place_bid(auction, bid) for name, bid in _BIDS.items()}
    rows = [(name, _in_words(bid.bundle or {}), str(bid.value), bid.receipt[:12]) for name, bid in bids.items()]
    show(table(("Bidder", "Bundle", ">Offer", "Receipt"), rows))

    show("", "4. The auctioneer closes the auction: POST .../close")
    result = auctioneer.close_auction(auction)
    record = auctioneer.download_record(auction, proof=True)
    efficiency = efficiency_in_words(auctioneer.read_certificate(auction).to_dict())
    show(f"Welfare {result.welfare} EUR, revenue {result.revenue} EUR. The allocation is {efficiency}.")

    show("", "5. Each bidder reads its own outcome: GET .../outcomes/me")
    show(table(("", ""), [(name, each.read_own_outcome(auction).explanation or "") for name, each in bidders.items()]))
    return record, next(iter(bids.values())).receipt


def _in_words(bundle: dict[str, int]) -> str:
    return ", ".join(f"{quantity} x {good}" for good, quantity in bundle.items())

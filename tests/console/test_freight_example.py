"""The walk-through of docs/tenders.md, in the console."""

from tests.console.steps import choose, close, open_draft, press, says
from tests.support import ROOT


def test_the_freight_example_is_uploaded_and_closed(auctioneer, look):
    auctioneer.goto("/auctions")
    press(auctioneer, "Upload a sheet")
    choose(auctioneer, (ROOT / "examples" / "freight.json").read_text(), name="freight.json")
    press(auctioneer, "Preview")
    press(auctioneer, "Review the draft")
    says(auctioneer, "No supplier gets more than 140 units.")
    open_draft(auctioneer, "tender")
    close(auctioneer, "tender")
    says(auctioneer, "You bought everything from 3 suppliers for 394,780.00 EUR.")
    look(auctioneer, "freight-example")

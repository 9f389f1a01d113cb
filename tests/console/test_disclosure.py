"""What a winner's and a loser's pages tell of the other bids, under each payment rule and each disclosure."""

import io
import re
from collections import defaultdict

import openpyxl
import pytest

from tests.client import Auction
from tests.console.test_guards import ROUTES, Visitor
from truebid.web.downloads import XLSX

PAGES = [path for method, path in ROUTES if method == "GET" and path.startswith("/bid/{") and "events" not in path]
BIDS = {
    "Roadworks": ("41111.11", ["Roads"]),
    "Parkland": ("32222.22", ["Parks"]),
    "Both Ltd": ("80333.33", ["Roads", "Parks"]),
    "Dearest": ("97444.44", ["Roads", "Parks"]),
}
TOTAL = "73333.33"
PAID_TO_ROADWORKS = {"vcg": "48111.11", "core": "44611.11", "bid": "41111.11"}


def all_that_is_shown(server, auction, name):
    """The text of every page and file that the bidder can get, without the commas of thousands."""
    visitor, texts = Visitor(server, auction.tokens[name]), []
    for page in PAGES:
        answer = visitor.get(page.format_map(defaultdict(lambda: "x", auction_id=auction.id)))
        assert answer.status_code < 500, page
        is_workbook = answer.headers.get("content-type") == XLSX
        tabs = openpyxl.load_workbook(io.BytesIO(answer.content)) if is_workbook else ()
        texts.append(repr([list(tab.values) for tab in tabs]) if is_workbook else answer.text)
    return re.sub(r"(?<=\d),(?=\d{3})", "", " ".join(texts))


@pytest.mark.parametrize(
    ("payments", "disclosure"), [*((each, "own") for each in PAID_TO_ROADWORKS), ("core", "summary"), ("vcg", "full")]
)
def test_no_page_tells_more_than_the_disclosure_allows_or_promises_more_than_the_rule(any_server, payments, disclosure):
    lots = [{"name": name, "reserve": "50000"} for name in ("Roads", "Parks")]
    auction = Auction(any_server, *BIDS, direction="buy", goods=lots, payments=payments, disclosure=disclosure)
    for name, (cost, bundle) in BIDS.items():
        auction.bid(name, cost, bundle, expect=201)
    auction.close()
    winner, loser = (all_that_is_shown(any_server, auction, name) for name in ("Roadworks", "Both Ltd"))
    assert f"You won, and are paid {PAID_TO_ROADWORKS[payments]}" in winner
    assert (f"Any price below {TOTAL} would have won" in loser) == (disclosure != "own")
    for own_name, shown in (("Roadworks", winner), ("Both Ltd", loser)):
        rivals = {name: cost for name, (cost, _) in BIDS.items() if name != own_name}
        assert not [name for name in rivals if name in shown]
        rivals.pop("Both Ltd", None)  # under core, the total that is paid is just its price
        assert {cost in shown for cost in rivals.values()} == {disclosure == "full"}
        assert (TOTAL in shown) == (disclosure != "own")
        assert ("you do best" in shown) == (payments == "vcg")

"""A million bids in and out of a real server, and the refusal of too many."""

from functools import partial

from benchmarks.closing import GOODS, new_auction
from benchmarks.figures import Figures, at_most, best_seconds
from benchmarks.markets import random_market
from benchmarks.transfers import on_each_database, transfers
from tests.rig import Server
from truebid.limits import MAX_BIDS


def measure() -> Figures:
    yield from on_each_database(_at_a_million)


def _at_a_million(server: Server) -> Figures:
    importing = yield from transfers(server, 1_000_000)
    auction, sheet = new_auction(server, random_market(MAX_BIDS + 1, GOODS))
    seconds = best_seconds(partial(auction.call, "POST", "/imports", sheet, expect=413), 1)
    label = f"refusal of {MAX_BIDS + 1:,} bids in {seconds:.1f} s, beside the import above"
    yield label, at_most(seconds / importing, 0.5)

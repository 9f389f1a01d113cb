"""Prices the best award under each payment rule. The award itself is found first, and is the same under all."""

from collections.abc import Callable, Mapping
from math import floor
from typing import NamedTuple

from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document
from truebid.mechanism.optimal.awards.market import AwardMarket
from truebid.mechanism.optimal.awards.search import AwardSearch
from truebid.mechanism.optimal.core import Core


class Pricing(NamedTuple):
    gains: Mapping[int, int]
    """For each winning bid: how much less it pays than it offered, or how much more it is paid than it asked."""
    vcg_gains: Mapping[int, int] | None = None
    """Given where the winners are told what VCG would have charged."""
    proof: Document | None = None
    """Fields of the record's proof, besides those of the search."""


def _vcg(market: AwardMarket, search: AwardSearch, saved: Document | None) -> Pricing:
    surplus = search.best().surplus
    return Pricing({bid: surplus - other.surplus for bid, other in search.without_each().items()})


def _core(market: AwardMarket, search: AwardSearch, saved: Document | None) -> Pricing:
    core = Core(market, search)
    core.settle(saved)
    return Pricing({bid: floor(gain) for bid, gain in core.gains.items()}, core.vcg_gains, {"core": core.proof()})


def _as_bid(market: AwardMarket, search: AwardSearch, saved: Document | None) -> Pricing:
    return Pricing(dict.fromkeys(search.best().winners, 0))


PRICING: Mapping[Payments, Callable[[AwardMarket, AwardSearch, Document | None], Pricing]] = {
    Payments.VCG: _vcg,
    Payments.CORE: _core,
    Payments.BID: _as_bid,
}
"""Each takes the market, its search, and what an earlier attempt saved when it gave up."""

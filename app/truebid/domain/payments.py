"""Prices the best award under each payment rule. The award itself is found first, and is the same under all."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document
from truebid.mechanism.optimal.awards.search import AwardSearch


class Pricing(NamedTuple):
    gains: Mapping[int, int]
    """For each winning bid: how much less it pays than it offered, or how much more it is paid than it asked."""
    vcg_gains: Mapping[int, int] | None = None
    """Given where the winners are told what VCG would have charged."""
    proof: Document | None = None
    """Fields of the record's proof, besides those of the search."""


def _vcg(search: AwardSearch) -> Pricing:
    surplus = search.best().surplus
    return Pricing({bid: surplus - other.surplus for bid, other in search.without_each().items()})


def _as_bid(search: AwardSearch) -> Pricing:
    return Pricing(dict.fromkeys(search.best().winners, 0))


PRICING: Mapping[Payments, Callable[[AwardSearch], Pricing]] = {Payments.VCG: _vcg, Payments.BID: _as_bid}

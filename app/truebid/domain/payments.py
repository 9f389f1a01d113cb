"""Prices the best award under each payment rule. The award itself is found first."""

from collections.abc import Callable, Mapping
from math import floor
from typing import NamedTuple

from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document
from truebid.mechanism.optimal.core import Core
from truebid.mechanism.optimal.searches import Saved, Search


class Pricing(NamedTuple):
    gains: Mapping[int, int]
    """For each winning bid: how much less it pays than it offered, or how much more it is paid than it asked."""
    vcg_gains: Mapping[int, int] | None = None
    """Given where the winners are told what VCG would have charged."""
    proof: Document | None = None
    """Fields of the record's proof, besides those of the search."""


class PaymentRule(NamedTuple):
    price: Callable[[Search, Saved], Pricing]
    """Takes the search, and what an earlier attempt saved when it gave up."""
    needs_vcg_gains: bool


def _vcg(search: Search, saved: Saved) -> Pricing:
    return Pricing(search.vcg_gains())


def _core(search: Search, saved: Saved) -> Pricing:
    core = Core(search)
    core.settle(saved)
    return Pricing({bid: floor(gain) for bid, gain in core.gains.items()}, core.vcg_gains, {"core": core.proof()})


def _as_bid(search: Search, saved: Saved) -> Pricing:
    return Pricing(dict.fromkeys(search.best().winners, 0))


PAYMENT_RULES: Mapping[Payments, PaymentRule] = {
    Payments.VCG: PaymentRule(_vcg, needs_vcg_gains=True),
    Payments.CORE: PaymentRule(_core, needs_vcg_gains=True),
    Payments.BID: PaymentRule(_as_bid, needs_vcg_gains=False),
}

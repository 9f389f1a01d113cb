"""The one way into the mechanism."""

from typing import overload

import numpy as np

from truebid.mechanism.goods.clearing import clear_goods
from truebid.mechanism.markets import (
    NOBODY,
    Clearing,
    Flags,
    GoodsMarket,
    Market,
    Progress,
    ints,
    no_progress,
)
from truebid.mechanism.network.clearing import clear_network
from truebid.mechanism.optimal.clearing import bound_offers, clear_offers
from truebid.mechanism.optimal.matrix import with_groups_as_goods
from truebid.mechanism.optimal.model import OffersMarket, Optimum, ProvedBound
from truebid.mechanism.rules import Rule
from truebid.mechanism.warming import compile_kernels as compile_kernels

SOLVER_SECONDS = 600


@overload
def clear(
    market: Market, certificate_seconds: float = ..., progress: Progress = ..., solver_seconds: float = ...
) -> Clearing: ...
@overload
def clear(
    market: OffersMarket, certificate_seconds: float = ..., progress: Progress = ..., solver_seconds: float = ...
) -> Optimum: ...
def clear(
    market: Market | OffersMarket,
    certificate_seconds: float = 0,
    progress: Progress = no_progress,
    solver_seconds: float = SOLVER_SECONDS,
) -> Clearing | Optimum:
    """Winners, what decides their payments, and a certificate.

    `certificate_seconds` go to tightening a greedy's certificate, and to nothing else. The search for the optimum of
    an `OffersMarket` raises `Unsolved` after `solver_seconds`. An exception from `progress` stops the work.
    """
    if isinstance(market, OffersMarket):
        return clear_offers(market, solver_seconds, progress)
    if isinstance(market, GoodsMarket):
        return clear_goods(market, certificate_seconds, progress)
    return clear_network(market, certificate_seconds, progress)


def clear_by_fallback(
    market: OffersMarket, certificate_seconds: float = 0, progress: Progress = no_progress
) -> Clearing:
    """Each offer as a bid of its surplus under greedy-1. After the goods comes one of supply 1 for each group."""
    supplies, bids = with_groups_as_goods(market)
    zeros = np.zeros_like(supplies)
    return clear(GoodsMarket(Rule.GREEDY_1, supplies, zeros, zeros, bids), certificate_seconds, progress)


def prove_bound(market: GoodsMarket, won: Flags, seconds: float, progress: Progress = no_progress) -> ProvedBound:
    """The best welfare, with its proof, or the least bound on it that is proved in time. `won` is any allocation."""
    count = len(market.bids.values)
    offers = OffersMarket(market.supplies, market.bids, ints(np.arange(count)), ints(np.full(count, NOBODY)))
    return bound_offers(offers, won, seconds, progress)


def best_allocation(market: OffersMarket, seconds: float) -> ProvedBound:
    """The best allocation found in time, with no payments and no tie rules, and a bound that none can beat."""
    return bound_offers(market, np.zeros(len(market.bidders), np.bool_), seconds, no_progress)

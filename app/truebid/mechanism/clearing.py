"""The one way into the mechanism."""

import time

import numpy as np

from truebid.mechanism.goods.clearing import clear_goods
from truebid.mechanism.goods.first_order import descend
from truebid.mechanism.markets import (
    Bundles,
    Clearing,
    Demands,
    GoodsMarket,
    Market,
    NetworkMarket,
    Progress,
    ints,
    no_progress,
)
from truebid.mechanism.network.clearing import clear_network
from truebid.mechanism.rules import Rule


def clear(market: Market, certificate_seconds: float = 0, progress: Progress = no_progress) -> Clearing:
    """Winners, critical values and a certificate. The seconds go to tightening the certificate, and to nothing else."""
    if isinstance(market, GoodsMarket):
        return clear_goods(market, certificate_seconds, progress)
    return clear_network(market, certificate_seconds, progress)


def compile_kernels() -> None:
    """Compile or load every kernel, by clearing two tiny markets, so that no real auction waits for that."""
    one, zero = ints([1]), ints([0])
    goods = GoodsMarket(Rule.GREEDY_1, one, zero, zero, Bundles.of([({0: 1}, 3), ({0: 1}, 2)]))
    list(descend(goods.supplies, goods.bids, clear(goods).won, np.zeros(1), time.monotonic() + 60))
    demands = Demands(ints([0, 0]), ints([1, 1]), ints([1, 1]), ints([3, 2]))
    clear(NetworkMarket(False, zero, one, ints([1, 1, 1]), 0, demands))

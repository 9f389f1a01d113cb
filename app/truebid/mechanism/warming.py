"""Compiles every kernel ahead of need."""

import time

import numpy as np

from truebid.mechanism.compiled import stop_interpreting
from truebid.mechanism.goods.clearing import clear_goods
from truebid.mechanism.goods.first_order import descend
from truebid.mechanism.goods.shortfalls import find_earlier
from truebid.mechanism.markets import NOBODY, Bundles, Demands, GoodsMarket, NetworkMarket, indices, ints, no_progress
from truebid.mechanism.network.clearing import clear_network
from truebid.mechanism.optimal.awards.descent import compile_descent
from truebid.mechanism.rules import Rule


def compile_kernels() -> None:
    """Compile or load every kernel, by clearing tiny markets, so that no real auction waits for that."""
    stop_interpreting()
    compile_descent()
    one, zero = ints([1]), ints([0])
    supplies, zeros = ints([10**9 - 2, 10**9 - 1, 10**9]), ints([0, 0, 0])
    bids = Bundles.of([({0: 10**9 - 2, 1: units, 2: 1}, 10**15) for units in (1, 2)])  # too long to compare in words
    goods = GoodsMarket(Rule.GREEDY_1, supplies, zeros, zeros, bids)
    won = clear_goods(goods, 0, no_progress).won
    list(descend(goods.supplies, goods.bids, won, np.zeros(3), time.monotonic() + 60))
    find_earlier(Bundles.of([({0: 1}, 3)]), zero, indices([NOBODY]), Bundles.of([({0: 1}, 1), ({0: 2}, 2)]), 1)
    demands = Demands(ints([0, 0]), ints([1, 1]), ints([1, 1]), ints([3, 2]))
    clear_network(NetworkMarket(False, zero, one, ints([1, 1, 1]), 0, demands), 0, no_progress)

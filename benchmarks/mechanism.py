"""Allocation, all critical values and the closed-form certificate, in memory, beside a stable argsort."""

from functools import partial

import numpy as np

from benchmarks import markets
from benchmarks.figures import Figures, at_most, best_seconds
from truebid.mechanism.clearing import clear, compile_kernels

MILLION = 1_000_000
HARD_MARKETS = {
    "99% of ranks tied": markets.tied_market,
    "16 goods of supply 100,000": partial(markets.random_market, goods=16, supply=(100_000, 100_000)),
    "quantities of 1 to 10": partial(markets.random_market, quantity=10),
    "one good in every bundle": markets.hub_market,
    "losers blocked twice": markets.blocked_twice_market,
    "small holders and large losers": markets.small_holders_market,
    "32 goods that run out together": markets.used_up_market,
    "bundles of 16,000 goods on unlike supplies": markets.long_bundles_market,
}
HARDEST_MARKETS = {
    "goods run out together, and losers want 5": partial(markets.used_up_market, wanted=5),
    "the same with quantities of 1 to 5": partial(markets.used_up_market, wanted=6, quantity=5),
    "4 goods in every bundle, quantities to 1,000": partial(
        markets.used_up_market, held=4, wanted=4, quantity=1000, goods=4
    ),
    "bundles of 8 on unlike supplies": partial(markets.long_bundles_market, length=8),
}
"""These need the index of shortfalls, or Python's integers, for most bids. What matters is how their time grows."""


def seconds_to_clear_and_to_sort(count: int, goods: int, rounds: int = 9) -> tuple[float, float]:
    """In turns, so that both meet the same noise."""
    market, floats = markets.random_market(count, goods), np.random.default_rng(0).random(count)
    jobs = (partial(clear, market), partial(np.argsort, floats, kind="stable"))
    clearing, sorting = np.min([[best_seconds(job, 1) for job in jobs] for _ in range(rounds)], axis=0)
    return clearing, sorting


def measure() -> Figures:
    compile_kernels()
    large, large_sort = seconds_to_clear_and_to_sort(MILLION, 10_000)
    yield f"1,000,000 bids in {large:.3f} s, beside an argsort in {large_sort:.3f} s", at_most(large / large_sort, 2)
    for name, make in HARD_MARKETS.items():
        seconds = best_seconds(partial(clear, make(MILLION)), 3)
        yield f"{name}: {seconds:.3f} s, beside the case above", at_most(seconds / large, 3)
    for name, make in HARDEST_MARKETS.items():
        tenth, whole = (best_seconds(partial(clear, make(count)), 1) for count in (MILLION // 10, MILLION))
        yield f"{name}: {whole:.2f} s, beside a tenth as many bids", at_most(whole / tenth, 25)
    for goods in (10_000, 1_000):
        small, small_sort = seconds_to_clear_and_to_sort(MILLION // 10, goods)
        growth, sort_growth = large / small, large_sort / small_sort
        label = f"Growth from 100,000 bids on {goods:,} goods: {growth:.1f}, beside the argsort's {sort_growth:.1f}"
        yield label, at_most(growth / sort_growth, 1.5)

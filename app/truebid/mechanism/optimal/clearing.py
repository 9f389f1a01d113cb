"""Finds and proves the best allocation, and then the best one without each winner."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from truebid.mechanism.markets import Flags, Progress
from truebid.mechanism.optimal.matrix import Matrix, with_groups_as_goods
from truebid.mechanism.optimal.model import Alternative, OffersMarket, Optimum, ProvedBound
from truebid.mechanism.optimal.provers import ByPrices, BySplitsAlone
from truebid.mechanism.optimal.search import Search, Solver
from truebid.mechanism.optimal.ties import settle_ties
from truebid.mechanism.optimal.watch import Watch
from truebid.refusals import Unsolved

HANDFUL = 8
"""So many offers have at most 256 allocations."""


def clear_offers(market: OffersMarket, seconds: float, progress: Progress) -> Optimum:
    """Raises `Unsolved` unless everything is proved in the time."""
    watch = Watch(seconds, progress)
    watch.begin("Searching for the best allocation")
    supplies, offers = with_groups_as_goods(market)
    matrix = Matrix(supplies, offers)
    prover = BySplitsAlone(matrix) if matrix.count <= HANDFUL else ByPrices(matrix, len(supplies), watch)
    best = prover.best()
    winners = settle_ties(matrix, best.allocation, watch.check)
    won = np.zeros(matrix.count, np.bool_)
    won[list(winners)] = True

    watch.begin("Proving payments")
    without: dict[int, Alternative] = {}
    bidders = sorted(set(market.bidders[won].tolist()))
    for bidder in bidders:
        other = prover.best_of(market.bidders != bidder, won)
        leave, enter = sorted(winners - other.allocation), sorted(other.allocation - winners)
        without[bidder] = Alternative(leave, enter, other.total, other.steps)
        watch.reach(len(without) / len(bidders))
    return Optimum(won, replace(best, allocation=winners), without, prover.preamble())


def bound_offers(market: OffersMarket, start: Flags, seconds: float, progress: Progress) -> ProvedBound:
    """Whatever is proved in the time. `start` is any allocation."""
    watch = Watch(seconds, progress)
    supplies, offers = with_groups_as_goods(market)
    solver = Solver(Matrix(supplies, offers), len(supplies), watch)
    search = Search.of_all(solver, start)
    with suppress(Unsolved):
        watch.begin("Proving the bound")
        search.prepare()
        search.finish()
    prices = search.root.prices
    best = search.solution(prices)
    return ProvedBound(search.upper_bound(), best, solver.writer.preamble(solver.relaxation.matrix, prices))

"""Finds and proves the best allocation, and then the best one without each winner."""

from contextlib import suppress

import numpy as np

from truebid.mechanism.markets import NOBODY, Certificate, Flags, Progress, ints
from truebid.mechanism.optimal.matrix import Exact, Matrix, with_groups_as_goods
from truebid.mechanism.optimal.model import OffersMarket, Optimum, Preamble, ProvedBound, Solution, Unsolved
from truebid.mechanism.optimal.search import Search, Solver
from truebid.mechanism.optimal.ties import settle_ties
from truebid.mechanism.optimal.watch import Watch


def clear_offers(market: OffersMarket, seconds: float, progress: Progress) -> Optimum:
    watch = Watch(seconds, progress)
    watch.begin("Searching for the best allocation")
    matrix = Matrix(*with_groups_as_goods(market))
    solver, everyone = Solver(matrix, watch), np.ones(matrix.count, np.bool_)
    prices = solver.relaxation.solve((), everyone).prices
    search = Search(solver, everyone, prices, ())
    search.run()
    best = Solution(settle_ties(matrix, search.best, watch.check), search.total, search.steps(search.total))
    won = np.zeros(matrix.count, np.bool_)
    won[list(best.allocation)] = True

    watch.begin("Proving payments")
    without: dict[int, Solution] = {}
    winners = np.unique(market.bidders[won]).tolist()
    for bidder in winners:
        others = market.bidders != bidder
        search = Search(solver, others, prices, np.flatnonzero(won & others).tolist())
        search.run()
        without[bidder] = Solution(search.best, search.total, search.steps(search.total))
        watch.reach(len(without) / len(winners))
    taken = np.repeat(won, np.diff(market.offers.starts))
    sold = ints(np.bincount(market.offers.goods[taken], market.offers.quantities[taken], len(market.supplies)))
    return Optimum(won, sold, best, without, _certificate(market, matrix, prices), _preamble(matrix, prices))


def bound_offers(market: OffersMarket, won: Flags, seconds: float, progress: Progress) -> ProvedBound:
    watch = Watch(seconds, progress)
    matrix = Matrix(*with_groups_as_goods(market))
    prices = matrix.no_prices()
    search = Search(Solver(matrix, watch), np.ones(matrix.count, np.bool_), prices, np.flatnonzero(won).tolist())
    with suppress(Unsolved):
        watch.begin("Proving the bound")
        search.run()
    bound = search.upper_bound()
    return ProvedBound(bound, Solution(search.best, search.total, search.steps(bound)), _preamble(matrix, prices))


def _preamble(matrix: Matrix, prices: Exact) -> Preamble:
    cliques = [" ".join(map(str, clique.tolist())) for clique in matrix.cliques]
    return Preamble(matrix.digits, cliques, matrix.written(prices, np.flatnonzero(prices)))


def _certificate(market: OffersMarket, matrix: Matrix, root_prices: Exact) -> Certificate:
    """The goods' prices, in as many digits as a word has room for, and the bound that they prove by themselves."""
    digits = min(matrix.digits, len(str(2**62 // matrix.top)) - 1)
    prices = np.zeros(len(market.supplies), object)
    for name, price in zip(matrix.names, root_prices.tolist(), strict=False):
        if name < len(prices):
            prices[name] = price // 10 ** (matrix.digits - digits)
    offers = market.offers
    costs = np.add.reduceat(prices[offers.goods] * offers.quantities, offers.starts[:-1])
    gains = (offers.values.astype(object) * 10**digits - costs).tolist()
    best: dict[object, int] = {}
    for offer, key in enumerate(zip(market.bidders.tolist(), market.groups.tolist(), strict=True)):
        group = offer if key[1] == NOBODY else key
        best[group] = max(best.get(group, 0), gains[offer])
    bound = int(prices @ market.supplies) + sum(best.values())
    return Certificate(ints(prices), digits, bound // 10**digits, "lp")

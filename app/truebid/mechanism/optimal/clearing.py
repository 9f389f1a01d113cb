"""Finds and proves the best allocation, and then the best one without each winner."""

from contextlib import suppress
from itertools import count

import numpy as np

from truebid.mechanism.markets import NOBODY, Certificate, Flags, Progress, ints
from truebid.mechanism.optimal.matrix import Exact, Matrix, with_groups_as_goods
from truebid.mechanism.optimal.model import Alternative, OffersMarket, Optimum, ProvedBound, Solution
from truebid.mechanism.optimal.search import Search, Solver
from truebid.mechanism.optimal.ties import settle_ties
from truebid.mechanism.optimal.watch import Watch
from truebid.refusals import Unsolved

MAX_PROOF_BYTES = 100 * 2**20
_SPLITS_BEFORE_CUTS = 50
"""Most searches without a winner end sooner than cuts of their own would pay."""


def clear_offers(market: OffersMarket, seconds: float, progress: Progress) -> Optimum:
    watch = Watch(seconds, progress)
    watch.begin("Searching for the best allocation")
    solver, search = _begin(market, np.zeros(len(market.bidders), np.bool_), watch)
    relaxation = solver.relaxation
    search.relax(exactly=True)
    certificate = _certificate(market, relaxation.matrix, search.root.prices)
    search.tighten()
    search.lighten()
    shared, basis = search.root.prices, relaxation.basis()
    _finish(search, watch)
    winners = settle_ties(relaxation.matrix, np.flatnonzero(search.best).tolist(), watch.check)
    best = Solution(winners, search.total, search.steps(shared))
    won = np.zeros(len(market.bidders), np.bool_)
    won[list(winners)] = True

    watch.begin("Proving payments")
    without: dict[int, Alternative] = {}
    bidders = np.unique(market.bidders[won]).tolist()
    for bidder in bidders:
        if solver.writer.size > MAX_PROOF_BYTES:
            raise Unsolved(f"The proof of the payments would be larger than {MAX_PROOF_BYTES >> 20} MB.")
        relaxation.restore(basis)
        without[bidder] = _best_without(solver, market.bidders != bidder, won, best.total, shared)
        relaxation.keep_rows(np.arange(len(relaxation.matrix.rows)) < len(shared))
        watch.reach(len(without) / len(bidders))
    taken = np.repeat(won, np.diff(market.offers.starts))
    sold = ints(np.bincount(market.offers.goods[taken], market.offers.quantities[taken], len(market.supplies)))
    return Optimum(won, sold, best, without, certificate, solver.writer.preamble(relaxation.matrix, shared))


def bound_offers(market: OffersMarket, won: Flags, seconds: float, progress: Progress) -> ProvedBound:
    watch = Watch(seconds, progress)
    solver, search = _begin(market, won, watch)
    with suppress(Unsolved):
        watch.begin("Proving the bound")
        search.relax()
        search.tighten()
        search.lighten()
        _finish(search, watch)
    shared = search.root.prices
    best = Solution(frozenset(np.flatnonzero(search.best).tolist()), search.total, search.steps(shared))
    return ProvedBound(search.upper_bound(), best, solver.writer.preamble(solver.relaxation.matrix, shared))


def _begin(market: OffersMarket, start: Flags, watch: Watch) -> tuple[Solver, Search]:
    supplies, offers = with_groups_as_goods(market)
    matrix = Matrix(supplies, offers)
    solver = Solver(matrix, len(supplies), watch)
    return solver, Search(solver, np.ones(matrix.count, np.bool_), start, matrix.padded())


def _finish(search: Search, watch: Watch) -> None:
    """Progress is the share of the first gap, between the bound and the best allocation, that has been closed."""
    gap = search.upper_bound() - search.total
    while not search.finished:
        search.split()
        watch.reach(1 - (search.upper_bound() - search.total) / gap)


def _best_without(solver: Solver, others: Flags, won: Flags, surplus: int, shared: Exact) -> Alternative:
    solver.watch.check()
    search = Search(solver, others, won & others, shared)

    def settled() -> bool:
        """What nothing beats with the bidder, nothing beats without it."""
        return search.finished or search.total == surplus

    if not settled():
        search.relax()
    for splits in count():
        if settled():
            break
        if splits == _SPLITS_BEFORE_CUTS:
            search.relax()
            search.tighten()
        else:
            search.split()
    steps = [] if search.total == surplus else search.steps(shared)
    solver.writer.forget_cuts()
    leave, enter = np.flatnonzero(won & ~search.best), np.flatnonzero(search.best & ~won)
    return Alternative(leave.tolist(), enter.tolist(), search.total, steps)


def _certificate(market: OffersMarket, matrix: Matrix, root_prices: Exact) -> Certificate:
    """The goods' prices, in as many digits as a word has room for, and the bound that they prove by themselves."""
    digits = min(matrix.digits, len(str(2**62 // matrix.top)) - 1)
    prices = np.zeros(len(market.supplies), object)
    for row, price in zip(matrix.rows, root_prices.tolist(), strict=True):
        if isinstance(row, int) and row < len(prices):
            prices[row] = price // 10 ** (matrix.digits - digits)
    offers = market.offers
    costs = np.add.reduceat(prices[offers.goods] * offers.quantities, offers.starts[:-1])
    gains = (offers.values.astype(object) * 10**digits - costs).tolist()
    best: dict[object, int] = {}
    for offer, key in enumerate(zip(market.bidders.tolist(), market.groups.tolist(), strict=True)):
        group = offer if key[1] == NOBODY else key
        best[group] = max(best.get(group, 0), gains[offer])
    bound = int(prices @ market.supplies) + sum(best.values())
    return Certificate(ints(prices), digits, bound // 10**digits, "lp")

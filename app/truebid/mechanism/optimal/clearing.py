"""Finds and proves the best allocation, and then the best one without each winner."""

import json
from contextlib import suppress
from dataclasses import asdict, replace

import numpy as np

from truebid.mechanism.markets import Flags, Progress
from truebid.mechanism.optimal.allowance import Allowance, NotQuick
from truebid.mechanism.optimal.matrix import Matrix, with_groups_as_goods
from truebid.mechanism.optimal.model import Alternative, OffersMarket, Optimum, Preamble, ProvedBound, Solution
from truebid.mechanism.optimal.provers import ByPrices, BySplitsAlone
from truebid.mechanism.optimal.search import Search, Solver
from truebid.mechanism.optimal.ties import settle_ties
from truebid.mechanism.optimal.watch import GaveUp, Watch, opened, percent_short, sealed
from truebid.refusals import Unsolved

HANDFUL = 8
"""So many offers have at most 256 allocations."""


def clear_offers(market: OffersMarket, seconds: float, progress: Progress, saved: object = None) -> Optimum:
    """Finds and proves the best allocation and the best without each winner.

    Raises `GaveUp` unless everything is proved in the time. `saved` is what an earlier `GaveUp` holds.
    """
    return _Close(market, Watch(seconds, progress), saved).run()


def clear_offers_if_quick(
    market: OffersMarket, seconds: float, progress: Progress, saved: object = None, without_each: bool = True
) -> Optimum | None:
    """As `clear_offers`, but None where that takes many cases and lemmas or tables would take few."""
    close = _Close(market, Watch(seconds, progress), saved, without_each)
    if isinstance(close.prover, ByPrices):
        close.prover.solver.before_lp = Allowance(close.matrix).spend
    try:
        return close.run()
    except NotQuick:
        return None


class _Close:
    def __init__(self, market: OffersMarket, watch: Watch, saved: object, without_each: bool = True) -> None:
        self._market, self._watch, self._without_each = market, watch, without_each
        self._earlier = json.loads(opened(self._identity(), saved) or "null") if saved else None
        supplies, offers = with_groups_as_goods(market)
        self.matrix = matrix = Matrix(supplies, offers)
        self.prover = BySplitsAlone(matrix) if matrix.count <= HANDFUL else ByPrices(matrix, len(supplies), watch)
        self._best: Solution | None = None
        self._is_of_resumed_search = False
        """If so, a search that was never stopped might have found another allocation with the same total."""
        self._without: dict[int, Alternative] = {}

    def run(self) -> Optimum:
        try:
            return self._optimum()
        except Unsolved as refusal:
            raise self._gave_up(refusal) from None

    def _optimum(self) -> Optimum:
        market, prover, watch = self._market, self.prover, self._watch
        watch.begin("Searching for the best allocation")
        self._best = best = self._resumed() or prover.best()
        if self._is_of_resumed_search:
            fresh = ByPrices(self.matrix, len(self.matrix.supplies), watch)
            self._best = best = replace(best, allocation=fresh.first_with(best.total))
            self._is_of_resumed_search = False
        winners = settle_ties(self.matrix, best.allocation, watch.check)
        won = np.zeros(self.matrix.count, np.bool_)
        won[list(winners)] = True

        watch.begin("Proving payments")
        bidders = sorted(set(market.bidders[won].tolist())) if self._without_each else []
        for bidder in bidders:
            if bidder not in self._without:
                other = prover.best_of(market.bidders != bidder, won)
                leave, enter = sorted(winners - other.allocation), sorted(other.allocation - winners)
                self._without[bidder] = Alternative(leave, enter, other.total, other.steps)
            watch.reach(len(self._without) / len(bidders))
        return Optimum(won, replace(best, allocation=winners), self._without, prover.preamble())

    def _identity(self) -> str:
        market = self._market
        return repr([each.tolist() for each in (market.supplies, *market.offers, market.bidders, market.groups)])

    def _resumed(self) -> Solution | None:
        """The best allocation, going on from what an earlier search saved. None if that is of no use."""
        if not (found := self._earlier) or not isinstance(self.prover, ByPrices):
            return None
        allocation, self._is_of_resumed_search = frozenset(found["allocation"]), found["resumed"]
        if found["steps"] is None or not self.prover.adopt(Preamble(**found["preamble"])):
            best = self.prover.best(allocation)
            self._is_of_resumed_search |= best.allocation != allocation
            return best
        self._without = {int(bidder): Alternative(**other) for bidder, other in found["without"].items()}
        return Solution(allocation, found["total"], found["steps"])

    def _gave_up(self, refusal: Unsolved) -> GaveUp:
        best, search = self._best, self.prover.first if isinstance(self.prover, ByPrices) else None
        if best:
            found = {"allocation": sorted(best.allocation), "total": best.total, "steps": best.steps}
            found["resumed"] = self._is_of_resumed_search
            without = {bidder: asdict(other) for bidder, other in self._without.items()}
            text = json.dumps(found | {"preamble": self.prover.preamble().document(), "without": without})
            return GaveUp.of(refusal, 0, sealed(self._identity(), text), is_proved=True)
        percent = percent_short(search.total, search.upper_bound()) if search else None
        found = {"allocation": np.flatnonzero(search.best).tolist() if search else [], "steps": None}
        found["resumed"] = bool(self._earlier)
        if self._earlier and (
            not search or search.total <= self.matrix.surpluses[self._earlier["allocation"]].sum(dtype=object)
        ):
            found = self._earlier
        return GaveUp.of(refusal, percent, sealed(self._identity(), json.dumps(found)))


def bound_offers(market: OffersMarket, start: Flags, seconds: float, progress: Progress) -> ProvedBound:
    """The lowest bound that is proved in the time. `start` is any allocation."""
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

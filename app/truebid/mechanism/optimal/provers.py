"""Two ways to find and prove the best allocation, first of all offers and then without one winner at a time."""

from collections.abc import Collection
from itertools import count

import numpy as np

from truebid.mechanism.markets import Flags
from truebid.mechanism.optimal.matrix import Matrix
from truebid.mechanism.optimal.model import Preamble, Solution
from truebid.mechanism.optimal.search import Search, Solver
from truebid.mechanism.optimal.watch import Watch
from truebid.refusals import Unsolved

MAX_PROOF_BYTES = 100 * 2**20

_SPLITS_BEFORE_CUTS = 50
"""Most searches without a winner end sooner than cuts of their own would pay."""


class BySplitsAlone:
    """Proves with all prices at 0, which for a handful of offers is quicker than starting an LP."""

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._surpluses: list[int] = matrix.surpluses.tolist()

    def best(self) -> Solution:
        everyone = np.ones(self._matrix.count, np.bool_)
        return self.best_of(everyone, ~everyone)

    def best_of(self, allowed: Flags, winners: Flags) -> Solution:
        surpluses, ask, steps = self._surpluses, self._matrix.ask, []
        best = np.flatnonzero(allowed & winners).tolist()

        def worth(offers: list[int]) -> int:
            return sum(surpluses[offer] for offer in offers)

        def explore(won: list[int], open_: list[int], left: list[int]) -> None:
            nonlocal best
            best = max(best, won, key=worth)
            if worth(won + open_) <= worth(best):
                steps.append("leaf")
                return
            offer, *others = open_
            steps.append(f"split {offer}")
            after = left.copy()
            for row, quantity in ask(offer).items():
                after[row] -= quantity
            fitting = [other for other in others if all(need <= after[row] for row, need in ask(other).items())]
            explore([*won, offer], fitting, after)
            explore(won, others, left)

        offers = sorted(np.flatnonzero(allowed).tolist(), key=lambda offer: -surpluses[offer])
        explore([], offers, self._matrix.supplies.tolist())
        return Solution(frozenset(best), worth(best), steps)

    def preamble(self) -> Preamble:
        return Preamble(0, [], "")


class ByPrices:
    """Proves by LP prices. The searches without a winner start from the cuts, prices and basis of the first."""

    def __init__(self, matrix: Matrix, goods: int, watch: Watch) -> None:
        self.solver = Solver(matrix, goods, watch)
        self._relaxation, self._watch = self.solver.relaxation, watch
        self.first: Search | None = None
        """The search of all offers, once it has begun."""

    def best(self, start: Collection[int] = ()) -> Solution:
        """Finds and proves the best allocation. `start` is any allocation."""
        search = self._prepared()
        search.consider(np.isin(np.arange(len(search.best)), list(start)))
        search.finish()
        return search.solution(self._prices)

    def first_with(self, total: int) -> frozenset[int]:
        """The allocation that `best` ends with when it has no start. Premise: this is the best total."""
        search = self._prepared()
        while search.total < total:
            search.split()
        return frozenset(np.flatnonzero(search.best).tolist())

    def adopt(self, earlier: Preamble) -> bool:
        """Takes the place of `best`, if it would give an earlier search's preamble, whose steps then hold."""
        self._prepared()
        self.solver.writer.number_cuts(earlier.cuts)
        return self.preamble() == earlier

    def _prepared(self) -> Search:
        if not self.first:
            self.first = Search.of_all(self.solver, np.zeros(self._relaxation.matrix.count, np.bool_))
            self.first.prepare()
            self._prices, self._basis = self.first.root.prices, self._relaxation.basis()
        return self.first

    def best_of(self, allowed: Flags, winners: Flags) -> Solution:
        """The best allocation of the allowed offers. Premise: `best` came first.

        A total that equals the winners' needs no steps, since nothing beats that.
        """
        self._watch.check()
        self.first = None  # Its tree may be large.
        if self.solver.writer.size > MAX_PROOF_BYTES:
            raise Unsolved(f"The proof of the payments would be larger than {MAX_PROOF_BYTES >> 20} MB.")
        surplus = self._relaxation.matrix.total(winners)
        self._relaxation.restore(self._basis)
        search = Search(self.solver, allowed, allowed & winners, self._prices)
        for turn in count():
            if search.finished or search.total == surplus:
                break
            if turn == 0:
                search.relax()
            elif turn == _SPLITS_BEFORE_CUTS:
                search.relax()
                search.tighten()
            else:
                search.split()
        solution = search.solution(self._prices, proved=search.total < surplus)
        self._relaxation.keep_rows(np.arange(len(self._relaxation.matrix.rows)) < len(self._prices))
        self.solver.writer.forget_cuts()
        return solution

    def preamble(self) -> Preamble:
        return self.solver.writer.preamble(self._relaxation.matrix, self._prices)

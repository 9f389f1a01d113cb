"""Best-first branch and bound. Every bound is computed in whole numbers, from prices that an LP proposes."""

import heapq
from collections.abc import Callable
from itertools import count
from math import inf
from typing import NamedTuple, Self

import numpy as np

from truebid.mechanism.markets import Flags, Floats
from truebid.mechanism.optimal.cases import Case, Doubt
from truebid.mechanism.optimal.cliques import Conflicts
from truebid.mechanism.optimal.matrix import Cut, Exact, Matrix, Region
from truebid.mechanism.optimal.model import Solution
from truebid.mechanism.optimal.relaxation import WHOLE, Proposal, Relaxation
from truebid.mechanism.optimal.roundings import violated_roundings
from truebid.mechanism.optimal.splitting import Splitter
from truebid.mechanism.optimal.watch import Watch
from truebid.mechanism.optimal.writing import Writer
from truebid.refusals import Unsolved

MAX_TREE_BYTES = 300 * 2**20
_CASE_BYTES = 1000

_MOST_ROUNDS, _MOST_STALLS, _CUTS_A_ROUND = 50, 2, 50
_STALL = 50
"""A round of cuts has stalled if it closes less than one part in so many of the gap."""
_MOST_TRIALS, _LETDOWN = 6, 10
"""Another split is tried only if it promises so many times what the best one so far has achieved."""
_PRECISION = 10**8
"""The LP is not trusted with less than one part in so many of the largest surplus."""


class _Trial(NamedTuple):
    score: float
    """The product of the falls of the two bounds, and unbeatable if either case is closed."""
    offer: int
    wins: Case
    loses: Case


class Solver:
    """What the searches of one market share."""

    def __init__(self, matrix: Matrix, goods: int, watch: Watch) -> None:
        self.watch = watch
        self.relaxation = Relaxation(matrix, watch)
        self.conflicts = Conflicts(matrix, watch.check)
        self.splitter = Splitter(matrix.surpluses)
        self.writer = Writer(goods, watch)
        self.before_lp: Callable[[Search], None] = lambda search: None


class Search:
    """A search for the best allocation of the allowed offers. Wherever it is stopped, its tree proves `upper_bound`."""

    def __init__(self, solver: Solver, allowed: Flags, start: Flags, prices: Exact) -> None:
        """`start` is any allocation of those offers, and `prices` are any prices."""
        self._solver, self._lp = solver, solver.relaxation
        self.best, self.total = start, self._matrix.total(start)
        self._open = allowed & (self._matrix.surpluses > 0)
        self._whole = self._matrix.region(self._open)
        gains = self._matrix.gains(prices)
        self._plant(Proposal(np.zeros(len(start)), prices, gains, self._matrix.bound(self._whole, prices, gains)))

    @classmethod
    def of_all(cls, solver: Solver, start: Flags) -> Self:
        return cls(solver, np.ones(len(start), np.bool_), start, solver.relaxation.matrix.padded())

    @property
    def _matrix(self) -> Matrix:
        return self._lp.matrix

    @property
    def _limit(self) -> int:
        """A case whose bound is below this holds nothing better than the best so far."""
        return (self.total + 1) * self._matrix.scale

    @property
    def finished(self) -> bool:
        return not self._waiting or self._waiting[0][-1].bound < self._limit

    def upper_bound(self) -> int:
        return self.total if self.finished else self._waiting[0][-1].bound // self._matrix.scale

    def solution(self, shared: Exact, proved: bool = True) -> Solution:
        """The best so far, with the proof of `upper_bound` that starts from these prices."""
        matrix, writer = self._matrix, self._solver.writer
        prices = matrix.padded(self.root.prices)
        steps = writer.steps(matrix, shared, prices, self._tree, self.upper_bound()) if proved else []
        return Solution(frozenset(np.flatnonzero(self.best).tolist()), self.total, steps)

    def prepare(self) -> None:
        """Solves and tightens the root, and then leaves the offers that are far from winning out of the LP."""
        self.relax(exactly=True)
        self.tighten()
        self._lp.dismiss_hopeless(self.root.gains)
        self._plant(self.root)

    def finish(self) -> None:
        """Splits until no case is open. Its progress is the share that it has closed of the present gap."""
        gap = self.upper_bound() - self.total
        while not self.finished:
            self.split()
            self._solver.watch.reach(1 - (self.upper_bound() - self.total) / gap)

    def relax(self, exactly: bool = False) -> None:
        """Starts again from the LP of all allowed offers. Unless `exactly`, any prices do that finish the search."""
        self._whole = self._matrix.region(self._open)
        self._plant(self._propose(self._whole, 0 if exactly else self._limit))

    def tighten(self) -> None:
        """Adds cuts for as long as they help, and keeps those that bind. Premise: `relax` came last."""
        first_new, stalls = len(self._matrix.rows), 0
        for _ in range(_MOST_ROUNDS):
            if self.finished or stalls == _MOST_STALLS or not (cuts := self._cuts()):
                return
            before = self.root.bound
            self._lp.add_cuts(cuts)
            self.relax(exactly=True)
            stalls += (before - self.root.bound) * _STALL < before - self._limit
            slack = np.isin(-1 - np.arange(len(self._matrix.rows)), self._lp.basic())
            kept = ~slack | (self.root.prices > 0)
            kept[:first_new] = True
            self._lp.keep_rows(kept)
            self._whole = self._matrix.region(self._open)
            self._plant(self.root._replace(prices=self.root.prices[kept]))

    def _cuts(self) -> list[Cut]:
        most, matrix = max(_CUTS_A_ROUND, len(self._matrix.rows) // 5), self._matrix
        cuts = self._solver.conflicts.violated(self.root.shares, self.root.gains, most)
        cuts = cuts or violated_roundings(self._lp, self.root.shares, most, self._solver.watch.check)
        room = matrix.cut_units - int(matrix.supplies[matrix.first_cut :].sum())
        return cuts[: np.count_nonzero(np.cumsum([cut.supply for cut in cuts]) <= room)]

    def split(self) -> None:
        """Splits the open case with the highest bound. Premise: the search is not finished, and `relax` was called."""
        if self._bytes > MAX_TREE_BYTES:
            raise Unsolved("The search for the best allocation and its payments needs more memory than it may use.")
        case = self._waiting[0][-1]
        assert case.doubt
        trials: list[_Trial] = []
        for place, promise in self._solver.splitter.ranked(case.doubt.offers, case.doubt.shares)[:_MOST_TRIALS]:
            if any(trial.score * _LETDOWN >= promise for trial in trials):
                break
            trials.append(self._try(case.bound, case.doubt, place))
        best = max(trials, key=lambda trial: trial.score)
        case.offer, case.parts, case.doubt = best.offer, (best.wins, best.loses), None
        heapq.heappop(self._waiting)
        self._wait(best.loses)
        self._wait(best.wins)

    def _try(self, bound: int, doubt: Doubt, place: int) -> _Trial:
        # The proof's "drop" at the root rules out the others, and more if a better allocation is found later.
        undropped = self._open & (self.root.gains >= self._limit - self.root.bound)
        offer = int(doubt.offers[place])
        self._lp.restore(doubt.basis)
        loses = self._explore(undropped, doubt.won, (*doubt.lost, offer))
        wins = self._explore(undropped, (*doubt.won, offer), doubt.lost)
        if_won, if_lost = (max(bound - part.bound, 0) // self._matrix.scale for part in (wins, loses))
        self._solver.splitter.learn(offer, float(doubt.shares[place]), if_won, if_lost)
        return _Trial((if_won + 1) * (if_lost + 1) if wins.doubt and loses.doubt else inf, offer, wins, loses)

    def _plant(self, root: Proposal) -> None:
        self.root = root
        self._waiting: list[tuple[int, int, Case]] = []
        self._order, self._bytes = count(), 0
        self._tree = self._case(self._whole, root, (), ())
        self._wait(self._tree)

    def _wait(self, case: Case) -> None:
        """Among equal bounds the newest case comes first, so that the search gets down to an allocation."""
        if case.doubt:
            heapq.heappush(self._waiting, (-(case.bound // self._matrix.scale), -next(self._order), case))

    def _explore(self, undropped: Flags, won: tuple[int, ...], lost: tuple[int, ...]) -> Case:
        region = self._matrix.region(undropped, won, lost)
        return self._case(region, self._propose(region, self._limit), won, lost)

    def _propose(self, region: Region, limit: int) -> Proposal:
        matrix = self._matrix
        self._solver.before_lp(self)
        if region.open.any():
            proposal = self._lp.solve(region, limit)
        else:
            prices = matrix.padded()
            proposal = Proposal(np.zeros(matrix.count), prices, matrix.gains(prices), region.total * matrix.scale)
        if proposal.bound >= self._limit:
            self._round(region, proposal.shares)
        if 0 <= proposal.bound - self._limit < matrix.top * matrix.scale // _PRECISION:
            refined = self._lp.refine(region, proposal, proposal.bound - self.total * matrix.scale)
            self._round(region, refined.shares)
            return refined if refined.bound <= proposal.bound else proposal
        return proposal

    def _case(self, region: Region, proposal: Proposal, won: tuple[int, ...], lost: tuple[int, ...]) -> Case:
        rows = np.flatnonzero((proposal.prices != self.root.prices) & (region.left > 0))
        case = Case(proposal.bound, int(region.left.sum()), rows, proposal.prices[rows])
        self._bytes += _CASE_BYTES + len(rows) * (64 if case.prices.dtype == object else 16)
        if case.bound >= self._limit:
            shares = proposal.shares
            offers = np.flatnonzero(region.open & (shares > WHOLE) & (shares < 1 - WHOLE))
            if not len(offers):  # The LP is too coarse to see what is wrong, as with one unit in a billion.
                offers = np.array(
                    [np.argmax(np.where(region.open, np.minimum(shares, 1 - shares) + shares * WHOLE, -1))]
                )
            case.doubt = Doubt(won, lost, offers, shares[offers], self._lp.basis())
            self._bytes += 16 * len(offers) + len(shares) + len(region.left)
        return case

    def _round(self, region: Region, shares: Floats) -> None:
        """Keeps the allocation that takes the largest shares first and then the largest surpluses, if it is better."""
        matrix, chosen = self._matrix, region.won | region.open & (shares > 1 - WHOLE)
        left = matrix.left(chosen)
        if (left < 0).any():
            chosen, left = region.won.copy(), region.left
        offers = np.flatnonzero(region.open & ~chosen)
        # The offers are taken in growing batches, since a batch shuts out most of the rest at little cost.
        batch = np.count_nonzero(shares[offers] > WHOLE) + 1
        while len(offers := offers[matrix.fitting(left)[offers]]):
            self._solver.watch.report()
            offers = offers[np.lexsort((-matrix.surpluses[offers], -shares[offers]))]
            taken, left = matrix.pack(offers[:batch], left)
            chosen[taken] = True
            offers, batch = offers[batch:], 2 * batch + 100
        self.consider(chosen)

    def consider(self, allocation: Flags) -> None:
        """Keeps an allocation of the allowed offers, if it is better than the best so far."""
        if (total := self._matrix.total(allocation)) > self.total:
            self.best, self.total = allocation, total

"""Branch and bound that writes down its proof."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

import numpy as np

from truebid.mechanism.markets import Flags, Floats, Ints
from truebid.mechanism.optimal.cliques import Conflicts
from truebid.mechanism.optimal.matrix import MAX_CLIQUES, Exact, Matrix
from truebid.mechanism.optimal.relaxation import Relaxation, refine
from truebid.mechanism.optimal.watch import Watch


@dataclass(slots=True)
class Node:
    bound: int
    prices: str = ""
    drops: bool = False
    offer: int = -1
    cases: "tuple[Node, Node] | None" = None


@dataclass(slots=True)
class Case:
    node: Node
    won: tuple[int, ...]
    open: Flags
    prices: Exact


class Solver:
    def __init__(self, matrix: Matrix, watch: Watch) -> None:
        self.matrix, self.watch = matrix, watch
        self.relaxation = Relaxation(matrix, watch)
        self.conflicts = Conflicts(matrix, watch.check)


class Search:
    def __init__(self, solver: Solver, allowed: Flags, prices: Exact, start: Iterable[int]) -> None:
        self.solver, self.matrix, self.allowed = solver, solver.matrix, allowed
        self.best = frozenset(start)
        self.total = self.matrix.total(self.best)
        case = Case(Node(0), (), allowed & (self.matrix.surpluses > 0), self.matrix.padded(prices))
        case.node.bound = self._bound(case, self.matrix.supplies, case.prices)[0]
        self.root, self._order = case.node, count()
        self._waiting = [(0, 0, case)]

    @property
    def limit(self) -> int:
        return (self.total + 1) * self.matrix.scale

    def _bound(self, case: Case, left: Ints, prices: Exact) -> tuple[int, Exact]:
        gains = self.matrix.gains(prices)
        won = self.matrix.total(case.won) * self.matrix.scale
        return won + int(left @ prices) + int(np.maximum(gains[case.open], 0).sum()), gains

    def run(self) -> None:
        while self._waiting:
            case: Case | None = heapq.heappop(self._waiting)[2]
            while case and case.node.bound >= self.limit:
                self.solver.watch.check()
                case = self._explore(case)

    def _round(self, case: Case, left: Ints, shares: Floats) -> None:
        offers = np.flatnonzero(case.open & (shares > 1e-6))
        room, chosen = left.tolist(), list(case.won)
        for offer in offers[np.argsort(-shares[offers], kind="stable")].tolist():
            ask = self.matrix.ask(offer).items()
            if all(quantity <= room[row] for row, quantity in ask):
                chosen.append(offer)
                for row, quantity in ask:
                    room[row] -= quantity
        if (total := self.matrix.total(chosen)) > self.total:
            self.best, self.total = frozenset(chosen), total

    def _explore(self, case: Case) -> Case | None:
        matrix, node = self.matrix, case.node
        for _ in range(1 if case.won or node is not self.root else 10):
            left = matrix.left(case.won)
            case.open = case.open & matrix.fitting(left)
            shares, prices = self.solver.relaxation.solve(case.won, case.open)
            if not case.open.any():
                prices = matrix.no_prices()
            bound, gains = self._bound(case, left, prices)
            self._round(case, left, shares)
            if self.limit <= bound < self.limit + matrix.top * matrix.scale // 10**8:
                gap = bound - self.total * matrix.scale
                shares, prices = refine(matrix, left, case.open, prices, gap, self.solver.watch)
                bound, gains = self._bound(case, left, prices)
                self._round(case, left, shares)
            if bound < self.limit or node is not self.root:
                break
            cliques = self.solver.conflicts.violated(shares, gains, min(20, MAX_CLIQUES - len(matrix.cliques)))
            if not cliques:
                break
            matrix.add_cliques(cliques)
        prices, inherited, left = matrix.padded(prices), matrix.padded(case.prices), matrix.left(case.won)
        prices = np.where(left > 0, prices, inherited)
        node.bound, node.prices = bound, matrix.written(prices, np.flatnonzero(prices != inherited))
        if bound < self.limit:
            return None
        open_ = case.open & (gains >= self.limit - bound)
        node.drops = bool((open_ != case.open).any())
        if not open_.any():
            open_, node.drops = case.open.copy(), False
        node.offer = int(
            np.argmax(np.where(open_, np.minimum(shares, 1 - shares) * matrix.surpluses + shares * 1e-3, -1e30))
        )
        open_[node.offer] = False
        node.cases = Node(bound), Node(bound)
        heapq.heappush(self._waiting, (-bound, next(self._order), Case(node.cases[1], case.won, open_, prices)))
        return Case(node.cases[0], (*case.won, node.offer), open_, prices)

    def upper_bound(self) -> int:
        highest, nodes = 0, [self.root]
        while nodes:
            node = nodes.pop()
            nodes += node.cases or ()
            highest = highest if node.cases else max(highest, node.bound)
        return max(self.total, highest // self.matrix.scale)

    def steps(self, total: int) -> list[str]:
        steps, nodes = [], [self.root]
        while nodes:
            node = nodes.pop()
            if node.prices:
                steps.append(f"price {node.prices}")
            if node.cases and node.bound >= (total + 1) * self.matrix.scale:
                steps += ["drop"] * node.drops + [f"split {node.offer}"]
                nodes += reversed(node.cases)
            else:
                steps.append("leaf")
        return steps

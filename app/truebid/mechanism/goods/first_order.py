"""Near-optimal LP prices for large markets, by a primal-dual hybrid gradient method over the bids near the margin.

Each round takes reflected Halpern steps on a working set, then prices all bids to choose the next set. The fractional
allocation that comes with the prices is a lower bound on the LP, which tells when little is left to gain.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from truebid.mechanism.certificate import ENOUGH
from truebid.mechanism.compiled import kernel
from truebid.mechanism.goods.bundles import select
from truebid.mechanism.markets import Bundles, Flags, Floats, Ints

_MARGIN = 0.9
"""A bid that offers less than this share of its bundle's price sits a round out."""

_FIRST_STEPS = 8
_ROUND_WORK = 5 * 10**7
"""Rounds grow until they visit this many bundle entries, so that the deadline is looked at several times a second."""


class _Side(NamedTuple):
    """The shares of the bids, or the prices of the goods, during a round."""

    anchor: Floats
    step: Floats
    point: Floats
    result: Floats

    @classmethod
    def at(cls, anchor: Floats, step: Floats) -> Self:
        return cls(anchor, step, anchor.copy(), anchor.copy())

    def movement(self) -> float:
        return float(np.sum((self.result - self.anchor) ** 2 / self.step))


class Descent:
    """A fractional allocation and prices on their way to the LP's optimum, which lies between `lower` and `upper`.

    `typical` is roughly what a unit of each good may come to cost; without it, all goods' supplies count as worth the
    same. Premise: the shares that it starts from fit, and are worth something.
    """

    def __init__(
        self, supplies: Ints, bids: Bundles, shares: Flags | Floats, prices: Floats, typical: Floats | None = None
    ) -> None:
        self.supplies, self.bids, self.shares, self.prices = supplies, bids, shares.astype(np.float64), prices
        self.lower = float(np.sum(bids.values * self.shares))
        self._typical, self._balance = typical, 1.0
        self._appraise()

    def add(self, bids: Bundles) -> None:
        self.bids = Bundles(
            np.append(self.bids.starts[:-1], self.bids.starts[-1] + bids.starts),
            np.append(self.bids.goods, bids.goods),
            np.append(self.bids.quantities, bids.quantities),
            np.append(self.bids.values, bids.values),
        )
        self.shares = np.append(self.shares, np.zeros(len(bids.values)))
        self._appraise()

    def run_round(self, steps: int) -> int:
        """Takes this many steps, or fewer if the round would last too long. Returns how many it took."""
        supplies, scratch = self.supplies, np.empty(len(self.supplies))
        chosen = np.flatnonzero((self.shares > 0) | (self.bids.values > _MARGIN * self._costs))
        work = select(self.bids, chosen)
        steps = max(_FIRST_STEPS, min(steps, _ROUND_WORK // (len(work.goods) + len(supplies))))
        # Diagonal step sizes, which converge for any positive scales; a price's own size is a good scale for it.
        typical = self.lower / len(supplies) / supplies if self._typical is None else self._typical
        scales, weights = self.prices + 0.2 * typical, np.empty(len(chosen))
        _price_bundles(work, scales, weights)
        demand = np.bincount(work.goods, work.quantities, len(supplies))
        primal = _Side.at(self.shares[chosen], self._balance / weights)
        dual = _Side.at(self.prices, scales / np.maximum(demand, 1) / self._balance)
        _take_steps(supplies, work, primal, dual, scratch, steps)
        if primal.movement() and dual.movement():
            self._balance *= min(max((primal.movement() / dual.movement()) ** 0.25, 0.25), 4)
        self.shares[chosen], self.prices = primal.result, dual.result
        feasible = _feasible_value(supplies, work, primal.result, np.argsort(work.values / weights), scratch)
        self.lower = max(self.lower, feasible)
        self._appraise()
        return steps

    def _appraise(self) -> None:
        self._costs = np.empty(len(self.shares))
        _price_bundles(self.bids, self.prices, self._costs)
        self.upper = float(np.sum(self.supplies * self.prices) + np.sum(np.maximum(self.bids.values - self._costs, 0)))


def descend(supplies: Ints, bids: Bundles, start: Flags | Floats, prices: Floats, deadline: float) -> Iterator[Floats]:
    """Ever better prices, until they are provably near the best. Premise: `start` fits, and is worth something."""
    descent, best, steps = Descent(supplies, bids, start, prices), np.inf, _FIRST_STEPS
    while True:
        if descent.upper < best:
            best = descent.upper
            yield descent.prices
        if best - descent.lower <= ENOUGH * descent.lower or time.monotonic() > deadline:
            return
        steps = descent.run_round(steps) * 4 // 3


@kernel
def _price_bundles(bids: Bundles, prices: Floats, costs: Floats) -> None:
    for bid in range(len(costs)):
        cost = 0.0
        for k in range(bids.starts[bid], bids.starts[bid + 1]):
            cost += bids.quantities[k] * prices[bids.goods[k]]
        costs[bid] = cost


@kernel
def _take_steps(supplies: Ints, bids: Bundles, primal: _Side, dual: _Side, load: Floats, steps: int) -> None:
    for step in range(steps):
        pull = 1 / (step + 2)
        for good in range(len(load)):
            load[good] = 0
        for bid in range(len(bids.values)):
            gain = float(bids.values[bid])
            for k in range(bids.starts[bid], bids.starts[bid + 1]):
                gain -= bids.quantities[k] * dual.point[bids.goods[k]]
            primal.result[bid] = min(max(primal.point[bid] + primal.step[bid] * gain, 0.0), 1.0)
            reflected = 2 * primal.result[bid] - primal.point[bid]
            primal.point[bid] = reflected + pull * (primal.anchor[bid] - reflected)
            if reflected != 0:
                for k in range(bids.starts[bid], bids.starts[bid + 1]):
                    load[bids.goods[k]] += bids.quantities[k] * reflected
        for good in range(len(load)):
            dual.result[good] = max(dual.point[good] + dual.step[good] * (load[good] - supplies[good]), 0.0)
            reflected = 2 * dual.result[good] - dual.point[good]
            dual.point[good] = reflected + pull * (dual.anchor[good] - reflected)


@kernel
def _feasible_value(supplies: Ints, bids: Bundles, shares: Floats, order: Ints, left: Floats) -> float:
    """The value of a fractional allocation that fits: these shares cut to the supplies, and then topped up."""
    for good in range(len(left)):
        left[good] = supplies[good]
    value = 0.0
    for topping_up in (False, True):
        for place in range(len(order) - 1, -1, -1):
            bid = order[place]
            share = 1 - shares[bid] if topping_up else shares[bid]
            for k in range(bids.starts[bid], bids.starts[bid + 1]):
                share = min(share, left[bids.goods[k]] / bids.quantities[k])
            share = shares[bid] = max(share, 0.0)
            value += share * bids.values[bid]
            for k in range(bids.starts[bid], bids.starts[bid + 1]):
                left[bids.goods[k]] -= share * bids.quantities[k]
    return value

"""Prices near the LP's duals, and the exact bound that any prices prove."""

import time
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from truebid.mechanism.goods.first_order import descend
from truebid.mechanism.lp import PackingProgram
from truebid.mechanism.markets import Bundles, Floats, indices, ints
from truebid.mechanism.packing.numbers import Wholes, over_one_denominator
from truebid.mechanism.packing.program import Program

_SUPPLY, _TOP_VALUE = 10**9, 10**15


class Bound(NamedTuple):
    value: int
    """In the program's units of cost."""
    prices: list[Fraction]
    method: str


class Proposal(NamedTuple):
    method: str
    prices: Floats
    shares: Floats
    """How much of each column the fractional solution takes, where that is known."""


def certify(program: Program, proposal: Floats, method: str) -> Bound:
    """The bound of weak duality at these prices, once they are rounded and any nonsense in them is dropped."""
    sane = np.where((proposal > 1e-90) & (proposal < 1e90), proposal, 0)
    # A price rounded down leaves a surplus that a large upper bound multiplies, so slightly higher ones are tried too.
    bounds = (_bound_at(program, sane * markup, method) for markup in (1, 1 + 1e-10))
    return min(bounds, key=lambda bound: bound.value)


def _bound_at(program: Program, proposal: Floats, method: str) -> Bound:
    scale, (prices,) = over_one_denominator(np.array([float(f"{price:.12g}") for price in proposal.tolist()]))
    unit, charges = scale * program.entry_scale, prices * program.cost_scale
    surpluses = program.costs * unit - program.column_sums(program.entries * charges[program.rows])
    total = sum(program.limits * charges) + sum(program.uppers * np.maximum(surpluses, 0))
    return Bound(total // unit, [Fraction(price, scale) for price in prices], method)


def relax(program: Program, x: Wholes, prices: Floats, seconds: float) -> Proposal | None:
    """The LP's duals from HiGHS; or, if half the time is too little for it, the first-order method's best.

    That starts from the solution `x`, which is worth something, and from `prices`.
    """
    start, limits, sizes = time.monotonic(), program.rough_limits(), np.diff(program.starts)
    fills = program.rough_entries() / limits[program.rows]
    # Columns are scaled to run from 0 to 1. A bound of twice what fits is as good as any larger one.
    reach = np.minimum(program.uppers.astype(np.float64), 2 / np.maximum.reduceat(fills, program.starts[:-1]))
    worth, fills = program.rough_costs() * reach, fills * np.repeat(reach, sizes)
    lp = PackingProgram(np.ones(len(limits)), float(worth.max()))
    lp.add_columns(worth, np.ones(len(worth)), program.starts, program.rows, fills)
    if optimum := lp.solve(start + seconds / 2):
        return Proposal("lp", optimum.prices / limits, lp.solution())
    if time.monotonic() >= start + seconds:
        return None
    ticks = _TOP_VALUE / worth.max()
    bids = Bundles(program.starts, indices(program.rows), indices(np.ceil(fills * _SUPPLY)), ints(worth * ticks))
    supplies, per_unit = np.full(len(limits), _SUPPLY), limits * ticks / _SUPPLY
    *_, best = descend(supplies, bids, x.astype(np.float64) / reach, prices * per_unit, start + seconds)
    return Proposal("first-order", best / per_unit, np.zeros(len(worth)))

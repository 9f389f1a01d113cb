"""Runs every rule on a packing program, and keeps the best solution, the best bound and the best guarantee."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from truebid.mechanism.packing.greedy import PAPER_RULES, Greedy, Scan
from truebid.mechanism.packing.prices import Bound, certify, relax
from truebid.mechanism.packing.program import Program, reduce
from truebid.mechanism.rules import Rule


@dataclass(frozen=True)
class Packing:
    """`x` fits and is worth `value`; nothing that fits is worth more than `upper_bound`, as `prices` prove."""

    x: list[int]
    value: Fraction
    upper_bound: Fraction
    guarantee: Fraction
    """What the theorems promise for `ratio`."""
    prices: list[Fraction]
    rule: Rule
    """The rule that found `x`."""
    method: str
    """Where the prices came from."""

    @property
    def ratio(self) -> Fraction:
        return self.upper_bound / self.value if self.value else Fraction(1)


def pack(
    c: object,
    A: object,
    b: object,
    u: object = 1,
    *,
    seconds: float = 10,
    row_names: Sequence[str] | None = None,
    column_names: Sequence[str] | None = None,
) -> Packing:
    """A good solution of: maximise c x subject to A x <= b, with each x_j in {0, ..., u_j}; and a bound on the best.

    `A` is a NumPy array, nested lists or a SciPy sparse matrix. `c`, `b` and `u` are vectors, or `u` is one number for
    all columns; `b` and `u` may hold infinity. Integers, Decimals and Fractions are taken as they are, and a float as
    the decimal that it prints as, so that three times 0.1 fits in 0.3. `seconds` limits the work on the LP.

    Raises `Invalid` if this is not a packing program, naming the row or column by its name or else its index.
    """
    reduced = reduce(c, A, b, u, row_names, column_names)
    scan, bound, guarantee = _solve(reduced.program, seconds)
    x, prices = reduced.settled.copy(), np.full(reduced.row_count, Fraction(0))
    x[reduced.columns], prices[reduced.rows] = scan.x, bound.prices
    return Packing(
        x=x.tolist(),
        value=Fraction(scan.value + reduced.settled_value, reduced.program.cost_scale),
        upper_bound=Fraction(bound.value + reduced.settled_value, reduced.program.cost_scale),
        guarantee=guarantee,
        prices=prices.tolist(),
        rule=scan.rule,
        method=bound.method,
    )


def _solve(program: Program, seconds: float) -> tuple[Scan, Bound, Fraction]:
    if not len(program.costs):
        free = [Fraction(0)] * len(program.limits)
        return Scan(Rule.GREEDY_1, program.uppers, 0, {}), Bound(0, free, "closed-form"), Fraction(1)
    greedy = Greedy(program)
    scans = [greedy.under(rule) for rule in PAPER_RULES]
    best = max(scans, key=lambda scan: scan.value)
    bounds = (certify(program, greedy.closed_form_prices(scan), "closed-form") for scan in scans)
    bound = min(bounds, key=lambda bound: bound.value)
    if bound.value > best.value and (found := relax(program, best.x, np.array(bound.prices, np.float64), seconds)):
        best = max(best, greedy.at_reference_prices(found.prices, found.shares), key=lambda scan: scan.value)
        bound = min(bound, certify(program, found.prices, found.method), key=lambda bound: bound.value)
    return best, bound, min(map(greedy.guarantee, PAPER_RULES))

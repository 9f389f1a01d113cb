"""Finds Chvátal-Gomory cuts: sums of rows which, once rounded to whole numbers, exclude a fractional allocation.

Without them, every separate odd cycle of offers would double the number of cases.
"""

from collections.abc import Callable
from math import gcd

import numpy as np

from truebid.mechanism.markets import Floats
from truebid.mechanism.optimal.matrix import Cut, Matrix
from truebid.mechanism.optimal.relaxation import WHOLE, Relaxation

_DIVISOR = 720_720
"""A multiple of every number up to 16, so that simple fractions are exact."""
_MOST_MISSES = 8
_LEAST_DOUBT = 0.01
_LEAST_DEPTH = 0.03


def violated_roundings(relaxation: Relaxation, shares: Floats, most: int, check: Callable[[], None]) -> list[Cut]:
    """Deep cuts from the tableau's rows of fractional offers, for as long as those yield some."""
    basic = relaxation.basic()
    doubts = np.where(basic >= 0, np.minimum(shares, 1 - shares)[np.maximum(basic, 0)], 0)
    found: dict[bytes, Cut] = {}
    misses = 0
    for place in np.argsort(-doubts, kind="stable").tolist():
        if doubts[place] < _LEAST_DOUBT or misses == _MOST_MISSES or len(found) == most:
            break
        check()
        cut = _rounded(relaxation.matrix, relaxation.multipliers(place), shares)
        if cut and _depth(cut, shares) > _LEAST_DEPTH:
            found.setdefault(cut.offers.tobytes(), cut)
        else:
            misses += 1
    return list(found.values())


def _depth(cut: Cut, shares: Floats) -> float:
    """How far the cut is from the fractional allocation, among the offers that this takes in part."""
    taken = shares[cut.offers]
    doubtful = cut.quantities[(taken > WHOLE) & (taken < 1 - WHOLE)]
    return float(((taken * cut.quantities).sum() - cut.supply) / max((doubtful**2).sum(), 1) ** 0.5)


def _rounded(matrix: Matrix, multipliers: Floats, shares: Floats) -> Cut | None:
    weights = np.ceil(np.nan_to_num(multipliers) % 1 * _DIVISOR - 1e-4).astype(np.int64) % _DIVISOR
    rows = np.flatnonzero(weights)
    # This also keeps every sum below within a word, since no quantity passes its supply.
    if not len(rows) or (weights / _DIVISOR * matrix.supplies).sum() > matrix.cut_units:
        return None
    common = gcd(_DIVISOR, *weights[rows].tolist())
    divisor, weights = _DIVISOR // common, weights[rows] // common
    lines, sums = matrix.by_row.only(rows), np.zeros(matrix.count, np.int64)
    np.add.at(sums, lines.places, lines.spread(weights) * lines.quantities)
    quantities, remainders = np.divmod(sums, divisor)
    raised = np.flatnonzero((shares > 1 - WHOLE) & (remainders * 1000 > divisor))
    quantities[raised] += 1
    supply = int(weights @ matrix.supplies[rows] + (divisor - remainders[raised]).sum()) // divisor
    offers = np.flatnonzero(quantities)
    terms = [(matrix.rows[row], weight) for row, weight in zip(rows.tolist(), weights.tolist(), strict=True)]
    return Cut(offers, quantities[offers], supply, divisor, terms, raised.tolist()) if supply else None

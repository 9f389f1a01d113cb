"""The kernels of the gradient method in `descent`."""

from math import inf
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from truebid.mechanism.compiled import kernel
from truebid.mechanism.markets import NOBODY, Floats, Ints
from truebid.mechanism.optimal.matrix import Lines

Unsigned = NDArray[np.uint32]
"""Numba checks a signed index for counting from the end, which slows a short loop."""
_HALVINGS = 24


def unsigned(numbers: NDArray[Any]) -> Unsigned:
    return numbers.astype(np.uint32)


class Columns(NamedTuple):
    starts: Unsigned
    rows: Unsigned
    weights: Floats
    gains: Floats
    switches: Ints
    low: Floats
    high: Floats

    @classmethod
    def of(cls, lines: Lines, gains: Floats, switches: Ints, low: Floats, high: Floats) -> Self:
        return cls(unsigned(lines.starts), unsigned(lines.places), lines.quantities, gains, switches, low, high)


class Side(NamedTuple):
    """The values of the columns, or the prices of the rows and then the links, during a round."""

    anchor: Floats
    step: Floats
    point: Floats
    result: Floats
    slope: Floats

    @classmethod
    def at(cls, anchor: Floats, step: Floats) -> Self:
        return cls(anchor, step, anchor.copy(), anchor.copy(), np.zeros(len(anchor)))

    def movement(self) -> float:
        return float(np.sum((self.result - self.anchor) ** 2 / (self.step + 1e-300)))


@kernel
def appraise(columns: Columns, at_most: Floats, prices: Floats, gains: Floats) -> float:
    """Returns the bound at these prices and fills in each column's gain, as `Program.room` does in whole numbers."""
    starts, rows, weights, objective, switches, low, high = columns
    bound = 0.0
    for row in range(len(prices)):
        bound += prices[row] * at_most[row]
    for column in range(len(gains)):
        gains[column] = objective[column] if high[column] else -inf
    for column in range(len(gains) - 1, -1, -1):
        if high[column]:
            gain = gains[column]
            for entry in range(starts[column], starts[column + 1]):
                gain -= weights[entry] * prices[rows[entry]]
            gains[column], best = gain, max(gain * high[column], gain * low[column])
            if switches[column] == NOBODY:
                bound += best
            else:
                gains[switches[column]] += best
    return bound


@kernel
def take_steps(
    columns: Columns, linked: Unsigned, switches: Unsigned, at_most: Floats, primal: Side, dual: Side, steps: int
) -> float:
    """Takes reflected Halpern steps. Returns the objective of the result, less what it oversteps at the prices.

    Each linked column is at most its top times its switch.
    """
    starts, rows, weights, objective, _, low, high = columns
    anchor, step, point, values, slope = primal
    dual_anchor, dual_step, dual_point, prices, excess = dual
    link_point, link_excess, estimate = dual_point[len(at_most) :], excess[len(at_most) :], 0.0
    for number in range(steps + 1):
        share = (number + 1) / (number + 2)
        if number < steps:
            for column in range(len(values)):
                gain = objective[column]
                for entry in range(starts[column], starts[column + 1]):
                    gain -= weights[entry] * dual_point[rows[entry]]
                slope[column] = gain
            for link in range(len(linked)):
                slope[linked[link]] -= link_point[link]
                slope[switches[link]] += link_point[link] * high[linked[link]]
            for column in range(len(values)):
                values[column] = min(max(point[column] + step[column] * slope[column], low[column]), high[column])
                slope[column] = 2 * values[column] - point[column]
                point[column] = share * slope[column] + (1 - share) * anchor[column]

        ahead = slope if number < steps else values
        for row in range(len(at_most)):
            excess[row] = -at_most[row]
        for column in range(len(values)):
            amount = ahead[column]
            for entry in range(starts[column], starts[column + 1]):
                excess[rows[entry]] += weights[entry] * amount
        for link in range(len(linked)):
            link_excess[link] = ahead[linked[link]] - high[linked[link]] * ahead[switches[link]]
        if number < steps:
            for row in range(len(prices)):
                prices[row] = max(dual_point[row] + dual_step[row] * excess[row], 0.0)
                dual_point[row] = share * (2 * prices[row] - dual_point[row]) + (1 - share) * dual_anchor[row]

    for column in range(len(values)):
        estimate += objective[column] * values[column]
    for row in range(len(prices)):
        estimate -= prices[row] * max(excess[row], 0.0)
    return estimate


@kernel
def reprice(
    lines: Lines, rows: Ints, owners: Ints, columns: Columns, at_most: Floats, prices: Floats, gains: Floats
) -> None:
    """Gives each row in turn the highest price at which its columns would fill it, were its owner 1. Gains follow."""
    starts, places, weights = lines
    low, high = columns.low, columns.high
    for number in range(len(rows)):
        row, owner = rows[number], owners[number]
        old, room, cheap, dear = prices[row], at_most[row], 0.0, prices[row]
        for entry in range(starts[row], starts[row + 1]):
            if places[entry] == owner:
                room -= weights[entry]
            elif high[places[entry]] and weights[entry]:
                dear = max(dear, 2 * (old + gains[places[entry]] / weights[entry]))
        for _ in range(_HALVINGS):
            middle, used = (cheap + dear) / 2, 0.0
            for entry in range(starts[row], starts[row + 1]):
                column, weight = places[entry], weights[entry]
                if column != owner:
                    used += weight * (high[column] if gains[column] > (middle - old) * weight else low[column])
            if used >= room:
                cheap = middle
            else:
                dear = middle
        prices[row] = cheap
        for entry in range(starts[row], starts[row + 1]):
            gains[places[entry]] -= (cheap - old) * weights[entry]

"""Writes the steps of docs/general-proofs.md. Each is checked exactly before it is written."""

from collections.abc import Sequence
from math import ceil, log10

import numpy as np

from truebid.mechanism.markets import Floats, Ints
from truebid.mechanism.optimal.awards.program import Box, Prices, Program, Row, rounded


def digits_for(program: Program, prices: Floats, error: float) -> int:
    """So many digits that rounding these prices moves no bound by more than the error."""
    return ceil(log10((1 + np.sum(program.row_masses[prices > 0])) / error / 2))


def leaf(program: Program, box: Box, prices: Prices, limit: int) -> str | None:
    """The step that ends the case, if these prices show that no point reaches the limit."""
    if program.room(box, prices, limit)[0] >= 0:
        return None
    return f"refute{_listed(program, prices)}" if prices.digits is None else priced("leaf", program, prices)


def refutation(program: Program, box: Box, weights: Floats) -> str | None:
    """The step that ends the case, if these weights of the rows show that it has no point."""
    if (top := weights.max(initial=0)) > 0:
        for size in (1e3, 1e9, 1e18):
            if step := leaf(program, box, Prices(rounded(weights / top * size), None), 0):
                return step
    return None


def end_of_point(program: Program, box: Box, limit: int) -> str:
    """The step that ends a case of one point. Premise: the point breaks a row, or is below the limit."""
    broken = (program.left(box.low) < 0).astype(np.int64)
    step = leaf(program, box, Prices(broken, None if broken.any() else 0), limit)
    assert step
    return step


def priced(kind: str, program: Program, prices: Prices) -> str:
    return f"{kind} {prices.digits}{_listed(program, prices)}"


def lemma(program: Program, row: Row, premises: Ints, proof: Sequence[str]) -> list[str]:
    """The steps that add the row, given the steps that prove it from these rows."""
    pairs = zip(program.ids[row.columns].tolist(), row.weights.tolist(), strict=True)
    terms = "".join([f" {column}:{weight}" for column, weight in pairs])
    numbers = "".join([f" {number}" for number in program.numbers[premises].tolist()])
    return [f"lemma {row.number} {row.at_most}{terms} by{numbers}", *proof]


def _listed(program: Program, prices: Prices) -> str:
    """The prices as words. A row is named only where it does not follow the one before."""
    rows = np.flatnonzero(prices.amounts)
    rows = rows[np.argsort(program.numbers[rows])]
    numbers = program.numbers[rows]
    follows = np.diff(numbers, prepend=-1) == 1
    words = zip(numbers.tolist(), prices.amounts[rows].tolist(), follows.tolist(), strict=True)
    return "".join([f" {amount}" if short else f" {number}:{amount}" for number, amount, short in words])

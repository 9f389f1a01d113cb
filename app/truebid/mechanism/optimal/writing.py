"""Writes proofs in the words of docs/proofs.md."""

from collections.abc import Sequence

import numpy as np

from truebid.mechanism.markets import Ints
from truebid.mechanism.optimal.cases import Case
from truebid.mechanism.optimal.matrix import Cut, Exact, Matrix, Row
from truebid.mechanism.optimal.model import Preamble
from truebid.mechanism.optimal.watch import Watch


class Writer:
    """Numbers each cut when a proof first uses it, so that the others are left out."""

    def __init__(self, goods: int, watch: Watch) -> None:
        """`goods` is the number of goods and groups together."""
        self._goods, self._watch = goods, watch
        self._numbers: dict[Cut, int] = {}
        self._texts: dict[str, int] = {}
        self.size = 0
        """The characters written so far."""

    def preamble(self, matrix: Matrix, prices: Exact) -> Preamble:
        """The digits, cuts and shared prices. Call it last, when all cuts are known."""
        rows = np.flatnonzero(prices)
        text = self._prices(matrix, rows, prices[rows])
        return Preamble(matrix.digits, list(self._texts), text)

    def steps(self, matrix: Matrix, shared: Exact, prices: Exact, root: Case, total: int) -> list[str]:
        """The steps which show that nothing beats the total, from the preamble's `shared` prices and the root's."""
        limit, shared, steps = (total + 1) * matrix.scale, matrix.padded(shared), []
        rows = np.flatnonzero(shared != prices)
        if not root.parts:
            return self._leaf(matrix, shared, Case(root.bound, root.units, rows, prices[rows]), limit)
        if len(rows):
            steps.append(f"price {self._prices(matrix, rows, prices[rows])}")
        steps.append("drop")
        for case in root.walk():
            self._watch.report()
            steps += [f"split {case.offer}"] if case.parts else self._leaf(matrix, prices, case, limit)
        return steps

    def _leaf(self, matrix: Matrix, inherited: Exact, case: Case, limit: int) -> list[str]:
        """Writes each price rounded up by its part of what the bound has to spare, which saves most of the digits."""
        spare = min((limit - 1 - case.bound) // max(case.units, 1), matrix.top * matrix.scale)
        excess = inherited[case.rows] - case.prices
        changed = (excess < 0) | (excess > spare)
        text = self._prices(matrix, case.rows[changed], case.prices[changed], len(str(spare)) - 1)
        return [f"price {text}", "leaf"] if text else ["leaf"]

    def _prices(self, matrix: Matrix, rows: Ints, prices: Exact, zeros: int = 0) -> str:
        """A price, rounded up to end in so many zeros."""
        suffix, pairs = (
            f"e{zeros}" if zeros else "",
            zip(rows.tolist(), (-(-prices // 10**zeros)).tolist(), strict=True),
        )
        text = " ".join([f"{self._number(matrix.rows[row])}:{price}{suffix if price else ''}" for row, price in pairs])
        self.size += len(text)
        return text

    def _number(self, row: Row) -> int:
        if isinstance(row, int):
            return row
        if row not in self._numbers:
            text = self._text(row)
            self.size += len(text)
            self._numbers[row] = self._texts.setdefault(text, self._goods + len(self._texts))
        return self._numbers[row]

    def _text(self, cut: Cut) -> str:
        if not cut.divisor:
            return " ".join(["clique", *map(str, cut.offers.tolist())])
        weights = [f"{self._number(row)}:{weight}" for row, weight in cut.weights]
        return " ".join(["round", str(cut.divisor), *weights, *map(str, cut.raised)])

    def number_cuts(self, texts: Sequence[str]) -> None:
        """Gives these cuts the first numbers. Premise: nothing is written yet."""
        self._texts = {text: self._goods + place for place, text in enumerate(texts)}

    def forget_cuts(self) -> None:
        """Frees the memory of the cuts. One that is used again gets the same number, by its text."""
        self._numbers.clear()

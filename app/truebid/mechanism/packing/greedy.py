"""The greedy on real data, the prices that prove its guarantee, and that guarantee.

Floats order the columns, since nobody's payment hangs on a tie. What fits is decided in integers.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from truebid.mechanism import rules
from truebid.mechanism.certificate import balanced_prices
from truebid.mechanism.markets import Floats, Ints
from truebid.mechanism.packing.numbers import Wholes
from truebid.mechanism.packing.program import Program
from truebid.mechanism.rules import Rule

PAPER_RULES = (Rule.GREEDY_1, Rule.GREEDY_2, Rule.GREEDY_3)


class Scan(NamedTuple):
    rule: Rule
    x: Wholes
    value: int
    witnesses: dict[int, int]
    """For each column that stopped short of its upper bound, the entry whose row had too little left."""


class Greedy:
    """Premise: the program has a column."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._costs, self._entries, self._limits = (
            program.rough_costs(),
            program.rough_entries(),
            program.rough_limits(),
        )

    def under(self, rule: Rule) -> Scan:
        return self._scan(rule, np.argsort(-self._ranks(rule), kind="stable"))

    def at_reference_prices(self, prices: Floats, shares: Floats) -> Scan:
        """The LP's duals give every column that it takes in part the same rank, so its `shares` break those ties."""
        least = 1e-12 * np.max(self._costs) / self._limits
        ranks = self._costs / self._program.column_sums(self._entries * np.maximum(prices, least)[self._program.rows])
        return self._scan(Rule.REFERENCE_PRICE, np.lexsort((-shares, -np.round(ranks, 7))))

    def closed_form_prices(self, scan: Scan) -> Floats:
        """Prices at which no column that stopped short is a bargain."""
        short, entries = list(scan.witnesses), list(scan.witnesses.values())
        tops = self._costs if scan.rule is Rule.GREEDY_3 else self._ranks(scan.rule) ** 2
        heights = np.zeros(len(self._limits))
        np.maximum.at(heights, self._program.rows[entries], tops[short] / self._entries[entries])
        return (
            heights if scan.rule is Rule.GREEDY_3 else balanced_prices(self._limits, self._shares(scan.rule), heights)
        )

    def guarantee(self, rule: Rule) -> Fraction:
        program, one = self._program, self._program.entry_scale
        smallest, largest = min(program.entries), max(program.entries)
        fills_rows = smallest == largest == one and not any(program.limits % one)
        spread = None if fills_rows else Fraction(largest, smallest)
        if rule is Rule.GREEDY_1:
            return rules.root_guarantee(Fraction(len(program.limits)), spread)
        if rule is Rule.GREEDY_2:
            return rules.root_guarantee(Fraction(sum(program.limits), min(program.limits)), spread)
        return rules.linear_guarantee(int(np.diff(program.starts).max()), spread)

    def _shares(self, rule: Rule) -> Floats:
        return 1 / self._limits if rule is Rule.GREEDY_1 else np.ones_like(self._limits)

    def _ranks(self, rule: Rule) -> Floats:
        program = self._program
        if rule is Rule.GREEDY_3:
            return np.asarray(self._costs / np.diff(program.starts))
        return np.asarray(self._costs / np.sqrt(program.column_sums(self._entries * self._shares(rule)[program.rows])))

    def _scan(self, rule: Rule, order: Ints) -> Scan:
        """Takes as many of each column as fit."""
        program = self._program
        starts, rows, entries = program.starts.tolist(), program.rows.tolist(), program.entries.tolist()
        left, x, witnesses = program.limits.tolist(), program.uppers.tolist(), {}
        for column in order.tolist():
            span, count = range(starts[column], starts[column + 1]), x[column]
            for k in span:
                if count * entries[k] > left[rows[k]]:
                    count, witnesses[column] = left[rows[k]] // entries[k], k
                    if not count:
                        break
            else:
                for k in span:
                    left[rows[k]] -= count * entries[k]
            x[column] = count
        counts = np.array(x, object)
        return Scan(rule, counts, sum(program.costs * counts), witnesses)

"""Decides when a proof by splits and cuts is not quick, and one with lemmas and tables would be.

It counts LPs and never reads the clock, so the same bids get the same kind of proof on every machine.
"""

from functools import cached_property

import numpy as np

from truebid.mechanism.optimal.awards.blocks import components
from truebid.mechanism.optimal.matrix import Matrix

_LPS_IN_ONE_SEARCH, _LPS_IN_ALL = 1000, 10_000
"""Beyond a few for each search."""
_LPS_FREE = 20
_MANY_KNAPSACKS = 5


class NotQuick(Exception):
    """The search should give way to one with lemmas."""


class Allowance:
    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._search: object = None
        self._in_this = self._in_all = 0

    def spend(self, search: object) -> None:
        """Counts one LP of a search. Raises `NotQuick` once there were too many, if lemmas would help."""
        self._in_this, self._search = self._in_this + 1 if search is self._search else 1, search
        self._in_all += self._in_this > _LPS_FREE
        if (self._in_this > _LPS_IN_ONE_SEARCH or self._in_all > _LPS_IN_ALL) and self._lemmas_help:
            raise NotQuick

    @cached_property
    def _lemmas_help(self) -> bool:
        """Whether the offers fall into parts that share no good, or the difficulty lies in goods with many units."""
        rows = self._matrix.by_row
        firsts = rows.places[rows.starts[:-1]]
        labels = components(self._matrix.count, rows.places, rows.spread(firsts))
        sizes = np.bincount(labels[np.unique(rows.places)], minlength=self._matrix.count)
        is_knapsack = np.bincount(labels[firsts], self._matrix.supplies > 1, self._matrix.count) == 1
        is_knapsack &= np.bincount(labels[firsts], minlength=self._matrix.count) == 1
        if is_knapsack[sizes.argmax()] or np.count_nonzero(is_knapsack) >= _MANY_KNAPSACKS:
            return True
        return bool(2 * sizes.max() <= sizes.sum())

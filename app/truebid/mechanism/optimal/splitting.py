"""Ranks the offers to split on, by how far earlier splits lowered the bound (pseudo-costs)."""

import numpy as np

from truebid.mechanism.markets import Floats, Ints

_PRIOR = 1
"""How many trials the guess from an offer's surplus counts for."""


class Splitter:
    """It learns from all the searches of one market. Its arrays have a line for winning and one for losing."""

    def __init__(self, surpluses: Ints | Floats) -> None:
        # Until an offer has been tried, its effect is taken to grow with its surplus.
        self._sizes = surpluses.astype(np.float64)
        self._falls, self._trials = np.zeros((2, len(surpluses))), np.zeros((2, len(surpluses)))
        self._all_falls, self._all_sizes = np.ones((2, 1)), np.ones((2, 1))

    def ranked(self, offers: Ints, shares: Floats) -> list[tuple[int, float]]:
        """Each offer's place, and the product of the falls that its two cases promise, from the largest."""
        guesses = self._all_falls / self._all_sizes * self._sizes[offers]
        rates = (self._falls[:, offers] + _PRIOR * guesses) / (self._trials[:, offers] + _PRIOR)
        promises = rates[0] * (1 - shares) * rates[1] * shares
        order = np.argsort(-promises, kind="stable")
        return list(zip(order.tolist(), promises[order].tolist(), strict=True))

    def learn(self, offer: int, share: float, fall_if_won: float, fall_if_lost: float) -> None:
        for line, (fall, move) in enumerate(((fall_if_won, 1 - share), (fall_if_lost, share))):
            if move > 0.001:
                self._falls[line, offer] += fall / move
                self._trials[line, offer] += 1
                self._all_falls[line] += fall / move
                self._all_sizes[line] += self._sizes[offer]

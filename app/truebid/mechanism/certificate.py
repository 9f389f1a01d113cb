"""Turns prices, from any source, into an exact bound on the best allocation, and keeps the best within a time limit.

Floats only propose prices. They are rounded to whole units, and the bound is computed from those in integers, so a
solver can loosen it but never falsify it.
"""

import logging
import operator
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from truebid.mechanism.markets import Certificate, Floats, Ints, Progress, exact_sum, ints, no_progress
from truebid.mechanism.threads import HEARTBEAT_SECONDS, beat

log = logging.getLogger(__name__)

PROVING = "Proving the bound"

LARGEST_SCALED_VALUE = 2 * 10**18
"""Values are scaled no further than this, so that two of them still add up within a word."""

ENOUGH = 0.0009
"""The search for better prices ends once it has shown that less than this share of the bound is left to gain."""

Proposals = Iterator[tuple[str, Floats]]
"""Pairs of a method's name and its prices, in ticks a unit."""


@dataclass(frozen=True)
class Dual:
    """The dual of a market's LP relaxation."""

    supplies: Ints
    values: Ints
    surpluses: Callable[[Ints, int], Ints]
    """Given prices and a scale: each bid's max(0, scale x value - the price of what it asks for)."""

    def certify(self, proposal: Floats, method: str) -> Certificate:
        """The bound of weak duality at these prices, once they are rounded and any nonsense in them is dropped."""
        top = max(int(self.values.max(initial=0)), 1)
        # Enough digits that rounding all prices moves the bound by far less than a tick, if a word has room for them.
        digits = min(len(str(exact_sum(self.supplies))) + 3, len(str(LARGEST_SCALED_VALUE // top)) - 1)
        scale = 10**digits
        sane = np.clip(np.nan_to_num(np.asarray(proposal, np.float64).reshape(self.supplies.shape)), 0, top)
        prices = ints(np.where(self.supplies > 0, np.rint(sane * scale), 0))
        total = sum(map(operator.mul, self.supplies.tolist(), prices.tolist()))
        total += exact_sum(self.surpluses(prices, scale))
        return Certificate(prices, digits, total // scale, method)

    def tighten(
        self, start: Certificate, search: Callable[[float], Proposals], seconds: float, progress: Progress = no_progress
    ) -> Certificate:
        """The best of `start` and what `search` proposes within the time. A search that fails or overruns is left.

        `search` is given its deadline on the `time.monotonic` clock. An exception from `progress` ends the search too.
        """
        found, left = [start], threading.Event()
        # The search gets a little less than all of the time, so that its last proposal can still be checked.
        deadline = time.monotonic() + 0.9 * seconds

        def run() -> None:
            try:
                for method, proposal in search(deadline):
                    certificate = self.certify(proposal, method)
                    if certificate.upper_bound < found[-1].upper_bound:
                        found.append(certificate)
                    if time.monotonic() > deadline or left.is_set():
                        return
            except Exception as error:
                log.warning("The search for better prices failed (%s); keeping the best so far", type(error).__name__)

        if seconds > 0:
            thread = threading.Thread(target=run, name="tighten", daemon=True)
            end = time.monotonic() + seconds
            thread.start()
            try:
                thread.join(min(seconds, HEARTBEAT_SECONDS))
                while thread.is_alive() and (remaining := end - time.monotonic()) > 0:
                    beat(progress, PROVING)
                    thread.join(min(remaining, HEARTBEAT_SECONDS))
            finally:
                left.set()
        return found[-1]


def balanced_prices(supplies: Ints | Floats, shares: Floats, heights: Floats) -> Floats:
    """(L a + w / L) / 2 for shares a and heights w: by AM-GM, prices at which no loser's bundle is a bargain."""
    level = np.sqrt(np.sum(supplies * heights) / np.sum(supplies * shares))
    return np.asarray((level * shares + heights / level) / 2) if level else np.zeros(len(supplies))

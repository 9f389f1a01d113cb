"""Finds the winners' gains under the payment rule `core`. docs/payments.md defines it, and docs/record.md its proof.

Any other award that leaves out some winners puts a ceiling on their gains together: the surplus by which it falls
short of the best award. The ceilings that matter are found in rounds, each by one search.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import floor
from typing import Any

from truebid.mechanism.optimal.awards.evaluation import worth_of
from truebid.mechanism.optimal.awards.market import Award, Times
from truebid.mechanism.optimal.core_point import CorePoint
from truebid.mechanism.optimal.searches import SAVED_CORE, Saved, Search
from truebid.mechanism.optimal.watch import GaveUp, opened, sealed

Change = Mapping[int, Sequence[int]]
"""How an award differs from the best one: the times of each bid whose times differ."""


class Core:
    def __init__(self, search: Search) -> None:
        self._market, self._search, self._best = search.market, search, search.best()
        self.vcg_gains = search.vcg_gains()
        self._surpluses = {bid: worth_of(self._market, bid, self._best.times[bid])[1] for bid in self.vcg_gains}
        self._point = CorePoint(self.vcg_gains)
        self._changes: list[Change] = []
        """The award behind each ceiling."""
        self._ceilings: dict[tuple[int, ...], int] = {}
        self.gains = {bid: Fraction(gain) for bid, gain in self.vcg_gains.items()}
        """For each winner, before rounding."""

    def settle(self, saved: Saved = None) -> None:
        """Find the gains. Raises `GaveUp`, whose `saved` lets a later call go on with the ceilings found so far."""
        identity = repr((self._best.times, self.vcg_gains))
        for change in json.loads(opened(identity, (saved or {}).get(SAVED_CORE)) or "[]"):
            self._add_ceiling({int(bid): times for bid, times in change.items()})
        try:
            self._search.begin("Finding payments in the core")
            for times in self._search.times_without_each():
                self._add_ceilings(times)
            while (other := self._next_round()) is not self._best:
                self._add_ceilings(other.times)
        except GaveUp as gave_up:
            gave_up.saved = gave_up.saved | {SAVED_CORE: sealed(identity, json.dumps(self._changes))}
            raise

    def proof(self) -> dict[str, Any]:
        """Return the gains and the ceilings that bind, as JSON. The search's proof shows that no other is broken."""
        of_total, of_distance, shift = self._point.multipliers()
        sets = [
            {
                "changes": self._written(self._changes[number]),
                "total": str(weight),
                "distance": str(of_distance[number]),
            }
            for number, weight in of_total.items()
            if weight or of_distance[number]
        ]
        return {"gains": list(map(str, self.gains.values())), "shift": str(shift), "sets": sets}

    def _next_round(self) -> Award:
        """Move the gains to the best point under the known ceilings, and return an award that objects to it."""
        self.gains |= self._point.solve(self._search.check)
        # An award that objects to the gains rounded down objects to the gains, and whole numbers are quicker.
        whole = {bid: Fraction(floor(gain)) for bid, gain in self.gains.items()}
        if whole != self.gains and (other := self._search.with_losses(whole)) is not self._best:
            return other
        return self._search.with_losses(self.gains, prove=True)

    def _add_ceilings(self, other: Times) -> None:
        self._search.check()
        pairs = enumerate(zip(self._best.times, other, strict=True))
        for part in self._independent_parts({bid: after for bid, (before, after) in pairs if before != after}):
            self._add_ceiling(part)

    def _add_ceiling(self, change: Change) -> None:
        left_out = tuple(bid for bid in sorted(change) if self.vcg_gains.get(bid) and not any(change[bid]))
        short = sum(self._surpluses.get(bid, 0) - worth_of(self._market, bid, change[bid])[1] for bid in change)
        if short < self._ceilings.get(left_out, sum(self.vcg_gains[bid] for bid in left_out)):
            self._ceilings[left_out] = short
            self._changes.append(change)
            self._point.add_ceiling(left_out, short)

    def _independent_parts(self, change: Change) -> Iterator[Change]:
        """Split a change into parts that touch no good in common.

        Each part is an award by itself, and their ceilings together are tighter than the whole's. That saves most
        of the rounds. A rule on several bidders together could forbid a part, so then the change stays whole.
        """
        market = self._market
        if market.max_winners is not None or any(cap.together for cap in market.caps):
            yield change
            return
        goods_of, bids_of = defaultdict(set), defaultdict(set)
        for bid, times in change.items():
            for offer, before, after in zip(market.bids[bid].offers, self._best.times[bid], times, strict=True):
                for good in offer.bundle if before != after else ():
                    goods_of[bid].add(good)
                    bids_of[good].add(bid)
        while goods_of:
            part, waiting = {}, [min(goods_of)]
            while waiting:
                bid = waiting.pop()
                part[bid] = change[bid]
                waiting += [other for good in goods_of.pop(bid, ()) for other in bids_of.pop(good, ())]
            yield part

    def _written(self, change: Change) -> str:
        """Write each offer whose times change, numbered through all bids, with its new times."""
        firsts = list(accumulate((len(bid.offers) for bid in self._market.bids), initial=0))
        return " ".join(
            f"{firsts[bid] + position}:{after}"
            for bid in sorted(change)
            for position, (before, after) in enumerate(zip(self._best.times[bid], change[bid], strict=True))
            if before != after
        )

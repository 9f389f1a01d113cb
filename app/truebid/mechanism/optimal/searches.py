"""What a payment rule can ask of the search for an award, and the two searches that answer it.

`PlainSearch` is the quicker where every offer is all or nothing and there are no award rules. `GeneralSearch` takes
any market.
"""

import json
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from math import inf, lcm
from typing import Any, Protocol

import numpy as np

from truebid.mechanism.markets import NOBODY, Bundles, Progress, ints
from truebid.mechanism.optimal.allowance import NotQuick
from truebid.mechanism.optimal.awards.evaluation import award_of, surplus_at
from truebid.mechanism.optimal.awards.market import Award, AwardMarket, Times
from truebid.mechanism.optimal.awards.search import AwardSearch
from truebid.mechanism.optimal.clearing import bound_offers, clear_offers, clear_offers_if_quick
from truebid.mechanism.optimal.matrix import Cut, Matrix
from truebid.mechanism.optimal.model import OffersMarket
from truebid.mechanism.optimal.search import Search as Tree
from truebid.mechanism.optimal.search import Solver
from truebid.mechanism.optimal.watch import GaveUp, Watch, opened, sealed
from truebid.refusals import Unsolved

Saved = dict[str, Any] | None
"""What a `GaveUp` holds: a search's sealed findings, and under these two keys what was found after them."""
SAVED_OPTIMUM, SAVED_CORE = "optimum", "core"

_MAX_SURPLUS = 10**18
"""Of one offer in the plain search."""
_CUTS_KEPT = 150


class Search(Protocol):
    """Each method raises `GaveUp` once the close's time is up."""

    market: AwardMarket

    def best(self) -> Award: ...

    def vcg_gains(self) -> dict[int, int]:
        """For each winner, by how much the best award without it falls short."""

    def times_without_each(self) -> Iterable[Times]:
        """For each winner, the best award without it."""

    def with_losses(self, losses: Mapping[int, Fraction], prove: bool = False) -> Award:
        """An award that beats `best()` when each winner takes its loss off the surplus, or else `best()` itself."""

    def begin(self, stage: str) -> None: ...

    def check(self) -> None: ...

    def proof(self) -> dict[str, Any]:
        """All that the calls so far have proved, as JSON."""


def _findings(saved: Saved) -> Saved:
    return saved and {name: part for name, part in saved.items() if name not in (SAVED_OPTIMUM, SAVED_CORE)}


class GeneralSearch(AwardSearch):
    def __init__(self, market: AwardMarket, seconds: float, progress: Progress, saved: Saved = None) -> None:
        super().__init__(market, seconds, progress, _findings(saved))
        self.market = market

    def vcg_gains(self) -> dict[int, int]:
        return {bid: self.best().surplus - other.surplus for bid, other in self.without_each().items()}

    def times_without_each(self) -> Iterable[Times]:
        return (other.times for other in self.without_each().values())


class PlainSearch:
    """Its methods also raise `NotQuick`, where the general search should take over."""

    def __init__(
        self,
        market: AwardMarket,
        seconds: float,
        progress: Progress,
        saved: Saved = None,
        without_each: bool = True,
        insist: bool = False,
    ) -> None:
        """Find the best award, and with `without_each` the best without each winner. `insist` rules out `NotQuick`."""
        self.market, self._watch = market, Watch(seconds, progress)
        self._offers = [(number, offer) for number, bid in enumerate(market.bids) for offer in bid.offers]
        self._surpluses = [surplus_at(market, market.bids[bid], offer, offer.value) for bid, offer in self._offers]
        if earlier := saved and opened(self._identity, saved.get(SAVED_OPTIMUM)):
            self._won, self._proof = json.loads(earlier)
        else:
            arguments = self._offers_market(), seconds, progress, _findings(saved)
            if not (optimum := clear_offers(*arguments) if insist else clear_offers_if_quick(*arguments, without_each)):
                raise NotQuick
            self._won, self._proof = np.flatnonzero(optimum.won).tolist(), optimum.proof()
            if not without_each:
                del self._proof["without"]
        self._best = self._award(self._won)
        self._cuts: list[Cut] = []

    def best(self) -> Award:
        return self._best

    def vcg_gains(self) -> dict[int, int]:
        def total(offers: list[int]) -> int:
            return sum(self._surpluses[offer] for offer in offers)

        return {each["bid"]: total(each["leave"]) - total(each["enter"]) for each in self._proof["without"]}

    def times_without_each(self) -> Iterable[Times]:
        places = [(number, at) for number, bid in enumerate(self.market.bids) for at in range(len(bid.offers))]
        for other in self._proof["without"]:
            times = list(self._best.times)
            for bid, at in (places[offer] for offer in (*other["leave"], *other["enter"])):
                times[bid] = [*times[bid][:at], 1 - times[bid][at], *times[bid][at + 1 :]]
            yield times

    def with_losses(self, losses: Mapping[int, Fraction], prove: bool = False) -> Award:
        with self._giving_up():
            return self._proved(losses) if prove else self._any_better(losses)

    def _any_better(self, losses: Mapping[int, Fraction]) -> Award:
        """Stop at the first better award. Premise: each call names the same bids, so the earlier cuts still hold."""
        market = self._market_with_absences(losses)
        solver = Solver(Matrix(market.supplies, market.offers), len(market.supplies), self._watch)
        if self._cuts:
            solver.relaxation.add_cuts(self._cuts)
        tree = Tree.of_all(solver, np.isin(np.arange(len(market.bidders)), self._won))
        to_beat = tree.total
        tree.relax(exactly=True)
        if tree.total == to_beat:
            tree.tighten()
        while tree.total == to_beat and not tree.finished:
            tree.split()
        self._cuts = solver.relaxation.matrix.cuts[-_CUTS_KEPT:]
        return self._award(np.flatnonzero(tree.best).tolist()) if tree.total > to_beat else self._best

    def _proved(self, losses: Mapping[int, Fraction]) -> Award:
        market = self._market_with_absences({bid: loss for bid, loss in sorted(losses.items()) if loss})
        start = np.isin(np.arange(len(market.bidders)), self._won)
        found = bound_offers(market, start, inf, lambda *_: self._watch.check())
        self._watch.check()
        if found.best.total > market.offers.values[start].sum(dtype=object):
            return self._award(found.best.allocation)
        if not found.is_optimum:
            raise Unsolved("The search for payments in the core needs more memory than it may use.")
        self._proof["with_losses"] = found.preamble.document() | {"steps": list(found.best.steps)}
        return self._best

    def begin(self, stage: str) -> None:
        with self._giving_up():
            self._watch.begin(stage)

    def check(self) -> None:
        with self._giving_up():
            self._watch.check()

    def proof(self) -> dict[str, Any]:
        return dict(self._proof)

    @cached_property
    def _identity(self) -> str:
        return repr((self.market.supplies, self._offers, self._surpluses))

    @contextmanager
    def _giving_up(self) -> Iterator[None]:
        try:
            yield
        except Unsolved as refusal:
            saved = {SAVED_OPTIMUM: sealed(self._identity, json.dumps([self._won, self._proof]))}
            raise GaveUp.of(refusal, 0, saved, is_proved=True) from None

    def _award(self, won: Iterable[int]) -> Award:
        taken = set(won)
        flags = (int(offer in taken) for offer in range(len(self._offers)))
        return award_of(self.market, [[next(flags) for _ in bid.offers] for bid in self.market.bids])

    def _offers_market(self) -> OffersMarket:
        numbers: dict[Hashable, int] = {}
        groups = [
            NOBODY if offer.group is None else numbers.setdefault((bid, offer.group), len(numbers))
            for bid, offer in self._offers
        ]
        offers = Bundles.of(zip((offer.bundle for _, offer in self._offers), self._surpluses, strict=True))
        return OffersMarket(ints(self.market.supplies), offers, ints([bid for bid, _ in self._offers]), ints(groups))

    def _market_with_absences(self, losses: Mapping[int, Fraction]) -> OffersMarket:
        """Add for each bid with a loss an offer that stands for its absence: it is worth the loss, and shuts it out.

        docs/payments.md has the recipe, which the verifier follows too.
        """
        parts, first = lcm(*(loss.denominator for loss in losses.values())), len(self.market.supplies)
        added: dict[Hashable, int] = {}
        absences: dict[int, dict[int, int]] = {bid: {} for bid in losses}
        offers = []
        for number, ((bid, offer), surplus) in enumerate(zip(self._offers, self._surpluses, strict=True)):
            bundle = dict(offer.bundle)
            if bid in losses or offer.group is not None:
                good = added.setdefault(number if offer.group is None else (bid, offer.group), first + len(added))
                bundle[good] = absences.get(bid, {})[good] = 1
            offers.append((bundle, surplus * parts))
        offers += [(absences[bid], int(loss * parts)) for bid, loss in losses.items()]
        if any(surplus > _MAX_SURPLUS for _, surplus in offers):
            raise NotQuick
        supplies, count = ints([*self.market.supplies, *[1] * len(added)]), len(offers)
        return OffersMarket(supplies, Bundles.of(offers), ints(np.arange(count)), ints(np.full(count, NOBODY)))

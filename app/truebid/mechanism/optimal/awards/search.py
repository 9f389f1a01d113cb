"""Finds and proves the best award, the best one without each winner, and the best one when winners lose their gains."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, count
from math import floor, gcd, lcm
from typing import Any

import numpy as np

from truebid.mechanism.markets import Ints, Progress, ints, no_progress
from truebid.mechanism.optimal.awards import proving
from truebid.mechanism.optimal.awards.evaluation import award_of, changed
from truebid.mechanism.optimal.awards.goal import Goal, Reached, Resources
from truebid.mechanism.optimal.awards.lemmas import SharedLemmas
from truebid.mechanism.optimal.awards.market import Award, AwardMarket, Times
from truebid.mechanism.optimal.awards.program import WIDE, Box, Program, Row, exact
from truebid.mechanism.optimal.awards.recipe import Layout, layout_of
from truebid.mechanism.optimal.awards.relaxation import WarmStart
from truebid.mechanism.optimal.awards.saved import Claim, Findings
from truebid.mechanism.optimal.awards.ties import settled
from truebid.mechanism.optimal.watch import GaveUp, Watch, on_every_core, percent_short
from truebid.refusals import Unsolved

MAX_SEARCH_BYTES = 400 * 2**20
"""For the open cases and the steps of all searches that run at once."""
MAX_PROOF_BYTES = 100 * 2**20
_MAX_TERMS_AT_ONCE = 1_000_000
"""Each search has its own copy of the program, so fewer run at once on a large one than there may be cores."""
_MAX_DENOMINATOR = 10**100


class AwardSearch:
    """The searches of one close, which share one clock. Each raises `GaveUp` if it runs out of time or memory."""

    def __init__(
        self, market: AwardMarket, seconds: float, progress: Progress = no_progress, saved: object = None
    ) -> None:
        """`saved` is what an earlier search of the same market left in its `GaveUp`."""
        self._market, self._watch = market, Watch(seconds, progress)
        self._found = Findings.resumed(self._identity, saved) if saved else Findings()
        self._shared = SharedLemmas(self._found.lemmas)
        self._best: Award | None = None
        self._without: dict[int, Award] | None = None
        self._with_losses: list[str] | None = None
        self._running: list[Resources] = []
        self._proof_bytes: list[int] = []
        """Of the proof without each winner so far."""
        self._start: WarmStart | None = None
        self._start_with_losses: WarmStart | None = None
        self._short: float | None = None
        """By what percentage the best award so far may fall short."""

    def best(self) -> Award:
        """The award with the most surplus, and under `cover` first of all the most units."""
        if self._best is None:
            with self._giving_up():
                self._watch.begin("Searching for the best allocation")
                self._best = award_of(self._market, settled(self._market, self._best_times(), self._watch.check))
        return self._best

    def without_each(self) -> dict[int, Award]:
        """For each winner, the best award of the other bids. Premise: the market has no `cover`."""
        best = self.best()
        if self._without is None:
            with self._giving_up():
                self._watch.begin("Proving payments")
                self._shared.is_open = False
                self._start = self._solved_root(self._with_shared_cuts.within(self._all_awards()))
                most = max(_MAX_TERMS_AT_ONCE // (len(self._layout.program.rows.places) + 1), 1)
                awards = on_every_core(self._best_without, best.winners, self._watch, most)
            self._without = dict(zip(best.winners, awards, strict=True))
        return self._without

    def with_losses(self, losses: Mapping[int, Fraction], prove: bool = False) -> Award:
        """The award with the most surplus less the losses of its winners: `best()` itself, unless one is better.

        With `prove`, the steps are kept for `proof`. Premise: no loss is below 0, and the market has no `cover`.
        """
        best, layout = self.best(), self._layout
        with self._giving_up():
            parts = lcm(*(loss.denominator for loss in losses.values()))
            if parts > _MAX_DENOMINATOR:
                raise Unsolved("The gains in the core are fractions with too many digits to be proved.")
            gains, box = layout.program.gains.astype(object) * parts, self._all_awards()
            for bid, loss in losses.items():
                if loss:
                    gains[layout.takes_part[bid]], box.low[layout.takes_part[bid]] = int(-loss * parts), 0
            total = floor((best.surplus - sum(losses.get(bid, 0) for bid in best.winners)) * parts)
            goal, program = Goal(total, gcd(*gains.tolist()) or 1), replace(layout.program, gains=exact(gains))
            program = program.within(box)
            self._start_with_losses = start = self._start_with_losses or self._solved_root(program)
            with self._resources(self._watch.check) as resources:
                steps = proving.prove(program, goal, resources, None, start)
        if prove:
            self._with_losses = steps
        return best if goal.solution is None else changed(self._market, best, self._changes_at(goal))

    def begin(self, stage: str) -> None:
        """Report a stage of work that is done between the searches, on their clock."""
        with self._giving_up():
            self._watch.begin(stage)

    def check(self) -> None:
        """Raise `GaveUp` if the time is up."""
        with self._giving_up():
            self._watch.check()

    def proof(self) -> dict[str, Any]:
        """All that the calls so far have proved, as JSON for `verifier.award_proofs.AwardProof`."""
        self.best()
        claims = self._found.claims
        proof: dict[str, Any] = {"lemmas": self._found.lemmas, "steps": claims["best"].steps}
        if self._market.cover:
            proof["cover"] = claims["cover"].steps
        if self._without is not None:
            firsts = list(accumulate((len(bid.offers) for bid in self._market.bids), initial=0))
            proof["without"] = [self._written_without(bid, firsts) for bid in self._without]
        if self._with_losses is not None:
            proof["with_losses"] = self._with_losses
        return proof

    @cached_property
    def _layout(self) -> Layout:
        return layout_of(self._market)

    @cached_property
    def _with_shared_cuts(self) -> Program:
        """The program with the first search's cuts. Premise: that search has ended."""
        return self._layout.program.with_rows(self._shared.cuts)

    @cached_property
    def _identity(self) -> str:
        """A text that differs for any other market. Sets are sorted, since their order varies between processes."""

        def plain(value: object) -> object:
            if isinstance(value, frozenset | Mapping):
                return sorted(value.items() if isinstance(value, Mapping) else value)
            return list(map(plain, value)) if isinstance(value, tuple | list | np.ndarray) else value

        return repr(plain(list(vars(self._market).values())))

    @cached_property
    def _divisor(self) -> int:
        return gcd(*self._layout.program.gains.tolist()) or 1

    @contextmanager
    def _giving_up(self) -> Iterator[None]:
        try:
            yield
        except Unsolved as refusal:
            short = 0 if self._best else self._short
            raise GaveUp.of(refusal, short, self._found.saved(self._identity), is_proved=bool(self._best)) from None

    def _solved_root(self, program: Program) -> WarmStart | None:
        if not program.count or not len(program.numbers):
            return None
        relaxation = proving.relaxation_of(program, self._watch.check)
        return relaxation.warm_start(relaxation.solve(program.box))

    def _all_awards(self) -> Box:
        """The box of all awards. A bid counts as taking part wherever that costs nothing."""
        box = Box(*(ends.copy() for ends in self._layout.program.box))
        if self._market.max_winners is None:
            box.low[self._layout.takes_part] = 1
        return box

    @contextmanager
    def _resources(self, check: Callable[[], None]) -> Iterator[Resources]:
        first_row = max(self._found.next_row, len(self._layout.program.numbers) + 1)
        self._running.append(resources := Resources(check, count(first_row), MAX_SEARCH_BYTES, self._running))
        try:
            yield resources
        finally:
            self._running.remove(resources)

    def _best_times(self) -> Times:
        layout, taken = self._layout, []
        program = layout.program
        if self._market.cover:
            most = self._first_search("cover", replace(program, gains=layout.units), Claim([], 0))
            columns, taken = np.flatnonzero(layout.units), most.taken
            enough = Row(len(program.numbers), columns, -layout.units[columns], -most.total)
            program = program.with_rows([enough], WIDE)
        return self._award(self._first_search("best", program, Claim(taken, self._award(taken).surplus)).taken).times

    def _first_search(self, name: str, program: Program, start: Claim) -> Claim:
        """Proves the claim of this name, going on from a saved one if there is one, and otherwise from the start."""
        claim = self._found.claims.setdefault(name, replace(start))
        program, divisor = program.within(self._all_awards()), gcd(*program.gains.tolist()) or 1
        if claim.steps is None:
            self._found.lemmas.clear()
            self._shared, self._short = SharedLemmas(self._found.lemmas), None
            goal, is_resumed = Goal(claim.total, divisor), claim.total > start.total
            try:
                self._settle(claim, program, goal, self._measuring(goal), None if self._market.cover else self._shared)
            finally:
                claim.is_of_resumed_search |= is_resumed and goal.solution is not None
                self._measure(goal)
        if claim.is_of_resumed_search:
            # So that no interruption decides a tie, the search is repeated from its start until it reaches the total.
            goal, self._short = Goal(start.total, divisor, enough=claim.total), 0
            with suppress(Reached), self._resources(self._watch.check) as resources:
                proving.prove(program, goal, resources, None if self._market.cover else SharedLemmas())
            claim.taken, claim.is_of_resumed_search = self._changes_at(goal), False
        return claim

    def _measuring(self, goal: Goal) -> Callable[[], None]:
        """A check whose progress is the share that has been closed of the first gap between the award and the bound."""
        first_gap = None

        def check() -> None:
            nonlocal first_gap
            if self._watch.is_due():
                self._measure(goal)
                if goal.solution is not None and self._short:
                    first_gap = first_gap or self._short
                    self._watch.reach(1 - self._short / first_gap)
            self._watch.check()

        return check

    def _measure(self, goal: Goal) -> None:
        bound = goal.bound()
        self._short = None if bound is None else percent_short(goal.total, bound)

    def _best_without(self, bid: int, check: Callable[[], None]) -> Award:
        best, layout = self.best(), self._layout
        gone = [[bid, position, 0] for position, taken in enumerate(best.times[bid]) if taken]
        claim = self._found.claims.setdefault(str(bid), Claim(gone, changed(self._market, best, gone).surplus))
        if claim.steps is None:
            if sum(self._proof_bytes) > MAX_PROOF_BYTES:
                raise Unsolved(f"The proof of the payments would be larger than {MAX_PROOF_BYTES >> 20} MB.")
            box = self._all_awards()
            box.high[layout.bids == bid] = 0
            box.high[layout.takes_part[bid]] = 1
            goal = Goal(claim.total, self._divisor, enough=best.surplus)
            if goal.total < best.surplus:
                with suppress(Reached):
                    self._settle(claim, self._with_shared_cuts.within(box), goal, check, self._shared)
            if goal.total == best.surplus:  # What nothing beats with the bid, nothing beats without it.
                claim.steps = []
        self._proof_bytes.append(sum(map(len, claim.steps or ())))
        return changed(self._market, best, claim.taken)

    def _settle(
        self, claim: Claim, program: Program, goal: Goal, check: Callable[[], None], shared: SharedLemmas | None
    ) -> None:
        """Proves the claim. If the search is stopped, the claim still gets the best award that was found."""
        try:
            with self._resources(check) as resources:
                claim.steps = proving.prove(program, goal, resources, shared, self._start)
            if not self._best:
                self._found.next_row = next(resources.row_numbers)
        finally:
            if goal.solution is not None:
                claim.taken, claim.total = self._changes_at(goal), goal.total

    def _changes_at(self, goal: Goal) -> list[list[int]]:
        """How the goal's point differs from the best award, or until that is known from the empty one."""
        assert goal.solution is not None
        times = self._layout.times(goal.solution)
        differs = times != (self._best_times_by_offer if self._best else 0)
        return list(np.column_stack((self._layout.places[differs], times[differs])).tolist())

    @cached_property
    def _best_times_by_offer(self) -> Ints:
        return ints([taken for times in self.best().times for taken in times])

    def _award(self, taken: list[list[int]]) -> Award:
        nothing = award_of(self._market, [[0] * len(bid.offers) for bid in self._market.bids])
        return changed(self._market, nothing, taken)

    def _written_without(self, absent: int, firsts: Sequence[int]) -> dict[str, Any]:
        """The proof's entry for a winner. `firsts` has the number of each bid's first offer, through all bids."""
        claim = self._found.claims[str(absent)]
        words = [f"{firsts[bid] + position}:{taken}" for bid, position, taken in claim.taken if bid != absent]
        return {"bid": absent, "changes": " ".join(words), "steps": claim.steps}

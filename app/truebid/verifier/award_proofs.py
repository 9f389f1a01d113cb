"""Checks the general proof of an award: that it is the best, and what is best without each winner or with losses."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import floor, gcd, lcm
from typing import Any

from . import proofs
from .awards import Award, Bid, Market
from .cases import Case, Row, Work
from .proofs import Fault
from .recipe import Recipe
from .steps import add_lemmas, prove

FIELDS = ("lemmas", "steps", "cover", "without", "with_losses")

_CHANGE = re.compile(r"(0|[1-9][0-9]{0,9}):(0|[1-9][0-9]{0,19})")


class AwardProof:
    """A general proof. Each method raises `Fault` unless the proof shows what the method returns."""

    def __init__(self, market: Market, proof: Any) -> None:
        if not isinstance(proof, dict):
            raise Fault("the proof must be an object")
        self.market, self.proof, self.recipe = market, proof, Recipe(market)
        self._rows = dict(enumerate(self.recipe.rows))
        self._work = Work()

    def check_best(self, times: Any) -> Award:
        """The award, if it is allowed, none is better, and it keeps the rules for ties."""
        award = self.market.award(times)
        if self.market.cover:
            short = Row({column: -units for column, units in enumerate(self.recipe.units) if units}, -award.units)
            self._rows[len(self.recipe.rows)] = short
            case = self._claim(self._start, self.recipe.units, award.units)
            prove(case, self.proof.get("cover"), "the proof of the most units")
        elif "cover" in self.proof:
            raise Fault("the proof has the field cover, but the terms do not")
        case = self._claim(self._start, self.recipe.surpluses, award.surplus)
        prove(case, self.proof.get("steps"), "the proof of the allocation")
        if self.market.is_plain():
            self._check_plain_ties(award)
        else:
            for bid, offer in _additions_at_no_loss(self.market, award):
                raise Fault(f"more of offer {offer} of bid {bid} could be added at no loss")
        return award

    def check_without(self, award: Award) -> dict[int, int]:
        """For each winner, the largest surplus of the other bids. `award` is what `check_best` returned."""
        entries = self.proof.get("without")
        fields = {"bid", "changes", "steps"}
        if not isinstance(entries, list) or not all(
            isinstance(each, dict) and each.keys() == fields for each in entries
        ):
            raise Fault("the proof's without must be a list of objects with exactly bid, changes, steps")
        if [each["bid"] for each in entries] != award.winners or any(type(each["bid"]) is not int for each in entries):
            raise Fault("the proof's without must have one entry for each winning bid, in order")
        totals = {}
        for entry in entries:
            bid, name = entry["bid"], f"the allocation without bid {entry['bid']}"
            times = self.changed(award, entry["changes"], name, absent=bid)
            if any(times[bid]):
                raise Fault(f"{name} holds an offer of that bid")
            totals[bid] = self.market.award(times, name).surplus
            # What nothing beats with the bid, nothing beats without it.
            if totals[bid] != award.surplus or entry["steps"] != []:
                case = self._claim(self._start, self.recipe.surpluses, totals[bid])
                for member in case.members.get(self.recipe.takes_part[bid], ()):
                    case.confine(member, high=0)
                prove(case, entry["steps"], f"the proof without bid {bid}")
        return totals

    def check_with_losses(self, losses: Mapping[int, Fraction], total: Fraction) -> None:
        """Checks that no award's surplus, less the losses of its winners, is above the total."""
        if any(loss < 0 for loss in losses.values()):
            raise Fault("a loss is below 0")
        parts = lcm(*(loss.denominator for loss in losses.values()))
        objective = [surplus * parts for surplus in self.recipe.surpluses]
        for bid, loss in losses.items():
            objective[self.recipe.takes_part[bid]] = int(-loss * parts)
        start = self._all_awards([bid for bid, loss in losses.items() if loss])
        prove(
            self._claim(start, objective, floor(total * parts)), self.proof.get("with_losses"), "the proof with losses"
        )

    @cached_property
    def _start(self) -> Case:
        """All awards, with the rows of the proof's lemmas."""
        case = self._all_awards()
        add_lemmas(case, self.proof.get("lemmas"), "the proof's lemmas")
        return case

    def _all_awards(self, losing: Sequence[int] = ()) -> Case:
        """The case of all awards. A bid counts as taking part wherever that costs nothing."""
        columns = self.recipe.columns
        ranges = {number: (0, column.most) for number, column in enumerate(columns)}
        if self.market.max_winners is None:
            for bid in set(range(len(self.market.bids))).difference(losing):
                ranges[self.recipe.takes_part[bid]] = 1, 1
        return Case(columns, ranges, self._rows.copy(), {}, 0, work=self._work)

    def _claim(self, start: Case, objective: Sequence[int], total: int) -> Case:
        """The claim that nothing beats the total, and so nothing reaches the next multiple of the divisor."""
        case, divisor = start.fork(), gcd(*objective) or 1
        case.objective, case.limit = dict(enumerate(objective)), (total // divisor + 1) * divisor
        return case

    @cached_property
    def _places(self) -> list[tuple[int, int]]:
        """The bid and the position of each offer, as they are numbered through all bids."""
        return [(number, at) for number, bid in enumerate(self.market.bids) for at in range(len(bid.offers))]

    def changed(self, award: Award, changes: Any, name: str, absent: int | None = None) -> list[list[int]]:
        """Return the award's times without the absent bid, and with these changes."""
        times = [list(counts) for counts in award.times]
        if absent is not None:
            times[absent] = [0] * len(times[absent])
        if not isinstance(changes, str):
            raise Fault(f"the changes of {name} must be a text")
        for word in changes.split(" ") if changes else ():
            if not (match := _CHANGE.fullmatch(word)) or int(match[1]) >= len(self._places):
                raise Fault(f"each change of {name} must be an offer and its times, like 7:250")
            bid, position = self._places[int(match[1])]
            times[bid][position] = int(match[2])
        return times

    def _check_plain_ties(self, award: Award) -> None:
        market, won = self.market, set()
        offers: list[proofs.Offer] = []
        for number, position in self._places:
            bid = market.bids[number]
            offer = bid.offers[position]
            group, surplus = None if offer.group is None else repr(offer.group), market.surplus(bid, offer, offer.value)
            if award.times[number][position]:
                won.add(len(offers))
            offers.append(proofs.Offer(number, group, offer.bundle, surplus))
        proofs.check_ties(market.supplies, offers, won)


def _additions_at_no_loss(market: Market, award: Award) -> Iterator[tuple[int, int]]:
    """The bid and position of each offer that could be taken more times, with all else as it is."""
    taken = {number: award.times[number] for number in award.winners}
    sold = market.sold(taken)
    together = [(cap, cap.at_most - market.capped_units(cap, taken)) for cap in market.caps if cap.together]
    for number, (bid, times) in enumerate(zip(market.bids, award.times, strict=True)):
        if number not in taken and len(taken) == market.max_winners:
            continue
        rooms = [(cap.goods, left) for cap, left in together if bid.has(cap.tag)]
        rooms += [(goods, at_most - bid.units(times, goods)) for at_most, goods in market.limits_of(bid)]
        lacks = [(each.goods, each.start - bid.units(times, each.goods)) for each in bid.discounts]
        groups = {offer.group for offer, count in zip(bid.offers, times, strict=True) if count} - {None}
        for position, (offer, count) in enumerate(zip(bid.offers, times, strict=True)):
            fits = [(market.supplies[good] - sold[good]) // quantity for good, quantity in offer.bundle.items()]
            fewest, most = max(1, offer.at_least - count), min(offer.up_to - count, *fits)
            if fewest > most or (not count and offer.group in groups):
                continue
            most = min([most, *(left // units for goods, left in rooms if (units := offer.units(goods)))])
            # Between two discounts the surplus changes evenly, so only the ends need trying.
            reaching = [-(-lack // units) for goods, lack in lacks if (units := offer.units(goods))]
            tried = {
                more for more in (fewest, most, *reaching, *(each - 1 for each in reaching)) if fewest <= more <= most
            }
            if any(_gain(market, bid, times, position, more) >= 0 for more in tried):
                yield number, position


def _gain(market: Market, bid: Bid, times: Sequence[int], position: int, more: int) -> int:
    after = list(times)
    after[position] += more
    return market.worth(bid, after)[1] - market.worth(bid, times)[1]

"""Checks a proof without lemmas, which serves where every offer is all or nothing and there are no award rules."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from .award_proofs import AwardProof
from .awards import Award, Market
from .proofs import Fault, Offer, check_bound, check_optimum, check_ties

FIELDS = ("digits", "cuts", "prices", "steps")


def _name(group: Hashable) -> str | None:
    return None if group is None else str(group)


class PlainProof(AwardProof):
    """Answers the same questions as the general proof. Offers are numbered from 0 through all bids."""

    def __init__(self, market: Market, proof: Any) -> None:
        self.market, self.proof = market, proof

    @cached_property
    def _offers(self) -> list[Offer]:
        market = self.market
        return [
            Offer(number, _name(offer.group), offer.bundle, market.surplus(bid, offer, offer.value))
            for number, bid in enumerate(market.bids)
            for offer in bid.offers
        ]

    def check_best(self, times: Any) -> Award:
        won = [offer for offer, count in enumerate(count for counts in times for count in counts) if count]
        supplies, steps = self.market.supplies, {field: self.proof[field] for field in FIELDS}
        if "without" in self.proof:
            self._without = check_optimum(
                supplies, self._offers, won, steps | {"without": self.proof["without"]}
            ).without
        else:
            check_bound(supplies, self._offers, self.market.award(times).surplus, steps | {"allocation": won})
            check_ties(supplies, self._offers, set(won))
        return self.market.award(times)

    def check_without(self, award: Award) -> dict[int, int]:
        return self._without

    def check_with_losses(self, losses: Mapping[int, Fraction], total: Fraction) -> None:
        """Each bid with a loss gets one more offer, for its absence. That is worth the loss, and shuts the bid out."""
        steps, losses = self.proof["with_losses"], {bid: loss for bid, loss in sorted(losses.items()) if loss}
        if type(steps) is not dict or steps.keys() != set(FIELDS):
            raise Fault(f"the proof's with_losses must be an object with exactly {', '.join(FIELDS)}")
        parts, first = lcm(*(loss.denominator for loss in losses.values())), len(self.market.supplies)
        added: dict[Hashable, int] = {}
        offers, absences = [], {bid: dict[int, int]() for bid in losses}
        for number, (bid, group, bundle, surplus) in enumerate(self._offers):
            own = {}
            if bid in losses or group is not None:
                own[added.setdefault(number if group is None else (bid, group), first + len(added))] = 1
                absences.get(bid, {}).update(own)
            offers.append(Offer(bid, None, {**bundle, **own}, surplus * parts))
        offers += [Offer(bid, None, absences[bid], int(loss * parts)) for bid, loss in losses.items()]
        supplies, bound = [*self.market.supplies, *[1] * len(added)], int((total + sum(losses.values())) * parts)
        try:
            check_bound(supplies, offers, bound, steps | {"allocation": []})
        except Fault as fault:
            raise Fault(f"in the proof with losses: {fault}") from None

"""Chooses among equally good awards."""

from collections.abc import Callable

import numpy as np

from truebid.mechanism.markets import NOBODY, Bundles, ints
from truebid.mechanism.optimal.awards.evaluation import concerns, surplus_at, units_in, units_of, worth_of
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Goods, Times
from truebid.mechanism.optimal.matrix import Matrix, with_groups_as_goods
from truebid.mechanism.optimal.model import OffersMarket
from truebid.mechanism.optimal.ties import settle_ties


def settled(market: AwardMarket, best: Times, check: Callable[[], None]) -> list[list[int]]:
    """An award that is as good as this best one, and to which nothing can be added at no loss."""
    if _is_plain(market):
        return _by_order_of_arrival(market, best, check)
    filling = _Filling(market, best)
    changed = True
    while changed:
        changed = False
        for number in range(len(market.bids)):
            check()
            changed |= filling.add_to(number)
    return filling.times


def _is_plain(market: AwardMarket) -> bool:
    has_rules = market.max_winners is not None or market.caps or market.handicaps or market.cover
    has_volumes = any(offer.up_to > 1 for bid in market.bids for offer in bid.offers)
    return not (has_rules or has_volumes or any(bid.limits or bid.discounts for bid in market.bids))


def _by_order_of_arrival(market: AwardMarket, best: Times, check: Callable[[], None]) -> list[list[int]]:
    """The award that the two tie rules of all-or-nothing offers choose."""
    places, asks, groups = [], [], []
    for number, bid in enumerate(market.bids):
        names: dict[object, int] = {}
        for position, offer in enumerate(bid.offers):
            surplus = surplus_at(market, bid, offer, offer.value)
            if surplus >= 0 and all(units <= market.supplies[good] for good, units in offer.bundle.items()):
                places.append((number, position))
                asks.append((offer.bundle, surplus))
                groups.append(NOBODY if offer.group is None else names.setdefault(offer.group, len(names)))
    plain = OffersMarket(ints(market.supplies), Bundles.of(asks), ints([bid for bid, _ in places]), ints(groups))
    won = frozenset(np.flatnonzero([best[bid][position] for bid, position in places]).tolist())
    times = [[0] * len(bid.offers) for bid in market.bids]
    for winner in settle_ties(Matrix(*with_groups_as_goods(plain)), won, check):
        number, position = places[winner]
        times[number][position] = 1
    return times


class _Filling:
    def __init__(self, market: AwardMarket, times: Times) -> None:
        self._market, self.times = market, [[0] * len(bid.offers) for bid in market.bids]
        self._left, self._cap_rooms = list(market.supplies), [cap.at_most for cap in market.caps]
        self._winners: set[int] = set()
        for number, taken in enumerate(times):
            for position in np.flatnonzero(taken).tolist():
                self._add(number, position, taken[position])

    def add_to(self, number: int) -> bool:
        """Takes each of a bid's offers as many more times as lose nothing. True if it took any."""
        if len(self._winners) == self._market.max_winners and number not in self._winners:
            return False
        bid, times, added = self._market.bids[number], self.times[number], False
        rooms = None
        for position, offer in enumerate(bid.offers):
            fewest = max(offer.at_least - times[position], 1)
            most = min(
                offer.up_to - times[position], *(self._left[good] // need for good, need in offer.bundle.items())
            )
            if most < fewest or self._has_rival(bid, times, position):
                continue
            rooms = self._rooms(bid, times) if rooms is None else rooms
            for goods, room in rooms:
                most = min(most, room // units) if (units := units_in(offer, goods)) else most
            if most >= fewest and (more := self._most_at_no_loss(number, position, fewest, most)):
                self._add(number, position, more)
                added, rooms = True, None
        return added

    @staticmethod
    def _has_rival(bid: Bid, times: list[int], position: int) -> bool:
        """Whether another offer of the same group is taken."""
        group = bid.offers[position].group
        if group is None or times[position]:
            return False
        return any(taken and offer.group == group for offer, taken in zip(bid.offers, times, strict=True))

    def _rooms(self, bid: Bid, times: list[int]) -> list[tuple[Goods, int]]:
        """How many more units of which goods the bid's limits and the caps leave it."""
        rooms = [(limit.goods, limit.at_most - units_of(bid, times, limit.goods)) for limit in bid.limits]
        for cap, shared in zip(self._market.caps, self._cap_rooms, strict=True):
            if concerns(cap.tag, bid):
                rooms.append((cap.goods, shared if cap.together else cap.at_most - units_of(bid, times, cap.goods)))
        return rooms

    def _most_at_no_loss(self, number: int, position: int, fewest: int, most: int) -> int:
        """The most times to add at no loss. Between discounts the surplus changes evenly, so only ends are tried."""
        bid, times = self._market.bids[number], self.times[number]
        ends = {fewest, most}
        for discount in bid.discounts:
            if units := units_in(bid.offers[position], discount.goods):
                short = (discount.start - units_of(bid, times, discount.goods) - 1) // units
                ends |= {short, short + 1}
        _, before = worth_of(self._market, number, times)
        for more in sorted(ends, reverse=True):
            after = [*times[:position], times[position] + more, *times[position + 1 :]]
            if fewest <= more <= most and worth_of(self._market, number, after)[1] >= before:
                return more
        return 0

    def _add(self, number: int, position: int, more: int) -> None:
        bid = self._market.bids[number]
        offer = bid.offers[position]
        self.times[number][position] += more
        self._winners.add(number)
        for good, quantity in offer.bundle.items():
            self._left[good] -= more * quantity
        for place, cap in enumerate(self._market.caps):
            if cap.together and concerns(cap.tag, bid):
                self._cap_rooms[place] -= more * units_in(offer, cap.goods)

"""Replays the proofs that no allocation beats a total. It never searches, and it computes with whole numbers only.

A proof splits the allocations into cases, and bounds each case by weak duality at prices that it states. Nothing in
a proof is trusted: any prices give a true bound, and a case that is left out or not bounded is a fault.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from operator import mul
from typing import Any, NamedTuple

MAX_DIGITS = 30

_NUMBER = re.compile(r"0|[1-9][0-9]{0,59}")


class Fault(Exception):
    """The proof is malformed, or does not prove its claim."""


class Offer(NamedTuple):
    bid: int
    """The place of its bid in order of arrival, from 0."""
    group: str | None
    bundle: Mapping[int, int]
    """The quantity of each good, by the good's place in the terms."""
    surplus: int


class Totals(NamedTuple):
    surplus: int
    without: dict[int, int]
    """For each bid that wins an offer, the largest surplus of the other bids."""


def check_optimum(supplies: Sequence[int], offers: Sequence[Offer], winners: Iterable[int], proof: Any) -> Totals:
    """G and each winner's G(-j), if the winners are a best allocation that keeps the tie rules and all is proved."""
    _require_fields(proof, "the proof", {"digits", "cliques", "prices", "steps", "without"})
    market, won = _Market(supplies, offers, proof), set(winners)
    surplus = market.total(won, "the winning offers")
    _Replay(market, surplus).run(proof["steps"], "the proof of the allocation")
    _check_ties(market, won)

    entries = _listed(proof["without"], "the proof's without")
    for entry in entries:
        _require_fields(entry, "each entry of the proof's without", {"bid", "leave", "enter", "steps"})
    bids = sorted({offers[offer].bid for offer in won})
    if [entry["bid"] for entry in entries] != bids or any(type(entry["bid"]) is not int for entry in entries):
        raise Fault("the proof's without must have one entry for each winning bid, in order")
    without = {}
    for bid, entry in zip(bids, entries, strict=True):
        name = f"the allocation without bid {bid}"
        leave, enter = market.named(entry["leave"], name), market.named(entry["enter"], name)
        if not leave <= won or enter & won:
            raise Fault(f"{name}: only winning offers can leave, and only losing ones can enter")
        allocation = won - leave | enter
        if any(offers[offer].bid == bid for offer in allocation):
            raise Fault(f"{name} holds an offer of that bid")
        without[bid] = market.total(allocation, f"the offers of {name}")
        # What nothing beats with the bid, nothing beats without it.
        if without[bid] != surplus or entry["steps"] != []:
            _Replay(market, without[bid], bid).run(entry["steps"], f"the proof without bid {bid}")
    return Totals(surplus, without)


def check_bound(supplies: Sequence[int], offers: Sequence[Offer], upper_bound: int, proof: Any) -> int:
    """The total of the proof's own allocation, if the proof shows that no allocation beats `upper_bound`."""
    _require_fields(proof, "the proof", {"digits", "cliques", "prices", "steps", "allocation"}, "upper_bound")
    market = _Market(supplies, offers, proof)
    _Replay(market, upper_bound).run(proof["steps"], "the proof of the bound")
    return market.total(market.named(proof["allocation"], "the proof's allocation"), "the proof's offers")


class _Market:
    """The offers, over rows: the goods, then a row of supply 1 for each group, then one for each clique."""

    def __init__(self, supplies: Sequence[int], offers: Sequence[Offer], proof: Any) -> None:
        if type(proof["digits"]) is not int or not 0 <= proof["digits"] <= MAX_DIGITS:
            raise Fault(f"the proof's digits must be a whole number from 0 to {MAX_DIGITS}")
        self.scale: int = 10 ** proof["digits"]
        self.offers, self.supplies = offers, list(supplies)
        self.asks = [dict(offer.bundle) for offer in offers]
        groups: dict[tuple[int, str], list[int]] = defaultdict(list)
        for number, offer in enumerate(offers):
            if offer.group is not None:
                groups[offer.bid, offer.group].append(number)
        for members in groups.values():
            self._add_row(members)
        cliques = _listed(proof["cliques"], "the proof's cliques")
        for members in [self._clique(text, f"clique {number}") for number, text in enumerate(cliques)]:
            self._add_row(members)

        self.askers: list[list[tuple[int, int]]] = [[] for _ in self.supplies]
        for number, ask in enumerate(self.asks):
            for row, quantity in ask.items():
                self.askers[row].append((number, quantity))
        self.prices = [0] * len(self.supplies)
        try:
            for row, price in self.priced(proof["prices"]):
                self.prices[row] = price
        except Fault as fault:
            raise Fault(f"the proof's prices: {fault}") from None
        self.gains = [offer.surplus * self.scale - self._cost(number) for number, offer in enumerate(offers)]

    def _cost(self, offer: int) -> int:
        return sum(quantity * self.prices[row] for row, quantity in self.asks[offer].items())

    def _add_row(self, members: Iterable[int]) -> None:
        for offer in members:
            self.asks[offer][len(self.supplies)] = 1
        self.supplies.append(1)

    def _clique(self, text: Any, name: str) -> list[int]:
        """The members, if no two of them fit together. Sets of members are the bits of a number."""
        if not isinstance(text, str) or not all(map(_NUMBER.fullmatch, words := text.split(" "))):
            raise Fault(f"{name} must be a text of offers' numbers with a space between them")
        members = sorted(self.named(list(map(int, words)), name))
        askers = defaultdict(list)
        for place, offer in enumerate(members):
            for row, quantity in self.asks[offer].items():
                askers[row].append((quantity, place))
        rivals = [1 << place for place in range(len(members))]
        for row, rising in askers.items():
            rising.sort()
            too_large, end = 0, len(rising)
            for quantity, place in rising:
                while end and quantity + rising[end - 1][0] > self.supplies[row]:
                    end -= 1
                    too_large |= 1 << rising[end][1]
                rivals[place] |= too_large
        for offer, found in zip(members, rivals, strict=True):
            if friends := (1 << len(members)) - 1 - found:
                raise Fault(f"{name}: offers {offer} and {members[friends.bit_length() - 1]} fit together")
        return members

    def priced(self, text: Any) -> list[tuple[int, int]]:
        """Pairs of a row and its price, from a text such as "0:250 7:0"."""
        if not isinstance(text, str):
            raise Fault("prices must be a text")
        pairs = []
        for word in text.split(" ") if text else ():
            row, _, price = word.partition(":")
            if not (_NUMBER.fullmatch(row) and _NUMBER.fullmatch(price)):
                raise Fault("each price must be written ROW:PRICE, in whole numbers that are not negative")
            if int(row) >= len(self.supplies):
                raise Fault(f"there is no row {row}")
            pairs.append((int(row), int(price)))
        return pairs

    def named(self, numbers: Any, name: str) -> set[int]:
        if not all(type(offer) is int and 0 <= offer < len(self.offers) for offer in _listed(numbers, name)):
            raise Fault(f"{name} names an offer that does not exist")
        if len(set(numbers)) < len(numbers):
            raise Fault(f"{name} names an offer twice")
        return set(numbers)

    def left(self, allocation: Iterable[int]) -> list[int]:
        left = self.supplies.copy()
        for offer in allocation:
            for row, quantity in self.asks[offer].items():
                left[row] -= quantity
        return left

    def total(self, allocation: set[int], name: str) -> int:
        if min(self.left(allocation), default=0) < 0:
            raise Fault(f"{name} do not fit together")
        return sum(self.offers[offer].surplus for offer in allocation)


class _Replay:
    """One case at a time, of the claim that no allocation without the `absent` bid's offers beats the total."""

    def __init__(self, market: _Market, total: int, absent: int | None = None) -> None:
        self.market, self.limit = market, (total + 1) * market.scale
        self.open = [offer.bid != absent for offer in market.offers]
        self.left, self.prices = market.supplies.copy(), market.prices.copy()
        self.gains = market.gains.copy()
        """Each offer's surplus less the price of its bundle, times the scale."""
        self.won = 0
        self.splits: dict[int, None] = {}
        """The offers on which this case was split, in order."""
        self.changes: list[tuple[str, int, int]] = []
        """What to undo on the way back to an earlier split."""
        self.waiting: list[tuple[int, int]] = []
        """The splits whose second case is still to come: the offer, and how many changes there were."""

    def run(self, steps: Any, name: str) -> None:
        finished = False
        for number, step in enumerate(_listed(steps, f"the steps of {name}")):
            try:
                if finished:
                    raise Fault("every case is already closed")
                finished = self._take(step)
            except Fault as fault:
                raise Fault(f"{name}, step {number}: {fault}") from None
        if not finished:
            raise Fault(f"{name} ends with a case still open")

    def _take(self, step: Any) -> bool:
        """Whether the step closed the last case."""
        kind, _, rest = step.partition(" ") if isinstance(step, str) else ("", "", "")
        if step == "leaf":
            if self._bound() >= self.limit:
                raise Fault("the prices do not show that this case is no better")
            return not self._next_case()
        if step == "drop":
            room = self._bound() - self.limit
            for offer in compress(range(len(self.open)), self.open):
                if room + min(self.gains[offer], 0) < 0:
                    self._close(offer)
        elif kind == "price":
            for row, price in self.market.priced(rest):
                self.changes.append(("price", row, self.prices[row]))
                self._set_price(row, price)
        elif kind == "split" and _NUMBER.fullmatch(rest):
            self._split(int(rest))
        else:
            raise Fault('a step must be "price ROW:PRICE ...", "drop", "split OFFER" or "leaf"')
        return False

    def _bound(self) -> int:
        """No allocation in this case is worth more than this, over the scale (weak duality)."""
        gains = sum([gain for gain in compress(self.gains, self.open) if gain > 0])
        return self.won * self.market.scale + sum(map(mul, self.left, self.prices)) + gains

    def _set_price(self, row: int, price: int) -> None:
        rise, gains = price - self.prices[row], self.gains
        self.prices[row] = price
        for offer, quantity in self.market.askers[row]:
            gains[offer] -= rise * quantity

    def _close(self, offer: int) -> None:
        if self.open[offer]:
            self.open[offer] = False
            self.changes.append(("close", offer, 0))

    def _award(self, offer: int, times: int) -> None:
        self.won += times * self.market.offers[offer].surplus
        for row, quantity in self.market.asks[offer].items():
            self.left[row] -= times * quantity

    def _split(self, offer: int) -> None:
        """Enters the case in which the offer wins. If it was ruled out, the second case alone covers everything."""
        if offer >= len(self.open):
            raise Fault(f"there is no offer {offer}")
        ask = self.market.asks[offer]
        if offer in self.splits or any(quantity > self.left[row] for row, quantity in ask.items()):
            raise Fault(f"offer {offer} is already decided in this case, or no longer fits")
        self._close(offer)
        self.splits[offer] = None
        self.changes.append(("split", offer, 0))
        self.waiting.append((offer, len(self.changes)))
        self._award(offer, 1)
        for row in ask:
            for other, quantity in self.market.askers[row]:
                if quantity > self.left[row]:
                    self._close(other)

    def _next_case(self) -> bool:
        """Enters the second case of the latest split that has one waiting. False if none has."""
        if not self.waiting:
            return False
        offer, kept = self.waiting.pop()
        while len(self.changes) > kept:
            kind, subject, before = self.changes.pop()
            if kind == "price":
                self._set_price(subject, before)
            elif kind == "close":
                self.open[subject] = True
            else:
                del self.splits[subject]
        self._award(offer, -1)
        return True


def _check_ties(market: _Market, won: set[int]) -> None:
    left = market.left(won)
    holders = defaultdict(list)
    for winner in sorted(won, reverse=True):
        for row in market.asks[winner]:
            holders[row, market.offers[winner].surplus].append(winner)
    for loser, ask in enumerate(market.asks):
        if loser in won:
            continue
        short = {row: quantity - left[row] for row, quantity in ask.items() if quantity > left[row]}
        if not short:
            raise Fault(f"offer {loser} fits beside the winners, so it should win")
        for winner in min((holders.get((row, market.offers[loser].surplus), []) for row in short), key=len):
            if winner < loser:
                break
            if all(market.asks[winner].get(row, 0) >= lack for row, lack in short.items()):
                raise Fault(f"offer {loser} arrived before offer {winner}, and should win in its place")


def _require_fields(value: Any, name: str, fields: set[str], *optional: str) -> None:
    if not isinstance(value, dict) or value.keys() - set(optional) != fields:
        raise Fault(f"{name} must be an object with exactly {', '.join(sorted(fields))}")


def _listed(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise Fault(f"{name} must be a list")
    return value

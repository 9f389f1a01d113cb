"""Replays the proofs that no allocation beats a total. It never searches, and it computes with whole numbers only.

A proof splits the allocations into cases, and bounds each case by weak duality at prices that it states. Nothing in
a proof is trusted: any prices give a true bound, and a case that is left out or not bounded is a fault.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import compress
from operator import mul
from typing import Any, NamedTuple

MAX_DIGITS = 30
MAX_CUT_SUPPLY = 10**9
MAX_CUT_ENTRIES = 20_000_000
"""A short text can ask for a long row, so the rows of all cuts together are limited."""

_NUMBER = re.compile(r"0|[1-9][0-9]{0,39}")
_PAIR = re.compile(rf"({_NUMBER.pattern}):({_NUMBER.pattern})(?:e([1-3]?[0-9]))?")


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
    _require_fields(proof, "the proof", {"digits", "cuts", "prices", "steps", "without"})
    market, won = _Market(supplies, offers, proof), set(winners)
    surplus, left = market.total(won), market.left(market.supplies, won, (), "the allocation")
    _Replay(market, surplus).run(proof["steps"], "the proof of the allocation")
    _check_ties(market, won, left)

    entries = _listed(proof["without"], "the proof's without")
    for entry in entries:
        _require_fields(entry, "each entry of the proof's without", {"bid", "leave", "enter", "steps"})
    bids = sorted({offers[offer].bid for offer in won})
    if [entry["bid"] for entry in entries] != bids or any(type(entry["bid"]) is not int for entry in entries):
        raise Fault("the proof's without must have one entry for each winning bid, in order")
    without, offers_of = {}, defaultdict(list)
    for number, offer in enumerate(offers):
        offers_of[offer.bid].append(number)
    for bid, entry in zip(bids, entries, strict=True):
        name = f"the allocation without bid {bid}"
        leave, enter = market.named(entry["leave"], name), market.named(entry["enter"], name)
        if not leave <= won or enter & won:
            raise Fault(f"in {name}, only winning offers can leave, and only losing ones can enter")
        if any(offer in enter or (offer in won and offer not in leave) for offer in offers_of[bid]):
            raise Fault(f"{name} holds an offer of that bid")
        market.left(left, enter, leave, name)
        without[bid] = surplus - market.total(leave) + market.total(enter)
        # What nothing beats with the bid, nothing beats without it.
        if without[bid] != surplus or entry["steps"] != []:
            _Replay(market, without[bid], offers_of[bid]).run(entry["steps"], f"the proof without bid {bid}")
    return Totals(surplus, without)


def check_bound(supplies: Sequence[int], offers: Sequence[Offer], upper_bound: int, proof: Any) -> int:
    """The total of the proof's own allocation, if the proof shows that no allocation beats `upper_bound`."""
    _require_fields(proof, "the proof", {"digits", "cuts", "prices", "steps", "allocation"}, "upper_bound")
    market = _Market(supplies, offers, proof)
    _Replay(market, upper_bound).run(proof["steps"], "the proof of the bound")
    allocation = market.named(proof["allocation"], "the proof's allocation")
    market.left(market.supplies, allocation, (), "the proof's allocation")
    return market.total(allocation)


def check_ties(supplies: Sequence[int], offers: Sequence[Offer], won: set[int]) -> None:
    """Raises `Fault` unless these winners keep the two tie rules."""
    market = _Market(supplies, offers, {"digits": 0, "cuts": [], "prices": ""})
    _check_ties(market, won, market.left(market.supplies, won, (), "the allocation"))


class _Market:
    """The offers, over rows: the goods, then a row of supply 1 for each group, then one for each cut."""

    def __init__(self, supplies: Sequence[int], offers: Sequence[Offer], proof: Any) -> None:
        if type(proof["digits"]) is not int or not 0 <= proof["digits"] <= MAX_DIGITS:
            raise Fault(f"the proof's digits must be a whole number from 0 to {MAX_DIGITS}")
        self.scale: int = 10 ** proof["digits"]
        self.offers = offers
        groups: dict[tuple[int, str], int] = {}
        self.asks = [dict(offer.bundle) for offer in offers]
        """Each offer's quantities of goods and groups."""
        for offer, ask in zip(offers, self.asks, strict=True):
            if offer.group is not None:
                ask[groups.setdefault((offer.bid, offer.group), len(supplies) + len(groups))] = 1
        self.supplies = [*supplies, *[1] * len(groups)]
        self.rows: list[dict[int, int]] = [{} for _ in self.supplies]
        """The quantity of each offer that has some in the row."""
        for number, ask in enumerate(self.asks):
            for row, quantity in ask.items():
                self.rows[row][number] = quantity
        self.rows_of = [list(ask) for ask in self.asks]

        entries = 0
        for number, text in enumerate(_listed(proof["cuts"], "the proof's cuts")):
            with _within(f"cut {number}"):
                entries += self._add_cut(text)
            if entries > MAX_CUT_ENTRIES:
                raise Fault(f"the proof's cuts have more than {MAX_CUT_ENTRIES:,} entries")
        self.prices = [0] * len(self.supplies)
        with _within("the proof's prices"):
            for row, price in self.pairs(_words(proof["prices"])):
                self.prices[row] = price
        self.gains = [offer.surplus * self.scale for offer in offers]
        """Each offer's surplus less the price of what it asks for, times the scale."""
        for quantities, price in zip(self.rows, self.prices, strict=True):
            for number, quantity in quantities.items():
                self.gains[number] -= quantity * price

    def _add_cut(self, text: Any) -> int:
        """Adds a cut's row, and returns how many entries it has."""
        match _words(text):
            case ["clique", *members]:
                quantities, supply = self._clique(self.named(list(map(_number, members)), "it")), 1
            case ["round", divisor, *terms] if _number(divisor):
                weights = self.pairs([term for term in terms if ":" in term])
                raised = self.named([_number(term) for term in terms if ":" not in term], "it")
                quantities, supply = self._rounding(int(divisor), weights, raised)
            case _:
                raise Fault('it must be "clique OFFER ..." or "round DIVISOR ROW:WEIGHT ... OFFER ..."')
        for offer in quantities:
            self.rows_of[offer].append(len(self.rows))
        self.rows.append(quantities)
        self.supplies.append(supply)
        return len(quantities)

    def _clique(self, offers: set[int]) -> dict[int, int]:
        """One unit for each member, if no two of them fit together. A set of members is the bits of a number."""
        members, askers = sorted(offers), defaultdict(list)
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
                raise Fault(f"offers {offer} and {members[friends.bit_length() - 1]} fit together")
        return dict.fromkeys(members, 1)

    def _rounding(self, divisor: int, weights: list[tuple[int, int]], raised: set[int]) -> tuple[dict[int, int], int]:
        """A sum of rows holds for every allocation, and still does once it is divided and rounded down."""
        sums: dict[int, int] = defaultdict(int)
        for row, weight in weights:
            for offer, quantity in self.rows[row].items():
                sums[offer] += weight * quantity
        supply = sum(weight * self.supplies[row] for row, weight in weights)
        for offer in raised:  # An offer wins at most once, so the same may be added to both sides.
            lack = -sums[offer] % divisor
            sums[offer] += lack
            supply += lack
        if supply // divisor > MAX_CUT_SUPPLY:
            raise Fault(f"its supply is above {MAX_CUT_SUPPLY:,}")
        return {offer: total // divisor for offer, total in sums.items() if total >= divisor}, supply // divisor

    def pairs(self, words: list[str]) -> list[tuple[int, int]]:
        """Rows with an amount each, from words such as "7:250" and "9:25e3"."""
        pairs = []
        for word in words:
            if not (match := _PAIR.fullmatch(word)):
                raise Fault("a row and its amount must be written like 7:250 or 7:25e1")
            row, amount, zeros = match.groups("0")
            if int(row) >= len(self.rows):
                raise Fault(f"there is no row {row}")
            pairs.append((int(row), int(amount) * 10 ** int(zeros)))
        return pairs

    def named(self, numbers: Any, name: str) -> set[int]:
        if not all(type(offer) is int and 0 <= offer < len(self.offers) for offer in _listed(numbers, name)):
            raise Fault(f"{name} names an offer that does not exist")
        if len(set(numbers)) < len(numbers):
            raise Fault(f"{name} names an offer twice")
        return set(numbers)

    def left(self, before: list[int], enter: Iterable[int], leave: Iterable[int], name: str) -> list[int]:
        """What is left of the goods and groups after this change of an allocation, which must fit."""
        left = before.copy()
        for offers, sign in ((leave, 1), (enter, -1)):
            for offer in offers:
                for row, quantity in self.asks[offer].items():
                    left[row] += sign * quantity
        if min(left, default=0) < 0:
            raise Fault(f"{name} takes more of a good than there is, or two offers of a group")
        return left

    def total(self, allocation: Iterable[int]) -> int:
        return sum(self.offers[offer].surplus for offer in allocation)


class _Replay:
    """One case at a time, of the claim that no allocation without the `absent` offers beats the total."""

    def __init__(self, market: _Market, total: int, absent: Iterable[int] = ()) -> None:
        self.market, self.limit = market, (total + 1) * market.scale
        self.open = [True] * len(market.offers)
        for offer in absent:
            self.open[offer] = False
        self.left, self.prices = market.supplies.copy(), market.prices.copy()
        self.gains = market.gains.copy()
        self.won = 0
        self.splits: set[int] = set()
        """The offers on which this case was split."""
        self.changes: list[tuple[str, int, int]] = []
        """What to undo on the way back to an earlier split."""
        self.waiting: list[tuple[int, int]] = []
        """The splits whose second case is still to come: the offer, and how many changes there were."""

    def run(self, steps: Any, name: str) -> None:
        finished = False
        for number, step in enumerate(_listed(steps, f"the steps of {name}")):
            with _within(f"{name}, step {number}"):
                if finished:
                    raise Fault("every case is already closed")
                finished = self._take(step)
        if not finished:
            raise Fault(f"{name} ends with a case still open")

    def _take(self, step: Any) -> bool:
        """Takes one step, and returns whether it closed the last case."""
        match _words(step):
            case ["price", *words]:
                for row, price in self.market.pairs(words):
                    self.changes.append(("price", row, self.prices[row]))
                    self._set_price(row, price)
            case ["drop"]:
                room = self._bound() - self.limit
                for offer, gain in enumerate(self.gains):
                    if room + min(gain, 0) < 0:
                        self._close(offer)
            case ["split", word]:
                self._split(_number(word))
            case ["leaf"]:
                if self._bound() >= self.limit:
                    raise Fault("the prices do not show that this case holds nothing better")
                return not self._next_case()
            case _:
                raise Fault('it must be "price ROW:PRICE ...", "drop", "split OFFER" or "leaf"')
        return False

    def _bound(self) -> int:
        """A bound on every allocation in this case, times the scale (weak duality)."""
        gains = sum([gain for gain in compress(self.gains, self.open) if gain > 0])
        return self.won * self.market.scale + sum(map(mul, self.left, self.prices)) + gains

    def _set_price(self, row: int, price: int) -> None:
        rise, gains = price - self.prices[row], self.gains
        self.prices[row] = price
        for offer, quantity in self.market.rows[row].items():
            gains[offer] -= rise * quantity

    def _close(self, offer: int) -> None:
        if self.open[offer]:
            self.open[offer] = False
            self.changes.append(("close", offer, 0))

    def _award(self, offer: int, times: int) -> None:
        self.won += times * self.market.offers[offer].surplus
        for row in self.market.rows_of[offer]:
            self.left[row] -= times * self.market.rows[row][offer]

    def _split(self, offer: int) -> None:
        """Enters the case in which the offer wins. If it was ruled out, the second case alone covers everything."""
        if offer >= len(self.open):
            raise Fault(f"there is no offer {offer}")
        ask = self.market.asks[offer]
        if offer in self.splits or any(quantity > self.left[row] for row, quantity in ask.items()):
            raise Fault(f"offer {offer} is already decided in this case, or no longer fits")
        self._close(offer)
        self.splits.add(offer)
        self.changes.append(("split", offer, 0))
        self.waiting.append((offer, len(self.changes)))
        self._award(offer, 1)
        for row in self.market.rows_of[offer]:
            for other, quantity in self.market.rows[row].items():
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
                self.splits.remove(subject)
        self._award(offer, -1)
        return True


def _check_ties(market: _Market, won: set[int], left: list[int]) -> None:
    holders = defaultdict(list)
    for winner in sorted(won, reverse=True):
        for row in market.asks[winner]:
            holders[row, market.offers[winner].surplus].append(winner)
    for loser, ask in enumerate(market.asks):
        if loser in won or market.offers[loser].surplus < 0:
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


def _words(text: Any) -> list[str]:
    if not isinstance(text, str):
        raise Fault("it must be a text")
    return text.split(" ") if text else []


def _number(word: str) -> int:
    if not _NUMBER.fullmatch(word):
        raise Fault("it has a word where a whole number belongs")
    return int(word)


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        raise Fault(f"{place}: {fault}") from None

"""An auction of goods, decided again from its terms and bids. Bids are known by their place in the order of arrival."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from math import ceil

from .exact import MILLION, ceil_sqrt, root_guarantee, ticks, total
from .layout import Json, repeated, shown

Bundle = dict[str, int]


class Goods:
    """Everything after `bid_faults` assumes that the terms and the bids have no faults."""

    def __init__(self, terms: Json, bids: list[Json]) -> None:
        self.terms, self.rule = terms, terms["rule"]
        self.supply = {good["name"]: good["supply"] for good in terms["goods"]}
        self.reserves = {good["name"]: ticks(good["reserve"]) for good in terms["goods"]}
        self.reference = {good["name"]: ticks(good["reference_price"] or "0") for good in terms["goods"]}
        self.bundles: list[Bundle] = [bid["bundle"] for bid in bids]
        self.values = [ticks(bid["value"]) for bid in bids]

    def terms_faults(self) -> Iterator[str]:
        if not self.supply:
            yield "there are no goods"
        for name in repeated(good["name"] for good in self.terms["goods"]):
            yield f"two goods are named {shown(name)}"
        for name, price in self.reference.items():
            if self.rule == "reference-price" and not price:
                yield f"good {shown(name)} has no reference price above 0"

    def bid_faults(self, bid: int) -> Iterator[str]:
        bundle, most_goods, most_units = self.bundles[bid], self.terms["max_bundle_size"], self.terms["max_quantity"]
        if not bundle:
            yield "asks for nothing"
        if most_goods and len(bundle) > most_goods:
            yield f"asks for {len(bundle)} goods, but max_bundle_size is {most_goods}"
        for good, quantity in bundle.items():
            if good not in self.supply:
                yield f"asks for {shown(good)}, which is not for sale"
            elif quantity > self.supply[good]:
                yield f"asks for {quantity} of {shown(good)}, but the supply is {self.supply[good]}"
            elif most_units and quantity > most_units:
                yield f"asks for {quantity} of {shown(good)}, but max_quantity is {most_units}"

    def reserve(self, bid: int) -> int:
        return sum(quantity * self.reserves[good] for good, quantity in self.bundles[bid].items())

    def _squared_size(self, bundle: Bundle) -> Fraction:
        if self.rule == "greedy-1":
            return total([Fraction(quantity, self.supply[good]) for good, quantity in bundle.items()])
        if self.rule == "greedy-2":
            return Fraction(sum(bundle.values()))
        if self.rule == "greedy-3":
            return Fraction(len(bundle) ** 2)
        return Fraction(sum(quantity * self.reference[good] for good, quantity in bundle.items()) ** 2)

    @cached_property
    def _decided(self) -> tuple[set[int], list[int]]:
        """Accepts each bid that still fits, highest rank first. Returns the winners and every bid's threshold.

        A bid's threshold is the offer that would rank it level with its rival: the first bid after whose acceptance it
        would not fit, in the run without it. Sizes and ranks are kept squared, which makes them rational.
        """
        sizes = [self._squared_size(bundle) for bundle in self.bundles]
        ranks = [value**2 / size for value, size in zip(self.values, sizes, strict=True)]
        order = sorted(range(len(ranks)), key=ranks.__getitem__, reverse=True)  # stable, so a tie goes to the earlier
        stock, winners, rivals = _Stock(self.supply, self.bundles), set(), {}
        for turn, bid in enumerate(order):
            if shortfall := stock.shortfall(bid):
                rivals[bid] = order[stock.turn_that_blocked(bid, shortfall)]
                rivals.update(dict.fromkeys(stock.winners_first_rivalled(shortfall), bid))
            else:
                stock.take(bid, turn)
                winners.add(bid)
        return winners, [ceil_sqrt(ranks[rivals[bid]] * size) if bid in rivals else 0 for bid, size in enumerate(sizes)]

    def allocation(self, bid: int) -> Json:
        return {"won": bid in self._decided[0]}

    def threshold(self, bid: int) -> int:
        """The critical value, were there no reserve."""
        return self._decided[1][bid]

    def sold(self) -> dict[str, dict[str, int]]:
        sold = dict.fromkeys(self.supply, 0)
        for winner in self._decided[0]:
            for good, quantity in self.bundles[winner].items():
                sold[good] += quantity
        return {"sold": sold}

    def capacities(self) -> dict[str, dict[str, int]]:
        """How much there is of each thing that the certificate must price."""
        return {"prices": self.supply}

    def costs(self, prices: dict[str, dict[str, int]]) -> list[int]:
        """What each bid would cost at these prices."""
        return [sum(quantity * prices["prices"][good] for good, quantity in each.items()) for each in self.bundles]

    def guarantee(self) -> int | None:
        """In millionths, rounded up."""
        quantities = {quantity for bundle in self.bundles for quantity in bundle.values()}
        if self.rule == "greedy-1":
            return root_guarantee(Fraction(len(self.supply)), quantities)
        if self.rule == "greedy-2":
            return root_guarantee(Fraction(sum(self.supply.values()), min(self.supply.values())), quantities)
        if self.rule == "greedy-3":
            k = Fraction(max(quantities), min(quantities)) + 1 if quantities - {1} else 1
            return ceil(MILLION * (1 + k * max(map(len, self.bundles), default=0)))
        return None


class _Stock:
    """What is left of each good during the scan, and who took the rest."""

    def __init__(self, supply: dict[str, int], bundles: list[Bundle]) -> None:
        self.left, self.bundles = dict(supply), bundles
        self.history: dict[str, list[tuple[int, int]]] = defaultdict(list)  # (-left, turn) after each sale, ascending
        self.unrivalled: dict[str, list[tuple[int, int]]] = defaultdict(list)  # (quantity, winner), ascending
        self.tried: set[object] = set()
        self.unshared: set[object] = set()

    def shortfall(self, bid: int) -> Bundle:
        return {good: want - self.left[good] for good, want in self.bundles[bid].items() if want > self.left[good]}

    def take(self, bid: int, turn: int) -> None:
        for good, quantity in self.bundles[bid].items():
            self.left[good] -= quantity
            self.history[good].append((-self.left[good], turn))
            insort(self.unrivalled[good], (quantity, bid))

    def turn_that_blocked(self, loser: int, shortfall: Bundle) -> int:
        """The run without a loser is the real run, so its rival is the first winner that left too little of a good."""
        wanted, history = self.bundles[loser], self.history
        return min(history[good][bisect_left(history[good], (1 - wanted[good],))][1] for good in shortfall)

    def winners_first_rivalled(self, shortfall: Bundle) -> list[int]:
        """The winners whose rival is the bid that has just been rejected with this shortfall.

        The run without a winner is the real run with that winner's bundle to spare, up to the first rejected bid whose
        whole shortfall the bundle covers. That bid is accepted instead, and leaves too little for the winner.
        """
        # While none of these goods is sold, a search that was made before can find nobody new.
        state = frozenset((good, self.left[good]) for good in shortfall)
        if state in self.unshared or (attempt := (state, frozenset(shortfall.items()))) in self.tried:
            return []
        self.tried.add(attempt)
        holders = self.unrivalled
        start = {good: bisect_left(holders[good], (short,)) for good, short in shortfall.items()}
        rarest, *others = sorted(shortfall, key=lambda good: len(holders[good]) - start[good])
        found = [winner for _, winner in holders[rarest][start[rarest] :]]
        # A search through a good part of a list can afford to learn whether anybody holds all these goods at all.
        thorough = others and 8 * len(found) > len(holders[rarest])
        if thorough and not any(shortfall.keys() <= self.bundles[winner].keys() for _, winner in holders[rarest]):
            self.unshared.add(state)
            return []
        for good in others:
            found = [winner for winner in found if self.bundles[winner].get(good, 0) >= shortfall[good]]
        for winner in found:
            for good, quantity in self.bundles[winner].items():
                del holders[good][bisect_left(holders[good], (quantity, winner))]
        return found

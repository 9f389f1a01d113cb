"""An auction of goods, decided again from its terms and bids. Bids are known by their place in the order of arrival."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import ceil, inf

from .exact import MILLION, root_guarantee, ticks
from .layout import Json, repeated, shown
from .rivals import scan
from .sizes import Bundle, Sizes, priced


class Goods:
    """The greedy on goods. Every method after `bid_faults` assumes that the terms and the bids have no faults."""

    def __init__(self, terms: Json, bids: list[Json]) -> None:
        self.terms, self.rule = terms, terms["rule"]
        self.supply = {good["name"]: good["supply"] for good in terms["goods"]}
        self.reserves = {good["name"]: ticks(good["reserve"]) for good in terms["goods"]}
        self.reference = {good["name"]: ticks(good["reference_price"] or "0") for good in terms["goods"]}
        self.choices = {good["name"] for good in terms["goods"] if good.get("choice")}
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
        if most_goods and (size := len(bundle.keys() - self.choices)) > most_goods:
            yield f"asks for {size} goods, but max_bundle_size is {most_goods}"
        for good, quantity in bundle.items():
            if good not in self.supply:
                yield f"asks for {shown(good)}, which is not for sale"
            elif quantity > self.supply[good]:
                yield f"asks for {quantity} of {shown(good)}, but the supply is {self.supply[good]}"
            elif most_units and quantity > most_units:
                yield f"asks for {quantity} of {shown(good)}, but max_quantity is {most_units}"

    def doubtful_bids(self) -> Iterable[int]:
        """Return the bids to check for `bid_faults`: none if a quick look finds all sound, and otherwise all."""
        most_goods, most_units = self.terms["max_bundle_size"] or inf, self.terms["max_quantity"] or inf
        sizes = set(map(len, self.bundles))
        sound = all(0 < size <= most_goods for size in sizes) and all(
            quantity <= min(self.supply.get(good, 0), most_units) for good, quantity in self._entries
        )
        return () if sound else range(len(self.bundles))

    @cached_property
    def _entries(self) -> set[tuple[str, int]]:
        return set(chain.from_iterable(map(dict.items, self.bundles)))

    @cached_property
    def bid_reserves(self) -> list[int]:
        """Each bid's reserve. A good that is not for sale adds nothing."""
        if not any(self.reserves.values()):
            return [0] * len(self.bundles)
        return priced(self.bundles, defaultdict(int, self.reserves))

    def reserve(self, bid: int) -> int:
        return self.bid_reserves[bid]

    @cached_property
    def _decided(self) -> tuple[set[int], list[int]]:
        """Accepts each bid that still fits, highest rank first. Returns the winners and every bid's threshold.

        A bid's threshold is the offer that would rank it level with its rival, or 0 if it has none.
        """
        sizes = Sizes(self.rule, self.supply, self.reference, self.bundles, self.values)
        order, thresholds = sizes.order(), [0] * len(self.bundles)
        winners, rivals = scan(self.supply, [self.bundles[bid] for bid in order])
        for turn, rival in rivals.items():
            thresholds[order[turn]] = sizes.threshold(order[turn], order[rival])
        return {order[turn] for turn in winners}, thresholds

    @property
    def winners(self) -> set[int]:
        return self._decided[0]

    @property
    def thresholds(self) -> list[int]:
        return self._decided[1]

    def allocation(self, bid: int) -> Json:
        return {"won": bid in self.winners}

    def threshold(self, bid: int) -> int:
        """The critical value, were there no reserve."""
        return self.thresholds[bid]

    def sold(self) -> dict[str, dict[str, int]]:
        sold = dict.fromkeys(self.supply, 0)
        for winner in sorted(self.winners):
            for good, quantity in self.bundles[winner].items():
                sold[good] += quantity
        return {"sold": sold}

    def capacities(self) -> dict[str, dict[str, int]]:
        """How much there is of each thing that the certificate must price."""
        return {"prices": self.supply}

    def costs(self, prices: dict[str, dict[str, int]]) -> list[int]:
        """What each bid would cost at these prices."""
        return priced(self.bundles, prices["prices"])

    def guarantee(self) -> int | None:
        """Return the rule's guarantee in millionths, rounded up."""
        quantities = {quantity for _, quantity in self._entries}
        if self.rule == "greedy-1":
            return root_guarantee(Fraction(len(self.supply)), quantities)
        if self.rule == "greedy-2":
            return root_guarantee(Fraction(sum(self.supply.values()), min(self.supply.values())), quantities)
        if self.rule == "greedy-3":
            k = Fraction(max(quantities), min(quantities)) + 1 if quantities - {1} else 1
            return ceil(MILLION * (1 + k * max(map(len, self.bundles), default=0)))
        return None

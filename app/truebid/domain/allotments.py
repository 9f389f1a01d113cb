"""Splits what a winner offered and pays over the goods that it gets, in whole ticks that add up exactly.

The rule decides only a winner's total. The split is for book-keeping, such as an order for each lot.
"""

from collections.abc import Sequence
from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.money import ticks_of, to_ticks
from truebid.domain.outcomes import award_lines
from truebid.domain.strict_json import Document


class Allotment(NamedTuple):
    """The units of one good, or of one link, that a winner gets through one offer. Amounts are in ticks."""

    good: str
    units: int
    value: int
    payment: int
    offer: int
    """The offer's position in its bid."""
    of_package: bool
    """Whether the offer's price was for other goods too."""


class Allotter:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog, decimals = catalog, catalog.terms.decimals
        goods = catalog.terms.goods or ()
        self._reserves = {good.name: to_ticks(good.reserve, decimals) for good in goods}
        self._choices = {good.name for good in goods if good.choice}

    def __call__(self, winner: Document) -> list[Allotment]:
        """Split a winning outcome: a package's price by its goods' reserves, and the payment by those prices."""
        parts = []
        for position, bundle, value in self._winning_offers(winner):
            at_reserve = [units * self._reserves.get(good, 0) for good, units in bundle.items()]
            values = apportion(value, at_reserve if all(at_reserve) else list(bundle.values()))
            parts += [
                Allotment(good, units, share, 0, position, len(bundle) > 1)
                for (good, units), share in zip(bundle.items(), values, strict=True)
            ]
        by_value = [part.value for part in parts]
        weights = by_value if any(by_value) else [part.units for part in parts]
        payments = apportion(ticks_of(winner["payment"]), weights)
        return [part._replace(payment=payment) for part, payment in zip(parts, payments, strict=True)]

    def _winning_offers(self, winner: Document) -> list[tuple[int, dict[str, int], int]]:
        """Return the position, all the units and the whole value of each."""
        if self._catalog.terms.network:
            return [(0, dict.fromkeys(winner["path"], int(winner["demand"])), ticks_of(winner["value"]))]
        return [
            (
                line.position,
                {good: units * line.times for good, units in line.bundle.items() if good not in self._choices},
                line.value,
            )
            for line in award_lines(self._catalog, winner)
        ]


def apportion(total: int, weights: Sequence[int]) -> list[int]:
    """Split a total in proportion to weights. The ticks left over go to the largest remainders, earliest first."""
    if len(weights) == 1:
        return [total]
    whole = sum(weights)
    shares = [divmod(total * weight, whole) for weight in weights]
    by_remainder = sorted(range(len(shares)), key=lambda place: -shares[place][1])
    rounded_up = set(by_remainder[: total - sum(share for share, _ in shares)])
    return [share + (place in rounded_up) for place, (share, _) in enumerate(shares)]

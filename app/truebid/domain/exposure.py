"""The most that one bid could win at once, which its bidder should know before placing it."""

from collections import Counter
from typing import NamedTuple

from truebid.domain.awards import OfferBook
from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.mechanism.clearing import best_allocation

_SECONDS = 2


class Stake(NamedTuple):
    amount: int
    """In ticks. A buyer never owes more; in a tender it is the most cost that a supplier could take on."""
    offers: tuple[int, ...]
    """The positions of offers that can win together and reach the amount. Empty unless it is exact."""
    exact: bool
    """If not, the offers overlap too intricately to settle in time, and the amount is an upper bound."""


def most_at_stake(catalog: Catalog, bid: Bid, seconds: float = _SECONDS) -> Stake:
    if not isinstance(catalog, OffersCatalog):
        return Stake(bid.value, (0,), True)
    offers = catalog.offers(bid)
    by_value = sorted(range(len(offers)), key=lambda position: (offers[position].value, -position))
    dearest = sorted({offers[position].group or position: position for position in by_value}.values())
    units = Counter[int]()
    for position in dearest:
        units.update(offers[position].bundle)
    most = sum(offers[position].value for position in dearest)
    if all(quantity <= catalog.goods[good].supply for good, quantity in units.items()):
        return Stake(most, tuple(dearest), True)
    found = best_allocation(OfferBook(catalog, [bid]).market(lambda offer: offer.value), seconds)
    if found.is_optimum:
        return Stake(found.upper_bound, tuple(sorted(found.best.allocation)), True)
    return Stake(min(found.upper_bound, most), (), False)

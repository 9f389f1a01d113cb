"""Lets at most one of a bidder's several bids win, by adding to each of them a good of which there is one.

That is for the greedy rules. The terms mark these goods, so that nobody else can bid on them.
"""

import struct
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from truebid.domain.catalog import Catalog, catalog_of
from truebid.domain.values import counted, quoted
from truebid.limits import MAX_NAME_LENGTH
from truebid.refusals import Invalid, Remark, Remedy


def make_exclusive(
    catalog: Catalog, bidders: list[str], asks: list[bytes], several: dict[str, list[int]]
) -> tuple[Catalog, str]:
    """Renames these bids and extends their asks, in place. Returns the extended catalog, and a warning."""
    terms = catalog.terms.written()
    if not terms["goods"]:
        raise Invalid("Bids on a network cannot be made exclusive; keep one bid for each bidder.")
    good_names, bidder_names = {good["name"] for good in terms["goods"]}, set(bidders)
    choices = _free_names("choice {}".format, good_names)  # everybody sees the goods, so they name no bidder
    for name, bids in several.items():
        extra = struct.pack("<ii", len(terms["goods"]), 1)
        good = next(choices)
        reference_price = terms["goods"][0]["reference_price"] and catalog.money(1)
        terms["goods"].append({"name": good, "reference_price": reference_price, "choice": True})
        new_names = _free_names(partial("{} (bid {})".format, name[: MAX_NAME_LENGTH - 20]), bidder_names)
        for bid, new_name in zip(bids, new_names, strict=False):
            bidders[bid], asks[bid] = new_name, asks[bid] + extra
    names = ", ".join(map(quoted, list(several)[:10])) + (", ..." if len(several) > 10 else "")
    warning = (
        f"Truthfulness does not cover the {counted(len(several), 'bidder')} with several bids ({names}). "
        'Each has an added "choice" good that nobody else can bid on, so that at most one of its bids wins.'
    )
    return catalog_of(terms), Remark(warning, Remedy("For either-or bids that are truthful", "rule", "optimal"))


def _free_names(numbered: Callable[[int], str], taken: set[str]) -> Iterator[str]:
    for candidate in map(numbered, count(1)):
        if candidate not in taken:
            taken.add(candidate)
            yield candidate

"""Lets at most one of a bidder's several bids win, by adding to each of them a good of which there is one."""

import struct
from collections.abc import Iterator
from itertools import count

from app.formats.catalog import Catalog, catalog_of
from app.formats.values import counted, quoted
from app.limits import MAX_NAME_LENGTH
from app.refusals import Invalid


def make_exclusive(
    catalog: Catalog, bidders: list[str], asks: list[bytes], several: dict[str, list[int]]
) -> tuple[Catalog, str]:
    """Renames these bids and extends their asks, in place. Returns the extended catalog, and a warning."""
    terms = catalog.terms.model_dump(mode="json")
    if not terms["goods"]:
        raise Invalid("Bids on a network cannot be made exclusive; keep one bid for each bidder.")
    good_names, bidder_names = {good["name"] for good in terms["goods"]}, set(bidders)
    for name, bids in several.items():
        extra = struct.pack("<ii", len(terms["goods"]), 1)
        good = next(_free_names(name, "choice", good_names))
        terms["goods"].append(
            {"name": good, "reference_price": terms["goods"][0]["reference_price"] and catalog.money(1)}
        )
        for bid, new_name in zip(bids, _free_names(name, "bid", bidder_names), strict=False):
            bidders[bid], asks[bid] = new_name, asks[bid] + extra
    if terms["max_bundle_size"]:
        terms["max_bundle_size"] += 1
    names = ", ".join(map(quoted, list(several)[:10])) + (", ..." if len(several) > 10 else "")
    warning = (
        f"Truthfulness does not cover the {counted(len(several), 'bidder')} with several bids ({names}). "
        'Each has an added "choice" good of supply 1, so that at most one of its bids wins.'
    )
    return catalog_of(terms), warning


def _free_names(name: str, word: str, taken: set[str]) -> Iterator[str]:
    for number in count(1):
        candidate = f"{name[: MAX_NAME_LENGTH - 20]} ({word} {number})"
        if candidate not in taken:
            taken.add(candidate)
            yield candidate

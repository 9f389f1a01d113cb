"""Some of a market's bundles, as a list of their own."""

import numpy as np

from truebid.mechanism.markets import Bundles, Ints, offsets


def select(bids: Bundles, chosen: Ints) -> Bundles:
    sizes = bids.starts[chosen + 1] - bids.starts[chosen]
    starts = offsets(sizes)
    entries = np.repeat(bids.starts[chosen] - starts[:-1], sizes) + np.arange(starts[-1])
    return Bundles(starts, bids.goods[entries], bids.quantities[entries], bids.values[chosen])


def room_for(bids: Bundles) -> Bundles:
    """Unwritten arrays that could hold them all. Only the part that comes to be used takes memory."""
    starts, goods, quantities, values = bids
    return Bundles(np.empty_like(starts), np.empty_like(goods), np.empty_like(quantities), np.empty_like(values))

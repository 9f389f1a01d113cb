"""Prices for the certificate: the closed form that proves the guarantee, and the search for tighter ones."""

from functools import partial

import numpy as np

from truebid.mechanism.certificate import LARGEST_SCALED_VALUE, Dual, Proposals, balanced_prices
from truebid.mechanism.compiled import kernel
from truebid.mechanism.goods.first_order import descend
from truebid.mechanism.goods.rivals import Rivals
from truebid.mechanism.goods.sizes import Sizes
from truebid.mechanism.lp import PackingProgram
from truebid.mechanism.markets import Bundles, Flags, Floats, GoodsMarket, Ints
from truebid.mechanism.threads import in_stretches

_SIMPLEX_BIDS, _SIMPLEX_ENTRIES = 2500, 200_000
"""Up to here HiGHS finds the optimal prices soon enough; beyond, the first-order method is much faster."""


def dual_of(market: GoodsMarket) -> Dual:
    return Dual(market.supplies, market.bids.values, partial(_surpluses, market.bids))


def closed_form_prices(market: GoodsMarket, sizes: Sizes, rivals: Rivals, won: Flags) -> Floats:
    """Prices at which no loser's bundle is a bargain. A loser's witness is the good on which its rival blocked it."""
    heights = np.zeros(len(market.supplies))
    _witness_heights(market.bids, sizes, rivals, won, heights)
    return balanced_prices(market.supplies, sizes.weights.shares, heights) if sizes.weights.rooted else heights


def search_prices(market: GoodsMarket, won: Flags, start: Floats, deadline: float) -> Proposals:
    bids = market.bids
    if len(bids.values) > _SIMPLEX_BIDS or len(bids.goods) > _SIMPLEX_ENTRIES:
        yield from (("first-order", prices) for prices in descend(market.supplies, bids, won, start, deadline))
        return
    program = PackingProgram(market.supplies, float(bids.values.max()))
    program.add_columns(bids.values, np.ones(len(bids.values)), bids.starts, bids.goods, bids.quantities)
    if optimum := program.solve(deadline):
        yield "lp", optimum.prices


@kernel
def _witness_heights(bids: Bundles, sizes: Sizes, rivals: Rivals, won: Flags, heights: Floats) -> None:
    for bid in range(len(won)):
        if not won[bid]:
            height = sizes.ranks[bid] * sizes.ranks[bid] if sizes.weights.rooted else bids.values[bid]
            heights[rivals.goods[bid]] = max(heights[rivals.goods[bid]], height / rivals.quantities[bid])


def _surpluses(bids: Bundles, prices: Ints, scale: int) -> Ints:
    surpluses = np.empty_like(bids.values)
    in_stretches(partial(_deduct_prices, bids, prices, scale, surpluses), len(surpluses))
    return surpluses


@kernel
def _deduct_prices(bids: Bundles, prices: Ints, scale: int, surpluses: Ints, first: int, last: int) -> None:
    for bid in range(first, last):
        cost, magnitude = 0, 0.0
        for k in range(bids.starts[bid], bids.starts[bid + 1]):
            cost += bids.quantities[k] * prices[bids.goods[k]]
            magnitude += bids.quantities[k] * float(prices[bids.goods[k]])
        # The float only tells whether the word overflowed, in which case the cost is far above any value.
        surpluses[bid] = max(bids.values[bid] * scale - cost, 0) if magnitude < 2.0 * LARGEST_SCALED_VALUE else 0

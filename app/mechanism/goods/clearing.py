"""Clears a market of goods."""

from fractions import Fraction
from functools import partial

import numpy as np

from app.mechanism import rules
from app.mechanism.goods.greedy import allocate
from app.mechanism.goods.order import rank_order
from app.mechanism.goods.payments import critical_values
from app.mechanism.goods.prices import closed_form_prices, dual_of, search_prices
from app.mechanism.goods.rivals import find_rivals
from app.mechanism.goods.sizes import measure
from app.mechanism.markets import NOBODY, Clearing, GoodsMarket, Progress, exact_sum, ints
from app.mechanism.rules import Rule


def clear_goods(market: GoodsMarket, certificate_seconds: float, progress: Progress) -> Clearing:
    bids, supplies = market.bids, market.supplies
    largest = int(bids.quantities.max(initial=1))
    progress("Choosing winners", 0, 1)
    sizes = measure(market)
    allocation, holdings = allocate(supplies, bids, rank_order(bids, sizes), largest)
    won = np.zeros(len(bids.values), np.bool_)
    won[allocation.order[allocation.blocked_on == NOBODY]] = True
    rivals = find_rivals(supplies, bids, allocation, holdings, won)
    critical, by_reserve = critical_values(market, sizes, rivals)
    welfare = exact_sum(bids.values[won])

    progress("Proving the bound", 0, 1)
    dual = dual_of(market)
    prices = closed_form_prices(market, sizes, rivals, won)
    certificate = dual.certify(prices, "closed-form")
    if certificate.upper_bound > welfare:
        certificate = dual.tighten(certificate, partial(search_prices, market, won, prices), certificate_seconds)
    spread = rules.quantity_spread(int(bids.quantities.min(initial=largest)), largest)
    return Clearing(
        won=won,
        critical_values=critical,
        contested=np.where(by_reserve & won, np.int32(NOBODY), rivals.goods),
        sold=supplies - allocation.left,
        welfare=welfare,
        revenue=exact_sum(ints(critical[won])),
        guarantee=_guarantee(market, sizes.most_goods, spread),
        certificate=certificate,
    )


def _guarantee(market: GoodsMarket, most_goods: int, spread: Fraction | None) -> Fraction | None:
    if market.rule is Rule.GREEDY_1:
        return rules.root_guarantee(Fraction(len(market.supplies)), spread)
    if market.rule is Rule.GREEDY_2:
        return rules.root_guarantee(Fraction(exact_sum(market.supplies), int(market.supplies.min())), spread)
    if market.rule is Rule.GREEDY_3:
        return rules.linear_guarantee(most_goods, spread)
    return None

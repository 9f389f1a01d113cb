"""Clears a market of goods."""

from fractions import Fraction
from functools import partial

import numpy as np

from truebid.mechanism import rules
from truebid.mechanism.certificate import PROVING
from truebid.mechanism.compiled import announcing
from truebid.mechanism.goods.greedy import allocate
from truebid.mechanism.goods.order import rank_order
from truebid.mechanism.goods.payments import critical_values
from truebid.mechanism.goods.prices import closed_form_prices, dual_of, search_prices
from truebid.mechanism.goods.rivals import find_rivals
from truebid.mechanism.goods.sizes import measure
from truebid.mechanism.markets import NOBODY, Clearing, GoodsMarket, Progress, exact_sum, ints


def clear_goods(market: GoodsMarket, certificate_seconds: float, progress: Progress) -> Clearing:
    with announcing(progress):
        return _clear(market, certificate_seconds, progress)


def _clear(market: GoodsMarket, certificate_seconds: float, progress: Progress) -> Clearing:
    bids, supplies = market.bids, market.supplies
    largest = int(bids.quantities.max(initial=1))
    progress("Choosing winners", 0, 1)
    sizes = measure(market)
    allocation, holdings = allocate(supplies, bids, rank_order(bids, sizes), largest)
    won = np.zeros(len(bids.values), np.bool_)
    won[allocation.winners] = True
    rivals = find_rivals(supplies, bids, allocation, holdings, won)
    critical, by_reserve = critical_values(market, sizes, rivals)
    welfare = exact_sum(allocation.taken.values)

    progress(PROVING, 0, 1)
    dual = dual_of(market)
    prices = closed_form_prices(market, sizes, rivals, won)
    certificate = dual.certify(prices, "closed-form")
    if certificate.upper_bound > welfare:
        search = partial(search_prices, market, won, prices)
        certificate = dual.tighten(certificate, search, certificate_seconds, progress)
    spread = rules.quantity_spread(int(bids.quantities.min(initial=largest)), largest)
    extent = rules.Extent(len(supplies), Fraction(exact_sum(supplies), int(supplies.min())), sizes.most_goods, spread)
    return Clearing(
        won=won,
        critical_values=critical,
        contested=np.where(by_reserve & won, np.int32(NOBODY), rivals.goods),
        sold=supplies - allocation.left,
        welfare=welfare,
        revenue=exact_sum(ints(critical[allocation.winners])),
        guarantee=rules.ranking_of(market.rule).guarantee(extent),
        certificate=certificate,
    )

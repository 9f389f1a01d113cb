"""Random plain markets, and the bridge between them and the mechanism."""

from contextlib import contextmanager
from fractions import Fraction
from unittest.mock import patch

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from tests.mechanism.plain import Goods, Network
from truebid.mechanism import compiled
from truebid.mechanism.clearing import clear
from truebid.mechanism.markets import UNLIMITED, Bundles, Demands, GoodsMarket, NetworkMarket, ints
from truebid.mechanism.rules import Rule

RULES = ["greedy-1", "greedy-2", "greedy-3", "reference-price"]
TOP = 10**15

# Few values make ties; values just under the limit make ranks that floats cannot tell apart.
VALUES = [st.integers(0, 4), st.integers(0, 1000), st.integers(0, TOP), st.integers(TOP - 3, TOP)]
UNITS = [st.just(1), st.integers(1, 3), st.integers(1, 8), st.integers(1, 10**9), st.integers(10**9 - 9, 10**9)]


def market_of(plain):
    if isinstance(plain, Network):
        capacities = ints([capacity or UNLIMITED for capacity in plain.capacities])
        bids = Demands(*map(ints, ints(plain.bids).reshape(-1, 4).T))
        return NetworkMarket(plain.directed, *map(ints, ints(plain.links).T), capacities, plain.reserve, bids)
    zeros = [0] * len(plain.supplies)
    terms = plain.supplies, plain.reserves or zeros, plain.reference_prices or zeros
    return GoodsMarket(Rule(plain.rule), *map(ints, terms), Bundles.of(plain.bids))


def plain_of(market):
    if isinstance(market, NetworkMarket):
        links = np.column_stack((market.link_sources, market.link_targets)).tolist()
        capacities = [None if capacity == UNLIMITED else capacity for capacity in market.capacities.tolist()]
        return Network(market.directed, links, capacities, np.column_stack(market.bids).tolist(), market.reserve)
    bids, spans = market.bids, zip(market.bids.starts[:-1], market.bids.starts[1:], strict=True)
    bundles = [dict(zip(bids.goods[a:b].tolist(), bids.quantities[a:b].tolist(), strict=True)) for a, b in spans]
    return Goods(market.rule, market.supplies.tolist(), list(zip(bundles, bids.values.tolist(), strict=True)))


def cleared(plain, seconds=0):
    return clear(market_of(plain), seconds)


def winners_of(clearing):
    return np.flatnonzero(clearing.won).tolist()


def prices_of(clearing):
    return [Fraction(price, 10**clearing.certificate.digits) for price in clearing.certificate.prices.tolist()]


@contextmanager
def interpreting(seconds):
    with patch.object(compiled._process, "seconds_to_interpret", seconds):
        yield


def everything_in(clearing):
    arrays = clearing.won, clearing.critical_values, clearing.contested, clearing.sold, clearing.certificate.prices
    return [array.tolist() for array in arrays], clearing.paths, clearing.certificate.upper_bound


def assert_same_outcome(plain):
    """As machine code, interpreted, and by the definitions."""
    with interpreting(0):
        clearing = cleared(plain)
    with interpreting(1):
        assert everything_in(cleared(plain)) == everything_in(clearing)
    if isinstance(plain, Network):
        assert clearing.paths == plain.paths()
    winners = sorted(clearing.paths) if isinstance(plain, Network) else plain.winners()
    critical_values = plain.critical_values()
    assert winners_of(clearing) == winners
    assert clearing.critical_values.tolist() == critical_values
    assert clearing.welfare == sum(plain.bids[bid][-1] for bid in winners)
    assert clearing.revenue == sum(critical_values[bid] for bid in winners)
    assert clearing.certificate.upper_bound == plain.bound(prices_of(clearing))


@st.composite
def bundles(draw, supplies, most=10**9):
    goods = draw(st.lists(st.integers(0, len(supplies) - 1), min_size=1, unique=True))
    return {good: draw(st.integers(1, min(most, supplies[good]))) for good in goods}


@st.composite
def goods_markets(draw, least_bids=0):
    supplies = draw(st.lists(draw(st.sampled_from(UNITS)), min_size=1, max_size=5))
    values, most = draw(st.sampled_from(VALUES)), draw(st.sampled_from([1, 10**9, 10**9]))

    def per_good(numbers):
        return st.lists(numbers, min_size=len(supplies), max_size=len(supplies))

    reserves = draw(st.none() | per_good(st.integers(0, 3)))
    reference_prices = draw(per_good(draw(st.sampled_from([st.integers(1, 3), st.integers(1, TOP)]))))
    market = Goods(draw(st.sampled_from(RULES)), supplies, [], reserves, reference_prices)
    for _ in range(draw(st.integers(least_bids, 9))):
        bundle = draw(bundles(supplies, most))
        market.bids.append((bundle, min(market.reserve(bundle) + draw(values), TOP)))
    return market


@st.composite
def networks(draw):
    nodes = draw(st.integers(2, 5))
    ends = st.permutations(range(nodes)).map(lambda order: tuple(order[:2]))
    links = draw(st.lists(ends, min_size=nodes - 1, max_size=8))
    units = draw(st.sampled_from([*UNITS[:3], st.integers(10**3, 10**9), UNITS[-1]]))
    node_units = draw(st.sampled_from([st.none(), units, st.none() | units]))
    at_nodes = [draw(node_units) for _ in range(nodes)]
    on_links = [draw(st.none() | units if at_nodes[a] and at_nodes[b] else units) for a, b in links]
    network = Network(draw(st.booleans()), links, on_links + at_nodes, [], draw(st.sampled_from([0, 0, 2])))
    values, amounts = draw(st.sampled_from(VALUES)), draw(st.sampled_from([st.just(1), units]))
    bids = []
    for _ in range(draw(st.integers(1, 8))):
        amount = max(draw(amounts) // draw(st.integers(1, 2)), 1)
        bids.append((*draw(ends), amount, min(amount * network.reserve + draw(values), TOP)))
    network = routable(network.with_bids(bids))
    assume(network.bids)
    return network


def routable(network):
    """Without the bids that no path could ever carry, which an auction refuses."""
    return network.with_bids([bid for j, bid in enumerate(network.bids) if network.route(j, network.capacities)])

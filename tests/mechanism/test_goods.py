import random
from math import isqrt

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks import markets
from tests.mechanism.plain import Goods, fits
from tests.mechanism.samples import (
    RULES,
    TOP,
    assert_same_outcome,
    bundles,
    cleared,
    everything_in,
    goods_markets,
    plain_of,
    winners_of,
)
from truebid.mechanism import threads
from truebid.mechanism.clearing import clear
from truebid.mechanism.goods import long_sizes, rejections


def with_bid(market, bid, bundle, value):
    return market._replace(bids=[*market.bids[:bid], (bundle, value), *market.bids[bid + 1 :]])


@pytest.mark.slow
@settings(max_examples=150)
@given(goods_markets())
def test_winners_and_critical_values_follow_the_definitions(market):
    assert_same_outcome(market)


@pytest.mark.slow
@settings(max_examples=30)
@given(goods_markets(least_bids=2))
def test_a_tick_above_the_critical_value_wins_and_a_tick_below_loses(market):
    for bid, critical in enumerate(cleared(market).critical_values.tolist()):
        bundle = market.bids[bid][0]
        if critical < TOP:
            assert cleared(with_bid(market, bid, bundle, critical + 1)).won[bid]
        if market.reserve(bundle) < critical <= TOP:
            assert not cleared(with_bid(market, bid, bundle, critical - 1)).won[bid]


@pytest.mark.slow
@settings(max_examples=30)
@given(goods_markets(least_bids=2), st.data())
def test_no_misreport_of_value_or_bundle_raises_utility(market, data):
    bid = data.draw(st.integers(0, len(market.bids) - 1))
    wanted, worth = market.bids[bid]

    def utility(bundle, value):
        clearing = cleared(with_bid(market, bid, bundle, value))
        served = all(bundle.get(good, 0) >= quantity for good, quantity in wanted.items())
        return worth * served - int(clearing.critical_values[bid]) if clearing.won[bid] else 0

    honest, other = utility(wanted, worth), data.draw(bundles(market.supplies))
    larger = other | {good: max(quantity, other.get(good, 0)) for good, quantity in wanted.items()}
    assert honest >= 0
    for bundle in (wanted, other, larger):
        for value in {0, worth // 2, worth - 1, worth + 1, 2 * worth, TOP, *(value for _, value in market.bids)}:
            if market.reserve(bundle) <= value <= TOP:
                assert utility(bundle, value) <= honest


@pytest.mark.slow
@settings(max_examples=60)
@given(goods_markets())
def test_the_bound_lies_between_the_optimum_and_the_guarantee(market):
    loose, tight = cleared(market), cleared(market, seconds=30)
    assert market.optimum() <= tight.certificate.upper_bound <= loose.certificate.upper_bound
    assert (loose.guarantee is None) == (market.rule == "reference-price")
    if loose.guarantee:
        assert loose.certificate.upper_bound <= loose.guarantee * loose.welfare


@pytest.mark.slow
@settings(max_examples=30)
@given(goods_markets())
def test_what_is_sold_is_what_the_winners_asked_for(market):
    assume(market.bids)
    clearing = cleared(market)
    asked = [
        sum(market.bids[bid][0].get(good, 0) for bid in winners_of(clearing)) for good in range(len(clearing.sold))
    ]
    assert clearing.sold.tolist() == asked
    assert fits(dict(enumerate(asked)), market.supplies)


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(6))
def test_crowded_goods_with_long_lists_of_holders_follow_the_definitions(rule, seed):
    pick = random.Random(seed)
    supplies = [pick.randint(40, 120) for _ in range(pick.randint(2, 6))]
    bids = []
    for _ in range(300):
        goods = pick.sample(range(len(supplies)), pick.randint(1, min(3, len(supplies))))
        bundle = {good: pick.choice([1, 1, 1, 2, 3, pick.randint(1, 12)]) for good in goods}
        bids.append((bundle, pick.randint(1, 6 if seed % 2 else 10**4)))
    assert_same_outcome(Goods(rule, supplies, bids, reference_prices=[pick.randint(1, 3) for _ in supplies]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_losers_that_fall_short_on_several_goods_by_varying_amounts_set_the_right_prices(seed):
    pick = random.Random(seed)
    bids = []
    for _ in range(150):
        goods = pick.sample(range(3), pick.choices([1, 2, 3], [12, 2, 1])[0])
        bids.append(({good: pick.randint(1, 4) for good in goods}, len(goods) * pick.randint(100, 200)))
    supplies = [sum(bundle.get(good, 0) for bundle, _ in bids) + pick.randint(-1, 2) for good in range(3)]
    for _ in range(150):
        goods = pick.sample(range(3), pick.randint(2, 3))
        bids.append(({good: pick.randint(1, 7) for good in goods}, len(goods) * pick.randint(1, 110)))
    assert_same_outcome(Goods("greedy-3", supplies, bids))


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("supplies", [[9 * 10**8] * 4, [999_999_937, 999_999_929, 999_999_893, 999_999_883]])
def test_ranks_closer_than_floats_can_tell_are_ordered_exactly(rule, supplies):
    pick = random.Random(1)
    market = Goods(rule, supplies, [], reference_prices=[TOP - good for good in range(4)])
    largest = market.squared_size(dict.fromkeys(range(4), 4 * 10**7))
    for _ in range(200):
        bundle = {good: pick.randint(1, 4) * 10**7 for good in pick.sample(range(4), pick.randint(1, 4))}
        market.bids.append((bundle, isqrt(int(TOP**2 * market.squared_size(bundle) / largest)) - pick.randint(0, 1)))
    assert_same_outcome(market)


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [markets.blocked_twice_market, markets.small_holders_market, markets.tied_market], ids=lambda f: f.__name__
)
def test_the_markets_that_trap_a_naive_search_follow_the_definitions(make):
    assert_same_outcome(plain_of(make(300)))


def test_many_bids_blocked_by_two_winners_set_no_price():
    clearing = cleared(plain_of(markets.blocked_twice_market(30_000)))
    assert (clearing.won.sum(), clearing.revenue) == (20_000, 0)


def test_sums_and_a_losers_critical_value_stay_exact_past_a_word():
    assert cleared(Goods("greedy-1", [10**4], [({0: 1}, TOP)] * (10**4 + 1))).revenue == 10**19
    market = Goods("reference-price", [10**9], [({0: 1}, TOP), ({0: 10**9}, 1)], reference_prices=[7])
    assert cleared(market).critical_values.tolist() == [1, 10**24]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_the_index_of_shortfalls_finds_what_the_search_among_holders_does(seed, monkeypatch):
    pick, bids = random.Random(seed), []
    goods, most = pick.choice([2, 3, 6, 70]), pick.choice([1, 3, 9])
    for _ in range(160):
        wanted = pick.sample(range(goods), pick.randint(1, min(goods, 5)))
        bids.append(({good: pick.randint(1, most) for good in wanted}, pick.randint(1, 1000)))
    asked = [sum(bundle.get(good, 0) for bundle, _ in bids[:70]) for good in range(goods)]
    if seed % 2:  # these use everything up together
        bids[:70] = [(bundle, value + 10**5) for bundle, value in bids[:70]]
    market = Goods("greedy-3", [max(units, most) for units in asked], bids)
    searched = everything_in(cleared(market))
    for allowance in (0, 1):
        monkeypatch.setattr(rejections, "_STEPS_PER_ENTRY", allowance)
        assert everything_in(cleared(market)) == searched
    monkeypatch.setattr(rejections, "_STEPS_PER_ENTRY", 0)
    assert_same_outcome(market)


@pytest.mark.slow
@pytest.mark.parametrize("wanted", [3, 8, 9])
def test_goods_that_run_out_together_follow_the_definitions(wanted):
    assert_same_outcome(plain_of(markets.used_up_market(200, wanted=wanted, quantity=2, goods=12)))


def test_long_bundles_on_unlike_supplies_follow_the_definitions():
    assert_same_outcome(plain_of(markets.long_bundles_market(400, length=150)))


@pytest.mark.parametrize("digits", [2, 4])
def test_ties_among_long_bundles_are_exact(digits, monkeypatch):
    """In proportion, in another order, or equal only as 1/2 is to 1/3 + 1/6. With few digits, near ties too."""
    monkeypatch.setattr(long_sizes, "_DIGITS", digits)
    pick = random.Random(1)
    supplies = [2, 3, 6, *(pick.randint(10**8, 10**9) for _ in range(90))]
    base = {good: pick.randint(1, 10**7) for good in range(3, 93)}
    bundles = [base, dict(reversed(base.items())), base | {0: 1}, base | {1: 1, 2: 1}, base | {3: base[3] + 1}]
    bids = [(bundle, TOP // 4 - pick.randint(0, 1)) for bundle in bundles * 6]
    bids += [({good: 4 * units for good, units in base.items()}, TOP // 2 - less) for less in (0, 1, 2)]
    bids += [({good: supplies[good] for good in range(84, 93)}, 3 * 10**13), ({92: supplies[92]}, 10**13)]
    pick.shuffle(bids)
    assert_same_outcome(Goods("greedy-1", supplies, bids))


def test_threads_change_nothing(monkeypatch):
    market = markets.random_market(5_000, goods=100, quantity=3)
    alone = everything_in(clear(market))
    monkeypatch.setattr(threads, "_STRETCH", 64)
    monkeypatch.setattr(threads, "cores", lambda: 4)
    assert everything_in(clear(market)) == alone

"""The paper's theorems on the instances that decide them."""

import re
from fractions import Fraction
from math import isqrt, sqrt
from pathlib import Path

import pytest

from tests.mechanism.plain import Goods, Network
from tests.mechanism.samples import RULES, cleared
from tests.support import CASES, ROOT, record_of
from truebid.mechanism.rules import Rule, best_rule

UNIT = 10**6


def everything_against_singles(rule, goods, supply, value):
    """`supply` bids of this value for all goods, and for each unit of each good a bid of UNIT."""
    singles = [({good: 1}, UNIT) for good in range(goods)]
    bids = ([(dict.fromkeys(range(goods), 1), value), *singles]) * supply
    return Goods(rule, [supply] * goods, bids, reference_prices=[1] * goods)


@pytest.mark.parametrize("supply", [1, 3])
@pytest.mark.parametrize("goods", [4, 30, 400])
@pytest.mark.parametrize("rule", ["greedy-1", "greedy-2"])
def test_the_lower_bound_family_brings_the_ratio_to_the_root_of_m(rule, goods, supply):
    clearing = cleared(everything_against_singles(rule, goods, supply, isqrt(goods * UNIT**2) + 1))
    optimum = goods * supply * UNIT
    assert sqrt(goods) - 1e-4 < optimum / clearing.welfare < sqrt(goods)
    assert optimum <= clearing.certificate.upper_bound <= clearing.guarantee * clearing.welfare
    assert clearing.guarantee == pytest.approx(1 + sqrt(goods), abs=1e-6)


@pytest.mark.parametrize("rule", RULES)
def test_no_rule_escapes_the_lower_bound(rule):
    """Whichever way a rule ranks the whole against a single good, one of two markets makes it regret that."""
    goods, whole = 100, 10 * UNIT
    crowded = everything_against_singles(rule, goods, 1, whole)
    lonely = crowded._replace(bids=crowded.bids[:2])
    assert max(goods * UNIT / cleared(crowded).welfare, whole / cleared(lonely).welfare) >= sqrt(goods)


def test_greedy_1_keeps_its_guarantee_of_root_m_whatever_the_supplies():
    market = Goods("greedy-1", [1, 1, 1, 1000], [(dict.fromkeys(range(4), 1), 174), *(({e: 1}, 100) for e in range(4))])
    clearing = cleared(market)
    assert (clearing.welfare, market.optimum(), clearing.guarantee) == (274, 400, 3)


def test_greedy_2_is_guaranteed_the_root_of_total_supply_over_the_least():
    assert cleared(Goods("greedy-2", [2, 6, 10], [({0: 1, 1: 1}, 5)])).guarantee == 1 + 3


def test_greedy_3_can_lose_a_factor_of_the_largest_bundle():
    market = Goods("greedy-3", [1] * 5, [({0: 1}, UNIT + 1), (dict.fromkeys(range(5), 1), 5 * UNIT)])
    clearing = cleared(market)
    assert market.optimum() / clearing.welfare == pytest.approx(5, abs=1e-4)
    assert clearing.guarantee == 1 + 5


@pytest.mark.parametrize(
    ("goods", "max_bundle_size", "single_units", "rule"),
    [(10, 3, True, "greedy-3"), (9, 3, True, "greedy-1"), (10, 3, False, "greedy-1"), (10, None, True, "greedy-1")],
)
def test_auto_takes_the_rule_with_the_best_guarantee(goods, max_bundle_size, single_units, rule):
    assert best_rule(goods, max_bundle_size, single_units) is Rule(rule)


def test_edge_disjoint_paths_can_lose_the_root_of_m():
    line = [(node, node + 1) for node in range(25)]
    bids = [(0, 25, 1, 5 * UNIT + 1), *((*link, 1, UNIT) for link in line)]
    clearing = cleared(Network(False, line, [1] * 25 + [None] * 26, bids))
    assert clearing.welfare == 5 * UNIT + 1
    assert 25 * UNIT <= clearing.certificate.upper_bound <= clearing.guarantee * clearing.welfare
    assert clearing.guarantee == pytest.approx(1 + 5, abs=1e-5)


@pytest.mark.parametrize("rule", ["greedy-1", "greedy-2"])
def test_mixed_quantities_break_the_papers_bound_for_the_root_rules(rule):
    bids = [(dict.fromkeys(range(100), 3), 12_248), *[({good: 2}, 1000) for good in range(100)] * 2]
    clearing = cleared(Goods(rule, [4] * 100, bids))
    ratio, promised = Fraction(200 * 1000, clearing.welfare), Fraction(3, 2) * 10 + 1
    assert promised < ratio <= Fraction(clearing.certificate.upper_bound, clearing.welfare) <= clearing.guarantee


def test_mixed_quantities_break_the_papers_bound_for_greedy_3():
    case = CASES["paper-bound-fails"]
    certificate = record_of(case["auction"])["certificate"]
    ratio, promised = float(case["expect"]["optimum"]) / float(certificate["welfare"]), 3 / 2 * 4 + 1
    assert promised < ratio <= certificate["ratio"] <= certificate["guarantee"]


def test_the_manuals_worked_example_is_right():
    clearing = cleared(Goods("greedy-1", [1, 1], [({0: 1, 1: 1}, 1500), ({0: 1}, 1000), ({1: 1}, 800)]))
    assert (clearing.won.tolist(), clearing.critical_values.tolist()) == ([True, False, False], [1415, 1061, 1061])


def test_every_test_that_the_manual_cites_exists():
    cited = re.findall(r"`(test_\w+\.py)::(\w+)`", (ROOT / "docs" / "mechanism.md").read_text())
    assert cited
    assert [name for file, name in cited if f"def {name}(" not in Path(__file__).with_name(file).read_text()] == []

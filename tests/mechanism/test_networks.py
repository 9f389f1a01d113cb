import random
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from benchmarks import markets
from tests.mechanism.plain import Network
from tests.mechanism.samples import (
    TOP,
    assert_same_outcome,
    cleared,
    market_of,
    networks,
    plain_of,
    prices_of,
    routable,
)
from truebid.limits import MAX_LINKS, MAX_NODES, max_network_bids
from truebid.mechanism import certificate, threads
from truebid.mechanism.clearing import clear
from truebid.mechanism.network import payments, prices


def with_bid(network, bid, **changes):
    return network.with_bids([*network.bids[:bid], network.bids[bid]._replace(**changes), *network.bids[bid + 1 :]])


def grid(seed, side=4, count=100):
    """Equal capacities on a grid, with some links doubled, make many routes of equal length."""
    pick, nodes = random.Random(seed), side * side
    links = [(node, node + 1) for node in range(nodes) if (node + 1) % side]
    links += [(node, node + side) for node in range(nodes - side)]
    directed, limited_nodes, uniform = seed % 2 == 1, seed % 3 == 2, seed < 4
    links += [link[::-1] for link in (links if directed else pick.sample(links, 4))]
    pick.shuffle(links)
    capacities = [6 if uniform else pick.randint(2, 9) for _ in links] + [12 if limited_nodes else None] * nodes
    bids = [(*pick.sample(range(nodes), 2), pick.randint(1, 3), pick.randint(1, 9) * 100) for _ in range(count)]
    return routable(Network(directed, links, capacities, bids))


@pytest.mark.slow
@settings(max_examples=80)
@given(networks())
def test_paths_and_critical_values_follow_the_definitions(network):
    assert_same_outcome(network)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 2, 5])
def test_crowded_grids_priced_on_two_threads_follow_the_definitions(seed, monkeypatch):
    monkeypatch.setattr(payments, "_cores", lambda: 2)
    assert_same_outcome(grid(seed, count=60))


@pytest.mark.slow
@settings(max_examples=20)
@given(networks())
def test_a_tick_above_the_critical_value_wins_and_a_tick_below_loses(network):
    for bid, critical in enumerate(cleared(network).critical_values.tolist()):
        if critical < TOP:
            assert cleared(with_bid(network, bid, value=critical + 1)).won[bid]
        if network.bids[bid].amount * network.reserve < critical <= TOP:
            assert not cleared(with_bid(network, bid, value=critical - 1)).won[bid]


@pytest.mark.slow
@settings(max_examples=20)
@given(networks(), st.data())
def test_no_misreport_of_value_or_demand_raises_utility(network, data):
    bid = data.draw(st.integers(0, len(network.bids) - 1))
    _, _, needed, worth = network.bids[bid]

    def utility(amount, value):
        report = with_bid(network, bid, amount=amount, value=value)
        if not (amount * network.reserve <= value <= TOP and report.route(bid, report.capacities)):
            return 0
        clearing = cleared(report)
        return worth * (amount >= needed) - clearing.critical_values[bid] if clearing.won[bid] else 0

    honest = utility(needed, worth)
    assert honest >= 0
    for amount in {max(needed - 1, 1), needed, needed + 1, 2 * needed}:
        for value in {worth // 2, worth + 1, 3 * worth, TOP}:
            assert utility(amount, value) <= honest


@pytest.mark.slow
@settings(max_examples=40)
@given(networks())
def test_the_bound_lies_between_the_optimum_and_the_guarantee(network):
    loose, tight = cleared(network), cleared(network, seconds=30)
    assert network.optimum() <= tight.certificate.upper_bound <= loose.certificate.upper_bound
    assert loose.certificate.upper_bound <= loose.guarantee * loose.welfare
    assert tight.certificate.upper_bound == network.bound(prices_of(tight))


@pytest.mark.slow
@pytest.mark.parametrize("simplex_size", [0, 10**9], ids=["first-order", "simplex"])
@pytest.mark.parametrize("seed", [0, 2, 5])
def test_tightened_prices_come_within_a_thousandth_of_the_lp_over_all_paths(seed, simplex_size, monkeypatch):
    monkeypatch.setattr(prices, "_SIMPLEX_SIZE", simplex_size)
    network = grid(seed, side=3, count=20)
    columns = [(bid, bundle, value) for bid, (bundles, value) in enumerate(network.choices()) for bundle in bundles]
    rows = [[bundle.get(resource, 0) for _, bundle, _ in columns] for resource in range(len(network.capacities))]
    rows += [[owner == bid for owner, _, _ in columns] for bid in range(len(network.bids))]
    limits = [capacity or 0 for capacity in network.capacities] + [1] * len(network.bids)
    optimum = -linprog([-value for _, _, value in columns], rows, limits).fun
    assert optimum - 1 <= cleared(network, seconds=30).certificate.upper_bound <= optimum * 1.001


@pytest.mark.slow
@settings(max_examples=20)
@given(networks())
def test_first_order_prices_are_as_good_as_the_simplex_methods(network):
    exact = cleared(network, seconds=30).certificate.upper_bound
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prices, "_SIMPLEX_SIZE", 0)
        assert network.optimum() <= cleared(network, seconds=30).certificate.upper_bound <= exact * 1.001 + 1


@pytest.mark.slow
def test_more_cuts_than_are_remembered_follow_the_definitions():
    line = [(node, node + 1) for node in range(70)]
    bids = [(*link, amount, value) for amount, value in [(3, 900), (3, 500), (2, 90), (1, 9)] for link in line]
    network = Network(True, line, [4] * 70 + [None] * 71, bids)
    clearing = cleared(network)
    assert clearing.paths == network.paths()
    assert clearing.critical_values[::47].tolist() == [network.critical_value(bid) for bid in range(0, 280, 47)]


def test_routes_too_long_to_remember_follow_the_definitions():
    ring = [(node, (node + 1) % 150) for node in range(150)]
    assert_same_outcome(Network(False, ring, [2] * 150 + [None] * 150, [(0, 3, 1, 9 - bid) for bid in range(6)]))


def test_the_limit_admits_sndlibs_largest_network_and_2_000_bids_on_any():
    assert max_network_bids(161, 332) >= 14_311
    assert max_network_bids(MAX_NODES, MAX_LINKS) >= 2_000


def test_equal_routes_go_to_fewer_links_and_then_to_the_earlier_links():
    links = [(2, 3), (0, 1), (0, 2), (1, 3), (0, 3)]
    network = Network(False, links, [2, 2, 2, 2, 1] + [None] * 4, [(0, 3, 1, 9), (0, 3, 1, 8), (3, 0, 1, 7)])
    assert cleared(network).paths == {0: [4], 1: [1, 3], 2: [0, 2]}


def test_unit_capacities_give_edge_disjoint_or_vertex_disjoint_paths():
    star, crossing = [(0, 4), (1, 4), (2, 4), (3, 4)], [(0, 1, 1, 5), (2, 3, 1, 4)]
    assert cleared(Network(False, star, [1] * 4 + [None] * 5, crossing)).paths == {0: [0, 1], 1: [2, 3]}
    assert cleared(Network(False, star, [None] * 4 + [1] * 5, crossing)).paths == {0: [0, 1]}


def test_progress_counts_every_bid_once():
    network, told = grid(0), []
    clear(market_of(network), progress=lambda *report: told.append(report))
    counts = [done for stage, done, _ in told if stage == "Pricing bids"]
    assert counts == sorted(counts)
    assert set(counts) - {0} == set(range(1, len(network.bids) + 1))


@pytest.mark.slow
@pytest.mark.parametrize("most", [1, 4, 1000])
def test_like_bids_between_one_pair_follow_the_definitions(most):
    assert_same_outcome(plain_of(markets.one_pair_market(40, most, nodes=6, load=1.3)))


@pytest.mark.parametrize("stage", ["Choosing winners", "Pricing bids", "Proving the bound"])
def test_each_stage_has_a_heartbeat_from_which_an_exception_ends_every_thread(stage, monkeypatch):
    monkeypatch.setattr(threads, "HEARTBEAT_SECONDS", 0.001)
    monkeypatch.setattr(certificate, "HEARTBEAT_SECONDS", 0.001)
    before, told, stopped = set(threading.enumerate()), [], threading.Event()

    def stop_at_a_repeat(*report):
        assert threading.current_thread() in before
        told.append(report)
        if report[0] == stage and told[-3:] == [report] * 3:
            stopped.set()
            raise InterruptedError

    def run_once_stopped(thread, run=threading.Thread.run):
        """However quick the stage's work is, it cannot end before the heartbeats."""
        if any(report[0] == stage for report in told):
            stopped.wait(60)
        run(thread)

    monkeypatch.setattr(threading.Thread, "run", run_once_stopped)

    with pytest.raises(InterruptedError):
        clear(markets.mesh_market(60, 150, 300, load=2), 600, stop_at_a_repeat)
    for thread in set(threading.enumerate()) - before:
        assert thread.name == "tighten"
        thread.join(60)
        assert not thread.is_alive()

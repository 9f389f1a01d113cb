import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csc_array

from benchmarks.markets import random_market
from tests.mechanism.plain import Goods, Network
from tests.mechanism.samples import cleared, prices_of
from tests.support import ROOT
from truebid.mechanism.clearing import clear
from truebid.mechanism.goods import first_order
from truebid.mechanism.lp import PackingProgram, Relaxation

MARKETS = {
    "goods": Goods("greedy-1", [1, 1, 2], [({0: 1, 1: 1}, 1500), ({0: 1}, 1000), ({1: 1, 2: 1}, 900), ({2: 2}, 700)]),
    "network": Network(
        False, [(0, 1), (1, 2)], [1, 1, None, None, None], [(0, 2, 1, 1500), (0, 1, 1, 1000), (1, 2, 1, 900)]
    ),
}
RUBBISH = {
    "nan": lambda rows: np.full(rows, np.nan),
    "infinite": lambda rows: np.full(rows, np.inf),
    "negative": lambda rows: np.full(rows, -1e6),
    "huge": lambda rows: np.full(rows, 1e300),
    "zero": np.zeros,
    "too short": lambda rows: np.ones(1),
    "square": lambda rows: np.ones((rows, rows)),
    "nothing": lambda rows: None,
}
each_market = pytest.mark.parametrize("market", MARKETS.values(), ids=MARKETS)


def assert_valid_and_unchanged(market, clearing):
    loose = cleared(market)
    assert clearing.won.tolist() == loose.won.tolist()
    assert clearing.critical_values.tolist() == loose.critical_values.tolist()
    assert min(prices_of(clearing)) >= 0
    assert clearing.certificate.upper_bound == market.bound(prices_of(clearing))
    assert market.optimum() <= clearing.certificate.upper_bound <= loose.certificate.upper_bound


@each_market
def test_tightening_improves_the_bound_and_nothing_else(market):
    clearing = cleared(market, seconds=30)
    assert_valid_and_unchanged(market, clearing)
    assert clearing.certificate.upper_bound < cleared(market).certificate.upper_bound
    assert cleared(market).certificate.method == "closed-form" != clearing.certificate.method


@each_market
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("rubbish", RUBBISH.values(), ids=RUBBISH)
def test_a_solver_that_returns_rubbish_cannot_falsify_the_bound(market, rubbish, monkeypatch):
    answers = [1.0, np.nan]
    monkeypatch.setattr(
        PackingProgram,
        "solve",
        lambda self, _: Relaxation(answers.pop(), rubbish(len(self._limits))) if answers else None,
    )
    assert_valid_and_unchanged(market, cleared(market, seconds=30))
    assert len(answers) < 2


@each_market
def test_a_solver_that_fails_leaves_a_valid_certificate_and_a_warning(market, monkeypatch, caplog):
    def fail(self, deadline):
        raise MemoryError

    monkeypatch.setattr(PackingProgram, "solve", fail)
    assert_valid_and_unchanged(market, cleared(market, seconds=30))
    assert "MemoryError" in caplog.text


@each_market
def test_a_solver_that_overruns_is_not_waited_for(market, monkeypatch):
    released, returned = threading.Event(), threading.Event()

    def hang(self, deadline):
        released.wait(60)
        returned.set()

    monkeypatch.setattr(PackingProgram, "solve", hang)
    clearing = cleared(market, seconds=0.2)
    assert not returned.is_set()
    released.set()
    assert_valid_and_unchanged(market, clearing)


LEAVE_HIGHS_RUNNING = """
import sys, threading, time
from truebid.mechanism import clearing, lp
from truebid.mechanism.goods import prices
from benchmarks.markets import random_market

prices._SIMPLEX_BIDS = 10**6
solve, overrun = lp.PackingProgram.solve, float(sys.argv[1])
lp.PackingProgram.solve = lambda self, deadline: solve(self, deadline + overrun)
clearing.clear(random_market(20_000, goods=2_000, supply=(1, 1)), 0.5)
print(any(thread.name == "tighten" for thread in threading.enumerate()))
"""


@pytest.mark.slow
@pytest.mark.parametrize("overrun", [0.3, 600])
def test_the_process_exits_cleanly_while_the_solver_still_runs(overrun):
    command = [sys.executable, "-c", LEAVE_HIGHS_RUNNING, str(overrun)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=200)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")


def matrix_of(market):
    bids = market.bids
    return csc_array((bids.quantities, bids.goods, bids.starts), (len(market.supplies), len(bids.values)))


@pytest.mark.slow
def test_first_order_prices_match_an_independent_lp():
    market = random_market(3_000, goods=100, supply=(5, 30), quantity=4)
    optimum = -linprog(-market.bids.values, matrix_of(market), market.supplies, bounds=(0, 1)).fun
    certificate = clear(market, 60).certificate
    assert certificate.method == "first-order"
    assert optimum - 1 <= certificate.upper_bound <= optimum * 1.001


@pytest.mark.slow
@pytest.mark.parametrize("supply", [(1, 1), (40, 60)])
def test_prices_for_100_000_bids_come_within_half_a_percent_of_the_lp(supply, monkeypatch):
    """Any fractional allocation that fits is worth no more than the LP. The search's own is checked here afresh."""
    market, seen, evaluate = random_market(100_000, supply=supply), [], first_order._feasible_value

    def watch(supplies, bids, shares, order, left):
        seen[:] = bids, shares.copy()
        return evaluate(supplies, bids, shares, order, left)

    monkeypatch.setattr(first_order, "_feasible_value", watch)
    bound = clear(market, 120).certificate.upper_bound
    bids, shares = seen
    matrix = csc_array((bids.quantities, bids.goods, bids.starts), (len(market.supplies), len(shares)))
    overload = np.maximum(matrix @ shares / market.supplies, 1)
    shares = np.clip(shares, 0, 1) / np.maximum.reduceat(overload[bids.goods], bids.starts[:-1])
    assert bids.values @ shares <= bound <= 1.005 * (bids.values @ shares)

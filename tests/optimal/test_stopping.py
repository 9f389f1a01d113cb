"""How a search reports, stops and repeats itself."""

import itertools
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from tests.optimal.plain import tangle
from tests.support import ROOT
from truebid.mechanism import lp
from truebid.mechanism.clearing import clear, prove_bound
from truebid.mechanism.optimal import provers, search, watch
from truebid.refusals import Invalid, Unsolved
from truebid.verifier.proofs import check_bound

TANGLE = tangle(55, 19)


@pytest.fixture
def counted_time(monkeypatch):
    """Each look at the clock takes a second, so that a search is stopped at the same step on every machine."""
    monkeypatch.setattr(watch, "time", SimpleNamespace(monotonic=itertools.count().__next__))


class Stop(Exception):
    pass


def test_a_search_that_runs_out_of_time_is_refused(counted_time):
    with pytest.raises(Unsolved, match="not proved within 50 s"):
        clear(TANGLE.market(), solver_seconds=50)


@pytest.mark.parametrize(("module", "limit"), [(search, "MAX_TREE_BYTES"), (provers, "MAX_PROOF_BYTES")])
def test_a_search_that_outgrows_its_room_is_refused(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(Unsolved, match=r"memory|larger than"):
        clear(TANGLE.market())


@pytest.mark.slow
def test_wherever_the_greedys_proof_is_cut_short_it_proves_a_bound(counted_time):
    market = TANGLE.for_the_greedy()
    won, bounds = clear(market).won, []
    for seconds in (0, 2, 4, 8, 16, 32, 64, 128, 160, 200, 256, 320, 400, 10**6):
        proved = prove_bound(market, won, seconds)
        assert check_bound(*TANGLE, proved.upper_bound, proved.proof()) == proved.best.total
        bounds.append(proved.upper_bound)
    assert proved.is_optimum
    assert bounds == sorted(bounds, reverse=True)
    assert len(set(bounds)) > 4


@pytest.mark.slow
def test_the_clock_has_no_say_in_the_result(request):
    first = clear(TANGLE.market())
    request.getfixturevalue("counted_time")
    second = clear(TANGLE.market(), solver_seconds=10**9)
    assert (first.best, first.proof()) == (second.best, second.proof())


@pytest.mark.slow
def test_progress_is_a_rising_percentage_of_each_stage(counted_time):
    reports = []
    clear(TANGLE.market(), progress=lambda *report: reports.append(report), solver_seconds=10**9)
    stages = {stage: [done for _, done, _ in some] for stage, some in itertools.groupby(reports, lambda told: told[0])}
    assert list(stages) == ["Searching for the best allocation", "Proving payments"]
    assert all(done == sorted(done) and 0 == done[0] < done[-1] < 100 for done in stages.values())
    assert {total for _, _, total in reports} == {100}


@pytest.mark.slow
def test_progress_is_told_during_one_long_run_of_highs_and_can_stop_it(counted_time):
    def progress(*_):
        if any(thread.name == "highs" for thread in threading.enumerate()):
            raise Stop

    with pytest.raises(Stop):
        clear(tangle(20_000, 5_000).market(), progress=progress)
    assert not any(thread.name == "highs" for thread in threading.enumerate())


def test_runs_that_move_to_a_thread_prove_the_same_totals(monkeypatch):
    plain = tangle(40, 14)
    expected = plain.check(clear(plain.market()))
    monkeypatch.setattr(lp, "_SHORT_WORK", 1000)
    assert plain.check(clear(plain.market())) == expected


@pytest.mark.slow
def test_a_program_can_run_highs_with_its_own_count_of_threads_before_and_after():
    program = """
import time, highspy, numpy as np
from tests.optimal.plain import tangle
from truebid.mechanism.clearing import clear
from truebid.mechanism.lp import PackingProgram

def ours():
    one, lp = np.ones(1), PackingProgram(np.ones(1), 7)
    lp.add_columns(7 * one, one, np.arange(2), np.zeros(1, int), one)
    print(round(lp.solve(time.monotonic() + 600).value), clear(tangle(40, 14).market()).proof())

def theirs():
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 3)
    assert other.run() == highspy.HighsStatus.kOk

ours(), theirs(), ours(), theirs()
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, timeout=200)
    assert (done.stdout, done.stderr) == (f"7 {clear(tangle(40, 14).market()).proof()}\n" * 2, "")


def test_the_greedy_refuses_to_stand_in_for_the_rule():
    market = TANGLE.for_the_greedy()
    with pytest.raises(Invalid, match="Give one of the rules"):
        clear(type(market)(**vars(market) | {"rule": "optimal"}))

"""A search that gives up says how near it came, and the next one goes on to the result of an unbroken search."""

import itertools
import json
import random
from dataclasses import replace
from types import SimpleNamespace

import pytest

from benchmarks.award_markets import freight
from tests.optimal.awards import verified
from truebid.mechanism.markets import NOBODY, Bundles, ints, no_progress
from truebid.mechanism.optimal import watch
from truebid.mechanism.optimal.awards import proving, search
from truebid.mechanism.optimal.awards.evaluation import award_of
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Offer
from truebid.mechanism.optimal.awards.search import AwardSearch
from truebid.mechanism.optimal.clearing import clear_offers
from truebid.mechanism.optimal.model import OffersMarket
from truebid.mechanism.optimal.watch import GaveUp
from truebid.refusals import Unsolved

pytestmark = pytest.mark.slow

TENDER = freight(10, 6, 3, 3)


@pytest.fixture
def counted_time(monkeypatch):
    """Each look at the clock takes a second, and the searches run in turn, so that they stop at the same step."""
    monkeypatch.setattr(watch, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    monkeypatch.setattr(search, "on_every_core", lambda work, bids, clock, _: [work(bid, clock.check) for bid in bids])


def tied_bundles(seed):
    """Every unit is worth the same, so that many allocations tie."""
    draw = random.Random(seed)
    bundles = [{good: draw.randint(1, 3) for good in draw.sample(range(9), 3)} for _ in range(26)]
    return [(bundle, sum(bundle.values())) for bundle in bundles]


def stops(work, first_seconds):
    """Gives the work more and more time, each time with what it saved. Returns its result and how often it gave up."""
    saved, attempt = None, 0
    while True:
        try:
            return work(first_seconds << attempt, saved), attempt
        except GaveUp as gave_up:
            saved, attempt = json.loads(json.dumps(gave_up.saved)), attempt + 1


@pytest.mark.parametrize("cover", [False, True])
def test_a_stopped_search_ends_with_the_award_of_an_unbroken_one(counted_time, cover):
    bids = [Bid([Offer(bundle, value, up_to=2)]) for bundle, value in tied_bundles(3)]
    market = AwardMarket([4] * 9, [2 * cover] * 9, bids, tender=cover, cover=cover)
    award, attempts = stops(lambda seconds, saved: AwardSearch(market, seconds, saved=saved).best(), 11)
    assert attempts
    assert award == AwardSearch(market, 10**9).best()


def test_a_stopped_plain_search_ends_with_the_allocation_of_an_unbroken_one(counted_time):
    for seed in range(3):
        market = OffersMarket(ints([4] * 9), Bundles.of(tied_bundles(seed)), ints([0] * 26), ints([NOBODY] * 26))
        optimum, attempts = stops(lambda seconds, saved, m=market: clear_offers(m, seconds, no_progress, saved), 11)
        assert attempts
        assert optimum.won.tolist() == clear_offers(market, 10**9, no_progress).won.tolist()


def test_a_tie_is_not_left_as_a_resumed_search_happened_to_find_it(monkeypatch):
    market = AwardMarket([2], [0], [Bid([Offer({0: 1}, 5, up_to=2)])] * 2)
    unbroken, prove, calls = AwardSearch(market, 600).best(), proving.prove, []
    other = ints([0, 2] if unbroken.times == [[2], [0]] else [2, 0])

    def prove_with_luck(program, goal, *rest):
        """The first search finds one unit and gives up. The second happens on the other best award."""
        calls.append(goal.total)
        if len(calls) == 1:
            goal.consider(program, other // 2)
            raise Unsolved("Stopped.")
        if len(calls) == 2:
            goal.consider(program, other)
        return prove(program, goal, *rest)

    monkeypatch.setattr(proving, "prove", prove_with_luck)
    award, _ = stops(lambda seconds, saved: AwardSearch(market, seconds, saved=saved).best(), 600)
    assert calls[:2] == [0, 5]
    assert award == unbroken


def test_a_search_that_gives_up_is_as_near_as_it_says(counted_time):
    best, told = AwardSearch(TENDER, 10**9).best().surplus, []
    for seconds in range(5, 120, 8):
        try:
            AwardSearch(TENDER, seconds).best()
        except GaveUp as gave_up:
            if gave_up.percent:
                times = [[0] * len(bid.offers) for bid in TENDER.bids]
                for bid, position, taken in json.loads(gave_up.saved["findings"])["claims"]["best"]["taken"]:
                    times[bid][position] = taken
                assert 100 * (best - award_of(TENDER, times).surplus) <= gave_up.percent * best
                assert f"within {gave_up.percent:g}% of the best" in gave_up.reason
                told.append(gave_up.percent)
    assert told[0] > told[-1] < 5


def test_the_next_search_proves_only_the_payments_that_are_left(counted_time, monkeypatch):
    expected, settle, settled = verified(TENDER, AwardSearch(TENDER, 10**9)), AwardSearch._settle, []

    def counted(*arguments):
        settle(*arguments)
        settled.append(True)

    def close(seconds, saved):
        return verified(TENDER, AwardSearch(TENDER, seconds, saved=saved))

    monkeypatch.setattr(AwardSearch, "_settle", counted)
    result, attempts = stops(close, 20)
    assert attempts > 2
    assert result == expected
    assert len(settled) == 1 + len(expected[1])


def test_what_was_saved_for_another_market_or_is_damaged_is_ignored(counted_time):
    with pytest.raises(GaveUp) as caught:
        AwardSearch(TENDER, 60).without_each()
    saved, other = caught.value.saved, replace(TENDER, max_winners=1)
    assert AwardSearch(other, 10**9, saved=saved).best() == AwardSearch(other, 10**9).best()
    for damaged in ("text", {"findings": 1}, saved | {"findings": saved["findings"].replace("1", "2")}):
        assert AwardSearch(TENDER, 10**9, saved=damaged).best() == AwardSearch(TENDER, 10**9).best()


@pytest.mark.parametrize("links", [1, 10**9], ids=["gradient", "simplex"])
def test_the_count_of_cores_changes_nothing_in_the_proof(monkeypatch, links):
    monkeypatch.setattr(proving, "_MANY_LINKS", links)
    results = []
    for cores in (1, 3):
        monkeypatch.setattr(watch, "cores", lambda cores=cores: cores)
        found = AwardSearch(TENDER, 600)
        results.append((found.best(), found.without_each(), found.proof()))
    assert results[0] == results[1]


@pytest.mark.parametrize("limit", ["MAX_SEARCH_BYTES", "MAX_PROOF_BYTES"])
def test_a_search_that_outgrows_its_room_gives_up(monkeypatch, limit):
    monkeypatch.setattr(watch, "cores", lambda: 1)
    monkeypatch.setattr(search, limit, 100)
    with pytest.raises(GaveUp, match=r"memory|larger than"):
        AwardSearch(TENDER, 600).without_each()

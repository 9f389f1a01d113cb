"""The search for awards, against trying every award."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks.award_markets import freight, separate_lots
from benchmarks.awards import TARGETS, by_highs, shared_tender
from tests.optimal.awards import PRICES, checker, every_award, random_market, verified
from tests.support import needs_data
from truebid.mechanism.optimal.awards import program, proving, tree
from truebid.mechanism.optimal.awards.search import AwardSearch

pytestmark = pytest.mark.slow


def searched(market):
    return AwardSearch(market, 600)


def check_against_every_award(market):
    awards, search = every_award(market), searched(market)
    surplus, without = verified(market, search)
    best, rank = search.best(), (lambda pair: pair) if market.cover else (lambda pair: pair[1])
    times = tuple(map(tuple, best.times))
    assert awards[times] == (best.units, surplus)
    assert rank(awards[times]) == max(map(rank, awards.values()))
    for bid, total in without.items():
        assert total == max(surplus for other, (_, surplus) in awards.items() if not any(other[bid]))
    for other, (_, total) in awards.items():
        rises = [
            new - old for pair in zip(other, times, strict=True) for new, old in zip(*pair, strict=True) if new != old
        ]
        assert not (len(rises) == 1 and rises[0] > 0 and total >= surplus), "more could be added at no loss"


def check_with_losses(market, seed, denominator):
    draw, search = random.Random(seed), searched(market)
    best = search.best()
    losses = {
        bid: (best.surplus - other.surplus)
        * Fraction(draw.choice([denominator, draw.randint(0, denominator)]), denominator)
        for bid, other in search.without_each().items()
    }

    def net(times, surplus):
        return surplus - sum(loss for bid, loss in losses.items() if any(times[bid]))

    most = max(net(times, surplus) for times, (_, surplus) in every_award(market).items())
    found = search.with_losses(losses, prove=True)
    assert net(found.times, found.surplus) == most
    assert (found is best) == (net(best.times, best.surplus) == most)
    checker(market, search.proof()).check_with_losses(losses, most)


@pytest.mark.parametrize("lot", [1, 10**8])
@pytest.mark.parametrize("prices", PRICES)
def test_the_best_award_and_the_best_without_each_winner(prices, lot):
    for seed in range(8 if lot == 1 else 2):
        check_against_every_award(random_market(f"{prices} {lot} {seed}", prices, lot=lot))


@pytest.mark.parametrize("prices", PRICES)
def test_cover_buys_the_most_units_and_then_has_the_most_surplus(prices):
    for seed in range(8):
        check_against_every_award(random_market(f"{prices} {seed}", prices, cover=True))


@pytest.mark.parametrize("denominator", [1, 3, 10**30 + 57])
def test_the_best_award_when_winners_lose_their_gains(denominator):
    for seed, prices in enumerate([*PRICES] * 4):
        check_with_losses(random_market(f"{denominator} {seed}", prices), seed, denominator)


def test_the_gradient_method_gives_the_same_awards(monkeypatch):
    """Here every switch counts as large, so that small markets take the path of wide ones."""
    monkeypatch.setattr(proving, "_MANY_LINKS", 1)
    monkeypatch.setattr(program, "_MANY_MEMBERS", 1)
    monkeypatch.setattr(tree, "_FEW_COLUMNS", 0)
    for seed, prices in enumerate([*PRICES] * 6):
        check_against_every_award(random_market(f"rough {seed}", prices, cover=seed % 5 == 0))
    for seed, prices in enumerate(PRICES):
        check_with_losses(random_market(f"rough {seed}", prices), seed, 3)


@pytest.mark.parametrize("market", [freight(10, 4, 2, None), separate_lots(8, 10, 1)], ids=["freight", "lots"])
def test_a_tender_too_large_to_enumerate_has_the_totals_that_highs_finds(market):
    surplus, without = verified(market, searched(market))
    theirs = by_highs(market, 600)
    assert surplus == theirs.surplus
    assert {bid: surplus - total for bid, total in without.items() if total < surplus} == theirs.gains


@needs_data
@pytest.mark.parametrize("name", TARGETS)
def test_the_shared_tenders(name):
    market, surplus, gains = shared_tender(name)
    found, without = verified(market, searched(market))
    assert found == surplus
    assert {bid: surplus - total for bid, total in without.items() if total < surplus} == gains


def test_a_market_without_bids_awards_nothing():
    for cover in (False, True):
        market = replace(random_market(1, cover=cover), bids=[])
        assert verified(market, searched(market)) == (0, {})

"""The optimal rule against trying every allocation."""

import random

import pytest

from tests.optimal.plain import UNITS, VALUES, Plain, random_market, separate_bids, tangle
from truebid.mechanism.clearing import best_allocation, clear, clear_by_fallback, prove_bound
from truebid.mechanism.optimal import clearing
from truebid.verifier.proofs import Fault, Offer, check_bound


@pytest.fixture(params=[-1, 100], ids=["by prices", "by splits alone"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(clearing, "HANDFUL", request.param)


@pytest.mark.slow
@pytest.mark.parametrize("units", UNITS)
@pytest.mark.parametrize("values", VALUES)
def test_every_total_is_that_of_trying_every_allocation_and_is_proved(either_way, values, units):
    for seed in range(8):
        plain = random_market(seed, values, units)
        optimum, allocations = clear(plain.market()), plain.allocations()
        winners = optimum.won.nonzero()[0].tolist()
        without = {
            bid: max(plain.total(some) for some in allocations if all(plain.offers[one].bid != bid for one in some))
            for bid in {plain.offers[winner].bid for winner in winners}
        }
        assert plain.fits(winners)
        assert optimum.surplus == plain.total(winners) == max(map(plain.total, allocations))
        assert {bid: optimum.surplus - optimum.contribution(bid) for bid in optimum.without} == without
        assert plain.check(optimum) == (optimum.surplus, without)


@pytest.mark.slow
@pytest.mark.parametrize("units", UNITS)
def test_no_loser_fits_beside_the_winners_or_in_place_of_an_equal_later_one(units):
    for seed in range(40):
        plain = random_market(seed, "ties", units)
        won = clear(plain.market()).best.allocation
        for loser in set(range(len(plain.offers))) - won:
            assert not plain.fits(won | {loser})
            for winner in won:
                exchanged = won - {winner} | {loser}
                assert not (loser < winner and plain.fits(exchanged) and plain.total(exchanged) == plain.total(won))


@pytest.mark.slow
@pytest.mark.parametrize("unit", [1, 10**12])
@pytest.mark.parametrize("seed", range(3))
def test_a_search_of_many_cases_agrees_with_a_table_over_all_sets_of_goods(seed, unit):
    plain = tangle(40, 14, seed, unit)

    def best(absent):
        totals = {0: 0}
        for offer in plain.offers:
            goods = sum(1 << good for good in offer.bundle)
            for sold, total in list(totals.items()):
                if not sold & goods and offer.bid != absent:
                    totals[sold | goods] = max(totals.get(sold | goods, 0), total + offer.surplus)
        return max(totals.values())

    optimum = clear(plain.market())
    assert plain.check(optimum) == (best(None), {bid: best(bid) for bid in optimum.best.allocation})


def test_separate_odd_cycles_do_not_multiply_the_cases():
    draw = random.Random(1)
    cycles = [[draw.randint(100, 110) for _ in range(5)] for _ in range(30)]
    bids = [([5 * at + k, 5 * at + (k + 1) % 5], cycle[k]) for at, cycle in enumerate(cycles) for k in range(5)]
    plain = separate_bids([1] * 150, bids)
    best = sum(max(cycle[k] + cycle[k - 2] for k in range(5)) for cycle in cycles)
    assert plain.check(clear(plain.market(), solver_seconds=100)).surplus == best


def test_an_odd_supply_among_equal_bids_for_pairs_goes_to_the_earliest():
    plain = separate_bids([41], [({0: 2}, 7)] * 60)
    optimum = clear(plain.market(), solver_seconds=100)
    assert optimum.best.allocation == set(range(20))
    assert plain.check(optimum) == (140, dict.fromkeys(range(20), 140))


def test_totals_may_pass_a_word():
    plain = separate_bids([1] * 12, [([good], 10**18 - less) for good in range(12) for less in (1, 0)])
    optimum = clear(plain.market())
    assert plain.check(optimum) == (12 * 10**18, dict.fromkeys(range(1, 24, 2), 12 * 10**18 - 1))


@pytest.mark.slow
@pytest.mark.parametrize("values", ["ordinary", "huge and close"])
def test_the_greedys_bound_is_the_optimum_and_its_proof_holds_for_no_less(values):
    for seed in range(20):
        supplies, offers = random_market(seed, values, "few")
        plain = separate_bids(supplies, [(offer.bundle, offer.surplus) for offer in offers])
        market, best = plain.for_the_greedy(), max(map(plain.total, plain.allocations()))
        proved = prove_bound(market, clear(market).won, 100)
        assert proved.is_optimum
        assert check_bound(*plain, best, proved.proof()) == proved.upper_bound == best
        assert best_allocation(plain.market(), 100).best.total == best
        with pytest.raises(Fault, match="holds nothing better"):
            check_bound(*plain, best - 1, proved.proof())


def test_the_fallback_is_the_greedy_with_a_good_for_each_bidders_group():
    offers = [Offer(0, "a", {0: 1}, 9), Offer(0, "a", {1: 1}, 8), Offer(1, "a", {1: 1}, 4), Offer(1, None, {2: 1}, 0)]
    outcome = clear_by_fallback(Plain([1, 1, 1], offers).market())
    assert outcome.won.tolist() == [True, False, True, True]
    assert outcome.critical_values[outcome.won].tolist() == [8, 0, 0]
    assert outcome.sold.tolist() == [1] * 5


def test_a_market_without_offers_has_a_proved_surplus_of_nothing(either_way):
    plain = Plain([1, 2], [])
    optimum = clear(plain.market())
    assert plain.check(optimum) == (0, {})

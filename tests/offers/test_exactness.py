"""Files cleared under the rule optimal, against published results and against trying every allocation."""

import random
from collections import Counter

import pytest

from tests.offers.plain import Plain, random_auction, random_bid
from tests.support import (
    DATA,
    OPTIMA,
    OPTIMAL_CASES,
    assert_optimal_as_expected,
    fallback_record_of,
    faults_of,
    file_of,
    needs_data,
    record_of,
)
from truebid.domain.catalog import Bid
from truebid.domain.exposure import most_at_stake

LEFT_TO_BENCHMARKS = ("cats/L2.txt", "cats/L4.txt", "cats/paths.txt", "cats-public/hard0000.txt")
KINDS = pytest.mark.parametrize(
    ("direction", "scale"), [(direction, scale) for direction in ("sell", "buy") for scale in (3, 1000, 10**15)]
)


@pytest.mark.parametrize("name", OPTIMAL_CASES)
def test_a_case_is_exact_and_its_record_holds(name):
    record = record_of(OPTIMAL_CASES[name]["auction"])
    assert_optimal_as_expected(record, OPTIMAL_CASES[name]["expect"])
    assert record["format"] == "truebid-record/2" and not faults_of(record)


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", [name for name in OPTIMA if name not in LEFT_TO_BENCHMARKS])
def test_a_public_file_is_exact_and_its_record_holds(name):
    record = record_of(DATA / name, terms={"rule": "optimal"})
    assert_optimal_as_expected(record, OPTIMA[name])
    assert not faults_of(record)


@pytest.mark.slow
@KINDS
def test_the_surplus_and_every_payment_are_those_of_trying_every_allocation(direction, scale):
    for seed in range(25):
        plain = Plain(random_auction(seed, direction, scale))
        record, best = record_of(plain.auction), plain.best()
        winners = [offer for each in record["outcomes"] for offer in plain.awarded(each)]
        assert plain.fits(winners) and plain.surplus(winners) == best == int(record["result"]["surplus"])
        assert int(record["result"]["welfare"]) == sum(offer.value for offer in winners)
        for each in record["outcomes"]:
            offered = sum(offer.value for offer in plain.awarded(each))
            assert int(each["payment"]) == offered - plain.sign * (best - plain.best(without=each["bidder"]))
            single = len(each.get("offers", "1")) == 1
            assert each["critical_value"] == (each["payment"] if each["won"] and single else None)
        assert not faults_of(record)


@pytest.mark.slow
@KINDS
def test_no_misreport_of_any_offers_raises_a_bidders_utility(direction, scale):
    def utility(truth, bids, liar):
        reported = Plain(truth.auction | {"bids": bids})
        outcome = record_of(reported.auction)["outcomes"][liar]
        received = sum((Counter(offer.bundle) for offer in reported.awarded(outcome)), Counter())
        worth = truth.worth(outcome["bidder"], received)
        # A supplier cannot deliver what it has no true offer for.
        return -1 if worth is None else truth.sign * (worth - int(outcome["payment"]))

    gains = []
    for seed in range(6):
        truth, draw = Plain(random_auction(seed, direction, scale)), random.Random(seed)
        bids = truth.auction["bids"]
        for liar in draw.sample(range(len(bids)), min(2, len(bids))):
            honest, offers = utility(truth, bids, liar), bids[liar].get("offers", [bids[liar]])
            assert honest >= 0
            for _ in range(4):
                kept = [
                    {"bundle": offer["bundle"], "value": _misvalued(draw, truth, offer, scale)}
                    | {"group": draw.choice([offer.get("group"), None, "a"])}
                    for offer in draw.sample(offers, draw.randint(1, len(offers)))
                ]
                invented = random_bid(draw, bids[liar]["bidder"], truth.auction["goods"], direction, scale)
                lie = draw.choice([invented, *[{"bidder": invented["bidder"], "offers": kept}] * 2])
                gains.append(utility(truth, [*bids[:liar], lie, *bids[liar + 1 :]], liar) - honest)
    assert max(gains) == 0 > min(gains)


def _misvalued(draw, truth, offer, scale):
    value, reserve = offer["value"] + draw.choice([-1, 1, draw.randint(-scale, scale)]), truth.reserve(offer["bundle"])
    return min(10**15, max(value, reserve) if truth.sign > 0 else max(0, min(value, reserve)))


@pytest.mark.slow
@KINDS
def test_the_fallback_is_marked_feasible_and_as_the_verifier_decides_it(direction, scale):
    for seed in range(12):
        plain = Plain(random_auction(seed, direction, scale))
        record = fallback_record_of(plain.auction)
        assert {each["fallback"] for each in (record["result"], *record["outcomes"])} == {"greedy"}
        assert plain.fits([offer for each in record["outcomes"] for offer in plain.awarded(each)])
        assert int(record["result"]["surplus"]) <= plain.best() <= int(record["certificate"]["upper_bound"])
        assert "proof" not in record and not faults_of(record)


def test_the_fallback_charges_each_offer_its_critical_surplus():
    """x's two offers compete for their group, so the one for A pays what keeps it ahead of the one for B."""
    record = fallback_record_of(OPTIMAL_CASES["either-or"]["auction"])
    assert [(each["awarded"], each["payment"]) for each in record["outcomes"]] == [([0], "8.00"), ([], "0.00")]


@pytest.mark.slow
@KINDS
def test_the_stake_of_a_bid_is_the_most_that_its_offers_can_win_together(direction, scale):
    for seed in range(30):
        plain = Plain(random_auction(seed, direction, scale))
        file = file_of(plain.auction)
        for name, ask, value in zip(file.bidders, file.asks, file.values, strict=True):
            own = plain.allocations(lambda offer, name=name: offer.bidder == name)
            stake = most_at_stake(file.catalog, Bid(ask, value))
            reached = plain.awarded({"bidder": name, "awarded": stake.offers})
            assert stake.exact and stake.amount == max(sum(offer.value for offer in some) for some in own)
            assert plain.fits(reached) and sum(offer.value for offer in reached) == stake.amount

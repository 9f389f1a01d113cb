"""From an auction file to its verified record, against trying every award."""

import random

import pytest

import truebid
from tests.support import record_of
from tests.tenders.plain import Plain, can_take, random_auction, value_of
from tests.tenders.support import CASES, assert_as_expected, gains_of


def times_of(outcome):
    taken = dict(zip(outcome["awarded"], outcome.get("times", [1] * len(outcome["awarded"])), strict=True))
    return tuple(taken.get(position, 0) for position in range(len(outcome["offers"])))


def check_against_every_award(auction):
    record, plain = record_of(auction), Plain(auction)
    award, awards = tuple(map(times_of, record["outcomes"])), plain.awards()
    assert award in awards and plain.rank(award) == max(map(plain.rank, awards))
    payments = [
        value - plain.sign * gain
        for value, gain in zip(map(value_of, plain.bids, award), plain.gains(award), strict=True)
    ]
    assert [int(each["payment"]) for each in record["outcomes"]] == payments
    assert record["result"].get("surplus") == (str(plain.surplus(award)) if any(plain.reserves.values()) else None)
    assert truebid.verify(record).faults == []
    return record


@pytest.mark.parametrize("name", CASES)
def test_a_case_is_exact_and_its_record_holds(name):
    record = record_of(CASES[name]["auction"])
    assert_as_expected(record, CASES[name]["expect"])
    assert truebid.verify(record).faults == []


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 10**12])
@pytest.mark.parametrize(("payments", "cover"), [("vcg", False), ("core", False), ("bid", False), ("bid", True)])
def test_random_auctions_get_the_best_award_and_their_payments(payments, cover, scale):
    for seed in range(8 if scale == 1 else 2):
        check_against_every_award(random_auction(seed, payments, cover, scale))


def licences(seed, scale):
    """Bidders for single goods against bidders for packages, which is where the core differs from VCG."""
    chance = random.Random(seed)
    bundles = [*"ABC", *(chance.sample("ABC", chance.randint(2, 3)) for _ in range(3))]
    values = [chance.randint(*((8, 16) if len(each) == 1 else (10, 10 * len(each)))) * scale for each in bundles]
    offers = [
        {"bundle": dict.fromkeys(each, 1), "value": value + chance.randint(0, 1)}
        for each, value in zip(bundles, values, strict=True)
    ]
    bids = [{"bidder": f"b{number}", "offers": [offer]} for number, offer in enumerate(offers)]
    goods = [{"name": name, "supply": 1, "reserve": 1} for name in "ABC"]
    return {"title": "Licences", "decimals": 0, "payments": "core", "goods": goods, "bids": bids}


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 10**13])
def test_the_core_is_exact_where_it_raises_more_than_vcg(scale):
    raised = 0
    for seed in range(8):
        auction = licences(seed, scale)
        record = check_against_every_award(auction)
        vcg = Plain(auction | {"payments": "vcg"}).gains(tuple(map(times_of, record["outcomes"])))
        for outcome, gain in zip(record["outcomes"], vcg, strict=True):
            assert outcome.get("vcg_payment") == (
                str(int(outcome["offers"][0]["value"]) - gain) if outcome["won"] else None
            )
        raised += int(record["result"]["revenue"]) > int(record["result"]["vcg_revenue"])
    assert raised >= 5


def misreports(chance, bid, tender):
    """Yield bids that differ from the true one in a price, a volume, the limits, the discounts or an offer left out."""
    first, second = bid["offers"]
    cheaper = max(first["value"] - chance.randint(1, 25), 2)
    dearer = min(first["value"] + chance.randint(1, 25), 60 * len(first["bundle"]))
    for change in ({"value": cheaper}, {"value": dearer}, {"up_to": 1, "at_least": 1}, {"up_to": 2, "at_least": 2}):
        yield bid | {"offers": [first | change, second]}
    yield bid | {"limits": [] if bid.get("limits") else [{"at_most": chance.randint(1, 2)}]}
    if tender:
        yield bid | {"discounts": [] if bid["discounts"] else [{"from": 2, "percent": "25"}]}
    yield bid | {"offers": [second]}


def profits(auction, seed):
    """The first bidder's true profit when it is honest, and with each misreport whose award it could take."""
    bid, *others = auction["bids"]
    sign = Plain(auction).sign

    def profit(report):
        outcome = record_of(auction | {"bids": [report, *others]})["outcomes"][0]
        times = (0, *times_of(outcome))[-2:]
        return sign * (value_of(bid, times) - int(outcome["payment"])) if can_take(bid, times) else 0

    return profit(bid), [profit(each) for each in misreports(random.Random(seed), bid, sign < 0)]


@pytest.mark.slow
def test_under_vcg_no_misreport_of_a_price_volume_limit_or_discount_pays():
    lost = 0
    for seed in range(6):
        honest, lying = profits(random_auction(seed), seed)
        assert honest >= max(0, *lying)
        lost += min(lying) < honest
    assert lost >= 3


@pytest.mark.slow
def test_paid_as_bid_a_misreport_does_pay_and_under_the_core_none_beats_the_vcg_gain():
    runs = [profits(random_auction(seed, "bid"), seed) for seed in range(4)]
    assert all(honest == 0 for honest, _ in runs) and any(max(lying) > 0 for _, lying in runs)
    auction = CASES["core-day-cramton"]["auction"]
    first, *others = auction["bids"]
    paid = [record_of(auction | {"bids": [first | {"value": value}, *others]})["outcomes"][0] for value in ("28", "15")]
    assert [each["payment"] for each in paid] == ["17.00", "14.50"] and paid[0]["vcg_payment"] == "14.00"


def test_with_cover_and_no_ceilings_the_cheapest_whole_bid_wins_and_the_result_says_what_is_missing():
    bids = [("part", "A", 10), ("dear", "AB", 90), ("cheap", "AB", 80)]
    auction = {
        "title": "Roads",
        "direction": "buy",
        "payments": "bid",
        "award_rules": {"cover": True, "max_winners": 1},
        "goods": [{"name": "A"}, {"name": "B"}, {"name": "C", "supply": 3}],
        "bids": [{"bidder": name, "bundle": list(lots), "value": value} for name, lots, value in bids],
    }
    record = record_of(auction)
    assert [each["payment"] for each in record["outcomes"]] == ["0.00", "0.00", "80.00"]
    assert record["result"]["missing"] == {"C": 3} and "surplus" not in record["result"]
    assert gains_of(record) == [0, 0, 0] and truebid.verify(record).faults == []

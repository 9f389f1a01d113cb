"""False claims about volumes, award rules and payments, each with the hashes made to agree."""

from copy import deepcopy
from functools import cache

import pytest

from tests.support import record_of
from tests.tenders.support import SAMPLES
from tests.verifier.records import moved, places, replaced, sealed, without_names

CORES = ["core", "core-lemmas"]


@cache
def _cleared(name):
    return record_of(SAMPLES[name])


def case(name):
    return deepcopy(_cleared(name))


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_no_amount_of_an_outcome_or_the_totals_can_be_moved_or_left_out(check, name):
    assert check(sealed(case(name))).code == check(without_names(case(name))).code == 0
    amounts = ("payment", "awarded_value", "vcg_payment", "welfare", "revenue", "vcg_revenue", "surplus", "upper_bound")
    for path, amount in places(case(name)):
        if path[-1] in amounts:
            assert check(sealed(replaced(case(name), path, moved(amount, 1)))).code == 1, path
        if path[-1] in ("times", "awarded_value", "vcg_payment", "vcg_revenue", "surplus", "missing"):
            assert check(sealed(replaced(case(name), path, ...))).code in (1, 2), path


@pytest.mark.parametrize(
    ("name", "path", "value", "failed"),
    [
        ("freight", ("outcomes", 0, "times"), [71], "proof"),
        ("freight", ("outcomes", 0, "times"), [69], "proof"),
        ("freight", ("outcomes", 0, "times"), [70, 1], "allocation"),
        ("freight", ("outcomes", 0, "offers", 1, "at_least"), 71, "proof"),
        ("freight", ("outcomes", 0, "offers", 1, "up_to"), 29, "bids"),
        ("freight", ("outcomes", 0, "offers", 0, "value"), "2000.01", "bids"),
        ("freight", ("outcomes", 0, "vcg_payment"), "191040.00", "payments"),
        ("freight", ("outcomes", 1, "discounts", 0, "from"), 101, "proof"),
        ("freight", ("outcomes", 1, "discounts", 0, "goods"), ["Oslo-Mars"], "bids"),
        ("freight", ("outcomes", 2, "limits", 0, "at_most"), 59, "proof"),
        ("freight", ("outcomes", 2, "limits"), ..., "proof"),
        ("freight", ("outcomes", 2, "tags"), ..., "proof"),
        ("freight", ("auction", "award_rules", "max_winners"), 2, "proof"),
        ("freight", ("auction", "award_rules", "max_winners"), 4, "proof"),
        ("freight", ("auction", "award_rules", "caps", 0, "at_most"), 142, "proof"),
        ("freight", ("auction", "award_rules", "caps", 0, "goods"), ["Oslo-Mars"], "terms"),
        ("freight", ("auction", "award_rules", "cover"), True, "terms"),
        ("freight", ("auction", "payments"), "bid", "proof"),
        ("freight", ("auction", "max_quantity"), 100, "bids"),
        ("cover", ("result", "missing"), {}, "totals"),
        ("cover", ("result", "surplus"), "0.00", "totals"),
        ("cover", ("proof", "cover"), ..., "proof"),
        ("cover", ("auction", "award_rules", "cover"), ..., "terms"),
        ("as-bid", ("auction", "award_rules"), {"max_winners": 1}, "proof"),
        ("as-bid", ("outcomes", 2, "value"), "49.00", "proof"),
        ("as-bid", ("outcomes", 0, "critical_value"), "28.00", "payments"),
        ("as-bid", ("outcomes", 0, "discounts"), [{"from": 1, "percent": "1"}], "bids"),
    ],
)
def test_a_false_claim_fails_its_check(check, name, path, value, failed):
    assert check(sealed(replaced(case(name), path, value))).failed == {failed}


def with_core(name, gains, sets, shift="0"):
    return replaced(case(name), ("proof", "core"), {"gains": gains, "sets": sets, "shift": shift})


def package(total, distance):
    """The award of both licences to the bidder who offered 32, which lets the winners gain 16 together."""
    return [{"changes": "0:0 1:0 2:1", "total": total, "distance": distance}]


@pytest.mark.parametrize("name", CORES)
@pytest.mark.parametrize(
    ("gains", "sets", "shift", "fault"),
    [
        (["1400", "800"], [], "0", "with losses"),
        (["1100", "499"], package("1", "300"), "0", "must add up to the surplus that it lacks"),
        (["1100", "499"], [], "0", "have the largest total"),
        (["1100", "500"], package("1/2", "300"), "0", "have the largest total"),
        (["1101", "499"], package("1", "300"), "0", "are nearest to VCG's"),
        (["1400", "200"], package("1", "600"), "0", "are nearest to VCG's"),
        (["1100", "500"], package("1", "300"), "1", "are nearest to VCG's"),
        (["1600", "0"], package("1", "800"), "0", "gains more in the core than under VCG"),
        (["1100", "500"], package("1", "-300"), "0", "none can be below 0"),
        (["1100", "500/0"], package("1", "300"), "0", "must be a text such as"),
        (["1100"], package("1", "300"), "0", "one for each winning bid"),
        (["1100", "500"], [package("1", "300")[0] | {"changes": "2:1"}], "0", "than there is"),
    ],
)
def test_any_other_point_than_the_cores_is_refused(check, name, gains, sets, shift, fault):
    assert check(with_core(name, ["1100", "500"], package("1", "300"))).code == 0
    done = check(with_core(name, gains, sets, shift))
    assert done.failed == {"proof"} and (fault in done.out or "more than 2 winners" in done.out), done.out


@pytest.mark.slow
@pytest.mark.parametrize("name", CORES)
def test_no_part_of_a_cores_proof_can_be_left_out_or_be_of_another_type(check, name):
    paths = [("proof", *path) for path, _ in places(case(name)["proof"]) if path[0] in ("core", "with_losses")]
    for path in paths:
        for value in (..., None, 7, {"x": []}):
            assert check(replaced(case(name), path, value)).failed == {"proof"} or path[-1] == "digits", (path, value)


def test_the_verdict_says_what_the_payments_mean_and_what_is_missing(check):
    core = check(record := case("core"), record["outcomes"][0]["receipt"]).out
    assert "That is not truthful." in core and "pays 17.00.\nUnder VCG that would have been 14.00." in core
    cover = check(case("cover")).out
    assert "The payments are as bid" in cover and 'Missing: {"Oslo-Rome": ' in cover and "surplus" not in cover

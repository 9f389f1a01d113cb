"""False claims under the rule optimal, each with the hashes made to agree."""

from copy import deepcopy
from functools import cache

import pytest

from tests.support import OPTIMAL_CASES, fallback_record_of, file_of, record_of, written
from tests.verifier.records import AUCTIONS, moved, places, replaced, sample, sealed, without_names
from truebid.offline import clear_file


@cache
def _cleared(name, fallback):
    return (fallback_record_of if fallback else record_of)(OPTIMAL_CASES[name]["auction"])


def case(name, fallback=False):
    return deepcopy(_cleared(name, fallback))


@pytest.mark.parametrize("fallback", [False, True])
@pytest.mark.parametrize("name", OPTIMAL_CASES)
def test_no_payment_can_be_moved_by_a_tick_either_way(check, name, fallback):
    assert check(sealed(case(name, fallback))).code == check(without_names(case(name, fallback))).code == 0
    for bid in range(len(case(name)["outcomes"])):
        for ticks in (-1, 1):
            record = case(name, fallback)
            outcome, result = record["outcomes"][bid], record["result"]
            if ticks > 0 or outcome["payment"].strip("0."):
                outcome["payment"], result["revenue"] = (
                    moved(outcome["payment"], ticks),
                    moved(result["revenue"], ticks),
                )
                outcome["critical_value"] = outcome["critical_value"] and outcome["payment"]
                assert check(sealed(record)).failed == {"payments", "totals"}


def test_the_greedys_allocation_cannot_pass_for_the_best(check):
    record = case("harbour", fallback=True)
    for part in (record["result"], *record["outcomes"]):
        del part["fallback"]
    assert "the record has no proof" in check(sealed(record)).out
    assert check(sealed(record | {"proof": case("harbour")["proof"]})).failed == {"proof"}


@pytest.mark.parametrize(
    ("name", "fallback", "path", "value", "failed"),
    [
        ("either-or", False, ("outcomes", 0, "awarded"), [0, 1], "proof"),
        ("either-or", False, ("outcomes", 0, "awarded"), [1, 1], "allocation"),
        ("either-or", False, ("outcomes", 0, "awarded"), [2], "allocation"),
        ("either-or", False, ("outcomes", 0, "won"), False, "allocation"),
        ("either-or", False, ("outcomes", 0, "fallback"), "greedy", "allocation"),
        ("either-or", False, ("outcomes", 0, "critical_value"), "0.00", "payments"),
        ("either-or", False, ("outcomes", 1, "critical_value"), None, "payments"),
        ("either-or", False, ("outcomes", 0, "offers"), [], "bids"),
        ("either-or", False, ("outcomes", 0, "offers", 0, "value"), "14.00", "proof"),
        ("either-or", False, ("outcomes", 0, "offers", 0, "bundle"), {"Z": 1}, "bids"),
        ("either-or", False, ("auction", "max_offers"), 1, "bids"),
        ("either-or", False, ("auction", "direction"), "buy", "terms"),
        ("either-or", False, ("auction", "goods", 0, "reserve"), "6.00", "bids"),
        ("either-or", False, ("result", "surplus"), "13.01", "totals"),
        ("either-or", False, ("result", "welfare"), "13.01", "totals"),
        ("either-or", False, ("result", "sold", "A"), 0, "totals"),
        ("either-or", False, ("certificate", "upper_bound"), "13.01", "certificate"),
        ("either-or", False, ("proof", "upper_bound"), "13.01", "proof"),
        ("either-or", False, ("proof", "without"), [], "proof"),
        ("buy-package", False, ("outcomes", 2, "value"), "60.01", "bids"),
        ("buy-package", False, ("auction", "direction"), ..., "bids"),
        ("harbour", True, ("outcomes", 0, "fallback"), ..., "allocation"),
        ("harbour", True, ("certificate", "efficiency"), 1, "certificate"),
        ("harbour", True, ("certificate", "guarantee"), 1, "certificate"),
        ("harbour", True, ("certificate", "prices"), None, "certificate"),
        ("harbour", True, ("proof",), {"upper_bound": "0.00"}, "proof"),
        ("either-or", True, ("outcomes", 0, "awarded"), [1], "allocation"),
    ],
)
def test_a_false_claim_fails_its_check(check, name, fallback, path, value, failed):
    done = check(sealed(replaced(case(name, fallback), path, value)))
    assert (done.code, done.failed) == (1, {failed})


@pytest.mark.slow
@pytest.mark.parametrize("fallback", [False, True])
def test_no_field_can_be_dropped_or_given_another_type(check, fallback):
    record = case("buy-package", fallback)
    for path, value in places(record):
        for other in (..., None, [[]], True):
            if other != value and not (other is ... and path[0] == "proof" and isinstance(path[-1], int)):
                assert check(replaced(record, path, other)).code in (1, 2), (path, other)


def test_a_supplier_finds_what_it_won_by_its_receipt(check):
    record = case("buy-package")
    out = check(record, record["outcomes"][0]["receipt"]).out
    assert 'Offer 3 won, where it asked 95.00 for {"A": 1, "B": 1}.\nIt won and is paid 120.00.\n' in out
    assert "greedy fallback decided" in check(case("buy-package", fallback=True)).out


def test_the_greedys_proof_holds_only_for_its_own_bound(check):
    record = written(clear_file(file_of(OPTIMAL_CASES["harbour"]["auction"], terms={"rule": "auto"}), 1).with_proof(10))
    done = check(record)
    assert done.code == 0 and "no allocation is worth more than 14800.00" in done.out
    assert check(replaced(record, ("proof", "upper_bound"), "14799.99")).failed == {"proof"}
    assert check(replaced(record, ("proof", "steps"), [])).failed == {"proof"}
    assert check(replaced(record, ("proof", "upper_bound"), ...)).code == 2
    assert check(sample("network") | {"proof": record["proof"]}).failed == {"proof"}


def test_only_an_imported_bid_can_hold_a_choice_good(check):
    bids = [bid | {"bidder": "x"} for bid in AUCTIONS["goods"]["bids"]]
    record = record_of(AUCTIONS["goods"] | {"bids": bids}, exclusive=True)
    assert check(record).code == 0
    assert check(sealed(replaced(record, ("outcomes", 0, "imported"), False))).failed == {"bids"}

import copy
import json
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import truebid
from tests.support import CASES, ROOT, assert_as_expected
from truebid import refusals

HARBOUR = ROOT / "examples" / "harbour.json"

pytestmark = pytest.mark.filterwarnings("error::truebid.library.FileWarning")


def auction_of(*values, **terms):
    bids = [{"bidder": f"b{number}", "bundle": ["A"], "value": value} for number, value in enumerate(values)]
    return {"title": "Test", "goods": [{"name": "A"}], "bids": bids} | terms


def bids_in(record):
    return [(outcome.bidder, outcome.bundle, outcome.value) for outcome in record.outcomes]


@pytest.mark.parametrize("name", CASES)
def test_a_case_is_exact_and_its_dict_is_left_as_it_was(name):
    auction = copy.deepcopy(CASES[name]["auction"])
    record = truebid.clear(auction)
    assert_as_expected(record.to_dict(), CASES[name]["expect"])
    assert auction == CASES[name]["auction"] and truebid.verify(record).ok


def test_a_record_is_typed_and_can_be_read_twice_saved_and_verified_in_any_form(tmp_path):
    record = truebid.clear(auction_of("5", 0, decimals=9))
    assert (type(record.result.revenue), record.outcomes[0].won) == (Decimal, True)
    assert list(record.outcomes) == list(record.outcomes) == pickle.loads(pickle.dumps(record)).outcomes
    record.save(path := tmp_path / "record.json")
    assert json.loads(path.read_text())["result"]["revenue"] == "0.000000000"
    for form in (record, record.to_dict(), path, str(path), path.read_bytes()):
        assert truebid.verify(form).faults == []


def test_a_false_claim_a_strange_receipt_and_a_broken_file_fail():
    record = truebid.clear(auction_of(5, 3))
    assert truebid.verify(record, record.outcomes[1].receipt.upper()).outcome == record.outcomes[1]
    assert not truebid.verify(record, "0" * 64).ok
    forged = record.to_dict()
    forged["outcomes"][0]["payment"] = "2.99"
    verdict = truebid.verify(forged, record.outcomes[0].receipt)
    assert (bool(verdict), verdict.checks["payments"], verdict.outcome) == (False, False, None)
    assert 'should be "3.00"' in "".join(verdict.faults)
    for broken in (b"", b"[]", b'{"format": 1}', {}, forged | {"outcomes": None}):
        assert truebid.verify(broken).checks == {"layout": False}


@pytest.mark.parametrize("number", [0.1, np.float64(0.1), np.float32(0.1), Decimal("1E-1"), "0.10"])
def test_a_number_is_the_shortest_decimal_that_stands_for_it(number):
    assert truebid.clear(auction_of(number)).result.welfare == Decimal("0.1")
    frame = pd.DataFrame({"bidder": ["x"], "bundle": ["A"], "value": np.array([number])})
    assert truebid.clear(frame).result.welfare == Decimal("0.1")


@pytest.mark.parametrize("number", [0.1 + 0.2, 1e-12, float("nan"), float("inf"), 1e300, -1.5, None])
def test_a_number_that_no_auction_can_take_is_refused_and_never_rounded(number):
    frame = pd.DataFrame({"bidder": ["x", "y"], "bundle": ["A", "A"], "value": [number, 1.5]})
    for auction in (auction_of(number), frame):
        with pytest.raises(truebid.Refusal):
            truebid.clear(auction)


def test_a_frame_is_read_in_each_layout():
    expected = [("x", {"A": 1, "B": 2}, Decimal("1.125")), ("y", {"A": 1}, Decimal(1))]
    goods = [{"name": "A"}, {"name": "B", "supply": np.int64(3)}]
    named, prices = {"bidder": ["x", "y"]}, {"value": [1.125, 1.0]}
    for frame in (
        pd.DataFrame(named | {"bundle": ["A; 2 x B", "A"]} | prices),
        pd.DataFrame(named | {"bundle": [{"A": 1, "B": 2}, ["A"]]} | prices),
        pd.DataFrame(named | {"A": [True, True], "B": [2, np.nan]} | prices).set_index("bidder"),
        pd.DataFrame(named | {"A": [1, 1], "B": [2, None]} | prices).convert_dtypes(),
    ):
        for listed in (goods, pd.DataFrame(goods).fillna(1)):
            assert bids_in(truebid.clear(frame, goods=listed)) == expected


def test_a_name_in_a_list_is_never_split():
    frame = pd.DataFrame({"bidder": ["x"], "bundle": [["Lot 1, north", "Slot x 2"]], "value": [5]})
    with pytest.raises(truebid.Invalid, match="give goods="):
        truebid.clear(frame)
    record = truebid.clear(frame, goods=[{"name": "Lot 1, north"}, {"name": "Slot x 2"}])
    assert record.outcomes[0].bundle == {"Lot 1, north": 1, "Slot x 2": 1}


def test_the_options_are_those_of_the_command_line():
    record = truebid.clear(HARBOUR, rule="optimal")
    assert record.auction.rule == "optimal" and truebid.verify(record).ok
    winner = next(outcome.bidder for outcome in record.outcomes if outcome.won)
    assert truebid.clear(record, without=winner).result.bids == record.result.bids - 1
    proved = truebid.clear(HARBOUR, proof=True)
    assert proved.proof.upper_bound == record.result.welfare and truebid.verify(proved).ok
    with pytest.raises(truebid.Unsolved, match="fallback='greedy'"):
        truebid.clear(HARBOUR, rule="optimal", solver_seconds=0)
    assert truebid.clear(HARBOUR, rule="optimal", solver_seconds=0, fallback="greedy").result.fallback == "greedy"
    sheet = truebid.clear(b"p,q,r\nx,A,5\n", columns={"p": "bidder", "q": "bundle", "r": "price"}, title="Mapped")
    assert bids_in(truebid.clear(b"p,q,r\ny,B,6\n", reading=sheet.reading)) == [("y", {"B": 1}, 6)]
    with pytest.raises(TypeError, match="dry_run"):
        truebid.clear(HARBOUR, dry_run=True)
    for option, value in (("rule", "best"), ("solver_seconds", float("nan")), ("fallback", True)):
        with pytest.raises(truebid.Invalid, match=option):
            truebid.clear(HARBOUR, **{option: value})


def test_warnings_and_skipped_bids_reach_the_caller():
    auction = auction_of(5, "1.005")
    with pytest.raises(refusals.TooManyDecimals):
        truebid.clear(auction)
    with pytest.warns(truebid.FileWarning, match="Left out 1") as caught:
        record = truebid.clear(auction, skip_invalid=True)
    assert ([str(each.message) for each in caught], caught[0].filename) == (record.warnings, __file__)
    assert [fault.code for fault in record.skipped] == ["too_many_decimals"]


def test_pack_takes_lists():
    packing = truebid.pack([4, 5, 6], [[0.1, 0.2, 0], [1, 0, 2.5]], [0.3, 6], u=[3, 1, 2])
    assert (packing.x, packing.value) == ([1, 1, 2], 21)

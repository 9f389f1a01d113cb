"""A bidder finds its own bid in the record by its receipt."""

import pytest

from tests.verifier.records import forged, sample, without_names


def test_a_winner_sees_its_bid_and_its_payment(check):
    record = sample("goods")
    mine = record["outcomes"][0]
    done = check(record, mine["receipt"])
    assert done.code == 0
    assert f'bid 1 (id {mine["id"]}, bidder "Zoë"), which took part unchanged' in done.out
    assert 'It offered 30.00 for {"A": 2, "B": 1}' in done.out
    assert f"It won and pays {mine['payment']}." in done.out


def test_a_loser_sees_its_critical_value_in_a_record_without_names(check):
    record = without_names(sample("goods"))
    mine = record["outcomes"][1]
    done = check(record, f" {mine['receipt'].upper()}\n")
    assert done.code == 0
    assert f"bid 2 (id {mine['id']}), which took part unchanged" in done.out
    assert f"It lost and pays nothing. Its critical value is {mine['critical_value']}." in done.out


def test_a_winner_on_a_network_sees_its_path(check):
    record = sample("network")
    assert 'It won the path ["da", "cd", "bc"]' in check(record, record["outcomes"][1]["receipt"]).out


def test_only_its_receipt_shows_that_a_bid_was_changed_and_the_record_resealed(check):
    record = sample("goods")
    receipt = record["outcomes"][2]["receipt"]
    record["outcomes"][2]["salt"] = "0" * 32
    assert check(forged(record)).code == 0
    done = check(record, receipt)
    assert done.code == 1
    assert f"no bid in this record has the receipt {receipt}" in done.out


def test_a_receipt_copied_onto_a_changed_bid_confirms_nothing(check):
    record = sample("goods")
    record["outcomes"][0]["value"] = "30.01"
    done = check(record, record["outcomes"][0]["receipt"])
    assert done.code == 1
    assert "receipts" in done.failed
    assert "unchanged" not in done.out


@pytest.mark.parametrize("receipt", ["", "abc", "g" * 64])
def test_a_mistyped_receipt_is_not_taken_for_a_missing_bid(check, receipt):
    done = check(sample("goods"), receipt)
    assert done.code == 2
    assert "64 hex digits" in done.err

import copy
import json
import random

import openpyxl
import pytest

import truebid as library
from tests.scenarios.samples import HOURS, TENDER
from tests.support import CASES, ROOT, record_of
from truebid.refusals import Refusal


def only(auction, changes):
    (scenario,) = library.compare(auction, changes).items
    return scenario


def test_each_binding_rule_is_dropped_to_show_what_it_cost():
    comparison = library.compare(TENDER)
    (scenario,) = comparison.items
    assert (comparison.real.paid, scenario.changes) == (150, {"without_rule": "max_winners"})
    assert (scenario.result.paid, scenario.difference.paid, scenario.difference.units) == (60 + 45 + 9, -36, 0)
    assert [tuple(move.to_dict().values()) for move in scenario.difference.moves] == [
        ("=Birch", "South", 0, 9),
        ("Alder", "South", 10, 1),
    ]
    assert "might have bid otherwise" in comparison.caution


def test_large_supplies_are_also_ranked_by_price_per_unit():
    comparison = library.compare(HOURS)
    assert [(each.name, each.result.value) for each in comparison.items] == [
        ("By price per unit", 100),
        ("The best allocation", 100),
    ]
    assert comparison.real.value == 70


@pytest.mark.parametrize(
    ("changes", "paid", "left", "left_out"),
    [
        ({"without": ["Alder"]}, 45, {"North": 10, "South": 1}, 0),
        ({"payments": "vcg"}, 155, {}, 0),
        ({"award_rules": {}}, 114, {}, 0),
        ({"max_winners": 2, "cap": 5}, 55, {"North": 5, "South": 5}, 0),
        ({"supplies": {"North": 1}}, 45, {"North": 1, "South": 1}, 0),
        ({"reserves": {"South": "8"}}, 60, {"South": 10}, 1),
    ],
)
def test_each_kind_of_change(changes, paid, left, left_out):
    result = only(TENDER, changes).result
    assert (result.paid, result.left, result.offers_left_out) == (paid, left, left_out)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["auction"]["bids"]])
def test_a_scenario_is_the_auction_that_its_changes_describe(name):
    auction = CASES[name]["auction"]
    edited = copy.deepcopy(auction)
    absent = edited["bids"].pop(random.Random(name).randrange(len(auction["bids"])))["bidder"]
    comparison, wanted = library.compare(record_of(auction), {"without": [absent]}), record_of(edited)
    winners = [(each.bidder, f"{each.payment:f}") for each in comparison.items[0].result.winners]
    assert winners == [(each["bidder"], each["payment"]) for each in wanted["outcomes"] if each["won"]]
    assert f"{comparison.real.paid:f}" == CASES[name]["expect"]["revenue"]
    terms, sold = wanted["auction"], wanted["result"]["sold"]
    supplies = {
        each["name"]: each.get("supply") or each["capacity"] for each in terms.get("goods") or terms["network"]["links"]
    }
    left = {name: supply - sold[name] for name, supply in supplies.items() if supply and supply > sold[name]}
    assert comparison.items[0].result.left == left


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({}, "", "at least one change"),
        ({"without": ["alder"]}, "without", 'Did you mean "Alder"'),
        ({"supplies": {"East": 1}}, "supplies", 'no good named "East"'),
        ({"reserves": {"North": "1.5"}}, "reserves.North", "whole number"),
        ({"without_rule": "caps[7]"}, "without_rule", "Its rules are max_winners"),
        ({"rule": "greedy-1"}, "rule", "optimal"),
        ({"award_rules": {"caps": [{"at_most": 1, "goods": ["East"]}]}}, "award_rules.caps[0].goods[0]", "East"),
        ({"colour": 1}, "colour", "no such field"),
    ],
)
def test_faulty_changes_are_refused_at_their_place(changes, place, words):
    with pytest.raises(Refusal, match=words) as refused:
        library.compare(TENDER, [changes])
    assert refused.value.place == place


def test_a_rule_that_cannot_take_the_bids_fails_only_its_scenario():
    failed, done = library.compare(ROOT / "examples/offers.json", [{"rule": "greedy-1"}, {"payments": "bid"}]).items
    assert (failed.status, done.status) == ("failed", "done") and "Only the rule optimal" in failed.failure
    assert done.result.paid == done.result.value


def test_a_false_record_is_refused_and_a_comparison_is_no_record(truebid, tmp_path):
    record = record_of(TENDER)
    with pytest.raises(Refusal, match="do not give its result"):
        library.compare(record | {"result": record["result"] | {"revenue": "1"}})
    (file := tmp_path / "comparison.json").write_text(json.dumps(library.compare(record).to_dict()))
    assert truebid("verify", file).code != 0


def test_the_command_line_compares_a_record_with_its_options(truebid, tmp_path):
    (record := tmp_path / "record.json").write_text(json.dumps(record_of(TENDER)))
    done = truebid("clear", record, "--compare", "--max-winners", 2, "--comparison", tmp_path / "what-if.xlsx")
    assert done.code == 0 and "You would have paid 36 EUR less" in done.out and "=Birch gains 9 of South" in done.out
    payments = openpyxl.load_workbook(tmp_path / "what-if.xlsx")["Payments"]
    assert list(payments.values)[1:] == [("=Birch", 0, 45), ("Alder", 150, 69)] and payments["A2"].data_type == "s"

    done = truebid("clear", record, "--compare", "--json", "--scenario", '[{"without": ["Alder"]}, {"cap": 1}]')
    assert [each["result"]["paid"] for each in done.json()["scenarios"]["items"]] == ["45", "5"]
    done = truebid("clear", record, "--compare", "--scenario", '{"cap": 0}')
    assert done.code == 2 and "--scenario cap" in done.err


def test_the_comparison_of_rules_ranks_large_supplies_by_price_per_unit(truebid, tmp_path):
    (file := tmp_path / "hours.json").write_text(json.dumps(HOURS))
    compared = truebid("clear", file, "--compare", "--json").json()
    (scenario,) = compared["scenarios"]["items"]
    assert (compared["rules"][0]["welfare"], scenario["name"], scenario["result"]["value"]) == (
        "70",
        "By price per unit",
        "100",
    )

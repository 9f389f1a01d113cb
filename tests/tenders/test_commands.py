"""`truebid clear` on tenders, and the pages of the docs that show it."""

import json
import re
import shlex

import pytest
from python_calamine import CalamineWorkbook

from tests.support import ROOT

FREIGHT = ROOT / "examples" / "freight.json"


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


@pytest.mark.slow
def test_the_pages_commands_work_and_print_what_the_walk_through_shows(truebid, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    pages = ("tenders.md", "awards.md", "payments.md")
    commands = [line for page in pages for block in blocks(page, "sh") for line in block.splitlines()]
    runs = {command: truebid(*shlex.split(command)[1:]) for command in dict.fromkeys(commands)}
    assert {run.code for run in runs.values()} == {0}
    report, from_sheets, without_cedar, *_ = (run.out for run in runs.values())
    printed = set(map(str.rstrip, report.splitlines()))
    assert set(blocks("tenders.md", "text")[0].splitlines()) <= printed
    for amount in ("182,000", "9,040", "191,040", "129,120", "9,380", "138,500", "5,240", "65,240"):
        assert f" {amount}.00 EUR" in report and amount in (ROOT / "docs/tenders.md").read_text()
    assert from_sheets.partition("Awarded to")[2] == report.partition("Awarded to")[2].replace(" EUR", "")
    assert "Cost        377,860.00" in without_cedar
    assert "paid 5,640.00 EUR less" in runs["truebid clear record.json --compare"].out
    assert "By lot" in CalamineWorkbook.from_path("award.xlsx").sheet_names
    assert len(list((tmp_path / "winners").iterdir())) == 3


def test_the_options_set_the_payments_and_single_rules_and_a_file_replaces_all_rules(truebid, tmp_path):
    terms = truebid("clear", FREIGHT, "--json", "--payments", "bid", "--cover", "--max-winners", 2).json()["auction"]
    assert (terms["payments"], terms["award_rules"]["max_winners"]) == ("bid", 2)
    assert terms["award_rules"].keys() == {"max_winners", "caps", "handicaps", "cover"}
    (rules := tmp_path / "rules.json").write_text('{"award_rules": {"caps": [{"at_most": 99}]}}', "utf-16")
    terms = truebid("clear", FREIGHT, "--json", "--award-rules", rules, "--max-winners", 2).json()["auction"]
    assert terms["award_rules"] == {"max_winners": 2, "caps": [{"at_most": 99}]}


def test_a_tender_with_no_ceilings_reports_what_is_missing_and_no_savings(truebid, tmp_path):
    auction = json.loads(FREIGHT.read_text()) | {"award_rules": None}
    auction["goods"] = [{"name": good["name"], "supply": 120} for good in auction["goods"]]
    (file := tmp_path / "tender.json").write_text(json.dumps(auction))
    report = truebid("clear", file, "--payments", "bid", "--cover", "--max-winners", 1).out
    assert "Still wanted  40 x Rome-Oslo; 20 x Oslo-Lyon" in report and "As bid, which is not truthful" in report
    assert "Ceiling" not in report and "Savings" not in report


def test_a_winner_under_the_core_is_told_why_it_pays_more(truebid):
    report = truebid("clear", ROOT / "examples" / "offers.json", "--payments", "core").out
    assert "Under VCG   1,630.00 EUR" in report and "at VCG's payments a group of bidders would have offered" in report


@pytest.mark.parametrize(
    ("rules", "error"),
    [
        ('{"caps": [{"at_most": 5, "goods": ["Mars"]}]}', 'caps[0].goods[0]: This auction has no good named "Mars"'),
        ('{"cap": []}', "award_rules.cap: There is no such field"),
        ('{"cover": true}', 'Only a tender whose payments are "bid"'),
        ('{"max_winners": 1,}', "--award-rules: line 1, column 19"),
        ("[]", "--award-rules: Give the rules as a JSON object"),
    ],
)
def test_senseless_rules_are_refused_with_their_place(truebid, tmp_path, rules, error):
    (file := tmp_path / "rules.json").write_text(rules)
    run = truebid("clear", FREIGHT, "--award-rules", file)
    assert run.code == 2 and error in run.err

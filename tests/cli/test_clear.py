import csv
import json
import re
import shlex

import pytest
from python_calamine import CalamineWorkbook

from tests.formats.samples import SNDLIB
from tests.support import CASES, OPTIMAL_CASES, ROOT, assert_as_expected, faults_of

EXAMPLES = ROOT / "examples"
HARBOUR = EXAMPLES / "harbour.json"
HEADER = "Bidder,Bundle,Price\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="bids.csv"):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return tmp_path / name

    return save


def decisions(record):
    return [[each[field] for field in ("bidder", "bundle", "value", "won", "payment")] for each in record["outcomes"]]


@pytest.mark.parametrize("case", CASES)
def test_every_case_clears_exactly(truebid, saved, case):
    run = truebid("clear", saved(CASES[case]["auction"], "auction.json"), "--json")
    assert (run.code, run.err.count("warning")) == (0, 0)
    assert_as_expected(run.json(), CASES[case]["expect"])


@pytest.mark.parametrize("command", re.findall(r"`truebid (clear .*?)`", (EXAMPLES / "README.md").read_text()))
def test_every_example_clears_with_winners_and_losers(truebid, monkeypatch, command):
    monkeypatch.chdir(ROOT)
    run = truebid(*shlex.split(command))
    assert run.code == 0 and "warning" not in run.err
    assert re.search(r"^    Won .*(pays|is paid)", run.out, re.M) and "Lost because" in run.out


def test_the_example_sheets_are_the_example_auction(truebid):
    sheets = truebid("clear", EXAMPLES / "harbour.csv", "--goods", EXAMPLES / "harbour-goods.csv", "--json").json()
    record = truebid("clear", HARBOUR, "--json").json()
    assert decisions(sheets) == decisions(record)
    assert sheets["auction"]["goods"] == record["auction"]["goods"]


def test_the_report_gives_the_totals_the_assumptions_and_a_reason_for_each_bid(truebid, saved):
    out = truebid("clear", saved(HEADER + "Low,A,7\n[b]High,A,1200\n", "Spring sale.csv")).out
    assert out.startswith("Spring sale\n")
    assert re.search(r"Winners +1 of 2 bids\nWelfare +1,200.00\nRevenue +7.00\nEfficiency +the best possible", out)
    assert "every good named has supply 1" in out
    assert out.splitlines()[-4:] == [
        "[b]High offered 1,200.00 for A",
        '    Won and pays 7.00, the least offer that keeps up with a competing bid for "A".',
        "Low offered 7.00 for A",
        '    Lost because "A" ran out before its turn; any offer above 1,200.00 would have won.',
    ]


def test_the_report_lists_as_many_bids_as_asked(truebid):
    out = truebid("clear", HARBOUR, "--limit", 2).out
    assert out.count(" offered ") == 2 and "And 4 more" in out


def test_the_rule_can_be_replaced_and_the_rules_compared(truebid):
    compared = truebid("clear", HARBOUR, "--compare", "--json").json()["rules"]
    assert [row["rule"] for row in compared] == ["greedy-1", "greedy-2", "greedy-3", "optimal"]
    for row in compared:
        record = truebid("clear", HARBOUR, "--rule", row["rule"], "--json").json()
        assert (record["auction"]["rule"], record["result"]["revenue"]) == (row["rule"], row["revenue"])
    assert "not truthful" in truebid("clear", HARBOUR, "--compare").out


def test_the_output_is_a_csv_a_workbook_or_the_record_by_its_name(truebid, tmp_path):
    for name in ("out.csv", "out.XLSX", "out.json"):
        assert truebid("clear", HARBOUR, "--output", tmp_path / name).code == 0
    payments = [each["payment"] for each in json.loads((tmp_path / "out.json").read_text())["outcomes"]]
    rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert [row["Payment"] for row in rows] == payments
    with (tmp_path / "out.XLSX").open("rb") as file:
        rows = CalamineWorkbook.from_filelike(file).get_sheet_by_name("Outcomes").to_python()
    assert [f"{row[4]:.2f}" for row in rows[1:]] == payments


def test_the_next_terms_serve_as_the_goods_of_the_next_auction(truebid, tmp_path):
    assert truebid("clear", HARBOUR, "--next-terms", tmp_path / "next.json").code == 0
    auction = truebid("clear", EXAMPLES / "harbour.csv", "--goods", tmp_path / "next.json", "--json").json()["auction"]
    assert (auction["title"], auction["rule"]) == ("Harbour slots", "reference-price")
    assert all(float(good["reference_price"]) > 0 for good in auction["goods"])


def test_invalid_bids_are_all_named_and_can_be_skipped(truebid, saved, tmp_path):
    path = saved(HEADER + "x,A,ten\ny,A,5\nz,,5\n")
    run = truebid("clear", path, "--output", tmp_path / "out.csv")
    assert (run.code, run.out, run.err.count("error: row")) == (2, "", 2)
    assert not (tmp_path / "out.csv").exists()
    assert 'Left out:\n  row 2, column C (Price) ("x")' in truebid("clear", path, "--skip-invalid").out
    run = truebid("clear", path, "--skip-invalid", "--json")
    assert run.json()["result"]["bids"] == 1 and run.err.count("left out: row") == 2


def test_at_most_one_exclusive_bid_wins(truebid, saved):
    run = truebid("clear", saved(HEADER + "x,A,5\nx,B,6\n"), "--exclusive", "--json")
    assert [each["won"] for each in run.json()["outcomes"]] == [False, True]
    assert "warning: Truthfulness does not cover" in run.err and "give --rule optimal" in run.err


def test_the_next_terms_leave_out_the_goods_that_kept_bids_exclusive(truebid, saved, tmp_path):
    run = truebid("clear", saved(HEADER + "x,A,5\nx,B,6\n"), "--exclusive", "--next-terms", tmp_path / "next.json")
    assert run.code == 0
    assert [good["name"] for good in json.loads((tmp_path / "next.json").read_text())["goods"]] == ["A", "B"]


def test_the_record_is_printed_while_a_sheet_is_written(truebid, tmp_path):
    record = truebid("clear", HARBOUR, "--json", "--output", tmp_path / "out.csv").json()
    rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert [row["Receipt"] for row in rows] == [each["receipt"] for each in record["outcomes"]]


def test_the_report_shows_the_best_figure_proved_and_the_record_only_when_asked(truebid):
    assert re.search(
        r"Efficiency +the best possible\nUpper bound .* from a proof by cases", truebid("clear", HARBOUR).out
    )
    plain, proved = (truebid("clear", HARBOUR, "--json", *flag).json() for flag in ((), ("--proof",)))
    assert "proof" not in plain and plain["certificate"] == proved["certificate"]
    assert proved["proof"]["upper_bound"] == proved["result"]["welfare"] and not faults_of(proved)
    run = truebid("clear", EXAMPLES / "bandwidth.json", "--json", "--proof")
    assert "proof" not in run.json() and "only for up to 2,500 bids on goods" in run.err


def test_the_comparison_shows_what_the_greedy_misses(truebid, saved):
    path = saved(OPTIMAL_CASES["harbour"]["auction"], "auction.json")
    for rule in ("optimal", "greedy-2"):
        out = truebid("clear", path, "--compare", "--rule", rule).out
        assert re.search(r"greedy-1 .* at least 70.\d%\n", out)
        assert re.search(r"optimal +4 +14,800.00 +8,100.00 +the best possible\n", out)


def test_the_comparison_says_why_a_rule_is_missing(truebid, monkeypatch):
    run = truebid("clear", EXAMPLES / "offers.json", "--compare", "--json")
    assert [row["rule"] for row in run.json()["rules"]] == ["optimal"] and "No greedy rule can take" in run.err
    monkeypatch.setenv("TRUEBID_SOLVER_SECONDS", "0")
    run = truebid("clear", HARBOUR, "--compare", "--json")
    assert len(run.json()["rules"]) == 3 and "optimal is left out: it was not solved in 0 s" in run.err


def test_an_unsolved_auction_is_refused_unless_the_fallback_is_allowed(truebid, monkeypatch):
    monkeypatch.setenv("TRUEBID_SOLVER_SECONDS", "0")
    run = truebid("clear", HARBOUR, "--rule", "optimal")
    assert (run.code, run.out) == (2, "") and "give --fallback greedy" in run.err
    assert (
        "decided by the greedy fallback" in truebid("clear", HARBOUR, "--rule", "optimal", "--fallback", "greedy").out
    )


def test_a_tender_goes_to_the_cheapest_and_speaks_of_cost(truebid, saved):
    goods = saved("Good,Supply,Reserve\nA,1,100\nB,1,10\n", "goods.csv")
    out = truebid("clear", saved(HEADER + "Dear,A,90\nCheap,A,60\n"), "--goods", goods, "--direction", "buy").out
    assert re.search(r"1 of 2 suppliers\nCost +60.00.*\nPaid +90.00\nCeiling +100.00.*\nSavings +10.00", out)
    assert re.search(r"Still wanted +B\n", out) and "Cheap asked 60.00 for A\n    Won A at a cost of 60.00" in out
    assert not re.search("Welfare|Revenue|reserve|pays", out.partition("Read as")[0] + out.partition("Cheap")[2])


def test_what_a_tender_assumes_of_several_bids_is_said_of_suppliers(truebid, saved):
    goods = saved("Good,Supply,Reserve\nA,1,100\nB,1,10\n", "goods.csv")
    out = truebid("clear", saved(HEADER + "Both,A,90\nBoth,B,6\n"), "--goods", goods, "--direction", "buy").out
    assert "The several bids of 1 supplier" in out and "any of a supplier's offers may win together" in out


@pytest.mark.parametrize("example", ["harbour.json", "offers.json", "bandwidth.json"])
def test_a_record_without_a_winner_is_the_auction_in_which_it_never_bid(truebid, saved, example):
    record, auction = (
        truebid("clear", EXAMPLES / example, "--json").json(),
        json.loads((EXAMPLES / example).read_text()),
    )
    name = next(each["bidder"] for each in record["outcomes"] if each["won"])
    again = truebid("clear", saved(record, "record.json"), "--without", name, "--json").json()
    auction["bids"] = [bid for bid in auction["bids"] if bid["bidder"] != name]
    never = truebid("clear", saved(auction, "never.json"), "--json").json()
    assert again["auction"] | {"id": ""} == record["auction"] | {"id": ""} and not faults_of(again)
    payments = [[(each["bidder"], each["won"], each["payment"]) for each in one["outcomes"]] for one in (again, never)]
    assert payments[0] == payments[1]


def test_leaving_out_a_bidder_takes_all_its_exclusive_bids_and_needs_its_name(truebid, saved):
    record = truebid("clear", saved(HEADER + "x,A,5\nx,B,6\ny,B,1\nz,A,2\nz,B,3\n"), "--exclusive", "--json").json()
    path = saved(record, "record.json")
    again = truebid("clear", path, "--without", "x", "--json").json()
    assert [(each["bidder"], each["won"]) for each in again["outcomes"]] == [
        ("y", False),
        ("z (bid 1)", False),
        ("z (bid 2)", True),
    ]
    assert (
        truebid("clear", path, "--without", "Y").err == 'error: --without: No bidder is named "Y". Did you mean "y"?\n'
    )
    record["outcomes"][0]["bidder"] = None
    assert "withholds the bidders' names" in truebid("clear", saved(record, "record.json"), "--without", "y").err


def test_the_options_that_settle_an_ambiguity_reach_the_reader(truebid, tmp_path):
    (tmp_path / "bids.csv").write_bytes("Bidder;Lots;Bid\nDvořák;A;1,500\n".encode("cp1250"))
    run = truebid("clear", tmp_path / "bids.csv", "--encoding", "cp1250", "--decimal-mark", ".", "--json")
    assert decisions(run.json()) == [["Dvořák", {"A": 1}, "1500.00", True, "0.00"]]


def test_an_sndlib_report_states_its_choices_and_takes_a_capacity(truebid, saved):
    path = saved(SNDLIB, "net.txt")
    out = truebid("clear", path).out
    assert "largest module" in out and 'line 14 ("wide")' in out and "Path: ab, bc" in out
    assert truebid("clear", path, "--capacity", 20, "--json").json()["result"]["winners"] == 3


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", (), "empty"),
        ("{", (), "not valid JSON"),
        ("Dear all,\nsee attached.\n", (), "No header row"),
        (HEADER + 'x,A,"1,500"\n', (), "--decimal-mark"),
        (HEADER + "x,A,1\nx,B,5\n", (), "--exclusive"),
        (HEADER + "x,A,1\n", ("--rule", "reference-price"), "reference price"),
        (HEADER + "x,A,1\n", ("--goods", "absent.csv"), "absent.csv"),
        (HEADER + "x,A,1\n", ("--output", "absent/out.csv"), "absent/out.csv"),
        (HEADER + "x,A,1\n", ("--output", "out.ods"), ".csv, .xlsx or .json"),
        (HEADER + "x,A,1\n", ("--output", "bids.csv"), "would replace"),
        (HEADER + "x,A,1\n", ("--direction", "buy"), "A tender must list its lots"),
        (HEADER + "x,A,1\n", ("--rule", "optimal", "--next-terms", "next.json"), "no reference prices"),
        ('{"format": "truebid-record/1", "outcomes": [1]}', ("--without", "x"), "lacks its auction"),
        (SNDLIB, ("--capacity", "lots"), "--capacity"),
        (SNDLIB, ("--capacity", "20", "--next-terms", "next.json"), "no reference prices"),
    ],
)
def test_bad_input_exits_2_with_one_clear_message(truebid, saved, monkeypatch, tmp_path, content, options, message):
    monkeypatch.chdir(tmp_path)
    run = truebid("clear", saved(content), *options)
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith("error: ") and run.err.count("\n") == 1 and message in run.err

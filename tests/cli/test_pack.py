import pytest

from tests.support import ROOT, run_truebid

EXAMPLE = ROOT / "examples" / "b-matching.lp"
KNAPSACKS = "2\n2 1 0\n5 4\n3 2\n4\n3 1 0\n4 3.5 5\n1 1 2\n2\n"


def test_the_b_matching_example_is_solved_with_the_lps_bound(truebid):
    solution = truebid("pack", EXAMPLE, "--json").json()
    assert [name for name, count in solution["x"].items() if count] == ["billing", "search", "audit"]
    assert (solution["value"], solution["upper_bound"], solution["ratio"]) == ("24.5", "27.5", 1.122449)
    assert solution["guarantee"] == pytest.approx(1 + 6**0.5, abs=1e-6)
    assert list(solution["prices"]) == ["ada", "boris", "chen", "dana", "emeka", "farah"]


def test_the_report_gives_the_value_the_bound_and_the_columns_taken(truebid):
    done = truebid("pack", EXAMPLE, "--limit", 2)
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert (done.code, done.err) == (0, "")
    assert {"LP file: 8 columns, 6 rows", "Value 24.5, by greedy-1", "billing 1", "search 1"} <= set(lines)
    assert lines[-1].startswith("And 1 more")


def test_the_manual_shows_the_examples_real_report(truebid):
    assert truebid("pack", EXAMPLE).out in (ROOT / "docs" / "packing.md").read_text()


def test_the_format_is_told_from_the_content_and_notes_stay_out_of_the_json(truebid, tmp_path):
    (path := tmp_path / "misnamed.mps").write_text(KNAPSACKS)
    first, second = truebid("pack", path, "--json"), truebid("pack", path, "--json", "--problem", 2)
    assert (first.json()["value"], second.json()["value"]) == ("5", "7.5")
    assert "--problem" in first.err


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (KNAPSACKS, ["--problem", 3], "holds 2 problems, counted from 1. To choose one, give --problem."),
        (EXAMPLE.read_text(), ["--problem", 2], "only one problem. To read it, give --problem 1."),
        (EXAMPLE.read_text().replace("<= 3", ">= 3"), [], 'error: row "farah": '),
        (None, [], "No such file"),
    ],
    ids=["no such problem", "one problem", "covering row", "no file"],
)
def test_bad_input_exits_2_with_one_message(truebid, tmp_path, text, options, message):
    if text:
        (tmp_path / "model").write_text(text)
    done = truebid("pack", tmp_path / "model", *options)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


@pytest.mark.slow
def test_a_model_can_come_from_standard_input():
    done = run_truebid("pack", "-", input=EXAMPLE.read_text())
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "LP file: 8 columns, 6 rows")

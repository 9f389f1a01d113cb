"""Sheets as people make them. Each folder's index says what a file is about, and what must come of it."""

import json
import shlex
from pathlib import Path

import pytest

from tests.client import Auction, call

FOLDER = Path(__file__).with_name("sheets")
REPORTED, MORE = (json.loads((FOLDER / name / "index.json").read_text("utf-8")) for name in ("reported", "more"))
REFUSED = {
    "goods-sheet-unknown.xlsx": "--column Berth=name",
    "units-bids.csv": "another unit",
    "thousands-spill.csv": 'the next cell is "000"',
    "formula-division.xlsx": "shows 1554.62, but stores 1554.6218487395",
}
ONLY_WARNED = {
    "all-lots.csv": '"All lots"',
    "bare-count.csv": '"Crane", "2 Crane", "Crane (2)"',
    "line-totals2.csv": "--column Price=line_price",
    "supplier.csv": "--direction buy",
}
READ_WITH_A_WARNING = ("total-label", "price-and-total", "lot-list", "round-column", "struck", "sats-negative-dummy")
IMPORTED_WORKBOOKS = ("goods-lotno.xlsx", "goods-sheet-unknown.xlsx", "struck.xlsx")
"""The server starts a process for each workbook, so only these are also imported."""


def arguments(folder, name, case):
    options = case.get("options", [])
    return [FOLDER / folder / word if (FOLDER / folder / word).is_file() else word for word in (name, *options)]


def winners(record):
    return [outcome["bidder"] for outcome in record["outcomes"] if outcome["won"]]


def warnings(run):
    return [line for line in run.err.splitlines() if line.startswith("warning:")]


def advice(text):
    """The option that a message ends by naming, as it would be typed."""
    return shlex.split(text.splitlines()[0].rpartition(", give ")[2].removesuffix("."))


@pytest.mark.slow
@pytest.mark.parametrize("name", REPORTED)
def test_a_reported_sheet_gives_its_right_winners_or_says_what_is_in_doubt(truebid, name):
    case = REPORTED[name]
    run = truebid("clear", *arguments("reported", name, case), "--json")
    if name in REFUSED:
        assert "refuse" in case["must"] and run.code == 2 and REFUSED[name] in run.err
    elif name in ONLY_WARNED:
        assert "warn" in case["must"] and ONLY_WARNED[name] in warnings(run)[0]
    else:
        assert run.code == 0 and case["winners"] in (None, winners(run.json()))
        assert len(warnings(run)) == (Path(name).stem in READ_WITH_A_WARNING)


@pytest.mark.parametrize(
    "name", [name for name in REPORTED if not name.endswith(".xlsx") or name in IMPORTED_WORKBOOKS]
)
def test_a_reported_sheet_is_imported_as_the_command_line_reads_it(shared_server, name):
    case, server = REPORTED[name], shared_server("sqlite")
    path, *options = arguments("reported", name, case)
    query = {flag.removeprefix("--"): value for flag, value in zip(options[::2], options[1::2], strict=True)}
    files = {"file": path.read_bytes()} | ({"goods": query.pop("goods").read_bytes()} if "goods" in query else {})
    made = call(server, "POST", "/v1/imports", files=files, params=query, expect=422 if name in REFUSED else 201).json()
    if name in ONLY_WARNED:
        assert made["warnings"]
    elif name not in REFUSED:
        assert case["winners"] in (None, winners(Auction(server, document=made).record()))


@pytest.mark.parametrize("name", MORE)
def test_a_sheet_is_read_rightly_at_once_or_by_the_option_that_is_advised(truebid, name):
    case = MORE[name]
    command = ["clear", *arguments("more", name, case), "--json"]
    run = truebid(*command)
    assert run.code == (2 if "refused" in case else 0), run.err
    if "refused" in case:
        assert case["refused"] in run.err
        if "winners" not in case:
            return
        run = truebid(*command, *case.get("cure", advice(run.err)))
    assert [case.get("warns", "no warning") in line for line in warnings(run)] == [True] * ("warns" in case), run.err
    if case.get("cured"):
        run = truebid(*command, *advice(warnings(run)[0]))
    record = run.json()
    outcomes = {outcome["bidder"]: outcome for outcome in record["outcomes"]}
    assert winners(record) == case.get("winners", winners(record))
    assert record["result"]["welfare"] == case.get("welfare", record["result"]["welfare"])
    assert all(outcomes[bidder]["value"] == value for bidder, value in case.get("values", {}).items())
    assert all(list(outcomes[bidder]["bundle"]) == goods for bidder, goods in case.get("bundles", {}).items())

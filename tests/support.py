"""Paths and small helpers that many tests use."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from truebid.domain.awards import Effort, decide
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.mechanism.markets import no_progress
from truebid.offline import ClearedFile, clear_file
from truebid.verifier.layout import parse_record
from truebid.verifier.optimal import audit_of

ROOT = Path(__file__).parent.parent
DATA = ROOT.parent / "shared" / "data"
CASES = {path.stem: json.loads(path.read_text()) for path in sorted((ROOT / "tests" / "cases").glob("*.json"))}
OPTIMAL_CASES = {path.stem: json.loads(path.read_text()) for path in sorted(ROOT.glob("tests/offers/cases/*.json"))}
OPTIMA = json.loads((DATA.parent / "optimal" / "expected.json").read_text()) if DATA.is_dir() else {}
EXPECTED = json.loads((DATA / "expected.json").read_text()) if DATA.is_dir() else {}
TRUEBID = str(Path(sys.executable).with_name("truebid"))

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public instances are not in ../shared/data")


def run_truebid(*arguments, env=None, **options):
    """Runs the installed command in a process of its own."""
    command = [TRUEBID, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | (env or {}), timeout=200, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def file_of(source, **options):
    """Reads an auction file, given as a document, bytes or a path."""
    data = source.read_bytes() if isinstance(source, Path) else source
    return read_file(data if isinstance(data, bytes) else json.dumps(data).encode(), ReadOptions(**options))


def written(cleared):
    return json.loads(b"".join(cleared.record().chunks()))


def record_of(source, seconds=10, **options):
    return written(clear_file(file_of(source, **options), seconds))


def fallback_record_of(source):
    """As if the search for the best allocation had failed."""
    file = file_of(source)
    return written(
        ClearedFile(file, decide(file.catalog, file.asks, file.values, Effort(1, fallback=True), no_progress))
    )


def faults_of(record):
    """Everything that the verifier finds false."""
    audit = audit_of(parse_record(json.dumps(record).encode()))
    return [fault for _, check, _ in audit.checks() for fault in check()]


def assert_optimal_as_expected(record, expect):
    for field in expect.keys() & {"surplus", "welfare", "revenue"}:
        assert record["result"][field] == expect[field], field
    assert record["result"]["bids"] == (expect.get("bidders") or len(expect["outcomes"]))
    for outcome, wanted in zip(record["outcomes"], expect.get("outcomes", ()), strict="outcomes" in expect):
        assert {field: outcome[field] for field in wanted} == wanted


def assert_as_expected(record, expect):
    """Compares a record with a case's `expect`, or with an entry of expected.json."""
    figures = record["auction"] | record["result"] | record["certificate"]
    for field in expect.keys() & {"rule", "decimals", "bids", "winners", "welfare", "revenue"}:
        assert figures[field] == expect[field], field
    assert figures["guarantee"] == pytest.approx(expect["guarantee"], abs=1.5e-6)
    bound, tick = float(figures["upper_bound"]), 10 ** -figures["decimals"]
    assert expect["lp_optimum"] * (1 - 1e-8) - tick <= bound <= expect["lp_optimum"] * 1.001
    assert bound >= float(expect.get("optimum", 0))
    if "outcomes" in expect:
        for outcome, wanted in zip(record["outcomes"], expect["outcomes"], strict=True):
            assert {field: outcome[field] for field in wanted} == wanted

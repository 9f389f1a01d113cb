"""Paths and small helpers that many tests use."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.offline import clear_file

ROOT = Path(__file__).parent.parent
DATA = ROOT.parent / "shared" / "data"
CASES = {path.stem: json.loads(path.read_text()) for path in sorted((ROOT / "tests" / "cases").glob("*.json"))}
EXPECTED = json.loads((DATA / "expected.json").read_text()) if DATA.is_dir() else {}
TRUEBID = str(Path(sys.executable).with_name("truebid"))

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public instances are not in ../shared/data")


def run_truebid(*arguments, env=None, **options):
    """Runs the installed command in a process of its own."""
    command = [TRUEBID, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | (env or {}), timeout=200, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def record_of(source, seconds=10, **options):
    """Clears an auction file, given as a document, bytes or a path, and returns its record."""
    data = source.read_bytes() if isinstance(source, Path) else source
    data = data if isinstance(data, bytes) else json.dumps(data).encode()
    cleared = clear_file(read_file(data, ReadOptions(**options)), seconds)
    return json.loads(b"".join(cleared.record().chunks()))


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

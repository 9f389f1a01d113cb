"""Time and peak memory of reading large bid sheets, and of the whole way from one to the report."""

import os
import random
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from xlsxwriter import Workbook

from benchmarks.figures import Figures, at_most
from benchmarks.plain_load import plain_load_seconds
from tests.support import ROOT, TRUEBID
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.limits import MAX_BIDS, MEGABYTE
from truebid.refusals import TooLarge

_GOODS = 10_000
_SIX_BIDS = ROOT / "examples" / "harbour.json"
_SIZES = ((".csv", 1_000_000), (".xlsx", 100_000))


def _rows(count: int) -> Iterator[tuple[str, str, str]]:
    """Bids for 1 to 8 goods, with the bundle in one cell. The names are in no order, as in the import that is timed."""
    seeded = random.Random(1)
    yield "Bidder", "Bundle", "Price"
    for bid in range(count):
        bundle = "; ".join(f"Lot {good}" for good in seeded.sample(range(_GOODS), seeded.randint(1, 8)))
        yield f"Firm {bid * 2654435761 % 2**32}", bundle, f"{seeded.randrange(50, 1200)}.{seeded.randrange(100):02}"


def _write(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w") as file:
            file.writelines(",".join(row) + "\n" for row in _rows(count))
        return
    with Workbook(path, {"constant_memory": True, "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(_rows(count)):
            sheet.write_row(number, 0, row)


def _read(path: Path) -> tuple[int, float, int]:
    """The bids read, the seconds taken, and the peak bytes of this process or of the one that unpacks a workbook."""
    start = time.perf_counter()
    bids = len(read_file(path.read_bytes(), ReadOptions()).bidders)
    seconds = time.perf_counter() - start
    peak = max(resource.getrusage(whose).ru_maxrss for whose in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return bids, seconds, peak * (1 if sys.platform == "darwin" else 1024)


def _refuse(path: Path) -> float:
    start = time.perf_counter()
    try:
        read_file(path.read_bytes(), ReadOptions())
    except TooLarge:
        return time.perf_counter() - start
    raise AssertionError("A file past the limit was read.")


def _clear(path: Path, **variables: str) -> tuple[float, int]:
    """The command's seconds from start to exit, and its peak bytes."""
    start, peak, quiet = time.perf_counter(), 0, subprocess.DEVNULL
    process = psutil.Popen([TRUEBID, "clear", path], stdout=quiet, stderr=quiet, env=os.environ | variables)
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    assert process.returncode == 0
    return time.perf_counter() - start, peak


def measure() -> Figures:
    with TemporaryDirectory(prefix="truebid-") as scratch:
        for label in ("with no kernel compiled", "again"):
            yield f"truebid clear on six bids, {label}", f"{_clear(_SIX_BIDS, NUMBA_CACHE_DIR=scratch)[0]:.1f} s"
        for suffix, count in _SIZES:
            path = Path(scratch, f"bids{suffix}")
            _write(path, count)
            # A spawned process would start with this one's peak as its own.
            with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:
                bids, seconds, peak = fresh.submit(_read, path).result()
            label = f"Read {bids:,} bids from {suffix[1:].upper()} ({path.stat().st_size // MEGABYTE} MB)"
            yield label, f"{seconds:.1f} s, {peak // MEGABYTE} MB at the peak"
            if suffix == ".csv":
                yield from _beside_the_plain_load(path, seconds)


def _beside_the_plain_load(path: Path, reading: float) -> Figures:
    plain = plain_load_seconds(path.read_bytes())
    yield "The plain load of that file", f"{plain:.1f} s"
    yield "Reading it, beside the plain load", f"{reading / plain:.2f} times"
    clearing, peak = min(_clear(path) for _ in range(2))
    yield (
        "truebid clear on it, to the report, beside the plain load",
        f"{clearing:.1f} s, {peak // MEGABYTE} MB, {at_most(clearing / plain, 2)}",
    )
    _write(path, MAX_BIDS + 1)
    refusing = _refuse(path)
    yield (
        f"Refusing a CSV of {MAX_BIDS + 1:,} bids, beside the plain load",
        f"{refusing:.1f} s, {refusing / plain:.2f} times",
    )

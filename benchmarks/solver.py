"""Allocation and all payments on each CATS file, beside one exact solve by HiGHS."""

import time
from functools import cache, partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import highspy
import numpy as np

from benchmarks.figures import Figures, at_least, best_seconds
from tests.support import DATA
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import AuctionFile, read_file
from truebid.mechanism.clearing import clear, compile_kernels

CAP_SECONDS = 20


class Solved(NamedTuple):
    seconds: float
    welfare: int
    optimal: bool


def cats_files() -> list[Path]:
    return sorted((DATA / "cats").glob("*.txt"), key=lambda path: path.name.lower())


@cache
def read(path: Path) -> AuctionFile:
    return read_file(path.read_bytes(), ReadOptions())


@cache
def solve(path: Path) -> Solved:
    """With HiGHS's default settings."""
    file = read(path)
    market, highs = file.catalog.market(file.asks, file.values), highspy.Highs()
    bids, goods, count, nothing = market.bids, len(market.supplies), len(file.values), np.zeros(0, np.int32)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", CAP_SECONDS)
    highs.addRows(goods, np.zeros(goods), market.supplies.astype(float), 0, nothing, nothing, np.zeros(0))
    matrix = (len(bids.goods), bids.starts[:-1].astype(np.int32), bids.goods, bids.quantities.astype(float))
    highs.addCols(count, -bids.values / 10**file.catalog.terms.decimals, np.zeros(count), np.ones(count), *matrix)
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    start = time.perf_counter()
    highs.run()
    seconds = min(time.perf_counter() - start, CAP_SECONDS)
    welfare = int(bids.values[np.array(highs.getSolution().col_value) > 0.5].sum())
    return Solved(seconds, welfare, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def measure() -> Figures:
    compile_kernels()
    ratios = []
    for path in cats_files():
        file, solved = read(path), solve(path)
        seconds = best_seconds(partial(clear, file.catalog.market(file.asks, file.values)), 20)
        ratios.append(solved.seconds / seconds)
        theirs = f"{solved.seconds:.2f} s{'' if solved.optimal else ', unfinished'}"
        yield f"{path.stem}: {seconds * 1000:.2f} ms, beside {theirs}", f"{ratios[-1]:,.0f} times"
    yield "Median", at_least(median(ratios), 1000)

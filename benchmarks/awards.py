"""Tenders with volumes and award rules: python -m benchmarks.awards [files] [seeds] [sizes] [--seconds N]

Each figure is for the allocation, all VCG payments and the proof, in a process of its own whose kernels are loaded.
HiGHS gets the same columns and rows, for one solve and one more for each winner, and proves nothing.
On the made-up tenders, each solver is stopped after `--seconds`.
"""

import argparse
import json
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

import highspy
import numpy as np

from benchmarks.award_markets import freight, separate_lots
from benchmarks.figures import Figures, at_least, at_most, best_seconds, megabytes_under
from benchmarks.optimal import read_offers
from tests.optimal.awards import checker
from tests.support import DATA
from truebid.domain.awards import OfferBook
from truebid.domain.catalog import Bid
from truebid.domain.money import to_ticks
from truebid.mechanism.markets import NOBODY, indices
from truebid.mechanism.optimal.awards.descent import compile_descent
from truebid.mechanism.optimal.awards.market import AwardMarket
from truebid.mechanism.optimal.awards.program import Program, floats
from truebid.mechanism.optimal.awards.recipe import layout_of
from truebid.mechanism.optimal.awards.search import AwardSearch
from truebid.mechanism.optimal.watch import GaveUp
from truebid.offline import clear_file

FOLDER, SECONDS = DATA.parent / "awards", 20
TARGETS = {"lanes-120.json": 5, "one-price.json": 1, "freight-30.json": 3, "freight-120.json": None}
"""In seconds. The last is to take a fifth of HiGHS's time."""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    surplus: int
    gains: dict[int, int]


class Proved(NamedTuple):
    run: Run
    verifying_seconds: float
    proof_bytes: int
    megabytes: int


def by_truebid(market: AwardMarket, seconds: float) -> Proved | str:
    """The figures, or why the search gave up."""
    compile_descent()
    start, cpu_start, search = time.perf_counter(), time.process_time(), AwardSearch(market, seconds)
    try:
        best, without, proof = search.best(), search.without_each(), search.proof()
    except GaveUp as gave_up:
        return gave_up.reason
    gains = {bid: best.surplus - other.surplus for bid, other in without.items() if other.surplus < best.surplus}
    run = Run(time.perf_counter() - start, time.process_time() - cpu_start, best.surplus, gains)
    megabytes, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10, time.perf_counter()
    verifier = checker(market, proof)
    verifier.check_without(verifier.check_best(best.times))
    return Proved(run, time.perf_counter() - start, len(json.dumps(proof)), megabytes)


def clearing_seconds(name: str) -> float:
    """Of a shared file, as the product clears it. All-or-nothing offers go to the plain search first."""
    compile_descent()
    file = read_offers((FOLDER / name).read_bytes())
    return best_seconds(partial(clear_file, file, 0), 1)


def by_highs(market: AwardMarket, seconds: float) -> Run | None:
    """With no gap allowed, and otherwise its default settings. None if it does not finish."""
    start, cpu_start, layout = time.perf_counter(), time.process_time(), layout_of(market)
    program, solved = layout.program, {}
    for absent in (waiting := [NOBODY]):
        highs = highs_with(program, program.box.high * (layout.bids != absent))
        highs.setOptionValue("time_limit", max(start + seconds - time.perf_counter(), 0.0))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        point = np.rint(highs.getSolution().col_value).astype(np.int64)
        solved[absent] = program.total(point)
        if absent == NOBODY:
            waiting += np.unique(layout.bids[(point > 0) & (layout.offers != NOBODY)]).tolist()
    gains = {bid: solved[NOBODY] - total for bid, total in solved.items() if total < solved[NOBODY]}
    return Run(time.perf_counter() - start, time.process_time() - cpu_start, solved[NOBODY], gains)


def highs_with(program: Program, high: np.ndarray) -> highspy.Highs:
    """Each column is bounded by its own switch, and one with a minimum is semi-integer."""
    highs, count, rows = highspy.Highs(), program.count, program.rows
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    has_minimum, columns = (program.least > 1) & (high > 0), indices(np.arange(count))
    highs.addVars(count, floats(program.least * has_minimum), floats(high))
    highs.changeColsCost(count, columns, -floats(program.gains))
    kinds = np.where(has_minimum, int(highspy.HighsVarType.kSemiInteger), int(highspy.HighsVarType.kInteger))
    highs.changeColsIntegrality(count, columns, kinds.astype(np.uint8))
    matrix = len(rows.places), indices(rows.starts[:-1]), indices(rows.places), floats(rows.quantities)
    highs.addRows(len(program.at_most), np.full(len(program.at_most), -np.inf), floats(program.at_most), *matrix)
    linked = np.flatnonzero((program.switches != NOBODY) & ~program.implied)
    places = indices(np.column_stack((program.switches[linked], linked)).ravel())
    weights = floats(np.column_stack((-high[linked], np.ones_like(linked))).ravel())
    ends = np.full(len(linked), -np.inf), np.zeros(len(linked))
    highs.addRows(len(linked), *ends, len(places), indices(2 * np.arange(len(linked))), places, weights)
    return highs


def in_new_process(work: Callable, *arguments: object):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def figures_of(name: str, ours: Proved | str) -> Figures:
    if isinstance(ours, str):
        yield name, ours
        return
    memory = megabytes_under(ours.megabytes, 1024)
    yield name, f"{ours.run.seconds:.2f} s, {ours.run.cpu_seconds:.2f} s of CPU, {memory}"
    verifying = f"  verifying {ours.proof_bytes / 1000:,.0f} kB takes {ours.verifying_seconds:.2f} s; beside the search"
    yield verifying, at_most(ours.verifying_seconds / ours.run.seconds, 1)


def beside_highs(market: AwardMarket, ours: Proved | str, seconds: float, target: float | None = None) -> Figures:
    if not (theirs := in_new_process(by_highs, market, seconds)):
        yield "  HiGHS", f"not finished in {seconds:g} s"
    elif isinstance(ours, Proved):
        same = "" if (theirs.surplus, theirs.gains) == (ours.run.surplus, ours.run.gains) else ", with another result"
        label = f"  HiGHS takes {theirs.seconds:.2f} s, {theirs.cpu_seconds:.2f} s of CPU{same}"
        ratio = theirs.seconds / ours.run.seconds
        yield label, at_least(ratio, target) if target else f"{ratio:.1f} times"


def shared_tender(name: str) -> tuple[AwardMarket, int, dict[int, int]]:
    """A file's market, with the surplus and the gains above 0 that are expected of it."""
    file, expected = read_offers((FOLDER / name).read_bytes()), json.loads((FOLDER / "expected.json").read_text())[name]
    ticks = partial(to_ticks, decimals=file.catalog.terms.decimals)
    gains = {bid: gain for bid, gain in enumerate(map(ticks, expected["gains"])) if gain}
    return (
        OfferBook(file.catalog, list(map(Bid, file.asks, file.values))).award_market,
        ticks(expected["surplus"]),
        gains,
    )


def files(seconds: float) -> Figures:
    for name, target in TARGETS.items():
        market, surplus, gains = shared_tender(name)
        ours = in_new_process(by_truebid, market, 600)
        assert (ours.run.surplus, ours.run.gains) == (surplus, gains)
        yield from figures_of(name, ours)
        if target:
            whole = in_new_process(clearing_seconds, name)
            verdict = f"target: {target} s{'' if whole <= target else ', MISSED'}"
            yield "  the whole clearing, with any plain search that comes first", f"{whole:.2f} s ({verdict})"
        yield from beside_highs(market, ours, seconds if target else 600, None if target else 5)


def seeds(seconds: float) -> Figures:
    for seed in (1, 2, 3):
        ours = in_new_process(by_truebid, market := freight(60, 12, seed, 5), seconds)
        yield from figures_of(f"Freight, 60 lanes, 12 carriers, at most 5 win, seed {seed}", ours)
        yield from beside_highs(market, ours, seconds)


def sizes(seconds: float) -> Figures:
    markets = {
        **{f"Freight, 120 lanes, 15 carriers, at most 6 win, seed {n}": (freight, 120, 15, n, 6) for n in (1, 2, 3)},
        "Freight, 300 lanes, 20 carriers, at most 8 win": (freight, 300, 20, 1, 8),
        "Freight, 1,000 lanes, 15 carriers, at most 6 win": (freight, 1000, 15, 1, 6),
        "Freight, 1,000 lanes, 40 carriers, no discounts": (freight, 1000, 40, 1, None, False),
        "Freight, 1,000 lanes, 40 carriers": (freight, 1000, 40, 1, None),
        "Freight, 1,000 lanes, 40 carriers, at most 10 win": (freight, 1000, 40, 1, 10),
        "Lots that share nothing, 1,000 lots, 40 suppliers": (separate_lots, 1000, 40, 1),
    }
    for name, (make, *arguments) in markets.items():
        yield from figures_of(name, in_new_process(by_truebid, make(*arguments), seconds))


PARTS = {"files": files, "seeds": seeds, "sizes": sizes}


def measure(parts: tuple[str, ...] = ("files", "seeds"), seconds: float = SECONDS) -> Figures:
    for part in parts:
        yield from PARTS[part](seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default the first two")
    parser.add_argument("--seconds", type=float, default=SECONDS)
    options = parser.parse_args()
    if set(options.parts) - set(PARTS):
        parser.error(f"The parts are: {', '.join(PARTS)}.")
    for label, figure in measure(tuple(options.parts) or ("files", "seeds"), options.seconds):
        print(f"  {label:<72} {figure}", flush=True)

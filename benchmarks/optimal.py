"""The optimal rule: python -m benchmarks.optimal [highs] [tenders] [greedy] [sizes] [rules]

`highs` and `sizes` take a quarter of an hour each.
"""

import json
import random
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import highspy
import numpy as np
import psutil

from benchmarks.figures import Figures, at_least, best_seconds
from benchmarks.solver import cats_files, read
from tests.support import DATA, OPTIMA, ROOT, TRUEBID
from truebid.domain.awards import OfferBook
from truebid.domain.catalog import Bid
from truebid.domain.money import to_ticks
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import AuctionFile, read_file
from truebid.mechanism.clearing import clear
from truebid.mechanism.optimal.matrix import with_groups_as_goods
from truebid.mechanism.optimal.model import OffersMarket
from truebid.offline import clear_file
from truebid.refusals import Unsolved

MINUTE = 60


def read_offers(data: bytes) -> AuctionFile:
    return read_file(data, ReadOptions(terms={"rule": "optimal"}))


def market_of(file: AuctionFile) -> OffersMarket:
    return OfferBook(file.catalog, list(map(Bid, file.asks, file.values))).market(file.catalog.surplus_of)


def solve_with_highs(market: OffersMarket, tick: float) -> None:
    """One solve and one more for each winner, with no gap allowed and otherwise HiGHS's default settings."""
    supplies, offers = with_groups_as_goods(market)
    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = len(supplies), len(offers.values)
    program.row_lower_, program.row_upper_ = np.zeros(len(supplies)), supplies
    program.col_cost_, program.col_lower_ = offers.values * -tick, np.zeros(len(offers.values))
    program.integrality_ = [highspy.HighsVarType.kInteger] * len(offers.values)
    matrix = program.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = offers.starts, offers.goods, offers.quantities

    def winners(allowed: np.ndarray) -> np.ndarray:
        highs, program.col_upper_ = highspy.Highs(), allowed.astype(float)
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.passModel(program)
        highs.run()
        return np.unique(market.bidders[np.array(highs.getSolution().col_value) > 0.5])

    for bidder in winners(market.bidders >= 0):
        winners(market.bidders != bidder)


def steady_seconds(work: Callable[[], object]) -> float:
    """Work that takes a moment is repeated, since one run of it is mostly noise."""
    first = best_seconds(work, 1)
    return first if first > 1 else min(first, best_seconds(work))


def close_and_verify(data: bytes, suffix: str) -> str:
    """By the command and by the verifier with bare Python, each from start to exit."""
    with TemporaryDirectory() as folder:
        source, record = Path(folder) / f"auction{suffix}", Path(folder) / "record.json"
        source.write_bytes(data)
        start, peak = time.perf_counter(), 0
        command = [TRUEBID, "clear", source, "--rule", "optimal", "--output", record]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        closing = time.perf_counter() - start
        verifier = [sys.executable, "-I", ROOT / "app" / "truebid" / "verifier", record]
        verifying = best_seconds(partial(subprocess.run, verifier, check=True, capture_output=True), 1)
        missed = "" if closing < MINUTE and peak < 2**30 and verifying < 30 else ", MISSED"
        return (
            f"{closing:.1f} s in {peak >> 20} MB; {record.stat().st_size / 2**20:.1f} MB verify in {verifying:.1f} s "
            f"(targets: 60 s, 1 GB, 30 s{missed})"
        )


def beside_highs() -> Figures:
    ratios, slow = [], []
    for name, expected in OPTIMA.items():
        file = read_offers(data := (DATA / name).read_bytes())
        market, decimals = market_of(file), file.catalog.terms.decimals
        assert clear(market).surplus == to_ticks(expected["surplus"], decimals)
        ours = steady_seconds(lambda market=market: clear(market).proof())
        theirs = steady_seconds(partial(solve_with_highs, market, 10.0**-decimals))
        ratios.append(theirs / ours)
        slow += [theirs / ours] if theirs > 1 else []
        yield f"{name}: {ours:.3f} s, beside {theirs:.3f} s", f"{theirs / ours:.1f} times"
        yield "  truebid clear --output", close_and_verify(data, ".txt")
    yield "Geometric mean, where HiGHS needs over a second", at_least(geometric_mean(slow), 10)
    yield "Least", at_least(min(ratios), 1)


def tender_file(spread: float) -> bytes:
    """200 lots, and 40 suppliers with 100 lots and 10 packages each. A lot's costs lie within the spread."""
    chance = random.Random(1)
    usual = {f"lot {lot}": chance.randint(100_000, 1_000_000) for lot in range(200)}
    bids = []
    for supplier in range(40):
        costs = {lot: round(usual[lot] * (1 + chance.uniform(-spread, spread))) for lot in chance.sample([*usual], 100)}
        offers = [{"bundle": [lot], "value": cost} for lot, cost in costs.items()]
        for _ in range(10):
            lots = chance.sample([*costs], chance.randint(2, 8))
            offers.append({"bundle": lots, "value": round(sum(map(costs.get, lots)) * chance.uniform(0.9, 1))})
        bids.append({"bidder": f"supplier {supplier}", "offers": offers})
    goods = [{"name": lot, "reserve": cost * 3 // 2} for lot, cost in usual.items()]
    return json.dumps({"title": "Benchmark", "direction": "buy", "decimals": 0, "goods": goods, "bids": bids}).encode()


def tenders() -> Figures:
    for spread in (0.2, 0.1, 0.05):
        yield f"Tender of 200 lots, costs within {spread:.0%}", close_and_verify(tender_file(spread), ".json")


def greedy_proofs() -> Figures:
    for name in OPTIMA:
        cleared, start = clear_file(read(DATA / name), 0), time.perf_counter()
        proved = cleared.with_proof(10).proved
        verdict = "the optimum" if proved.is_optimum else "a bound (target: the optimum, MISSED)"
        share = 1000 * cleared.clearing.welfare // proved.upper_bound / 10
        yield f"{name}: the greedy reaches {share}% of", f"{verdict}, proved in {time.perf_counter() - start:.2f} s"


def first_bids(path: Path, count: int) -> bytes:
    lines = path.read_bytes().splitlines()
    start = next(number for number, line in enumerate(lines) if line.rstrip().endswith(b"#"))
    return b"\n".join(lines[: start + count])


def sizes() -> Figures:
    """The first bids of each file, until the allocation and all payments are not proved within a minute."""
    for path in cats_files():
        reached = "none"
        for count in (100, 150, 200, 300, 400, 500, 600, 800, 1000):
            market, start = market_of(read_offers(first_bids(path, count))), time.perf_counter()
            try:
                clear(market, solver_seconds=MINUTE)
            except Unsolved:
                reached += f"; not {count:,}"
                break
            reached = f"{count:,} bids, in {time.perf_counter() - start:.1f} s"
        yield f"{path.stem}: proved within a minute", reached


def both_rules() -> Figures:
    for name in OPTIMA:
        files = read(DATA / name), read_offers((DATA / name).read_bytes())
        results = [(file.catalog.money, clear_file(file, 0).clearing) for file in files]
        figures = (f"{money(clearing.welfare)} and {money(clearing.revenue)}" for money, clearing in results)
        yield f"{name}: welfare and revenue, greedy; optimal", "; ".join(figures)


PARTS = {"highs": beside_highs, "tenders": tenders, "greedy": greedy_proofs, "sizes": sizes, "rules": both_rules}


def measure(parts: tuple[str, ...] = tuple(PARTS)) -> Figures:
    for part in parts:
        yield from PARTS[part]()


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"The parts are: {', '.join(PARTS)}.")
    for label, figure in measure(tuple(sys.argv[1:] or PARTS)):
        print(f"  {label:<72} {figure}", flush=True)

"""Payments in the core: python -m benchmarks.core [highs] [sizes] [textbook]

`highs` and `sizes` are the default. `textbook` takes a few minutes more. All times are CPU seconds.
"""

import sys
import time
from collections.abc import Mapping
from fractions import Fraction
from functools import cache

import highspy
import numpy as np

from benchmarks.figures import Figures, at_least
from tests.support import DATA, OPTIMA, faults_of, file_of, written
from truebid.domain.awards import OfferBook
from truebid.domain.catalog import Bid
from truebid.mechanism.lp import quiet_highs
from truebid.mechanism.markets import no_progress
from truebid.mechanism.optimal.awards.market import Award, AwardMarket
from truebid.mechanism.optimal.core import Core
from truebid.mechanism.optimal.searches import PlainSearch
from truebid.offline import clear_file
from truebid.refusals import Unsolved

SECONDS = 20
TICK = 1e-6
"""Of CATS matching."""


class Recorded(PlainSearch):
    """Keeps the losses of each round, so that HiGHS can be given the same ones."""

    def with_losses(self, losses: Mapping[int, Fraction], prove: bool = False) -> Award:
        self.rounds.append({bid: float(loss) * TICK for bid, loss in losses.items()})
        return super().with_losses(losses, prove)


class Allocator:
    """One HiGHS model for all solves, with no gap allowed. Premise: at most one offer of each bid can win."""

    def __init__(self, market: AwardMarket) -> None:
        offers = [(bid, offer) for bid, each in enumerate(market.bids) for offer in each.offers]
        self.bids = np.array([bid for bid, _ in offers])
        self.values = np.array([offer.value * TICK for _, offer in offers])
        self.highs, self.columns = quiet_highs(), np.arange(len(offers), dtype=np.int32)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        for supply in [*market.supplies, *[1] * len(market.bids)]:
            self.highs.addRow(0, supply, 0, [], [])
        for bid, offer in offers:
            rows = [*offer.bundle, len(market.supplies) + bid]
            self.highs.addCol(0, 0, 1, len(rows), rows, [*offer.bundle.values(), 1])
        self.highs.changeColsIntegrality(len(offers), self.columns, np.ones(len(offers), np.uint8))

    def best(self, losses: Mapping[int, float]) -> tuple[float, set[int]]:
        """Return the surplus, before the losses, and the winners."""
        costs = np.array([losses.get(bid, 0) for bid in self.bids.tolist()]) - self.values
        self.highs.changeColsCost(len(costs), self.columns, costs)
        self.highs.run()
        won = np.array(self.highs.getSolution().col_value) > 0.5
        return float(self.values[won].sum()), set(self.bids[won].tolist())

    def vcg(self) -> tuple[float, dict[int, float]]:
        surplus, winners = self.best({})
        return surplus, {bid: max(surplus - self.best({bid: 2 * surplus})[0], 0) for bid in sorted(winners)}


@cache
def matching() -> tuple[AwardMarket, list[dict[int, float]], float, float]:
    """Return the market, the losses of our rounds, our revenue, and our seconds for everything and its proof."""
    file = file_of(DATA / "cats" / "matching.txt", terms={"payments": "core"})
    market = OfferBook(file.catalog, list(map(Bid, file.asks, file.values))).award_market
    start = time.process_time()
    search = Recorded(market, 600, no_progress)
    search.rounds = []
    core = Core(search)
    core.settle()
    core.proof()
    revenue = float(search.best().surplus - sum(core.gains.values())) * TICK
    return market, search.rounds, revenue, time.process_time() - start


def beside_highs() -> Figures:
    market, rounds, revenue, ours = matching()
    yield f"CATS matching: {len(rounds)} rounds, to a revenue of {revenue:.2f}, with the proof", f"{ours:.1f} s"
    start, allocator = time.process_time(), Allocator(market)
    allocator.vcg()
    for losses in rounds:
        allocator.best(losses)
    theirs = time.process_time() - start
    yield f"HiGHS, given our rounds: {theirs:.1f} s", at_least(theirs / ours, 10)


def textbook() -> Figures:
    """Day and Cramton's procedure in floats: each round adds the one most violated set, and solves an LP and a QP."""
    market, _, revenue, ours = matching()
    start, allocator = time.process_time(), Allocator(market)
    surplus, vcg = allocator.vcg()
    gains, ceilings = vcg, []
    while True:
        other, winners = allocator.best(gains)
        left_out = [place for place, bid in enumerate(vcg) if bid not in winners]
        if sum(gain for bid, gain in gains.items() if bid not in winners) <= surplus - other + 1e-5:
            break
        ceilings.append((left_out, surplus - other))
        gains = dict(zip(vcg, nearest_of_largest(np.array([*vcg.values()]), ceilings), strict=True))
    theirs = time.process_time() - start
    assert abs(surplus - sum(gains.values()) - revenue) < 1e-2
    yield f"HiGHS, one set at a time: {len(ceilings) + 1} rounds, {theirs:.1f} s", at_least(theirs / ours, 10)


def nearest_of_largest(vcg: np.ndarray, ceilings: list[tuple[list[int], float]]) -> list[float]:
    highs, count = quiet_highs(), len(vcg)
    everyone = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), vcg)
    for members, at_most in ceilings:
        highs.addRow(0, at_most, len(members), members, np.ones(len(members)))
    highs.changeColsCost(count, everyone, -np.ones(count))
    highs.run()
    largest = highs.getSolution().col_value
    highs.addRow(sum(largest) - 1e-6, np.inf, count, everyone, np.ones(count))
    highs.changeColsCost(count, everyone, -vcg)
    highs.passHessian(count, count, highspy.HessianFormat.kTriangular, everyone, everyone, np.ones(count))
    highs.setOptionValue("qp_iteration_limit", 10_000)
    highs.run()
    return highs.getSolution().col_value if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else largest


def sizes() -> Figures:
    """The public files whose VCG payments are proved, and the made-up tenders."""
    for path in [*(DATA / name for name in OPTIMA), *sorted(DATA.parent.glob("awards/[fl]*-*.json"))]:
        file, start = file_of(path, terms={"payments": "core"}), time.process_time()
        try:
            record = written(clear_file(file, 0, solver_seconds=SECONDS))
        except Unsolved:
            yield f"{path.name}: {len(file.bidders):,} bidders", f"not within {SECONDS} s"
            continue
        cleared, result = time.process_time(), record["result"]
        assert not faults_of(record)
        size = f"{result['winners']:,} of {result['bids']:,} win, and {result['revenue']} is paid"
        yield (
            f"{path.name}: {size}; VCG {result['vcg_revenue']}",
            f"{cleared - start:.1f} s, verified in {time.process_time() - cleared:.1f} s",
        )


PARTS = {"highs": beside_highs, "sizes": sizes, "textbook": textbook}
DEFAULT = ("highs", "sizes")


def measure(parts: tuple[str, ...] = DEFAULT) -> Figures:
    for part in parts:
        yield from PARTS[part]()


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"The parts are: {', '.join(PARTS)}.")
    for label, figure in measure(tuple(sys.argv[1:] or DEFAULT)):
        print(f"  {label:<90} {figure}", flush=True)

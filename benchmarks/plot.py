"""Draws time against the number of bids."""

from functools import partial

from matplotlib import rcParams
from matplotlib.figure import Figure

from benchmarks.figures import Figures, best_seconds
from benchmarks.markets import random_market
from benchmarks.mechanism import seconds_to_clear_and_to_sort
from tests.support import ROOT
from truebid.mechanism.clearing import clear, compile_kernels

COUNTS = (10_000, 30_000, 100_000, 300_000, 1_000_000, 2_000_000)


def measure() -> Figures:
    compile_kernels()
    clearing, sorting = zip(*(seconds_to_clear_and_to_sort(count, count // 100, 5) for count in COUNTS), strict=True)
    tight = [best_seconds(partial(clear, random_market(count, count // 100), 10), 2) for count in COUNTS]
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "truebid"})
    figure = Figure((7, 3.8), layout="constrained")
    axes = figure.subplots()
    axes.loglog(COUNTS, tight, "o-", color="#5fb0a8", label="With the tight certificate")
    axes.loglog(COUNTS, clearing, "o-", color="#0f5c5a", label="Winners, all critical values, closed-form certificate")
    axes.loglog(COUNTS, sorting, "--", color="#839395", label="A stable argsort of as many floats")
    axes.set(xlabel="Bids, with one good for each 100 of them", ylabel="Seconds")
    axes.set_xticks(COUNTS, [f"{count:,}" for count in COUNTS], fontsize=8)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#eef2f2")
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(ROOT / "docs" / "scaling.svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    yield "Wrote", "docs/scaling.svg"

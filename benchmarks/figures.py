"""Timing, and how a figure stands against its target."""

import time
from collections.abc import Callable, Iterator

Figures = Iterator[tuple[str, str]]


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def at_most(ratio: float, target: float) -> str:
    return f"{ratio:.2f} times (target: at most {target:g}{'' if ratio <= target else ', MISSED'})"


def at_least(ratio: float, target: float) -> str:
    shown = f"{ratio:,.0f}" if ratio > 20 else f"{ratio:.2f}"
    return f"{shown} times (target: at least {target:,g}{'' if ratio >= target else ', MISSED'})"


def megabytes_under(megabytes: int, target: int) -> str:
    return f"{megabytes:,} MB (target: under {target:,}{'' if megabytes < target else ', MISSED'})"

"""Runs kernels on every core."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from truebid.mechanism.compiled import COMPILING, is_compiling
from truebid.mechanism.markets import Flags, Progress

Item = TypeVar("Item")

HEARTBEAT_SECONDS = 0.8
"""The longest that a caller's `Progress` hears nothing."""

_STRETCH = 2**15
"""Enough bids to be worth handing to a thread, and few enough to share the work evenly."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def beat(progress: Progress, stage: str, done: int = 0, total: int = 1) -> None:
    """Says that the stage goes on in other threads, or that they are waiting for the compiler."""
    progress(*((COMPILING, 0, 1) if is_compiling() else (stage, done, total)))


def in_stretches(work: Callable[[int, int], object], count: int, meanwhile: Callable[[], object] | None = None) -> None:
    """Calls work(start, end) on stretches that cover range(count). This thread joins in when `meanwhile` is done."""
    starts = iter(range(_STRETCH, count, _STRETCH))
    helpers = min(cores() - 1, count // _STRETCH // 2)

    def take_stretches() -> None:
        for start in starts:
            work(start, min(start + _STRETCH, count))

    work(0, 0)  # so that it is this thread that compiles, and says so
    with ThreadPoolExecutor(max(helpers, 1)) as pool:
        helping = [pool.submit(take_stretches) for _ in range(helpers)]
        if meanwhile:
            meanwhile()
        work(0, min(_STRETCH, count))
        take_stretches()
        for helper in helping:
            helper.result()


def watch(
    sources: Sequence[Iterable[Item]], receive: Callable[[Item], object], heartbeat: Callable[[], object], halted: Flags
) -> None:
    """Drains each source in a thread of its own. This thread receives the items, and beats when none comes.

    An exception in any of them sets halted[0], on which the sources must end soon, and is raised once they have.
    """
    arrivals: SimpleQueue[Any] = SimpleQueue()

    def drain(source: Iterable[Item]) -> None:
        for item in source:
            if halted[0]:
                return
            arrivals.put((item, None))

    with ThreadPoolExecutor(len(sources)) as pool:
        try:
            for source in sources:
                pool.submit(drain, source).add_done_callback(lambda ended: arrivals.put((None, ended)))
            for _ in sources:
                for item in _until_one_ends(arrivals, heartbeat):
                    receive(item)
        except BaseException:
            halted[0] = True
            raise


def watched(work: Callable[[], Item], heartbeat: Callable[[], object], halted: Flags) -> Item:
    """`watch` for one piece of work."""
    results: list[Item] = []
    watch([(work() for _ in range(1))], results.append, heartbeat, halted)
    return results[0]


def _until_one_ends(arrivals: SimpleQueue[Any], heartbeat: Callable[[], object]) -> Iterator[Any]:
    while True:
        try:
            item, ended = arrivals.get(timeout=HEARTBEAT_SECONDS)
        except Empty:
            heartbeat()
            continue
        if ended:
            ended.result()
            return
        yield item

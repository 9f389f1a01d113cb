"""The clock of a search. It reports progress and ends the search, but has no say in what the search does."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from fractions import Fraction
from hashlib import sha256
from math import ceil
from typing import Any, Self, TypeVar

from truebid.mechanism.markets import Progress
from truebid.mechanism.threads import cores
from truebid.refusals import Unsolved

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_BETWEEN_REPORTS = 0.1
_SAVED_FORMAT = "truebid-search/1"


class GaveUp(Unsolved):
    """A search ran out of time or memory. The message says how near it came."""

    percent: float | None = None
    """By how much the best allocation found may fall short: 0 if it is proved, and None if that is not known."""
    saved: dict[str, Any]
    """What the next search of the same market can go on from, as JSON. It tells of the bids."""

    @classmethod
    def of(cls, cause: Unsolved, percent: float | None, saved: dict[str, Any], is_proved: bool = False) -> Self:
        if is_proved:
            nearness = " The best allocation is proved, but not all of its payments."
        else:
            nearness = (
                "" if percent is None else f" The best allocation found is within {percent:g}% of the best possible."
            )
        refusal = cls(cause.reason + nearness)
        refusal.percent, refusal.saved = percent, saved
        return refusal


def percent_short(total: int, bound: int | Fraction) -> float:
    """By how much a total may fall short of the best. Rounded up to two figures, it tells nothing of any bid."""
    share = Fraction(100 * max(bound - total, 0)) / max(abs(Fraction(bound)), Fraction(abs(total) or 1))
    step = Fraction(1, 1000)
    while share > 100 * step:
        step *= 10
    return float(max(ceil(share / step), 1) * step)


def sealed(market: str, text: str) -> dict[str, Any]:
    """A search's findings, with a digest that binds them to a text that stands for the market."""
    digest = sha256("\n".join((_SAVED_FORMAT, market, text)).encode()).hexdigest()
    return {"digest": digest, "findings": text}


def opened(market: str, saved: object) -> str | None:
    """The text that `sealed` was given, unless it is damaged or of another market."""
    text = saved.get("findings") if isinstance(saved, dict) else None
    return text if isinstance(text, str) and text.isascii() and sealed(market, text) == saved else None


class Watch:
    def __init__(self, seconds: float, progress: Progress) -> None:
        self._seconds, self._progress = seconds, progress
        self._deadline = time.monotonic() + seconds
        self._next_report = 0.0
        self._stage, self._percent = "", 0

    def begin(self, stage: str) -> None:
        self._stage, self._percent, self._next_report = stage, 0, 0.0
        self.check()

    def reach(self, share: float) -> None:
        """The stage is done to this share. Only a percentage is told, since even a count would tell of the bids."""
        self._percent = max(self._percent, min(int(100 * share), 99))

    def is_due(self) -> bool:
        """Whether the next `report` calls the `Progress`."""
        return time.monotonic() >= self._next_report

    def report(self) -> None:
        """Calls the `Progress` if that is due, and raises whatever it raises."""
        if (now := time.monotonic()) >= self._next_report:
            self._progress(self._stage, self._percent, 100)
            self._next_report = now + _SECONDS_BETWEEN_REPORTS

    def check(self) -> None:
        """Reports, and raises `Unsolved` once the time is up."""
        self.report()
        if time.monotonic() >= self._deadline:
            raise Unsolved(f"The best allocation and its payments were not proved within {self._seconds:g} s.")


class _Halted(Exception):
    """Ends the work of a thread once another has failed, or the time is up."""


def on_every_core(
    work: Callable[[Item, Callable[[], None]], Result], items: Sequence[Item], watch: Watch, most_threads: int
) -> list[Result]:
    """Calls work(item, check) for each item, while this thread keeps the watch. `check` raises when work must end."""
    halted = threading.Event()

    def check() -> None:
        if halted.is_set():
            raise _Halted

    with ThreadPoolExecutor(min(cores(), most_threads), "search") as pool:
        try:
            futures = [pool.submit(work, item, check) for item in items]
            waiting = set(futures)
            while waiting:
                watch.check()
                ended, waiting = wait(waiting, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
                for future in ended:
                    future.result()
                watch.reach(1 - len(waiting) / len(futures))
        finally:
            halted.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]

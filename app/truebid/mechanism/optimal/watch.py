"""The clock of a search. It reports progress and ends the search, but has no say in what the search does."""

import time

from truebid.mechanism.markets import Progress
from truebid.refusals import Unsolved

_SECONDS_BETWEEN_REPORTS = 0.1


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

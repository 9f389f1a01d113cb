"""Packing LPs in HiGHS: maximise c x subject to A x <= b and 0 <= x <= u."""

import atexit
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from truebid.mechanism.markets import Floats

_TOP_COST = 1e4
_SECONDS_TO_STOP = 20
_SECONDS_BETWEEN_CHECKS = 0.1
_SHORT_ROWS, _SHORT_WORK = 1000, 5_000_000
"""The rows, and the iterations times entries, of a run that takes a small part of a second."""


class _Runs:
    """The solvers now running. One that returns to an interpreter that is shutting down would abort the process."""

    def __init__(self) -> None:
        self._solvers: list[Any] = []
        self._changed = threading.Condition()
        self._stopped = False

    def run(self, highs: Any) -> bool:
        """False if the process is on its way out."""
        with self._changed:
            if self._stopped:
                return False
            self._solvers.append(highs)
        try:
            _run_in_this_thread(highs)
        finally:
            with self._changed:
                self._solvers.remove(highs)
                self._changed.notify_all()
        return True

    def stop(self) -> None:
        with self._changed:
            self._stopped = True
            for highs in self._solvers:
                highs.setOptionValue("time_limit", 0.0)
            self._changed.wait_for(lambda: not self._solvers, _SECONDS_TO_STOP)


_runs = _Runs()
atexit.register(_runs.stop)


def quiet_highs() -> Any:
    """A solver that prints nothing. Its simplex method is serial, so it takes the same steps in every run."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, setting in {"output_flag": False, "parallel": "off", "small_matrix_value": 1e-12}.items():
        highs.setOptionValue(option, setting)
    return highs


def _run_in_this_thread(highs: Any) -> None:
    """Leaves HiGHS's thread pool as it was, since the program that calls us may use highspy too.

    HiGHS makes the pool at a thread's first run, and then refuses any run that asks for another count of threads.
    """
    pool_size = highs.getThreadSchedulerNumThreads()
    highs.setOptionValue("threads", pool_size or 1)
    try:
        highs.run()
    finally:
        if not pool_size:
            highs.resetThreadScheduler(False)


def run_checked(highs: Any, check: Callable[[], None]) -> None:
    """Runs the solver to its end, calling `check` several times a second. An exception from that stops the solver.

    A long run moves to a thread, at a count of iterations and not at a time, so every run takes the same steps.
    """
    check()
    if highs.getNumRow() <= _SHORT_ROWS:
        highs.setOptionValue("simplex_iteration_limit", _SHORT_WORK // (highs.getNumNz() + 10 * highs.getNumRow() + 1))
        _run_in_this_thread(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
            return
    highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
    thread = threading.Thread(target=_runs.run, args=(highs,), name="highs", daemon=True)
    thread.start()
    try:
        thread.join(_SECONDS_BETWEEN_CHECKS)
        while thread.is_alive():
            check()
            thread.join(_SECONDS_BETWEEN_CHECKS)
    except BaseException:
        highs.setOptionValue("time_limit", 0.0)
        thread.join(_SECONDS_TO_STOP)
        raise


class Relaxation(NamedTuple):
    value: float
    prices: Floats
    """The dual value of each row."""


class PackingProgram:
    """An LP that grows by columns. Rows and costs are scaled inside, since HiGHS's tolerances are absolute."""

    def __init__(self, limits: NDArray[Any], top_cost: float) -> None:
        """`limits` is b, all positive; `top_cost` is about the most that any one column can add to the value."""
        self._limits = limits.astype(np.float64)
        self._cost_scale = _TOP_COST / top_cost
        self._highs = quiet_highs()
        rows, nothing = len(limits), np.zeros(0, np.int32)
        self._highs.addRows(rows, np.full(rows, -np.inf), np.ones(rows), 0, nothing, nothing, np.zeros(0))

    def add_columns(
        self, costs: NDArray[Any], uppers: Floats, starts: NDArray[Any], rows: NDArray[Any], entries: NDArray[Any]
    ) -> None:
        """Column j has entries[k] in rows[k], for k from starts[j] up to starts[j + 1]."""
        self._highs.addCols(
            len(costs),
            costs * -self._cost_scale,
            np.zeros(len(costs)),
            uppers,
            len(rows),
            starts[:-1].astype(np.int32),
            rows.astype(np.int32),
            entries / self._limits[rows],
        )

    def solve(self, deadline: float) -> Relaxation | None:
        """The optimum, or None if HiGHS has not found it by this time on the `time.monotonic` clock."""
        seconds = deadline - time.monotonic()
        if seconds <= 0:
            return None
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)  # its clock spans all runs
        if not _runs.run(self._highs) or self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        duals = np.maximum(-np.asarray(self._highs.getSolution().row_dual), 0)
        return Relaxation(-self._highs.getObjectiveValue() / self._cost_scale, duals / self._limits / self._cost_scale)

    def solution(self) -> Floats:
        """x, after a `solve` that found the optimum."""
        return np.asarray(self._highs.getSolution().col_value)

"""Kernels: functions that Python interprets while the work is small, and that Numba compiles once it is not.

Loading Numba takes about a second and a first compilation many more, which a small market need not wait for. Both
ways give the same answers, provided that no kernel relies on a word's overflow.
"""

import functools
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np

from truebid.mechanism.markets import Progress, no_progress

Function = TypeVar("Function", bound=Callable[..., Any])
Factors = tuple[int, int, int, int]

COMPILING = "Compiling, which only a first run needs"
"""The stage that `Progress` is told of."""

_MOST_INTERPRETED = 200_000
"""The numbers in one call's arrays."""


@dataclass
class _Process:
    seconds_to_interpret: float = 0.5
    """What is left of them. Any more would be better spent on loading the machine code."""
    compilations: int = 0


_process = _Process()
_progress = ContextVar[Progress]("progress", default=no_progress)
parts: dict[Callable[..., Any], bool] = {}
"""What a kernel may call, and whether its code is always copied into the caller."""


def kernel(function: Function) -> Function:
    """A function of numbers, arrays and named tuples of those, which allocates nothing. Compiled, it frees the GIL."""

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        if _process.seconds_to_interpret > 0 and _count(arguments) <= _MOST_INTERPRETED:
            start = time.thread_time()
            result = function(*map(_plain, arguments))
            _process.seconds_to_interpret -= time.thread_time() - start
            return result
        from truebid.mechanism.compiler import machine_code

        stop_interpreting()
        return machine_code(function)(*arguments)

    return cast(Function, call)


def subroutine(function: Function) -> Function:
    """A part of a kernel, which only kernels may call."""
    parts[function] = False
    return function


def inlined(function: Function) -> Function:
    """A subroutine in a hot loop, where a call would copy every array in its named tuples. It is slower to compile."""
    parts[function] = True
    return function


def stop_interpreting() -> None:
    """From now on this process compiles each kernel that it calls, however small the work."""
    _process.seconds_to_interpret = 0


@contextmanager
def announcing(progress: Progress) -> Iterator[None]:
    """Tells `progress` whenever this thread begins to compile a kernel."""
    token = _progress.set(progress)
    try:
        yield
    finally:
        _progress.reset(token)


@contextmanager
def compilation() -> Iterator[None]:
    _progress.get()(COMPILING, 0, 1)
    _process.compilations += 1
    try:
        yield
    finally:
        _process.compilations -= 1


def is_compiling() -> bool:
    """In any thread."""
    return _process.compilations > 0


def compare_products(left: Factors, right: Factors) -> int:
    """The sign of the difference between two products of non-negative words. In a kernel it takes 256 bits."""
    difference = math.prod(left) - math.prod(right)
    return (difference > 0) - (difference < 0)


def prefetch(array: Any, index: int) -> None:
    """In machine code: starts to load array[index], so that a scan in rank order does not wait for memory."""


def _count(value: Any) -> int:
    return sum(map(_count, value)) if isinstance(value, tuple) else getattr(value, "size", 1)


def _plain(value: Any) -> Any:
    """Views that yield Python's own numbers, which are faster than NumPy's and do not wrap round at 32 bits."""
    if isinstance(value, np.ndarray):
        return value.data if value.ndim == 1 else [row.data for row in value]
    if isinstance(value, tuple):
        return type(value)(*map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value

"""Kernels: functions that Python interprets while the work is small, and that Numba compiles once it is not.

Loading Numba takes about a second and a first compilation many more, which a small market need not wait for. Both
ways give the same answers, provided that no kernel relies on a word's overflow.
"""

import functools
import time
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from truebid.mechanism.kernel_parts import (
    COMPILING,
    Function,
    announcing,
    compare_products,
    inlined,
    is_compiling,
    prefetch,
    subroutine,
)

__all__ = [
    "COMPILING",
    "announcing",
    "compare_products",
    "inlined",
    "is_compiling",
    "kernel",
    "prefetch",
    "stop_interpreting",
    "subroutine",
]

_MOST_INTERPRETED = 200_000
"""A call whose arrays hold more numbers than this is always compiled."""


@dataclass
class _Process:
    seconds_to_interpret: float = 0.5
    """How much longer this process may interpret kernels. Beyond that, loading the machine code is quicker."""


_process = _Process()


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


def stop_interpreting() -> None:
    """From now on this process compiles each kernel that it calls, however small the work."""
    _process.seconds_to_interpret = 0


def _count(value: Any) -> int:
    return sum(map(_count, value)) if isinstance(value, tuple) else getattr(value, "size", 1)


def _plain(value: Any) -> Any:
    """Views that yield Python's own numbers, which are faster than NumPy's and do not wrap round at 32 bits."""
    if isinstance(value, np.ndarray):
        return value.data if value.ndim == 1 else [row.data for row in value]
    if isinstance(value, tuple):
        return type(value)(*map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value

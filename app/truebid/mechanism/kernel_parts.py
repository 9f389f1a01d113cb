"""What the interpreter and the compiler of kernels share: the functions that a kernel may call, and who is told of
a compilation."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from truebid.mechanism.markets import Progress, no_progress

Function = TypeVar("Function", bound=Callable[..., Any])
Factors = tuple[int, int, int, int]

COMPILING = "Compiling, which only a first run needs"
"""The stage that `Progress` is told of."""

parts: dict[Callable[..., Any], bool] = {}
"""The functions that a kernel may call, and for each whether its code is always copied into the caller."""

_progress = ContextVar[Progress]("progress", default=no_progress)
_compilations: list[None] = []
"""One item for each compilation under way."""


def subroutine(function: Function) -> Function:
    """A part of a kernel, which only kernels may call."""
    parts[function] = False
    return function


def inlined(function: Function) -> Function:
    """A subroutine in a hot loop, where a call would copy every array in its named tuples. It is slower to compile."""
    parts[function] = True
    return function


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
    """Wraps the compilation of one kernel."""
    _progress.get()(COMPILING, 0, 1)
    _compilations.append(None)
    try:
        yield
    finally:
        _compilations.pop()


def is_compiling() -> bool:
    """Whether any thread of this process is compiling a kernel."""
    return bool(_compilations)


def compare_products(left: Factors, right: Factors) -> int:
    """The sign of the difference between two products of non-negative words. In a kernel it takes 256 bits."""
    difference = math.prod(left) - math.prod(right)
    return (difference > 0) - (difference < 0)


def prefetch(array: Any, index: int) -> None:
    """In machine code: starts to load array[index], so that a scan in rank order does not wait for memory."""

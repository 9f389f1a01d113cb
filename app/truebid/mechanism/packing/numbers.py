"""A caller's numbers and matrices, checked and made exact. A float stands for the decimal that Python prints for it."""

import math
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from truebid.mechanism.markets import Floats, Ints, ints
from truebid.refusals import Invalid

Wholes = NDArray[np.object_]
"""Python's unbounded integers."""

SMALLEST, LARGEST = 1e-30, 1e30
"""Within these, no float that ranks a column or proposes a price can overflow."""


class Entries(NamedTuple):
    """The non-zero entries of a matrix, column by column."""

    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    numbers: NDArray[Any]


def as_numbers(numbers: object, name: str) -> NDArray[Any]:
    try:
        array = np.asarray(numbers)
    except ValueError:
        raise Invalid("Its rows differ in length.", name) from None
    if array.dtype.kind == "b":
        return array.astype(np.int64)
    if array.dtype.kind in "iuf" or all(isinstance(number, Real | Decimal) for number in array.flat):
        return array
    raise Invalid("Give real numbers.", name)


def entries_of(matrix: Any) -> Entries:
    """From anything that NumPy takes for a matrix, or that has SciPy's `tocsc`."""
    if hasattr(matrix, "tocsc"):
        matrix = matrix.tocsc(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        columns = np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))
        return Entries(matrix.shape, ints(matrix.indices), ints(columns), as_numbers(matrix.data, "A"))
    if isinstance(matrix, Entries):
        return matrix
    dense = as_numbers(matrix, "A")
    if dense.ndim != 2:
        raise Invalid("Give a matrix, with a row for each limit and a column for each variable.", "A")
    columns, rows = np.nonzero(dense.T)
    return Entries((dense.shape[0], dense.shape[1]), ints(rows), ints(columns), dense[rows, columns])


def checked(numbers: NDArray[Any], what: str, place: Callable[[int], str], infinite: bool = False) -> Floats:
    """The numbers as floats. Refuses the first that is negative, not a number or out of range."""
    rough = np.array([_rough(number) for number in numbers] if numbers.dtype == object else numbers, np.float64)
    in_range = ((rough >= SMALLEST) & (rough <= LARGEST)) | (numbers == 0) | (infinite & (rough == np.inf))
    for index in np.flatnonzero(~in_range)[:1].tolist():
        if rough[index] < 0:
            raise Invalid(f"The {what} is {rough[index]:g}, but a packing program has none below 0.", place(index))
        raise Invalid(f"The {what} is {rough[index]:g}; it must be 0, or from 1e-30 to 1e30.", place(index))
    return rough


def _rough(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        return sys.float_info.max if number > 0 else -math.inf


def exact(number: Any) -> Fraction:
    return Fraction(Decimal(str(number))) if isinstance(number, float | np.floating) else Fraction(number)


def over_one_denominator(*arrays: NDArray[Any]) -> tuple[int, list[Wholes]]:
    """The least common denominator of all these finite numbers, and each array's numerators."""
    distinct = [np.unique(array, return_inverse=True) for array in arrays]
    fractions = [list(map(exact, found if found.dtype.kind == "f" else found.tolist())) for found, _ in distinct]
    common = math.lcm(*{number.denominator for numbers in fractions for number in numbers})
    return common, [
        np.array([number.numerator * (common // number.denominator) for number in numbers], object)[places]
        for numbers, (_, places) in zip(fractions, distinct, strict=True)
    ]

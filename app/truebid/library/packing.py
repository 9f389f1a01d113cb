"""The function `truebid.pack`, which solves a packing program greedily."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from truebid.mechanism.packing import Packing


def pack(
    c: object,
    A: object,
    b: object,
    u: object = 1,
    *,
    seconds: float = 10,
    row_names: Sequence[str] | None = None,
    column_names: Sequence[str] | None = None,
) -> "Packing":
    """A good solution of: maximise c x subject to A x <= b, with each x_j in {0, ..., u_j}; and a bound on the best.

    docs/packing.md describes the arguments. Raises `Invalid` if this is not a packing program.
    """
    from truebid.mechanism import packing

    return packing.pack(c, A, b, u, seconds=seconds, row_names=row_names, column_names=column_names)

"""What the mechanism is asked and what it answers. Money is in ticks, and bids are in order of arrival."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Final, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from truebid.mechanism.rules import Rule

Ints = NDArray[np.int64]
Indices = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

Progress = Callable[[str, int, int], None]
"""Told the stage's name, how much of it is done, and how much there is."""

NOBODY = -1
UNLIMITED = 2**62
"""The capacity of a link or node that has none."""

_LAYOUT: Final = ("C_CONTIGUOUS", "WRITEABLE", "ALIGNED")


def no_progress(stage: str, done: int, total: int) -> None:
    """The `Progress` of a caller who shows none."""


def ints(numbers: ArrayLike) -> Ints:
    """Kernels are compiled per array type, so every array is given one layout."""
    return np.require(numbers, np.int64, _LAYOUT)


def indices(numbers: ArrayLike) -> Indices:
    return np.require(numbers, np.int32, _LAYOUT)


def offsets(counts: ArrayLike) -> Ints:
    """Where each of these consecutive stretches starts, and where the last one ends."""
    return ints(np.concatenate(([0], np.cumsum(counts, dtype=np.int64))))


def exact_sum(numbers: Ints) -> int:
    """The sum of non-negative words, which may itself pass 2^63."""
    return (int(np.sum(numbers >> 32)) << 32) + int(np.sum(numbers & 0xFFFFFFFF))


class Bundles(NamedTuple):
    """Bid j offers values[j] for quantities[k] of goods[k], for k from starts[j] up to starts[j + 1]."""

    starts: Ints
    goods: Indices
    quantities: Indices
    values: Ints

    @classmethod
    def of(cls, bids: Iterable[tuple[Mapping[int, int], int]]) -> Self:
        """From pairs of a bundle, {good: quantity}, and a value."""
        pairs = list(bids)
        return cls(
            offsets([len(bundle) for bundle, _ in pairs]),
            indices([good for bundle, _ in pairs for good in bundle]),
            indices([quantity for bundle, _ in pairs for quantity in bundle.values()]),
            ints([value for _, value in pairs]),
        )


@dataclass(frozen=True)
class GoodsMarket:
    """Premise: no bundle is empty, repeats a good or exceeds a supply, and no value is below its reserve."""

    rule: Rule
    supplies: Ints
    reserves: Ints
    reference_prices: Ints
    bids: Bundles


class Demands(NamedTuple):
    """Bid j offers values[j] for amounts[j] along one path from sources[j] to targets[j]."""

    sources: Ints
    targets: Ints
    amounts: Ints
    values: Ints


@dataclass(frozen=True)
class NetworkMarket:
    """Resources are the links and then the nodes. Premise: every bid has a route in the empty network."""

    directed: bool
    link_sources: Ints
    link_targets: Ints
    capacities: Ints
    reserve: int
    bids: Demands


Market = GoodsMarket | NetworkMarket


@dataclass(frozen=True)
class Certificate:
    """No allocation is worth more than `upper_bound`. Resource e is priced at prices[e] / 10^digits ticks."""

    prices: Ints
    digits: int
    upper_bound: int
    method: str


@dataclass(frozen=True)
class Clearing:
    won: Flags
    critical_values: NDArray[Any]
    """Words, or Python integers if a loser's critical value passes 2^62."""
    contested: Indices
    """The resource whose shortage set each bid's critical value; NOBODY where the reserve or nothing did."""
    sold: Ints
    welfare: int
    revenue: int
    guarantee: Fraction | None
    certificate: Certificate
    paths: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """On a network, each winner's links from its source."""

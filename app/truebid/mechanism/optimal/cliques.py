"""Finds cliques of which a fractional allocation takes more than one offer. A set of offers is the bits of a number."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from truebid.mechanism.markets import Flags, Floats, ints
from truebid.mechanism.optimal.matrix import Cut, Exact, Matrix

_MOST_SEEDS = 600
_LEAST_EXCESS = 0.02
_CACHED = 20_000


def _bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class Conflicts:
    def __init__(self, matrix: Matrix, check: Callable[[], None]) -> None:
        self._matrix, self._check = matrix, check
        self._rivals: dict[int, int] = {}
        self._shut_out = lru_cache(_CACHED)(self._find_shut_out)

    def _find_shut_out(self, row: int, quantity: int) -> int:
        offers, quantities = self._matrix.by_row.line(row)
        flags = np.zeros(self._matrix.count, np.bool_)
        flags[offers[quantities > self._matrix.supplies[row] - quantity]] = True
        return _bits(flags)

    def rivals(self, offer: int) -> int:
        """The other offers that do not fit beside this one."""
        if offer not in self._rivals:
            self._check()
            rivals = 0
            for row, quantity in self._matrix.ask(offer).items():
                rivals |= self._shut_out(row, quantity)
            self._rivals[offer] = rivals & ~(1 << offer)
        return self._rivals[offer]

    def _flags(self, bits: int) -> Flags:
        count = self._matrix.count
        packed = np.frombuffer(bits.to_bytes(count // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=count, bitorder="little").view(np.bool_)

    def violated(self, shares: Floats, gains: Exact, most: int) -> list[Cut]:
        """Up to `most` cliques, the most violated first, each grown until no other offer can join."""
        seeds = np.flatnonzero((shares > 1e-6) & (shares < 1 - 1e-6))
        seeds = seeds[np.argsort(-shares[seeds], kind="stable")][:_MOST_SEEDS]
        weights = shares[seeds].tolist()
        rivals = [_bits(self._flags(self.rivals(seed))[seeds]) for seed in seeds.tolist()]
        found: dict[tuple[int, ...], float] = {}
        for first, candidates in enumerate(rivals):
            members, weight = [first], weights[first]
            while candidates:
                heaviest = (candidates & -candidates).bit_length() - 1
                members.append(heaviest)
                weight += weights[heaviest]
                candidates &= rivals[heaviest]
            if weight > 1 + _LEAST_EXCESS:
                found[tuple(sorted(members))] = weight
        chosen = sorted(found, key=lambda members: -found[members])[:most]
        return [self._grown(seeds[list(members)].tolist(), gains) for members in chosen]

    def _grown(self, members: list[int], gains: Exact) -> Cut:
        """Grows a clique. The offers that are nearest to winning join first."""
        self._check()
        common = -1
        for member in members:
            common &= self.rivals(member)
        candidates = np.flatnonzero(self._flags(common))
        for offer in candidates[np.argsort(-gains[candidates], kind="stable")].tolist():
            if common >> offer & 1:
                members.append(offer)
                common &= self.rivals(offer)
        return Cut(ints(sorted(members)), np.ones(len(members), np.int64), 1)

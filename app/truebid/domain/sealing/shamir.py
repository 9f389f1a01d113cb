"""Shamir's secret sharing, byte by byte, in AES's field GF(2^8). Addition in that field is exclusive or."""

from collections.abc import Mapping, Sequence


def share(coefficients: Sequence[bytes], x: int) -> bytes:
    """Return the polynomial's value at x. The first coefficient is the constant, which is the secret."""
    size, total = len(coefficients[0]), 0
    for coefficient in reversed(coefficients):
        total = _times(total, x, size) ^ int.from_bytes(coefficient)
    return total.to_bytes(size)


def recover(shares: Mapping[int, bytes]) -> bytes:
    """Return the constant of the polynomial that has these values, by Lagrange's formula."""
    size, total = len(next(iter(shares.values()))), 0
    for x, value in shares.items():
        weight = 1
        for other in shares.keys() - {x}:
            weight = _times(_times(weight, other), _INVERSES[other ^ x])
        total ^= _times(int.from_bytes(value), weight, size)
    return total.to_bytes(size)


def _times(elements: int, factor: int, size: int = 1) -> int:
    """Multiply each byte of a number by the factor. Only the factor, which is public, decides a branch."""
    ones, product = int.from_bytes(b"\1" * size), 0
    while factor:
        if factor & 1:
            product ^= elements
        elements = (elements & ones * 0x7F) << 1 ^ (elements >> 7 & ones) * 0x1B
        factor >>= 1
    return product


_INVERSES = {x: next(y for y in range(256) if _times(y, x) == 1) for x in range(1, 8)}
"""Keyholders are numbered from 1 to 7, and so is the sum of any two."""

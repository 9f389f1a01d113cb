"""Opens an envelope, which docs/sealing.md specifies."""

from functools import reduce
from operator import xor

from . import aes_gcm, hpke
from .aes_gcm import INVERSES, TAG_SIZE, multiply

LOCK_SIZE, PADDING = 80, 1024


def seed_of(keys: list[bytes], released: dict[int, bytes], context: bytes, envelope: bytes) -> bytes | None:
    """Recover the seed with exactly a quorum's private keys, by keyholder from 1. None if a lock does not open."""
    terms = []
    for x, private_key in released.items():
        share = hpke.unseal(private_key, keys[x - 1], context, envelope[(x - 1) * LOCK_SIZE : x * LOCK_SIZE])
        if share is None or len(share) != 32:
            return None
        factors = (multiply(other, INVERSES[other ^ x]) for other in released if other != x)
        terms.append(_scaled(share, reduce(multiply, factors, 1)))
    return _sum(terms)


def has_locks_of(keys: list[bytes], quorum: int, context: bytes, envelope: bytes, seed: bytes) -> bool:
    """Whether sealing with this seed makes every one of the envelope's locks, to the byte."""
    coefficients = [hpke.hkdf(context, seed, b"coefficient %d" % power, 32) for power in range(1, quorum)]
    for x, key in enumerate(keys, 1):
        terms, power = [seed], 1
        for coefficient in coefficients:
            terms.append(_scaled(coefficient, power := multiply(power, x)))
        lock = hpke.seal(key, context, _sum(terms), hpke.hkdf(context, seed, b"ephemeral %d" % x, 32))
        if lock != envelope[(x - 1) * LOCK_SIZE : x * LOCK_SIZE]:
            return False
    return True


def text_of(keyholders: int, context: bytes, envelope: bytes, seed: bytes) -> bytes | None:
    """Return the padded text of the body. It need not be sealed again, as under one key and nonce only this has it."""
    body = envelope[keyholders * LOCK_SIZE :]
    if len(body) % PADDING != TAG_SIZE:
        return None
    return aes_gcm.decrypt(hpke.hkdf(context, seed, b"body", 16), bytes(12), body)


def _scaled(elements: bytes, factor: int) -> bytes:
    return bytes(multiply(element, factor) for element in elements)


def _sum(terms: list[bytes]) -> bytes:
    return bytes(reduce(xor, column) for column in zip(*terms, strict=True))

"""Seals a bid's text in an envelope, and opens it. An envelope is one lock for each keyholder, and then the body."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from truebid.domain.sealing import hpke, shamir

SEED_SIZE, LOCK_SIZE, TAG_SIZE, PADDING = 32, 80, 16, 1024

_NONCE = bytes(12)
"""A seed seals one text only, so its key never meets this nonce twice."""


class Opened(NamedTuple):
    seed: bytes
    text: bytes
    """With its padding."""


class Locks(NamedTuple):
    """Whom an auction's envelopes are sealed to."""

    keys: Sequence[bytes]
    """The keyholders' X25519 public keys. Keyholder x has `keys[x - 1]`."""
    quorum: int

    def text_size(self, envelope: bytes) -> int | None:
        """Return the size of the padded text, or None if no envelope has this length."""
        size = len(envelope) - LOCK_SIZE * len(self.keys) - TAG_SIZE
        return size if size > 0 and size % PADDING == 0 else None

    def seal(self, context: bytes, seed: bytes, text: bytes) -> bytes:
        """The seed must be random, and must never seal another text."""
        derive = _derivation(context, seed)
        coefficients = [seed, *(derive(f"coefficient {power}", SEED_SIZE) for power in range(1, self.quorum))]
        locks = [
            hpke.seal(key, context, shamir.share(coefficients, x), derive(f"ephemeral {x}", 32))
            for x, key in enumerate(self.keys, 1)
        ]
        return b"".join(locks) + AESGCM(derive("body", 16)).encrypt(_NONCE, text + b" " * (-len(text) % PADDING), None)

    def open(self, context: bytes, envelope: bytes, released: Mapping[int, X25519PrivateKey]) -> Opened | None:
        """Open with a quorum's private keys, by keyholder. Every quorum gets the same answer, or every one None."""
        shares = {}
        for x, key in list(released.items())[: self.quorum]:
            share = hpke.unseal(key, context, envelope[LOCK_SIZE * (x - 1) : LOCK_SIZE * x])
            if share is None or len(share) != SEED_SIZE:
                return None
            shares[x] = share
        seed = shamir.recover(shares)
        text = self.read(context, envelope, seed)
        return None if text is None else Opened(seed, text)

    def read(self, context: bytes, envelope: bytes, seed: bytes) -> bytes | None:
        """Return the text, if sealing it again with this seed gives the very same envelope."""
        body = envelope[LOCK_SIZE * len(self.keys) :]
        try:
            text = AESGCM(_derivation(context, seed)("body", 16)).decrypt(_NONCE, body, None)
        except InvalidTag:
            return None
        return text if self.seal(context, seed, text) == envelope else None


def _derivation(context: bytes, seed: bytes) -> Callable[[str, int], bytes]:
    key = hpke.extract(context, seed)
    return lambda label, size: hpke.expand(key, label.encode(), size)

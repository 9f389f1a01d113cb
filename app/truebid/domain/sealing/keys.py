"""A keyholder's keys: X25519, which it gives up after the close, and Ed25519, with which it signs."""

from contextlib import suppress
from typing import NamedTuple

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey

from truebid.domain.sealing.digests import labeled_hash, short_form

TOKEN_PREFIX = "tbk_"

_PRIME = 2**255 - 19
_EDWARDS_D = -121665 * pow(121666, -1, _PRIME) % _PRIME
_ORDER = 2**252 + 27742317777372353535851937790883648493
_MINUS_ONE = X25519PrivateKey.from_private_bytes((5 * _ORDER - 1).to_bytes(32, "little"))
"""A multiple of 8 that is -1 modulo the order. It leaves a public key as it is, and changes any other point."""


class Release(NamedTuple):
    private_key: bytes
    signature: bytes
    """Over the 32 bytes of the list's digest."""
    terms_signature: bytes | None = None
    """Over `digests.terms_statement`. Truebid's own tools always give it."""

    def document(self) -> dict[str, str]:
        return {name: field.hex() for name, field in self._asdict().items() if field}


def fingerprint(key: str, signing_key: str) -> str:
    """Return the short name of a keyholder's two public keys, which are given in hex."""
    return short_form(labeled_hash("truebid-keyholder/1", key, signing_key))


def public_key(private_key: bytes) -> bytes:
    return X25519PrivateKey.from_private_bytes(private_key).public_key().public_bytes_raw()


def public_signing_key(private_signing_key: bytes) -> bytes:
    return Ed25519PrivateKey.from_private_bytes(private_signing_key).public_key().public_bytes_raw()


def sign(private_signing_key: bytes, digest: bytes) -> bytes:
    return Ed25519PrivateKey.from_private_bytes(private_signing_key).sign(digest)


def has_signed(signing_key: bytes, digest: bytes, signature: bytes) -> bool:
    with suppress(InvalidSignature):
        Ed25519PublicKey.from_public_bytes(signing_key).verify(signature, digest)
        return True
    return False


def token_for(private_signing_key: bytes, auction_id: str) -> str:
    """Return a keyholder's bearer token for an auction. It is a signature, so the server need store nothing."""
    return TOKEN_PREFIX + sign(private_signing_key, _token_digest(auction_id)).hex()


def is_token_of(signing_key: bytes, auction_id: str, token: str) -> bool:
    with suppress(ValueError):
        return has_signed(signing_key, _token_digest(auction_id), bytes.fromhex(token.removeprefix(TOKEN_PREFIX)))
    return False


def is_usable_key(key: bytes) -> bool:
    """Whether these bytes are an X25519 key of prime order, in its one spelling, as an honestly made key is."""
    with suppress(ValueError):
        return _MINUS_ONE.exchange(X25519PublicKey.from_public_bytes(key)) == key
    return False


def is_usable_signing_key(key: bytes) -> bool:
    """Whether these bytes are a point of Ed25519, and not one of small order, for which anybody could sign."""
    y = int.from_bytes(key, "little") % 2**255
    x_squared = (y * y - 1) * pow(_EDWARDS_D * y * y + 1, -1, _PRIME)
    if y >= _PRIME or pow(x_squared, (_PRIME - 1) // 2, _PRIME) != 1:
        return False
    same_point_in_x25519 = (1 + y) * pow(1 - y, -1, _PRIME) % _PRIME
    return is_usable_key(same_point_in_x25519.to_bytes(32, "little"))


def _token_digest(auction_id: str) -> bytes:
    return labeled_hash("truebid-keyholder-token/1", auction_id)

"""RFC 9180's single-shot base mode, with DHKEM(X25519, HKDF-SHA256), HKDF-SHA256 and AES-128-GCM.

`cryptography` has HPKE too, but picks the ephemeral key itself. An envelope must be the same when it is sealed again,
so here the caller gives the bytes from which that key is derived.
"""

import hmac
from functools import lru_cache

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

KEY_SIZE = 32

_KEM = b"KEM\x00\x20"
_SUITE = b"HPKE\x00\x20\x00\x01\x00\x01"
_BASE_MODE = b"\x00"


def extract(salt: bytes, material: bytes) -> bytes:
    """HKDF-Extract with SHA-256."""
    return hmac.digest(salt, material, "sha256")


def expand(key: bytes, info: bytes, size: int) -> bytes:
    """HKDF-Expand with SHA-256, for at most 32 bytes."""
    return hmac.digest(key, info + b"\x01", "sha256")[:size]


def derive_key(material: bytes) -> X25519PrivateKey:
    """The RFC's DeriveKeyPair."""
    key = _labeled_extract(_KEM, b"", b"dkp_prk", material)
    return X25519PrivateKey.from_private_bytes(_labeled_expand(_KEM, key, b"sk", b"", KEY_SIZE))


def seal(recipient: bytes, info: bytes, text: bytes, ephemeral_material: bytes, aad: bytes = b"") -> bytes:
    """Encrypt to a public key. Return `enc` and then the ciphertext. Raise ValueError for a key of small order."""
    ephemeral = derive_key(ephemeral_material)
    enc = ephemeral.public_key().public_bytes_raw()
    cipher, nonce = _key_schedule(
        ephemeral.exchange(X25519PublicKey.from_public_bytes(recipient)), enc + recipient, info
    )
    return enc + cipher.encrypt(nonce, text, aad)


def unseal(key: X25519PrivateKey, info: bytes, sealed: bytes, aad: bytes = b"") -> bytes | None:
    """Decrypt what `seal` made. Return None if it was made for another key or info, or was changed."""
    enc, recipient = sealed[:KEY_SIZE], key.public_key().public_bytes_raw()
    try:
        cipher, nonce = _key_schedule(key.exchange(X25519PublicKey.from_public_bytes(enc)), enc + recipient, info)
        return cipher.decrypt(nonce, sealed[KEY_SIZE:], aad)
    except (ValueError, InvalidTag):  # `exchange` refuses a result of zeros, as the RFC's section 7.1.4 requires
        return None


def _key_schedule(exchanged: bytes, kem_context: bytes, info: bytes) -> tuple[AESGCM, bytes]:
    """Return the cipher and the nonce of the first message, from the result of the key exchange."""
    shared = _labeled_expand(
        _KEM, _labeled_extract(_KEM, b"", b"eae_prk", exchanged), b"shared_secret", kem_context, 32
    )
    secret, context = _labeled_extract(_SUITE, shared, b"secret", b""), _schedule_context(info)
    key = _labeled_expand(_SUITE, secret, b"key", context, 16)
    return AESGCM(key), _labeled_expand(_SUITE, secret, b"base_nonce", context, 12)


@lru_cache(maxsize=16)
def _schedule_context(info: bytes) -> bytes:
    no_psk = _labeled_extract(_SUITE, b"", b"psk_id_hash", b"")
    return _BASE_MODE + no_psk + _labeled_extract(_SUITE, b"", b"info_hash", info)


def _labeled_extract(suite: bytes, salt: bytes, label: bytes, material: bytes) -> bytes:
    return extract(salt, b"HPKE-v1" + suite + label + material)


def _labeled_expand(suite: bytes, key: bytes, label: bytes, info: bytes, size: int) -> bytes:
    return expand(key, size.to_bytes(2, "big") + b"HPKE-v1" + suite + label + info, size)

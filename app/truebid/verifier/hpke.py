"""RFC 9180's single-shot base mode, with DHKEM(X25519, HKDF-SHA256), HKDF-SHA256 and AES-128-GCM."""

import hmac

from . import aes_gcm
from .x25519 import BASE, x25519

KEM, KDF, AEAD = ((identifier).to_bytes(2, "big") for identifier in (0x20, 1, 1))


def hkdf(salt: bytes, material: bytes, info: bytes, size: int) -> bytes:
    """RFC 5869 with SHA-256, for one block of output or less."""
    return hmac.digest(hmac.digest(salt, material, "sha256"), info + b"\1", "sha256")[:size]


class Labeled:
    """The key derivation of the RFC's section 4, under one suite's id."""

    def __init__(self, suite_id: bytes) -> None:
        self.prefix = b"HPKE-v1" + suite_id

    def extract(self, label: bytes, material: bytes) -> bytes:
        return hmac.digest(b"", self.prefix + label + material, "sha256")

    def derive(self, salt: bytes, first: bytes, material: bytes, second: bytes, info: bytes, size: int) -> bytes:
        """LabeledExtract under the first label, and then LabeledExpand under the second."""
        return hkdf(salt, self.prefix + first + material, size.to_bytes(2, "big") + self.prefix + second + info, size)


OF_KEM, OF_SUITE = Labeled(b"KEM" + KEM), Labeled(b"HPKE" + KEM + KDF + AEAD)


def derive_key_pair(material: bytes) -> tuple[bytes, bytes]:
    private_key = OF_KEM.derive(b"", b"dkp_prk", material, b"sk", b"", 32)
    return private_key, x25519(private_key, BASE)


def key_and_nonce(exchanged: bytes, enc: bytes, recipient: bytes, info: bytes) -> tuple[bytes, bytes]:
    shared = OF_KEM.derive(b"", b"eae_prk", exchanged, b"shared_secret", enc + recipient, 32)
    context = b"\0" + OF_SUITE.extract(b"psk_id_hash", b"") + OF_SUITE.extract(b"info_hash", info)
    key = OF_SUITE.derive(shared, b"secret", b"", b"key", context, 16)
    return key, OF_SUITE.derive(shared, b"secret", b"", b"base_nonce", context, 12)


def seal(recipient: bytes, info: bytes, text: bytes, ephemeral_material: bytes, aad: bytes = b"") -> bytes | None:
    """Return `enc` and the ciphertext, or None for a recipient of small order."""
    ephemeral, enc = derive_key_pair(ephemeral_material)
    if not any(exchanged := x25519(ephemeral, recipient)):
        return None
    return enc + aes_gcm.encrypt(*key_and_nonce(exchanged, enc, recipient, info), text, aad)


def unseal(private_key: bytes, recipient: bytes, info: bytes, sealed: bytes, aad: bytes = b"") -> bytes | None:
    """Return the text, or None if it does not open. The recipient is the private key's public half."""
    enc, ciphertext = sealed[:32], sealed[32:]
    if not any(exchanged := x25519(private_key, enc)):
        return None
    return aes_gcm.decrypt(*key_and_nonce(exchanged, enc, recipient, info), ciphertext, aad)

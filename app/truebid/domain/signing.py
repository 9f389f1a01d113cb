"""Ed25519 keys, as JSON Web Keys, and signatures, as compact JWS (RFC 7515, 7638 and 8037)."""

import base64
import json
from contextlib import suppress
from hashlib import sha256

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import load_pem_private_key

from truebid.domain.strict_json import Document, canonical
from truebid.refusals import Invalid


def read_private_key(text: str, place: str) -> Ed25519PrivateKey:
    """From PEM, or from the key's 32 bytes in hex or base64. No refusal repeats the text."""
    text = text.strip()
    with suppress(ValueError, TypeError, UnsupportedAlgorithm):
        if not text.startswith("-----"):
            return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(text) if len(text) == 64 else _decoded(text))
        if isinstance(key := load_pem_private_key(text.replace("\\n", "\n").encode(), None), Ed25519PrivateKey):
            return key
    raise Invalid(
        "Give an Ed25519 private key: unencrypted PEM, or 32 bytes in hex or base64. `openssl rand -hex 32` makes one.",
        place,
    )


def key_id(public_key: bytes) -> str:
    """Its thumbprint, so that nobody can give another key the same name."""
    return _encoded(sha256(canonical(_bare_jwk(public_key)).encode()).digest())


def jwk(public_key: bytes) -> Document:
    return _bare_jwk(public_key) | {"kid": key_id(public_key), "alg": "EdDSA", "use": "sig"}


def sign(key: Ed25519PrivateKey, statement: Document) -> str:
    """The header carries the public key, so the signature can be checked when the server is long gone."""
    public_key = key.public_key().public_bytes_raw()
    header = {"alg": "EdDSA", "kid": key_id(public_key), "jwk": _bare_jwk(public_key)}
    signed = ".".join(_encoded(canonical(part).encode()) for part in (header, statement))
    return f"{signed}.{_encoded(key.sign(signed.encode()))}"


def signer_of(signature: str) -> str:
    """The id of the key of a signature that `sign` has made."""
    return str(json.loads(_decoded(signature.partition(".")[0]))["kid"])


def _bare_jwk(public_key: bytes) -> Document:
    return {"kty": "OKP", "crv": "Ed25519", "x": _encoded(public_key)}


def _encoded(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def _decoded(text: str) -> bytes:
    return base64.b64decode(text + "=" * (-len(text) % 4), altchars=b"-_", validate=True)

"""Reads a compact JWS that carries its own Ed25519 key, and the keys that a user insists on."""

import base64
import json
import re
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from .checks import canonical
from .ed25519 import is_signature
from .layout import Json, Unreadable, fields, one_of, read_json, shown, text

KEY_TEXT = "[A-Za-z0-9_-]{43}"
"""A key's id and its `x` are both 32 bytes in base64url."""
JWS = text("a compact JWS", r"[A-Za-z0-9_-]{1,2000}\.[A-Za-z0-9_-]{1,8000}\.[A-Za-z0-9_-]{1,200}")

_KEY = text("32 bytes in base64url", KEY_TEXT)
_HEADER = fields(alg=one_of("EdDSA"), kid=_KEY, jwk=fields(kty=one_of("OKP"), crv=one_of("Ed25519"), x=_KEY))


class Signature:
    def __init__(self, compact: str) -> None:
        """The text must have the shape `JWS`."""
        self._header, self._payload, self._signature = compact.split(".")
        try:
            self.header = json.loads(decoded(self._header))
        except (ValueError, RecursionError):
            raise Unreadable("the signature's header is not JSON") from None
        _HEADER(self.header, "the signature's header")
        self.key = self.header["jwk"]["x"]
        self.key_id = encoded(sha256(canonical(self.header["jwk"])).digest())

    def faults(self, statement: Json) -> Iterator[str]:
        """Nothing, if the header's key has signed exactly this statement."""
        signed = f"{self._header}.{self._payload}".encode()
        if not is_signature(decoded(self._signature), signed, decoded(self.key)):
            yield "the signature was not made with the key that it names, or what it signs was changed"
        elif self.header["kid"] != self.key_id:
            yield f"the signature calls its key {self.header['kid']}, but that key's id is {self.key_id}"
        elif decoded(self._payload) != canonical(statement):
            yield from _unsigned(statement, decoded(self._payload))


def _unsigned(statement: Json, payload: bytes) -> Iterator[str]:
    try:
        signed = dict(json.loads(payload))
    except (ValueError, TypeError, RecursionError):
        signed = {}
    odd = [field for field, value in statement.items() if signed.get(field) != value]
    for field in odd:
        yield f"the file has the {field} {shown(statement[field])}, but {shown(signed.get(field))} was signed"
    if not odd:
        yield "something other than this file was signed"


def trusted_keys(given: str) -> set[str]:
    """A key's id or its `x`; or a file with a JWK or a set of them, whose labels are not taken on trust."""
    if re.fullmatch(KEY_TEXT, given) and not Path(given).exists():
        return {given}
    document = read_json(given)
    keys = document.get("keys", [document]) if type(document) is dict else None
    if type(keys) is not list or not all(type(key) is dict and type(key.get("x")) is str for key in keys):
        raise Unreadable("not a JSON Web Key, or a set of them")
    return {key["x"] for key in keys}


def encoded(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def decoded(part: str) -> bytes:
    """Empty unless the text is the one spelling of some bytes, so that no change to a signature goes unseen."""
    data = base64.urlsafe_b64decode(part + "==") if len(part) % 4 != 1 else b""
    return data if encoded(data) == part else b""

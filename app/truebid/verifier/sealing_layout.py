"""The shapes of what an auction with keyholders adds to a record and to a notice."""

from base64 import b64decode, b64encode

from .shapes import NAME, TEXT, TIME, Json, Shape, fields, filled, hex_digits, leaf, list_of, optional, whole


def _is_base64(value: Json) -> bool:
    try:
        return type(value) is str and b64encode(b64decode(value)).decode() == value
    except ValueError:
        return False


_HASH, _SIGNATURE, _NUMBER, _BYTES = hex_digits(64), hex_digits(128), whole(1, 7), leaf("base64", _is_base64)
_KEYHOLDERS = list_of(fields(name=NAME, key=_HASH, signing_key=_HASH))
_SIGNATURES = {"signature": _SIGNATURE, "terms_signature": optional(_SIGNATURE)}

ITEM = {"holder": _HASH, "digest": _HASH}
TERM = fields(quorum=_NUMBER, keyholders=filled(_KEYHOLDERS))

_RECEIPT = {"id": hex_digits(24), "placed_at": TIME, "salt": hex_digits(32), "receipt": _HASH}
SECTIONS: dict[str, Shape] = {
    "list_digest": _HASH,
    "void": list_of(fields(**ITEM, **_RECEIPT, tags=optional(filled(list_of(NAME))), reason=TEXT)),
    "releases": list_of(fields(keyholder=_NUMBER, private_key=_HASH, **_SIGNATURES)),
    "envelopes": list_of(fields(**ITEM, envelope=_BYTES)),
}
IN_A_NOTICE = fields(
    items=list_of(fields(**ITEM)),
    list_digest=_HASH,
    receipts_digest=optional(_HASH),
    signatures=list_of(fields(keyholder=_NUMBER, name=NAME, **_SIGNATURES)),
    envelope=_BYTES,
    seed=_HASH,
)

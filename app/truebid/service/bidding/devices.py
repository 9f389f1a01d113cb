"""Lets a bidder continue on another device, by a short code that hands over the token of the first.

Both devices then hold one token, so both can read the bid. The token is stored only encrypted under the code, and the
code is not stored, so the database gives its operator no way to the token.
"""

import re
import secrets

from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from truebid.service.accounts.authentication import ID, Bidder
from truebid.service.accounts.tokens import hash_of
from truebid.service.auctions.transitions import locked
from truebid.service.context import Context
from truebid.store import device_codes, erased
from truebid.store.device_codes import DeviceCode

MINUTES = 10

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_LOOK_ALIKES = str.maketrans("OIL", "011")
_LENGTH = 16
"""80 bits, which nobody guesses even with the database in hand."""
_NONCE = bytes(12)  # each key encrypts one token


def issue_code(context: Context, bidder: Bidder, token: str) -> str:
    """Return a new code for the bidder's token, in groups of four. It ends the bidder's earlier code."""
    code = "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))
    locked_token = _cipher(code).encrypt(_NONCE, token.encode(), None)
    with locked(context, bidder.auction) as (db, auction):
        expires_at = auction.now + MINUTES * 60 * 10**6
        device_codes.replace(db, DeviceCode(bidder.row.number, auction.number, hash_of(code), locked_token, expires_at))
    return "-".join(re.findall("....", code))


def as_code(typed: str) -> str | None:
    """Return the code that this text is, however it is spaced and capitalised, or None if it is something else."""
    code = re.sub(r"[\s\-\u2010-\u2015]", "", typed).upper().translate(_LOOK_ALIKES)
    return code if re.fullmatch(f"[{_ALPHABET}]{{{_LENGTH}}}", code) else None


def redeem_code(context: Context, code: str) -> str | None:
    """Use up a code and return its token, or None if it is unknown, used or expired."""
    with context.database.session() as db, db.transaction():
        row = device_codes.take(db, hash_of(code))
        if not row or row.expires_at < db.now():
            return None
    return _cipher(code).decrypt(_NONCE, row.locked_token, None).decode()


def was_erased(context: Context, auction_id: str) -> bool:
    """Whether an auction with this id was erased. Only somebody who once had the id can learn that."""
    with context.database.session() as db:
        return bool(ID.fullmatch(auction_id)) and erased.is_erased(db, auction_id)


def _cipher(code: str) -> AESGCM:
    return AESGCM(hash_of(f"device key {code}"))

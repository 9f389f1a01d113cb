"""What the service signs for a bidder, and the keys that it signs with."""

import os
from pathlib import Path
from typing import Literal

from pydantic import Field

from truebid.documents.auctions import Auction
from truebid.documents.base import Absent, Digest, Id, Model, Time
from truebid.documents.bids import Outcome
from truebid.documents.sealing import NoticeSealing
from truebid.domain.strict_json import compact


class Signed(Model):
    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that `truebid verify` reads."""
        Path(path).write_bytes(self.to_json())

    def to_json(self) -> bytes:
        return compact(self.to_dict()).encode()


class Notice(Signed):
    """A bidder's outcome, signed by the service, with the hashes that tie it to the record."""

    format: str = Field(examples=["truebid-notice/1"])
    record_digest: Digest
    root: Digest
    """Of the Merkle tree over all outcomes."""
    auction: Auction
    outcome: Outcome
    path: list[Digest] = Field(repr=False)
    """The hashes that lead from the outcome to the root."""
    sealing: Absent[NoticeSealing] = None
    signature: str = Field(repr=False)
    """A compact JWS."""


class SignedReceipt(Signed):
    """The service's signed statement that a bid was standing. It does not show what was bid."""

    format: str = Field(examples=["truebid-receipt/1"])
    auction_id: Id
    bidder: str
    receipt: Digest
    placed_at: Time
    standing_at: Time
    signature: str = Field(repr=False)
    """A compact JWS."""


class PublicKey(Model):
    """A JSON Web Key."""

    kty: Literal["OKP"]
    crv: Literal["Ed25519"]
    x: str
    kid: str
    """The key's thumbprint, by which `truebid verify` names it."""
    alg: Literal["EdDSA"]
    use: Literal["sig"]


class PublicKeys(Model):
    keys: list[PublicKey]
    """The one that signs now comes first."""

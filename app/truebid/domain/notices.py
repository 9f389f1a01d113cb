"""A bidder's notice of its outcome, and its signed receipt. docs/notices.md specifies both."""

from hashlib import sha256

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from truebid.domain import merkle
from truebid.domain.signing import sign
from truebid.domain.strict_json import Document, canonical

NOTICE_FORMAT, RECEIPT_FORMAT = "truebid-notice/1", "truebid-receipt/1"


def as_disclosed(outcome: Document, disclosure: str) -> Document:
    """A record's outcome as its own bidder may read it."""
    return outcome | {"critical_value": None} if disclosure == "own" and not outcome["won"] else outcome


def leaf_of(outcome: Document, disclosure: str) -> bytes:
    """It hashes nothing that is withheld, which the bidder could find by trying; and no name, which a record may lack.

    The bid's salt keeps everybody else from trying.
    """
    return merkle.leaf(canonical(as_disclosed(outcome, disclosure) | {"bidder": None}).encode())


def notice_document(
    key: Ed25519PrivateKey, auction: Document, outcome: Document, record_digest: str, climb: merkle.Climb
) -> Document:
    """The outcome is the record's."""
    shared = {"format": NOTICE_FORMAT, "record_digest": record_digest, "root": climb.top.hex()}
    statement = shared | {
        "auction_id": auction["id"],
        "auction_digest": sha256(canonical(auction).encode()).hexdigest(),
        "bidder": outcome["bidder"],
        "receipt": outcome["receipt"],
    }
    return shared | {
        "auction": auction,
        "outcome": as_disclosed(outcome, auction["disclosure"]),
        "path": [node.hex() for node in climb.path],
        "signature": sign(key, statement),
    }


def signed_receipt_document(
    key: Ed25519PrivateKey, auction_id: str, bidder: str, receipt: str, placed_at: str, standing_at: str
) -> Document:
    """It holds no bundle, value or salt, so it can be shown to anybody while the bids are sealed."""
    statement = {
        "format": RECEIPT_FORMAT,
        "auction_id": auction_id,
        "bidder": bidder,
        "receipt": receipt,
        "placed_at": placed_at,
        "standing_at": standing_at,
    }
    return statement | {"signature": sign(key, statement)}

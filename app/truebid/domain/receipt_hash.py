"""The hash that is a bid's receipt: SHA-256 of `[auction id, terms, bid, salt]`, as docs/record.md specifies."""

import hashlib
from copy import copy
from typing import Self

from truebid.domain.strict_json import Document, canonical


class ReceiptHash:
    """Computes the receipts of one auction. Its terms are hashed once, however long they are."""

    def __init__(self, auction_id: str, terms: Document) -> None:
        self._start = hashlib.sha256(f"[{canonical(auction_id)},{canonical(terms)},".encode())

    def of(self, bid_json: str, salt: str) -> bytes:
        """Return the receipt of a bid, given as canonical JSON, with a salt in hex."""
        digest = self._start.copy()
        digest.update(f'{bid_json},"{salt}"]'.encode())
        return digest.digest()

    def starting_with(self, start_of_bid_json: str) -> Self:
        """Hash the first part of a bid now. The result's `of` takes the rest."""
        begun = copy(self)
        begun._start = self._start.copy()
        begun._start.update(start_of_bid_json.encode())
        return begun

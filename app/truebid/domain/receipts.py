"""Gives a bid its id, salt and receipt. docs/record.md specifies the receipt."""

import hashlib
import os
from collections.abc import Callable
from typing import NamedTuple

from truebid.domain.catalog import Bid, Catalog
from truebid.domain.strict_json import Document, canonical
from truebid.domain.values import from_microseconds


class PlacedBid(NamedTuple):
    id: bytes
    placed_at: int
    ask: bytes
    value: int
    salt: bytes
    receipt: bytes


class ReceiptIssuer:
    """Seals the bids of one auction. The terms are hashed once, however long they are."""

    def __init__(self, auction_id: str, catalog: Catalog) -> None:
        self._catalog = catalog
        self._head = hashlib.sha256(f"[{canonical(auction_id)},{canonical(catalog.fixed_terms)},".encode())

    def seal(self, bid: Bid, placed_at: int) -> PlacedBid:
        random = os.urandom(28)
        bid_id, salt = random[:12], random[12:]
        digest = self._head.copy()
        digest.update(f'{canonical(_bound_fields(self._catalog, bid_id, placed_at, *bid))},"{salt.hex()}"]'.encode())
        return PlacedBid(bid_id, placed_at, bid.ask, bid.value, salt, digest.digest())

    def prepare(self, bid: Bid) -> Callable[[int], PlacedBid]:
        """Hashes all that comes before the time, which is known only under the auction's lock. Gives the rest."""
        random = os.urandom(28)
        bid_id, salt = random[:12], random[12:]
        fields = canonical({"id": bid_id.hex(), **self._catalog.document(bid), "placed_at": None})
        before, _, after = fields.rpartition('"placed_at":null')
        start = self._head.copy()
        start.update(before.encode())

        def seal_at(placed_at: int) -> PlacedBid:
            digest = start.copy()
            digest.update(f'"placed_at":"{from_microseconds(placed_at)}"{after},"{salt.hex()}"]'.encode())
            return PlacedBid(bid_id, placed_at, bid.ask, bid.value, salt, digest.digest())

        return seal_at


def bid_document(catalog: Catalog, bid: PlacedBid) -> Document:
    document = _bound_fields(catalog, bid.id, bid.placed_at, bid.ask, bid.value)
    document["salt"], document["receipt"] = bid.salt.hex(), bid.receipt.hex()
    return document


def _bound_fields(catalog: Catalog, bid_id: bytes, placed_at: int, ask: bytes, value: int) -> Document:
    return {"id": bid_id.hex(), **catalog.document(Bid(ask, value)), "placed_at": from_microseconds(placed_at)}

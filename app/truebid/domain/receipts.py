"""Gives a bid its id, salt and receipt. docs/record.md specifies the receipt."""

import os
from collections.abc import Callable
from typing import NamedTuple

from truebid.domain.catalog import Bid, Catalog
from truebid.domain.receipt_hash import ReceiptHash
from truebid.domain.sealing.digests import ListItem
from truebid.domain.sealing.placed import PlacedEnvelope, import_refused
from truebid.domain.strict_json import Document, canonical
from truebid.domain.values import from_microseconds


class PlacedBid(NamedTuple):
    id: bytes
    placed_at: int
    ask: bytes
    value: int
    salt: bytes
    receipt: bytes
    listed: ListItem | None = None
    """The envelope in which the bid came, if any. The receipt then binds that in place of the ask and the value."""


class ReceiptIssuer:
    """Gives ids, salts and receipts to the bids of one auction."""

    def __init__(self, auction_id: str, catalog: Catalog) -> None:
        self._catalog = catalog
        self.hash = ReceiptHash(auction_id, catalog.fixed_terms)

    def seal(self, bid: Bid, placed_at: int) -> PlacedBid:
        """Issue the receipt of a bid from a file."""
        if self._catalog.terms.sealing:
            raise import_refused()
        bid_id, salt = _new_id_and_salt()
        receipt = self.hash.of(canonical(_bound_fields(self._catalog, bid_id, placed_at, *bid)), salt.hex())
        return PlacedBid(bid_id, placed_at, bid.ask, bid.value, salt, receipt)

    def prepare(self, bid: Bid, bound: Document | None = None) -> Callable[[int], PlacedBid]:
        """Hash the bid up to its time, which is known only under the auction's lock. Return what finishes the job.

        For an envelope, `bound` has the fields that the receipt binds in place of the bid's.
        """
        bid_id, salt = _new_id_and_salt()
        fields = canonical({"id": bid_id.hex(), **(bound or self._catalog.document(bid)), "placed_at": None})
        before, _, after = fields.rpartition('"placed_at":null')
        begun = self.hash.starting_with(before)

        def seal_at(placed_at: int) -> PlacedBid:
            receipt = begun.of(f'"placed_at":"{from_microseconds(placed_at)}"{after}', salt.hex())
            return PlacedBid(bid_id, placed_at, bid.ask, bid.value, salt, receipt)

        return seal_at


def _new_id_and_salt() -> tuple[bytes, bytes]:
    random = os.urandom(28)
    return random[:12], random[12:]


def bid_document(catalog: Catalog, bid: PlacedBid) -> Document:
    document = _bound_fields(catalog, bid.id, bid.placed_at, bid.ask, bid.value)
    document["salt"], document["receipt"] = bid.salt.hex(), bid.receipt.hex()
    return document | bid.listed.document() if bid.listed else document


def envelope_document(bid: PlacedBid) -> Document:
    """Describe a stored envelope by its receipt, and all that this binds."""
    envelope = PlacedEnvelope.unpack(bid.ask)
    document: Document = {"id": bid.id.hex(), **({"tags": list(envelope.tags)} if envelope.tags else {})}
    document |= {"placed_at": from_microseconds(bid.placed_at), "salt": bid.salt.hex(), "receipt": bid.receipt.hex()}
    return document | envelope.item.document()


def _bound_fields(catalog: Catalog, bid_id: bytes, placed_at: int, ask: bytes, value: int) -> Document:
    return {"id": bid_id.hex(), **catalog.document(Bid(ask, value)), "placed_at": from_microseconds(placed_at)}

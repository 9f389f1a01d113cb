"""Checks that a receipt binds the bid that was sent to the auction's terms. docs/record.md specifies the hash."""

import json
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations, islice
from typing import Any

from truebid.documents import Auction, Bid, FixedTerms, Model
from truebid.domain.receipt_hash import ReceiptHash
from truebid.domain.strict_json import Document, canonical
from truebid.inputs import to_json

_BOUND = Bid.model_fields.keys() - {"salt", "receipt", "warnings"}
_BOUND_OF_AN_ENVELOPE = {"id", "holder", "digest", "tags", "placed_at"}
_MOST_GUESSES = 32


class ReceiptChecker:
    """Checks the receipts of one auction."""

    def __init__(self, auction: Auction) -> None:
        guesses = {canonical(terms): terms for terms in _guesses(auction, set(FixedTerms.model_fields))}
        self._hashes = [ReceiptHash(auction.id, terms) for terms in guesses.values()]

    def holds(self, bid: Bid) -> bool:
        texts = map(canonical, _guesses(bid, _BOUND_OF_AN_ENVELOPE if bid.digest else _BOUND))
        return any(each.of(text, bid.salt).hex() == bid.receipt for text in texts for each in self._hashes)


def _guesses(document: Model, bound: set[str]) -> Iterator[Document]:
    """Yield the sets of fields that a receipt may bind. A field that a newer server added may be bound or not."""
    added = list(document.model_extra or ())
    choices = (some for size in (0, len(added), *range(1, len(added))) for some in combinations(added, size))
    whole = document.to_dict()
    for some in islice(choices, _MOST_GUESSES if added else 1):
        fields = {name: field for name, field in whole.items() if name in bound or name in some}
        yield fields
        yield {name: _known(getattr(document, name) if name in bound else None, each) for name, each in fields.items()}


def _known(typed: object, written: Any) -> Any:
    """Return a part of a document without the fields that this client's models lack."""
    if isinstance(typed, list):
        return list(map(_known, typed, written))
    if isinstance(typed, Model):
        known = written.keys() - (typed.model_extra or ())
        return {name: _known(getattr(typed, name, None), written[name]) for name in known}
    return written


def is_as_sent(bid: Bid, sent: Document) -> bool:
    """Whether the server's bid means the same as the one sent, which must be well formed."""
    placed, meant = bid.to_dict(), json.loads(to_json(sent), parse_float=Decimal)
    return not bid.digest and _meaning(placed) == _meaning(meant) and _conditions(placed) == _conditions(meant)


def _conditions(bid: Document) -> object:
    """Return a value that is the same for every way of writing a bid's limits and discounts."""
    return [
        ({_name(good) for good in each.get("goods") or ()}, *(Decimal(each[figure]) for figure in figures))
        for field, figures in (("limits", ["at_most"]), ("discounts", ["from", "percent"]))
        for each in bid.get(field) or ()
    ]


def _meaning(bid: Document) -> object:
    """Return a value that is the same for every way of writing one bid."""
    if "offers" in bid:
        return [(_meaning(offer), _name(offer.get("group") or "")) for offer in bid["offers"]]
    value = Decimal(bid.get("value", "NaN"))
    if "bundle" not in bid:
        return _name(bid.get("source", "")), _name(bid.get("target", "")), bid.get("demand", 1), value
    bundle = bid["bundle"] if isinstance(bid["bundle"], dict) else dict.fromkeys(bid["bundle"], 1)
    volume = bid.get("up_to") or 1, bid.get("at_least") or 1
    return {_name(good): quantity for good, quantity in bundle.items()}, value, volume


def _name(name: str) -> str:
    return unicodedata.normalize("NFC", name)

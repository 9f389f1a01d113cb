"""Turns an auction's envelopes into bids, or finds them void."""

from collections.abc import Mapping

from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey

from truebid.domain.catalog import Bid, Catalog
from truebid.domain.sealing.digests import Contexts
from truebid.domain.sealing.envelopes import Opened
from truebid.domain.sealing.placed import PlacedEnvelope
from truebid.domain.strict_json import parse
from truebid.refusals import Refusal

_DOES_NOT_OPEN = "It does not open: it was damaged, or sealed for another auction, other terms or another token."


class Opener:
    """Opens the envelopes of one auction, with a quorum's private keys by keyholder."""

    def __init__(self, auction_id: str, catalog: Catalog, released: Mapping[int, bytes]) -> None:
        assert catalog.terms.sealing
        self._catalog, self._locks = catalog, catalog.terms.sealing.locks
        self._contexts = Contexts(auction_id, catalog.fixed_terms)
        self._keys = {x: X25519PrivateKey.from_private_bytes(key) for x, key in released.items()}
        self.offers = 0
        """In the bids so far, under a rule that limits them."""

    def open(self, envelope: PlacedEnvelope) -> Opened | None:
        return self._locks.open(self._contexts.of(envelope.item.holder), envelope.content, self._keys)

    def next_bid(self, envelope: PlacedEnvelope) -> Bid | str:
        """Return the bid in the list's next envelope, or the reason why that is void."""
        if not (opened := self.open(envelope)):
            return _DOES_NOT_OPEN
        try:
            bid = self._catalog.with_tags(self._catalog.check(parse(opened.text)), envelope.tags)
        except Refusal as refusal:
            return f"It holds no valid bid. {_printable(str(refusal))}"
        if most := self._catalog.max_offers:
            if (offers := self.offers + self._catalog.offers_in(bid.ask)) > most:
                return f"With the earlier bids, its offers would take the auction past its limit of {most:,}."
            self.offers = offers
        return bid


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)

"""Checks a bid against an auction's terms and seals it, so that only an envelope leaves the bidder's machine."""

import os
from base64 import b64decode, b64encode
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple

from truebid import documents
from truebid.client.errors import ReceiptMismatch
from truebid.domain.sealing.digests import Contexts, holder_of
from truebid.domain.sealing.envelopes import SEED_SIZE
from truebid.domain.sealing.keys import fingerprint
from truebid.domain.sealing.placed import require_sealable
from truebid.domain.strict_json import Document, compact, parse
from truebid.inputs import to_json
from truebid.refusals import Invalid


class Sealed(NamedTuple):
    holder: bytes
    bid: Document
    """In normal form."""
    seed: bytes
    envelope: bytes
    key: str | None
    """The idempotency key that the caller gave."""

    @property
    def digest(self) -> str:
        return sha256(self.envelope).hexdigest()

    def is_bound_by(self, placed: documents.Bid) -> bool:
        """Whether this is the envelope that the receipt names."""
        return (placed.holder, placed.digest) == (self.holder.hex(), self.digest)

    def request(self) -> Document:
        return {"envelope": b64encode(self.envelope).decode()}


class BidSealer:
    """Seals bids for one auction, and remembers their seeds."""

    def __init__(self, auction: documents.Auction) -> None:
        from truebid.domain.catalog import stored_catalog  # it loads NumPy, which no other use of the client needs

        terms = fixed_terms_of(auction)
        self._catalog, self._contexts = stored_catalog(terms), Contexts(auction.id, terms)
        assert self._catalog.terms.sealing
        self._locks = self._catalog.terms.sealing.locks
        self._sealed: list[Sealed] = []

    def seal(self, bid: Document, token: str, key: str | None) -> Sealed:
        """Refuse an invalid bid, as the server cannot. A bid that is sent again gets its first envelope again."""
        bid, holder = self._normal_form(to_json(bid)), holder_of(token)
        for earlier in self._sealed:
            is_repeat = earlier is self._sealed[-1] or (key and earlier.key == key)
            if is_repeat and (earlier.holder, earlier.bid) == (holder, bid):
                self._sealed.append(earlier._replace(key=key))
                return earlier
        require_sealable(len(text := compact(bid).encode()))
        seed = os.urandom(SEED_SIZE)
        self._sealed.append(Sealed(holder, bid, seed, self._locks.seal(self._contexts.of(holder), seed, text), key))
        return self._sealed[-1]

    def read(self, placed: documents.Envelope, seed: str | None) -> documents.BidWithSeed | None:
        """Open one's own envelope. Return None if its seed is neither given nor remembered."""
        remembered = (each.seed.hex() for each in self._sealed if each.digest == placed.digest)
        if not (seed := seed or next(remembered, None)):
            return None
        envelope, text = b64decode(placed.envelope), None
        if sha256(envelope).hexdigest() != placed.digest:
            raise ReceiptMismatch("The server has answered with another envelope than the one that its receipt binds.")
        with suppress(ValueError):
            text = self._locks.read(
                self._contexts.of(bytes.fromhex(placed.holder or "")), envelope, bytes.fromhex(seed)
            )
        if text is None:
            raise Invalid("This is not the seed of your standing envelope. Each revision has a new one.", "seed")
        return with_seed(placed, self._normal_form(text), bytes.fromhex(seed))

    def warnings_of(self, sealed: Sealed) -> Document:
        """Return the `warnings` that the server would have given, had it seen the bid."""
        warnings = self._catalog.warnings_of(self._catalog.check(sealed.bid))
        return {"warnings": warnings} if warnings else {}

    def _normal_form(self, text: bytes) -> Document:
        return self._catalog.document(self._catalog.check(parse(text)))


def fixed_terms_of(auction: documents.Auction) -> Document:
    """Return the terms as a receipt binds them."""
    return {name: term for name, term in auction.to_dict().items() if name in documents.FixedTerms.model_fields}


def with_seed(placed: documents.Bid, bid: Document, seed: bytes) -> documents.BidWithSeed:
    """Join the receipt of an envelope to the bid that is in it."""
    receipt = {name: field for name, field in placed.to_dict().items() if name != "envelope"}
    return documents.BidWithSeed.model_validate(receipt | bid | {"seed": seed.hex()})


def require_keyholders(auction: documents.Auction, fingerprints: Iterable[str] | None, quorum: int | None) -> None:
    """Refuse terms whose keyholders or quorum are not those that the bidder has heard of by another way.

    With no quorum given, it must be more than half of the keyholders.
    """
    if fingerprints is None and quorum is None:
        return
    if not (sealing := auction.sealing):
        raise Invalid("The server shows this auction with no keyholders, so nothing was sent.", "keyholders")
    if fingerprints is None:
        raise Invalid("A quorum protects nothing by itself. Give the keyholders' fingerprints too.", "keyholders")
    expected = {each.strip().lower() for each in ([fingerprints] if isinstance(fingerprints, str) else fingerprints)}
    if (found := {fingerprint(each.key, each.signing_key) for each in sealing.keyholders}) != expected:
        reason = f"The server shows other keyholders than you expect, so nothing was sent: {', '.join(sorted(found))}."
        raise Invalid(reason, "keyholders")
    shown = f"The server shows a quorum of {sealing.quorum} of {len(found)}"
    if quorum is None and 2 * sealing.quorum <= len(found):
        raise Invalid(f"{shown}, so nothing was sent. If the keyholders confirm it, give it as the quorum.", "quorum")
    if quorum not in (None, sealing.quorum):
        raise Invalid(f"{shown}, and not {quorum}, so nothing was sent.", "quorum")

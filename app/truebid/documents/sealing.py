"""The documents of an auction with keyholders: who has released, the list of envelopes, and the record's sections."""

from pydantic import Field

from truebid.documents.auctions import Auction, ListedKeyholder
from truebid.documents.base import Absent, Digest, Id, Model, Time
from truebid.documents.bids import Bid


class Envelope(Bid):
    """A bidder's own envelope. It has no bundle or value, since only the bidder's seed can show those."""

    envelope: str = Field(repr=False)
    """In base64."""
    void: Absent[str] = None
    """Why the envelope took no part, if it did not."""


class BidWithSeed(Bid):
    """A bid that the client has sealed. The server never sees this document."""

    seed: str = Field(repr=False)
    """Opens this one envelope. Keep it secret, and give it to `read_bid` to read the bid before the close."""


class KeyholderState(ListedKeyholder):
    number: int
    """Its place in the terms, from 1."""
    fingerprint: str
    released_at: Time | None


class Keyholders(Model):
    auction: Auction
    items: list[KeyholderState]
    needed: int
    """How many more must release before the envelopes are opened."""
    terms_digest: Digest


class ListItem(Model):
    holder: Digest
    """Stands for the token that placed the envelope."""
    digest: Digest


class ListSignature(Model):
    keyholder: int
    name: str
    signature: str = Field(repr=False)
    terms_signature: Absent[str] = Field(None, repr=False)


class EnvelopeList(Model):
    """Every envelope that stood at the close, in order of arrival."""

    items: list[ListItem] = Field(repr=False)
    list_digest: Digest
    receipts_digest: Absent[Digest] = None
    signatures: list[ListSignature]
    """Of the keyholders who have released so far."""

    def has(self, bid: Bid) -> bool:
        """Whether this bid's envelope is listed. Your standing one must be, and none that you replaced or withdrew."""
        return any((each.holder, each.digest) == (bid.holder, bid.digest) for each in self.items)


class NoticeSealing(EnvelopeList):
    """The signed list, with the bidder's own envelope and the seed that opens it."""

    envelope: str = Field(repr=False)
    seed: str = Field(repr=False)


class RecordedEnvelope(ListItem):
    envelope: str = Field(repr=False)


class RecordedRelease(Model):
    keyholder: int
    private_key: str
    signature: str
    terms_signature: Absent[str] = None


class VoidEnvelope(Model):
    """An envelope that did not open, or held no valid bid."""

    id: Id
    tags: Absent[list[str]] = None
    placed_at: Time
    salt: str
    receipt: Digest
    holder: Digest
    digest: Digest
    reason: str

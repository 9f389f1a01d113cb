"""Bidders, their tokens and their bids."""

import json
from collections.abc import AsyncGenerator, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypedDict, TypeVar, Unpack

from truebid import documents
from truebid.client.errors import ReceiptMismatch, UnexpectedAnswer
from truebid.client.receipts import ReceiptChecker, is_as_sent
from truebid.client.requesting import SLOW, Ref, Requester, id_of, key_or_new, path_of, read_as
from truebid.client.sealing import BidSealer, require_keyholders, with_seed
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import Document
from truebid.inputs import Amount, to_json

AnyBid = TypeVar("AnyBid", bound=documents.Bid)


class BidFields(TypedDict, total=False):
    bundle: Mapping[str, int] | Iterable[str]
    source: str
    target: str
    demand: int
    value: Amount
    offers: Sequence[Mapping[str, Any]]
    up_to: int
    at_least: int
    limits: Sequence[Mapping[str, Any]]
    discounts: Sequence[Mapping[str, Any]]


class BidderFields(TypedDict, total=False):
    name: str
    email: str | None
    tags: Sequence[str]


class _Terms(NamedTuple):
    """An auction, with what checks its receipts and what seals its bids."""

    auction: documents.Auction
    checker: ReceiptChecker
    sealer: BidSealer | None


class BiddingRoutes(Requester):
    _terms: _Terms | None = None
    """The cached terms of the auction that was last bid in. One is enough, as a bidder's token is for one auction."""

    async def register_bidders(
        self,
        auction: Ref,
        names: Iterable[str],
        *,
        emails: Mapping[str, str] | None = None,
        tags: Mapping[str, Sequence[str]] | None = None,
        key: str | None = None,
    ) -> documents.Tokens:
        """Registers all of the names or none. Keep the tokens, which are shown only now."""
        body: dict[str, object] = {"names": [names] if isinstance(names, str) else list(names)}
        body |= {field: given for field, given in (("emails", emails), ("tags", tags)) if given}
        path = path_of(auction, "bidders")
        return await self._read(documents.Tokens, "POST", path, body=body, key=key_or_new(key), timeout=SLOW)

    def list_bidders(self, auction: Ref) -> AsyncGenerator[documents.Bidder, None]:
        return self._pages(documents.Bidders, path_of(auction, "bidders"))

    async def read_own_bidder(self, auction: Ref) -> documents.OwnBidder:
        """Returns the bidder's own name, and the tags that the auctioneer gave it."""
        return await self._read(documents.OwnBidder, "GET", path_of(auction, "bidders", "me"))

    async def correct_bidder(
        self, auction: Ref, bidder: Ref, **fields: Unpack[BidderFields]
    ) -> documents.CorrectedBidder:
        """Changes the given fields of a bidder. An `email` of None deletes the address."""
        path = path_of(auction, "bidders", id_of(bidder))
        return await self._read(documents.CorrectedBidder, "PATCH", path, body=fields)

    async def remove_bidder(self, auction: Ref, bidder: Ref, reason: str) -> None:
        """Removes a bidder and its bid. The bidder is told the reason, and the record shows it."""
        await self._send("DELETE", path_of(auction, "bidders", id_of(bidder)), query={"reason": reason})

    async def replace_token(self, auction: Ref, bidder: Ref, *, key: str | None = None) -> documents.Token:
        """Gives a bidder a new token, and ends its old one. Only the auctioneer can do this."""
        path = path_of(auction, "bidders", id_of(bidder), "token")
        return await self._read(documents.Token, "POST", path, key=key_or_new(key))

    async def swap_token(self, auction: Ref, *, key: str | None = None) -> documents.Token:
        """Gets a token that the auctioneer never saw, and uses it from now on. Keep it: the old one stops working."""
        path = path_of(auction, "bidders", "me", "token")
        swapped = await self._read(documents.Token, "POST", path, key=key_or_new(key))
        self.token = swapped.token
        return swapped

    async def place_bid(
        self,
        auction: Ref,
        bid: Mapping[str, Any] | None = None,
        *,
        key: str | None = None,
        keyholders: Iterable[str] | None = None,
        quorum: int | None = None,
        **fields: Unpack[BidFields],
    ) -> documents.Bid:
        """Places a bid, given as a dict or by name, in place of the standing one.

        If the auction has keyholders, the bid is checked and sealed here, and the answer has its `seed`. Give their
        fingerprints as `keyholders` and their `quorum`, and nothing is sent unless the terms have just those.
        Raises `ReceiptMismatch` unless the receipt binds this very bid to the auction's terms.
        """
        sent = json.loads(to_json({**(bid or {}), **fields}))
        terms = await self._terms_of(auction)  # first, so that no failure in fetching them hides a bid that was placed
        require_keyholders(terms.auction, keyholders, quorum)
        if terms.sealer:
            return await self._place_sealed(terms, terms.sealer, sent, key)
        placed = await self._read(documents.Bid, "POST", path_of(auction, "bids"), body=sent, key=key_or_new(key))
        if not is_as_sent(placed, sent):
            raise ReceiptMismatch("The server has answered with another bid than the one that was sent.")
        return _checked(await self._terms_of(auction), placed)

    async def read_bid(self, auction: Ref, *, seed: str | None = None) -> documents.Bid | documents.SealedBid:
        """Returns the standing bid. Until the close, only the swapped token that placed it can read its content.

        An envelope is read with its `seed`, which the client that sealed it remembers.
        """
        content = (await self._send("GET", path_of(auction, "bids", "me"))).content
        present = read_as(documents.Model, content).model_extra or {}
        if "salt" not in present:
            return read_as(documents.SealedBid, content)
        terms = await self._terms_of(auction)
        if "envelope" not in present or not terms.sealer:
            return _checked(terms, read_as(documents.Bid, content))
        placed = _checked(terms, read_as(documents.Envelope, content))
        if not placed.void and (opened := terms.sealer.read(placed, seed)):
            return opened
        note = f"The envelope was void. {placed.void}" if placed.void else "Only the envelope's seed can read this bid."
        return documents.SealedBid.model_validate(placed.to_dict() | {"note": note})

    async def withdraw_bid(self, auction: Ref, *, key: str | None = None) -> None:
        await self._send("DELETE", path_of(auction, "bids", "me"), key=key_or_new(key))

    async def _place_sealed(self, terms: _Terms, sealer: BidSealer, bid: Document, key: str | None) -> documents.Bid:
        sealed, path = sealer.seal(bid, (self.token or "").strip(), key), path_of(terms.auction, "bids")
        placed = await self._read(documents.Bid, "POST", path, body=sealed.request(), key=key_or_new(key))
        if not sealed.is_bound_by(placed):
            raise ReceiptMismatch("The server has answered with another envelope than the one that was sent.")
        return with_seed(_checked(terms, placed), sealed.bid | sealer.warnings_of(sealed), sealed.seed)

    async def _terms_of(self, auction: Ref) -> _Terms:
        if self._terms and self._terms.auction.id == id_of(auction):
            return self._terms
        found = await self._read(documents.Auction, "GET", path_of(auction))
        if found.id != id_of(auction):
            raise UnexpectedAnswer("The server has answered with another auction than the one that was asked for.")
        terms = _Terms(found, ReceiptChecker(found), BidSealer(found) if found.sealing else None)
        if found.status != Status.DRAFT:  # whose terms may still change
            self._terms = terms
        return terms


def _checked(terms: _Terms, bid: AnyBid) -> AnyBid:
    if not terms.checker.holds(bid):
        raise ReceiptMismatch(f"The receipt {bid.receipt} is not the hash of this bid and the auction's terms.")
    return bid

"""Bidders, their tokens and their bids."""

import json
from collections.abc import AsyncGenerator, Iterable, Mapping, Sequence
from typing import Any, TypedDict, Unpack

from truebid import documents
from truebid.client.errors import ReceiptMismatch
from truebid.client.receipts import ReceiptChecker, is_as_sent
from truebid.client.requesting import SLOW, Ref, Requester, id_of, key_or_new, path_of, read_as
from truebid.domain.lifecycle import Status
from truebid.inputs import Amount, to_json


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


class BiddingRoutes(Requester):
    _checker: tuple[str, ReceiptChecker] | None = None
    """For the auction of the last bid, by its id. A bidder's token is for one auction."""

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
        """The bidder's own name, and the tags that the auctioneer gave it."""
        return await self._read(documents.OwnBidder, "GET", path_of(auction, "bidders", "me"))

    async def correct_bidder(
        self, auction: Ref, bidder: Ref, **fields: Unpack[BidderFields]
    ) -> documents.CorrectedBidder:
        """Changes what is given. An `email` of None is forgotten."""
        path = path_of(auction, "bidders", id_of(bidder))
        return await self._read(documents.CorrectedBidder, "PATCH", path, body=fields)

    async def remove_bidder(self, auction: Ref, bidder: Ref, reason: str) -> None:
        """Removes it and its bid. The bidder is told the reason, and the record shows it."""
        await self._send("DELETE", path_of(auction, "bidders", id_of(bidder)), query={"reason": reason})

    async def replace_token(self, auction: Ref, bidder: Ref, *, key: str | None = None) -> documents.Token:
        """The auctioneer's way to replace a bidder's lost token."""
        path = path_of(auction, "bidders", id_of(bidder), "token")
        return await self._read(documents.Token, "POST", path, key=key_or_new(key))

    async def swap_token(self, auction: Ref, *, key: str | None = None) -> documents.Token:
        """Gets a token that the auctioneer never saw, and uses it from now on. Keep it: the old one stops working."""
        path = path_of(auction, "bidders", "me", "token")
        swapped = await self._read(documents.Token, "POST", path, key=key_or_new(key))
        self.token = swapped.token
        return swapped

    async def place_bid(
        self, auction: Ref, bid: Mapping[str, Any] | None = None, *, key: str | None = None, **fields: Unpack[BidFields]
    ) -> documents.Bid:
        """Places a bid, given as a dict or by name, in the stead of the standing one.

        Raises `ReceiptMismatch` unless the receipt binds this very bid to the auction's terms.
        """
        sent = json.loads(to_json({**(bid or {}), **fields}))
        await self._checker_of(auction)  # first, so that no failure in fetching the terms hides a bid that was placed
        placed = await self._read(documents.Bid, "POST", path_of(auction, "bids"), body=sent, key=key_or_new(key))
        if not is_as_sent(placed, sent):
            raise ReceiptMismatch("The server has answered with another bid than the one that was sent.")
        return await self._checked(auction, placed)

    async def read_bid(self, auction: Ref) -> documents.Bid | documents.SealedBid:
        """The standing bid. Until the close it is sealed from any token but the swapped one that placed it."""
        content = (await self._send("GET", path_of(auction, "bids", "me"))).content
        if "salt" not in (read_as(documents.Model, content).model_extra or ()):
            return read_as(documents.SealedBid, content)
        return await self._checked(auction, read_as(documents.Bid, content))

    async def withdraw_bid(self, auction: Ref, *, key: str | None = None) -> None:
        await self._send("DELETE", path_of(auction, "bids", "me"), key=key_or_new(key))

    async def _checked(self, auction: Ref, bid: documents.Bid) -> documents.Bid:
        if not (await self._checker_of(auction)).holds(bid):
            raise ReceiptMismatch(f"The receipt {bid.receipt} is not the hash of this bid and the auction's terms.")
        return bid

    async def _checker_of(self, auction: Ref) -> ReceiptChecker:
        if self._checker and self._checker[0] == id_of(auction):
            return self._checker[1]
        found = await self._read(documents.Auction, "GET", path_of(auction))
        checker = ReceiptChecker(found)
        if found.status != Status.DRAFT:  # whose terms may still change
            self._checker = id_of(auction), checker
        return checker

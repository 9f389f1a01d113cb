"""The bid sheet. A filled-in one is read on this machine, so that a sealed bid never leaves it in the clear."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from truebid import documents
from truebid.client.bidding import BiddingRoutes
from truebid.client.requesting import SLOW, Ref, path_of
from truebid.domain.strict_json import Document
from truebid.inputs import bytes_of

if TYPE_CHECKING:
    from truebid.domain.catalog import Catalog

Sheet = str | os.PathLike[str] | bytes
"""A workbook's path, or its bytes."""


class BidSheetRoutes(BiddingRoutes):
    async def download_bid_sheet(self, auction: Ref) -> bytes:
        """Returns the workbook to fill in. It holds a bidder's standing bid, if this token may read that."""
        return (await self._send("GET", path_of(auction, "bid-sheet"), timeout=SLOW)).content

    async def read_bid_sheet(self, auction: Ref, sheet: Sheet) -> Document:
        """Returns the bid in a filled-in sheet, checked and not placed. A refusal names the cell."""
        from truebid.formats.bid_sheet import read_bid_sheet

        found = (await self._terms_of(auction)).auction
        return read_bid_sheet(bytes_of(sheet), found.id, catalog_of_auction(found)).bid

    async def place_bid_sheet(
        self,
        auction: Ref,
        sheet: Sheet,
        *,
        key: str | None = None,
        keyholders: Iterable[str] | None = None,
        quorum: int | None = None,
    ) -> documents.Bid:
        """Reads a filled-in sheet, and places its bid as `place_bid` does."""
        bid = await self.read_bid_sheet(auction, sheet)
        return await self.place_bid(auction, bid, key=key, keyholders=keyholders, quorum=quorum)


def catalog_of_auction(auction: documents.Auction) -> "Catalog":
    """Return what checks a bid against this auction's terms."""
    from truebid.domain.catalog import stored_catalog  # it loads NumPy, which most uses of the client do not need

    terms = auction.to_dict().items()
    return stored_catalog({name: term for name, term in terms if name in documents.FixedTerms.model_fields})

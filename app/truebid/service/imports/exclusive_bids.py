"""Corrects bids that were imported as exclusive under a greedy rule. They keep their bidder's added good."""

import re
import struct
from dataclasses import replace

from truebid.domain.catalog import Catalog
from truebid.domain.values import quoted
from truebid.formats.checking import AuctionFile
from truebid.limits import MAX_NAME_LENGTH
from truebid.refusals import Invalid
from truebid.service.imports.changes import in_chunks
from truebid.store import bidders, bids
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session

_PART = struct.Struct("<ii")
"""A good's number and a quantity. An added good is the last part of its bundle."""
_NUMBERED = re.compile(r"(.*) \(bid \d+\)")


def with_added_goods(db: Session, auction: AuctionRow, catalog: Catalog, file: AuctionFile) -> AuctionFile:
    """Return the file with the names and the added goods that its bidders' exclusive bids have in the auction."""
    goods = catalog.terms.goods or []
    added, names, asks = _added_goods(db, auction, catalog), list(file.bidders), list(file.asks)
    for place, (name, ask) in enumerate(zip(file.bidders, file.asks, strict=True)):
        is_one_of_several = _PART.unpack(ask[-_PART.size :])[0] >= len(goods)
        bidder = numbered[1] if (numbered := _NUMBERED.fullmatch(name)) else name[: MAX_NAME_LENGTH - 20]
        if bidder in added:
            names[place] = name if numbered else f"{bidder} (bid 1)"
            asks[place] = (ask[: -_PART.size] if is_one_of_several else ask) + added[bidder]
        elif is_one_of_several:
            reason = "Its several bids need a good of their own, which can be added only to a new auction. Keep one."
            raise Invalid(reason, quoted(bidder))
    if len(set(names)) < len(names):
        raise Invalid('A bidder is named both with and without "(bid 1)". Name it in one way.')
    return replace(file, catalog=catalog, bidders=names, asks=asks)


def _added_goods(db: Session, auction: AuctionRow, catalog: Catalog) -> dict[str, bytes]:
    """Return the last part of each bidder's exclusive bids, by the bidder's name without the number."""
    goods, found = catalog.terms.goods or [], {}
    rows = [row for row in bidders.everybody(db, auction) if _NUMBERED.fullmatch(row.name)]
    for some in in_chunks(rows):
        standing = bids.standing(db, auction, [row.number for row in some])
        for row in some:
            if (bid := standing[row.number].bid) and goods[
                _PART.unpack(last := bytes(bid.ask[-_PART.size :]))[0]
            ].choice:
                found[row.name.rpartition(" (bid ")[0]] = last
    return found

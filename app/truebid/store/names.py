"""Finds an auction's bidders by name, exactly or by likeness. Change names only under the staging claim."""

import hashlib
from collections.abc import Iterator, Sequence

from sqlalchemy import bindparam, delete, select

from truebid.domain.values import folded
from truebid.store import auctions, bidders
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import bidder_names, folded_names

_AT_ONCE = 2000
_BY_FOLDS = Prepared(
    select(folded_names.c.bidder).where(folded_names.c.auction == bindparam("auction"), Among(folded_names.c.fold))
)


def alike(
    db: Session, auction: AuctionRow, names: Sequence[str], other_than: int = 0
) -> Iterator[tuple[str, BidderRow]]:
    """Yield each of the names that looks like a bidder's without being it, with that bidder."""
    if not auction.bidders:
        return
    rows = bidders.everybody(db, auction) if auction.bidders <= len(names) else _with_same_folds(db, auction, names)
    others = {row.name: row for row in rows if row.number != other_than and not row.removal}
    by_fold = {folded(name): row for name, row in others.items()}
    for name, fold in zip(names, map(folded, names), strict=True):
        if fold in by_fold and name not in others:
            yield name, by_fold[fold]


def _with_same_folds(db: Session, auction: AuctionRow, names: Sequence[str]) -> Iterator[BidderRow]:
    _fold_new_bidders(db, auction)
    for start in range(0, len(names), _AT_ONCE):
        found = db.execute(_BY_FOLDS, set(map(_fold, names[start : start + _AT_ONCE])), auction=auction.number)
        yield from bidders.load(db, [number for (number,) in found.fetchall()]).values()


def release(db: Session, bidder: BidderRow) -> None:
    """Free a bidder's name for another."""
    exact, like = bidder_names.c, folded_names.c
    db.run(delete(bidder_names).where(exact.auction == bidder.auction, exact.name == bidder.name))
    same = (like.auction == bidder.auction, like.fold == _fold(bidder.name), like.bidder == bidder.number)
    db.run(delete(folded_names).where(*same))


def rename(db: Session, auction: AuctionRow, bidder: BidderRow, name: str) -> None:
    release(db, bidder)
    bidders.change(db, bidder, name=name)
    bidders.add_names(db, [(auction.number, name, bidder.number)])
    if bidder.number < auction.first + auction.folded:
        db.insert(folded_names, [(auction.number, _fold(name), bidder.number)])


def _fold_new_bidders(db: Session, auction: AuctionRow) -> None:
    """Index the newer bidders by likeness. It waits until needed, which a single large import never is."""
    for start in range(auction.folded, auction.bidders, _AT_ONCE):
        end = min(start + _AT_ONCE, auction.bidders)
        rows = bidders.load(db, range(auction.first + start, auction.first + end)).values()
        folds = sorted((auction.number, _fold(row.name), row.number) for row in rows if not row.removal)
        with db.transaction(auction.lock):
            db.insert(folded_names, folds)
            auctions.change(db, auction, folded=end)


def _fold(name: str) -> int:
    return int.from_bytes(hashlib.blake2b(folded(name).encode(), digest_size=7).digest())

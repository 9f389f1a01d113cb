"""Queries on bids. Rows are only ever added, and a bidder's standing bid is its last row unless that withdraws."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import bindparam, func, literal_column, or_, select

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import bidders, bids, removed_bids

_SCAN = 20_000


class BidRow(NamedTuple):
    number: int
    bidder: int
    token_serial: int | None
    """None for an imported bid."""
    id: bytes
    placed_at: int
    ask: bytes
    value: int
    salt: bytes
    receipt: bytes
    earlier: int | None = None
    """How often its bidder had bid or withdrawn before, where that was counted."""


class Withdrawal(NamedTuple):
    number: int
    bidder: int
    token_serial: int
    placed_at: int
    earlier: int | None = None


class Standing(NamedTuple):
    token_serial: int
    """That of the bidder's present token."""
    bid: BidRow | None
    changes: int = 0
    """How often it has bid or withdrawn."""
    removal: str | None = None
    last_serial: int | None = None
    """That of the token with which it last bid or withdrew."""


_VISIBLE = (
    bids.c.number < bindparam("end"),
    or_(bids.c.number < bindparam("staged_from"), bids.c.number >= bindparam("staged_to")),
)
# A range instead of an equality leaves the bidder in the ordering, which only the index by bidder can then give.
_LAST_ROW = (
    select(bids.c.number)
    .where(bids.c.bidder.between(bidders.c.number, bidders.c.number), *_VISIBLE)
    .order_by(bids.c.bidder.desc(), bids.c.number.desc())
    .limit(literal_column("1"))
    .correlate(bidders)
    .scalar_subquery()
)
_last = bids.alias("last")
_STANDING = Prepared(
    select(bidders.c.number, bidders.c.token_serial, bidders.c.removal, _last)
    .outerjoin_from(bidders, _last, _last.c.number == _LAST_ROW)
    .where(Among(bidders.c.number))
)
_WHO_HAS_BID = Prepared(
    select(bidders.c.number, _last.c.token_serial.is_(None))
    .join_from(bidders, _last, _last.c.number == _LAST_ROW)
    .where(Among(bidders.c.number), _last.c.id.is_not(None))
)
_WHO_HAS_WITHDRAWN = Prepared(
    select(bidders.c.number)
    .join_from(bidders, _last, _last.c.number == _LAST_ROW)
    .where(Among(bidders.c.number), _last.c.id.is_(None))
)
_BY_NUMBERS = Prepared(select(bids).where(Among(bids.c.number)))


def add(db: Session, rows: Sequence[BidRow | Withdrawal]) -> None:
    db.insert(bids, [row if isinstance(row, BidRow) else (*row[:3], None, row[3], *[None] * 4, row[4]) for row in rows])


def load(db: Session, numbers: Collection[int]) -> dict[int, BidRow]:
    return {row[0]: BidRow._make(row) for row in db.execute(_BY_NUMBERS, numbers).fetchall()}


def standing(db: Session, auction: AuctionRow, bidder_numbers: Collection[int]) -> dict[int, Standing]:
    """Return each bidder's standing bid and count of changes, as of when the auction's row was read."""
    found = {}
    for row in db.execute(_STANDING, bidder_numbers, **_visible(auction)).fetchall():
        last = BidRow._make(row[3:])
        changes = 0 if last.number is None else (last.earlier or 0) + 1
        found[row[0]] = Standing(row[1], last if last.ask else None, changes, row[2], last.token_serial)
    return found


def who_has_bid(db: Session, auction: AuctionRow, bidder_numbers: Collection[int]) -> dict[int, bool]:
    """Return those of the bidders with a standing bid, and whether it was imported. No bid's content is read."""
    return dict(db.execute(_WHO_HAS_BID, bidder_numbers, **_visible(auction)).fetchall())


def who_has_withdrawn(db: Session, auction: AuctionRow, bidder_numbers: Collection[int]) -> set[int]:
    """Return those of the bidders whose last act was to withdraw."""
    return {row[0] for row in db.execute(_WHO_HAS_WITHDRAWN, bidder_numbers, **_visible(auction)).fetchall()}


def any_ever(db: Session, auction: AuctionRow) -> bool:
    return (
        db.value(select(bids.c.number).where(bids.c.number >= auction.first, *_VISIBLE).limit(1), **_visible(auction))
        is not None
    )


def count_staged(db: Session, auction: AuctionRow) -> int:
    staged = bids.c.number.between(auction.first + auction.staged_from, auction.first + auction.staged_to - 1)
    return int(db.value(select(func.count()).where(staged)))


def note_removal(db: Session, auction: AuctionRow, number: int, receipt: bytes, reason: str) -> None:
    """Keep a removed bid's receipt and the reason. `number` is that of the row which withdraws the bid."""
    db.insert(removed_bids, [(auction.number, number, receipt, reason)])


def removed(db: Session, auction: AuctionRow) -> list[tuple[bytes, str]]:
    """The receipt of each bid that the auctioneer removed, with its reason, in order of removal."""
    mine = select(removed_bids.c.receipt, removed_bids.c.reason).where(removed_bids.c.auction == auction.number)
    return db.rows(mine.order_by(removed_bids.c.number))


def bidders_since(db: Session, earlier: AuctionRow, auction: AuctionRow) -> set[int]:
    """Return the bidders who have bid or withdrawn between these two readings of an auction's row."""
    found: set[int] = set()
    for low, high in stretches(auction, earlier.arrivals):
        found.update(row[0] for row in db.rows(select(bids.c.bidder).where(bids.c.number.between(low, high))))
    return found


def _visible(auction: AuctionRow) -> dict[str, int]:
    places = {"end": auction.arrivals, "staged_from": auction.staged_from, "staged_to": auction.staged_to}
    return {name: auction.first + place for name, place in places.items()}


def stretches(auction: AuctionRow, since: int) -> Iterator[tuple[int, int]]:
    """The first and last numbers of the visible rows from this arrival on, in stretches, newest first."""
    for start, end in ((max(since, auction.staged_to), auction.arrivals), (since, auction.staged_from)):
        for high in range(end, start, -_SCAN):
            yield auction.first + max(start, high - _SCAN), auction.first + high - 1

"""Queries on bidders."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import bindparam, func, select, update

from truebid.store.auctions import ROW_COLUMNS, AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import auctions, bidder_names, bidders, first_number, replaced_tokens

_NAMES_AT_ONCE = 1000
_SCAN = 20_000


class BidderRow(NamedTuple):
    number: int
    auction: int
    id: str
    name: str
    token_hash: bytes | None
    token_serial: int
    """Counts the tokens that it has had, so that a bid can tell which one placed it."""
    swapped: bool
    """Whether the auctioneer never saw its token."""
    token_replacements: int
    email: str | None = None
    removal: str | None = None
    """Why the auctioneer removed it."""
    tags: str | None = None
    """As `stored_tags` writes them."""

    @property
    def tag_list(self) -> list[str]:
        return _tags_in(self.tags)


def stored_tags(tags: Sequence[str]) -> str | None:
    """Tags as their column holds them. No tag has a line feed in it."""
    return "\n".join(tags) or None


def _tags_in(stored: str | None) -> list[str]:
    return stored.split("\n") if stored else []


_BY_TOKEN = Prepared(
    select(bidders, *ROW_COLUMNS)
    .join_from(bidders, auctions, bidders.c.auction == auctions.c.number)
    .where(Among(bidders.c.token_hash), bidders.c.token_hash.is_not(None))
)
_BY_NUMBERS = Prepared(select(bidders).where(Among(bidders.c.number)))
_NUMBERS_BY_NAME = select(bidder_names.c.name, bidder_names.c.bidder).where(
    bidder_names.c.auction == bindparam("auction"), bidder_names.c.name.in_(bindparam("names", expanding=True))
)


def add(db: Session, rows: Sequence[BidderRow]) -> None:
    db.insert(bidders, rows)


def add_names(db: Session, rows: Sequence[tuple[int, str, int]]) -> None:
    """Index stored bidders by name. Each row is the auction, the name and the bidder."""
    db.insert(bidder_names, rows)


def by_token(db: Session, token_hashes: Collection[bytes]) -> dict[bytes, tuple[BidderRow, AuctionRow]]:
    rows, split = db.execute(_BY_TOKEN, token_hashes).fetchall(), len(BidderRow._fields)
    return {row[4]: (BidderRow._make(row[:split]), AuctionRow._make(row[split:])) for row in rows}


def load(db: Session, numbers: Collection[int]) -> dict[int, BidderRow]:
    return {row[0]: BidderRow(*row) for row in db.execute(_BY_NUMBERS, numbers).fetchall()}


def numbers_by_name(db: Session, auction: AuctionRow, names: Sequence[str]) -> dict[str, int]:
    """Return the bidder's number for each of these names that is registered."""
    if auction.bidders < len(names):  # the shorter list is looked up in the longer
        registered = {row.name: row.number for row in everybody(db, auction) if not row.removal}
        return {name: registered[name] for name in filter(registered.__contains__, names)}
    found: dict[str, int] = {}
    for start in range(0, len(names), _NAMES_AT_ONCE):
        found.update(db.rows(_NUMBERS_BY_NAME, auction=auction.number, names=names[start : start + _NAMES_AT_ONCE]))
    return {name: number for name, number in found.items() if number < auction.first + auction.bidders}


def roll(db: Session, auction: AuctionRow) -> Iterator[list[tuple[str, int]]]:
    """Every bidder's name and count of token replacements, in order of registration, some thousands at a time."""
    end = auction.first + auction.bidders
    for start in range(auction.first, end, _SCAN):
        some = bidders.c.number.between(start, min(start + _SCAN, end) - 1)
        yield db.rows(select(bidders.c.name, bidders.c.token_replacements).where(some).order_by(bidders.c.number))


def everybody(db: Session, auction: AuctionRow) -> Iterator[BidderRow]:
    """Yield every bidder, in order of registration."""
    numbers = range(auction.first, auction.first + auction.bidders)
    for start in range(0, len(numbers), _NAMES_AT_ONCE):
        yield from sorted(load(db, numbers[start : start + _NAMES_AT_ONCE]).values())


def tags_in_use(db: Session, auction: AuctionRow) -> set[str]:
    """Every tag of a bidder that has not been removed."""
    registered = bidders.c.number.between(auction.first, auction.first + auction.bidders - 1)
    rows = db.rows(select(bidders.c.tags).where(registered, bidders.c.removal.is_(None)).distinct())
    return {tag for (stored,) in rows for tag in _tags_in(stored)}


def count_staged(db: Session, auction: AuctionRow) -> int:
    staged = bidders.c.number.between(auction.first + auction.bidders, first_number(auction.number + 1) - 1)
    return int(db.value(select(func.count()).where(staged)))


def note_replaced_token(db: Session, bidder: BidderRow) -> None:
    if bidder.token_hash:
        db.insert(replaced_tokens, [(bidder.token_hash, bidder.auction)])


def replaced_among(db: Session, token_hashes: Collection[bytes]) -> set[bytes]:
    known = select(replaced_tokens.c.token_hash).where(replaced_tokens.c.token_hash.in_(token_hashes))
    return {token_hash for (token_hash,) in db.rows(known)}


def change(db: Session, bidder: BidderRow, **fields: object) -> None:
    db.run(update(bidders).where(bidders.c.number == bidder.number).values(**fields))

"""The tokens of earlier copies of an invitation, which stay valid when the mail is repeated.

Each belongs to one `token_serial` of its bidder, so all of them end when the bidder's token is swapped or replaced.
"""

from collections.abc import Collection

from sqlalchemy import BigInteger, Column, Index, Integer, LargeBinary, Table, select

from truebid.store import auctions, bidders
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import metadata

mailed_tokens = Table(
    "mailed_tokens",
    metadata,
    Column("token_hash", LargeBinary, primary_key=True),
    Column("auction", Integer, nullable=False),
    Column("bidder", BigInteger, nullable=False),
    Column("token_serial", BigInteger, nullable=False),
    Index("mailed_tokens_by_auction", "auction"),
)

_BY_HASH = Prepared(select(mailed_tokens).where(Among(mailed_tokens.c.token_hash)))


def keep_present_token(db: Session, bidder: BidderRow) -> None:
    db.insert(mailed_tokens, [(bidder.token_hash, bidder.auction, bidder.number, bidder.token_serial)])


def by_token(db: Session, token_hashes: Collection[bytes]) -> dict[bytes, tuple[BidderRow, AuctionRow]]:
    """Return the bidder and the auction of each of these tokens that is still valid."""
    found = {}
    for token_hash, auction, number, token_serial in db.execute(_BY_HASH, token_hashes).fetchall():
        bidder = bidders.load(db, [number]).get(number)
        if bidder and bidder.token_serial == token_serial:
            found[token_hash] = bidder, auctions.load(db, auction)
    return found

"""The tables. Times are microseconds since 1970, and money is in ticks.

Bidders and bids are numbered in order within their auction, from `first_number(auction)`. So a range of one key finds
an auction's rows in order of arrival, and no query plan depends on fresh statistics. The large tables have no foreign
keys, which would be checked for each row of an import.
"""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    false,
    text,
)

_Key = BigInteger().with_variant(Integer, "sqlite")  # only INTEGER makes a key SQLite's own row id

metadata = MetaData()

NUMBERED_BY_AUCTION = {"numbered_by_auction": "number"}
"""Tells erasing which column finds an auction's rows. In any other table, a column `auction` does."""


def first_number(auction: int) -> int:
    return auction << 36


auctioneers = Table(
    "auctioneers",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Index("auctioneers_by_name", "name", unique=True),
)

auctioneer_tokens = Table(
    "auctioneer_tokens",
    metadata,
    Column("token_hash", LargeBinary, primary_key=True),
    Column("auctioneer", ForeignKey("auctioneers.number"), nullable=False),
    Column("member", Integer),
    Column("expires_at", BigInteger),
)

auctions = Table(
    "auctions",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("auctioneer", ForeignKey("auctioneers.number"), nullable=False),
    Column("title", Text, nullable=False),
    Column("terms_size", Integer, nullable=False),
    Column("state", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("closes_at", BigInteger),
    Column("bidders", Integer, nullable=False, default=0),
    Column("token_replacements", BigInteger, nullable=False, default=0),
    Column("arrivals", BigInteger, nullable=False, default=0),
    Column("standing", Integer, nullable=False, default=0),
    Column("last_placed_at", BigInteger, nullable=False, default=0),
    Column("staged_from", BigInteger, nullable=False, default=0),
    Column("staged_to", BigInteger, nullable=False, default=0),
    Column("attempts", Integer, nullable=False, default=0),
    Column("retry_at", BigInteger, nullable=False, default=0),
    Column("stage", Text),
    Column("percent", Integer),
    Column("failure", Text),
    Column("opens_at", BigInteger),
    Column("revision", Integer, nullable=False, server_default="0"),
    Column("removed", Integer, nullable=False, server_default="0"),
    Column("folded", Integer, nullable=False, server_default="0"),
    Column("offers", Integer, nullable=False, server_default="0"),
    Column("closing_since", BigInteger),
    Column("fallback", Boolean, nullable=False, server_default=false()),
    Column("sealing", Boolean, nullable=False, server_default=false()),
    Column("opened", Integer),
    Index("auctions_by_id", "id", unique=True),
    Index("auctions_by_auctioneer", "auctioneer", "number"),
    Index("auctions_by_state", "state", "closes_at"),
)

terms = Table(
    "terms",
    metadata,
    Column("auction", ForeignKey("auctions.number"), primary_key=True),
    Column("document", Text, nullable=False),
    Column("coordinates", Text),
)

bidders = Table(
    "bidders",
    metadata,
    Column("number", _Key, primary_key=True, autoincrement=False),
    Column("auction", Integer, nullable=False),
    Column("id", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("token_hash", LargeBinary),
    Column("token_serial", BigInteger, nullable=False),
    Column("swapped", Boolean, nullable=False),
    Column("token_replacements", BigInteger, nullable=False),
    Column("email", Text),
    Column("removal", Text),
    Column("tags", Text),
    Index(
        "bidders_by_token",
        "token_hash",
        unique=True,
        sqlite_where=text("token_hash IS NOT NULL"),
        postgresql_where=text("token_hash IS NOT NULL"),
    ),
    info=NUMBERED_BY_AUCTION,
)

# The index of bidders by name. As a table it can be filled in its own order, which keeps a large import linear in time.
bidder_names = Table(
    "bidder_names",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("name", Text().with_variant(Text(collation="C"), "postgresql"), primary_key=True),
    Column("bidder", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)

# Finds names that look alike, by a hash of their folded form. It is filled only once more names arrive.
folded_names = Table(
    "folded_names",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("fold", BigInteger, primary_key=True),
    Column("bidder", BigInteger, primary_key=True),
    sqlite_with_rowid=False,
)

replaced_tokens = Table(
    "replaced_tokens",
    metadata,
    Column("token_hash", LargeBinary, primary_key=True),
    Column("auction", Integer, nullable=False),
    Index("replaced_tokens_by_auction", "auction"),
)

# Append-only. A withdrawal is a row with no ask, and an imported bid is one with no token serial.
bids = Table(
    "bids",
    metadata,
    Column("number", _Key, primary_key=True, autoincrement=False),
    Column("bidder", BigInteger, nullable=False),
    Column("token_serial", BigInteger),
    Column("id", LargeBinary),
    Column("placed_at", BigInteger, nullable=False),
    Column("ask", LargeBinary),
    Column("value", BigInteger),
    Column("salt", LargeBinary),
    Column("receipt", LargeBinary),
    Column("earlier", Integer),
    Index("bids_by_bidder", "bidder", "number"),
    info=NUMBERED_BY_AUCTION,
)

removed_bids = Table(
    "removed_bids",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("number", BigInteger, primary_key=True),
    Column("receipt", LargeBinary, nullable=False),
    Column("reason", Text, nullable=False),
)

verdict_blocks = Table(
    "verdict_blocks",
    metadata,
    Column("number", _Key, primary_key=True, autoincrement=False),
    Column("document", Text, nullable=False),
    info=NUMBERED_BY_AUCTION,
)

results = Table(
    "results",
    metadata,
    Column("auction", ForeignKey("auctions.number"), primary_key=True),
    Column("document", Text, nullable=False),
)

answers = Table(
    "answers",
    metadata,
    Column("key_hash", LargeBinary, primary_key=True),
    Column("fingerprint", LargeBinary, nullable=False),
    Column("created", Boolean, nullable=False),
    Column("document", Text, nullable=False),
    Column("kept_at", BigInteger, nullable=False),
    Column("auction", Integer),
    Index("answers_by_age", "kept_at"),
    Index("answers_by_auction", "auction"),
)

import_progress = Table(
    "import_progress",
    metadata,
    Column("key_hash", LargeBinary, primary_key=True),
    Column("stage", Text, nullable=False),
    Column("percent", Integer),
    Column("at", BigInteger, nullable=False),
)

events = Table(
    "events",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("type", Text, nullable=False),
    Column("at", BigInteger, nullable=False),
    Column("first_bidder", BigInteger),
    Column("last_bidder", BigInteger),
    Column("details", Text, nullable=False),
    Column("member", Integer),
)

"""The first tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(name: str, *arguments: Any) -> sa.Column[Any]:
    return sa.Column(name, *arguments, nullable=False)


def _number() -> sa.Column[Any]:
    return sa.Column(
        "number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True, autoincrement=False
    )


def upgrade() -> None:
    op.create_table("auctioneers", sa.Column("number", sa.Integer, primary_key=True), _required("name", sa.Text))
    op.create_index("auctioneers_by_name", "auctioneers", ["name"], unique=True)
    op.create_table(
        "auctioneer_tokens",
        sa.Column("token_hash", sa.LargeBinary, primary_key=True),
        _required("auctioneer", sa.Integer, sa.ForeignKey("auctioneers.number")),
    )

    op.create_table(
        "auctions",
        sa.Column("number", sa.Integer, primary_key=True),
        _required("id", sa.Text),
        _required("auctioneer", sa.Integer, sa.ForeignKey("auctioneers.number")),
        _required("title", sa.Text),
        _required("terms_size", sa.Integer),
        _required("state", sa.Text),
        _required("created_at", sa.BigInteger),
        sa.Column("closes_at", sa.BigInteger),
        _required("bidders", sa.Integer),
        _required("token_replacements", sa.BigInteger),
        _required("arrivals", sa.BigInteger),
        _required("standing", sa.Integer),
        _required("last_placed_at", sa.BigInteger),
        _required("staged_from", sa.BigInteger),
        _required("staged_to", sa.BigInteger),
        _required("attempts", sa.Integer),
        _required("retry_at", sa.BigInteger),
        sa.Column("stage", sa.Text),
        sa.Column("percent", sa.Integer),
        sa.Column("failure", sa.Text),
    )
    op.create_index("auctions_by_id", "auctions", ["id"], unique=True)
    op.create_index("auctions_by_auctioneer", "auctions", ["auctioneer", "number"])
    op.create_index("auctions_by_state", "auctions", ["state", "closes_at"])
    for table in ("terms", "results"):
        auction = sa.Column("auction", sa.Integer, sa.ForeignKey("auctions.number"), primary_key=True)
        op.create_table(table, auction, _required("document", sa.Text))
    op.create_table("verdict_blocks", _number(), _required("document", sa.Text))

    op.create_table(
        "bidders",
        _number(),
        _required("auction", sa.Integer),
        _required("id", sa.Text),
        _required("name", sa.Text),
        sa.Column("token_hash", sa.LargeBinary),
        _required("token_serial", sa.BigInteger),
        _required("swapped", sa.Boolean),
        _required("token_replacements", sa.BigInteger),
    )
    has_token = sa.text("token_hash IS NOT NULL")
    op.create_index(
        "bidders_by_token", "bidders", ["token_hash"], unique=True, sqlite_where=has_token, postgresql_where=has_token
    )

    op.create_table(
        "bidder_names",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), primary_key=True),
        _required("bidder", sa.BigInteger),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "bids",
        _number(),
        _required("bidder", sa.BigInteger),
        sa.Column("token_serial", sa.BigInteger),
        sa.Column("id", sa.LargeBinary),
        _required("placed_at", sa.BigInteger),
        sa.Column("ask", sa.LargeBinary),
        sa.Column("value", sa.BigInteger),
        sa.Column("salt", sa.LargeBinary),
        sa.Column("receipt", sa.LargeBinary),
    )
    op.create_index("bids_by_bidder", "bids", ["bidder", "number"])

    op.create_table(
        "answers",
        sa.Column("key_hash", sa.LargeBinary, primary_key=True),
        _required("fingerprint", sa.LargeBinary),
        _required("created", sa.Boolean),
        _required("document", sa.Text),
        _required("kept_at", sa.BigInteger),
    )
    op.create_index("answers_by_age", "answers", ["kept_at"])

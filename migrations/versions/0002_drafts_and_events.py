"""Drafts, corrections to bidders, and events."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("auctions", sa.Column("opens_at", sa.BigInteger))
    for count in ("revision", "removed", "folded", "offers"):
        op.add_column("auctions", sa.Column(count, sa.Integer, nullable=False, server_default="0"))
    op.add_column("auctions", sa.Column("closing_since", sa.BigInteger))
    op.add_column("auctions", sa.Column("fallback", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("terms", sa.Column("coordinates", sa.Text))
    op.add_column("bidders", sa.Column("email", sa.Text))
    op.add_column("bidders", sa.Column("removal", sa.Text))
    op.add_column("bids", sa.Column("earlier", sa.Integer))
    op.add_column("answers", sa.Column("auction", sa.Integer))
    op.create_index("answers_by_auction", "answers", ["auction"])

    op.create_table(
        "folded_names",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("fold", sa.BigInteger, primary_key=True),
        sa.Column("bidder", sa.BigInteger, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "replaced_tokens",
        sa.Column("token_hash", sa.LargeBinary, primary_key=True),
        sa.Column("auction", sa.Integer, nullable=False),
    )
    op.create_index("replaced_tokens_by_auction", "replaced_tokens", ["auction"])
    op.create_table(
        "removed_bids",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("number", sa.BigInteger, primary_key=True),
        sa.Column("receipt", sa.LargeBinary, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
    )
    op.create_table(
        "events",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("at", sa.BigInteger, nullable=False),
        sa.Column("first_bidder", sa.BigInteger),
        sa.Column("last_bidder", sa.BigInteger),
        sa.Column("details", sa.Text, nullable=False),
    )
    op.create_table(
        "import_progress",
        sa.Column("key_hash", sa.LargeBinary, primary_key=True),
        sa.Column("stage", sa.Text, nullable=False),
        sa.Column("percent", sa.Integer),
        sa.Column("at", sa.BigInteger, nullable=False),
    )

"""Scenarios: the same bids under other terms."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "scenarios",
        sa.Column("number", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("auction", sa.Integer, nullable=False),
        sa.Column("auctioneer", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("changes", sa.Text, nullable=False),
        sa.Column("asked_at", sa.BigInteger, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("leased_until", sa.BigInteger, nullable=False),
        sa.Column("outcome", sa.Text),
    )
    op.create_index("scenarios_by_auction", "scenarios", ["auction"])
    waiting = sa.text("outcome IS NULL")
    op.create_index("scenarios_waiting", "scenarios", ["asked_at"], sqlite_where=waiting, postgresql_where=waiting)

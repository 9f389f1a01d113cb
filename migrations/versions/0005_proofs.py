"""Proofs by cases."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "proofs",
        sa.Column("auction", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("asked_at", sa.BigInteger, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("leased_until", sa.BigInteger, nullable=False),
        sa.Column("upper_bound", sa.Text),
        sa.Column("document", sa.Text),
    )
    wanted = sa.text("upper_bound IS NULL")
    op.create_index("proofs_wanted", "proofs", ["asked_at"], sqlite_where=wanted, postgresql_where=wanted)

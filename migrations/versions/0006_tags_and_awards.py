"""Bidders' tags, and what a search keeps for the next close."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("bidders", sa.Column("tags", sa.Text))
    op.create_table(
        "saved_searches",
        sa.Column("auction", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("document", sa.Text, nullable=False),
    )

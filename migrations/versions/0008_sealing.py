"""Sealed envelopes and keyholders' releases."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("auctions", sa.Column("sealing", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("auctions", sa.Column("opened", sa.Integer))
    op.create_table(
        "keyholders",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("key", sa.LargeBinary, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("email", sa.Text),
    )
    op.create_table(
        "releases",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("keyholder", sa.Integer, primary_key=True),
        sa.Column("private_key", sa.LargeBinary, nullable=False),
        sa.Column("signature", sa.LargeBinary, nullable=False),
        sa.Column("terms_signature", sa.LargeBinary),
        sa.Column("released_at", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "released_keys",
        sa.Column("key", sa.LargeBinary, primary_key=True),
        sa.Column("released_in", sa.Integer, primary_key=True),
    )
    op.create_table(
        "opened_envelopes",
        sa.Column("number", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("envelope", sa.BigInteger, nullable=False),
        sa.Column("void", sa.Text),
    )

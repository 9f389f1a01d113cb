"""The codes with which a bidder continues on another device."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "device_codes",
        sa.Column("bidder", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("auction", sa.Integer, nullable=False),
        sa.Column("code_hash", sa.LargeBinary, nullable=False),
        sa.Column("locked_token", sa.LargeBinary, nullable=False),
        sa.Column("expires_at", sa.BigInteger, nullable=False),
    )
    op.create_index("device_codes_by_hash", "device_codes", ["code_hash"], unique=True)

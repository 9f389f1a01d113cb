"""Members, applications, questions and documents."""

import secrets
import time

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    _add_members()
    op.create_table(
        "keeping_periods",
        sa.Column("auctioneer", sa.Integer, sa.ForeignKey("auctioneers.number"), primary_key=True, autoincrement=False),
        sa.Column("days", sa.Integer, nullable=False),
    )
    op.create_table(
        "applications",
        *_numbered_in_auction(),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("email", sa.Text),
        sa.Column("note", sa.Text),
        sa.Column("token_hash", sa.LargeBinary, nullable=False),
        sa.Column("applied_at", sa.BigInteger, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("decided_at", sa.BigInteger),
        sa.Column("reason", sa.Text),
        sa.Column("bidder", sa.BigInteger),
    )
    op.create_index("applications_by_token", "applications", ["token_hash"], unique=True)
    op.create_index("applications_by_status", "applications", ["auction", "status", "number"])
    op.create_table(
        "questions",
        *_numbered_in_auction(),
        sa.Column("bidder", sa.BigInteger, nullable=False),
        sa.Column("asked", sa.Text, nullable=False),
        sa.Column("asked_at", sa.BigInteger, nullable=False),
        sa.Column("reworded", sa.Text),
        sa.Column("answer", sa.Text),
        sa.Column("answered_at", sa.BigInteger),
        sa.Column("place", sa.Integer),
    )
    op.create_table(
        "announcements",
        *_numbered_in_auction(),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("posted_at", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "attachments",
        *_numbered_in_auction(),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("added_at", sa.BigInteger, nullable=False),
        sa.Column("addendum", sa.Boolean, nullable=False),
    )
    op.create_table(
        "attachment_chunks",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("attachment", sa.Text, primary_key=True),
        sa.Column("place", sa.Integer, primary_key=True),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )


def _numbered_in_auction() -> list[sa.Column]:  # type: ignore[type-arg]
    return [
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
    ]


def _add_members() -> None:
    """Each auctioneer gets one owner, to whom all of its tokens then belong."""
    members = op.create_table(
        "members",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("auctioneer", sa.Integer, sa.ForeignKey("auctioneers.number"), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("email", sa.Text),
        sa.Column("founder", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.BigInteger, nullable=False),
        sa.Column("removed_at", sa.BigInteger),
    )
    op.create_index("members_by_auctioneer", "members", ["auctioneer"])
    op.create_index("members_by_email", "members", ["email"])
    op.add_column("auctioneer_tokens", sa.Column("member", sa.Integer))
    op.add_column("auctioneer_tokens", sa.Column("expires_at", sa.BigInteger))
    op.add_column("events", sa.Column("member", sa.Integer))

    owner = {"name": "Owner", "role": "owner", "founder": True, "created_at": time.time_ns() // 1000}
    auctioneers = op.get_bind().scalars(sa.text("SELECT number FROM auctioneers ORDER BY number")).all()
    op.bulk_insert(members, [owner | {"id": secrets.token_hex(12), "auctioneer": each} for each in auctioneers])
    op.execute(
        "UPDATE auctioneer_tokens"
        " SET member = (SELECT number FROM members WHERE members.auctioneer = auctioneer_tokens.auctioneer)"
    )

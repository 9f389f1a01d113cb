"""Signing keys, the trees of notices, and the outboxes of webhooks and mail."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_Key = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.create_index("events_by_type", "events", ["auction", "type", "first_bidder"])
    _add_notices()
    _add_webhooks()
    _add_mail()


def _add_notices() -> None:
    op.create_table(
        "signing_keys",
        sa.Column("public_key", sa.LargeBinary, primary_key=True),
        sa.Column("private_key", sa.LargeBinary),
        sa.Column("created_at", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "notice_hashes",
        sa.Column("auction", sa.Integer, primary_key=True),
        sa.Column("part", sa.Integer, primary_key=True),
        sa.Column("hashes", sa.LargeBinary, nullable=False),
    )


def _add_webhooks() -> None:
    op.create_table(
        "webhooks",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("auctioneer", sa.Integer, sa.ForeignKey("auctioneers.number"), nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("created_at", sa.BigInteger, nullable=False),
        sa.Column("enabled", sa.Boolean, nullable=False),
    )
    op.create_index("webhooks_by_auctioneer", "webhooks", ["auctioneer", "created_at"])
    op.create_table(
        "webhook_deliveries",
        sa.Column("number", _Key, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("webhook", sa.Text, nullable=False),
        sa.Column("auction", sa.Integer),
        sa.Column("body", sa.Text, nullable=False),
        sa.Column("created_at", sa.BigInteger, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("due_at", sa.BigInteger),
        sa.Column("delivered_at", sa.BigInteger),
        sa.Column("failure", sa.Text),
    )
    op.create_index("webhook_deliveries_by_id", "webhook_deliveries", ["id"], unique=True)
    op.create_index("webhook_deliveries_by_webhook", "webhook_deliveries", ["webhook", "number"])
    op.create_index("webhook_deliveries_by_time", "webhook_deliveries", ["webhook", "due_at", "number"])
    op.create_index("webhook_deliveries_by_auction", "webhook_deliveries", ["auction"])
    op.create_index("webhook_deliveries_by_age", "webhook_deliveries", ["created_at"])


def _add_mail() -> None:
    op.create_table(
        "mailings",
        sa.Column("number", _Key, primary_key=True),
        sa.Column("auction", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("first_bidder", sa.BigInteger, nullable=False),
        sa.Column("last_bidder", sa.BigInteger),
        sa.Column("due_at", sa.BigInteger, nullable=False),
    )
    op.create_index("mailings_by_time", "mailings", ["due_at", "number"])
    op.create_index("mailings_by_auction", "mailings", ["auction"])
    op.create_table(
        "mails",
        sa.Column("bidder", sa.BigInteger, primary_key=True),
        sa.Column("kind", sa.Text, primary_key=True),
        sa.Column("auction", sa.Integer, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("token_serial", sa.BigInteger, nullable=False),
        sa.Column("created_at", sa.BigInteger, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("due_at", sa.BigInteger),
        sa.Column("sent_at", sa.BigInteger),
        sa.Column("failure", sa.Text),
    )
    op.create_index("mails_by_time", "mails", ["due_at", "bidder"])
    op.create_index("mails_by_auction", "mails", ["auction"])

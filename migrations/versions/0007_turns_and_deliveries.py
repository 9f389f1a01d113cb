"""Mail that takes turns and can carry any text, webhooks that can pause and change secret, and stored records."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

_Key = sa.BigInteger().with_variant(sa.Integer, "sqlite")
_KEPT_COLUMNS = "bidder, kind, auction, address, token_serial, created_at, attempts, due_at, sent_at, failure"


def upgrade() -> None:
    _add_messages()
    _rebuild_mails()
    _add_mailed_tokens()
    _add_record_parts()
    op.add_column("webhooks", sa.Column("previous_secret", sa.Text))
    op.add_column("webhooks", sa.Column("previous_secret_until", sa.BigInteger))
    op.add_column("webhooks", sa.Column("paused_until", sa.BigInteger, nullable=False, server_default="0"))
    op.add_column("webhook_deliveries", sa.Column("earlier_attempts", sa.Integer, nullable=False, server_default="0"))


def _add_messages() -> None:
    op.create_table(
        "mail_messages",
        sa.Column("number", _Key, primary_key=True),
        sa.Column("auction", sa.Integer, nullable=False),
        sa.Column("subject", sa.Text, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("path", sa.Text),
        sa.Column("address", sa.Text),
        sa.Column("name", sa.Text),
    )
    op.create_index("mail_messages_by_auction", "mail_messages", ["auction"])
    op.add_column("mailings", sa.Column("message", sa.BigInteger, nullable=False, server_default="0"))


def _rebuild_mails() -> None:
    """The key gains a column, which SQLite can only do by copying the table."""
    op.execute(f"CREATE TABLE earlier_mails AS SELECT {_KEPT_COLUMNS} FROM mails")
    op.drop_table("mails")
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
        sa.Column("message", sa.BigInteger, primary_key=True),
        sa.Column("auctioneer", sa.Integer, nullable=False),
        sa.Column("cause", sa.Text),
        sa.Column("has_token", sa.Boolean, nullable=False),
    )
    op.execute(
        f"INSERT INTO mails ({_KEPT_COLUMNS}, message, auctioneer, has_token) "
        f"SELECT {_KEPT_COLUMNS}, 0, (SELECT auctioneer FROM auctions WHERE number = auction), "
        "kind = 'invitation' AND attempts > 0 FROM earlier_mails"
    )
    op.drop_table("earlier_mails")
    op.create_index("mails_by_time", "mails", ["auctioneer", "due_at", "bidder"])
    op.create_index("mails_by_auction", "mails", ["auction", "sent_at"])


def _add_mailed_tokens() -> None:
    op.create_table(
        "mailed_tokens",
        sa.Column("token_hash", sa.LargeBinary, primary_key=True),
        sa.Column("auction", sa.Integer, nullable=False),
        sa.Column("bidder", sa.BigInteger, nullable=False),
        sa.Column("token_serial", sa.BigInteger, nullable=False),
    )
    op.create_index("mailed_tokens_by_auction", "mailed_tokens", ["auction"])


def _add_record_parts() -> None:
    op.create_table(
        "record_parts",
        sa.Column("auction", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("first_block", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("next_block", sa.Integer),
        sa.Column("content", sa.LargeBinary),
    )
    wanted = sa.text("next_block IS NULL")
    op.create_index("record_parts_wanted", "record_parts", ["auction"], sqlite_where=wanted, postgresql_where=wanted)

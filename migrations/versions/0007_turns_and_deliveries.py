"""Turns between auctioneers, and the state of mail and webhooks."""

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    pass

"""Bidders' tags, and what a search keeps for the next close."""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    pass

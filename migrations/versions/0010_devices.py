"""A bidder's sign-ins on several devices."""

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    pass

"""Bidders and their tokens."""

from typing import Literal

from pydantic import Field

from truebid.documents.auctions import Auction
from truebid.documents.base import Absent, Id, Model, Open, Page
from truebid.domain.mail_texts import FailureCause, MailKind


class Token(Model):
    id: Id
    name: str
    token: str = Field(repr=False)
    """Shown only this once."""


class Registration(Model):
    id: Id
    name: str
    token: str | None = Field(repr=False)
    """Shown only this once; null for a bidder that is invited by mail."""


class Tokens(Model):
    items: list[Registration]
    warnings: list[str] = Field(default_factory=list)
    """Of names that differ from others only in case, spaces or invisible characters, and of tags that no rule names."""


class Mail(Model):
    """The last mail to a bidder; or its invitation, if that has failed."""

    kind: Open[MailKind]
    status: Open[Literal["waiting", "sent", "failed"]]
    failure: str | None
    """Why the last attempt failed. While the status is `waiting`, it is tried again."""
    cause: Absent[Open[FailureCause]] = None


class Bidder(Model):
    id: Id
    name: str
    has_bid: bool
    token_swapped: bool
    token_replacements: int
    has_token: bool
    email: Absent[str] = None
    mail: Absent[Mail] = None
    tags: Absent[list[str]] = None


class OwnBidder(Model):
    """A bidder, as it reads itself."""

    id: Id
    name: str
    tags: list[str]
    """The award rules can name these, and the receipt of the bidder's bid binds them."""


class CorrectedBidder(Bidder):
    warnings: list[str]


class Bidders(Page[Bidder]):
    pass


class CopiedAuction(Auction):
    bidders: list[Registration]
